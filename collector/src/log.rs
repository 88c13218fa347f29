//! Sorts the reports of a visit by what they are about.

use std::collections::HashSet;

use jstrace_trace::{Assembly, Body, Cookie, EventKind, OriginStorage, Report};
use url::Url;

use crate::exchanges::ExchangeLog;
use crate::pages::PageLog;
use crate::references;
use crate::reports::{OriginDatabase, Role, TagReport};
use crate::resources::{Resources, Use};

/// Pages, requests for them, and errors are each compared with all the others.
const MOST_COMPARED: usize = 5000;

#[derive(Default)]
pub(crate) struct Log {
    pub(crate) assembly: Assembly,
    pub(crate) exchanges: ExchangeLog,
    pub(crate) pages: PageLog,
    uses: Vec<(String, Use)>,
    /// The origin and name of each database that has been read. A later reading holds what the visit wrote.
    databases: HashSet<(String, String)>,
    /// The addresses of the pages and workers in which a recorder ran.
    watched: HashSet<String>,
    /// With its fragment, which the address of a page lacks.
    pub(crate) first_arrival: Option<String>,
    pub(crate) last_act: Option<u32>,
}

impl Log {
    pub(crate) fn take_json(&mut self, json: &str, batch: u32) {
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
            TagReport::Page(page) => keep(&mut pages.pages, page, &mut assembly.warnings),
            TagReport::Departure(departure) => keep(&mut pages.departures, departure, &mut assembly.warnings),
            TagReport::Left { frame, at } => keep(&mut pages.ends, (frame, at), &mut assembly.warnings),
            TagReport::Resource { url, at, latency, role } => self.uses.push((url, Use { at, latency, role })),
            TagReport::Storage { origin, local, session, cookies } => {
                assembly.storage.cookies =
                    cookies.into_iter().filter_map(|cookie| cookie_of(&origin, cookie)).collect();
                assembly.storage.origins = vec![OriginStorage { origin, local, session, databases: Vec::new() }];
            }
            TagReport::Database(OriginDatabase { origin, database }) => {
                let is_first = self.databases.insert((origin.clone(), database.name.clone()));
                let storage = assembly.storage.origins.iter_mut().find(|storage| storage.origin == origin);
                if let Some(storage) = storage.filter(|_| is_first && database.version > 0) {
                    storage.databases.push(database);
                }
            }
            TagReport::Dialog(dialog) => assembly.take_dialog(dialog.at, dialog.value),
            TagReport::Error(thrown) => keep(&mut assembly.errors, thrown.into(), &mut assembly.warnings),
        }
    }

    pub(crate) fn list_resources(&mut self) -> Resources {
        for (url, _) in self.uses.iter().filter(|(url, used)| used.role == Role::Worker && !self.watched.contains(url))
        {
            let name = if url.starts_with("http") { url } else { "a script that the page made" };
            let warning = format!(
                "The worker from {name} has no recorder, so its requests, clock and random values are not recorded."
            );
            self.assembly.warnings.push(warning);
        }
        let (mut resources, pages) = (Resources::default(), &self.pages.pages);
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
        resources
    }
}

/// A page sees only the name and the value.
fn cookie_of(origin: &str, (name, value): (String, String)) -> Option<Cookie> {
    let origin = Url::parse(origin).ok()?;
    let (domain, secure) = (origin.host_str()?.into(), origin.scheme() == "https");
    Some(Cookie { name, value, domain, path: "/".into(), secure, http_only: false, same_site: None })
}

fn keep<T>(kept: &mut Vec<T>, item: T, warnings: &mut Vec<String>) {
    if kept.len() < MOST_COMPARED {
        return kept.push(item);
    }
    warnings.push(format!("Only the first {MOST_COMPARED} pages and errors of the visit are kept."));
}
