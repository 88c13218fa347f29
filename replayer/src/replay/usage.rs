//! What a replay used of its trace.

use std::collections::HashSet;

use jstrace_trace::TabId;
use serde::Deserialize;

use crate::answers::GivenAnswer;

#[derive(Debug, Clone, Default)]
pub struct Usage {
    /// In the order of their requests.
    pub answers: Vec<GivenAnswer>,
    /// The index of each socket that was opened, with those of its messages.
    pub sockets: Vec<(usize, Vec<usize>)>,
    /// In the order in which they opened.
    pub tabs: Vec<TabId>,
    /// Empty unless the manner asked for it.
    pub storage: HashSet<StorageRead>,
}

/// Mirrors `page/storage-use.ts`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Deserialize)]
pub struct StorageRead {
    origin: String,
    area: StorageArea,
    /// Absent for all that the area holds.
    name: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum StorageArea {
    Local,
    Session,
    Databases,
}

impl Usage {
    pub fn has_read(&self, origin: &str, area: StorageArea, name: &str) -> bool {
        [None, Some(name.into())]
            .into_iter()
            .any(|name| self.storage.contains(&StorageRead { origin: origin.into(), area, name }))
    }
}
