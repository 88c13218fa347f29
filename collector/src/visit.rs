//! One visit, from its batches to its trace.

use std::collections::HashSet;

use jstrace_trace::{
    Assembly, AssemblyError, Body, Cookie, EventKind, Millis, OriginStorage, PageError, Report, Symptom, Trace,
    validate,
};
use serde_json::value::RawValue;
use url::Url;

use crate::batch::{self, BadBatch, Batch, unpack_batch};
use crate::exchanges::ExchangeLog;
use crate::pages::PageLog;
use crate::references;
use crate::reports::{Ask, OriginDatabase, Role, TagReport};
use crate::resources::{Resource, Resources, Use};

/// Well above where the recorder stops.
const MAX_UNPACKED_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct Visit {
    assembly: Assembly,
    exchanges: ExchangeLog,
    pages: PageLog,
    resources: Resources,
    uses: Vec<(String, Use)>,
    /// The origin and name of each database that has been read. A later reading holds what the visit wrote.
    databases: HashSet<(String, String)>,
    /// The addresses of the pages and workers in which a recorder ran.
    watched: HashSet<String>,
    /// With its fragment, which the address of a page lacks.
    first_arrival: Option<String>,
    last_act: Option<u32>,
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
    #[error("the visit is larger than the limit of {} MiB once unpacked", MAX_UNPACKED_BYTES >> 20)]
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
        let (mut checked, mut bytes) = (Vec::new(), 0);
        for json in batches {
            let json = json?;
            bytes += json.len();
            if bytes > MAX_UNPACKED_BYTES {
                return Err(BadVisit::TooLarge);
            }
            let Batch { number, name, .. } = batch::check(&json)?;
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
            visit.assembly.warnings.push(format!(
                "{lost} of the visit's {all} batches never arrived, so steps or answers may be missing."
            ));
        }
        for (number, _, json) in checked {
            let Batch { at, ask, reports, .. } = batch::parse::<&RawValue>(&json)?;
            (visit.ended, visit.ask) = (at, ask);
            reports.iter().for_each(|report| visit.take_json(report.get(), number));
        }
        visit.pages.first_address().ok_or(BadVisit::NoBeginning)?;
        visit.list_resources();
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
        self.last_act
    }

    /// Lets the visit end later than its last batch: a page in which only time passes sends none.
    pub fn prolong(&mut self, by: Millis) {
        self.ended += by;
    }

    /// The trace is masked, and as valid as one that was read from a file.
    pub fn into_trace(self) -> Result<Trace, BadVisit> {
        let Self { mut assembly, pages, ask, .. } = self;
        let page = pages.first_address().ok_or(BadVisit::NoBeginning)?;
        let url = self.first_arrival.filter(|url| url.starts_with(page)).unwrap_or(page.into());
        assembly.symptom = ask.and_then(|Ask { error, when, hidden_error }| {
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
        self.exchanges.finish(&mut assembly);
        self.resources.finish(&mut assembly);
        let mut trace = Trace { script_tag: true, ..assembly.into_trace(url, self.ended)? };
        validate(&mut trace).map_err(BadVisit::Invalid)?;
        Ok(trace)
    }

    fn take_json(&mut self, json: &str, batch: u32) {
        let Ok(report) = serde_json::from_str(json) else {
            return match serde_json::from_str(json) {
                Ok(report) => self.take(report),
                Err(_) => self.assembly.miss_report(),
            };
        };
        if let Report::Event(event) = &report {
            if let EventKind::Arrival { url, .. } = &event.kind {
                self.first_arrival.get_or_insert_with(|| url.clone());
            }
            if !matches!(event.kind, EventKind::Move { .. } | EventKind::Up { .. } | EventKind::KeyUp { .. }) {
                self.last_act = Some(batch);
            }
        }
        if let Report::Load(load) = &report {
            self.watched.insert(load.url.clone());
        }
        self.assembly.take(report);
    }

    fn take(&mut self, report: TagReport) {
        let Self { assembly, exchanges, pages, .. } = self;
        match report {
            TagReport::Request { id, at, method, url, origin } => exchanges.began(id, at, method, url, origin),
            TagReport::Payload { id, content_type, body } => {
                exchanges.update(&id, |entry| entry.sent(content_type, body))
            }
            TagReport::Response(head) => exchanges.update(&head.id.clone(), |entry| entry.answered(head)),
            TagReport::Chunk { id, at, body } => exchanges.update(&id, |entry| entry.received(at, body)),
            TagReport::Ended { id, at } => exchanges.update(&id, |entry| entry.ended(at)),
            TagReport::Failed { id, at } => exchanges.update(&id, |entry| entry.failed(at)),
            TagReport::Socket { id, at, url } => assembly.sockets.created(id, url, at),
            TagReport::SocketOpened { id, at, protocol } => assembly.sockets.opened(&id, &protocol, at),
            TagReport::Message { id, at, sent, body, is_binary } => {
                assembly.sockets.message(&id, if is_binary { Body::binary(&body.bytes()) } else { body }, sent, at)
            }
            TagReport::SocketClosed(close) => assembly.sockets.closed(&close.id, close.value),
            TagReport::Page(page) => pages.pages.push(page),
            TagReport::Departure(departure) => pages.departures.push(departure),
            TagReport::Left { frame, at } => pages.ends.push((frame, at)),
            TagReport::Resource { url, at, latency, role } => self.uses.push((url, Use { at, latency, role })),
            TagReport::Storage { origin, local, session, cookies } => {
                assembly.storage.cookies.extend(cookies.into_iter().filter_map(|cookie| cookie_of(&origin, cookie)));
                assembly.storage.origins.push(OriginStorage { origin, local, session, databases: Vec::new() });
            }
            TagReport::Database(OriginDatabase { origin, database }) => {
                let is_first = self.databases.insert((origin.clone(), database.name.clone()));
                let storage = assembly.storage.origins.iter_mut().find(|storage| storage.origin == origin);
                if let Some(storage) = storage.filter(|_| is_first && database.version > 0) {
                    storage.databases.push(database);
                }
            }
            TagReport::Dialog(dialog) => assembly.take_dialog(dialog.at, dialog.value),
            TagReport::Error(thrown) => assembly.errors.push(thrown.into()),
        }
    }

    fn list_resources(&mut self) {
        for (url, _) in self.uses.iter().filter(|(url, used)| used.role == Role::Worker && !self.watched.contains(url))
        {
            let name = if url.starts_with("http") { url } else { "a script that the page made" };
            let warning = format!(
                "The worker from {name} has no recorder, so its requests, clock and random values are not recorded."
            );
            self.assembly.warnings.push(warning);
        }
        let Self { resources, pages: PageLog { pages, .. }, .. } = self;
        let sent = pages.iter().filter(|page| page.body.is_some()).flat_map(|page| page.from.iter().chain([&page.url]));
        resources.recorded = sent.map(String::as_str).chain(self.exchanges.addresses()).map(String::from).collect();
        let pages: Vec<_> = pages.iter().filter_map(|page| Some((Url::parse(&page.url).ok()?, page))).collect();
        for (url, page) in &pages {
            resources.page_origin = url.origin().ascii_serialization();
            resources.add(url.clone(), Use { at: page.at, latency: page.latency, role: Role::Frame });
        }
        for (url, used) in self.uses.drain(..).filter_map(|(url, used)| Some((Url::parse(&url).ok()?, used))) {
            resources.add(url, used);
        }
        // A page that went at once has not said what it was loading.
        for (url, page) in pages {
            let html = page.body.as_ref().map(Body::bytes).unwrap_or_default();
            resources.guess(references::in_page(&url, &String::from_utf8_lossy(&html)), page.at, false);
        }
    }
}

/// A page sees only the name and the value.
fn cookie_of(origin: &str, (name, value): (String, String)) -> Option<Cookie> {
    let origin = Url::parse(origin).ok()?;
    let (domain, secure) = (origin.host_str()?.into(), origin.scheme() == "https");
    Some(Cookie { name, value, domain, path: "/".into(), secure, http_only: false, same_site: None })
}
