use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, value_parser};
use jstrace_explorer::{Finding, Guidance, Options, Progress, Report, Statements, explore};
use url::Url;

use super::record::parse_address;
use crate::arguments::ChromeArguments;
use crate::printing::{self, count, note, say};

#[derive(Args)]
pub(crate) struct Arguments {
    /// The page to start from. Use a test deployment: every control is clicked
    #[arg(value_parser = parse_address)]
    url: Url,
    /// The folder for each error's trace and test, and for the coverage
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// How long all of it may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = value_parser!(u64).range(1..=86_400))]
    budget: u64,
    /// The same seed gives the same order of sequences
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Leave alone the elements that match, and all within them; may be repeated
    #[arg(long, value_name = "SELECTOR", value_parser = NonEmptyStringValueParser::new())]
    avoid: Vec<String>,
    /// Run every sequence of up to N moves, and no longer one
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=100))]
    depth: Option<u8>,
    /// Use no dependences: prune nothing, and follow coverage alone
    #[arg(long)]
    no_prune: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    chrome: ChromeArguments,
}

/// Returns whether it found no error.
pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<bool> {
    let Arguments { url, output, budget, seed, avoid, depth, no_prune, json, chrome } = arguments;
    note(&format!(
        "warning: This acts on the live app at {}: it clicks, types, submits and deletes. Spare a control with --avoid.",
        url.origin().ascii_serialization()
    ));
    let guidance = if no_prune { Guidance::Coverage } else { Guidance::Dependences };
    let (budget, depth) = (Duration::from_secs(budget), depth.map(usize::from));
    let options = Options { url, output, budget, seed, depth, avoid, guidance };
    let report = explore(&options, &chrome.options(false, interrupt), &mut progress_printer())?;

    printing::warnings(&report.warnings);
    if json {
        printing::json(&report)?;
    } else {
        print_report(&report, &options);
    }
    Ok(report.errors.is_empty())
}

fn print_report(report: &Report, options: &Options) {
    for Finding { message, place, descriptions, trace, test, .. } in &report.errors {
        say(&place.as_ref().map_or_else(|| message.clone(), |place| format!("{message} ({place})")));
        descriptions.iter().zip(1..).for_each(|(description, number)| say(&format!("  {number}. {description}")));
        if descriptions.is_empty() {
            say("  Opening the page is enough.");
        }
        [Some(trace), test.as_ref()].into_iter().flatten().for_each(|path| say(&format!("  Wrote {}", path.display())));
        say("");
    }
    let errors = if report.errors.is_empty() { "no error".into() } else { count(report.errors.len(), "error") };
    let rest = if report.complete { ", and none is left" } else { "" };
    say(&format!("Found {errors} in {}; {} were pruned{rest}.", count(report.sequences, "sequence"), report.pruned));
    say(&format!("Covered {}: {}", share(report.statements), options.output.join("lcov.info").display()));
}

fn share(Statements { covered, total }: Statements) -> String {
    format!("{covered} of {} ({}%)", count(total, "statement"), (100 * covered).checked_div(total).unwrap_or(0))
}

/// On a terminal, one line that changes. Elsewhere, a line for each error.
fn progress_printer() -> impl FnMut(Progress) {
    let (spinner, mut found) = (printing::spinner(), 0);
    move |Progress { sequences, statements, errors }| {
        let state = format!("{}, {}, {}", count(sequences, "sequence"), share(statements), count(errors, "error"));
        if spinner.is_hidden() && std::mem::replace(&mut found, errors) < errors {
            note(&state);
        }
        spinner.set_message(state);
    }
}
