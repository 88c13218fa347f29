//! Reads V8's counts of how often each block of a script has run. The scripts stay as they are.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::chrome::Client;
use crate::error::{Error, Result};
use crate::replay::run::Run;

#[derive(Debug)]
pub struct Script {
    /// From 0, in the order in which they first ran.
    pub number: usize,
    pub url: String,
    /// The line and the column at which it begins in its page, from 0.
    pub start: (u32, u32),
    pub text: String,
}

/// Since the counts were last taken. A function that is left out has not run.
#[derive(Debug)]
pub struct Counts {
    pub script: Arc<Script>,
    /// For each function its whole range, and then blocks with other counts, each after those around it.
    pub functions: Vec<Vec<Counted>>,
}

/// Offsets are in UTF-16 units.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Counted {
    pub start_offset: u32,
    pub end_offset: u32,
    pub count: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    url: String,
    start: (u32, u32),
    hash: String,
}

#[derive(Default)]
pub(super) struct Scripts {
    /// By session, and by V8's id.
    parsed: HashMap<String, HashMap<String, Identity>>,
    read: HashMap<Identity, Arc<Script>>,
}

#[derive(Deserialize)]
struct Taken {
    result: Vec<ScriptCoverage>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ScriptCoverage {
    script_id: String,
    functions: Vec<FunctionCoverage>,
}

#[derive(Deserialize)]
struct FunctionCoverage {
    ranges: Vec<Counted>,
}

impl Run<'_, '_> {
    pub(in crate::replay) fn begin_counting(&mut self, session: &str) {
        if self.live.is_some() {
            self.connection.send(session, "Profiler.enable", json!({}));
            let mode = json!({ "callCount": true, "detailed": true });
            self.connection.send(session, "Profiler.startPreciseCoverage", mode);
        }
    }

    pub(in crate::replay) fn take_script(
        &mut self,
        session: String,
        id: String,
        url: String,
        hash: String,
        start: (u32, u32),
    ) {
        let Some(live) = self.live.as_mut().filter(|_| url.starts_with("http")) else { return };
        let url = url.split(['?', '#']).next().unwrap_or_default().into();
        live.scripts.parsed.entry(session).or_default().insert(id, Identity { url, start, hash });
    }

    pub(super) fn take_counts(&mut self) -> Result<Vec<Counts>> {
        let Some(live) = &mut self.live else { return Ok(Vec::new()) };
        live.scripts.parsed.retain(|session, _| self.sessions.contains_key(session));
        let mut counts = Vec::new();
        for session in Vec::from_iter(live.scripts.parsed.keys().cloned()) {
            let taken = self.call_if_there::<Taken>(&session, "Profiler.takePreciseCoverage", json!({}))?;
            for ScriptCoverage { script_id, functions } in taken.into_iter().flat_map(|taken| taken.result) {
                let functions = functions.into_iter().map(|function| function.ranges).collect();
                counts.extend(self.script(&session, &script_id)?.map(|script| Counts { script, functions }));
            }
        }
        Ok(counts)
    }

    fn script(&mut self, session: &str, id: &str) -> Result<Option<Arc<Script>>> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Source {
            script_source: String,
        }
        let Some(Scripts { parsed, read }) = self.live.as_ref().map(|live| &live.scripts) else { return Ok(None) };
        let Some(identity) = parsed.get(session).and_then(|of_session| of_session.get(id)) else { return Ok(None) };
        if let Some(known) = read.get(identity) {
            return Ok(Some(known.clone()));
        }
        let (identity, number) = (identity.clone(), read.len());
        let source = self.call_if_there::<Source>(session, "Debugger.getScriptSource", json!({ "scriptId": id }))?;
        let (Some(Source { script_source: text }), Some(live)) = (source, &mut self.live) else { return Ok(None) };
        let script = Arc::new(Script { number, url: identity.url.clone(), start: identity.start, text });
        live.scripts.read.insert(identity, script.clone());
        Ok(Some(script))
    }

    /// A worker can end at any time.
    fn call_if_there<T: DeserializeOwned>(
        &mut self,
        session: &str,
        method: &'static str,
        params: Value,
    ) -> Result<Option<T>> {
        match self.call_unless(session, method, params, |run| !run.sessions.contains_key(session)) {
            Err(Error::Refused { .. }) => Ok(None),
            other => other,
        }
    }
}
