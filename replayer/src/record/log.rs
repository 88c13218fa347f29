//! Collects all that Chrome and the in-page recorder report, and makes a trace of it.

use jstrace_trace::{
    Dialog, Entropy, Environment, EventKind, Millis, PageError, Secrets, SocketClose, Storage, Trace, VERSION,
    group_into_steps,
};

use super::report::Report;
use super::requests::{Headers, RequestLog};
use super::sockets::SocketLog;
use crate::chrome::events::Event;
use crate::chrome::{Connection, parse_json};
use crate::error::{Error, Result};

/// The beginnings of a password are secret too, but shorter ones would match all over a trace.
const SHORTEST_UNFINISHED_PASSWORD: usize = 6;

#[derive(Default)]
pub(super) struct Log {
    pub(super) requests: RequestLog,
    pub(super) warnings: Vec<String>,
    sockets: SocketLog,
    events: Vec<jstrace_trace::Event>,
    environment: Option<Environment>,
    entropy: Entropy,
    errors: Vec<PageError>,
    secrets: Secrets,
    unfinished_password: String,
    open_dialog: Option<(Millis, String)>,
}

impl Log {
    pub(super) fn take(&mut self, connection: &mut Connection, session: String, event: Event, at: Millis) {
        match event {
            Event::BindingCalled { payload, .. } => match parse_json(&payload) {
                Ok(report) => self.take_report(report, at),
                // The payload stays out of the warning: it may hold a password.
                Err(_) => self.warnings.push("An event of the page was not understood, and is not replayed.".into()),
            },
            Event::ExceptionThrown { exception_details } => self.errors.push(exception_details.into_error()),
            Event::DialogOpening { message, .. } => self.open_dialog = Some((at, message)),
            Event::DialogClosed { result, user_input } => {
                if let Some((at, message)) = self.open_dialog.take() {
                    self.secrets.inspect_prompt(&message, &user_input);
                    let dialog = Dialog { message, accepted: result, text: user_input };
                    self.events.push(jstrace_trace::Event { at, kind: EventKind::Dialog { dialog } });
                }
            }
            Event::RequestPaused {
                request_id,
                request,
                resource_type,
                response_error_reason: None,
                response_status_code: None,
                ..
            } => {
                request.headers.iter().for_each(|(name, value)| self.secrets.inspect_header(name, value));
                self.requests.began(connection, request_id, request, &resource_type, at);
            }
            Event::RequestPaused {
                request_id,
                network_id,
                response_status_code,
                response_status_text,
                response_headers,
                ..
            } => {
                let headers = response_status_code.map(|status| Headers {
                    status,
                    status_text: response_status_text.unwrap_or_default(),
                    headers: response_headers
                        .into_iter()
                        .flatten()
                        .map(|header| (header.name.to_ascii_lowercase(), header.value))
                        .collect(),
                });
                self.requests.answered(connection, request_id, network_id, headers, at);
            }
            Event::RequestBegan { request_id, r#type, .. } => {
                self.requests.announced(request_id, session, r#type.unwrap_or_default())
            }
            Event::RequestHeaders { headers } => {
                headers.iter().for_each(|(name, value)| self.secrets.inspect_header(name, value))
            }
            Event::ResponseHeaders { request_id, status_code, headers } => {
                self.requests.raw_headers(request_id, status_code, &headers)
            }
            Event::DataReceived { request_id, data: Some(data) } => self.requests.data(&request_id, &data, at),
            Event::LoadingFinished { request_id } => self.requests.ended(connection, &request_id, true, at),
            Event::LoadingFailed { request_id, canceled } => {
                self.requests.ended(connection, &request_id, canceled != Some(true), at)
            }
            Event::SocketCreated { request_id, url } => self.sockets.created(request_id, url, at),
            Event::SocketOpened { request_id, response } => self.sockets.opened(&request_id, &response, at),
            Event::SocketSent { request_id, response } => self.sockets.message(&request_id, response, true, at),
            Event::SocketReceived { request_id, response } => self.sockets.message(&request_id, response, false, at),
            _ => {}
        }
    }

    pub(super) fn into_trace(mut self, url: String, storage: Storage, ended: Millis) -> Result<Trace> {
        let environment = self.environment.ok_or(Error::NothingRecorded)?;
        let grouped = group_into_steps(self.events, environment.started, ended, &mut self.requests.bodies);
        self.entropy.loads.iter_mut().for_each(|load| load.step = grouped.step_at(load.time_origin));
        let mut warnings = self.warnings;
        let (exchanges, bodies) = self.requests.finish(&grouped, &mut warnings);
        warnings.sort();
        warnings.dedup();
        let mut trace = Trace {
            version: VERSION,
            url,
            environment,
            symptom: None,
            errors: self.errors,
            warnings,
            sockets: self.sockets.finish(&grouped),
            dialogs: grouped.dialogs,
            steps: grouped.steps,
            tail: grouped.tail,
            targets: grouped.targets,
            storage,
            entropy: self.entropy,
            exchanges,
            bodies,
        };
        trace.drop_unused_targets();
        self.secrets.add_password(&self.unfinished_password);
        self.secrets.mask(trace).map_err(Error::Masking)
    }

    fn take_report(&mut self, report: Report, at: Millis) {
        match report {
            Report::Event(event) => self.events.push(*event),
            Report::Environment(environment) => drop(self.environment.get_or_insert(environment)),
            Report::Load(load) => self.entropy.loads.push(load),
            Report::Readings(readings) => self.entropy.readings.extend(readings),
            Report::Draw(draw) => self.entropy.draws.push(draw),
            Report::SocketClosed { url, code, reason, clean } => {
                self.sockets.closed(&url, SocketClose { at, code, reason, clean })
            }
            Report::Password { text, settled } => {
                if settled || text.chars().count() >= SHORTEST_UNFINISHED_PASSWORD {
                    self.secrets.add_password(&text);
                }
                self.unfinished_password = text;
            }
            Report::BlockingRequest {} => self.requests.has_blocking_requests = true,
            Report::Warning(warning) => self.warnings.push(warning),
        }
    }
}
