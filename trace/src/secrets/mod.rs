//! Keeps passwords and credentials out of a trace.
//!
//! A secret is replaced everywhere by one stand-in of the same length and form, so that what the page
//! stores, compares and sends back still agrees with the recorded requests and answers.

mod finding;
mod stand_in;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap, HashSet};

use aho_corasick::{AhoCorasick, MatchKind};
use serde_json::Value;

use crate::{Action, Answer, Bodies, Body, BodyId, RequestKind, Trace};

/// Shorter passwords would match all over a trace. Their keystrokes are masked all the same.
const SHORTEST_PASSWORD: usize = 3;
/// Shorter values of cookies and token fields are flags and names, such as `true` or `Bearer`.
const SHORTEST_TOKEN: usize = 8;

/// The secrets of one recording. They exist in memory only.
#[derive(Default)]
pub struct Secrets {
    stand_ins: BTreeMap<String, String>,
}

impl Secrets {
    /// Text that was in a password field. Its stand-in is what a replay of the masked keystrokes types.
    pub fn add_password(&mut self, password: &str) {
        if password.chars().count() >= SHORTEST_PASSWORD {
            self.stand_ins.insert(password.into(), stand_in::for_password(password));
        }
    }

    /// Looks for credentials in a header of a request or a response.
    pub fn inspect_header(&mut self, name: &str, value: &str) {
        finding::in_header(&name.to_ascii_lowercase(), value).into_iter().for_each(|token| self.add_token(token));
    }

    /// Finds the secrets that the trace itself shows, and replaces all in every part of it.
    pub fn mask(mut self, trace: Trace) -> serde_json::Result<Trace> {
        let code = code_bodies(&trace);
        self.inspect(&trace, &code);
        let Some(masker) = Masker::new(&self.stand_ins) else { return Ok(trace) };
        masker.mask_trace(trace, &code)
    }

    fn add_token(&mut self, token: &str) {
        if token.len() >= SHORTEST_TOKEN && !self.stand_ins.contains_key(token) {
            self.stand_ins.insert(token.into(), stand_in::for_token(token));
        }
    }

    fn inspect_text(&mut self, text: &str) {
        finding::in_text(text).into_iter().for_each(|token| self.add_token(token));
    }

    fn inspect_entry(&mut self, name: &str, value: &str) {
        self.inspect_text(value);
        if finding::is_secret_entry(name, value) {
            self.add_token(value.trim_matches('"'));
        }
    }

    fn inspect(&mut self, trace: &Trace, code: &HashSet<BodyId>) {
        let exchanged = trace.exchanges.iter().map(|exchange| &exchange.url);
        let loaded = trace.entropy.loads.iter().map(|load| &load.url);
        for url in exchanged.chain(loaded).chain(trace.sockets.iter().map(|socket| &socket.url)).chain([&trace.url]) {
            self.inspect_text(url);
        }
        for exchange in &trace.exchanges {
            if let Answer::Response(response) = &exchange.answer {
                response.headers.iter().for_each(|(name, value)| self.inspect_header(name, value));
            }
        }
        let data = trace.bodies.0.iter().filter(|(id, _)| !code.contains(*id)).map(|(_, body)| body);
        for body in data.chain(trace.sockets.iter().flat_map(|socket| &socket.messages).map(|message| &message.data)) {
            self.inspect_text(&String::from_utf8_lossy(&body.bytes()));
        }
        for cookie in &trace.storage.cookies {
            if cookie.http_only || finding::is_login_cookie(&cookie.name, &cookie.value) {
                self.add_token(&cookie.value);
            }
        }
        for origin in &trace.storage.origins {
            origin.local.iter().chain(&origin.session).for_each(|(name, value)| self.inspect_entry(name, value));
            for record in origin.databases.iter().flat_map(|database| &database.stores).flat_map(|store| &store.records)
            {
                finding::in_record(record).iter().for_each(|(name, value)| self.inspect_entry(name, value));
            }
        }
    }
}

/// Scripts and styles, where `password` and `token` are names in the program and not somebody's data.
fn code_bodies(trace: &Trace) -> HashSet<BodyId> {
    bodies_of(trace, &[RequestKind::Script, RequestKind::Style])
}

fn bodies_of(trace: &Trace, kinds: &[RequestKind]) -> HashSet<BodyId> {
    let responses = trace.exchanges.iter().filter_map(|exchange| match &exchange.answer {
        Answer::Response(response) => Some((exchange.kind, response)),
        _ => None,
    });
    // Chrome does not call the scripts of a worker scripts, so the content type counts too.
    let is_script =
        |response: &crate::Response| response.header("content-type").is_some_and(|kind| kind.contains("javascript"));
    responses
        .filter(|(kind, response)| kinds.contains(kind) || is_script(response))
        .map(|(_, response)| response.body.clone())
        .collect()
}

struct Masker {
    finder: AhoCorasick,
    /// By the number of the finder's pattern.
    replacements: Vec<Replacement>,
}

struct Replacement {
    stand_in: String,
    /// A secret such as `admin` or `1234` also occurs by chance, so it counts only as a whole value in data.
    is_plain: bool,
}

impl Masker {
    fn new(stand_ins: &BTreeMap<String, String>) -> Option<Self> {
        let spellings: BTreeMap<_, _> = stand_ins
            .iter()
            .flat_map(|(secret, stand_in)| stand_in::spellings(secret).into_iter().zip(stand_in::spellings(stand_in)))
            .collect();
        let finder = AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(spellings.keys()).ok()?;
        let replacements = spellings
            .into_iter()
            .map(|(secret, stand_in)| Replacement { stand_in, is_plain: stand_in::is_plain(&secret) });
        Some(Self { finder, replacements: replacements.collect() }).filter(|masker| !masker.replacements.is_empty())
    }

    fn mask_trace(&self, mut trace: Trace, code: &HashSet<BodyId>) -> serde_json::Result<Trace> {
        let pages = bodies_of(&trace, &[RequestKind::Document]);
        let mut bodies = Bodies::default();
        let mut renamed = HashMap::new();
        for (id, body) in std::mem::take(&mut trace.bodies.0) {
            let is_data = !code.contains(&id) && !pages.contains(&id);
            renamed.insert(id, bodies.insert(self.mask_bytes(&body.bytes(), is_data)));
        }
        let rename = |id: &mut BodyId| *id = renamed.get(id).cloned().unwrap_or_default();
        for exchange in &mut trace.exchanges {
            exchange.body.iter_mut().for_each(rename);
            if let Answer::Response(response) = &mut exchange.answer {
                rename(&mut response.body);
            }
        }
        for step in &mut trace.steps {
            if let Action::Upload { files, .. } = &mut step.action {
                files.iter_mut().for_each(|file| rename(&mut file.body));
            }
        }
        for message in trace.sockets.iter_mut().flat_map(|socket| &mut socket.messages) {
            if matches!(message.data, Body::Base64(_)) {
                message.data = Body::binary(&self.mask_bytes(&message.data.bytes(), true));
            }
        }
        self.mask_typed_text(&mut trace);
        // Walking the JSON form reaches every string, also of fields that are added later.
        let mut json = serde_json::to_value(trace)?;
        self.mask_strings(&mut json, "");
        Ok(Trace { bodies, ..serde_json::from_value(json)? })
    }

    /// A token that was typed key by key is in no one string.
    fn mask_typed_text(&self, trace: &mut Trace) {
        for step in &mut trace.steps {
            let Action::Type { keys, .. } = &mut step.action else { continue };
            let typed = crate::Keystroke::text_of(keys);
            let masked = self.mask_text(&typed, false);
            let mut characters = masked.chars();
            for stroke in keys.iter_mut().filter(|_| masked != typed) {
                let text = characters.by_ref().take(stroke.key.key.chars().count()).collect();
                stroke.key = crate::Key { key: text, inserted: stroke.key.inserted, ..Default::default() };
            }
        }
    }

    fn mask_strings(&self, json: &mut Value, field: &str) {
        /// Fields whose text comes from the person or the server, and not from the app's markup or from the format.
        const DATA_FIELDS: [&str; 8] = ["url", "text", "value", "message", "json", "devalue", "local", "session"];
        match json {
            Value::String(text) => *text = self.mask_text(text, DATA_FIELDS.contains(&field)),
            Value::Array(items) => items.iter_mut().for_each(|item| self.mask_strings(item, field)),
            Value::Object(fields) if matches!(field, "local" | "session") => {
                let entries = std::mem::take(fields).into_iter().map(|(name, mut value)| {
                    self.mask_strings(&mut value, field);
                    (self.mask_text(&name, false), value)
                });
                *fields = entries.collect();
            }
            Value::Object(fields) => fields.iter_mut().for_each(|(name, value)| self.mask_strings(value, name)),
            _ => {}
        }
    }

    fn mask_text(&self, text: &str, is_data: bool) -> String {
        String::from_utf8_lossy(&self.mask_bytes(text.as_bytes(), is_data)).into_owned()
    }

    fn mask_bytes(&self, bytes: &[u8], is_data: bool) -> Vec<u8> {
        let mut masked = Vec::with_capacity(bytes.len());
        self.finder.replace_all_with_bytes(bytes, &mut masked, |found, secret, masked| {
            let replacement = &self.replacements[found.pattern().as_usize()];
            let counts =
                !replacement.is_plain || is_data && is_whole_value(&bytes[..found.start()], &bytes[found.end()..]);
            masked.extend(if counts { replacement.stand_in.as_bytes() } else { secret });
            true
        });
        masked
    }
}

/// Whether the text between `before` and `after` is a value, and not a key, a part of a word or a part of a path.
fn is_whole_value(before: &[u8], after: &[u8]) -> bool {
    let begins = before.last().is_none_or(|byte| b"\"'= \n".contains(byte)) && !before.ends_with(b"name=\"");
    let ends = after.first().is_none_or(|byte| b"\"'&;\\ \r\n".contains(byte)) && !after.starts_with(b"\":");
    begins && ends
}
