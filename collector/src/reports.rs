//! What the script tag reports besides input and entropy. Mirrors `recorder-js/src/tag/reports.ts`.
//!
//! Each `at` is in milliseconds since 1970.

use std::collections::BTreeMap;

use jstrace_trace::{Body, Database, Dialog, Millis, PageError, SocketClose, SourcePlace};
use serde::Deserialize;

pub(crate) type Headers = Vec<(String, String)>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum TagReport {
    Request { id: String, at: Millis, method: String, url: String, origin: String },
    Payload { id: String, content_type: Option<String>, body: Option<Body> },
    Response(Head),
    Chunk { id: String, at: Millis, body: Body },
    Ended { id: String, at: Millis },
    Failed { id: String, at: Millis },
    Socket { id: String, at: Millis, url: String },
    SocketOpened { id: String, at: Millis, protocol: String },
    Message { id: String, at: Millis, sent: bool, body: Body, is_binary: bool },
    SocketClosed(Keyed<SocketClose>),
    Page(Page),
    Departure(Departure),
    Left { frame: String, at: Millis },
    Resource { url: String, at: Millis, latency: Millis, role: Role },
    Storage { origin: String, local: BTreeMap<String, String>, session: BTreeMap<String, String>, cookies: Headers },
    Database(OriginDatabase),
    Dialog(Timed<Dialog>),
    Error(Thrown),
}

#[derive(Deserialize)]
pub(crate) struct Keyed<T> {
    pub(crate) id: String,
    #[serde(flatten)]
    pub(crate) value: T,
}

#[derive(Deserialize)]
pub(crate) struct Timed<T> {
    pub(crate) at: Millis,
    #[serde(flatten)]
    pub(crate) value: T,
}

/// Its version is 0 where it did not exist.
#[derive(Deserialize)]
pub(crate) struct OriginDatabase {
    pub(crate) origin: String,
    #[serde(flatten)]
    pub(crate) database: Database,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Head {
    pub(crate) id: String,
    pub(crate) at: Millis,
    pub(crate) status: u16,
    pub(crate) status_text: String,
    pub(crate) headers: Headers,
    pub(crate) redirected_to: Option<String>,
    /// The page was not allowed to read it.
    #[serde(default)]
    pub(crate) is_opaque: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Page {
    /// The path of its `iframe`; empty for the top page.
    pub(crate) frame: String,
    pub(crate) url: String,
    /// Where it was asked for, if it knows of a redirect.
    pub(crate) from: Option<String>,
    pub(crate) at: Millis,
    pub(crate) latency: Millis,
    pub(crate) status: u16,
    pub(crate) headers: Headers,
    pub(crate) body: Option<Body>,
    /// Present where the body is not the page's own bytes: the encoding that those had.
    pub(crate) rebuilt_from: Option<String>,
}

/// A request for another page. A form that posts has a body.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Departure {
    pub(crate) frame: String,
    pub(crate) at: Millis,
    pub(crate) url: String,
    pub(crate) content_type: Option<String>,
    pub(crate) body: Option<Body>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Role {
    File,
    Frame,
    Worker,
    Recorder,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Thrown {
    description: String,
    is_error: bool,
    place: Option<SourcePlace>,
}

/// What a trace is asked for. With none of these, it has no symptom of its own.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Ask {
    pub(crate) error: Option<Thrown>,
    pub(crate) when: Option<String>,
    /// The browser did not tell the page which error it was.
    #[serde(default)]
    pub(crate) hidden_error: bool,
}

impl From<Thrown> for PageError {
    fn from(Thrown { description, is_error, place }: Thrown) -> Self {
        Self::from_description(&description, is_error, place)
    }
}
