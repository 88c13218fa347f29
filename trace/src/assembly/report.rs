//! What the in-page recorder sends to any sink. Mirrors `Report` in `recorder-js/src/events.ts`.

use serde::Deserialize;

use crate::{Draw, Environment, Event, Load, Reading};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Report {
    Event(Box<Event>),
    Environment(Environment),
    /// Corrects the environment, which comes first.
    Region {
        locale: String,
        time_zone: String,
    },
    Load(Load),
    Readings(Vec<Reading>),
    Draw(Draw),
    Password {
        text: String,
        settled: bool,
    },
    Warning(String),
}
