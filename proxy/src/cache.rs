//! The answers that have gone through, as the app gave them. Those used longest ago make room for new ones.

use std::collections::HashMap;
use std::mem::discriminant;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use jstrace_collector::Resource;
use lru::LruCache;
use tokio::sync::watch;

use crate::lock;

const MOST_BYTES: usize = 256 << 20;
/// About what an entry takes besides its address and its body.
const OVERHEAD: usize = 1024;
/// A file that is edited while the proxy runs must not change the visits before that.
const MOST_VERSIONS: usize = 4;

pub(crate) struct Cached {
    pub(crate) resource: Resource,
    pub(crate) change: Change,
    at: Instant,
}

/// How the browser's copy differs.
pub(crate) enum Change {
    None,
    /// A worker's script, with the recorder on a line ahead of it.
    LineAdded,
    /// A page, as it was served.
    Rewritten(Vec<u8>),
}

/// Oldest first.
type Versions = Vec<Arc<Cached>>;

pub(crate) struct Cache {
    /// With the bytes that they take.
    entries: Mutex<(LruCache<String, Versions>, usize)>,
    /// The pages that are still on their way. Nothing is ever sent: each sender is dropped when its page has ended.
    arriving: Mutex<HashMap<String, watch::Sender<()>>>,
}

impl Default for Cache {
    fn default() -> Self {
        Self { entries: Mutex::new((LruCache::unbounded(), 0)), arriving: Mutex::default() }
    }
}

impl Cached {
    pub(crate) fn new(resource: Resource, change: Change) -> Arc<Self> {
        Arc::new(Self { resource, change, at: Instant::now() })
    }

    /// Other headers, such as the date, differ each time.
    fn is_like(&self, other: &Self) -> bool {
        let location = |cached: &Self| cached.resource.headers.iter().find(|(name, _)| name == "location").cloned();
        let essence = |cached: &Self| (cached.resource.status, location(cached), discriminant(&cached.change));
        essence(self) == essence(other) && self.resource.body == other.resource.body
    }

    fn size(&self, key: &str) -> usize {
        let served = if let Change::Rewritten(served) = &self.change { served.len() } else { 0 };
        OVERHEAD + key.len() + self.resource.body.len() + served
    }
}

impl Cache {
    /// `key` is an address, or the id of a page.
    pub(crate) fn insert(&self, key: &str, cached: Arc<Cached>) {
        let (entries, bytes) = &mut *lock(&self.entries);
        let versions = entries.get_or_insert_mut(key.into(), Vec::new);
        if versions.last().is_some_and(|last| last.is_like(&cached)) {
            return;
        }
        *bytes += cached.size(key);
        versions.push(cached);
        if versions.len() > MOST_VERSIONS {
            *bytes -= versions.remove(0).size(key);
        }
        while *bytes > MOST_BYTES
            && let Some((key, versions)) = entries.pop_lru()
        {
            *bytes -= versions.iter().map(|version| version.size(&key)).sum::<usize>();
        }
    }

    /// The version that was the latest at this time, or else the oldest.
    pub(crate) fn get(&self, key: &str, at: Instant) -> Option<Arc<Cached>> {
        let mut entries = lock(&self.entries);
        let versions = entries.0.get(key)?;
        versions.iter().rfind(|version| version.at <= at).or(versions.first()).cloned()
    }

    pub(crate) fn page_began(&self, id: &str) {
        lock(&self.arriving).insert(id.into(), watch::Sender::new(()));
    }

    pub(crate) fn page_ended(&self, id: &str) {
        lock(&self.arriving).remove(id);
    }

    /// A page asks for its own bytes while it is still loading.
    pub(crate) async fn page(&self, id: &str) -> Option<Arc<Cached>> {
        let arriving = lock(&self.arriving).get(id).map(watch::Sender::subscribe);
        if let Some(mut arriving) = arriving {
            drop(arriving.changed().await);
        }
        self.get(id, Instant::now())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(body: Vec<u8>) -> Arc<Cached> {
        Cached::new(Resource { body, ..Resource::default() }, Change::None)
    }

    #[test]
    fn a_visit_gets_the_version_of_its_time() {
        let cache = Cache::default();
        cache.insert("a", of(b"old".into()));
        let visited = Instant::now();
        std::thread::sleep(std::time::Duration::from_millis(1));
        cache.insert("a", of(b"new".into()));
        assert_eq!(cache.get("a", visited).unwrap().resource.body, b"old");
        assert_eq!(cache.get("a", Instant::now()).unwrap().resource.body, b"new");
    }

    #[test]
    fn what_was_used_longest_ago_makes_room() {
        let (cache, third) = (Cache::default(), of(vec![0; MOST_BYTES / 3]));
        cache.insert("a", third.clone());
        cache.insert("b", third.clone());
        cache.get("a", Instant::now());
        cache.insert("c", third);
        assert_eq!(["a", "b", "c"].map(|key| cache.get(key, Instant::now()).is_some()), [true, false, true]);
    }
}
