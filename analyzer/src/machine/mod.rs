//! The abstract interpreter, for one realm.
//!
//! A call is analysed in its caller's state, so each has its own `this` and arguments. Loops, recursion and the event
//! loop each run until nothing grows. A method that gives a `Value` gives the bottom where the code does not go on, and
//! the heap then means nothing.

mod accesses;
mod calls;
mod findings;
mod frames;
mod guards;
mod keys;
mod modules;
mod narrowing;
mod objects;
mod operations;
mod operators;
mod reading;
mod recursion;
mod suggestions;
mod tasks;
mod unknown;
mod unrolling;
mod variables;
mod writing;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use accesses::{Accesses, Actor, ListenerOption, Mode, Place};
pub(crate) use calls::Arguments;
pub(crate) use findings::{Findings, Verdict};
pub(crate) use keys::{Keys, SYMBOL};
pub(crate) use objects::{Birth, Kind};
pub(crate) use suggestions::{advice, closest};
pub(crate) use tasks::{Job, TaskId};

use crate::browser::Page;
use crate::domain::{Heap, Name, Origin, Value};
use crate::flow::{SiteId, Words};
use crate::scripts::{Script, Scripts};
use crate::states::Observed;

/// Stands for the browser, where it acts by itself.
pub(crate) const NOWHERE: SiteId = SiteId { script: u32::MAX, index: 0 };

/// Of prototypes. A summary can be its own.
const LONGEST_CHAIN: usize = 12;

/// The latest two calls, and the round of a loop that is unrolled. Objects that are made under different ones are told
/// apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    calls: [SiteId; 2],
    round: Option<u8>,
}

const NO_CONTEXT: Context = Context { calls: [NOWHERE; 2], round: None };

pub(crate) struct Machine<'s> {
    pub(crate) scripts: &'s Scripts<'s>,
    /// Those that this realm has.
    pub(crate) loaded: BTreeMap<u32, Arc<Script>>,
    pub(crate) heap: Heap,
    pub(crate) page: Page,
    pub(crate) findings: Findings,
    /// Present where dependences are asked for.
    pub(crate) accesses: Option<Accesses>,
    /// Present where the start is a recorded state.
    pub(crate) observed: Option<Observed<'s>>,
    pub(crate) tasks: tasks::Tasks,
    /// The operation at hand.
    pub(crate) site: SiteId,
    /// Rises when something outside the heap grows, such as the page's tree. Every loop then goes round once more.
    pub(crate) version: u32,
    /// Sites that always fail, after which the analysis goes on as if they had not.
    pub(crate) forgiven: FxHashSet<SiteId>,
    /// Whether the code at hand is one that nothing is known to call.
    pub(crate) is_speculating: bool,
    pub(crate) is_out_of_time: bool,

    origins: Vec<(Birth, Kind)>,
    origin_numbers: FxHashMap<Birth, Origin>,
    generation: u32,
    context: Context,
    stack: Vec<recursion::Activation>,
    /// What is on its way to a handler.
    thrown: Option<(Value, Heap)>,
    /// Whether a `try` is open. Only then are the browser's own exceptions followed.
    is_in_try: bool,
    modules: FxHashMap<u32, Value>,
    /// The step at which a name was last written to, on any object.
    written_at: FxHashMap<Name, u64>,
    guards: guards::Guards,
    rounds_unrolled: usize,
    has_put_off: bool,
    steps: u64,
    next_look: u64,
    deadline: Instant,
}

impl<'s> Machine<'s> {
    pub(crate) fn new(scripts: &'s Scripts<'s>, page: Page, deadline: Instant) -> Self {
        Self {
            scripts,
            loaded: BTreeMap::new(),
            heap: Heap::default(),
            page,
            findings: Findings::default(),
            accesses: None,
            observed: None,
            tasks: tasks::Tasks::default(),
            site: NOWHERE,
            version: 0,
            forgiven: FxHashSet::default(),
            is_speculating: false,
            is_out_of_time: false,
            origins: Vec::new(),
            origin_numbers: FxHashMap::default(),
            generation: 1,
            context: NO_CONTEXT,
            stack: Vec::new(),
            thrown: None,
            is_in_try: false,
            modules: FxHashMap::default(),
            written_at: FxHashMap::default(),
            guards: guards::Guards::default(),
            rounds_unrolled: 0,
            has_put_off: false,
            steps: 0,
            next_look: 0,
            deadline,
        }
    }

    /// Whether the words of any of the realm's scripts have it.
    pub(crate) fn has_word(&self, list: fn(&Words) -> &FxHashSet<Name>, name: Name) -> bool {
        self.loaded.values().any(|script| list(&script.code.words).contains(&name))
    }

    /// Runs each choice from the present heap, and joins those that go on.
    pub(crate) fn either<Choice>(
        &mut self,
        choices: impl IntoIterator<Item = Choice>,
        mut run: impl FnMut(&mut Self, Choice) -> Value,
    ) -> Value {
        let mut choices = choices.into_iter().peekable();
        let (mut joined, site) = (None, self.site);
        while let Some(choice) = choices.next() {
            let start = choices.peek().map(|_| self.heap.clone());
            let result = run(self, choice);
            self.site = site;
            let next = start.unwrap_or_else(|| self.heap.clone());
            merge(&mut joined, result, std::mem::replace(&mut self.heap, next));
        }
        self.resume_with(joined)
    }

    /// Runs `body` any number of times, and at least once if it `is_sure` to. It gets the join of its results so far.
    pub(crate) fn repeat(&mut self, is_sure: bool, mut body: impl FnMut(&mut Self, &Value) -> Value) -> Option<Value> {
        let (mut results, site) = (Value::default(), self.site);
        if is_sure {
            results = Some(body(self, &results)).filter(|result| !result.is_bottom())?;
        }
        loop {
            let (mut before, version) = (self.heap.clone(), self.version);
            self.site = site;
            let result = body(self, &results);
            let has_grown =
                !result.is_bottom() && before.grow(&self.heap) | results.grow(&result, &|it| before.is_recent(it));
            (self.heap, self.site) = (before, site);
            if !has_grown && version == self.version || self.is_out_of_time {
                return Some(results);
            }
        }
    }

    /// For code whose failure does not stop its caller, such as a listener's. It is then as if it had not run.
    pub(crate) fn surely(&mut self, run: impl FnOnce(&mut Self) -> Value) {
        let (start, site) = (self.heap.clone(), self.site);
        if run(self).is_bottom() {
            self.heap = start;
        }
        self.site = site;
    }

    fn resume_with(&mut self, outcome: Option<(Value, Heap)>) -> Value {
        let Some((value, heap)) = outcome else { return Value::default() };
        self.heap = heap;
        value
    }

    pub(crate) fn throw(&mut self, value: Value) {
        merge(&mut self.thrown, value, self.heap.clone());
    }

    /// The browser or the language may throw here.
    pub(crate) fn may_throw(&mut self) {
        if self.is_in_try {
            let error = self.any_error();
            self.throw(error);
        }
    }
}

fn merge(joined: &mut Option<(Value, Heap)>, value: Value, heap: Heap) {
    match joined {
        _ if value.is_bottom() => {}
        Some((values, heaps)) => {
            heaps.grow(&heap);
            values.join(&value);
        }
        None => *joined = Some((value, heap)),
    }
}
