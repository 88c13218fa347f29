//! What the in-page recorder sends to any sink. Mirrors `Report` in `recorder-js/src/events.ts`.

use serde::Deserialize;

use crate::{Draw, Environment, Event, Load, Reading};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Report {
    Event(Box<Event>),
    Environment(Environment),
    Load(Load),
    Readings(Vec<Reading>),
    Draw(Draw),
    Password { text: String, settled: bool },
    Warning(String),
}
