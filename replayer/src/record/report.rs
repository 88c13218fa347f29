//! What the in-page recorder sends. Mirrors `Report` in `recorder-js/src/events.ts`.

use jstrace_trace::{Draw, Environment, Event, Load, Reading};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Report {
    Event(Box<Event>),
    Environment(Environment),
    Load(Load),
    Readings(Vec<Reading>),
    Draw(Draw),
    SocketClosed { url: String, code: u16, reason: String, clean: bool },
    Password { text: String, settled: bool },
    BlockingRequest {},
    Warning(String),
}
