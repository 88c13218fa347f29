//! Keeps passwords and credentials out of a trace.
//!
//! A secret is replaced everywhere by one stand-in of the same length and form, so that what the page
//! stores, compares and sends back still agrees with the recorded requests and answers.

mod finding;
mod masker;
mod stand_in;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashSet};

use crate::{Answer, BodyId, RequestKind, Response, Trace};
use masker::Masker;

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

    /// What was entered in a `prompt` is a password if the question asked for one.
    pub fn inspect_prompt(&mut self, question: &str, answer: &str) {
        if question.split(|character: char| !character.is_alphanumeric()).any(finding::is_secret_name) {
            self.add_password(answer);
        }
    }

    /// Finds the secrets that the trace itself shows, and replaces all in every part of it.
    pub fn mask(mut self, trace: Trace) -> serde_json::Result<Trace> {
        let code = code_bodies(&trace);
        self.inspect(&trace, &code);
        let Some(masker) = Masker::for_secrets(&self.stand_ins) else { return Ok(trace) };
        let digests = masker.changed_digests(code.iter().map(|id| trace.bodies.bytes(id)));
        let masked = masker.mask_trace(trace, &code)?;
        // A script that held a secret no longer has the hash that `integrity` or a policy demands of it.
        match Masker::new(digests) {
            Some(masker) => masker.mask_trace(masked, &HashSet::new()),
            None => Ok(masked),
        }
    }

    fn add_token(&mut self, token: &str) {
        if token.len() >= SHORTEST_TOKEN && !self.stand_ins.contains_key(token) && !stand_in::is_for_password(token) {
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
    let maps = trace.source_maps.values().map(|map| map.body.clone());
    bodies_of(trace, &[RequestKind::Script, RequestKind::Style]).into_iter().chain(maps).collect()
}

fn bodies_of(trace: &Trace, kinds: &[RequestKind]) -> HashSet<BodyId> {
    let responses = trace.exchanges.iter().filter_map(|exchange| match &exchange.answer {
        Answer::Response(response) => Some((exchange.kind, response)),
        _ => None,
    });
    // Chrome does not call the scripts of a worker scripts, so the content type counts too.
    let is_script =
        |response: &Response| response.header("content-type").is_some_and(|kind| kind.contains("javascript"));
    responses
        .filter(|(kind, response)| kinds.contains(kind) || is_script(response))
        .map(|(_, response)| response.body.clone())
        .collect()
}
