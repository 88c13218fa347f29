use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::bail;
use clap::Args;
use jstrace_reducer::{ReplayReport, Verdict, replay_against};
use jstrace_replayer::{Plan, Replayer};
use jstrace_sources::Sources;
use url::Url;

use super::record::parse_address;
use crate::arguments::{ChromeArguments, SymptomArguments};
use crate::pausing;
use crate::printing::{self, count, note, say};
use crate::source::{Source, Wanted};

/// A page that someone is debugging has not hung.
const AT_A_BREAKPOINT: Duration = Duration::from_secs(86_400);

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Show the window, and replay at the recorded pace
    #[arg(long)]
    headed: bool,
    /// Open DevTools, and wait for Enter before each step
    #[arg(long, requires = "headed")]
    pause: bool,
    /// Take pages, scripts and styles from the build that runs there, and say whether the symptom is gone
    #[arg(long, value_name = "URL", value_parser = parse_address)]
    against: Option<Url>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    symptom: SymptomArguments,
    #[command(flatten)]
    chrome: ChromeArguments,
}

/// With no symptom to look for, a replay succeeds if it keeps to the recording.
pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<bool> {
    let trace = arguments.source.read(Wanted::Shortest)?;
    let symptom = arguments.symptom.or_default_of(&trace)?;
    note(&match &symptom {
        Some((symptom, source)) => format!("Symptom{source}: {}", Sources::of(&trace).describe(symptom)),
        None => "No symptom: the trace has no uncaught error, and none was given.".into(),
    });
    let symptom = symptom.as_ref().map(|(symptom, _)| symptom);
    let mut plan = Plan::faithful(&trace, symptom);
    plan.manner.is_paced = arguments.headed;
    let mut chrome = arguments.chrome.options(arguments.headed, interrupt);
    if arguments.pause {
        (chrome.opens_devtools, chrome.timeout) = (true, AT_A_BREAKPOINT);
    }
    let mut replayer = Replayer::new(&trace, chrome);
    if arguments.pause {
        replayer.hooks.may_go_on = Some(Box::new(pausing::on_enter(&trace)));
    }
    let report = match (&arguments.against, symptom) {
        (None, _) => ReplayReport::new(&trace, symptom, replayer.replay(&plan)?, None),
        (Some(build), Some(looked_for)) => {
            let (outcome, verdict) = replay_against(replayer, &trace, plan, looked_for, build)?;
            ReplayReport::new(&trace, symptom, outcome, Some(verdict))
        }
        (Some(_), None) => bail!("--against needs a symptom to look for. Give --error or --when."),
    };

    printing::warnings(&report.warnings);
    if arguments.json {
        printing::json(&report)?;
    } else {
        let steps = format!("{} of {} made", report.steps.ran, count(report.steps.total, "step"));
        say(&match (report.verdict, symptom, report.reproduced) {
            (Some(Verdict::Gone), ..) => format!("The symptom is gone: {steps}."),
            (Some(Verdict::StillThere), ..) => format!("The symptom is still there: {steps}."),
            (Some(Verdict::StepCannotBeMade), ..) => {
                format!("A step can no longer be made, so the fix is not proven: {steps}.")
            }
            (_, None, _) => format!("Replayed: {steps}."),
            (_, _, true) => format!("Reproduced: {steps}."),
            (_, _, false) => format!("Not reproduced: {steps}."),
        });
        printing::divergence(report.divergence.as_ref());
        if !report.reproduced {
            printing::errors(&report.errors);
        }
    }
    Ok(report.reproduced || symptom.is_none() && report.divergence.is_none())
}
