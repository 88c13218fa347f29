use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::Args;
use jstrace_reducer::ReplayReport;
use jstrace_replayer::{Plan, Replayer};

use crate::arguments::{ChromeArguments, SymptomArguments};
use crate::printing::{self, count, note, say};
use crate::source::{Source, Wanted};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Show the window, and replay at the recorded pace
    #[arg(long)]
    headed: bool,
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
    let symptom = arguments.symptom.or_default_of(&trace);
    note(&match &symptom {
        Some((symptom, source)) => format!("Symptom{source}: {symptom}"),
        None => "No symptom: the trace has no uncaught error, and none was given.".into(),
    });
    let symptom = symptom.as_ref().map(|(symptom, _)| symptom);
    let mut plan = Plan::faithful(&trace, symptom);
    plan.manner.is_paced = arguments.headed;
    let outcome = Replayer::new(&trace, arguments.chrome.options(arguments.headed, interrupt)).replay(&plan)?;
    let report = ReplayReport::new(&trace, symptom, outcome);

    printing::warnings(&report.warnings);
    if arguments.json {
        printing::json(&report)?;
    } else {
        let steps = format!("{} of {} made", report.steps.ran, count(report.steps.total, "step"));
        say(&match (symptom, report.reproduced) {
            (None, _) => format!("Replayed: {steps}."),
            (_, true) => format!("Reproduced: {steps}."),
            (_, false) => format!("Not reproduced: {steps}."),
        });
        printing::divergence(report.divergence.as_ref());
        if !report.reproduced {
            printing::errors(&report.errors);
        }
    }
    Ok(report.reproduced || symptom.is_none() && report.divergence.is_none())
}
