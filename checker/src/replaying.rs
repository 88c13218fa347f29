//! Replays a trace with probes in the app's own code.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use jstrace_analyzer::{Audit, Probing, Report, Visit};
use jstrace_replayer::{ChromeOptions, Error, Plan, Probe, Replayer};
use jstrace_trace::{Answer, RequestKind, Response, Trace};
use regex::bytes::Regex;

const PROBE: &str = include_str!(concat!(env!("OUT_DIR"), "/probe.js"));
/// The analysis gets what the replay has left of the time, but no less than this.
const LEAST_TIME: Duration = Duration::from_secs(10);

/// The outer error is the browser's, and the inner one a sentence. `infers` asks for `Report::types`.
pub fn check_trace(
    trace: &Trace,
    chrome: &ChromeOptions,
    time: Duration,
    infers: bool,
) -> Result<Result<Report, String>, Error> {
    let began = Instant::now();
    probed(trace, chrome, Probing::States, |visit, messages, notes| {
        let mut report = visit.check(messages, time.saturating_sub(began.elapsed()).max(LEAST_TIME), infers)?;
        report.notes.extend(notes);
        Ok(report)
    })
}

/// Tests the analysis of a trace's pages against the values and calls of its replay.
pub fn audit_trace(trace: &Trace, chrome: &ChromeOptions) -> Result<Result<Audit, String>, Error> {
    probed(trace, chrome, Probing::Values, |visit, messages, _| visit.audit(messages))
}

fn probed<T>(
    trace: &Trace,
    chrome: &ChromeOptions,
    probing: Probing,
    analyse: impl FnOnce(&Visit, &[String], Option<String>) -> Result<T, String>,
) -> Result<Result<T, String>, Error> {
    let (visit, files) = match Visit::of(trace).and_then(|visit| Ok((visit.probed_files(probing)?, visit))) {
        Ok((files, visit)) => (visit, files),
        Err(sentence) => return Ok(Err(sentence)),
    };
    let mut replayer = Replayer::new(trace, chrome.clone());
    replayer.hooks.probe = Some(Probe::new(PROBE));
    replayer.hooks.files = Some(Box::new(|url| served(trace, url, files.get(url))));
    let outcome = replayer.replay(&Plan::faithful(trace, None))?;
    let messages = replayer.hooks.probe.take().unwrap_or_default().messages;
    drop(replayer);
    let note = outcome.divergence.map(|divergence| format!("The replay departed from the recording {divergence}."));
    Ok(analyse(&visit, &messages, note))
}

/// A file with its probes, or a page without the digests that would refuse such a file. Nothing, for any other.
fn served(trace: &Trace, url: &str, probed: Option<&String>) -> Option<(Response, Vec<u8>)> {
    static DIGESTS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?i-u)(<(?:script|link)\b[^>]*\s)integrity(\s*=)|(<meta\b[^>]*\s)http-equiv(\s*=\s*["']?content-security)"#).expect("the pattern is constant")
    });
    let (kind, mut response) = trace.exchanges.iter().filter(|it| it.url == url).find_map(|it| match &it.answer {
        Answer::Response(response) if response.status == 200 => Some((it.kind, response.clone())),
        _ => None,
    })?;
    let is_page = kind == RequestKind::Document;
    let mut body = probed.map_or_else(|| trace.bodies.bytes(&response.body).into(), |text| text.clone().into_bytes());
    if probed.is_none() && !(is_page && DIGESTS.is_match(&body)) {
        return None;
    }
    if is_page {
        body = DIGESTS.replace_all(&body, &b"${1}${3}data-was${2}${4}"[..]).into();
    }
    if probed.is_some() {
        response.headers.retain(|(name, _)| name != "content-type" && name != "content-security-policy");
        response.headers.push((
            "content-type".into(),
            format!("text/{}; charset=utf-8", if is_page { "html" } else { "javascript" }),
        ));
    }
    Some((Response { stream: None, ..response }, body))
}
