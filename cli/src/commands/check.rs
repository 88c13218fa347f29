use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::anyhow;
use clap::{Args, ValueEnum};
use jstrace_analyzer::{Call, Certainty, Files, Named, Report, Sites, Typed, Units, Unmodelled, Warning, check_pages};
use jstrace_checker::{check_trace, to_sarif};
use serde::Serialize;

use crate::arguments::ChromeArguments;
use crate::printing::{self, count, say};
use crate::source::{Source, Wanted};

pub(super) const TIME_FOR_A_PAGE: Duration = Duration::from_secs(20);
/// For the replay of a trace and all its units.
const TIME_FOR_A_TRACE: Duration = Duration::from_secs(50);

#[derive(Args)]
#[command(mut_arg("trace", |it| it.value_name("URL|FOLDER|TRACE").help("A page's address or file, a folder of pages, a trace file, or the link to a trace")))]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// List the functions that nothing calls
    #[arg(long)]
    dead_code: bool,
    /// List what each variable and parameter may hold
    #[arg(long)]
    types: bool,
    /// List which function may call which
    #[arg(long)]
    call_graph: bool,
    /// How to print the warnings
    #[arg(long, value_enum, default_value_t = Format::Text, conflicts_with = "json")]
    format: Format,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    chrome: ChromeArguments,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// As a compiler does
    Text,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Output<'a> {
    warnings: &'a [Warning],
    sites: Sites,
    unmodelled: &'a [Unmodelled],
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<&'a Units>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dead_code: Option<&'a [Named]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    types: Option<&'a [Typed]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    call_graph: Option<&'a [Call]>,
}

/// Returns whether there are no warnings.
pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<bool> {
    let Arguments { source, dead_code, types, call_graph, format, json, chrome } = arguments;
    anyhow::ensure!(
        format == Format::Text || !(dead_code || types || call_graph),
        "SARIF holds only warnings. For the lists, use --json."
    );
    let site = source.site()?;
    let report = match &site {
        Some(site) => check_pages(site, &site.pages, TIME_FOR_A_PAGE, types),
        None => {
            check_trace(&source.read(Wanted::Original)?, &chrome.options(false, interrupt), TIME_FOR_A_TRACE, types)?
        }
    };
    let mut report = report.map_err(|sentence| anyhow!(sentence))?;
    site.inspect(|site| report.places_mut().for_each(|place| place.file = site.path_of(&place.file)));
    let Report { warnings, sites, unmodelled, notes, units, .. } = &report;
    let output = Output {
        warnings,
        sites: *sites,
        unmodelled,
        notes,
        units: units.as_ref(),
        dead_code: dead_code.then_some(&report.dead_code),
        types: types.then_some(&report.types),
        call_graph: call_graph.then_some(&report.calls),
    };
    printing::warnings(notes);
    match format {
        Format::Sarif => printing::json(&to_sarif(warnings))?,
        Format::Text if json => printing::json(&output)?,
        Format::Text => print(&output),
    }
    Ok(warnings.is_empty())
}

fn print(output: &Output) {
    for Warning { place, certainty, message, source, .. } in output.warnings {
        say(&format!("{place}: {}: {message}", if *certainty == Certainty::Definite { "error" } else { "warning" }));
        if let Some((line, before)) = source {
            say(&format!("{:>5} | {line}", place.line));
            say(&format!("{:>5} | {}^", "", " ".repeat(*before)));
        }
    }
    output
        .dead_code
        .into_iter()
        .flatten()
        .for_each(|Named { place, name }| say(&format!("{place}: nothing calls {name}")));
    output
        .types
        .into_iter()
        .flatten()
        .for_each(|it| say(&format!("{}: {}: {}", it.variable.place, it.variable.name, it.r#type)));
    let named = |Named { place, name }: &Named| format!("{name} ({place})");
    for Call { caller, callee } in output.call_graph.into_iter().flatten() {
        say(&format!("{} -> {}", caller.as_ref().map_or("(browser or library)".into(), named), named(callee)));
    }
    for Unmodelled { what, count: number, first } in output.unmodelled {
        say(&format!("Not modelled, at {}: {what}. The first is {first}.", count(*number, "place")));
    }
    if let Some(Units { total, late }) = output.units {
        late.iter().for_each(|unit| say(&format!("Past its time limit: {unit}.")));
        say(&format!("Analysed {}, {} in time.", count(*total, "unit"), total - late.len()));
    }
    let definite = output.warnings.iter().filter(|it| it.certainty == Certainty::Definite).count();
    let Sites { total, safe } = output.sites;
    say(&format!(
        "{definite} definite, {} possible. {safe} of {} proven safe.",
        output.warnings.len() - definite,
        count(total, "site")
    ));
}
