//! Replaces known texts in every part of a trace.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use aho_corasick::{AhoCorasick, MatchKind};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::Value;
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::{bodies_of, stand_in};
use crate::{Action, Answer, Bodies, Body, BodyId, Key, Keystroke, RequestKind, Trace};

pub(super) struct Masker {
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
    pub(super) fn for_secrets(stand_ins: &BTreeMap<String, String>) -> Option<Self> {
        Self::new(
            stand_ins
                .iter()
                .flat_map(|(secret, stand_in)| {
                    stand_in::spellings(secret).into_iter().zip(stand_in::spellings(stand_in))
                })
                .collect(),
        )
    }

    /// Nothing, where there is nothing to replace.
    pub(super) fn new(stand_ins: BTreeMap<String, String>) -> Option<Self> {
        let finder = AhoCorasick::builder()
            .match_kind(MatchKind::LeftmostLongest)
            .build(stand_ins.keys())
            .expect("far fewer than 2^31 bytes");
        let replacements = stand_ins
            .into_iter()
            .map(|(secret, stand_in)| Replacement { stand_in, is_plain: stand_in::is_plain(&secret) });
        Some(Self { finder, replacements: replacements.collect() }).filter(|masker| !masker.replacements.is_empty())
    }

    /// For each script that masking changes, its old and new hashes as `integrity` spells them.
    pub(super) fn changed_digests<'a>(&self, scripts: impl Iterator<Item = Cow<'a, [u8]>>) -> BTreeMap<String, String> {
        let digests = |bytes: &[u8]| {
            [&Sha256::digest(bytes)[..], &Sha384::digest(bytes), &Sha512::digest(bytes)]
                .map(|digest| BASE64_STANDARD.encode(digest))
        };
        let changed = scripts
            .map(|script| (self.mask_bytes(&script, false), script))
            .filter(|(masked, script)| **masked != **script);
        changed.flat_map(|(masked, script)| digests(&script).into_iter().zip(digests(&masked))).collect()
    }

    pub(super) fn mask_trace(&self, mut trace: Trace, code: &HashSet<BodyId>) -> serde_json::Result<Trace> {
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
        trace.source_maps.values_mut().for_each(|map| rename(&mut map.body));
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
            let typed = Keystroke::text_of(keys);
            let masked = self.mask_text(&typed, false);
            let mut characters = masked.chars();
            for stroke in keys.iter_mut().filter(|_| masked != typed) {
                let text = characters.by_ref().take(stroke.key.key.chars().count()).collect();
                stroke.key = Key { key: text, inserted: stroke.key.inserted, ..Default::default() };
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
            let (before, after) = (&bytes[..found.start()], &bytes[found.end()..]);
            let counts =
                !replacement.is_plain || (is_data || before.ends_with(b"value=\"")) && is_whole_value(before, after);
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
