//! The database. No other module knows SQL, and only `session`, `opening`, `queue` and `listing` know which one it is.

mod access;
mod expiry;
mod files;
mod listing;
mod opening;
mod packing;
mod projects;
mod queue;
mod reductions;
mod session;
mod source_maps;
mod traces;
mod visits;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::{PgPool, SqlitePool};

pub(crate) use access::{ShareRow, TokenRow};
pub(crate) use files::FileName;
pub(crate) use listing::Filter;
pub use opening::{Database, OpenError};
pub(crate) use packing::Packed;
pub(crate) use projects::Project;
pub(crate) use queue::Job;
pub(crate) use reductions::{Claim, Ending};
pub(crate) use sqlx::Error;
pub(crate) use traces::{NewTrace, TraceRow};
pub(crate) use visits::{Batch, BatchFate, VisitReport};

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone)]
pub(crate) enum Store {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

/// Whether the same request may well succeed later.
pub(crate) fn is_outage(error: &Error) -> bool {
    // Postgres: no connection, a conflict, no room, shutting down. SQLite: busy, full.
    let is_passing =
        |code: &str| ["08", "40", "53", "57"].iter().any(|class| code.len() == 5 && code.starts_with(class));
    match error {
        Error::Database(error) => error.code().is_some_and(|code| is_passing(&code) || matches!(&*code, "5" | "13")),
        other => matches!(other, Error::Io(_) | Error::Tls(_) | Error::PoolTimedOut | Error::PoolClosed),
    }
}

fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|cause| Error::Encode(cause.into()))
}

/// A column of text that holds JSON. Postgres's own type for that refuses `\u0000`, which a trace can hold.
#[derive(Debug, Clone)]
pub(crate) struct Json<T>(pub(crate) T);

impl<T: DeserializeOwned> TryFrom<String> for Json<T> {
    type Error = serde_json::Error;

    fn try_from(text: String) -> serde_json::Result<Self> {
        serde_json::from_str(&text).map(Self)
    }
}
