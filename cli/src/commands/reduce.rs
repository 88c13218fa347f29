use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use anyhow::anyhow;
use clap::{Args, ValueEnum, value_parser};
use jstrace_reducer::{Level, Place, Progress, ReduceReport, Reduction, Strategy, reduce};
use jstrace_replayer::ChromeOptions;
use jstrace_sources::Sources;
use jstrace_trace::{check_writable, write_trace};
use serde::Serialize;

use crate::arguments::{ChromeArguments, SymptomArguments};
use crate::printing::{self, argument, count, note, say};
use crate::source::{Source, Wanted};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Where to write the result [default: NAME.reduced.json, beside the input]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// How to find the steps that matter
    #[arg(long, value_enum, default_value_t = StrategyName::Auto)]
    strategy: StrategyName,
    /// Which dependences the slice follows [default: weak]
    #[arg(long, value_enum)]
    level: Option<LevelName>,
    /// How many browsers try steps side by side [default: one for every two cores, up to 4]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u8).range(1..=64))]
    jobs: Option<u8>,
    #[command(flatten)]
    symptom: SymptomArguments,
    #[command(flatten)]
    chrome: ChromeArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum StrategyName {
    /// The slice guides the search
    Auto,
    /// Replays alone, with no script instrumented
    Search,
    /// The verified slice alone
    Slice,
}

#[derive(Clone, Copy, ValueEnum)]
enum LevelName {
    /// Keep every step that ran a handler, or on which the browser acted
    Handler,
    /// Follow variables and properties, but not the page
    Js,
    /// And the DOM, as one variable
    CoarseDom,
    /// And the DOM, by node and attribute
    Dom,
    /// The strongest of those dependences, as far as they are needed
    Weak,
}

impl Arguments {
    fn strategy(&self) -> anyhow::Result<Strategy> {
        let level = match self.level {
            Some(LevelName::Handler) => Level::Handler,
            Some(LevelName::Js) => Level::Js,
            Some(LevelName::CoarseDom) => Level::CoarseDom,
            Some(LevelName::Dom) => Level::Dom,
            Some(LevelName::Weak) | None => Level::Weak,
        };
        match self.strategy {
            StrategyName::Auto => Ok(Strategy::Auto(level)),
            StrategyName::Slice => Ok(Strategy::Slice(level)),
            StrategyName::Search if self.level.is_none() => Ok(Strategy::Search),
            StrategyName::Search => Err(anyhow!("--strategy search takes no slice, so it has no --level.")),
        }
    }
}

#[derive(Serialize)]
struct Printed<'a> {
    #[serde(flatten)]
    report: &'a ReduceReport,
    /// Absent where nothing was written.
    output: Option<String>,
}

pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<bool> {
    let strategy = arguments.strategy()?;
    let trace = arguments.source.read(Wanted::Original)?;
    let input = arguments.source.name();
    let output = arguments.output.unwrap_or_else(|| default_output(&input));
    check_writable(&output, arguments.source.file())?;
    let (symptom, source) = arguments.symptom.or_default_of(&trace)?.ok_or_else(|| {
        anyhow!("{}: has no uncaught error to look for. Say what shows the bug, with --when EXPRESSION or --reaches FILE:LINE.", input.display())
    })?;
    note(&format!("Symptom{source}: {}", Sources::of(&trace).describe(&symptom)));

    let started = Instant::now();
    let jobs = arguments.jobs.map_or_else(default_jobs, usize::from);
    let chrome = ChromeOptions { jobs, ..arguments.chrome.options(false, interrupt) };
    let Reduction { report, trace: reduced } =
        reduce(&trace, symptom, strategy, &chrome, &mut progress_printer(started))?;
    if let Some(reduced) = &reduced {
        write_trace(&output, reduced)?;
    }

    printing::warnings(&report.warnings);
    if arguments.json {
        printing::json(&Printed { report: &report, output: report.reproduced.then(|| output.display().to_string()) })?;
    } else if report.reproduced {
        print_result(&report, &output, started.elapsed());
    } else if let (Strategy::Slice(_), Some(slice)) = (strategy, &report.slice) {
        say(&format!(
            "Not reproduced: the whole trace shows the symptom, but its slice of {} does not.",
            count(slice.steps.len(), "step")
        ));
        say("Try another --level, or leave out --strategy, which lets a search take over.");
    } else {
        say("Not reproduced: the symptom did not show in a replay of the whole trace.");
        printing::divergence(report.divergence.as_ref());
        printing::errors(&report.errors);
    }
    Ok(report.reproduced)
}

fn print_result(report: &ReduceReport, output: &Path, took: Duration) {
    let (before, after) = (count(report.steps.before, "step"), report.steps.after);
    let cost = format!("{}, {:.1} s", count(report.replays, "replay"), took.as_secs_f64());
    let opening = if report.interrupted { "Interrupted. So far reduced" } else { "Reduced" };
    say(&format!("{opening} {before} to {after}, verified in a fresh browser context ({cost}):"));
    say("");
    for (position, description) in report.descriptions.iter().enumerate() {
        say(&format!("  {}. {description}", position + 1));
        let Some(cause) = report.explanation.causes.get(position) else { continue };
        cause.notes().iter().for_each(|note| say(&format!("       {note}")));
        cause.written_at.as_ref().and_then(Place::code).inspect(|code| say(&format!("         > {code}")));
    }
    if report.descriptions.is_empty() {
        say("  Opening the page is enough.");
    }
    if let Some(place) = &report.explanation.thrown_at {
        say("");
        say(&format!("Thrown at {place}:{}", place.column));
        place.code().inspect(|code| say(&format!("  > {code}")));
    }
    say("");
    say(&format!("Wrote {}", output.display()));
    say(&format!("Next: jstrace export {} --format playwright -o bug.spec.ts", argument(output)));
}

/// On a terminal, one line that changes. Elsewhere, a line each time the result gets shorter.
fn progress_printer(started: Instant) -> impl FnMut(Progress) {
    let spinner = printing::spinner();
    let mut fewest = None;
    move |Progress { stage, steps, replays }| {
        let state = format!("{stage}: {} left, {}", count(steps, "step"), count(replays, "replay"));
        if spinner.is_hidden() && fewest.is_some_and(|fewest| steps < fewest) {
            note(&format!("{state}, {:.1} s", started.elapsed().as_secs_f64()));
        }
        fewest = Some(fewest.map_or(steps, |fewest: usize| fewest.min(steps)));
        spinner.set_message(state);
    }
}

/// One replay keeps about two cores busy, and a search can seldom tell more than its next four tries.
fn default_jobs() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| (cores.get() / 2).clamp(1, 4))
}

fn default_output(input: &Path) -> PathBuf {
    let mut stem = input.to_path_buf();
    for extension in ["gz", "json"] {
        if stem.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)) {
            stem.set_extension("");
        }
    }
    stem.with_added_extension("reduced.json")
}
