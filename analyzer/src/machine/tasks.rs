//! The event loop: listeners, timers and what promises wait for, run in any order until the heap holds still.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::{Frame, Locals};
use super::recursion::Activation;
use super::{Arguments, Context, Kind, Machine, NO_CONTEXT, merge};
use crate::domain::{Heap, Key, Name, Origin, Slot, Types, Value};
use crate::flow::{BlockId, FunctionId, Register, SiteId};

pub(crate) type TaskId = usize;

/// Each says what the values of its task are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Job {
    /// The listener, then its targets. The origin is that of the one target, where it has a task to itself.
    Listener { event: Name, target: Option<Origin> },
    /// The function, its `this`, any further arguments, then the known ones.
    Callback,
    /// The function, then its `this`. Code that is not followed calls it, and gets its result.
    Escaped,
    /// A promise, its two callbacks, and the promise that follows.
    Reaction { is_finally: bool },
    /// The promise of `Promise.all`, any further promises, then the known ones.
    Gathering { is_settled: bool },
    /// What is awaited, the function, its promise, then its registers.
    Resume { function: FunctionId, from: BlockId, next: BlockId, register: Register },
    /// None. It runs the script at an address.
    Script(Name),
}

type TaskKey = (Job, SiteId, Context, Option<Origin>);

pub(crate) struct Task {
    pub(crate) job: Job,
    pub(crate) site: SiteId,
    pub(crate) values: Vec<Value>,
    context: Context,
    /// The heaps in which it was asked for. Absent if that was during the load.
    asked_in: Option<Heap>,
    /// The machine's version when it last began.
    ran_at: Option<u32>,
    pub(crate) is_done: bool,
}

#[derive(Default)]
pub(crate) struct Tasks {
    pub(crate) all: Vec<Task>,
    pub(crate) current: Option<TaskId>,
    pub(super) began_at: u64,
    /// The task at hand has made the objects of this generation and later.
    pub(super) first_generation: u32,
    numbers: FxHashMap<TaskKey, TaskId>,
    /// What the task at hand has asked for, and the promises that it has settled.
    asked: Vec<(TaskKey, Vec<Value>)>,
    pub(crate) settled: FxHashSet<Origin>,
    settled_in: FxHashMap<Origin, Heap>,
    /// The properties and variables that a task may set to null or undefined.
    cleared: FxHashSet<(Origin, Name)>,
}

impl Tasks {
    pub(crate) fn is_looping(&self) -> bool {
        self.current.is_some()
    }

    /// Returns whether that is news.
    pub(super) fn note_cleared(&mut self, origin: Origin, name: Name) -> bool {
        self.is_looping() && self.cleared.insert((origin, name))
    }
}

impl Machine<'_> {
    pub(crate) fn schedule(&mut self, job: Job, values: Vec<Value>) {
        let is_by_function = matches!(job, Job::Listener { .. } | Job::Callback | Job::Escaped);
        let function = values.first().and_then(|it| it.objects.first()).filter(|_| is_by_function).map(|it| it.origin);
        self.tasks.asked.push(((job, self.site, self.context, function), values));
    }

    pub(crate) fn call_later(&mut self, callee: &Value, this: &Value, arguments: Arguments) {
        let callee = self.objects_where(callee, Kind::is_callable);
        if !callee.is_bottom() {
            self.schedule(
                Job::Callback,
                [callee, this.clone(), arguments.more.unwrap_or_default()].into_iter().chain(arguments.known).collect(),
            );
        }
    }

    /// The listeners so far, as their events, listeners and targets.
    pub(crate) fn listeners(&self) -> impl Iterator<Item = (Name, &Value, &Value)> {
        let known = self.tasks.all.iter().map(|task| (task.job, &task.values));
        known.chain(self.tasks.asked.iter().map(|(key, values)| (key.0, values))).filter_map(|(job, values)| {
            let Job::Listener { event, .. } = job else { return None };
            Some((event, &values[0], &values[1]))
        })
    }

    /// Runs a script or a handler with nothing around it. What it leaves by an exception of its own counts too.
    pub(crate) fn run_alone(&mut self, run: impl FnOnce(&mut Self) -> Value) {
        let start = self.heap.clone();
        self.begin_task();
        let (result, mut end) = (run(self), None);
        merge(&mut end, result, self.heap.clone());
        self.thrown.take().into_iter().for_each(|(value, heap)| merge(&mut end, value, heap));
        let Some((_, heap)) = end else {
            self.tasks.asked.clear();
            self.heap = start;
            return;
        };
        self.heap = heap;
        if !self.tasks.is_looping() {
            self.take_requests(None);
        }
    }

    fn begin_task(&mut self) {
        self.tasks.began_at = self.steps;
        self.tasks.settled.clear();
        (self.tasks.first_generation, self.heap.passed) = (self.generation + 1, Default::default());
    }

    /// The present heap is that of the event loop, and `end` that in which the task ended, if that is to be kept.
    fn take_requests(&mut self, end: Option<&Heap>) {
        for (key @ (job, site, context, _), values) in std::mem::take(&mut self.tasks.asked) {
            let id = *self.tasks.numbers.entry(key).or_insert(self.tasks.all.len());
            if id == self.tasks.all.len() {
                self.tasks.all.push(Task {
                    job,
                    site,
                    values: Vec::new(),
                    context,
                    asked_in: end.cloned(),
                    ran_at: None,
                    is_done: false,
                });
            }
            self.note_request(id);
            let task = &mut self.tasks.all[id];
            let mut has_grown = task.asked_in.as_mut().zip(end).is_some_and(|(earlier, end)| earlier.grow(end));
            task.values.resize(task.values.len().max(values.len()), Value::default());
            for (own, its) in task.values.iter_mut().zip(&values) {
                has_grown |= own.grow(its, &|address| self.heap.is_recent(address));
            }
            if has_grown {
                task.ran_at = None;
                // A script may send the event that it listens for.
                self.version += u32::from(matches!(job, Job::Listener { .. }));
            }
        }
        for (origin, end) in
            std::mem::take(&mut self.tasks.settled).into_iter().filter_map(|origin| Some((origin, end?)))
        {
            self.version += u32::from(self.tasks.settled_in.entry(origin).or_insert_with(|| end.clone()).grow(end));
        }
    }

    pub(crate) fn run_event_loop(&mut self) {
        let mut has_run = true;
        while std::mem::take(&mut has_run) && !self.is_out_of_time {
            let mut id = 0;
            while id < self.tasks.all.len() && !self.is_out_of_time {
                if self.tasks.all[id].ran_at != Some(self.version) && self.is_due(id) {
                    has_run = true;
                    self.run_in_loop(id);
                }
                id += 1;
            }
        }
    }

    fn run_in_loop(&mut self, id: TaskId) {
        let mut shared = self.heap.clone();
        (self.tasks.current, self.tasks.all[id].ran_at) = (Some(id), Some(self.version));
        let task = &self.tasks.all[id];
        let awaited = task
            .values
            .first()
            .filter(|it| it.types == Types::NONE && matches!(task.job, Job::Resume { .. } | Job::Reaction { .. }));
        let promise = awaited
            .and_then(|it| it.objects.first().filter(|first| it.objects.iter().all(|it| it.origin == first.origin)));
        let settled_in = promise.and_then(|promise| self.tasks.settled_in.get(&promise.origin));
        for earlier in task.asked_in.iter().chain(settled_in).cloned().collect::<Vec<_>>() {
            self.keep_what_was_set(&earlier);
        }
        self.run_alone(|this| this.run_task(id));
        self.version += u32::from(shared.grow(&self.heap));
        let end = std::mem::replace(&mut self.heap, shared);
        // The moment of a request rules out only nulls, which make no dependence and take time to keep apart.
        self.take_requests(Some(&end).filter(|_| self.accesses.is_none()));
        self.tasks.current = None;
    }

    /// The event loop's heap also stands for moments before a task was asked for. What had a value by then, and what no
    /// task clears, still has one.
    fn keep_what_was_set(&mut self, earlier: &Heap) {
        for origin in self.heap.differences(earlier) {
            let (Some(now), Some(then)) = (self.heap.cell(origin), earlier.cell(origin)) else { continue };
            let Some((object, before)) = now.recent.zip(then.recent).filter(|_| now.generation == then.generation)
            else {
                continue;
            };
            for (key, value) in object.entries.iter().filter(|(_, value)| value.may_be(Types::NOTHING)) {
                let Key::Named(name) = key else { continue };
                if before.get(*key).is_some_and(|it| !it.may_be(Types::NOTHING))
                    && !self.tasks.cleared.contains(&(origin, *name))
                {
                    let address = crate::domain::Address { origin, generation: now.generation };
                    self.heap.change(address, |object| {
                        drop(object.entries.insert(*key, value.clone().without(Types::NOTHING)))
                    });
                }
            }
        }
    }

    pub(crate) fn run_task(&mut self, id: TaskId) -> Value {
        let Task { job, site, context, ref values, .. } = self.tasks.all[id];
        let values = values.clone();
        (self.site, self.context) =
            (site, if let Job::Listener { .. } | Job::Callback | Job::Escaped = job { NO_CONTEXT } else { context });
        match job {
            Job::Listener { event, .. } => self.fire(event, &values[0], &values[1]),
            Job::Callback => {
                let known =
                    values[3..].iter().map(|it| if it.is_bottom() { Value::undefined() } else { it.clone() }).collect();
                self.call(
                    &values[0],
                    &values[1],
                    &Arguments { known, more: Some(values[2].clone()).filter(|it| !it.is_bottom()) },
                )
            }
            Job::Escaped => {
                let result = self.call(&values[0], &values[1], &Arguments::any(Value::unknown()));
                self.escape(&result);
                result
            }
            Job::Reaction { is_finally } => self.react(&values, is_finally),
            Job::Gathering { is_settled } => self.gather(&values, is_settled),
            Job::Resume { function, from, next, register } => self.resume(function, (from, next, register), &values),
            Job::Script(address) => self.run_added_script(address),
        }
    }

    fn is_due(&self, id: TaskId) -> bool {
        let task = &self.tasks.all[id];
        !task.is_done && !matches!(task.job, Job::Listener { event, .. } if !self.may_come(event, &task.values[1]))
    }

    fn resume(
        &mut self,
        id: FunctionId,
        (from, next, register): (BlockId, BlockId, Register),
        values: &[Value],
    ) -> Value {
        let function = self.loaded[&id.script].function(id).clone();
        let (fulfilled, reason) = (self.outcome(&values[0], Slot::Elements), self.outcome(&values[0], Slot::Reason));
        let handler = function.blocks[from as usize].handler;
        if handler.is_none() {
            self.settle(&values[2], Slot::Reason, &reason);
        }
        let ways = [Some((next, register, fulfilled)), handler.map(|(block, register)| (block, register, reason))];
        self.stack.push(Activation::resumed(id));
        let result = self.either(
            ways.into_iter().flatten().filter(|(.., value)| !value.is_bottom()),
            |this, (start, register, value)| {
                let mut locals = Locals { registers: values[3..].to_vec(), facts: Vec::new() };
                locals.set(register, value);
                let (callee, product) = (values[1].clone(), values[2].clone());
                this.run(
                    Frame {
                        function: function.clone(),
                        callee,
                        arguments: Arguments::any(Value::unknown()),
                        product,
                        locals,
                    },
                    start,
                )
            },
        );
        self.stack.pop();
        result
    }

    /// Lets a reaction or a promise's executor turn an exception into a rejection.
    pub(crate) fn rejecting(&mut self, promise: &Value, run: impl FnOnce(&mut Self) -> Value) -> Value {
        let (outer, mut end) = (self.thrown.take(), None);
        let result = run(self);
        merge(&mut end, result, self.heap.clone());
        if let Some((reason, heap)) = std::mem::replace(&mut self.thrown, outer) {
            self.heap = heap;
            self.settle(promise, Slot::Reason, &reason);
            merge(&mut end, Value::undefined(), self.heap.clone());
        }
        self.resume_with(end)
    }
}
