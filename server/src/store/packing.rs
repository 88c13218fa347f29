//! Cuts the bodies out of a trace's text, so that each is stored once and the text comes back byte for byte.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::secret::hash_of;

/// A smaller body packs better with its neighbours than its two rows take.
const SMALLEST_SHARED: usize = 1024;
/// Nearly as small as the default level, in half the time.
const LEVEL: u32 = 3;

#[derive(Default)]
pub(crate) struct Packed {
    pub(super) gzip: Vec<u8>,
    /// Where each body goes in the unpacked `gzip`, rising, with its hash.
    pub(super) places: Vec<(i64, String)>,
    /// In the order of their hashes, in which every transaction locks them.
    pub(super) bodies: BTreeMap<String, Vec<u8>>,
}

impl Packed {
    pub(crate) fn whole(bytes: &[u8]) -> Self {
        Self { gzip: gzip(bytes), ..Self::default() }
    }

    /// The hashes are our own. A trace's ids could name another's body, and so replace it.
    pub(crate) fn trace(text: &str) -> Self {
        #[derive(Deserialize)]
        struct Outline<'a> {
            #[serde(borrow)]
            bodies: BTreeMap<String, &'a RawValue>,
        }
        let bodies = serde_json::from_str(text).map(|outline: Outline| outline.bodies).unwrap_or_default();
        let mut bodies: Vec<&str> = bodies.into_values().map(RawValue::get).collect();
        bodies.retain(|body| body.len() >= SMALLEST_SHARED);
        bodies.sort_by_key(|body| body.as_ptr());

        let (mut packed, mut rest, mut from) = (Self::default(), String::new(), 0);
        for body in bodies {
            let start = body.as_ptr().addr() - text.as_ptr().addr();
            rest += &text[from..start];
            from = start + body.len();
            let hash = hash_of(body);
            packed.places.push((rest.len() as i64, hash.clone()));
            packed.bodies.entry(hash).or_insert_with(|| gzip(body.as_bytes()));
        }
        rest += &text[from..];
        Self { gzip: gzip(rest.as_bytes()), ..packed }
    }

    pub(crate) fn unpack(&self) -> io::Result<Vec<u8>> {
        let rest = gunzip(&self.gzip)?;
        let (mut whole, mut from) = (Vec::new(), 0);
        for (place, hash) in &self.places {
            let parts = rest.get(from..*place as usize).zip(self.bodies.get(hash));
            let (before, body) = parts.ok_or_else(|| io::Error::other(format!("the stored body {hash} is missing")))?;
            whole.extend(before);
            GzDecoder::new(&body[..]).read_to_end(&mut whole)?;
            from = *place as usize;
        }
        whole.extend(&rest[from..]);
        Ok(whole)
    }
}

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(LEVEL));
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory does not fail")
}

pub(super) fn gunzip(gzip: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    GzDecoder::new(gzip).read_to_end(&mut bytes).map(|_| bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_comes_back_as_it_was_and_equal_bodies_are_kept_once() -> io::Result<()> {
        let [one, other] = ["é", "b"].map(|letter| format!(r#"{{"text": "{}"}}"#, letter.repeat(SMALLEST_SHARED)));
        let text =
            format!("{{\r\n \"new\": 1.0, \"bodies\": {{\"z\": {one}, \"s\": {{}}, \"b\":{other},\"a\":{one} }} }}\n");
        let packed = Packed::trace(&text);
        assert_eq!((packed.places.len(), packed.bodies.len()), (3, 2));
        assert_eq!(packed.unpack()?, text.as_bytes());
        Ok(())
    }
}
