//! Code that is not followed: what it is given may be changed or called, and what it gives may be anything.

use super::{Arguments, Kind, Machine};
use crate::domain::{Key, Name, Slot, Types, Value};
use crate::flow::{Function, Variable};

impl Machine<'_> {
    pub(crate) fn call_unknown(&mut self, this: &Value, arguments: &Arguments) -> Value {
        self.unmodelled("a call of code that is not followed");
        self.escape(this);
        self.escape(&arguments.all());
        self.may_throw();
        self.observed_result().unwrap_or_else(Value::unknown)
    }

    pub(crate) fn escape(&mut self, value: &Value) {
        let mut waiting = value.objects.to_vec();
        while let Some(address) = waiting.pop() {
            let Some(object) = self.heap.get(address) else { continue };
            match self.kind(address).clone() {
                Kind::Element(element) => self.lose_track_of(element),
                Kind::Function(function) => {
                    self.call_later(&address.into(), &Types::UNKNOWN.into(), Arguments::any(Value::unknown()));
                    self.blur_assigned(&function, &address.into());
                }
                Kind::Bound | Kind::Settler(_) => {
                    self.call_later(&address.into(), &Value::unknown(), Arguments::any(Value::unknown()))
                }
                Kind::Plain | Kind::Array | Kind::Promise | Kind::Host { is_exact: true, .. }
                    if !object.has_escaped =>
                {
                    self.heap.change(address, |object| object.has_escaped = true);
                    // A class's methods are called on its instances, so they stay as they are known.
                    let held = object.entries.iter().filter(|(key, _)| **key != Key::Slot(Slot::Prototype));
                    waiting.extend(held.flat_map(|(_, value)| &value.objects));
                }
                _ => {}
            }
        }
    }

    /// Unknown code may call the function at once.
    fn blur_assigned(&mut self, function: &Function, closure: &Value) {
        for (variable, _) in function.outer.iter().filter(|(_, is_assigned)| *is_assigned) {
            let (holder, name) = match *variable {
                Variable::Captured(scope, name, _) => (self.entry(closure, Key::Scope(scope)), name),
                Variable::Global(name) => (self.global().into(), name),
                _ => continue,
            };
            for address in holder.objects {
                self.heap.change(address, |object| object.add(Key::Named(name), &Value::unknown()));
            }
        }
    }

    pub(super) fn blurred(&self, value: Value, name: Name) -> Value {
        if self.heap.is_blurred && self.has_word(|it| &it.assigned, name) {
            value.quiet().or(Value::unknown())
        } else {
            value
        }
    }
}
