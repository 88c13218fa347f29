//! One visit, from its batches to its trace.

use jstrace_trace::{AssemblyError, Millis, PageError, Symptom, Trace, validate};
use serde_json::value::RawValue;
use url::Url;

use crate::batch::{self, BadBatch, Batch, unpack_batch};
use crate::log::Log;
use crate::reports::Ask;
use crate::resource::Resource;
use crate::resources::Resources;

/// Both are well above where the recorder stops, and bound the memory that a forged visit can take.
const MAX_UNPACKED_BYTES: usize = 128 << 20;
const MAX_REPORTS: usize = 500_000;

#[derive(Default)]
pub struct Visit {
    log: Log,
    resources: Resources,
    ask: Option<Ask>,
    ended: Millis,
}

#[derive(Debug, thiserror::Error)]
pub enum BadVisit {
    #[error(transparent)]
    Batch(#[from] BadBatch),
    #[error("the batch that asks for the trace is not among those of the visit")]
    NoReport,
    #[error("the beginning of the visit never arrived")]
    NoBeginning,
    #[error("the visit is larger than the limit of {} MiB once unpacked, or of {MAX_REPORTS} reports", MAX_UNPACKED_BYTES >> 20)]
    TooLarge,
    #[error(transparent)]
    Assembly(#[from] AssemblyError),
    #[error("the visit makes no valid trace: {0}")]
    Invalid(String),
}

impl Visit {
    /// The visit up to the batch named `reporting`. The batches may come in any order, and more than once.
    pub fn from_batches(batches: &[Vec<u8>], reporting: &str) -> Result<Self, BadVisit> {
        Self::from_unpacked(batches.iter().map(|bytes| unpack_batch(bytes)), reporting)
    }

    /// For a caller that changes the JSON of each batch first.
    pub fn from_unpacked(
        batches: impl Iterator<Item = Result<String, BadBatch>>,
        reporting: &str,
    ) -> Result<Self, BadVisit> {
        let (mut checked, mut bytes, mut count) = (Vec::new(), 0, 0);
        for json in batches {
            let json = json?;
            let Batch { number, name, reports, .. } = batch::check(&json)?;
            (bytes, count) = (bytes + json.len(), count + reports.len());
            if bytes > MAX_UNPACKED_BYTES || count > MAX_REPORTS {
                return Err(BadVisit::TooLarge);
            }
            checked.push((number, name != reporting, json));
        }
        let last = checked.iter().find(|(_, is_other, _)| !is_other).ok_or(BadVisit::NoReport)?.0;
        checked.retain(|(number, ..)| *number <= last);
        checked.sort_by_key(|(number, is_other, _)| (*number, *is_other));
        checked.dedup_by_key(|(number, ..)| *number);

        let mut visit = Self::default();
        let lost = u64::from(last) + 1 - checked.len() as u64;
        if lost > 0 {
            let all = u64::from(last) + 1;
            visit.log.assembly.warnings.push(format!(
                "{lost} of the visit's {all} batches never arrived, so steps or answers may be missing."
            ));
        }
        for (number, _, json) in checked {
            let Batch { at, ask, reports, .. } = batch::parse::<&RawValue>(&json)?;
            (visit.ended, visit.ask) = (at, ask);
            reports.iter().for_each(|report| visit.log.take_json(report.get(), number));
        }
        visit.log.pages.first_address().ok_or(BadVisit::NoBeginning)?;
        visit.resources = visit.log.list_resources();
        Ok(visit)
    }

    /// Some of the resources that the page could not read. Supplying them can bring more to light.
    pub fn wanted(&self) -> Vec<Url> {
        self.resources.wanted()
    }

    /// An error says why the resource could not be had, and becomes a warning.
    pub fn supply(&mut self, url: &Url, resource: Result<Resource, String>) {
        self.resources.supply(url, resource);
    }

    /// The number of the last batch in which the person did more than move the pointer.
    pub fn last_act(&self) -> Option<u32> {
        self.log.last_act
    }

    /// Lets the visit end later than its last batch: a page in which only time passes sends none.
    pub fn prolong(&mut self, by: Millis) {
        self.ended += by;
    }

    /// The trace is masked, and as valid as one that was read from a file.
    pub fn into_trace(self) -> Result<Trace, BadVisit> {
        let Log { mut assembly, pages, exchanges, first_arrival, .. } = self.log;
        let page = pages.first_address().ok_or(BadVisit::NoBeginning)?;
        let url = first_arrival.filter(|url| url.starts_with(page)).unwrap_or(page.into());
        assembly.symptom = self.ask.and_then(|Ask { error, when, hidden_error }| {
            let error = error.map(PageError::from).map(|mut error| {
                pages.forget_wrong_place(&mut error);
                Symptom::SameError { error }
            });
            let any_error = hidden_error.then(|| Symptom::Error { text: String::new(), like: None });
            error.or(when.map(|expression| Symptom::When { expression })).or(any_error)
        });
        assembly.errors.iter_mut().for_each(|error| pages.forget_wrong_place(error));
        assembly.storage.origins.retain(|storage| !storage.is_empty());
        pages.finish(&mut assembly);
        exchanges.finish(&mut assembly);
        self.resources.finish(&mut assembly);
        let mut trace = Trace { script_tag: true, ..assembly.into_trace(url, self.ended)? };
        validate(&mut trace).map_err(BadVisit::Invalid)?;
        Ok(trace)
    }
}
