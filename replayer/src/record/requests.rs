//! Records requests with the exact bytes of their answers.
//!
//! `Network.getResponseBody` would decode text and lose its encoding. So an answer is paused and read through
//! `Fetch`; one that may never end is let through instead, and copied as it streams.

use std::collections::{BTreeMap, HashMap, VecDeque};

use jstrace_trace::{Answer, Bodies, Chunk, Exchange, Millis, Response, Stream, elapsed};
use serde::Deserialize;
use serde_json::json;

use crate::chrome::events::{Request, from_base64, header_in, kind_of};
use crate::chrome::{BROWSER, CallId, Connection, Reply};

/// A larger body, such as a film, would make the trace too large to read.
const LARGEST_BODY: usize = 64 << 20;
/// These always end, and pages hand them to the browser in ways that go past a stream.
const FILE_TYPES: [&str; 5] = ["image/", "font/", "application/wasm", "application/pdf", "application/zip"];

#[derive(Default)]
pub(super) struct RequestLog {
    entries: Vec<Entry>,
    by_pause: HashMap<String, usize>,
    /// The session and the type of each request that a page has announced.
    announced: HashMap<String, (String, String)>,
    streams: HashMap<String, usize>,
    /// `Fetch` hides the cookies that an answer sets, and `Network` tells of them before or after. By request and status.
    cookies: HashMap<(String, u16), VecDeque<String>>,
    /// The entry that each reply is for, and the pause to end when it comes.
    awaited: HashMap<CallId, (usize, Option<String>)>,
    /// A page that waits for a synchronous request cannot be asked to stream it.
    pub(super) has_blocking_requests: bool,
    pub(super) bodies: Bodies,
    warnings: Vec<String>,
}

struct Entry {
    exchange: Exchange,
    network_id: Option<String>,
    /// Only `fetch` and `EventSource` can be given a body bit by bit.
    replays_whole: bool,
    began: Millis,
    bytes: Vec<u8>,
}

pub(super) struct Headers {
    pub(super) status: u16,
    pub(super) status_text: String,
    pub(super) headers: Vec<(String, String)>,
}

impl RequestLog {
    pub(super) fn announced(&mut self, network_id: String, session: String, resource_type: String) {
        self.announced.insert(network_id, (session, resource_type));
    }

    pub(super) fn began(
        &mut self,
        connection: &mut Connection,
        pause: String,
        request: Request,
        resource_type: &str,
        at: Millis,
    ) {
        let_through(connection, &pause);
        let body = request.body();
        let exchange = Exchange {
            kind: kind_of(resource_type),
            content_type: header_in(&request.headers, "content-type").map(String::from),
            body: (!body.is_empty()).then(|| self.bodies.insert(body)),
            method: request.method,
            url: request.url,
            ..Exchange::default()
        };
        self.by_pause.insert(pause, self.entries.len());
        self.entries.push(Entry { exchange, network_id: None, replays_whole: false, began: at, bytes: Vec::new() });
    }

    /// `headers` is absent for a network error.
    pub(super) fn answered(
        &mut self,
        connection: &mut Connection,
        pause: String,
        network_id: Option<String>,
        headers: Option<Headers>,
        at: Millis,
    ) {
        let Some(index) = self.by_pause.remove(&pause) else { return let_through(connection, &pause) };
        self.entries[index].network_id.clone_from(&network_id);
        let Entry { exchange, began, replays_whole, .. } = &mut self.entries[index];
        exchange.latency = elapsed(*began, at);
        let Some(Headers { status, status_text, headers }) = headers else {
            exchange.answer = Answer::Failed;
            return let_through(connection, &pause);
        };
        let mut response = Response { status, status_text, headers, body: String::new(), stream: None };
        let length = response.header("content-length").and_then(|length| length.parse::<usize>().ok());
        let is_of_type = |kind| response.header("content-type").is_some_and(|own| own.starts_with(kind));
        let (is_event_stream, is_live_image) =
            (is_of_type("text/event-stream"), is_of_type("multipart/x-mixed-replace"));
        let is_file = FILE_TYPES.into_iter().any(is_of_type);
        let announced = network_id.as_ref().and_then(|id| self.announced.get(id));
        let resource_type = announced.map_or("", |(_, resource_type)| resource_type);
        let can_stream = resource_type == "Fetch" || resource_type == "XHR" && !self.has_blocking_requests;
        *replays_whole = resource_type == "XHR";
        let is_redirect = (300..400).contains(&status) && response.header("location").is_some();
        response.drop_transport_headers();

        if is_redirect || matches!(status, 204 | 205 | 304) || exchange.method == "HEAD" {
            let_through(connection, &pause);
        } else if length.map_or(resource_type == "Media" || is_live_image, |length| length > LARGEST_BODY) {
            self.warnings
                .push(format!("The answer to {} is too large to keep, and is replayed as empty.", exchange.url));
            let_through(connection, &pause);
        } else if let (Some((session, _)), Some(id)) = (announced, &network_id)
            && (is_event_stream || can_stream && length.is_none() && !is_file)
        {
            response.stream = Some(Stream { chunks: Vec::new(), ended: None });
            self.streams.insert(id.clone(), index);
            let call = connection.send(session, "Network.streamResourceContent", json!({ "requestId": id }));
            self.awaited.insert(call, (index, Some(pause)));
        } else {
            let call = connection.send(BROWSER, "Fetch.getResponseBody", json!({ "requestId": pause }));
            self.awaited.insert(call, (index, Some(pause)));
        }
        exchange.answer = Answer::Response(response);
    }

    pub(super) fn raw_headers(&mut self, network_id: String, status: u16, headers: &BTreeMap<String, String>) {
        self.cookies
            .entry((network_id, status))
            .or_default()
            .push_back(header_in(headers, "set-cookie").unwrap_or_default().into());
    }

    pub(super) fn replied(&mut self, connection: &mut Connection, call: CallId, reply: Reply, at: Millis) {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Content {
            body: String,
            base64_encoded: bool,
        }
        let Some((index, pause)) = self.awaited.remove(&call) else { return };
        if let Ok(Content { body, base64_encoded }) = reply.parse("Fetch.getResponseBody") {
            let entry = &mut self.entries[index];
            entry.bytes = if base64_encoded { from_base64(&body) } else { body.into_bytes() };
            entry.exchange.latency = elapsed(entry.began, at);
        }
        if let Some(pause) = pause {
            let_through(connection, &pause);
        }
    }

    pub(super) fn data(&mut self, network_id: &str, base64: &str, at: Millis) {
        let Some(entry) = self.streams.get(network_id).map(|index| &mut self.entries[*index]) else { return };
        if entry.bytes.len() > LARGEST_BODY {
            self.warnings
                .push(format!("The stream from {} is too large to keep whole, and is cut short.", entry.exchange.url));
            self.streams.remove(network_id);
            return;
        }
        let bytes = from_base64(base64);
        let at = entry.since_headers(at);
        if let Some(stream) = entry.stream() {
            stream.chunks.push(Chunk { at, bytes: bytes.len() });
        }
        entry.bytes.extend(bytes);
    }

    /// `is_complete` is false where the page gave the request up.
    pub(super) fn ended(&mut self, connection: &mut Connection, network_id: &str, is_complete: bool, at: Millis) {
        let announced = self.announced.remove(network_id);
        let Some(index) = self.streams.remove(network_id).filter(|_| is_complete) else { return };
        let entry = &mut self.entries[index];
        let ended = entry.since_headers(at);
        let Answer::Response(response) = &mut entry.exchange.answer else { return };
        match &mut response.stream {
            Some(stream) if stream.is_gradual(ended) && !entry.replays_whole => stream.ended = Some(ended),
            stream => {
                *stream = None;
                entry.exchange.latency += ended;
            }
        }
        // A body that the page takes as a blob goes past the stream.
        if let Some((session, _)) = announced.filter(|_| entry.bytes.is_empty()) {
            let call = connection.send(&session, "Network.getResponseBody", json!({ "requestId": network_id }));
            self.awaited.insert(call, (index, None));
        }
    }

    /// How many requests have begun, and whether one of them has no answer yet.
    pub(super) fn progress(&self) -> (usize, bool) {
        let is_waiting = |entry: &Entry| matches!(entry.exchange.answer, Answer::Pending);
        (self.entries.len(), self.is_reading() || self.entries.iter().any(is_waiting))
    }

    pub(super) fn is_reading(&self) -> bool {
        !self.awaited.is_empty()
    }

    pub(super) fn finish(mut self, warnings: &mut Vec<String>) -> (Vec<(Millis, Exchange)>, Bodies) {
        warnings.append(&mut self.warnings);
        for entry in &mut self.entries {
            if entry.replays_whole && entry.stream().is_some() {
                if !entry.bytes.is_empty() {
                    warnings.push(format!(
                        "The XMLHttpRequest for {} never ended, and gets no answer in a replay.",
                        entry.exchange.url
                    ));
                }
                entry.exchange.answer = Answer::Pending;
            }
        }
        for (index, _) in self.awaited.into_values().filter(|(_, pause)| pause.is_some()) {
            self.entries[index].exchange.answer = Answer::Pending;
        }
        let exchanges = self.entries.into_iter().map(|Entry { mut exchange, network_id, began, bytes, .. }| {
            if let Answer::Response(response) = &mut exchange.answer {
                response.body = self.bodies.insert(bytes);
                let cookies = network_id
                    .and_then(|id| self.cookies.get_mut(&(id, response.status))?.pop_front())
                    .unwrap_or_default();
                response.headers.extend(cookies.lines().map(|cookie| ("set-cookie".into(), cookie.into())));
            }
            (began, exchange)
        });
        (exchanges.collect(), self.bodies)
    }
}

impl Entry {
    fn since_headers(&self, at: Millis) -> Millis {
        elapsed(self.began + self.exchange.latency, at)
    }

    fn stream(&mut self) -> Option<&mut Stream> {
        match &mut self.exchange.answer {
            Answer::Response(response) => response.stream.as_mut(),
            _ => None,
        }
    }
}

fn let_through(connection: &mut Connection, pause: &str) {
    connection.send(BROWSER, "Fetch.continueRequest", json!({ "requestId": pause }));
}
