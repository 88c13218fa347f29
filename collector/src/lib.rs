//! Makes traces of the batches that the script tag sends, and fetches what the page could not read.
//!
//! This crate knows nothing of SQL or Chrome. All its I/O goes through `fetching.rs`.

mod batch;
mod build;
mod exchanges;
mod fetching;
mod log;
mod pages;
mod references;
mod reports;
mod resource;
mod resources;
mod source_maps;
#[cfg(test)]
mod tests;
mod visit;

pub use batch::{BadBatch, BatchHeader, MAX_BATCH_BYTES, MAX_VISIT_BYTES, read_batch, unpack_batch};
pub use build::Build;
pub use fetching::{fetch_resource, http_client, innermost_cause, prepare_tls};
pub use resource::{Hop, MAX_RESOURCE_BYTES, Resource};
pub use source_maps::{FetchedMap, fetch_source_maps, fetch_source_maps_beside_scripts, named_source_maps};
pub use visit::{BadVisit, Visit};

/// The script that a page includes. It is one line of ASCII.
pub const RECORDER: &str = include_str!(concat!(env!("OUT_DIR"), "/recorder.js"));
