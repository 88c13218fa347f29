//! The service: it stores traces, has workers reduce them, and shows the results.

mod api;
mod details;
mod grouping;
mod intake;
mod reduction;
mod secret;
mod store;
mod time;
mod tracker;
mod worker;

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

pub use api::{ApiOptions, openapi};
pub use reduction::Status;
pub use store::{Database, OpenError};
pub use worker::WorkerOptions;
pub use worker::job::run_job;

use store::{Project, Store};

/// Within the 30 s after which systemd's and Kubernetes' usual settings kill a process.
const STOP_WAIT: Duration = Duration::from_secs(20);

pub struct ServeOptions {
    pub listen: SocketAddr,
    pub api: ApiOptions,
    /// For ever, where absent.
    pub traces_kept_for: Option<Duration>,
}

pub struct Started {
    pub address: SocketAddr,
    /// Present where there was no admin's token, and this one was made. It cannot be had again.
    pub first_token: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error("cannot listen on {address}: {cause}. Choose another address with --listen.")]
    Listen { address: SocketAddr, cause: io::Error },
    #[error("the database failed while the service was starting: {0}")]
    Database(#[from] store::Error),
}

/// Runs until `stop`. Then requests under way are answered, and reductions go back to the queue.
pub async fn serve(
    database: &Database,
    options: ServeOptions,
    workers: WorkerOptions,
    on_start: impl FnOnce(Started),
    stop: impl Future<Output = ()>,
) -> Result<(), Error> {
    let cannot_listen = |cause| Error::Listen { address: options.listen, cause };
    let listener = TcpListener::bind(options.listen).await.map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    let store = Store::open(database).await?;
    store.add_project(&Project::new(Project::DEFAULT.into(), "Default".into())).await?;
    let first_token = if options.api.admin_token.is_none() { store.add_first_token().await? } else { None };

    let (tasks, stopping) = (TaskTracker::new(), CancellationToken::new());
    let routes = api::routes(store.clone(), options.api, stopping.clone());
    let served = axum::serve(listener, routes.into_make_service_with_connect_info::<SocketAddr>());
    tasks.spawn(served.with_graceful_shutdown(stopping.clone().cancelled_owned()).into_future());
    tasks.spawn(stopping.clone().run_until_cancelled_owned(worker::keep_house(store.clone(), options.traces_kept_for)));
    worker::start_assembling(&store, &tasks, &stopping);
    worker::start_reducing(&store, workers, &tasks, &stopping);
    tracing::info!(%address, "listening");
    on_start(Started { address, first_token });
    stop.await;
    wind_down(&store, &tasks, &stopping).await;
    Ok(())
}

/// Takes reductions from the queue until `stop`.
pub async fn work(database: &Database, workers: WorkerOptions, stop: impl Future<Output = ()>) -> Result<(), Error> {
    let store = Store::open(database).await?;
    let (tasks, stopping) = (TaskTracker::new(), CancellationToken::new());
    tracing::info!(workers = workers.workers, "waiting for work");
    worker::start_reducing(&store, workers, &tasks, &stopping);
    stop.await;
    wind_down(&store, &tasks, &stopping).await;
    Ok(())
}

async fn wind_down(store: &Store, tasks: &TaskTracker, stopping: &CancellationToken) {
    tracing::info!("stopping");
    stopping.cancel();
    tasks.close();
    let ended = async {
        tasks.wait().await;
        store.close().await;
    };
    if tokio::time::timeout(STOP_WAIT, ended).await.is_err() {
        tracing::warn!("stopped with work under way");
    }
}

/// Keeps slow work off the threads that answer requests.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await.map_err(tokio::task::JoinError::try_into_panic) {
        Ok(result) => result,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        // The runtime is shutting down, and drops this task too.
        Err(Err(_)) => std::future::pending().await,
    }
}
