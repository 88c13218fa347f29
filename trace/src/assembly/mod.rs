//! Makes a trace of all that was seen of a visit, whether through DevTools or by the page alone.
//!
//! Times that are given to it are milliseconds since 1970.

mod report;
mod sockets;

pub use report::Report;
pub use sockets::SocketLog;

use std::collections::BTreeMap;

use crate::{
    Bodies, Dialog, Entropy, Environment, Event, EventKind, Exchange, FIRST_TAB, Millis, PageError, Secrets, SourceMap,
    Storage, Symptom, TabId, Trace, VERSION, group_into_steps,
};

/// The beginnings of a password are secret too, but shorter ones would match all over a trace.
const SHORTEST_UNFINISHED_PASSWORD: usize = 6;

#[derive(Default)]
pub struct Assembly {
    pub storage: Storage,
    /// Each with the time at which its request was made.
    pub exchanges: Vec<(Millis, Exchange)>,
    pub bodies: Bodies,
    pub sockets: SocketLog,
    pub errors: Vec<PageError>,
    pub symptom: Option<Symptom>,
    pub warnings: Vec<String>,
    pub secrets: Secrets,
    source_maps: BTreeMap<String, SourceMap>,
    events: Vec<Event>,
    tabs: TabId,
    environment: Option<Environment>,
    entropy: Entropy,
    unfinished_password: String,
}

#[derive(Debug, thiserror::Error)]
pub enum AssemblyError {
    #[error("the recording ended before a page had loaded.")]
    NothingRecorded,
    #[error("the secrets of the recording could not be masked, so it was not kept: {0}")]
    Masking(serde_json::Error),
}

impl Assembly {
    pub fn take(&mut self, report: Report) {
        self.take_from(FIRST_TAB, report);
    }

    /// Returns the tab's id.
    pub fn open_tab(&mut self, at: Millis, by_page: bool) -> TabId {
        self.tabs += 1;
        self.events.push(Event { at, tab: self.tabs, kind: EventKind::TabOpened { by_page } });
        self.tabs
    }

    pub fn close_tab(&mut self, at: Millis, tab: TabId) {
        self.events.push(Event { at, tab, kind: EventKind::TabClosed });
    }

    pub fn take_from(&mut self, tab: TabId, report: Report) {
        match report {
            Report::Event(event) => self.events.push(Event { tab, ..*event }),
            Report::Environment(Environment { started, viewport, .. }) if tab != FIRST_TAB => {
                // The page's clock can be a moment behind the one that saw its tab open.
                let opened = self.events.iter().find(|event| event.tab == tab).map_or(started, |event| event.at);
                self.events.push(Event { at: started.max(opened), tab, kind: EventKind::TabSized { viewport } });
            }
            Report::Environment(environment) => drop(self.environment.get_or_insert(environment)),
            Report::Region { locale, time_zone } => {
                if let Some(environment) = &mut self.environment {
                    (environment.locale, environment.time_zone) = (locale, time_zone);
                }
            }
            Report::Load(load) => self.entropy.loads.push(load),
            Report::Readings(readings) => self.entropy.readings.extend(readings),
            Report::Draw(draw) => self.entropy.draws.push(draw),
            Report::Password { text, settled } => {
                if settled || text.chars().count() >= SHORTEST_UNFINISHED_PASSWORD {
                    self.secrets.add_password(&text);
                }
                self.unfinished_password = text;
            }
            Report::Warning(warning) => self.warnings.push(warning),
        }
    }

    /// The report stays out of the warning: it may hold a password.
    pub fn miss_report(&mut self) {
        self.warnings.push("An event of the page was not understood, and is not replayed.".into());
    }

    pub fn take_dialog(&mut self, opened: Millis, dialog: Dialog) {
        self.secrets.inspect_prompt(&dialog.message, &dialog.text);
        self.events.push(Event { at: opened, tab: FIRST_TAB, kind: EventKind::Dialog { dialog } });
    }

    /// It holds the text of its script, and so is masked as that is.
    pub fn add_source_map(&mut self, script: String, url: String, bytes: Vec<u8>) {
        self.source_maps.insert(script, SourceMap { url, body: self.bodies.insert(bytes) });
    }

    /// The trace is masked.
    pub fn into_trace(mut self, url: String, ended: Millis) -> Result<Trace, AssemblyError> {
        let environment = self.environment.ok_or(AssemblyError::NothingRecorded)?;
        let grouped = group_into_steps(self.events, environment.started, ended, &mut self.bodies);
        self.entropy.loads.iter_mut().for_each(|load| load.step = grouped.step_at(load.time_origin));
        self.exchanges.sort_by(|one, other| one.0.total_cmp(&other.0));
        let in_its_step = |(began, exchange): (Millis, Exchange)| Exchange {
            step: grouped.step_at(began),
            after: grouped.time_into_step(began),
            ..exchange
        };
        let exchanges = self.exchanges.into_iter().map(in_its_step).collect();
        self.warnings.sort();
        self.warnings.dedup();
        let mut trace = Trace {
            version: VERSION,
            url,
            environment,
            script_tag: false,
            symptom: self.symptom,
            errors: self.errors,
            warnings: self.warnings,
            sockets: self.sockets.finish(&grouped),
            dialogs: grouped.dialogs,
            steps: grouped.steps,
            tail: grouped.tail,
            tabs: grouped.tabs,
            targets: grouped.targets,
            storage: self.storage,
            entropy: self.entropy,
            exchanges,
            source_maps: self.source_maps,
            bodies: self.bodies,
        };
        trace.drop_unused_targets();
        self.secrets.add_password(&self.unfinished_password);
        self.secrets.mask(trace).map_err(AssemblyError::Masking)
    }
}

/// To a tenth of a millisecond, which is as fine as a page's clock.
pub fn elapsed(from: Millis, to: Millis) -> Millis {
    (((to - from) * 10.0).round() / 10.0).max(0.0)
}
