//! One source map.

use jstrace_trace::{SourcePlace, nests_too_deep};
use sourcemap::{DecodedMap, SourceMap, Token};
use url::Url;

pub(crate) struct Map {
    pub(crate) mappings: SourceMap,
    /// The full address of each source.
    pub(crate) urls: Vec<String>,
}

/// An error goes on a sentence that begins with the map.
pub fn check_map(bytes: &[u8]) -> Result<(), String> {
    Map::read(bytes, "").map(drop)
}

impl Map {
    pub(crate) fn read(bytes: &[u8], address: &str) -> Result<Self, String> {
        let text = jstrace_trace::text_of_file(bytes).map_err(|_| "is not text in UTF-8 or UTF-16")?;
        match text.trim_start().bytes().next() {
            None => return Err("is empty".into()),
            Some(b'<') => return Err("is an HTML page".into()),
            Some(_) if nests_too_deep(&text) => return Err("is nested too deeply".into()),
            Some(_) => {}
        }
        let decoded = sourcemap::decode_slice(text.as_bytes()).and_then(|decoded| match decoded {
            DecodedMap::Regular(map) => Ok(map),
            DecodedMap::Index(index) => index.flatten(),
            DecodedMap::Hermes(map) => Ok((*map).clone()),
        });
        let mappings = decoded.map_err(|cause| format!("is broken ({cause})"))?;
        if mappings.get_token_count() == 0 {
            return Err("maps nothing".into());
        }
        let base = Url::parse(address).ok();
        let resolve =
            |source: &str| base.as_ref().and_then(|base| base.join(source).ok()).map_or(source.into(), String::from);
        let readable = |url: String| percent_encoding::percent_decode_str(&url).decode_utf8_lossy().into_owned();
        Ok(Self { urls: mappings.sources().map(resolve).map(readable).collect(), mappings })
    }

    pub(crate) fn original(&self, place: &SourcePlace) -> Option<SourcePlace> {
        let token = self.token_at(place)?;
        let url = self.urls.get(token.get_src_id() as usize)?.clone();
        Some(SourcePlace {
            url,
            line: token.get_src_line().saturating_add(1),
            column: token.get_src_col().saturating_add(1),
        })
    }

    pub(crate) fn name_at(&self, place: &SourcePlace) -> Option<&str> {
        self.token_at(place).filter(|token| token.get_dst_col() + 1 == place.column)?.get_name()
    }

    pub(crate) fn ignores(&self, place: &SourcePlace) -> bool {
        self.token_at(place)
            .is_some_and(|token| self.mappings.ignore_list().any(|source| *source == token.get_src_id()))
    }

    pub(crate) fn text(&self, url: &str) -> Option<&str> {
        self.mappings.get_source_contents(self.urls.iter().position(|other| other == url)? as u32)
    }

    /// A mapping ends with its line, so code that a bundler added is not taken for the end of the file before it.
    fn token_at(&self, place: &SourcePlace) -> Option<Token<'_>> {
        let line = place.line.checked_sub(1)?;
        self.mappings.lookup_token(line, place.column.saturating_sub(1)).filter(|token| token.get_dst_line() == line)
    }
}
