//! The record proxy: it serves an unchanged app with the recorder added, and makes traces of the visits to it.
//!
//! The page records and masks exactly as it does with a script tag. The proxy takes the service's part, and caches
//! what the page cannot read. A trace names the app's own origin, so that its exported test needs no proxy.

mod cache;
mod endpoints;
mod forwarding;
mod headers;
mod injection;
mod places;
mod policy;
mod traces;
mod visits;

use std::io;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use jstrace_collector::{BadVisit, http_client, innermost_cause};
use jstrace_trace::Trace;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use url::{Origin, Url};

use cache::Cache;
use visits::Visits;

/// The proxy's own addresses are under this path.
const FOLDER: &str = "/__jstrace/";
const CONNECT_LIMIT: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(50);
/// In this time an open page sends what it still holds.
const LAST_WORDS: Duration = Duration::from_millis(1500);

#[derive(Debug, Clone)]
pub struct Options {
    pub upstream: Url,
    pub listen: SocketAddr,
    /// Other origins whose scripts, styles and images may be fetched. On loopback any may, since only this
    /// machine's browsers can name them.
    pub origins: Vec<Origin>,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot listen on {address}: {cause}. Choose another address with --listen.")]
    Listen { address: SocketAddr, cause: io::Error },
    #[error("{0} is the proxy itself. Give the app's address as --upstream, or another with --listen.")]
    Loop(Url),
    #[error("the proxy could not start: {0}")]
    Start(String),
}

pub struct Proxy {
    runtime: Runtime,
    shared: Arc<Shared>,
}

struct Shared {
    options: Options,
    /// The origin of `options.upstream`.
    upstream: String,
    /// Tells this run's visits from those that pages began with an earlier one.
    key: String,
    client: reqwest::Client,
    cache: Cache,
    visits: Mutex<Visits>,
}

impl Proxy {
    /// It serves from here on, on threads of its own.
    pub fn start(mut options: Options) -> Result<Self, Error> {
        let runtime = Runtime::new().map_err(|cause| Error::Start(cause.to_string()))?;
        let cannot_listen = |cause| Error::Listen { address: options.listen, cause };
        let listener = runtime.block_on(TcpListener::bind(options.listen)).map_err(cannot_listen)?;
        options.listen = listener.local_addr().map_err(cannot_listen)?;
        if options.upstream.socket_addrs(|| None).is_ok_and(|addresses| addresses.contains(&options.listen)) {
            return Err(Error::Loop(options.upstream));
        }
        // Only HTTP/1.1 can be upgraded to a WebSocket.
        let client = http_client().http1_only().connect_timeout(CONNECT_LIMIT).build();
        let shared = Arc::new(Shared {
            upstream: options.upstream.origin().ascii_serialization(),
            key: random_name(),
            client: client.map_err(|error| Error::Start(innermost_cause(&error)))?,
            cache: Cache::default(),
            visits: Mutex::default(),
            options,
        });
        let listener = axum::serve::ListenerExt::tap_io(listener, |stream| drop(stream.set_nodelay(true)));
        runtime.spawn(axum::serve(listener, endpoints::router(shared.clone())).into_future());
        Ok(Self { runtime, shared })
    }

    /// Where a visit begins: the upstream's address, on the proxy.
    pub fn address(&self) -> String {
        let Options { listen, upstream, .. } = &self.shared.options;
        format!("http://{listen}{}", &upstream[url::Position::BeforePath..])
    }

    /// Gives `on_trace` a trace for each report, on this thread. Once `interrupt` is set, it gives one for each
    /// visit that went on after its last report, and returns.
    pub fn run(self, interrupt: &AtomicBool, mut on_trace: impl FnMut(Result<Trace, BadVisit>)) {
        let mut finish = |orders: Vec<visits::Order>| {
            for order in orders {
                self.runtime.block_on(traces::make(&self.shared, order)).transpose().map(&mut on_trace);
            }
        };
        while !interrupt.load(Ordering::Relaxed) {
            let orders = lock(&self.shared.visits).take_due();
            finish(orders);
            std::thread::sleep(POLL);
        }
        std::thread::sleep(LAST_WORDS);
        let orders = lock(&self.shared.visits).take_all();
        finish(orders);
        self.runtime.shutdown_background();
    }
}

/// A request that panicked must not end the recording of the others.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn random_name() -> String {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).expect("the system has a source of randomness");
    format!("{:032x}", u128::from_le_bytes(bytes))
}
