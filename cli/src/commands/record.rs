use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{Args, value_parser};
use jstrace_replayer::{RecordOptions, record};
use jstrace_trace::{Viewport, check_writable, write_trace};
use url::Url;

use crate::arguments::ChromeArguments;
use crate::printing::{self, argument, count, note, say};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Where the visit begins
    #[arg(value_parser = parse_address)]
    url: Url,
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
    let Arguments { url, output, headless, viewport, debug_port, profile, chrome } = arguments;
    check_writable(&output, None)?;
    let announce = || note("Recording. Press Ctrl-C here, or close the window, to end.");
    let trace =
        record(&chrome.options(!headless, interrupt), &RecordOptions { url, viewport, debug_port, profile }, announce)?;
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
            say(&format!("Its last uncaught error: {error}"));
            say(&format!("Next: jstrace reduce {}", argument(&output)));
        }
        None => say(&format!("It has no uncaught error. Next: jstrace reduce {} --when EXPRESSION", argument(&output))),
    }
    Ok(())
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
