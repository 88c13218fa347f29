//! Collects all that Chrome and the in-page recorder report, and makes a trace of it.

use jstrace_collector::{fetch_source_maps_beside_scripts, named_source_maps};
use jstrace_trace::{Assembly, Body, Dialog, Millis, SocketClose, TabId, Trace};

use super::report::ConnectionReport;
use super::requests::{Headers, RequestLog};
use crate::chrome::events::{Event, SocketFrame, header_in};
use crate::chrome::{Connection, parse_json};
use crate::error::Result;

const TEXT_FRAME: u8 = 1;

#[derive(Default)]
pub(super) struct Log {
    pub(super) requests: RequestLog,
    pub(super) assembly: Assembly,
    open_dialog: Option<(Millis, String)>,
}

impl Log {
    pub(super) fn take(&mut self, connection: &mut Connection, session: String, event: Event, at: Millis) {
        let Assembly { secrets, sockets, errors, .. } = &mut self.assembly;
        match event {
            Event::ExceptionThrown { exception_details } => errors.push(exception_details.into_error()),
            Event::DialogOpening { message, .. } => self.open_dialog = Some((at, message)),
            Event::DialogClosed { result, user_input } => {
                if let Some((at, message)) = self.open_dialog.take() {
                    self.assembly.take_dialog(at, Dialog { message, accepted: result, text: user_input });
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
                request.headers.iter().for_each(|(name, value)| secrets.inspect_header(name, value));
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
                headers.iter().for_each(|(name, value)| secrets.inspect_header(name, value))
            }
            Event::ResponseHeaders { request_id, status_code, headers } => {
                self.requests.raw_headers(request_id, status_code, &headers)
            }
            Event::DataReceived { request_id, data: Some(data) } => self.requests.data(&request_id, &data, at),
            Event::LoadingFinished { request_id } => self.requests.ended(connection, &request_id, true, at),
            Event::LoadingFailed { request_id, canceled } => {
                self.requests.ended(connection, &request_id, canceled != Some(true), at)
            }
            Event::SocketCreated { request_id, url } => sockets.created(request_id, url, at),
            Event::SocketOpened { request_id, response } => {
                let protocol = header_in(&response.headers, "sec-websocket-protocol");
                sockets.opened(&request_id, protocol.unwrap_or_default(), at)
            }
            Event::SocketSent { request_id, response } => sockets.message(&request_id, data_of(response), true, at),
            Event::SocketReceived { request_id, response } => {
                sockets.message(&request_id, data_of(response), false, at)
            }
            _ => {}
        }
    }

    pub(super) fn into_trace(mut self, url: String, ended: Millis) -> Result<Trace> {
        (self.assembly.exchanges, self.assembly.bodies) = self.requests.finish(&mut self.assembly.warnings);
        let named =
            named_source_maps(self.assembly.exchanges.iter().map(|(_, exchange)| exchange), &self.assembly.bodies);
        for (script, url, map) in fetch_source_maps_beside_scripts(named) {
            self.assembly.add_source_map(script, url, map);
        }
        Ok(self.assembly.into_trace(url, ended)?)
    }

    pub(super) fn take_report(&mut self, tab: TabId, payload: &str, at: Millis) {
        if let Ok(report) = parse_json(payload) {
            return self.assembly.take_from(tab, report);
        }
        match parse_json(payload) {
            // DevTools tells neither who closed a socket nor why. The page does, but knows it only by its address.
            Ok(ConnectionReport::SocketClosed { url, code, reason, clean }) => {
                if let Some(id) = self.assembly.sockets.open_at(&url) {
                    self.assembly.sockets.closed(&id, SocketClose { at, code, reason, clean });
                }
            }
            Ok(ConnectionReport::BlockingRequest {}) => self.requests.has_blocking_requests = true,
            Err(_) => self.assembly.miss_report(),
        }
    }
}

fn data_of(frame: SocketFrame) -> Body {
    if frame.opcode == TEXT_FRAME { Body::Text(frame.payload_data) } else { Body::Base64(frame.payload_data) }
}
