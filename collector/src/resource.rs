//! What a server answered for a script, a style, an image or a frame.

use jstrace_trace::RequestKind;
use serde::{Deserialize, Serialize};

use crate::reports::Headers;

pub const MAX_RESOURCE_BYTES: usize = 32 << 20;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Resource {
    /// The redirects on the way to it, in order.
    pub hops: Vec<Hop>,
    pub status: u16,
    /// Pairs of a lower-case name and a value.
    pub headers: Headers,
    /// Without gzip or any other content encoding.
    #[serde(skip)]
    pub body: Vec<u8>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Hop {
    pub status: u16,
    pub headers: Headers,
    /// The address that it leads to, in full.
    pub location: String,
}

impl Resource {
    pub(crate) fn kind(&self) -> RequestKind {
        let content_type = self.headers.iter().find(|(name, _)| name == "content-type");
        match content_type.map(|(_, value)| value.to_ascii_lowercase()).unwrap_or_default() {
            kind if kind.contains("javascript") || kind.contains("ecmascript") => RequestKind::Script,
            kind if kind.starts_with("text/css") => RequestKind::Style,
            kind if kind.starts_with("text/html") => RequestKind::Document,
            _ => RequestKind::Other,
        }
    }
}
