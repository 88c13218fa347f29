use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::ensure;
use clap::Args;
use jstrace_server::{Database, work};

use crate::daemon::{DaemonArguments, run_until_stopped};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    daemon: DaemonArguments,
}

pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<()> {
    ensure!(arguments.daemon.workers > 0, "with --workers 0 a worker has nothing to do.");
    let (database, workers) = arguments.daemon.prepare()?;
    if let Database::Sqlite(folder) = &database {
        // It would wait for ever on an empty database of its own.
        ensure!(
            folder.is_dir(),
            "{}: no service keeps its data here. Set DATABASE_URL, or name its folder with --data.",
            folder.display()
        );
    }
    run_until_stopped(interrupt, |stop| work(&database, workers, stop))
}
