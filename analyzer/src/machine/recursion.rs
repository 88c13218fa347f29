//! Enters a function. A recursive call takes the outer call's result so far, and the outer one runs until that holds.

use std::sync::Arc;

use super::frames::{Frame, Locals};
use super::{Arguments, Job, Machine};
use crate::domain::{Heap, Slot, Value};
use crate::flow::{Function, FunctionId, SiteId};

/// Since each call is analysed anew, a task's work can grow with the power of its depth. Past either limit a call is
/// put off to a task of its own, which all such calls share, and its caller goes on with a blurred heap.
const MOST_STEPS_OF_A_TASK: u64 = 400_000;
/// Once the heap is blurred, there is little left for depth to win.
const MOST_STEPS_WHEN_BLURRED: u64 = 4000;
const DEEPEST_CALLS: usize = 120;

#[derive(Clone)]
pub(super) struct Invocation {
    pub(super) callee: Value,
    pub(super) this: Value,
    pub(super) arguments: Arguments,
}

pub(super) struct Activation {
    pub(super) function: FunctionId,
    pub(super) site: SiteId,
    /// What goes on after `await` does not run its function again, so it cannot stand for an inner call.
    is_resumed: bool,
    inner_calls: Vec<(Invocation, Heap)>,
    exit: Option<(Value, Heap)>,
}

impl Invocation {
    fn grow(&mut self, other: &Self, heap: &Heap) -> bool {
        let is_recent = &|address| heap.is_recent(address);
        let mut has_grown = self.callee.grow(&other.callee, is_recent) | self.this.grow(&other.this, is_recent);
        while self.arguments.known.len() < other.arguments.known.len() && self.arguments.more.is_none() {
            self.arguments.known.push(Value::undefined().quiet());
        }
        for (position, own) in self.arguments.known.iter_mut().enumerate() {
            has_grown |= own.grow(&other.arguments.get(position), is_recent);
        }
        let further = other.arguments.from(self.arguments.known.len());
        if further.has(0) {
            has_grown |= self.arguments.more.get_or_insert_default().grow(&further.all(), is_recent);
        }
        has_grown
    }
}

impl Activation {
    fn new(function: FunctionId, site: SiteId) -> Self {
        Self { function, site, is_resumed: false, inner_calls: Vec::new(), exit: None }
    }

    pub(super) fn resumed(function: FunctionId) -> Self {
        Self { is_resumed: true, ..Self::new(function, super::NOWHERE) }
    }
}

impl Machine<'_> {
    pub(super) fn call_function(&mut self, function: &Arc<Function>, invocation: Invocation) -> Value {
        self.note_call(function.id);
        if let Some(outer) = self.outer_activation(function.id) {
            self.may_throw();
            self.stack[outer].inner_calls.push((invocation, self.heap.clone()));
            let Some((result, heap)) = &self.stack[outer].exit else { return Value::default() };
            self.heap.grow(heap);
            return result.clone();
        }
        let most_steps = if self.has_put_off { MOST_STEPS_WHEN_BLURRED } else { MOST_STEPS_OF_A_TASK };
        let is_overworked = self.steps - self.tasks.began_at > most_steps && !self.stack.is_empty();
        if is_overworked || self.stack.len() > DEEPEST_CALLS {
            return self.put_off(function, invocation);
        }
        let (site, context) = (self.site, self.context);
        self.stack.push(Activation::new(function.id, site));
        self.context.calls = [site, context.calls[0]];
        let result = self.run_to_fixpoint(function, invocation);
        self.stack.pop();
        (self.site, self.context) = (site, context);
        result
    }

    /// For a function whose closure is not known, so that its outer variables are those of a replay.
    pub(crate) fn run_function(&mut self, function: &Arc<Function>, this: Value) -> Value {
        self.call_function(
            function,
            Invocation { callee: Value::default(), this, arguments: Arguments::any(Value::unknown()) },
        )
    }

    /// A function may be under way twice, as `each` is in a nested loop, before that counts as recursion.
    fn outer_activation(&self, function: FunctionId) -> Option<usize> {
        let mut same = self.stack.iter().enumerate().rev().filter(|(_, it)| it.function == function && !it.is_resumed);
        let (depth, latest) = same.next()?;
        (latest.site == self.site || same.next().is_some()).then_some(depth)
    }

    fn run_to_fixpoint(&mut self, function: &Arc<Function>, mut invocation: Invocation) -> Value {
        let (mut entry, depth) = (self.heap.clone(), self.stack.len() - 1);
        loop {
            let version = self.version;
            let result = self.enter(function, invocation.clone());
            let Activation { inner_calls, exit, .. } = &mut self.stack[depth];
            if inner_calls.is_empty() && exit.is_none() {
                return result;
            }
            let mut has_grown = version != self.version;
            for (inner, heap) in inner_calls.drain(..) {
                has_grown |= entry.grow(&heap) | invocation.grow(&inner, &entry);
            }
            match exit {
                _ if result.is_bottom() => {}
                Some((results, heap)) => {
                    has_grown |= heap.grow(&self.heap) | results.grow(&result, &|it| heap.is_recent(it))
                }
                None => (*exit, has_grown) = (Some((result, self.heap.clone())), true),
            }
            if !has_grown || self.is_out_of_time {
                let exit = exit.take();
                return self.resume_with(exit);
            }
            self.heap = entry.clone();
        }
    }

    fn enter(&mut self, function: &Arc<Function>, Invocation { callee, this, arguments }: Invocation) -> Value {
        self.site = function.site;
        let product = if function.is_generator {
            self.unmodelled("the order of a generator's steps");
            self.new_host(if function.is_async { "AsyncGenerator" } else { "Generator" }, Some(Value::default())).into()
        } else if function.is_async {
            self.new_promise(Slot::Elements, Value::default())
        } else {
            Value::default()
        };
        let locals = Locals { registers: vec![this], facts: Vec::new() };
        self.run(Frame { function: function.clone(), callee, arguments, product, locals }, 0)
    }

    fn put_off(&mut self, function: &Function, Invocation { callee, this, arguments }: Invocation) -> Value {
        self.unmodelled("a call past the limit of depth or work");
        (self.heap.is_blurred, self.has_put_off) = (true, true);
        let (site, context) =
            (std::mem::replace(&mut self.site, function.site), std::mem::replace(&mut self.context, super::NO_CONTEXT));
        self.schedule(
            Job::Callback,
            [callee, this, arguments.more.unwrap_or_default()].into_iter().chain(arguments.known).collect(),
        );
        (self.site, self.context) = (site, context);
        self.may_throw();
        Value::unknown()
    }

    /// The site at hand, and then those of the calls that are under way.
    pub(crate) fn call_sites(&self) -> impl Iterator<Item = SiteId> {
        [self.site].into_iter().chain(self.stack.iter().rev().map(|it| it.site))
    }
}
