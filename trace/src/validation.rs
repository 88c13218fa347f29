//! The rules that types cannot state. What passes here can be indexed and replayed without further checks.

use std::collections::HashSet;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use url::Url;

use crate::{Action, Answer, Body, Millis, Step, Trace, UNRECORDED_STEP, Viewport};

/// A page with a timer costs real time for each virtual second, so the length of a visit is bounded.
const MAX_VISIT: Millis = 7.0 * 24.0 * 3600.0 * 1000.0;
/// The last moment that a JavaScript `Date` can hold.
const MAX_DATE: Millis = 8.64e15;

/// Takes the trace mutably only to reuse the accessors that edit steps.
pub fn validate(trace: &mut Trace) -> Result<(), String> {
    check_web_address(&trace.url).map_err(|cause| format!("url: {cause}"))?;
    for origin in &trace.storage.origins {
        check_web_address(&origin.origin).map_err(|cause| format!("storage.origins: {cause}"))?;
    }
    let environment = &trace.environment;
    ensure(environment.viewport.is_valid(), "environment.viewport: is out of range")?;
    ensure((0.1..=10.0).contains(&environment.pixel_ratio), "environment.pixelRatio: is out of range")?;
    ensure((0.0..MAX_DATE).contains(&environment.started), "environment.started: is out of range")?;

    let has_sound_tabs = trace.tabs.iter().filter_map(|tab| tab.viewport).all(Viewport::is_valid);
    ensure(has_sound_tabs, "tabs: a viewport is out of range")?;

    let mut ids = HashSet::new();
    for (index, step) in trace.steps.iter_mut().enumerate() {
        let has_body = |id: &String| trace.bodies.0.contains_key(id);
        ensure(ids.insert(step.id) || step.id == UNRECORDED_STEP, "its id is used twice")
            .and_then(|()| ensure(step.tab as usize <= trace.tabs.len(), "its tab is not in `tabs`"))
            .and_then(|()| check_step(step, trace.targets.len(), has_body))
            .map_err(|cause| format!("steps[{index}]: {cause}"))?;
    }
    let length = trace.steps.iter().map(Step::duration).sum::<Millis>() + trace.tail;
    ensure(trace.tail >= 0.0, "tail: is negative")?;
    ensure(length <= MAX_VISIT, "the visit lasts longer than the limit of 7 days")?;

    for (index, exchange) in trace.exchanges.iter().enumerate() {
        let answered = if let Answer::Response(response) = &exchange.answer { Some(&response.body) } else { None };
        if let Some(id) = exchange.body.iter().chain(answered).find(|id| !trace.bodies.0.contains_key(*id)) {
            return Err(format!("exchanges[{index}]: the body {id:?} is not in `bodies`"));
        }
        ensure((0.0..=MAX_VISIT).contains(&exchange.latency), &format!("exchanges[{index}].latency: is out of range"))?;
    }
    let has_all_maps = trace.source_maps.values().all(|map| trace.bodies.0.contains_key(&map.body));
    ensure(has_all_maps, "sourceMaps: a body is not in `bodies`")?;
    let messages = trace.sockets.iter().flat_map(|socket| &socket.messages).map(|message| &message.data);
    let is_broken = |body: &Body| matches!(body, Body::Base64(encoded) if BASE64_STANDARD.decode(encoded).is_err());
    ensure(!trace.bodies.0.values().chain(messages).any(is_broken), "a body is not valid base64")
}

fn check_step(step: &mut Step, targets: usize, has_body: impl Fn(&String) -> bool) -> Result<(), String> {
    ensure(step.targets_mut().all(|index| *index < targets), "a target is not in `targets`")?;
    let within = step.action.delays_mut().into_iter().map(|delay| *delay);
    let mut delays = step.approach.iter().map(|waypoint| waypoint.after).chain([step.pause]).chain(within);
    ensure(delays.all(|delay| delay >= 0.0), "a time is negative")?;
    match &step.action {
        Action::Visit { url } => check_web_address(url),
        Action::Resize { viewport } => ensure(viewport.is_valid(), "the viewport is out of range"),
        Action::Click { presses, .. } => ensure(!presses.is_empty(), "a click has no presses"),
        Action::Type { keys, .. } => ensure(!keys.is_empty(), "typed text has no keys"),
        Action::Upload { files, .. } => files.iter().try_for_each(|file| {
            // A replay writes the file under this name.
            let is_plain = !matches!(file.name.as_str(), "" | "." | "..") && !file.name.contains(['/', '\\', '\0']);
            ensure(is_plain, "a file's name is a path")?;
            ensure(has_body(&file.body), "a file's body is not in `bodies`")
        }),
        _ => Ok(()),
    }
}

/// Other schemes, such as `file:`, would let a trace read the machine that replays it.
fn check_web_address(address: &str) -> Result<(), String> {
    let is_web = Url::parse(address).is_ok_and(|url| matches!(url.scheme(), "http" | "https"));
    ensure(is_web, &format!("{address:?} is not an http or https address"))
}

fn ensure(holds: bool, cause: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(cause.into()) }
}
