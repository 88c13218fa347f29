//! A replay of instrumented scripts, which builds the dependence graph. Mirrors `page/follow.ts`.

use jstrace_slicer::{Chunk, Instrumenter, Place, Question, Watched};
use jstrace_trace::{Answer, PageError, RequestKind, Response, SourcePlace, Stretch, Symptom, Trace};
use serde_json::{Value, json};

use super::grapher::Grapher;
use super::realm::RealmId;
use super::run::Run;
use crate::chrome::scripts::{COMMANDS, Evaluated, invocation};
use crate::error::Result;

const NEAR_LINES: u32 = 2;

pub(super) struct Follower<'r> {
    pub(super) instrumenter: &'r mut Instrumenter,
    pub(super) grapher: Grapher,
    /// The step that is being approached or made.
    pub(super) step: Option<usize>,
}

impl<'r> Follower<'r> {
    pub(super) fn new(instrumenter: &'r mut Instrumenter) -> Self {
        Self { instrumenter, grapher: Grapher::start(), step: None }
    }

    pub(super) fn begin_log(&mut self, session: &str, context: i64) {
        self.grapher.begin_log((session.into(), context), self.step);
    }

    pub(super) fn take_chunk(&mut self, session: String, context: i64, chunk: Chunk) {
        self.grapher.add((session, context), chunk);
    }

    pub(super) fn serve(
        &mut self,
        url: &str,
        kind: RequestKind,
        response: &Response,
        headers: &mut Vec<(String, String)>,
        body: Vec<u8>,
    ) -> Vec<u8> {
        match kind {
            RequestKind::Document => self.instrumenter.serve_page(url, headers, body),
            _ if response.is_script(kind) => self.instrumenter.serve_script(url, headers, body),
            _ => body,
        }
    }

    /// With its place in the original text. V8 points at another part of an expression that has a hook in it, so
    /// a place near that of the symptom counts as that place. So does any in code that was made at run time, which
    /// runs under another address.
    pub(super) fn restore(&self, mut error: PageError, symptom: Option<&Symptom>) -> PageError {
        let Some(SourcePlace { url, line, column }) = error.place.take() else { return error };
        let served = Place { url, line, column };
        let original = self.instrumenter.original_place(&served);
        let is_served = original.is_some();
        let Place { line, column, .. } = original.unwrap_or(served.clone());
        let place = SourcePlace { url: served.url, line, column };
        let expected = symptom.and_then(Symptom::error).and_then(|error| error.place.clone());
        let is_near = |other: &SourcePlace| other.script() == place.script() && other.line.abs_diff(line) <= NEAR_LINES;
        PageError { place: Some(expected.filter(|other| !is_served || is_near(other)).unwrap_or(place)), ..error }
    }
}

pub(super) fn instrumenter_of(trace: &Trace) -> Instrumenter {
    let scripts = trace.exchanges.iter().filter_map(|exchange| match &exchange.answer {
        Answer::Response(response) if response.is_script(exchange.kind) => {
            Some((exchange.url.clone(), trace.bodies.bytes(&response.body).into_owned()))
        }
        _ => None,
    });
    Instrumenter::new(scripts.collect())
}

pub(super) fn instrumenter_for(trace: &Trace, symptom: &Symptom) -> Instrumenter {
    let mut instrumenter = instrumenter_of(trace);
    if let Some(Stretch { script, line, from, to }) = trace.code_of(symptom) {
        let from_zero = |count: u32| count.saturating_sub(1);
        instrumenter.watch(&script, Watched { line: from_zero(line), from: from_zero(from), to: to.map(from_zero) });
    }
    instrumenter
}

impl Run<'_, '_> {
    /// The page waits at a `debugger` statement, where it takes this in before it is resumed.
    pub(super) fn answer_question(&mut self, session: &str, context: i64, question: Question) {
        let Some(follower) = &mut self.follower else { return };
        let expression = invocation("answer", &follower.instrumenter.answer(question));
        self.connection.send(session, "Runtime.evaluate", json!({ "expression": expression, "contextId": context }));
    }

    pub(super) fn follow_approach(&mut self) -> Result<()> {
        let position = self.outcome.steps.len();
        if self.reach_step(position) { self.tell_page("approachStep", &position) } else { Ok(()) }
    }

    /// Runs a condition that holds once more, instrumented, to learn what it reads.
    pub(super) fn explain_condition(&mut self, top: &RealmId, expression: &str) -> Result<()> {
        let Some(follower) = &mut self.follower else { return Ok(()) };
        let source = format!("this['{COMMANDS}'].explain(() => (\n{expression}\n))");
        let Value::String(rewritten) = follower.instrumenter.answer(Question::Script { source }) else { return Ok(()) };
        self.evaluate(top, Evaluated::params(rewritten)).map(drop)
    }

    /// Returns whether the replay is followed. A page that loads after the first step is followed from its start.
    pub(super) fn reach_step(&mut self, position: usize) -> bool {
        let Some(follower) = &mut self.follower else { return false };
        if follower.step.replace(position).is_none() {
            let source = format!("this['{COMMANDS}']?.arrive?.()");
            self.connection.send(&self.page, "Page.addScriptToEvaluateOnNewDocument", json!({ "source": source }));
        }
        true
    }
}
