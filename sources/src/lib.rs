//! Maps places in a trace's scripts to the files that their authors wrote. It does no I/O.

mod excerpt;
mod finding;
mod map;
mod reaching;
#[cfg(test)]
mod tests;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};

use jstrace_trace::{PageError, SourcePlace, Symptom, Trace};

pub use excerpt::Excerpt;
pub use finding::{WantedMap, best_name_for, supply_maps, wanted_maps};
pub use map::check_map;

use finding::Script;
use map::Map;

/// Folders and hosts in which nobody keeps an app's own code.
const LIBRARY_MARKS: [&str; 8] = [
    "/node_modules/",
    "/bower_components/",
    "/vendor/",
    "/.vite/deps/",
    "//cdn.jsdelivr.net/",
    "//unpkg.com/",
    "//cdnjs.",
    "//esm.sh/",
];

/// Each map is read when it is first needed.
pub struct Sources<'a> {
    trace: &'a Trace,
    entries: Vec<Entry<'a>>,
    /// By address, with its query and without.
    by_address: HashMap<&'a str, usize>,
    warnings: RefCell<BTreeSet<String>>,
}

struct Entry<'a> {
    script: Script<'a>,
    text: OnceCell<String>,
    map: OnceCell<Result<Option<Map>, String>>,
}

impl<'a> Sources<'a> {
    pub fn of(trace: &'a Trace) -> Self {
        let scripts = finding::scripts_and_pages(&trace.exchanges);
        let entries: Vec<_> =
            scripts.map(|script| Entry { script, text: OnceCell::new(), map: OnceCell::new() }).collect();
        let mut by_address: HashMap<_, _> = entries.iter().map(|entry| entry.script.url).zip(0..).collect();
        for (entry, index) in entries.iter().zip(0..) {
            by_address.entry(without_query(entry.script.url)).or_insert(index);
        }
        Self { trace, entries, by_address, warnings: RefCell::default() }
    }

    /// The place itself, where no map covers it.
    pub fn original(&self, place: &SourcePlace) -> SourcePlace {
        self.map_for(place).and_then(|map| map.original(place)).unwrap_or_else(|| place.clone())
    }

    /// The original name of the identifier at a generated place.
    pub fn name_at(&self, place: &SourcePlace) -> Option<String> {
        self.map_for(place)?.name_at(place).map(String::from)
    }

    /// A hint, for a generated place: a library can be served from anywhere.
    pub fn is_library(&self, place: &SourcePlace) -> bool {
        let map = self.entry(&place.url).and_then(|entry| self.map_of(entry).ok()?);
        let url = map.and_then(|map| map.original(place)).map_or_else(|| place.url.clone(), |original| original.url);
        map.is_some_and(|map| map.ignores(place)) || is_library_address(&url)
    }

    /// Of a file that `original` has named, or of one that was served.
    pub fn text(&self, url: &str) -> Option<&str> {
        let mut maps = self.entries.iter().filter_map(|entry| self.map_of(entry).ok()?);
        maps.find_map(|map| map.text(url)).or_else(|| self.entry(url).map(|entry| self.text_of(entry)))
    }

    /// The lines around the original of a generated place.
    pub fn excerpt(&self, place: &SourcePlace) -> Option<Excerpt> {
        let mapped = self.map_for(place).and_then(|map| Some((map, map.original(place)?)));
        match mapped {
            Some((map, original)) => {
                Excerpt::around(map.text(&original.url).or_else(|| self.text(&original.url))?, &original)
            }
            None => Excerpt::around(self.text_of(self.entry(&place.url)?), place),
        }
    }

    pub fn original_error(&self, error: &PageError) -> PageError {
        PageError { place: error.place.as_ref().map(|place| self.original(place)), ..error.clone() }
    }

    /// In words, with its place in the original file.
    pub fn describe(&self, symptom: &Symptom) -> String {
        symptom.error().map_or_else(|| symptom.to_string(), |error| self.original_error(error).to_string())
    }

    /// One for each missing or broken map of a script in which a place was asked for.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().iter().cloned().collect()
    }

    fn entry(&self, url: &str) -> Option<&Entry<'a>> {
        let url = url.split('#').next()?;
        self.by_address.get(url).or_else(|| self.by_address.get(without_query(url))).map(|index| &self.entries[*index])
    }

    fn text_of<'s>(&self, entry: &'s Entry) -> &'s str {
        entry.text.get_or_init(|| String::from_utf8_lossy(&self.trace.bodies.bytes(&entry.script.response.body)).into())
    }

    fn map_for(&self, place: &SourcePlace) -> Option<&Map> {
        let entry = self.entry(&place.url)?;
        self.map_of(entry).unwrap_or_else(|cause| {
            let script = without_query(entry.script.url);
            let warning = format!("Places in {script} are those of the generated code: its source map {cause}.");
            self.warnings.borrow_mut().insert(warning);
            None
        })
    }

    fn map_of<'s>(&self, entry: &'s Entry) -> Result<Option<&'s Map>, &'s str> {
        let read = || {
            let url = entry.script.url;
            if let Some(kept) = self.trace.source_maps.get(url) {
                return Map::read(&self.trace.bodies.bytes(&kept.body), &kept.url).map(Some);
            }
            match entry.script.map_reference(self.text_of(entry)) {
                Some(reference) if reference.starts_with("data:") => {
                    Map::read(&finding::inline_data(reference)?, url).map(Some)
                }
                Some(_) => Err("is not in the trace. Supply it with --source-maps DIR".into()),
                None => Ok(None),
            }
        };
        entry.map.get_or_init(read).as_ref().map(Option::as_ref).map_err(String::as_str)
    }
}

pub fn is_library_address(url: &str) -> bool {
    let rooted = format!("/{url}");
    LIBRARY_MARKS.iter().any(|mark| rooted.contains(mark))
}

/// A file's address as a developer knows it: within its package, or else within the app.
pub fn short_path(url: &str) -> &str {
    let address = without_query(url);
    let path = address.split_once("://").map_or(address, |(_, rest)| rest.split_once('/').map_or("", |(_, path)| path));
    let path = path.rsplit("node_modules/").next().unwrap_or(path).trim_start_matches("./");
    if path.is_empty() { address } else { path }
}

fn without_query(url: &str) -> &str {
    url.split(['?', '#']).next().unwrap_or(url)
}
