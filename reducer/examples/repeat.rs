//! For `make bench`: replays a trace in fresh contexts of one browser, and prints the verdicts and the times as JSON.
//!
//!     repeat TRACE COUNT [--error TEXT | --when EXPRESSION]

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use jstrace_replayer::{ChromeOptions, Plan, Replayer};
use jstrace_trace::{Symptom, read_trace};
use serde_json::json;

fn main() -> anyhow::Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [path, count, flags @ ..] = &arguments[..] else { bail!("give a trace and a count") };
    let trace = read_trace(Path::new(path))?;
    let symptom = match flags {
        [flag, text] if flag == "--error" => Symptom::Error { text: text.clone(), like: None }.pinned_to(&trace.errors),
        [flag, expression] if flag == "--when" => Symptom::When { expression: expression.clone() },
        _ => trace.default_symptom().context("the trace has no symptom")?,
    };
    let (path, timeout) = (std::env::var_os("JSTRACE_CHROME").map(Into::into), Duration::from_secs(60));
    let chrome =
        ChromeOptions { path, headed: false, opens_devtools: false, timeout, jobs: 1, interrupt: Default::default() };
    let mut replayer = Replayer::new(&trace, chrome);
    let mut runs = Vec::new();
    for _ in 0..count.parse()? {
        let started = Instant::now();
        let outcome = replayer.replay(&Plan::faithful(&trace, Some(&symptom)))?;
        runs.push(json!({ "shown": outcome.shown_after.is_some(), "seconds": started.elapsed().as_secs_f64() }));
    }
    println!("{}", json!(runs));
    Ok(())
}
