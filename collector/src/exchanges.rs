//! Requests that the page made itself, put back into the form in which they crossed the network.

use std::collections::HashMap;

use jstrace_trace::{Answer, Assembly, Body, Chunk, Exchange, Millis, RequestKind, Response, Stream, elapsed};
use url::Url;

use crate::reports::{Head, Headers};

#[derive(Default)]
pub(crate) struct ExchangeLog {
    entries: Vec<Entry>,
    by_id: HashMap<String, usize>,
}

#[derive(Default)]
pub(crate) struct Entry {
    began: Millis,
    exchange: Exchange,
    /// Of the page that asked.
    origin: String,
    sent: Option<Body>,
    head: Option<Head>,
    chunks: Vec<(Millis, Body)>,
    ended: Option<Millis>,
}

impl ExchangeLog {
    pub(crate) fn began(&mut self, id: String, began: Millis, method: String, url: String, origin: String) {
        self.by_id.insert(id, self.entries.len());
        let exchange = Exchange { kind: RequestKind::Data, method, url, ..Exchange::default() };
        self.entries.push(Entry { began, exchange, origin, ..Entry::default() });
    }

    /// Does nothing for a request whose beginning was in a batch that is lost.
    pub(crate) fn update(&mut self, id: &str, change: impl FnOnce(&mut Entry)) {
        if let Some(index) = self.by_id.get(id) {
            change(&mut self.entries[*index]);
        }
    }

    pub(crate) fn addresses(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter(|entry| entry.exchange.method == "GET").map(|entry| entry.exchange.url.as_str())
    }

    pub(crate) fn finish(self, assembly: &mut Assembly) {
        self.entries.into_iter().for_each(|entry| entry.finish(assembly));
    }
}

impl Entry {
    pub(crate) fn sent(&mut self, content_type: Option<String>, body: Option<Body>) {
        (self.exchange.content_type, self.sent) = (content_type.filter(|kind| !kind.is_empty()), body);
    }

    pub(crate) fn answered(&mut self, head: Head) {
        self.head = Some(head);
    }

    pub(crate) fn received(&mut self, at: Millis, chunk: Body) {
        self.chunks.push((at, chunk));
    }

    pub(crate) fn ended(&mut self, at: Millis) {
        self.ended = Some(at);
    }

    pub(crate) fn failed(&mut self, at: Millis) {
        (self.exchange.answer, self.exchange.latency) = (Answer::Failed, elapsed(self.began, at));
    }

    fn finish(self, assembly: &mut Assembly) {
        let Self { began, mut exchange, origin, sent, head, chunks, ended } = self;
        let sent = sent.map(|body| body.bytes().into_owned()).filter(|bytes| !bytes.is_empty());
        exchange.body = sent.map(|bytes| assembly.bodies.insert(bytes));
        let Some(Head { at: answered, status, status_text, headers, redirected_to, is_opaque, .. }) = head else {
            return assembly.exchanges.push((began, exchange));
        };
        if let Some(url) = redirected_to {
            let headers = with_permission(Vec::new(), &exchange.url, &origin);
            exchange = redirect(assembly, began, exchange, url, headers);
        }
        let mut bytes = Vec::new();
        let mut stream = Stream { chunks: Vec::new(), ended: ended.map(|ended| elapsed(answered, ended)) };
        for (at, chunk) in chunks {
            let chunk = chunk.bytes();
            stream.chunks.push(Chunk { at: elapsed(answered, at), bytes: chunk.len() });
            bytes.extend_from_slice(&chunk);
        }
        let headers = if is_opaque { headers } else { with_permission(headers, &exchange.url, &origin) };
        let mut response = Response { status, status_text, headers, body: assembly.bodies.insert(bytes), stream: None };
        response.drop_transport_headers();
        exchange.latency = elapsed(began, answered);
        match stream.ended {
            Some(ended) if !stream.is_gradual(ended) => exchange.latency += ended,
            _ => response.stream = Some(stream),
        }
        assembly.exchanges.push((began, Exchange { answer: Answer::Response(response), ..exchange }));
    }
}

/// Adds `first`, answered with a redirect, and returns the request that follows. A page sees none of the hops between.
pub(crate) fn redirect(
    assembly: &mut Assembly,
    at: Millis,
    first: Exchange,
    url: String,
    mut headers: Headers,
) -> Exchange {
    headers.push(("location".into(), url.clone()));
    let body = assembly.bodies.insert(Vec::new());
    let answer = Answer::Response(Response { status: 303, status_text: String::new(), headers, body, stream: None });
    let next = Exchange { kind: first.kind, method: "GET".into(), url, ..Exchange::default() };
    assembly.exchanges.push((at, Exchange { answer, ..first }));
    next
}

/// A page cannot see the headers that let it read an answer from another origin, but it did read it.
fn with_permission(mut headers: Headers, url: &str, origin: &str) -> Headers {
    if Url::parse(url).is_ok_and(|url| url.origin().ascii_serialization() == origin) {
        return headers;
    }
    headers.retain(|(name, _)| !name.starts_with("access-control-"));
    let names: Vec<_> = headers.iter().map(|(name, _)| name.as_str()).collect();
    let exposed = ("access-control-expose-headers".into(), names.join(", "));
    headers.extend(permission_for(origin).into_iter().chain([exposed]));
    headers
}

pub(crate) fn permission_for(origin: &str) -> [(String, String); 2] {
    [("origin", origin), ("credentials", "true")]
        .map(|(name, value)| (format!("access-control-allow-{name}"), value.into()))
}
