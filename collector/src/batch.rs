//! Reads one batch, which anyone may have sent. Mirrors `recorder-js/src/tag/batches.ts`.

use std::io::{self, Read};

use flate2::read::GzDecoder;
use jstrace_trace::{Millis, nests_too_deep};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::reports::Ask;

const MIB: usize = 1 << 20;
/// As sent. The largest body that the recorder keeps fits, in base64.
pub const MAX_BATCH_BYTES: usize = 8 * MIB;
/// As sent.
pub const MAX_VISIT_BYTES: usize = 16 * MIB;
const MAX_UNPACKED_BYTES: usize = 32 * MIB;
const MAX_REPORTS: usize = 200_000;
const LONGEST_NAME: usize = 64;
/// Pages that were loaded before an upgrade go on sending the older format.
const FORMAT: u32 = 1;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BatchHeader {
    /// Cannot be guessed.
    pub visit: String,
    /// Unique in the visit, and the same on a retry.
    pub name: String,
    /// Its place in the visit, from 0.
    pub number: u32,
    /// Whether this batch asks for a trace.
    pub reports: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum BadBatch {
    #[error("the batch is empty")]
    Empty,
    #[error("the batch is larger than the limit of {} MiB", MAX_BATCH_BYTES / MIB)]
    TooLarge,
    #[error("the batch is larger than the limit of {} MiB once unpacked", MAX_UNPACKED_BYTES / MIB)]
    GzipBomb,
    #[error("the batch is cut off")]
    CutOff,
    #[error("the batch is damaged gzip: {0}")]
    DamagedGzip(io::Error),
    #[error("the batch is not text in UTF-8")]
    NotText,
    #[error("the batch is nested more deeply than any that the recorder sends")]
    TooDeep,
    #[error("the batch holds more than {MAX_REPORTS} reports")]
    TooManyReports,
    #[error("this is not a batch from recorder.js: {0}")]
    Foreign(serde_json::Error),
    #[error("the batch has format {0}, and this jstrace reads format {FORMAT}")]
    OtherFormat(u32),
    #[error("the batch's `{0}` is not 1 to {LONGEST_NAME} letters, digits, `_` and `-`")]
    BadName(&'static str),
}

/// Its reports are read one by one, so that one that is not understood does not spoil the rest.
#[derive(Deserialize)]
pub(crate) struct Batch<Report> {
    format: u32,
    pub(crate) visit: String,
    pub(crate) name: String,
    pub(crate) number: u32,
    /// When it was made, on the page's clock.
    pub(crate) at: Millis,
    pub(crate) ask: Option<Ask>,
    pub(crate) reports: Vec<Report>,
}

pub fn read_batch(bytes: &[u8]) -> Result<BatchHeader, BadBatch> {
    let Batch { visit, name, number, ask, .. } = check(&unpack_batch(bytes)?)?;
    Ok(BatchHeader { visit, name, number, reports: ask.is_some() })
}

/// The JSON of a batch that is plain or gzipped.
pub fn unpack_batch(bytes: &[u8]) -> Result<String, BadBatch> {
    let mut unpacked = Vec::new();
    match bytes {
        [] => return Err(BadBatch::Empty),
        _ if bytes.len() > MAX_BATCH_BYTES => return Err(BadBatch::TooLarge),
        [0x1f, 0x8b, ..] => {
            match GzDecoder::new(bytes).take(MAX_UNPACKED_BYTES as u64 + 1).read_to_end(&mut unpacked) {
                Ok(length) if length > MAX_UNPACKED_BYTES => return Err(BadBatch::GzipBomb),
                Ok(_) => {}
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Err(BadBatch::CutOff),
                Err(error) => return Err(BadBatch::DamagedGzip(error)),
            }
        }
        _ => unpacked.extend(bytes),
    }
    String::from_utf8(unpacked).map_err(|_| BadBatch::NotText)
}

/// Takes no memory for the reports.
pub(crate) fn check(json: &str) -> Result<Batch<IgnoredAny>, BadBatch> {
    if nests_too_deep(json) {
        return Err(BadBatch::TooDeep);
    }
    let batch: Batch<IgnoredAny> = parse(json)?;
    let is_name = |name: &str| {
        (1..=LONGEST_NAME).contains(&name.len())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
    };
    match &batch {
        Batch { format, .. } if *format != FORMAT => Err(BadBatch::OtherFormat(*format)),
        Batch { visit, .. } if !is_name(visit) => Err(BadBatch::BadName("visit")),
        Batch { name, .. } if !is_name(name) => Err(BadBatch::BadName("name")),
        Batch { reports, .. } if reports.len() > MAX_REPORTS => Err(BadBatch::TooManyReports),
        _ => Ok(batch),
    }
}

pub(crate) fn parse<'j, Report: Deserialize<'j>>(json: &'j str) -> Result<Batch<Report>, BadBatch> {
    serde_json::from_str(json).map_err(|error| if error.is_eof() { BadBatch::CutOff } else { BadBatch::Foreign(error) })
}
