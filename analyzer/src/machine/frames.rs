//! Runs the blocks of one function to a fixpoint.
//!
//! The earliest block that has a state goes first, and uses that state up. Only the head of a loop remembers earlier
//! rounds, so within a round an object that was just made stays recent across branches.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use super::narrowing::Fact;
use super::{Arguments, Job, Machine, merge};
use crate::domain::{Heap, Slot, Value};
use crate::flow::{Block, BlockId, End, Function, Register};

const STEPS_BETWEEN_LOOKS_AT_THE_CLOCK: u64 = 256;

pub(super) struct Frame {
    pub(super) function: Arc<Function>,
    pub(super) callee: Value,
    pub(super) arguments: Arguments,
    /// The promise of an async function, or the iterator of a generator.
    pub(super) product: Value,
    pub(super) locals: Locals,
}

#[derive(Clone, Default)]
pub(super) struct Locals {
    pub(super) registers: Vec<Value>,
    pub(super) facts: Vec<Fact>,
}

#[derive(Clone)]
struct State {
    heap: Heap,
    locals: Locals,
}

#[derive(Default)]
struct Agenda {
    waiting: BTreeMap<BlockId, State>,
    /// For the head of each loop that is under way, with the machine's version then.
    seen: BTreeMap<BlockId, (State, u32)>,
    exit: Option<(Value, Heap)>,
}

impl Locals {
    pub(super) fn get(&self, register: Register) -> Value {
        self.registers.get(register as usize).cloned().unwrap_or_default()
    }

    pub(super) fn set(&mut self, register: Register, value: Value) {
        if self.registers.len() <= register as usize {
            self.registers.resize(register as usize + 1, Value::default());
        }
        self.registers[register as usize] = value;
    }
}

impl State {
    fn grow(&mut self, other: &Self) -> bool {
        let (mut has_grown, Locals { registers, facts }) = (self.heap.grow(&other.heap), &mut self.locals);
        registers.resize(registers.len().max(other.locals.registers.len()), Value::default());
        for (own, its) in registers.iter_mut().zip(&other.locals.registers) {
            has_grown |= own != its && own.grow(its, &|address| self.heap.is_recent(address));
        }
        let known = facts.len();
        facts.retain(|fact| other.locals.facts.iter().any(|its| its.says_the_same(fact)));
        has_grown || facts.len() < known
    }
}

impl Agenda {
    fn send(&mut self, from: BlockId, to: BlockId, state: State) {
        if to > from {
            self.seen.remove(&to);
        }
        match self.waiting.get_mut(&to) {
            Some(waiting) => drop(waiting.grow(&state)),
            None => drop(self.waiting.insert(to, state)),
        }
    }

    fn next(&mut self, function: &Function, version: u32) -> Option<(BlockId, State)> {
        loop {
            let (id, mut state) = self.waiting.pop_first()?;
            let Some(in_use) = function.blocks[id as usize].loop_registers else { return Some((id, state)) };
            state.locals.registers.truncate(in_use as usize);
            // A round whose position is known is joined with no other.
            if function.blocks[id as usize].position.is_some_and(|it| state.locals.get(it).only_number().is_some()) {
                return Some((id, state));
            }
            let Some((seen, seen_version)) = self.seen.get_mut(&id) else {
                self.seen.insert(id, (state.clone(), version));
                return Some((id, state));
            };
            if seen.grow(&state) | (std::mem::replace(seen_version, version) != version) {
                return Some((id, seen.clone()));
            }
        }
    }
}

impl Machine<'_> {
    pub(super) fn run(&mut self, mut frame: Frame, start: BlockId) -> Value {
        let (function, was_in_try) = (frame.function.clone(), self.is_in_try);
        let (mut agenda, mut escaping) = (Agenda::default(), self.thrown.take());
        agenda.waiting.insert(start, self.take_state(&mut frame));
        while let Some((id, State { heap, locals })) =
            agenda.next(&function, self.version).filter(|_| !self.is_out_of_time)
        {
            let block = &function.blocks[id as usize];
            self.steps += 1 + locals.registers.len() as u64 / 16;
            (self.heap, frame.locals) = (heap, locals);
            self.is_in_try = block.handler.is_some() || was_in_try && !function.is_async;
            let goes_on = block.operations.iter().all(|operation| {
                let goes_on = self.perform(&mut frame, operation);
                self.catch(&frame, (id, block), &mut agenda, &mut escaping);
                self.steps += 1;
                if self.steps >= self.next_look {
                    self.next_look = self.steps + STEPS_BETWEEN_LOOKS_AT_THE_CLOCK;
                    self.is_out_of_time |= Instant::now() > self.deadline;
                }
                goes_on && !self.is_out_of_time
            });
            if goes_on {
                self.leave(&mut frame, id, block.end, &mut agenda);
                self.catch(&frame, (id, block), &mut agenda, &mut escaping);
            }
        }
        (self.is_in_try, self.thrown) = (was_in_try, escaping);
        self.resume_with(agenda.exit)
    }

    fn take_state(&mut self, frame: &mut Frame) -> State {
        frame.locals.facts.retain(|fact| self.still_holds(fact));
        State { heap: self.heap.clone(), locals: std::mem::take(&mut frame.locals) }
    }

    fn leave(&mut self, frame: &mut Frame, id: BlockId, end: End, agenda: &mut Agenda) {
        match end {
            End::Unreachable => {}
            End::Jump(next) => agenda.send(id, next, self.take_state(frame)),
            End::Fork(one, other) => {
                let state = self.take_state(frame);
                agenda.send(id, one, state.clone());
                agenda.send(id, other, state);
            }
            End::Throw(register) => self.throw(frame.locals.get(register)),
            End::Return(register) => {
                let mut result = frame.locals.get(register);
                if frame.function.is_async && !frame.function.is_generator {
                    self.settle(&frame.product, Slot::Elements, &result);
                }
                if !frame.product.is_bottom() {
                    result = frame.product.clone();
                }
                merge(&mut agenda.exit, result, self.heap.clone());
            }
            End::Await(register, site, next) => {
                self.site = site;
                let held = [frame.locals.get(register), frame.callee.clone(), frame.product.clone()];
                let values = held.into_iter().chain(frame.locals.registers.iter().cloned()).collect();
                self.schedule(Job::Resume { function: frame.function.id, from: id, next, register }, values);
                // The top level of a module has no promise here: its importers go on at once.
                let result = if frame.product.is_bottom() { Value::undefined() } else { frame.product.clone() };
                merge(&mut agenda.exit, result, self.heap.clone());
            }
        }
    }

    /// Sends what has been thrown to the block's handler, the function's promise, or the caller.
    fn catch(
        &mut self,
        frame: &Frame,
        (id, block): (BlockId, &Block),
        agenda: &mut Agenda,
        escaping: &mut Option<(Value, Heap)>,
    ) {
        let Some((value, heap)) = self.thrown.take() else { return };
        if let Some((handler, register)) = block.handler {
            let mut locals = Locals { registers: frame.locals.registers.clone(), facts: Vec::new() };
            locals.set(register, value);
            agenda.send(id, handler, State { heap, locals });
        } else if frame.function.is_async {
            let present = std::mem::replace(&mut self.heap, heap);
            self.settle(&frame.product, Slot::Reason, &value);
            merge(&mut agenda.exit, frame.product.clone(), std::mem::replace(&mut self.heap, present));
        } else {
            merge(escaping, value, heap);
        }
    }
}
