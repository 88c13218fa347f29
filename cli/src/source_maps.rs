//! Takes source maps from a build's folder.

use std::path::Path;

use anyhow::{anyhow, ensure};
use jstrace_sources::supply_maps;
use jstrace_trace::{Trace, read_file};
use walkdir::WalkDir;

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

/// Within the folder, with forward slashes.
pub(crate) fn paths_in(folder: &Path) -> anyhow::Result<Vec<String>> {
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
