//! Takes source maps from a build's folder.

use std::path::Path;

use anyhow::{anyhow, ensure};
use jstrace_sources::{best_name_for, check_map, supply_maps, wanted_maps};
use jstrace_trace::{Trace, read_file};
use url::Url;
use walkdir::WalkDir;

use crate::client::Client;
use crate::printing;

pub(crate) fn add_from(folder: &Path, trace: &mut Trace) -> anyhow::Result<()> {
    let paths = paths_in(folder)?;
    let read = |path: &str| read_file(&folder.join(path)).map_err(|flaw| flaw.to_string());
    let (added, warnings) = supply_maps(trace, &paths, read);
    printing::warnings(&warnings);
    if added == 0 && warnings.is_empty() {
        printing::warnings(&[format!("No map in {} is named after a script of the trace.", folder.display())]);
    }
    Ok(())
}

pub(crate) fn upload_from(folder: &Path, trace: &Trace, client: &Client) -> anyhow::Result<()> {
    let (paths, app) = (paths_in(folder)?, Url::parse(&trace.url)?.origin().ascii_serialization());
    for wanted in wanted_maps(&trace.exchanges, &trace.bodies) {
        if let Some(path) = best_name_for(&wanted, paths.iter().map(String::as_str)) {
            let map = read_file(&folder.join(path)).map_err(|flaw| anyhow!("{path}: {flaw}"))?;
            match check_map(&map) {
                Ok(()) => client.upload_source_map(&app, path, map)?,
                Err(cause) => printing::warnings(&[format!("The source map {path} is not used: it {cause}.")]),
            }
        }
    }
    Ok(())
}

/// Within the folder, with forward slashes.
fn paths_in(folder: &Path) -> anyhow::Result<Vec<String>> {
    ensure!(folder.is_dir(), "--source-maps: {} is not a folder.", folder.display());
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder) {
        let entry = entry.map_err(|cause| anyhow!("--source-maps: {cause}"))?;
        if entry.path().extension().is_some_and(|extension| extension == "map") {
            paths.push(entry.path().strip_prefix(folder)?.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"));
        }
    }
    Ok(paths)
}
