//! The queue, which is apalis in the same database. A job is added in the transaction that gives it its work.

use std::panic::AssertUnwindSafe;
use std::time::Duration;

use apalis::prelude::*;
use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio_util::sync::CancellationToken;

use super::session::{Session, values};
use super::{Error, Result, Store, to_json};
use crate::secret::new_id;

/// A worker that misses four heartbeats loses its job to another.
const HEARTBEAT: Duration = Duration::from_secs(3);
const MISSED_HEARTBEATS: usize = 4;
const POLL: Duration = Duration::from_millis(300);
/// Handlers count their own tries, and end a job with a cause. This only stops a job whose handler cannot.
const MOST_DELIVERIES: usize = 1000;

pub(crate) trait Job: Serialize + DeserializeOwned + Send + Sync + Unpin + 'static {
    const QUEUE: &'static str;
}

impl Session {
    pub(super) async fn enqueue<J: Job>(&mut self, job: &J, delay: Duration) -> Result<()> {
        let task = TaskBuilder::new(to_json(job)?.into_bytes()).run_after(delay).max_attempts(MOST_DELIVERIES).build();
        match self {
            Self::Sqlite(held) => {
                match apalis_sqlite::queries::push_tasks(held.connection(), J::QUEUE, &[task]).await {
                    Err(apalis_sqlite::Error::Database(error)) => Err(error),
                    other => other.map_err(|error| Error::Encode(error.into())),
                }
            }
            Self::Postgres(held) => {
                match apalis_postgres::queries::push_tasks(held.connection(), J::QUEUE, vec![task]).await {
                    Err(apalis_postgres::Error::Database(error)) => Err(error),
                    other => other.map_err(|error| Error::Encode(error.into())),
                }
            }
        }
    }
}

impl Store {
    /// Hands jobs to `handle` one at a time, with the number of the delivery, until `stop` or an error of the database.
    /// A job whose handler fails, or is dropped, is delivered again.
    pub(crate) fn take_jobs<J: Job, Handled>(
        &self,
        stop: CancellationToken,
        handle: impl Fn(J, usize) -> Handled + Clone + Send + Sync + 'static,
    ) -> BoxFuture<'static, std::result::Result<(), WorkerError>>
    where
        Handled: Future<Output = std::result::Result<(), String>> + Send + 'static,
    {
        // Under its old name, a worker that started again would keep the lease on the job that it dropped.
        let builder = WorkerBuilder::new(format!("{}-{}", J::QUEUE, new_id()));
        let handler = move |job: J, attempt: Attempt| {
            let handled = AssertUnwindSafe(handle(job, attempt.current())).catch_unwind();
            handled.map(|ended| ended.unwrap_or_else(|_| Err(String::from("the job's handler panicked"))))
        };
        let stopped = async move {
            stop.cancelled().await;
            Ok::<_, WorkerError>(())
        };
        macro_rules! run {
            ($storage:expr, $config:expr) => {{
                let config = $config.queue(J::QUEUE).batch_size(1);
                let config = config.heartbeat_interval(HEARTBEAT).missed_heartbeats(MISSED_HEARTBEATS);
                let backend = $storage.with_config(config).poll_with_interval(POLL);
                builder.backend(backend).concurrency(1).build(handler).run_until(stopped).boxed()
            }};
        }
        match self {
            Self::Sqlite(pool) => run!(SqliteStorage::<J>::new(pool), apalis_sqlite::Config::default()),
            Self::Postgres(pool) => run!(PostgresStorage::<J>::new(pool), apalis_postgres::Config::default()),
        }
    }

    /// The queue itself keeps every job that is done, and every worker that it has seen.
    pub(super) async fn tidy_queue(&self) -> Result<()> {
        let statements = match self {
            Self::Sqlite(_) => [
                "DELETE FROM Jobs WHERE status IN ('Done', 'Killed')",
                "DELETE FROM Workers WHERE last_seen < unixepoch() - 86400
                 AND NOT EXISTS (SELECT 1 FROM Jobs WHERE lock_by = Workers.id)",
            ],
            Self::Postgres(_) => [
                "DELETE FROM apalis.jobs WHERE status IN ('Done', 'Killed')",
                "DELETE FROM apalis.workers WHERE last_seen < now() - interval '1 day'
                 AND NOT EXISTS (SELECT 1 FROM apalis.jobs WHERE lock_by = workers.id)",
            ],
        };
        let mut session = self.session().await?;
        for statement in statements {
            session.execute(statement, values![]).await?;
        }
        Ok(())
    }
}
