//! Bundles TypeScript with esbuild, for build scripts. The npm packages go into `OUT_DIR`, so that a build never
//! writes to the source tree.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const MANIFESTS: [&str; 2] = ["package.json", "package-lock.json"];

/// Paths are from the crate's folder.
pub struct Bundle<'a> {
    /// The folder whose `package.json` names esbuild and the libraries.
    pub package: &'a str,
    /// The folders whose changes call for a new bundle.
    pub sources: &'a [&'a str],
    /// The entry points, and further flags for esbuild.
    pub arguments: &'a [&'a str],
}

impl Bundle<'_> {
    /// Writes to `OUT_DIR`, or fails the build.
    pub fn build(&self) {
        let lock = format!("{}/package-lock.json", self.package);
        for path in self.sources.iter().chain([&lock.as_str()]) {
            println!("cargo::rerun-if-changed={path}");
        }
        if let Err(error) = self.run_esbuild() {
            println!("cargo::error=cannot bundle the TypeScript: {error}");
        }
    }

    fn run_esbuild(&self) -> Result<(), Box<dyn Error>> {
        let source = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
        let out = PathBuf::from(env::var("OUT_DIR")?);
        install_packages(&source.join(self.package), &out)?;
        let (modules, tools) = (out.join("node_modules"), out.join("node_modules/.bin"));
        run(Command::new(which::which_in("esbuild", Some(&tools), &tools)?)
            .args(self.arguments)
            .args(["--bundle", "--format=iife", "--minify", "--tsconfig-raw={}", "--log-level=warning"])
            .arg(format!("--outdir={}", out.display()))
            .env("NODE_PATH", modules)
            .current_dir(source))
    }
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

fn run(command: &mut Command) -> Result<(), Box<dyn Error>> {
    let output = command.output()?;
    if output.status.success() {
        return Ok(());
    }
    eprintln!("{}", String::from_utf8_lossy(&output.stderr));
    Err(format!("{} failed", command.get_program().display()).into())
}
