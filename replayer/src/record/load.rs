//! Records the load of a page, and nothing after it.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use jstrace_trace::Trace;
use serde::de::IgnoredAny;
use serde_json::json;
use url::Url;

use super::{RecordOptions, Recorder, record_with};
use crate::chrome::{ChromeOptions, Client};
use crate::error::{Error, Result};

/// A page has settled when it has asked for nothing for this long.
const QUIET: Duration = Duration::from_millis(500);
/// One that polls, or waits for an answer that never comes, does not settle.
const LONGEST_LOAD: Duration = Duration::from_secs(10);
const LOOK_EVERY: Duration = Duration::from_millis(50);

pub fn record_load(chrome: &ChromeOptions, url: Url) -> Result<Trace> {
    let mut trace =
        record_with(chrome, &RecordOptions { url, viewport: None, debug_port: None, profile: None }, settle)?;
    // A headless window can have a pointer in its corner, which nobody has moved there.
    trace.tail += trace.steps.drain(..).map(|step| step.lead() + step.action.duration()).sum::<f64>();
    if chrome.interrupt.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(trace) }
}

fn settle(recorder: &mut Recorder) -> Result<()> {
    recorder.connection.send(&recorder.page, "Input.setIgnoreInputEvents", json!({ "ignore": true }));
    let began = Instant::now();
    let (mut known, mut quiet_since) = (0, began);
    while !recorder.has_ended && quiet_since.elapsed() < QUIET && began.elapsed() < LONGEST_LOAD {
        let look = Instant::now();
        recorder.handle_until(LOOK_EVERY, |_| look.elapsed() >= LOOK_EVERY)?;
        // The page replies only between its tasks, so one that is busy starting is not taken for quiet.
        let asked = Instant::now();
        match recorder.call::<IgnoredAny>(&recorder.page.clone(), "Runtime.evaluate", json!({ "expression": "0" })) {
            Ok(_) | Err(Error::Refused { .. }) => quiet_since += asked.elapsed(),
            Err(error) => return Err(error),
        }
        let (begun, is_waiting) = recorder.log.requests.progress();
        if is_waiting || begun != known {
            (known, quiet_since) = (begun, Instant::now());
        }
    }
    recorder.collect_last_words();
    Ok(())
}
