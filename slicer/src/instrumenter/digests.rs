//! Wherever a page names a script by its digest, the digest of what is served goes beside it. A check needs only one
//! of them to match, so it passes exactly where it did. The original stays for a `fetch`, which gets the original.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::{Instrumenter, headers};

/// Gives Base64.
type Hash = fn(&[u8]) -> String;

const ALGORITHMS: [(&str, Hash); 3] =
    [("sha256-", hash::<Sha256>), ("sha384-", hash::<Sha384>), ("sha512-", hash::<Sha512>)];

/// Its keys are digests of originals, without their padding.
#[derive(Default)]
pub(super) struct Digests {
    /// Indexes of recorded scripts. Most pages name no digest, so this is filled when one does.
    recorded: Option<HashMap<String, Vec<usize>>>,
    /// The digests of what is served for inline scripts.
    inline: HashMap<String, Vec<String>>,
}

impl Digests {
    pub(super) fn note_inline(&mut self, original: &str, served: &str) {
        for (prefix, hash) in ALGORITHMS {
            let known = self.inline.entry(key(prefix, &hash(original.as_bytes()))).or_default();
            let digest = format!("{prefix}{}", hash(served.as_bytes()));
            if !known.contains(&digest) {
                known.push(digest);
            }
        }
    }
}

impl Instrumenter {
    pub(super) fn translate_policies(&mut self, headers: &mut [(String, String)]) {
        self.policies.extend(headers::enforced_policies(headers));
        for policy in headers::policies(headers) {
            *policy = self.translate(policy);
        }
    }

    /// `text` is the value of an `integrity`, or a content security policy, in which digests are quoted.
    pub(super) fn translate(&mut self, text: &str) -> String {
        let mut translated = String::new();
        for word in text.split_inclusive(|it: char| it.is_ascii_whitespace() || it == ';' || it == ',') {
            let quote = if word.starts_with('\'') { "'" } else { "" };
            for digest in self.served_digests(&word[quote.len()..]) {
                if !text.contains(&digest) && !translated.contains(&digest) {
                    translated += &format!("{quote}{digest}{quote} ");
                }
            }
            translated += word;
        }
        translated
    }

    /// One text is served in two ways if only one of its URLs is watched.
    fn served_digests(&mut self, word: &str) -> Vec<String> {
        let names = |prefix: &str| word.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        let Some((prefix, hash)) = ALGORITHMS.into_iter().find(|(prefix, _)| names(prefix)) else { return Vec::new() };
        let original = key(prefix, &word[prefix.len()..]);
        let mut served = self.digests.inline.get(&original).cloned().unwrap_or_default();
        let recorded = self.digests.recorded.get_or_insert_with(|| by_digest(&self.recorded));
        for index in recorded.get(&original).cloned().unwrap_or_default() {
            let (url, body) = self.recorded[index].clone();
            if let Ok((_, bytes)) = self.response(&url, &body, None) {
                served.push(format!("{prefix}{}", hash(bytes)));
            }
        }
        served
    }
}

/// Whether a policy or the value of an `integrity` holds a digest of `source`.
pub(super) fn names(text: &str, source: &str) -> bool {
    let text = text.replace('_', "/").replace('-', "+");
    let named = ALGORITHMS.into_iter().filter(|(prefix, _)| text.to_ascii_lowercase().contains(&prefix[..6]));
    named.into_iter().any(|(_, hash)| text.contains(hash(source.as_bytes()).trim_end_matches('=')))
}

fn by_digest(scripts: &[(String, Vec<u8>)]) -> HashMap<String, Vec<usize>> {
    let mut indexes = HashMap::<_, Vec<_>>::new();
    for (index, (_, body)) in scripts.iter().enumerate() {
        for (prefix, hash) in ALGORITHMS {
            indexes.entry(key(prefix, &hash(body))).or_default().push(index);
        }
    }
    indexes
}

/// Reads the digest at the start of `encoded`. Browsers take both alphabets of Base64.
fn key(prefix: &str, encoded: &str) -> String {
    let digits = encoded.chars().map_while(|digit| match digit {
        '-' | '+' => Some('+'),
        '_' | '/' => Some('/'),
        _ => digit.is_ascii_alphanumeric().then_some(digit),
    });
    prefix.chars().chain(digits).collect()
}

fn hash<Algorithm: Digest>(bytes: &[u8]) -> String {
    STANDARD.encode(Algorithm::digest(bytes))
}
