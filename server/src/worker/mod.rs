//! The work that goes on beside requests.

mod assembling;
mod housekeeping;
pub(crate) mod job;
mod memory;
mod reducing;
mod supervision;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

pub(crate) use housekeeping::keep_house;

use crate::store::{Job, Store};

/// Before a worker goes back to a database that failed it.
const RECONNECT_PAUSE: Duration = Duration::from_secs(2);

#[derive(Debug, Clone)]
pub struct WorkerOptions {
    /// How many reductions run at once.
    pub workers: usize,
    pub time_limit: Duration,
    /// For a job's process and its Chrome together.
    pub memory_limit_bytes: u64,
    /// A program, and the arguments with which it calls `run_job`.
    pub job_command: (PathBuf, Vec<OsString>),
}

pub(crate) fn start_reducing(store: &Store, options: WorkerOptions, tasks: &TaskTracker, stop: &CancellationToken) {
    let worker = Arc::new(reducing::Worker { store: store.clone(), options, stop: stop.clone() });
    for _ in 0..worker.options.workers {
        let worker = worker.clone();
        tasks.spawn(keep_taking(store.clone(), stop.clone(), move |job, _| worker.clone().reduce(job)));
    }
}

pub(crate) fn start_assembling(store: &Store, tasks: &TaskTracker, stop: &CancellationToken) {
    let (own_store, own_stop) = (store.clone(), stop.clone());
    tasks.spawn(keep_taking(store.clone(), stop.clone(), move |report, delivery| {
        let assembled =
            own_stop.clone().run_until_cancelled_owned(assembling::assemble(own_store.clone(), report, delivery));
        async { assembled.await.unwrap_or_else(|| Err("the server is stopping".into())) }
    }));
}

/// A worker of the queue ends when the database fails, so a new one takes its place.
async fn keep_taking<J: Job, Handled>(
    store: Store,
    stop: CancellationToken,
    handle: impl Fn(J, usize) -> Handled + Clone + Send + Sync + 'static,
) where
    Handled: Future<Output = Result<(), String>> + Send + 'static,
{
    while !stop.is_cancelled() {
        if let Err(error) = store.take_jobs(stop.clone(), handle.clone()).await {
            tracing::warn!(queue = J::QUEUE, %error, "a worker lost the database, and will try again");
            stop.run_until_cancelled(tokio::time::sleep(RECONNECT_PAUSE)).await;
        }
    }
}
