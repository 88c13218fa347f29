use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{Args, ValueEnum};
use jstrace_reducer::{Export, to_devtools, to_html, to_markdown, to_playwright};
use jstrace_trace::{check_writable, write_atomically};

use crate::arguments::{ChromeArguments, SymptomArguments};
use crate::printing::{self, say};
use crate::source::{Source, Wanted};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    #[arg(long, value_enum, default_value_t = Format::Playwright)]
    format: Format,
    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    symptom: SymptomArguments,
    #[command(flatten)]
    chrome: ChromeArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A test for @playwright/test, to run against the live app
    Playwright,
    /// A flow for Chrome's DevTools Recorder, or @puppeteer/replay
    Devtools,
    /// A bug report to paste
    Markdown,
    /// One file with the steps, screenshots, causes and source
    Html,
}

pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<()> {
    let trace = arguments.source.read(Wanted::Shortest)?;
    if let Some(output) = &arguments.output {
        check_writable(output, arguments.source.file())?;
    }
    let symptom = arguments.symptom.or_default_of(&trace)?.map(|(symptom, _)| symptom);
    let export = match arguments.format {
        Format::Playwright => to_playwright,
        Format::Devtools => to_devtools,
        Format::Markdown => to_markdown,
        Format::Html => to_html,
    };
    let Export { text, warnings } = export(&trace, symptom.as_ref(), &arguments.chrome.options(false, interrupt))?;
    printing::warnings(&warnings);
    match &arguments.output {
        Some(output) => {
            write_atomically(output, text.as_bytes())?;
            say(&format!("Wrote {}", output.display()));
        }
        None => io::stdout().write_all(text.as_bytes())?,
    }
    Ok(())
}
