//! What must hold for any bytes. Each check panics where it does not, and returns whether the bytes were accepted.

use std::time::Duration;

use jstrace_collector::{Resource, Visit, read_batch};
use jstrace_replayer::{ChromeOptions, Flow, Replayer};
use jstrace_slicer::Instrumenter;
use jstrace_sources::{Sources, check_map};
use jstrace_trace::{Trace, parse_trace};
use oxc_allocator::Allocator;
use oxc_parser::Parser;
use oxc_semantic::SemanticBuilder;
use oxc_span::SourceType;
use url::Url;

pub type Check = fn(&[u8]) -> bool;

pub const TARGETS: [(&str, Check); 4] = [("trace", trace), ("flow", flow), ("upload", upload), ("script", script)];

fn trace(bytes: &[u8]) -> bool {
    parse_trace(bytes).inspect(use_trace).is_ok()
}

/// All that is done with a trace before a browser starts. It must also read back as it is written.
fn use_trace(trace: &Trace) {
    let sources = Sources::of(trace);
    trace.steps.iter().for_each(|step| drop(step.describe(&trace.targets)));
    for place in trace.errors.iter().filter_map(|error| error.place.as_ref()) {
        drop((sources.original(place), sources.excerpt(place)));
    }
    if let Some(symptom) = trace.default_symptom() {
        drop((sources.describe(&symptom), sources.resolve(symptom)));
    }
    let (timeout, interrupt) = (Duration::ZERO, Default::default());
    let unused =
        ChromeOptions { path: Some("/".into()), headed: false, opens_devtools: false, timeout, jobs: 1, interrupt };
    drop(Replayer::new(trace, unused));
    let written = serde_json::to_vec(trace).expect("a trace can be written");
    assert_eq!(&parse_trace(&written).expect("what was written can be read"), trace);
}

fn flow(bytes: &[u8]) -> bool {
    drop(Flow::parse(bytes, Url::parse("https://other.test:8443").ok().as_ref()));
    Flow::parse(bytes, None).is_ok()
}

/// A source map, or a script tag's batch with any file that it names.
fn upload(bytes: &[u8]) -> bool {
    let Ok(header) = read_batch(bytes) else { return check_map(bytes).is_ok() };
    let Ok(mut visit) = Visit::from_batches(&[bytes.into()], &header.name) else { return false };
    for url in visit.wanted() {
        let headers = vec![("content-type".into(), "text/css".into())];
        visit.supply(&url, Ok(Resource { status: 200, headers, body: bytes.into(), hops: Vec::new() }));
    }
    visit.into_trace().inspect(use_trace).is_ok()
}

/// A page, or a script, which both rewritings must leave as valid as it was.
fn script(bytes: &[u8]) -> bool {
    const URL: &str = "http://app.test/app";
    let mut is_rewritten = true;
    for mut instrumenter in [Instrumenter::new(Vec::new()), Instrumenter::new(Vec::new()).following_calls()] {
        let typed = |kind: &str| vec![("content-type".to_string(), format!("{kind}; charset=utf-8"))];
        if bytes.starts_with(b"<") {
            is_rewritten &= instrumenter.serve_page(URL, &mut typed("text/html"), bytes.into()) != bytes;
            continue;
        }
        let served = instrumenter.serve_script(URL, &mut typed("text/javascript"), bytes.into());
        is_rewritten &= served != bytes;
        if let (Ok(original), Ok(served), true) = (str::from_utf8(bytes), str::from_utf8(&served), served != bytes) {
            let goals = [SourceType::script(), SourceType::mjs()];
            if let Some(goal) = goals.into_iter().find(|goal| fault_in(original, *goal).is_none()) {
                assert_eq!(fault_in(served, goal), None, "{original}\nbecame\n{served}");
            }
        }
    }
    is_rewritten
}

fn fault_in(source: &str, goal: SourceType) -> Option<String> {
    let allocator = Allocator::default();
    let parsed = Parser::new(&allocator, source, goal).parse();
    let checked = || {
        SemanticBuilder::new()
            .with_check_syntax_error(true)
            .build(&parsed.program)
            .diagnostics
            .first()
            .map(ToString::to_string)
    };
    parsed.diagnostics.first().map(ToString::to_string).or_else(checked)
}
