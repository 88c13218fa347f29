//! What each task reads and writes. These are the facts from which `dependences/` works.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Keys, Kind, Machine, TaskId};
use crate::browser::{ANY, aspects};
use crate::domain::{Address, Key, Name, Origin, Passed, Types, Value};
use crate::flow::SiteId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    Read,
    Write,
    /// A write whose order among others does not matter, such as one to an object that the task has just made.
    Make,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// `Slot::Others` stands for every key of the object.
    Heap(Origin, Key),
    /// A property of an object that is not known.
    Anywhere(Name),
    /// An attribute or a property of an element, or one of `browser::aspects`.
    Element(usize, Name),
    /// One of `browser::outside`, with a pattern for its key.
    Browser(&'static str, Name),
    /// A target gets a listener for a type of event.
    Registration(Origin, Name),
    Removal(Origin, Name),
    /// A script sends such an event.
    Event(Origin, Name),
    /// Whatever code that is not followed can reach.
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Actor {
    Task(TaskId),
    /// Those of a target for an event that a script sends. They run within that script's task.
    Listeners(Origin, Name),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ListenerOption {
    Capture,
    Once,
    Signal,
}

#[derive(Default)]
pub(crate) struct Accesses {
    /// With the first site of each that is in a condition, or else the first, and which of the two it is.
    pub(crate) made: FxHashMap<(Actor, Mode, Place), (SiteId, bool)>,
    /// The first asks for the second, or else the load does.
    pub(crate) requests: FxHashSet<(Option<TaskId>, TaskId)>,
    pub(crate) options: FxHashSet<(Origin, Name, ListenerOption)>,
    /// Where callbacks are given that any change to the page may run.
    pub(crate) observers: FxHashSet<SiteId>,
    pub(crate) compared_strings: FxHashSet<Name>,
    /// By their bits.
    pub(crate) compared_numbers: FxHashSet<u64>,
    /// Those of `Actor::Listeners` that are running.
    pub(crate) hearers: Vec<Actor>,
    /// For `Passed::Overwrite`.
    numbers: FxHashMap<Place, u32>,
}

impl Machine<'_> {
    pub(crate) fn is_noting(&self) -> bool {
        self.accesses.is_some() && self.tasks.is_looping()
    }

    pub(crate) fn note(&mut self, mode: Mode, place: Place) {
        if !self.is_noting() || mode == Mode::Read && matches!(place, Place::Element(..)) && self.is_overwritten(place)
        {
            return;
        }
        let is_apps = |site: &SiteId| self.loaded.get(&site.script).is_some_and(|script| script.is_apps());
        let site = self.call_sites().find(is_apps).unwrap_or(self.site);
        let is_tested =
            mode == Mode::Read && self.loaded.get(&site.script).is_some_and(|it| it.site(site).is_in_condition);
        let (Some(accesses), Some(task)) = (&mut self.accesses, self.tasks.current) else { return };
        for actor in accesses.hearers.iter().copied().chain([Actor::Task(task)]) {
            let known = accesses.made.entry((actor, mode, place)).or_insert((site, is_tested));
            if is_tested && !known.1 {
                *known = (site, true);
            }
        }
    }

    pub(crate) fn is_fresh(&self, address: Address) -> bool {
        address.generation >= self.tasks.first_generation
    }

    /// What the task itself has just made or overwritten tells it nothing of other events.
    pub(crate) fn note_read(&mut self, address: Address, key: Key) {
        let place = Place::Heap(address.origin, key);
        if !self.is_noting() || self.is_fresh(address) || self.is_overwritten(place) && self.heap.is_recent(address) {
            return;
        }
        self.note(Mode::Read, place);
        // Such a list follows the page.
        if matches!(self.kind(address), Kind::Host { interface, .. } if interface.name == "HTMLCollection") {
            self.note(Mode::Read, Place::Element(ANY, aspects::CONTENT.into()));
        }
    }

    pub(crate) fn note_change(&mut self, address: Address, key: Key) {
        if !self.is_noting() {
            return;
        }
        self.note(if self.is_fresh(address) { Mode::Make } else { Mode::Write }, Place::Heap(address.origin, key));
        // A library may watch what it was given.
        if self.page.has_unknown_code && self.heap.get(address).is_some_and(|object| object.has_escaped) {
            self.note(Mode::Write, Place::Unknown);
        }
    }

    /// For the part of a receiver that is not known.
    pub(crate) fn note_unknown(&mut self, mode: Mode, receiver: &Value, keys: &Keys) {
        if !self.is_noting() || !receiver.may_be(Types::UNKNOWN) {
            return;
        }
        keys.as_value().strings.into_iter().for_each(|name| self.note(mode, Place::Anywhere(name)));
        if mode == Mode::Write && self.page.has_unknown_code {
            self.note(Mode::Write, Place::Unknown);
        }
    }

    /// On this path, the place no longer has what another event left there.
    pub(crate) fn note_overwritten(&mut self, place: Place) {
        if let Some(accesses) = self.accesses.as_mut().filter(|_| self.tasks.is_looping()) {
            let next = accesses.numbers.len() as u32;
            self.heap.pass(Passed::Overwrite(*accesses.numbers.entry(place).or_insert(next)));
        }
    }

    fn is_overwritten(&self, place: Place) -> bool {
        let number = self.accesses.as_ref().and_then(|it| it.numbers.get(&place));
        number.is_some_and(|number| self.heap.passed.contains(&Passed::Overwrite(*number)))
    }

    pub(crate) fn note_compared(&mut self, value: &Value) {
        if let Some(accesses) = &mut self.accesses {
            accesses.compared_strings.extend(&value.strings);
            accesses.compared_numbers.extend(value.number.map(f64::to_bits));
        }
    }

    pub(crate) fn note_observer(&mut self) {
        if let Some(accesses) = &mut self.accesses {
            accesses.observers.insert(self.site);
        }
    }

    pub(super) fn note_request(&mut self, task: TaskId) {
        if let Some(accesses) = &mut self.accesses {
            accesses.requests.insert((self.tasks.current, task));
        }
    }

    /// The scopes of modules, and the classes of custom elements.
    pub(crate) fn roots_outside_heap(&self) -> impl Iterator<Item = &Value> {
        self.modules.values().chain(self.page.definitions.values())
    }
}
