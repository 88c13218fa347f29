//! What each task reads and writes. These are the facts from which `dependences/` works.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, TaskId};
use crate::domain::{Address, Key, Name, Origin};
use crate::flow::SiteId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    Read,
    Write,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// `Slot::Others` stands for every key of the object.
    Heap(Origin, Key),
    /// An attribute or a property of an element, or one of the aspects in `browser::aspects`.
    Element(usize, Name),
    /// State outside the page, such as `localStorage`, with a pattern for its key.
    Browser(&'static str, Name),
    /// The listeners of a target for a type of event.
    Listeners(Origin, Name),
    /// A script sends such an event.
    Event(Origin, Name),
    /// Whatever code that is not followed can reach.
    Unknown,
}

#[derive(Default)]
pub(crate) struct Accesses {
    /// With the first site of each.
    pub(crate) made: FxHashMap<(TaskId, Mode, Place), SiteId>,
    /// The first asks for the second, or else the load does.
    pub(crate) requests: FxHashSet<(Option<TaskId>, TaskId)>,
    /// The task at hand has made the objects of this generation and later.
    pub(super) first_generation: u32,
}

impl Machine<'_> {
    pub(crate) fn note(&mut self, mode: Mode, place: Place) {
        if let (Some(accesses), Some(task)) = (&mut self.accesses, self.tasks.current) {
            accesses.made.entry((task, mode, place)).or_insert(self.site);
        }
    }

    pub(crate) fn is_fresh(&self, address: Address) -> bool {
        self.accesses.as_ref().is_some_and(|it| address.generation >= it.first_generation)
    }

    /// What the task itself has just made tells it nothing of other events.
    pub(crate) fn note_read(&mut self, address: Address, key: Key) {
        if self.accesses.is_some() && !self.is_fresh(address) {
            self.note(Mode::Read, Place::Heap(address.origin, key));
        }
    }

    pub(super) fn note_request(&mut self, task: TaskId) {
        if let Some(accesses) = &mut self.accesses {
            accesses.requests.insert((self.tasks.current, task));
        }
    }
}
