//! Builds the dependence graph on a thread of its own, so that the page need not wait for that.

use std::collections::HashMap;
use std::sync::mpsc::{self, SyncSender};
use std::thread::JoinHandle;

use jstrace_slicer::{Chunk, Graph};

/// A page that logs faster than the graph is built waits after all.
const MOST_WAITING_CHUNKS: usize = 1000;

/// A session and a context. A page may still write to its log as it goes.
pub(super) type Logger = (String, i64);

enum Entry {
    /// With the step that led to the load.
    Begin(Option<usize>),
    Chunk(Chunk),
}

pub(super) struct Grapher {
    entries: SyncSender<(Logger, Entry)>,
    thread: JoinHandle<Graph>,
}

impl Grapher {
    pub(super) fn start() -> Self {
        let (entries, received) = mpsc::sync_channel(MOST_WAITING_CHUNKS);
        let thread = std::thread::spawn(move || {
            let (mut graph, mut realms) = (Graph::default(), HashMap::new());
            for (logger, entry) in received {
                match (entry, realms.get(&logger)) {
                    (Entry::Begin(step), _) => drop(realms.insert(logger, graph.add_realm(step))),
                    (Entry::Chunk(chunk), Some(realm)) => graph.add(*realm, chunk),
                    (Entry::Chunk(_), None) => {}
                }
            }
            graph
        });
        Self { entries, thread }
    }

    pub(super) fn begin_log(&self, logger: Logger, step: Option<usize>) {
        drop(self.entries.send((logger, Entry::Begin(step))));
    }

    pub(super) fn add(&self, logger: Logger, chunk: Chunk) {
        drop(self.entries.send((logger, Entry::Chunk(chunk))));
    }

    pub(super) fn finish(self) -> Graph {
        drop(self.entries);
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
