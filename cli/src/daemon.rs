//! What `serve` and `worker` share: the database, the limits of a job, the log, and stopping.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::{Args, value_parser};
use jstrace_server::{Database, WorkerOptions};
use tracing_subscriber::EnvFilter;

use crate::arguments::ChromeArguments;

const STOP_LOOK_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Args)]
pub(crate) struct DaemonArguments {
    /// The folder of the SQLite database. With DATABASE_URL=postgres://… in the environment, Postgres is used instead
    #[arg(long, value_name = "DIR", default_value = "jstrace-data")]
    data: PathBuf,
    /// How many reductions this process makes at once
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u8))]
    pub(crate) workers: u8,
    /// The time limit of one reduction
    #[arg(long, value_name = "SECONDS", default_value_t = 900, value_parser = value_parser!(u64).range(1..=86_400))]
    job_seconds: u64,
    /// The memory limit of one reduction, with its Chrome
    #[arg(long, value_name = "MIB", default_value_t = 4096, value_parser = value_parser!(u32).range(1..))]
    job_memory: u32,
    #[command(flatten)]
    chrome: ChromeArguments,
}

impl DaemonArguments {
    /// Starts the log, and finds out now if no reduction could be made.
    pub(crate) fn prepare(self) -> anyhow::Result<(Database, WorkerOptions)> {
        start_log();
        let job_arguments = ["job".into()].into_iter().chain(self.chrome.as_flags()).collect();
        if self.workers > 0 {
            self.chrome.options(false, Arc::default()).find()?;
            warn_of_root();
        }
        let url = std::env::var("DATABASE_URL").ok().filter(|url| !url.is_empty());
        let workers = WorkerOptions {
            workers: self.workers.into(),
            time_limit: Duration::from_secs(self.job_seconds),
            memory_limit_bytes: u64::from(self.job_memory) << 20,
            job_command: (this_program()?, job_arguments),
        };
        Ok((url.map_or(Database::Sqlite(self.data), Database::Postgres), workers))
    }
}

/// Runs `work`, which is given the future that a signal completes.
pub(crate) fn run_until_stopped<Work: Future<Output = Result<(), jstrace_server::Error>>>(
    interrupt: Arc<AtomicBool>,
    work: impl FnOnce(std::pin::Pin<Box<dyn Future<Output = ()>>>) -> Work,
) -> anyhow::Result<()> {
    let stop = async move {
        while !interrupt.load(Ordering::Relaxed) {
            tokio::time::sleep(STOP_LOOK_INTERVAL).await;
        }
    };
    let runtime = tokio::runtime::Runtime::new()?;
    let ended = runtime.block_on(work(Box::pin(stop)));
    runtime.shutdown_background();
    Ok(ended?)
}

/// An upgrade can replace the file while this runs, and a job must speak this version's protocol.
fn this_program() -> std::io::Result<PathBuf> {
    if cfg!(target_os = "linux") { Ok("/proc/self/exe".into()) } else { std::env::current_exe() }
}

fn start_log() {
    let filter = EnvFilter::try_from_env("JSTRACE_LOG").unwrap_or_else(|_| EnvFilter::new("jstrace=info"));
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).with_target(false);
    if std::io::stderr().is_terminal() {
        log.init()
    } else {
        log.json().flatten_event(true).with_span_list(false).init()
    }
}

fn warn_of_root() {
    #[cfg(unix)]
    if rustix::process::geteuid().is_root() {
        tracing::warn!(
            "Chrome has no sandbox as root. Run workers as another user before you take in strangers' traces."
        );
    }
}
