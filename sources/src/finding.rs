//! Which maps a trace's scripts have, and where they are.

use std::collections::HashSet;

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use jstrace_trace::{Answer, Bodies, Exchange, RequestKind, Response, Trace};
use url::Url;

use crate::{check_map, without_query};

pub(crate) struct Script<'a> {
    pub(crate) url: &'a str,
    pub(crate) response: &'a Response,
    is_page: bool,
}

/// A script that does not hold its own map.
pub struct WantedMap {
    pub script: String,
    /// Where the script says that it is. Builds that publish no maps often do not say.
    pub url: Option<Url>,
}

impl WantedMap {
    /// The addresses that it may have: the one that the script names, and the one beside the script.
    fn addresses(&self) -> [String; 2] {
        let beside = format!("{}.map", without_query(&self.script));
        [self.url.as_ref().map_or(beside.as_str(), Url::path), &beside]
            .map(|address| percent_encoding::percent_decode_str(address).decode_utf8_lossy().into())
    }

    pub fn file_names(&self) -> [String; 2] {
        self.addresses().map(|address| address.rsplit('/').next().unwrap_or_default().into())
    }
}

pub fn wanted_maps<'a>(exchanges: impl IntoIterator<Item = &'a Exchange>, bodies: &Bodies) -> Vec<WantedMap> {
    let wanted = |script: Script| {
        let bytes = bodies.bytes(&script.response.body);
        let text = String::from_utf8_lossy(&bytes);
        let url = script.map_reference(&text).and_then(|reference| Url::parse(script.url).ok()?.join(reference).ok());
        url.as_ref().is_none_or(|url| url.scheme() != "data").then(|| WantedMap { script: script.url.into(), url })
    };
    scripts_and_pages(exchanges).filter(|script| !script.is_page).filter_map(wanted).collect()
}

/// Gives each script its map from among the `paths` of a build's, in place of one that the trace has.
/// Returns how many it gave, and a warning for each that is broken.
pub fn supply_maps(
    trace: &mut Trace,
    paths: &[String],
    mut read: impl FnMut(&str) -> Result<Vec<u8>, String>,
) -> (usize, Vec<String>) {
    let (mut added, mut warnings) = (0, Vec::new());
    for wanted in wanted_maps(&trace.exchanges, &trace.bodies) {
        let Some(path) = best_name_for(&wanted, paths.iter().map(String::as_str)) else { continue };
        match read(path).and_then(|bytes| check_map(&bytes).map(|()| bytes)) {
            Ok(bytes) => {
                let url = wanted.url.map_or_else(|| format!("{}.map", without_query(&wanted.script)), String::from);
                trace.add_source_map(wanted.script, url, bytes);
                added += 1;
            }
            Err(cause) => {
                warnings.push(format!("The source map {path} is not used: it {}.", cause.trim_end_matches('.')))
            }
        }
    }
    (added, warnings)
}

/// Of the paths of a build's maps, the one that has most of its end in common with the map's address. The file's name
/// must be the same.
pub fn best_name_for<'n>(wanted: &WantedMap, paths: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    let addresses = wanted.addresses();
    let shared_end = |path: &str| {
        let count =
            |address: &str| address.rsplit('/').zip(path.rsplit('/')).take_while(|(one, other)| one == other).count();
        count(&addresses[0]).max(count(&addresses[1]))
    };
    let ranked = paths.into_iter().map(|path| (shared_end(path), std::cmp::Reverse(path.len()), path));
    ranked.filter(|(shared, ..)| *shared > 0).max().map(|(.., path)| path)
}

/// Each address once.
pub(crate) fn scripts_and_pages<'a>(
    exchanges: impl IntoIterator<Item = &'a Exchange>,
) -> impl Iterator<Item = Script<'a>> {
    let mut seen = HashSet::new();
    exchanges.into_iter().filter_map(move |exchange| {
        let Answer::Response(response) = &exchange.answer else { return None };
        let is_page = exchange.kind == RequestKind::Document;
        let has_code = is_page && response.header("location").is_none() || response.is_script(exchange.kind);
        (has_code && seen.insert(&exchange.url)).then_some(Script { url: &exchange.url, response, is_page })
    })
}

impl<'a> Script<'a> {
    /// The header comes first. The comment counts only among those that end the script: bundles hold it in strings too.
    pub(crate) fn map_reference<'t>(&self, text: &'t str) -> Option<&'t str>
    where
        'a: 't,
    {
        let in_comment = || {
            let last_lines = text.lines().rev().map(str::trim).filter(|line| !line.is_empty());
            let end = last_lines.enumerate().take_while(|(index, line)| *index == 0 || line.starts_with("//"));
            end.filter_map(|(_, line)| {
                line.rsplit_once("# sourceMappingURL=").or_else(|| line.rsplit_once("@ sourceMappingURL="))
            })
            .map(|(_, reference)| reference.trim_end_matches("*/").trim())
            .find(|reference| !reference.is_empty() && !reference.contains(['"', '\'', '`', ' ']))
        };
        let named = self.response.header("sourcemap").or_else(|| self.response.header("x-sourcemap"));
        named.or_else(in_comment).filter(|_| !self.is_page)
    }
}

pub(crate) fn inline_data(url: &str) -> Result<Vec<u8>, String> {
    match url.split_once(',') {
        Some((kind, data)) if kind.ends_with(";base64") => {
            BASE64_STANDARD_NO_PAD.decode(data.trim_end_matches('=')).map_err(|_| "is not valid base64".into())
        }
        Some((_, data)) => Ok(percent_encoding::percent_decode_str(data).collect()),
        None => Err("is a `data:` address with no data".into()),
    }
}
