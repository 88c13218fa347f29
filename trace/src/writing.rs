//! Writes files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use crate::Trace;

#[derive(Debug, thiserror::Error)]
#[error("{}: cannot be written: {cause}. Choose another file with -o.", path.display())]
pub struct WriteError {
    pub path: PathBuf,
    pub cause: io::Error,
}

/// A name that ends in `.gz` gets gzip.
pub fn write_trace(path: &Path, trace: &Trace) -> Result<(), WriteError> {
    let encode = || {
        let mut json = serde_json::to_vec(trace)?;
        json.push(b'\n');
        if path.extension().is_none_or(|extension| extension != "gz") {
            return Ok(json);
        }
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&json)?;
        encoder.finish()
    };
    write_atomically(path, &encode().map_err(|cause| WriteError { path: path.into(), cause })?)
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    let write = || {
        if is_device(path) {
            return fs::write(path, bytes);
        }
        let mut file = draft_beside(path)?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|cause| WriteError { path: path.into(), cause })
}

/// Finds out before long work that its result could not be kept, or would replace its `input`.
pub fn check_writable(path: &Path, input: Option<&Path>) -> Result<(), WriteError> {
    let is_input =
        |input| matches!((fs::canonicalize(path), fs::canonicalize(input)), (Ok(one), Ok(other)) if one == other);
    let checked = if input.is_some_and(is_input) {
        Err(io::Error::other("it is the input, which is never overwritten"))
    } else if path.is_dir() {
        Err(io::Error::other("it is a folder"))
    } else if is_device(path) {
        Ok(())
    } else {
        draft_beside(path).map(drop)
    };
    checked.map_err(|cause| WriteError { path: path.into(), cause })
}

/// Such as `/dev/null` or a pipe, which a rename would replace.
fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other(format!("the folder {} does not exist", folder.display())));
    }
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    tempfile::Builder::new().prefix(".jstrace-").make_in(folder, |draft| fs::File::create_new(draft))
}
