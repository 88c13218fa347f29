//! Code that is not followed: what it is given may be changed or called, and what it gives may be anything.

use super::{Arguments, Job, Kind, LONGEST_CHAIN, Machine};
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
                Kind::Function(function) => {
                    self.schedule(Job::Escaped, vec![address.into(), Types::UNKNOWN.into()]);
                    self.blur_assigned(&function, &address.into());
                    let prototypes = self.entry(&address.into(), "prototype");
                    self.expose_methods(prototypes, &Types::UNKNOWN.into());
                }
                Kind::Bound | Kind::Settler(_) => self.schedule(Job::Escaped, vec![address.into(), Value::unknown()]),
                Kind::Element(element)
                    if !self.page.definitions.contains_key(&self.page.tree.elements[element].tag) =>
                {
                    self.lose_track_of(element)
                }
                Kind::Plain | Kind::Array | Kind::Promise | Kind::Element(_) | Kind::Host { is_exact: true, .. }
                    if !object.has_escaped =>
                {
                    self.element_at(address).inspect(|element| self.lose_track_of(*element));
                    self.heap.change(address, |object| object.has_escaped = true);
                    let held = object.entries.iter().filter(|(key, _)| **key != Key::Slot(Slot::Prototype));
                    waiting.extend(held.flat_map(|(_, value)| &value.objects));
                    self.expose_methods(self.entry(&address.into(), Slot::Prototype), &address.into());
                }
                _ => {}
            }
        }
    }

    /// Unknown code may call a class's methods, but is taken to leave the class as it is.
    fn expose_methods(&mut self, mut prototypes: Value, instance: &Value) {
        for _ in 0..LONGEST_CHAIN {
            prototypes = self.objects_where(&prototypes, |kind| matches!(kind, Kind::Plain));
            for prototype in Vec::from_iter(prototypes.objects.iter().filter_map(|it| self.heap.get(*it))) {
                let members = prototype.entries.iter().filter(|(key, _)| **key != "constructor".into());
                for method in members.flat_map(|(_, value)| &value.objects) {
                    if self.kind(*method).is_callable() {
                        self.schedule(Job::Escaped, vec![(*method).into(), instance.clone()]);
                    }
                }
            }
            prototypes = self.entry(&prototypes, Slot::Prototype);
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
