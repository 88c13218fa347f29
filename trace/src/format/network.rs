use std::borrow::Cow;
use std::collections::BTreeMap;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Millis, StepId, is_default};

/// A request and what came of it. Each hop of a redirect is an exchange of its own.
/// Of the request's headers only the content type is kept.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Exchange {
    /// The last step that had begun when the request was made.
    #[serde(default, skip_serializing_if = "is_default")]
    pub step: Option<StepId>,
    /// Milliseconds since that step, or else the visit, began.
    #[serde(default, skip_serializing_if = "is_default")]
    pub after: Millis,
    pub kind: RequestKind,
    pub method: String,
    pub url: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub content_type: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub body: Option<BodyId>,
    /// Milliseconds from the request to its answer; for a stream, to the headers.
    pub latency: Millis,
    pub answer: Answer,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum RequestKind {
    /// A page or a frame.
    Document,
    /// `fetch`, `XMLHttpRequest` or `EventSource`.
    Data,
    Script,
    Style,
    /// Images, fonts, media, beacons and the rest.
    #[default]
    Other,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Answer {
    Response(Response),
    /// A network error.
    Failed,
    /// Nothing had come when the page gave up or the visit ended.
    #[default]
    Pending,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Response {
    pub status: u16,
    #[serde(default, skip_serializing_if = "is_default")]
    pub status_text: String,
    /// Pairs of a lower-case name and a value.
    pub headers: Vec<(String, String)>,
    /// Without gzip or any other content encoding.
    pub body: BodyId,
    /// How the body arrived, where that took time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stream: Option<Stream>,
}

impl Response {
    /// Chrome does not say that a worker's script is one.
    pub fn is_script(&self, kind: RequestKind) -> bool {
        let is_typed_so = || self.header("content-type").is_some_and(|kind| kind.contains("script"));
        (200..300).contains(&self.status)
            && (kind == RequestKind::Script || kind == RequestKind::Other && is_typed_so())
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    /// Bodies are stored decoded, so these would be wrong in a replay.
    pub fn drop_transport_headers(&mut self) {
        const NAMES: [&str; 5] =
            ["content-encoding", "content-length", "transfer-encoding", "connection", "keep-alive"];
        self.headers.retain(|(name, _)| !NAMES.contains(&name.as_str()));
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Stream {
    pub chunks: Vec<Chunk>,
    /// Milliseconds from the headers to the end; absent where the server never ended it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ended: Option<Millis>,
}

impl Stream {
    /// Whether a body that `ended` so long after its headers was a stream to the page.
    pub fn is_gradual(&self, ended: Millis) -> bool {
        const WHOLE_WITHIN: Millis = 30.0;
        ended > WHOLE_WITHIN && self.chunks.len() > 1
    }
}

/// The next `bytes` bytes of the body came `at` milliseconds after the headers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Chunk {
    pub at: Millis,
    pub bytes: usize,
}

/// A WebSocket connection. Its times are milliseconds since the page made it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Socket {
    #[serde(default, skip_serializing_if = "is_default")]
    pub step: Option<StepId>,
    /// Milliseconds since that step, or else the visit, began.
    #[serde(default, skip_serializing_if = "is_default")]
    pub after: Millis,
    pub url: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub protocol: String,
    /// Absent where it never opened.
    #[serde(default, skip_serializing_if = "is_default")]
    pub opened: Option<Millis>,
    pub messages: Vec<SocketMessage>,
    /// Present where the server or the network closed it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: Option<SocketClose>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SocketMessage {
    pub at: Millis,
    #[serde(default, skip_serializing_if = "is_default")]
    pub step: Option<StepId>,
    /// From the page to the server.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sent: bool,
    /// Text frames are `text`, binary frames `base64`.
    pub data: Body,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SocketClose {
    pub at: Millis,
    pub code: u16,
    pub reason: String,
    pub clean: bool,
}

/// The first 128 bits of a body's SHA-256, in hexadecimal.
pub type BodyId = String;

/// Bodies of requests, responses and chosen files, each stored once.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Bodies(pub BTreeMap<BodyId, Body>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Body {
    /// Bytes that are valid UTF-8.
    Text(String),
    Base64(String),
}

impl Bodies {
    pub fn insert(&mut self, bytes: Vec<u8>) -> BodyId {
        let id: String = Sha256::digest(&bytes)[..16].iter().map(|byte| format!("{byte:02x}")).collect();
        self.0.entry(id.clone()).or_insert_with(|| {
            String::from_utf8(bytes).map_or_else(|error| Body::binary(error.as_bytes()), Body::Text)
        });
        id
    }

    /// Empty for an unknown id, which a trace that was read cannot hold.
    pub fn bytes(&self, id: &str) -> Cow<'_, [u8]> {
        self.0.get(id).map(Body::bytes).unwrap_or_default()
    }
}

impl Body {
    pub fn binary(bytes: &[u8]) -> Self {
        Self::Base64(BASE64_STANDARD.encode(bytes))
    }

    /// Empty for broken base64, which a trace that was read cannot hold.
    pub fn bytes(&self) -> Cow<'_, [u8]> {
        match self {
            Self::Text(text) => text.as_bytes().into(),
            Self::Base64(encoded) => BASE64_STANDARD.decode(encoded).unwrap_or_default().into(),
        }
    }
}
