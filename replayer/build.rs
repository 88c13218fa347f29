//! Bundles the in-page TypeScript with esbuild. The npm packages go into `OUT_DIR`, so that a build never
//! writes to the source tree.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const MANIFESTS: [&str; 2] = ["package.json", "package-lock.json"];

fn main() {
    for path in ["page", "../slicer/page", "../recorder-js/src", "../recorder-js/package-lock.json"] {
        println!("cargo::rerun-if-changed={path}");
    }
    if let Err(error) = bundle() {
        println!("cargo::error=cannot bundle the in-page scripts: {error}");
    }
}

fn bundle() -> Result<(), Box<dyn Error>> {
    let source = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let out = PathBuf::from(env::var("OUT_DIR")?);
    install_packages(&source.join("../recorder-js"), &out)?;
    let modules = out.join("node_modules");
    run(Command::new(tool_in(&modules.join(".bin"))?)
        .args([
            "page/record.ts",
            "page/replay.ts",
            "page/follow.ts",
            "--bundle",
            "--format=iife",
            "--minify",
            "--tsconfig-raw={}",
        ])
        .args([
            "--inject:../recorder-js/src/builtins.ts",
            "--log-level=warning",
            &format!("--outdir={}", out.display()),
        ])
        .env("NODE_PATH", modules)
        .current_dir(source))
}

fn install_packages(from: &Path, out: &Path) -> Result<(), Box<dyn Error>> {
    let installed = out.join("installed-lock.json");
    let lock = fs::read(from.join("package-lock.json"))?;
    if fs::read(&installed).is_ok_and(|earlier| earlier == lock) {
        return Ok(());
    }
    for name in MANIFESTS {
        fs::write(out.join(name), fs::read(from.join(name))?)?;
    }
    let npm = which::which("npm").map_err(|_| "npm is not on PATH. Install Node.js 20 or later")?;
    run(Command::new(npm).args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).current_dir(out))?;
    Ok(fs::write(installed, lock)?)
}

fn tool_in(folder: &Path) -> which::Result<PathBuf> {
    which::which_in("esbuild", Some(folder), folder)
}

fn run(command: &mut Command) -> Result<(), Box<dyn Error>> {
    let output = command.output()?;
    if output.status.success() {
        return Ok(());
    }
    eprintln!("{}", String::from_utf8_lossy(&output.stderr));
    Err(format!("{} failed", command.get_program().display()).into())
}
