use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::{Args, value_parser};
use jstrace_server::{ApiOptions, ServeOptions, Started, serve};
use url::Url;

use crate::client::parse_origin;
use crate::daemon::{DaemonArguments, run_until_stopped};
use crate::printing::say;

#[derive(Args)]
pub(crate) struct Arguments {
    /// A port on loopback, or HOST:PORT
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:7420", value_parser = parse_listen)]
    listen: SocketAddr,
    /// Where people reach the service, for its links [default: the address of each request]
    #[arg(long, value_name = "URL", value_parser = parse_origin)]
    public_url: Option<Url>,
    /// Take a visitor's address from the end of X-Forwarded-For
    #[arg(long)]
    behind_proxy: bool,
    /// Delete traces that are older [default: keep them]
    #[arg(long, value_name = "DAYS", value_parser = parse_days)]
    keep_days: Option<Duration>,
    /// The largest upload, as it is sent
    #[arg(long, value_name = "MIB", default_value_t = 128, value_parser = value_parser!(u64).range(1..=512))]
    max_upload: u64,
    /// For each token
    #[arg(long, value_name = "N", default_value = "600")]
    uploads_per_minute: NonZeroU32,
    /// Traces that visitors' pages may ask for, in each project
    #[arg(long, value_name = "N", default_value = "20")]
    reports_per_minute: NonZeroU32,
    /// From the script tags of each project; one address gets a tenth
    #[arg(long, value_name = "N", default_value = "6000")]
    batches_per_minute: NonZeroU32,
    #[command(flatten)]
    daemon: DaemonArguments,
}

pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<()> {
    let (database, workers) = arguments.daemon.prepare()?;
    let admin_token = std::env::var("JSTRACE_ADMIN_TOKEN").ok().map(|token| token.trim().to_owned());
    let api = ApiOptions {
        admin_token: admin_token.filter(|token| !token.is_empty()),
        public_url: arguments.public_url,
        is_behind_proxy: arguments.behind_proxy,
        most_upload_bytes: arguments.max_upload << 20,
        uploads_a_minute: arguments.uploads_per_minute,
        reports_a_minute: arguments.reports_per_minute,
        batches_a_minute: arguments.batches_per_minute,
    };
    let options = ServeOptions { listen: arguments.listen, api, traces_kept_for: arguments.keep_days };
    run_until_stopped(interrupt, |stop| serve(&database, options, workers, announce, stop))
}

fn announce(Started { address, first_token }: Started) {
    if let Some(token) = first_token {
        say(&format!("The admin token, which is shown only now: {token}"));
    }
    say(&format!("Listening on http://{address}"));
}

pub(crate) fn parse_listen(address: &str) -> Result<SocketAddr, &'static str> {
    let port = address.trim_start_matches(':').parse().ok().map(|port| SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
    port.or_else(|| address.to_socket_addrs().ok()?.next())
        .ok_or("give a port, or a host and a port such as 0.0.0.0:7420")
}

fn parse_days(days: &str) -> Result<Duration, &'static str> {
    let seconds = days.parse().ok().map(|days: f64| days * 86_400.0).filter(|seconds| *seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("give a number above 0")
}
