//! Prints the slicer's tables of `docs/measurements.md`: `tables slices|overhead|growth FOLDER [CASE...]`.
//!
//! FOLDER has a folder for each case, with `trace.json` and, as the fewest steps that show its bug, `small.json`.

mod overhead;
mod slices;

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use jstrace_replayer::ChromeOptions;
use jstrace_trace::{Symptom, Trace, read_trace};

struct Case {
    name: String,
    trace: Trace,
    shortest: Trace,
    symptom: Symptom,
}

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [table, folder, names @ ..] = &arguments[..] else { bail!("Give slices, overhead or growth, and a folder.") };
    let cases = read_cases(Path::new(folder), names)?;
    let timeout = Duration::from_secs(120);
    let chrome = ChromeOptions {
        path: None,
        headed: false,
        opens_devtools: false,
        timeout,
        jobs: 1,
        interrupt: Default::default(),
    };
    match table.as_str() {
        "slices" => slices::print(&cases, &chrome),
        "overhead" => overhead::print(&cases, &chrome),
        "growth" => overhead::print_growth(&cases, &chrome),
        _ => bail!("There is no table {table}. Give slices, overhead or growth."),
    }
}

fn read_cases(folder: &Path, names: &[String]) -> Result<Vec<Case>> {
    let mut names = names.to_vec();
    if names.is_empty() {
        for entry in folder.read_dir().with_context(|| format!("{} cannot be listed", folder.display()))? {
            names.push(entry?.file_name().to_string_lossy().into());
        }
        names.sort();
    }
    let read = |name: String| {
        let [trace, shortest] = ["trace.json", "small.json"].map(|file| read_trace(&folder.join(&name).join(file)));
        let (trace, shortest) = (trace?, shortest?);
        let symptom = shortest.symptom.clone().with_context(|| format!("{name}/small.json is not from `reduce`"))?;
        Ok(Case { name, trace, shortest, symptom })
    };
    names.into_iter().map(read).collect()
}

fn print_head(titles: &[&str]) {
    print_row(titles);
    println!("{}|", "|---".repeat(titles.len()));
}

fn print_row(cells: &[impl AsRef<str>]) {
    println!("| {} |", Vec::from_iter(cells.iter().map(AsRef::as_ref)).join(" | "));
}
