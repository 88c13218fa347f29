//! Serves scripts that are responses of their own.

use encoding_rs::Encoding;
use serde::de::IgnoredAny;

use super::edits::Edit;
use super::scripts::{Origin, ScriptId, fingerprint};
use super::{Instrumenter, before, encodings, headers};
use crate::rewrite::Goal;

/// A rewritten script with its bytes, or the reason why there is none.
pub(super) type Response = Result<(ScriptId, Vec<u8>), String>;

impl Instrumenter {
    /// Returns the body to serve for a classic script, a module or a worker. Header names are in lower case.
    #[expect(clippy::ptr_arg, reason = "callers treat it and `serve_page` alike")]
    pub fn serve_script(&mut self, url: &str, headers: &mut Vec<(String, String)>, body: Vec<u8>) -> Vec<u8> {
        self.translate_policies(headers);
        self.note_edits(url, Vec::new());
        if is_data(headers, &body) || self.worklets.contains(before(url, &['#'])) {
            return body;
        }
        match self.response(url, &body, headers::charset(headers)).clone() {
            Ok((script, served)) => {
                self.note_edits(url, vec![Edit::whole(script)]);
                headers::correct_length(headers, &served);
                served
            }
            Err(cause) => {
                self.note_uninstrumented(url, cause);
                body
            }
        }
    }

    pub(super) fn response(&mut self, url: &str, body: &[u8], declared: Option<&'static Encoding>) -> &Response {
        let watched = self.watched_line(url);
        self.responses.entry((fingerprint(body), watched)).or_insert_with(|| {
            let decoded = encodings::decode(body, declared, self.page_encoding);
            let origin = Origin { url: url.into(), ..Origin::default() };
            let script = self.scripts.add(&decoded.text, Goal::Unknown, watched, origin)?;
            Ok((script, decoded.encode_alike(&self.scripts[script].rewritten.text)))
        })
    }
}

/// A module can import these. JSONP often calls itself JSON, and is code.
fn is_data(headers: &[(String, String)], body: &[u8]) -> bool {
    headers::media_type(headers).is_some_and(|media_type| {
        matches!(media_type.as_str(), "text/css" | "application/wasm")
            || media_type.ends_with("json") && serde_json::from_slice::<IgnoredAny>(body).is_ok()
    })
}
