use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::{Context, anyhow};
use clap::{Args, value_parser};
use jstrace_replayer::{Flow, RecordOptions, record, record_flow};
use jstrace_sources::Sources;
use jstrace_trace::{Viewport, check_writable, read_file, write_trace};
use url::Url;

use crate::arguments::ChromeArguments;
use crate::printing::{self, argument, count, note, say};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Where the visit begins; with --flow, the origin to play it on instead of its own
    #[arg(value_parser = parse_address, required_unless_present = "flow")]
    url: Option<Url>,
    /// Play a flow of Chrome's DevTools Recorder, and end when it does
    #[arg(long, value_name = "FILE", conflicts_with = "debug_port")]
    flow: Option<PathBuf>,
    /// Where to write the trace; a name that ends in .gz gets gzip
    #[arg(short, long, value_name = "FILE", default_value = "trace.json")]
    output: PathBuf,
    /// Show no window; for use with --debug-port
    #[arg(long)]
    headless: bool,
    /// The size of the page [default: the window's own; 1280x720 when headless]
    #[arg(long, value_name = "WxH", value_parser = parse_viewport)]
    viewport: Option<Viewport>,
    /// Let Playwright or Puppeteer attach on this port and play the user
    #[arg(long, value_name = "PORT", value_parser = value_parser!(u16).range(1..))]
    debug_port: Option<u16>,
    /// Use and keep this Chrome profile folder, with its logins and storage [default: a fresh one]
    #[arg(long, value_name = "DIR")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    chrome: ChromeArguments,
}

pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<()> {
    let Arguments { url, flow, output, headless, viewport, debug_port, profile, chrome } = arguments;
    check_writable(&output, flow.as_deref())?;
    let flow = flow.map(|path| read_flow(&path, url.as_ref())).transpose()?;
    let url = flow.as_ref().map(|flow| flow.url.clone()).or(url).context("give an address, or --flow")?;
    let viewport = viewport.or(flow.as_ref().and_then(|flow| flow.viewport));
    let (chrome, options) =
        (chrome.options(!headless, interrupt), RecordOptions { url, viewport, debug_port, profile });
    let trace = match &flow {
        Some(flow) => record_flow(&chrome, &options, flow)?,
        None => record(&chrome, &options, || note("Recording. Press Ctrl-C here, or close the window, to end."))?,
    };
    write_trace(&output, &trace)?;

    printing::warnings(&trace.warnings);
    say(&format!(
        "Wrote {}: {}, {}.",
        output.display(),
        count(trace.steps.len(), "step"),
        count(trace.exchanges.len(), "request")
    ));
    match trace.errors.last() {
        Some(error) => {
            say(&format!("Its last uncaught error: {}", Sources::of(&trace).original_error(error)));
            say(&format!("Next: jstrace reduce {}", argument(&output)));
        }
        None => say(&format!("It has no uncaught error. Next: jstrace reduce {} --when EXPRESSION", argument(&output))),
    }
    Ok(())
}

fn read_flow(path: &Path, origin: Option<&Url>) -> anyhow::Result<Flow> {
    let flow = read_file(path).map_err(|flaw| flaw.to_string()).and_then(|bytes| Flow::parse(&bytes, origin));
    flow.map_err(|cause| anyhow!("{}: {cause}", path.display()))
}

/// Takes `localhost:3000` for `http://localhost:3000`.
pub(crate) fn parse_address(address: &str) -> Result<Url, String> {
    let url = Url::parse(&if address.contains("://") { address.into() } else { format!("http://{address}") })
        .map_err(|error| error.to_string())?;
    if matches!(url.scheme(), "http" | "https") {
        Ok(url)
    } else {
        Err("only http and https can be recorded; serve the files over HTTP".into())
    }
}

fn parse_viewport(size: &str) -> Result<Viewport, String> {
    let parse =
        |(width, height): (&str, &str)| Some(Viewport { width: width.parse().ok()?, height: height.parse().ok()? });
    let viewport = size.split_once(['x', 'X']).and_then(parse).filter(|viewport| viewport.is_valid());
    viewport.ok_or_else(|| format!("give a width and a height from 1 to {}, such as 1280x720", Viewport::MAX_SIDE))
}
