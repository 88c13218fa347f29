//! Translates headers between the proxy's origin, which the browser knows, and the app's.

use axum::http::header::{CACHE_CONTROL, SET_COOKIE};
use axum::http::{HeaderMap, HeaderValue};

use crate::policy::admit_recorder;

/// These are about one connection, and the proxy has two.
const OF_CONNECTION: [&str; 8] = [
    "connection",
    "keep-alive",
    "proxy-connection",
    "proxy-authorization",
    "te",
    "trailer",
    "transfer-encoding",
    "host",
];

#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) own: String,
    pub(crate) upstream: String,
}

/// What the browser wants an answer for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Page,
    Worker,
    /// A script's own request, whose headers the script may have chosen and may read.
    Data,
    File,
}

impl Site {
    /// The same place on the proxy, if `address` is on the app and says so in full.
    pub(crate) fn on_proxy(&self, address: &str) -> Option<String> {
        let without_scheme = self.upstream.split_once(':').map_or("", |(_, rest)| rest);
        let sockets = [&self.upstream, &self.own].map(|origin| origin.replacen("http", "ws", 1));
        moved(address, &self.upstream, &self.own)
            .or_else(|| moved(address, without_scheme, &self.own))
            .or_else(|| moved(address, &sockets[0], &sockets[1]))
    }

    pub(crate) fn for_upstream(&self, headers: &HeaderMap, purpose: Purpose) -> HeaderMap {
        let is_upgrade = headers.contains_key("upgrade");
        rewritten(headers, |name, value| match name {
            "connection" if is_upgrade => Some("upgrade".into()),
            _ if OF_CONNECTION.contains(&name) => None,
            // The client asks for the encodings that it can undo.
            "accept-encoding" => None,
            // The cache needs the body, though the browser may have it.
            "if-none-match" | "if-modified-since" if purpose != Purpose::Data => None,
            "origin" | "referer" => Some(moved(value, &self.own, &self.upstream).unwrap_or(value.into())),
            _ => Some(value.into()),
        })
    }

    /// `nonce` is that of the recorder's tag, where one is added.
    pub(crate) fn for_browser(&self, headers: &HeaderMap, purpose: Purpose, nonce: &str) -> HeaderMap {
        let mut headers = rewritten(headers, |name, value| match name {
            _ if OF_CONNECTION.contains(&name) => None,
            // They speak of the app's own host and port.
            "strict-transport-security" | "alt-svc" => None,
            // The recorder's tag has no digest.
            "integrity-policy" => None,
            "location" | "content-location" | "access-control-allow-origin" => {
                Some(self.on_proxy(value).unwrap_or(value.into()))
            }
            "refresh" | "link" => Some(value.replace(&format!("{}/", self.upstream), &format!("{}/", self.own))),
            "content-security-policy" | "content-security-policy-report-only" if purpose != Purpose::Data => {
                Some(admit_recorder(value, self, nonce))
            }
            _ if name == SET_COOKIE => Some(cookie_for_proxy(value)),
            _ => Some(value.into()),
        });
        // What the browser took from its own cache, a later run of the proxy would never see.
        let is_never_stored = headers
            .get_all(CACHE_CONTROL)
            .iter()
            .any(|value| value.to_str().is_ok_and(|value| value.contains("no-store")));
        if purpose != Purpose::Data && !is_never_stored {
            headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-cache"));
        }
        headers
    }
}

impl Purpose {
    /// Browsers send `sec-fetch-dest` only to loopback and HTTPS.
    pub(crate) fn of(headers: &HeaderMap) -> Self {
        match headers.get("sec-fetch-dest").map(HeaderValue::as_bytes) {
            _ if headers.contains_key("upgrade-insecure-requests") => Self::Page,
            Some(b"document" | b"iframe" | b"frame") => Self::Page,
            Some(b"worker") => Self::Worker,
            Some(b"empty") => Self::Data,
            _ => Self::File,
        }
    }
}

pub(crate) fn pairs_of(headers: &HeaderMap) -> Vec<(String, String)> {
    let kept = headers.iter().filter(|(name, _)| !OF_CONNECTION.contains(&name.as_str()));
    kept.map(|(name, value)| (name.to_string(), String::from_utf8_lossy(value.as_bytes()).into())).collect()
}

fn moved(address: &str, from: &str, to: &str) -> Option<String> {
    let rest = address.strip_prefix(from).filter(|rest| rest.is_empty() || rest.starts_with(['/', '?', '#']))?;
    Some(format!("{to}{rest}"))
}

/// A value that is not text goes through as it is.
fn rewritten(headers: &HeaderMap, change: impl Fn(&str, &str) -> Option<String>) -> HeaderMap {
    let changed = headers.iter().filter_map(|(name, value)| match str::from_utf8(value.as_bytes()) {
        Ok(text) => Some((name.clone(), HeaderValue::try_from(change(name.as_str(), text)?).ok()?)),
        Err(_) => Some((name.clone(), value.clone())),
    });
    changed.collect()
}

/// A browser refuses a cookie for another domain, and some refuse a secure one over plain HTTP.
fn cookie_for_proxy(cookie: &str) -> String {
    let lower = cookie.to_ascii_lowercase();
    let must_be_secure = lower.starts_with("__") || lower.contains("samesite=none") || lower.contains("partitioned");
    let is_kept = |(index, attribute): &(usize, &str)| {
        let attribute = attribute.trim().to_ascii_lowercase();
        *index == 0 || !attribute.starts_with("domain=") && (attribute != "secure" || must_be_secure)
    };
    Vec::from_iter(cookie.split(';').enumerate().filter(is_kept).map(|(_, attribute)| attribute)).join(";")
}
