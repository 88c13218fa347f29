use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::Args;
use jstrace_handlers::{Binding, Handler, list_handlers};
use jstrace_replayer::record_load;
use jstrace_sources::short_path;
use jstrace_trace::Trace;
use serde::Serialize;

use crate::arguments::ChromeArguments;
use crate::printing::{self, count, say};
use crate::source::{Source, Wanted};

#[derive(Args)]
#[command(mut_arg("trace", |it| it.value_name("URL|TRACE").help("A page's address, a trace file, or the link to a trace")))]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    chrome: ChromeArguments,
}

#[derive(Serialize)]
struct Report<'a> {
    handlers: Vec<Entry<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Entry<'a> {
    selector: &'a str,
    event: &'a str,
    name: &'a str,
    source: Place<'a>,
}

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    line: u32,
    column: u32,
}

pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<()> {
    let chrome = arguments.chrome.options(false, interrupt);
    let trace = arguments.source.read_or_record(Wanted::Original, |url| Ok(record_load(&chrome, url)?))?;
    let listing = list_handlers(&trace, &chrome)?;
    let entries: Vec<_> = listing.bindings.iter().map(entry_of).collect();

    printing::warnings(&listing.warnings);
    if arguments.json {
        return printing::json(&Report { handlers: entries, warnings: &listing.warnings });
    }
    print_by_element(&entries);
    print_by_step(&trace, &listing.by_step);
    say(&match entries.len() {
        0 => "No function of the app's own handles an event.".into(),
        number => format!("Found {}.", count(number, "handler")),
    });
    Ok(())
}

fn entry_of(Binding { selector, handler }: &Binding) -> Entry<'_> {
    let source =
        Place { file: short_path(&handler.source.url), line: handler.source.line, column: handler.source.column };
    Entry { selector, event: &handler.event, name: &handler.name, source }
}

fn print_by_element(entries: &[Entry]) {
    let width = |text: fn(&Entry) -> usize| entries.iter().map(text).max().unwrap_or(0);
    let (events, names) = (width(|it| it.event.chars().count()), width(|it| it.name.chars().count()));
    let mut groups: Vec<Vec<&Entry>> = Vec::new();
    for entry in entries {
        match groups.iter_mut().find(|group| group[0].selector == entry.selector) {
            Some(group) => group.push(entry),
            None => groups.push(vec![entry]),
        }
    }
    for group in groups {
        say(group[0].selector);
        for Entry { event, name, source: Place { file, line, column }, .. } in group {
            say(&format!("  {event:events$}  {name:names$}  {file}:{line}:{column}"));
        }
    }
}

fn print_by_step(trace: &Trace, by_step: &[Vec<Handler>]) {
    for ((step, handlers), number) in trace.steps.iter().zip(by_step).zip(1..).filter(|((_, it), _)| !it.is_empty()) {
        say(&format!("Step {number}: {}", step.describe(&trace.targets)));
        for Handler { event, name, source } in handlers {
            say(&format!("  {event}  {name}  {}:{}:{}", short_path(&source.url), source.line, source.column));
        }
    }
}
