//! One reduction, in a process of its own that has no database and no secrets, and can be killed.
//!
//! It reads a line of `Assignment`, the trace, and the source maps that it asks for. Any further byte ends the search early, and the end of its
//! input ends the process, as when its worker is killed. It writes lines of `Notice`.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::Ordering;
use std::time::Duration;

use jstrace_analyzer::Warning;
use jstrace_checker::check_trace;
use jstrace_reducer::{Progress, ReduceReport, Reduction, html_of, photograph, reduce, to_devtools, to_playwright};
use jstrace_replayer::{ChromeOptions, Error, Picture};
use jstrace_sources::{Sources, WantedMap, supply_maps, wanted_maps};
use jstrace_trace::{SourceMap, Symptom, Trace, parse_trace};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::details::Details;
use crate::reduction::Method;
use crate::store::FileName;

const TIME_FOR_RISKS: Duration = Duration::from_secs(10);
const CUT_SHORT: &str = "The time limit ended the search, so fewer steps may be enough.";

#[derive(Serialize, Deserialize)]
pub(super) struct Assignment {
    pub(super) symptom: Symptom,
    pub(super) method: Method,
    pub(super) trace_bytes: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Notice {
    Progress {
        stage: String,
        steps: i64,
        replays: i64,
    },
    /// The answer is a line with the path and the length of each map that has one of these file names, and then their bytes.
    WantsMaps(BTreeSet<String>),
    /// Its bytes follow the line.
    File {
        name: FileName,
        bytes: usize,
    },
    Ended(Verdict),
}

#[derive(Serialize, Deserialize)]
pub(super) enum Verdict {
    Reduced {
        steps: i64,
        replays: i64,
        symptom: String,
    },
    NotReproduced {
        replays: i64,
        symptom: String,
        cause: String,
    },
    /// Another try would end the same way.
    Failed(String),
    Setback(String),
    OutOfTime,
}

pub fn run_job(chrome: &ChromeOptions) -> io::Result<()> {
    let assignment: Assignment = receive_line()?;
    let mut trace = match parse_trace(&receive_bytes(assignment.trace_bytes)?) {
        Ok(trace) => trace,
        Err(flaw) => return tell(&Notice::Ended(Verdict::Failed(format!("The trace {flaw}"))), &[]),
    };
    let published = trace.source_maps.clone();
    let warnings = take_uploaded_maps(&mut trace)?;
    trace.warnings.extend(warnings);
    let interrupt = chrome.interrupt.clone();
    std::thread::spawn(move || {
        io::stdin().lock().bytes().map_while(Result::ok).for_each(|_| interrupt.store(true, Ordering::Relaxed));
        std::process::exit(0);
    });

    let verdict = match carry_out(&trace, published, assignment, chrome) {
        Ok(verdict) => verdict,
        Err(Error::Interrupted) => Verdict::OutOfTime,
        Err(error @ (Error::BadExpression(_) | Error::BadPlace(_))) => {
            Verdict::Failed(error.to_string().trim_start_matches('-').into())
        }
        Err(error) => Verdict::Setback(error.to_string()),
    };
    tell(&Notice::Ended(verdict), &[])
}

/// Returns warnings.
fn take_uploaded_maps(trace: &mut Trace) -> io::Result<Vec<String>> {
    let names = wanted_maps(&trace.exchanges, &trace.bodies).iter().flat_map(WantedMap::file_names).collect();
    tell(&Notice::WantsMaps(names), &[])?;
    let listed: Vec<(String, usize)> = receive_line()?;
    let maps = listed.into_iter().map(|(path, length)| Ok((path, receive_bytes(length)?)));
    let maps = maps.collect::<io::Result<BTreeMap<_, _>>>()?;
    Ok(supply_maps(trace, &Vec::from_iter(maps.keys().cloned()), |path| Ok(maps[path].clone())).1)
}

fn carry_out(
    trace: &Trace,
    published: BTreeMap<String, SourceMap>,
    assignment: Assignment,
    chrome: &ChromeOptions,
) -> Result<Verdict, Error> {
    let mut on_progress = |Progress { stage, steps, replays }| {
        drop(tell(&Notice::Progress { stage: stage.into(), steps: steps as i64, replays: replays as i64 }, &[]));
    };
    let symptom = Sources::of(trace).resolve(assignment.symptom).map_err(Error::BadPlace)?;
    let Reduction { mut report, trace: mut reduced } =
        reduce(trace, symptom, assignment.method.into(), chrome, &mut on_progress)?;
    report.warnings.extend(report.interrupted.then(|| CUT_SHORT.into()));
    let (replays, symptom) = (report.replays as i64, report.symptom.clone());

    let (mut pictures, mut risks) = (Vec::new(), Vec::new());
    let verdict = match &mut reduced {
        Some(reduced) => {
            pictures = send_exports(reduced, &mut report, chrome)?;
            risks = risks_of(reduced, &mut report, chrome);
            // Whoever has a share link can download the result, and must not get uploaded maps with it.
            reduced.source_maps.retain(|script, map| published.get(script) == Some(map));
            reduced.drop_unused_bodies();
            send(FileName::Reduced, &serde_json::to_vec(reduced).map_err(io::Error::from)?)?;
            Verdict::Reduced { steps: reduced.steps.len() as i64, replays, symptom }
        }
        None => {
            let cause = match report.slice {
                Some(_) => "The whole trace shows the symptom, but no result did.",
                None => "The symptom did not show in a replay of the whole trace.",
            };
            Verdict::NotReproduced { replays, symptom, cause: cause.into() }
        }
    };
    let details = Details::new(trace, reduced.as_ref(), report, &pictures).with_risks(risks);
    send(FileName::Details, &serde_json::to_vec(&details).map_err(io::Error::from)?)?;
    Ok(verdict)
}

/// The result stands without them, so one that fails is only a warning.
fn send_exports(reduced: &Trace, report: &mut ReduceReport, chrome: &ChromeOptions) -> Result<Vec<Picture>, Error> {
    let symptom = reduced.symptom.as_ref();
    let pictures = match photograph(reduced, symptom, chrome) {
        Err(Error::ChromeGone) => return Err(Error::ChromeGone),
        taken => taken
            .inspect_err(|error| report.warnings.push(format!("There are no screenshots: {error}")))
            .unwrap_or_default(),
    };
    for picture in &pictures {
        send(FileName::Screenshot(picture.after), &picture.jpeg)?;
    }
    send(FileName::Html, html_of(reduced, symptom, &report.explanation, &pictures).as_bytes())?;
    for (name, kind, export) in [
        (FileName::Playwright, "test", to_playwright(reduced, symptom, chrome)),
        (FileName::Devtools, "flow", to_devtools(reduced, symptom, chrome)),
    ] {
        match export {
            Ok(export) => send(name, export.text.as_bytes())?,
            Err(error) => report.warnings.push(format!("There is no {kind}: {error}")),
        }
    }
    Ok(pictures)
}

/// The result stands without them too. They are not worth going past the time limit for.
fn risks_of(reduced: &Trace, report: &mut ReduceReport, chrome: &ChromeOptions) -> Vec<Warning> {
    if report.interrupted {
        return Vec::new();
    }
    let checked = check_trace(reduced, chrome, TIME_FOR_RISKS, false).unwrap_or_else(|error| Err(error.to_string()));
    let checked =
        checked.inspect_err(|cause| report.warnings.push(format!("Other risks were not looked for: {cause}")));
    checked.map(|checked| checked.warnings).unwrap_or_default()
}

fn receive_line<T: DeserializeOwned>() -> io::Result<T> {
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}

fn receive_bytes(length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    io::stdin().read_exact(&mut bytes).map(|()| bytes)
}

fn send(name: FileName, content: &[u8]) -> io::Result<()> {
    tell(&Notice::File { name, bytes: content.len() }, content)
}

fn tell(notice: &Notice, content: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    writeln!(output, "{}", serde_json::to_string(notice)?)?;
    output.write_all(content)?;
    output.flush()
}
