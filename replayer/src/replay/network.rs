//! Answers the page's requests and sockets from the trace. No request is ever let through.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use jstrace_trace::{Body, Millis, RequestKind, Response, StepId};
use serde_json::json;

use super::realm::RealmId;
use super::run::Run;
use super::setup::Start;
use super::time::Delivery;
use super::traffic::Traffic;
use crate::Gaps;
use crate::answers::{self, Conversation, Flaw, Library, Reply, Server, SocketLibrary, Verdict};
use crate::chrome::BROWSER;
use crate::chrome::events::{Request, header_in, kind_of};

/// `page/network/requests.ts` reads it.
const STREAM_HEADER: &str = "x-jstrace-stream";

pub(super) struct Network<'r, 'a> {
    pub(super) traffic: Traffic,
    pub(super) server: Server<'r, 'a>,
    sockets: &'r SocketLibrary<'a>,
    used_sockets: HashSet<usize>,
    /// Each with the time at which it began.
    conversations: HashMap<(RealmId, usize), (Millis, Conversation<'r, 'a>)>,
    /// The address of a synchronous request that the page may still be waiting for.
    pub(super) blocking: Option<String>,
}

/// A request that Chrome has paused, with the answer that it is to get.
pub(super) struct Paused<'a> {
    pause: String,
    network_id: Option<String>,
    pub(super) url: String,
    reply: Reply<'a>,
    kind: RequestKind,
}

impl<'r, 'a> Network<'r, 'a> {
    pub(super) fn new(requests: &'r Library<'a>, sockets: &'r SocketLibrary<'a>, gaps: Gaps) -> Self {
        let server = Server::new(requests, gaps);
        Self {
            traffic: Traffic::default(),
            server,
            sockets,
            used_sockets: HashSet::new(),
            conversations: HashMap::new(),
            blocking: None,
        }
    }
}

impl<'a> Run<'_, 'a> {
    pub(super) fn answer_request(
        &mut self,
        pause: String,
        network_id: Option<String>,
        request: &Request,
        resource_type: &str,
        frame: &str,
    ) {
        if request.method == "OPTIONS" && header_in(&request.headers, "access-control-request-method").is_some() {
            return self.answer_preflight(&pause, request);
        }
        let kind = kind_of(resource_type);
        let content_type = header_in(&request.headers, "content-type");
        let asked =
            answers::Request { kind, method: &request.method, url: &request.url, content_type, body: &request.body() };
        let Verdict { reply, exchange, flaw } = match (request.method == "GET")
            .then(|| self.served_otherwise(&request.url, kind == RequestKind::Data))
            .flatten()
        {
            Some((response, body)) => {
                Verdict { reply: Reply::Respond { response: Cow::Owned(response), body }, exchange: None, flaw: None }
            }
            None => self.network.server.answer(&asked, &self.progress),
        };
        let latency = exchange.map_or(0.0, |exchange| exchange.latency);
        let earliest = exchange.map_or(0.0, |exchange| self.recorded_time(exchange.step, exchange.after));
        if let Some(flaw) = flaw.filter(|_| kind != RequestKind::Other) {
            self.note_flaw(flaw);
        }
        let paused = Paused { pause, network_id, url: request.url.clone(), reply, kind };
        if kind == RequestKind::Document {
            return self.answer_document(paused, latency, frame);
        }

        // A page cannot be asked to run its timers while it waits for what it needs to load, or for a synchronous answer.
        let traffic = &mut self.network.traffic;
        let is_blocking = self.network.blocking.as_ref() == Some(&request.url);
        let may_block_worker = resource_type == "Other" || kind == RequestKind::Script && traffic.has_workers;
        let is_in_real_time = traffic.service_workers.contains(frame);
        if is_blocking || is_in_real_time || may_block_worker || kind != RequestKind::Data && traffic.is_loading_page()
        {
            return self.release(paused, None);
        }
        traffic.held.extend(paused.network_id.clone());
        let delay = if matches!(paused.reply, Reply::Never) && kind == RequestKind::Data {
            Millis::INFINITY
        } else {
            latency + self.plan.manner.extra_latency
        };
        self.outcome.waited_for_answers = true;
        self.agenda.add(earliest, delay, Delivery::Response(paused));
    }

    /// The page has said that its request for `url` is synchronous. Chrome may have paused that request already, or
    /// only an earlier one like it, so the next is let through too, until the page goes on.
    pub(super) fn unblock(&mut self, url: String) {
        if let Some(paused) = self.agenda.take_new_response(&url) {
            self.release(paused, None);
        }
        self.network.blocking = Some(url);
    }

    pub(super) fn release(&mut self, paused: Paused, start: Option<Start>) {
        self.outcome.events += 1;
        self.agenda.stir();
        paused.network_id.map(|id| self.network.traffic.held.remove(&id));
        let Reply::Respond { response, mut body } = paused.reply else { return self.fail(&paused.pause) };
        let mut headers = self.headers_of(&response);
        self.set_caching(paused.kind, &paused.url, &mut headers);
        if let Some(follower) = &mut self.follower {
            body = follower.serve(&paused.url, paused.kind, &response, &mut headers, body);
        }
        if let Some(Start { now, time_origin, seed }) = start {
            headers.insert(0, ("server-timing".into(), format!("jstrace;desc=\"{now} {time_origin} {seed}\"")));
        }
        if let Some(stream) = response.stream.as_ref().filter(|_| paused.kind == RequestKind::Data) {
            body = [format!("{}\n", json!(stream)).into_bytes(), body].concat();
            headers.extend([
                (STREAM_HEADER.into(), "1".into()),
                ("access-control-expose-headers".into(), STREAM_HEADER.into()),
            ]);
        }
        self.fulfil(&paused.pause, response.status, &response.status_text, &headers, &body);
    }

    pub(super) fn fail(&mut self, pause: &str) {
        self.connection.send(BROWSER, "Fetch.failRequest", json!({ "requestId": pause, "errorReason": "Failed" }));
    }

    pub(super) fn connect_socket(&mut self, realm: RealmId, socket: usize, url: &str) {
        let network = &mut self.network;
        let Some(conversation) = network.sockets.connect(url, &self.progress, &mut network.used_sockets) else {
            return self.note_flaw(Flaw::Unrecorded(format!("the socket {url} is not in the recording")));
        };
        let earliest = self.recorded_time(conversation.socket().step, conversation.socket().after);
        for (delay, event) in conversation.opening() {
            self.agenda.add(earliest, delay, Delivery::Socket { realm: realm.clone(), socket, event });
        }
        self.network.conversations.insert((realm, socket), (self.now, conversation));
    }

    pub(super) fn send_on_socket(&mut self, realm: RealmId, socket: usize, data: &Body) {
        let Some((_, conversation)) = self.network.conversations.get_mut(&(realm.clone(), socket)) else { return };
        let Some(effects) = conversation.send(data, &self.progress) else {
            let text: String = String::from_utf8_lossy(&data.bytes()).chars().take(80).collect();
            return self.note_flaw(Flaw::Unrecorded(format!("the socket message {text} is not in the recording")));
        };
        for (delay, event) in effects {
            self.outcome.waited_for_answers = true;
            self.agenda.add(
                0.0,
                delay + self.plan.manner.extra_latency,
                Delivery::Socket { realm: realm.clone(), socket, event },
            );
        }
    }

    pub(super) fn note_network_use(&mut self) {
        let Network { server, conversations, .. } = &mut self.network;
        let mut sockets = Vec::from_iter(conversations.values().map(|(began, talk)| talk.usage(self.now - began)));
        // A socket that was opened more often than recorded is one of the trace's each time.
        sockets.sort();
        self.outcome.dropped_writes = server.dropped_writes();
        (self.outcome.usage.answers, self.outcome.usage.sockets) = (server.take_given(), sockets);
    }

    /// Code and loading take no virtual time, so a request can be made earlier than it was. Its answer, and all
    /// that a stream brings later, would then overtake steps. This is when it was made, where that still applies.
    fn recorded_time(&self, step: Option<StepId>, after: Millis) -> Millis {
        if self.progress.is_whole() && self.progress.is_at(step) { self.step_began + after } else { 0.0 }
    }

    /// DevTools holds back every call to a page while it navigates, so its answer goes at once and the clock jumps.
    fn answer_document(&mut self, paused: Paused, latency: Millis, frame: &str) {
        let asked = self.now;
        self.note_document(&paused.url);
        let is_main = frame == self.main_frame;
        if is_main {
            self.now += latency;
        }
        self.aftermath().loading = true;
        let is_page = matches!(&paused.reply, Reply::Respond { response, .. } if response.header("location").is_none());
        let start = is_page.then(|| self.start_of(&paused.url, asked));
        self.release(paused, start);
    }

    /// The actual answer's own headers still decide whether the page may read it.
    fn answer_preflight(&mut self, pause: &str, request: &Request) {
        let asked = |name| header_in(&request.headers, name).unwrap_or("*").to_string();
        let headers = [
            ("origin", asked("origin")),
            ("methods", asked("access-control-request-method")),
            ("headers", asked("access-control-request-headers")),
            ("credentials", "true".into()),
        ];
        self.fulfil(pause, 204, "", &headers.map(|(name, value)| (format!("access-control-allow-{name}"), value)), &[]);
    }

    fn fulfil(&mut self, pause: &str, status: u16, status_text: &str, headers: &[(String, String)], body: &[u8]) {
        // Chrome refuses a whole answer for one malformed header, and the request would then wait for ever.
        let is_sound = |(name, value): &&(String, String)| {
            !name.is_empty()
                && name.bytes().all(|byte| byte.is_ascii_graphic() && !b"\"(),/:;<=>?@[\\]{}".contains(&byte))
                && !value.contains(['\0', '\r', '\n'])
        };
        let headers: Vec<_> =
            headers.iter().filter(is_sound).map(|(name, value)| json!({ "name": name, "value": value })).collect();
        let mut params = json!({ "requestId": pause, "responseCode": status, "responseHeaders": headers, "body": BASE64_STANDARD.encode(body) });
        // Without a phrase Chrome takes only the statuses that it knows.
        if !status_text.is_empty() || status != 200 {
            params["responsePhrase"] = if status_text.is_empty() { " " } else { status_text }.into();
        }
        self.connection.send(BROWSER, "Fetch.fulfillRequest", params);
    }

    /// Chrome judges a cookie's date by the real clock, so one that was still good when recorded loses it.
    fn headers_of(&self, response: &Response) -> Vec<(String, String)> {
        let recorded = SystemTime::UNIX_EPOCH + Duration::from_secs_f64(self.trace.environment.started / 1000.0);
        let is_later_expiry = |attribute: &&str| {
            let date = attribute.trim().split_once('=').filter(|(name, _)| name.eq_ignore_ascii_case("expires"));
            date.and_then(|(_, date)| httpdate::parse_http_date(&date.replace('-', " ")).ok())
                .is_some_and(|expiry| expiry > recorded)
        };
        let replayed = |(name, value): &(String, String)| match name.as_str() {
            "set-cookie" => (
                name.clone(),
                value.split(';').filter(|attribute| !is_later_expiry(attribute)).collect::<Vec<_>>().join(";"),
            ),
            _ => (name.clone(), value.clone()),
        };
        response.headers.iter().map(replayed).collect()
    }

    fn note_flaw(&mut self, flaw: Flaw) {
        let (list, message) = match flaw {
            Flaw::Mended(message) => (&mut self.outcome.mended, message),
            Flaw::Doubtful(message) => (&mut self.outcome.doubts, message),
            Flaw::Stale(message) | Flaw::Unrecorded(message) => {
                self.diverge(message.clone());
                (&mut self.outcome.gaps, message)
            }
        };
        if !list.contains(&message) {
            list.push(message);
        }
    }
}
