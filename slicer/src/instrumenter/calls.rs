//! What the light rewriting, which follows only calls, can tell of a script.

use serde_json::{Value, json};

use super::Instrumenter;
use crate::places::Place;
use crate::rewrite::Hooks;

/// A function in a served script.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Function {
    pub start: Place,
    /// With the place where it is written.
    pub name: Option<(String, Place)>,
}

impl Instrumenter {
    /// Has scripts say which functions they enter and leave, and nothing of values. Comes before anything is served.
    pub fn following_calls(mut self) -> Self {
        self.scripts.hooks = Hooks::Calls;
        self
    }

    /// Absent for code that is made at run time.
    pub fn function_at(&self, site: u32) -> Option<Function> {
        let (script, offset) = self.scripts.at(site)?;
        let start = self.place_of(site).filter(|place| !place.url.is_empty())?;
        let name = script.rewritten.survey.functions.get(&(offset as u32))?.as_ref();
        let name = name.and_then(|name| Some((name.text.clone(), self.place_of(site - offset as u32 + name.offset)?)));
        Some(Function { start, name })
    }

    /// Of the script that `site` is in. Mirrors `handlers/page/outline.ts`.
    pub fn outline(&self, site: u32, is_library: &dyn Fn(&Place) -> bool) -> Value {
        let Some((script, _)) = self.scripts.at(site) else { return Value::Null };
        let survey = &script.rewritten.survey;
        let (start, end) = (survey.outline.start, survey.outline.end);
        let sites = survey.functions.keys().map(|offset| start + offset);
        let is_foreign = |place: Place| place.url.is_empty() || is_library(&place);
        let hinted: Vec<_> = sites.filter(|site| self.place_of(*site).is_none_or(is_foreign)).collect();
        if !hinted.is_empty() {
            return json!({ "start": start, "end": end, "hinted": hinted });
        }
        let mut outline = json!(survey.outline);
        outline["url"] = script.origin.url.as_str().into();
        outline
    }
}
