use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::anyhow;
use clap::{Args, ValueEnum};
use jstrace_analyzer::{Dependence, DependenceKind, Dependences, Files};
use jstrace_checker::{dependences_of, to_dot, to_svg};
use serde::Serialize;

use super::check::TIME_FOR_A_PAGE;
use crate::arguments::ChromeArguments;
use crate::printing::{self, count, say};
use crate::source::site_at;

const EVERYTHING: &str = "Much of the code is not followed, so little is ruled out.";

#[derive(Args)]
pub(crate) struct Arguments {
    /// A page's address or file, or a folder of pages
    #[arg(value_name = "URL|FOLDER")]
    site: PathBuf,
    /// How to print the dependences
    #[arg(long, value_enum, default_value_t = Format::Text, conflicts_with = "json")]
    format: Format,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    chrome: ChromeArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A list, with reasons
    Text,
    /// A picture of the graph
    Svg,
    /// The graph, for Graphviz
    Dot,
}

#[derive(Serialize)]
struct Output<'a> {
    dependencies: Vec<Entry<'a>>,
    conflicts: Vec<[&'a Named<'a>; 2]>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    event: &'a Named<'a>,
    on: &'a Named<'a>,
    kind: DependenceKind,
    reason: &'a str,
}

#[derive(Serialize)]
struct Named<'a> {
    selector: &'a str,
    event: &'a str,
    /// Only where the events are in several pages or frames.
    #[serde(skip_serializing_if = "Option::is_none")]
    page: Option<String>,
}

pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<()> {
    let (site, chrome) = (site_at(&arguments.site)?, arguments.chrome.options(false, interrupt));
    let mut found = dependences_of(&site, &chrome, TIME_FOR_A_PAGE).map_err(|sentence| anyhow!(sentence))?;
    found.notes.extend(found.is_everything.then(|| EVERYTHING.into()));
    let has_pages = found.events.iter().any(|event| event.page != found.events[0].page);
    let named = Vec::from_iter(found.events.iter().map(|event| Named {
        selector: &event.selector,
        event: &event.r#type,
        page: has_pages.then(|| site.name(&event.page)),
    }));
    let labels = Vec::from_iter(named.iter().map(|Named { selector, event, page }| match page {
        Some(page) => format!("{selector} {event} in {page}"),
        None => format!("{selector} {event}"),
    }));

    printing::warnings(&found.notes);
    match arguments.format {
        Format::Text if arguments.json => {
            let entries = found.direct.iter().map(|it| Entry {
                event: &named[it.event],
                on: &named[it.on],
                kind: it.kind,
                reason: &it.reason,
            });
            let conflicts = found
                .conflicts
                .iter()
                .filter(|(one, other)| one != other)
                .map(|(one, other)| [&named[*one], &named[*other]]);
            printing::json(&Output {
                dependencies: entries.collect(),
                conflicts: conflicts.collect(),
                notes: &found.notes,
            })?;
        }
        Format::Text => print(&found, &labels),
        Format::Svg => to_svg(&found, &labels).lines().for_each(say),
        Format::Dot => to_dot(&found, &labels).lines().for_each(say),
    }
    Ok(())
}

fn print(Dependences { events, direct, .. }: &Dependences, labels: &[String]) {
    for group in direct.chunk_by(|one, other| one.event == other.event) {
        say(&format!("{} depends on", labels[group[0].event]));
        let width = group.iter().map(|it| labels[it.on].chars().count()).max().unwrap_or(0);
        for Dependence { on, kind, reason, .. } in group {
            say(&format!("  {:width$}  {kind}: {reason}", labels[*on]));
        }
    }
    let assumed = direct.iter().filter(|it| it.kind == DependenceKind::Assumed).count();
    say(&format!("{} among {}, {assumed} assumed.", count(direct.len(), "dependence"), count(events.len(), "event")));
}
