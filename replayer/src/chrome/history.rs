//! A tab's session history.

use serde::Deserialize;
use serde_json::json;

use super::Client;
use crate::error::Result;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct History {
    current_index: usize,
    entries: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    id: i64,
}

/// The id of the entry `delta` places from the current one, if there is one.
pub(crate) fn history_entry(client: &mut impl Client, tab: &str, delta: i32) -> Result<Option<i64>> {
    let History { current_index, entries } = client.call(tab, "Page.getNavigationHistory", json!({}))?;
    Ok(current_index.checked_add_signed(delta as isize).and_then(|index| entries.get(index)).map(|entry| entry.id))
}
