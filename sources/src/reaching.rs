//! From a line of an original file to the code that was made of it.

use std::collections::BTreeSet;

use jstrace_trace::{Stretch, Symptom};

use crate::map::Map;
use crate::{Sources, without_query};

impl Sources<'_> {
    /// Finds the code of a line that is given in an original file. Any other symptom stays as it is.
    pub fn resolve(&self, symptom: Symptom) -> Result<Symptom, String> {
        let Symptom::Reaches { file, line, generated: None } = &symptom else { return Ok(symptom) };
        let ending = format!("/{}", file.trim_start_matches("./").trim_start_matches('/'));
        let is_named = |url: &str| url == file || format!("/{}", without_query(url)).ends_with(&ending);
        let mut found = Vec::new();
        for entry in &self.entries {
            let Ok(Some(map)) = self.map_of(entry) else { continue };
            let named = map.urls.iter().zip(0..).filter(|(url, _)| is_named(url));
            found.extend(
                named.map(|(url, source)| (without_query(url), stretch_of(map, source, *line, entry.script.url))),
            );
        }
        // `index.js` means the app's own, and not that of every package.
        if found.iter().any(|(url, _)| !url.contains("node_modules/")) {
            found.retain(|(url, _)| !url.contains("node_modules/"));
        }
        let files = Vec::from_iter(BTreeSet::from_iter(found.iter().map(|(url, _)| *url)));
        match (files.len(), found.into_iter().find_map(|(_, stretch)| stretch)) {
            (0, _) => Ok(symptom),
            (1, None) => Err(format!("no code was made of {file}:{line}. Give a line that holds a statement")),
            (1, generated) => Ok(Symptom::Reaches { file: file.clone(), line: *line, generated }),
            _ => Err(format!("{file} could be any of {}. Give more of its path", files.join(", "))),
        }
    }
}

/// From the first mapping of the line to the next mapping of another.
fn stretch_of(map: &Map, source: u32, line: u32, script: &str) -> Option<Stretch> {
    let is_of_line =
        |token: &sourcemap::Token| token.get_src_id() == source && token.get_src_line().checked_add(1) == Some(line);
    let first = map.mappings.tokens().filter(is_of_line).min_by_key(|token| (token.get_src_col(), token.get_dst()))?;
    let next = map.mappings.tokens().find(|token| token.get_dst() > first.get_dst() && !is_of_line(token));
    let end = next.filter(|next| next.get_dst_line() == first.get_dst_line()).map(|next| next.get_dst_col() + 1);
    Some(Stretch {
        script: without_query(script).into(),
        line: first.get_dst_line() + 1,
        from: first.get_dst_col() + 1,
        to: end,
    })
}
