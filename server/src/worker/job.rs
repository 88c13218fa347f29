//! One reduction, in a process of its own that has no database and no secrets, and can be killed.
//!
//! It reads a line of `Assignment` and then the trace. Any further byte ends the search early, and the end of its
//! input ends the process, as when its worker is killed. It writes lines of `Notice`.

use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::Ordering;

use jstrace_reducer::{Explanation, Progress, Reduction, explain, reduce, to_playwright};
use jstrace_replayer::{ChromeOptions, Error};
use jstrace_trace::{Symptom, Trace, parse_trace};
use serde::{Deserialize, Serialize};

use crate::details::Details;
use crate::reduction::Method;
use crate::store::FileName;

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
    },
    NotReproduced {
        replays: i64,
        cause: String,
    },
    /// Another try would end the same way.
    Failed(String),
    Setback(String),
    OutOfTime,
}

pub fn run_job(chrome: &ChromeOptions) -> io::Result<()> {
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line)?;
    let assignment: Assignment = serde_json::from_str(&line)?;
    let mut bytes = vec![0; assignment.trace_bytes];
    io::stdin().read_exact(&mut bytes)?;
    let interrupt = chrome.interrupt.clone();
    std::thread::spawn(move || {
        io::stdin().lock().bytes().map_while(Result::ok).for_each(|_| interrupt.store(true, Ordering::Relaxed));
        std::process::exit(0);
    });

    let parsed = parse_trace(&bytes);
    drop(bytes);
    let verdict = match parsed.map(|trace| carry_out(&trace, assignment, chrome)) {
        Ok(Ok(verdict)) => verdict,
        Ok(Err(Error::Interrupted)) => Verdict::OutOfTime,
        Ok(Err(error @ (Error::BadExpression(_) | Error::BadPlace(_)))) => {
            Verdict::Failed(error.to_string().trim_start_matches('-').into())
        }
        Ok(Err(error)) => Verdict::Setback(error.to_string()),
        Err(flaw) => Verdict::Failed(format!("The trace {flaw}")),
    };
    tell(&Notice::Ended(verdict), &[])
}

fn carry_out(trace: &Trace, assignment: Assignment, chrome: &ChromeOptions) -> Result<Verdict, Error> {
    let mut on_progress = |Progress { stage, steps, replays }| {
        drop(tell(&Notice::Progress { stage: stage.into(), steps: steps as i64, replays: replays as i64 }, &[]));
    };
    let Reduction { mut report, trace: reduced } =
        reduce(trace, assignment.symptom, assignment.method.into(), chrome, &mut on_progress)?;
    report.warnings.extend(report.interrupted.then(|| CUT_SHORT.into()));
    let replays = report.replays as i64;

    let mut explanation = Explanation::default();
    let verdict = match reduced.as_ref().and_then(|reduced| Some((reduced, reduced.symptom.as_ref()?))) {
        Some((reduced, symptom)) => {
            on_progress(Progress { stage: "explain", steps: reduced.steps.len(), replays: report.replays });
            send(FileName::Reduced, &serde_json::to_vec(reduced).map_err(io::Error::from)?)?;
            match to_playwright(reduced, Some(symptom), chrome) {
                Ok(test) => send(FileName::Playwright, test.as_bytes())?,
                Err(error) => report.warnings.push(format!("There is no test: {error}")),
            }
            match explain(reduced, symptom, chrome) {
                Ok(found) => explanation = found,
                Err(Error::ChromeGone) => return Err(Error::ChromeGone),
                Err(error) => report.warnings.push(format!("There are no screenshots and no graph: {error}")),
            }
            Verdict::Reduced { steps: reduced.steps.len() as i64, replays }
        }
        None if report.slice.is_some() => {
            Verdict::NotReproduced { replays, cause: "The whole trace shows the symptom, but no result did.".into() }
        }
        None => {
            Verdict::NotReproduced { replays, cause: "The symptom did not show in a replay of the whole trace.".into() }
        }
    };
    for picture in &explanation.pictures {
        send(FileName::Screenshot(picture.after), &picture.jpeg)?;
    }
    let details = Details::new(trace, reduced.as_ref(), report, &explanation);
    send(FileName::Details, &serde_json::to_vec(&details).map_err(io::Error::from)?)?;
    Ok(verdict)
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
