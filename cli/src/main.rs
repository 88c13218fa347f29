//! The `jstrace` binary: arguments and printing only.

mod arguments;
mod client;
mod commands;
mod daemon;
mod pausing;
mod printing;
mod source;
mod source_maps;

use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::{CommandFactory, Parser};

use arguments::{Cli, Command};

const BAD_INPUT_OR_SET_UP: u8 = 2;
/// As a shell reports a program that Ctrl-C ended.
const INTERRUPTED: u8 = 130;
/// Wrappers such as `npx` pass on a Ctrl-C that the terminal has already sent, which must not count as a second one.
const SAME_KEYPRESS: Duration = Duration::from_millis(500);

fn main() -> ExitCode {
    let cli = Cli::parse();
    match run(cli.command) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            printing::note(&format!("error: {error}"));
            let is_interrupted = matches!(error.downcast_ref(), Some(jstrace_replayer::Error::Interrupted));
            ExitCode::from(if is_interrupted { INTERRUPTED } else { BAD_INPUT_OR_SET_UP })
        }
    }
}

/// Returns false where a symptom did not show, or where there are warnings.
fn run(command: Command) -> anyhow::Result<bool> {
    let interrupt = Arc::new(AtomicBool::new(false));
    let flag = interrupt.clone();
    let mut latest: Option<Instant> = None;
    // These have nothing to finish, so a signal simply ends them.
    if !matches!(command, Command::Upload(_) | Command::Job(_) | Command::Check(_) | Command::Deps(_)) {
        ctrlc::set_handler(move || {
            if latest.replace(Instant::now()).is_none_or(|latest| latest.elapsed() > SAME_KEYPRESS) {
                flag.store(true, Ordering::Relaxed);
            }
        })?;
    }
    match command {
        Command::Record(arguments) => commands::record::run(arguments, interrupt).map(|()| true),
        Command::Proxy(arguments) => commands::proxy::run(arguments, interrupt).map(|()| true),
        Command::Replay(arguments) => commands::replay::run(arguments, interrupt),
        Command::Reduce(arguments) => commands::reduce::run(arguments, interrupt),
        Command::Export(arguments) => commands::export::run(arguments, interrupt).map(|()| true),
        Command::Handlers(arguments) => commands::handlers::run(arguments, interrupt).map(|()| true),
        Command::Check(arguments) => commands::check::run(arguments, interrupt),
        Command::Deps(arguments) => commands::deps::run(arguments, interrupt).map(|()| true),
        Command::Explore(arguments) => commands::explore::run(arguments, interrupt),
        Command::Serve(arguments) => commands::serve::run(arguments, interrupt).map(|()| true),
        Command::Worker(arguments) => commands::worker::run(arguments, interrupt).map(|()| true),
        Command::Upload(arguments) => commands::upload::run(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "jstrace", &mut script);
            drop(std::io::stdout().write_all(&script));
            Ok(true)
        }
        Command::Job(chrome) => Ok(jstrace_server::run_job(&chrome.options(false, interrupt)).map(|()| true)?),
    }
}
