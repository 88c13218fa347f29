//! Tests `deps` against the slicer: `observed TRACE...`. It fails if a step of a visit read from another, and no event
//! of the one was found to depend on an event of the other.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use jstrace_analyzer::{DependenceKind, Dependences, find_dependences};
use jstrace_replayer::{ChromeOptions, Plan, Probe, Replayer};
use jstrace_slicer::{Dependence, Reason};
use jstrace_trace::{RequestKind, Symptom, Trace, read_trace};
use url::Url;

const HEARD: &str = include_str!(concat!(env!("OUT_DIR"), "/heard.js"));
const TIME: Duration = Duration::from_secs(120);

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut is_complete = true;
    for file in std::env::args().skip(1) {
        is_complete &= compare(&file, &read_trace(Path::new(&file))?)?;
    }
    Ok(if is_complete { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn compare(file: &str, trace: &Trace) -> Result<bool, Box<dyn Error>> {
    let documents = || trace.exchanges.iter().filter(|it| it.kind == RequestKind::Document);
    let pages = Vec::from_iter(BTreeSet::from_iter(documents().filter_map(|it| Url::parse(&it.url).ok())));
    let found = find_dependences(trace, &pages, &|_| Ok(Vec::new()), TIME)?;
    let kinds = HashMap::<_, _>::from_iter(found.direct.iter().map(|it| ((it.event, it.on), it.kind)));
    let (observed, events_of) = observe(trace, &found)?;

    let loads_a_page = |step: usize| documents().any(|it| it.step == Some(trace.steps[step].id));
    let (mut counts, mut missing) = (BTreeMap::<_, usize>::new(), Vec::new());
    for Dependence { step, on, reason: Reason { what, written_at, read_at } } in observed {
        let pairs = || events_of[step].iter().flat_map(|event| events_of[on].iter().map(move |other| (*event, *other)));
        let is_conflict = || pairs().any(|(one, other)| found.conflicts.contains(&(one.min(other), one.max(other))));
        let outcome = match pairs().filter_map(|pair| kinds.get(&pair)).min() {
            Some(DependenceKind::Assumed) => "assumed",
            Some(_) => "derived",
            // To the slicer, a write to the page reads what it replaces.
            None if what.starts_with(['%', '@', '#', '.']) && is_conflict() => "conflicts",
            None if loads_a_page(step) || loads_a_page(on) => "of a load",
            None if (written_at, read_at) == (0, 0) => "of the browser alone",
            None => {
                let [step, on] = [step, on].map(|it| trace.steps[it].describe(&trace.targets));
                missing.push(format!("{step}, on {on}: {what}"));
                continue;
            }
        };
        *counts.entry(outcome).or_default() += 1;
    }
    let (counts, count) = (counts.iter().map(|(outcome, count)| format!("{count} {outcome}, ")), missing.len());
    println!("{file}: {}{count} missing", String::from_iter(counts));
    BTreeSet::from_iter(missing).iter().for_each(|it| println!("  {it}"));
    Ok(count == 0)
}

/// The events that take place in each step.
type EventsByStep = Vec<BTreeSet<usize>>;

fn observe(trace: &Trace, found: &Dependences) -> Result<(Vec<Dependence>, EventsByStep), Box<dyn Error>> {
    let events = Vec::from_iter(found.events.iter().map(|it| (it.page.path(), &it.selector, &it.r#type)));
    let chrome = ChromeOptions {
        path: None,
        headed: false,
        opens_devtools: false,
        timeout: TIME,
        jobs: 1,
        interrupt: Default::default(),
    };
    let mut replayer = Replayer::new(trace, chrome);
    replayer.hooks.probe = Some(Probe::new(HEARD.replace("EVENTS", &serde_json::to_string(&events)?).leak()));
    let mut instrumenter = replayer.instrumenter(&Symptom::When { expression: "false".into() });
    let graph = replayer.follow(&Plan::faithful(trace, None), &mut instrumenter)?.graph;
    if !graph.is_whole() {
        return Err("the slicer's graph is not whole".into());
    }
    let (probe, mut events_of) =
        (replayer.hooks.probe.take().unwrap_or_default(), vec![BTreeSet::new(); trace.steps.len()]);
    for (message, step) in probe.messages.iter().zip(probe.steps).filter_map(|(message, step)| Some((message, step?))) {
        events_of[step].insert(message.parse()?);
    }
    Ok((graph.dependences(), events_of))
}
