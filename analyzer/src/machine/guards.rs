//! Drops the warnings of null that a test of something else, or a hidden button, is likely to guard.
//!
//! ```js
//! start.onclick = () => { snake = new Snake(); running = true; };
//! onkeydown = () => { if (running) snake.turn(); };
//! ```
//!
//! The heap does not relate the two variables. But one task sets both, and no task clears `snake` and leaves `running`
//! alone. That is no proof, so the site still does not count as safe.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, TaskId};
use crate::domain::{Name, Passed, Types, Value};
use crate::flow::{Path, SiteId};
use crate::report::WarningKind;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Guard {
    /// A variable or a property.
    Named(Name),
    /// Whether a person can get at an element.
    Reach(usize),
    /// A drag or a touch, whose other events come only after its start.
    Gesture(Name),
}

#[derive(Default)]
pub(super) struct Guards {
    /// For each site at which something may be null: its name, and the guards that were passed each time.
    sites: FxHashMap<SiteId, (Name, Vec<Guard>)>,
    changers: FxHashMap<Guard, FxHashSet<TaskId>>,
    /// The tasks that give a name a value, and those that take it away.
    setters: FxHashMap<Name, FxHashSet<TaskId>>,
    clearers: FxHashMap<Name, FxHashSet<TaskId>>,
}

impl Machine<'_> {
    pub(super) fn pass_test(&mut self, path: &Path, outcome: bool) {
        if let Some(name) = path.last_name().filter(|_| self.tasks.is_looping()) {
            self.heap.pass(Passed::Test(name, outcome));
        }
    }

    /// A listener of these elements runs.
    pub(crate) fn pass_event(&mut self, event: Name, elements: &[usize]) {
        if let Some(gesture) = ["drag", "touch"].into_iter().find(|it| event.replace("drop", "drag").starts_with(it)) {
            self.guards.changers.entry(Guard::Gesture(gesture.into())).or_default().extend(self.tasks.current);
            if !event.ends_with("start") {
                self.heap.pass(Passed::Start(gesture.into()));
            }
        }
        for element in
            elements.iter().flat_map(|it| [vec![*it], self.page.tree.ancestors(*it)].concat()).collect::<Vec<_>>()
        {
            self.heap.pass(Passed::Reach(element));
        }
    }

    pub(crate) fn change_reach(&mut self, element: usize) {
        self.guards.changers.entry(Guard::Reach(element)).or_default().extend(self.tasks.current);
    }

    /// To give a new object a null clears nothing.
    pub(super) fn change_named(&mut self, name: Name, value: &Value, is_new: bool) {
        let Some(task) = self.tasks.current else { return };
        let Guards { changers, setters, clearers, .. } = &mut self.guards;
        changers.entry(Guard::Named(name)).or_default().insert(task);
        if !value.is_only(Types::NOTHING) {
            setters.entry(name).or_default().insert(task);
        } else if !is_new {
            clearers.entry(name).or_default().insert(task);
        }
    }

    /// The variable or the property that the site at hand uses may be null.
    pub(super) fn note_guards(&mut self, name: Name) {
        let guard = |passed: &Passed| match *passed {
            Passed::Test(tested, _) if tested != name => Some(Guard::Named(tested)),
            Passed::Reach(element) => Some(Guard::Reach(element)),
            Passed::Start(gesture) => Some(Guard::Gesture(gesture)),
            _ => None,
        };
        let passed = Vec::from_iter(self.heap.passed.iter().filter_map(guard));
        let (_, always) = self.guards.sites.entry(self.site).or_insert((name, passed.clone()));
        always.retain(|guard| passed.contains(guard));
    }

    /// Once all tasks have run.
    pub(crate) fn judge_guards(&mut self) {
        let Guards { sites, changers, setters, clearers } = &self.guards;
        for (site, (name, guards)) in sites {
            let goes_with_it = |changers: &FxHashSet<TaskId>| {
                setters.get(name).is_some_and(|it| !it.is_disjoint(changers))
                    && clearers.get(name).is_none_or(|it| it.is_subset(changers))
            };
            let is_guarded = guards.iter().filter_map(|guard| changers.get(guard)).any(goes_with_it);
            if let Some(verdict) = self.findings.sites.get_mut(site).filter(|it| it.can_pass && is_guarded) {
                verdict.flaw.take_if(|flaw| flaw.kind != WarningKind::AbsentProperty);
            }
        }
    }
}
