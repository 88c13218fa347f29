//! The command line, and the arguments that several commands share.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, Parser, Subcommand, value_parser};
use jstrace_replayer::ChromeOptions;
use jstrace_sources::Sources;
use jstrace_trace::{Symptom, Trace};

use crate::commands::{check, deps, explore, export, handlers, proxy, record, reduce, replay, serve, upload, worker};

/// Record a web visit, replay it offline, and cut it to the few steps that show a bug.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit codes: 0 done or reproduced, 1 not reproduced or warnings, 2 bad input or set-up."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Open Chrome and record a visit, until Ctrl-C or the window closes
    Record(record::Arguments),
    /// Serve an app with the recorder added, and record visits to it in any browser
    Proxy(proxy::Arguments),
    /// Replay a trace with the network closed, and say whether the symptom shows
    Replay(replay::Arguments),
    /// Cut a trace to the steps that show the symptom
    Reduce(reduce::Arguments),
    /// Write a trace as a failing test, a DevTools flow or a bug report
    Export(export::Arguments),
    /// List the app's own event handlers, behind the dispatchers of its libraries
    Handlers(handlers::Arguments),
    /// Find errors that no visit has hit yet, in a page, a folder or the states of a trace
    Check(check::Arguments),
    /// Work out which events of a page can affect which
    Deps(deps::Arguments),
    /// Search a live app for errors, and reduce each to its steps and a failing test
    Explore(explore::Arguments),
    /// Run the service: a web UI and an API that reduce uploaded traces
    Serve(serve::Arguments),
    /// Reduce the traces that a service has queued
    Worker(worker::Arguments),
    /// Send a trace to a service, and print its link
    Upload(upload::Arguments),
    /// Print the script that completes jstrace's commands in a shell
    Completions { shell: clap_complete::Shell },
    /// One reduction for a worker, which starts it
    #[command(hide = true)]
    Job(ChromeArguments),
}

#[derive(Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Symptom (default: the one stored in the trace, else its last uncaught error)")]
pub(crate) struct SymptomArguments {
    /// An uncaught error or unhandled rejection whose message contains TEXT
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    error: Option<String>,
    /// A JavaScript expression that is true in the page once the bug has struck
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    when: Option<String>,
    /// A line of a script, or of a source in its map, is run, such as cart.js:41
    #[arg(long, value_name = "FILE:LINE", value_parser = Symptom::reaching)]
    reaches: Option<Symptom>,
}

#[derive(Args)]
#[command(next_help_heading = "Chrome")]
pub(crate) struct ChromeArguments {
    /// The Chrome or Chromium to use [default: found on PATH or in the usual places]
    #[arg(long, value_name = "PATH", env = "JSTRACE_CHROME")]
    chrome: Option<PathBuf>,
    /// How long a page may take to respond before it counts as hung
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = value_parser!(u64).range(1..=86_400))]
    timeout: u64,
}

impl SymptomArguments {
    /// As the service's query takes it.
    pub(crate) fn as_query(&self) -> Option<(&'static str, String)> {
        let reaches = match &self.reaches {
            Some(Symptom::Reaches { file, line, .. }) => Some(format!("{file}:{line}")),
            _ => None,
        };
        let given = [("error", self.error.clone()), ("when", self.when.clone()), ("reaches", reaches)];
        given.into_iter().find_map(|(name, value)| Some((name, value?)))
    }

    /// The symptom to look for, and where it came from if it was not given.
    pub(crate) fn or_default_of(self, trace: &Trace) -> anyhow::Result<Option<(Symptom, &'static str)>> {
        let error = self.error.map(|text| Symptom::Error { text, like: None }.pinned_to(&trace.errors));
        let given = error.or(self.when.map(|expression| Symptom::When { expression })).or(self.reaches);
        let source =
            if trace.symptom.is_some() { " (stored in the trace)" } else { " (the trace's last uncaught error)" };
        let chosen = given.map(|symptom| (symptom, "")).or_else(|| Some((trace.default_symptom()?, source)));
        let Some((symptom, source)) = chosen else { return Ok(None) };
        let resolved = Sources::of(trace).resolve(symptom).map_err(jstrace_replayer::Error::BadPlace)?;
        Ok(Some((resolved, source)))
    }
}

impl ChromeArguments {
    /// For another run of this program.
    pub(crate) fn as_flags(&self) -> Vec<OsString> {
        let path = self.chrome.iter().flat_map(|path| ["--chrome".into(), path.into()]);
        path.chain(["--timeout".into(), self.timeout.to_string().into()]).collect()
    }

    pub(crate) fn options(self, headed: bool, interrupt: Arc<AtomicBool>) -> ChromeOptions {
        ChromeOptions {
            path: self.chrome,
            headed,
            opens_devtools: false,
            timeout: Duration::from_secs(self.timeout),
            jobs: 1,
            interrupt,
        }
    }
}
