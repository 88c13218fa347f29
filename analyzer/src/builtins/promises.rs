//! Promises. Each holds all that it may be fulfilled with, and what waits for it is a task.

use rustc_hash::FxHashSet;

use super::Call;
use crate::domain::{Key, Slot, Types, Value};
use crate::machine::{Arguments, Job, Kind, Machine, Mode, Place};

fn is_promise(kind: &Kind) -> bool {
    matches!(kind, Kind::Promise)
}

impl Machine<'_> {
    /// `slot` is `Elements` to fulfil it, and `Reason` to reject it.
    pub(crate) fn new_promise(&mut self, slot: Slot, value: Value) -> Value {
        let object = self.instance("Promise").with(slot, value);
        self.allocate("promise", Kind::Promise, object).into()
    }

    pub(crate) fn settle(&mut self, promise: &Value, slot: Slot, value: &Value) {
        for address in &promise.objects {
            self.heap.change(*address, |object| object.add(Key::Slot(slot), value));
            if slot == Slot::Elements {
                self.tasks.settled.insert(address.origin);
                self.note(Mode::Make, Place::Heap(address.origin, Slot::Target.into()));
            }
        }
    }

    /// What awaiting gives, or throws. Any promise may be rejected by the browser.
    pub(crate) fn outcome(&mut self, awaited: &Value, slot: Slot) -> Value {
        let (mut fulfilled, mut reasons) = (Value::default(), self.any_error());
        let (mut waiting, mut seen) = (vec![awaited.clone()], FxHashSet::default());
        while let Some(value) = waiting.pop() {
            fulfilled.join(&self.without_objects_where(&value, is_promise));
            for address in self.objects_where(&value, is_promise).objects.into_iter().filter(|it| seen.insert(*it)) {
                self.note_read(address, Slot::Target.into());
                reasons.join(&self.entry(&address.into(), Slot::Reason));
                waiting.push(self.entry(&address.into(), Slot::Elements));
            }
        }
        match (slot, fulfilled.may_be(Types::UNKNOWN)) {
            (Slot::Elements, false) => fulfilled,
            (Slot::Elements, true) => fulfilled.or(Value::unknown()),
            (_, false) => reasons,
            (_, true) => reasons.or(Value::unknown()),
        }
    }

    pub(super) fn promise_function(&mut self, call: Call) -> Option<Value> {
        let (first, nothing) = (call.argument(0), Value::undefined());
        let promise = self.new_promise(Slot::Elements, Value::default());
        let after = |this: &mut Self, awaited: Value, [fulfilled, rejected]: [Value; 2], is_finally| {
            this.schedule(Job::Reaction { is_finally }, vec![awaited, fulfilled, rejected, promise.clone()]);
        };
        match call.name {
            "then" => after(self, call.this.clone(), [first, call.argument(1)], false),
            "catch" => after(self, call.this.clone(), [nothing, first], false),
            "finally" => after(self, call.this.clone(), [first.clone(), first], true),
            "resolve" => self.settle(&promise, Slot::Elements, &first),
            "reject" => self.settle(&promise, Slot::Reason, &first),
            "race" | "any" => {
                let items = self.items(&first);
                self.settle(&promise, Slot::Elements, &items);
            }
            "all" | "allSettled" => {
                let Arguments { known, more } = self.arguments_in(&first);
                let job = Job::Gathering { is_settled: call.name != "all" };
                self.schedule(job, [promise.clone(), more.unwrap_or_default()].into_iter().chain(known).collect());
            }
            "@new" => {
                let settlers = Arguments::of(self.settlers(&promise));
                if self.rejecting(&promise, |this| this.call(&first, &nothing, &settlers)).is_bottom() {
                    return Some(Value::default());
                }
            }
            "withResolvers" => {
                let [resolve, reject] = self.settlers(&promise);
                let object =
                    self.instance("Object").with("promise", promise).with("resolve", resolve).with("reject", reject);
                return Some(self.allocate(call.name, Kind::Plain, object).into());
            }
            _ => return None,
        }
        Some(promise)
    }

    fn settlers(&mut self, promise: &Value) -> [Value; 2] {
        [("resolve", Slot::Elements), ("reject", Slot::Reason)].map(|(name, slot)| {
            let object = self.instance("Function").with(Slot::Target, promise.clone());
            self.allocate(name, Kind::Settler(slot), object).into()
        })
    }

    pub(crate) fn react(&mut self, values: &[Value], is_finally: bool) -> Value {
        let [awaited, if_fulfilled, if_rejected, next] = values else { return Value::default() };
        self.either([(Slot::Elements, if_fulfilled), (Slot::Reason, if_rejected)], |this, (slot, callback)| {
            let outcome = this.outcome(awaited, slot);
            if outcome.is_bottom() {
                return outcome;
            }
            let function = this.objects_where(callback, Kind::is_callable).or(callback.types & Types::UNKNOWN);
            if is_finally || function != *callback {
                this.settle(next, slot, &outcome);
            }
            if function.is_bottom() {
                return Value::undefined();
            }
            this.rejecting(next, |this| {
                let result =
                    this.call(&function, &Value::undefined(), &Arguments::of((!is_finally).then_some(outcome)));
                if !result.is_bottom() && !is_finally {
                    this.settle(next, Slot::Elements, &result);
                }
                result
            })
        })
    }

    /// `Promise.all`, and `allSettled`.
    pub(crate) fn gather(&mut self, values: &[Value], is_settled: bool) -> Value {
        let [promise, more, known @ ..] = values else { return Value::default() };
        let reasons = self.outcome(&values[1..].iter().cloned().collect(), Slot::Reason);
        let mut result_of = |awaited: &Value| {
            let value = self.outcome(awaited, Slot::Elements);
            if !is_settled {
                return value;
            }
            let [value, reason] = [value, reasons.clone()].map(|it| it.or(Types::QUIET_ABSENT));
            let object =
                self.instance("Object").with("status", Value::any_string()).with("value", value).with("reason", reason);
            self.allocate("outcome", Kind::Plain, object).into()
        };
        let results = Arguments {
            known: known.iter().map(&mut result_of).collect(),
            more: (!more.is_bottom()).then(|| result_of(more)),
        };
        if !results.known.iter().any(Value::is_bottom) {
            let results = self.array_of("results", results);
            self.settle(promise, Slot::Elements, &results);
        }
        self.settle(promise, Slot::Reason, &reasons);
        Value::undefined()
    }
}
