//! Turns sites and functions into places in the files that their authors wrote.

use std::collections::BTreeSet;
use std::sync::Arc;

use jstrace_sources::{Excerpt, Sources, short_path};
use jstrace_trace::SourcePlace;
use rustc_hash::FxHashMap;
use url::Url;

use super::{Certainty, Named, Place, Warning, WarningKind};
use crate::files::SourceFile;
use crate::flow::{FunctionId, SiteId};
use crate::scripts::Script;

/// In characters. Of a longer line, as in minified code, only the part around the place is shown.
const LONGEST_LINE: usize = 160;
const BEFORE_THE_PLACE: usize = 60;

pub(crate) struct Placer<'s> {
    pub(crate) scripts: &'s [Arc<Script>],
    maps: FxHashMap<&'s Url, Sources<'s>>,
}

impl<'s> Placer<'s> {
    pub(crate) fn new(scripts: &'s [Arc<Script>]) -> Self {
        Self { scripts, maps: scripts.iter().filter_map(|it| Some((&it.file.url, it.file.sources()?))).collect() }
    }

    /// Of the maps that were needed so far, and could not be read.
    pub(crate) fn notes(&self) -> BTreeSet<String> {
        self.maps.values().flat_map(Sources::warnings).collect()
    }

    pub(crate) fn script(&self, id: u32) -> Option<&'s Script> {
        self.scripts.get(id as usize).map(Arc::as_ref)
    }

    fn original(&self, file: &SourceFile, offset: u32) -> SourcePlace {
        self.maps.get(&file.url).map_or_else(|| file.place(offset), |sources| sources.original(&file.place(offset)))
    }

    pub(crate) fn place(&self, file: &SourceFile, offset: u32) -> Place {
        let SourcePlace { url, line, column } = self.original(file, offset);
        Place { file: short_path(&url).into(), line, column }
    }

    /// Nothing, for code that is not the app's.
    pub(crate) fn locate(&self, site: SiteId) -> Option<(&'s SourceFile, u32)> {
        let script = self.script(site.script).filter(|script| script.is_apps())?;
        let offset = script.range.start + script.site(site).focus.start;
        let is_library = |sources: &Sources| sources.is_library(&script.file.place(offset));
        (!self.maps.get(&script.file.url).is_some_and(is_library)).then_some((&script.file, offset))
    }

    pub(crate) fn site(&self, site: SiteId) -> Option<Named> {
        let ((file, offset), script) = (self.locate(site)?, self.script(site.script)?);
        let written = || script.site(site).focus.source_text(script.text()).into();
        let name =
            self.maps.get(&file.url).and_then(|sources| sources.name_at(&file.place(offset))).unwrap_or_else(written);
        Some(Named { place: self.place(file, offset), name })
    }

    pub(crate) fn function(&self, id: FunctionId) -> Option<Named> {
        let function = self.script(id.script)?.function(id);
        let ((file, offset), name) = (self.locate(function.site)?, function.name.as_str());
        Some(Named { place: self.place(file, offset), name: if name.is_empty() { "(anonymous)" } else { name }.into() })
    }

    pub(crate) fn warning(
        &self,
        (file, offset): (&SourceFile, u32),
        kind: WarningKind,
        certainty: Certainty,
        message: String,
    ) -> Warning {
        let original = self.original(file, offset);
        let is_mapped = original != file.place(offset);
        let text = if is_mapped {
            self.maps.get(&file.url).and_then(|sources| sources.text(&original.url))
        } else {
            Some(file.text.as_str())
        };
        let line = if is_mapped {
            text.and_then(|it| it.lines().nth(original.line as usize - 1))
        } else {
            file.line(original.line)
        };
        let excerpt = text.and_then(|text| Excerpt::around(text, &original)).map(|it| (it.first_line, it.lines));
        Warning {
            place: self.place(file, offset),
            kind,
            certainty,
            message,
            source: line.map(|it| clipped(it, original.column)),
            excerpt,
        }
    }
}

fn clipped(line: &str, column: u32) -> (String, usize) {
    let before = char::decode_utf16(line.encode_utf16().take(column as usize - 1)).count();
    let skipped = if line.chars().nth(LONGEST_LINE).is_some() { before.saturating_sub(BEFORE_THE_PLACE) } else { 0 };
    (
        line.chars().skip(skipped).take(LONGEST_LINE).map(|it| if it == '\t' { ' ' } else { it }).collect(),
        before - skipped,
    )
}
