//! Writes, defines, deletes and copies properties.

use super::keys::position_in;
use super::{Arguments, Keys, Kind, LONGEST_CHAIN, Machine, Mode};
use crate::domain::{Address, Key, Name, Slot, Types, Value, strings};
use crate::flow::{Definition, Use};

impl Machine<'_> {
    /// Returns whether the code goes on.
    pub(crate) fn set(&mut self, receiver: &Value, keys: &Keys, value: &Value) -> bool {
        let is_strong = self.sole_object(receiver).is_some() && keys.sole_name().is_some();
        self.set_maybe(receiver, keys, value, is_strong)
    }

    fn set_maybe(&mut self, receiver: &Value, keys: &Keys, value: &Value, is_strong: bool) -> bool {
        if receiver.may_be(Types::UNKNOWN) {
            self.escape(value);
        }
        self.note_unknown(Mode::Write, receiver, keys);
        let mut setters = Vec::new();
        for address in self.holders(receiver) {
            for name in &keys.names {
                let setter = self.setter(address, *name);
                if !setter.is_bottom() {
                    setters.push(Some((setter, address)));
                } else if !self.set_in_browser(address, *name, value, is_strong) {
                    self.put(address, *name, value, is_strong);
                }
            }
            if keys.is_open() {
                self.put_unnamed(address, keys, value);
            }
        }
        if setters.is_empty() {
            return true;
        }
        let choices = setters.into_iter().chain((!is_strong).then_some(None));
        let run = |this: &mut Self, setter: Option<(Value, Address)>| match setter {
            Some((setter, address)) => this.call(&setter, &address.into(), &Arguments::of([value.clone()])),
            None => Value::undefined(),
        };
        !self.either(choices, run).is_bottom()
    }

    fn setter(&self, address: Address, name: Name) -> Value {
        let mut holders = Value::from(address);
        for _ in 0..LONGEST_CHAIN {
            let setter = self.entry(&holders, Key::Setter(name));
            if !setter.is_bottom() || holders.objects.is_empty() || !self.entry(&holders, Key::Named(name)).is_bottom()
            {
                return setter;
            }
            holders = self.entry(&holders, Slot::Prototype);
        }
        Value::default()
    }

    fn put(&mut self, address: Address, name: Name, value: &Value, is_strong: bool) {
        if matches!(self.kind(address), Kind::Array) && (name == "length" || position_in(&name).is_some()) {
            self.written_at.insert(name, self.steps);
            return self.add_items(&address.into(), &if name == "length" { Value::default() } else { value.clone() });
        }
        self.note_write(address, name, value, is_strong);
        let (key, mut has_escaped) =
            (if name == "__proto__" { Slot::Prototype.into() } else { Key::Named(name) }, false);
        self.heap.change(address, |object| {
            has_escaped = object.has_escaped;
            if is_strong { drop(object.entries.insert(key, value.clone())) } else { object.add(key, value) }
        });
        if has_escaped {
            self.escape(value);
        }
    }

    fn put_unnamed(&mut self, address: Address, keys: &Keys, value: &Value) {
        if matches!(self.kind(address), Kind::Array) {
            return self.add_items(&address.into(), value);
        }
        if self.set_unnamed_in_browser(address, &keys.as_value(), value) {
            return;
        }
        self.written_at.insert(strings::any(), self.steps);
        self.note_change(address, Slot::Others.into());
        self.heap.change(address, |object| object.add(Slot::Others.into(), value));
        if self.heap.get(address).is_some_and(|object| object.has_escaped) {
            self.escape(value);
        }
    }

    /// Unlike `set`, it calls no setter.
    pub(crate) fn define(&mut self, object: &Value, keys: &Keys, value: &Value, definition: Definition) {
        let is_strong = self.sole_object(object).is_some() && keys.sole_name().is_some();
        for address in self.holders(object) {
            for name in &keys.names {
                match definition {
                    Definition::Value => self.put(address, *name, value, is_strong),
                    Definition::Getter => self.heap.change(address, |it| it.add(Key::Getter(*name), value)),
                    Definition::Setter => self.heap.change(address, |it| it.add(Key::Setter(*name), value)),
                }
            }
            if keys.is_open() && definition == Definition::Value {
                self.put_unnamed(address, keys, value);
            } else if keys.is_open() {
                self.escape(value);
                self.put_unnamed(address, keys, &Value::unknown());
            }
        }
    }

    pub(crate) fn delete(&mut self, receiver: &Value, keys: &Keys) {
        let is_strong = self.sole_object(receiver).is_some() && keys.sole_name().is_some();
        self.note_unknown(Mode::Write, receiver, keys);
        let gone = Value::from(if is_strong { Types::ABSENT } else { Types::QUIET_ABSENT });
        for address in self.holders(receiver) {
            if self.set_unnamed_in_browser(address, &keys.as_value(), &gone) {
                continue;
            }
            let reached = self.own_names(address, false).into_iter().filter(|name| keys.may_reach(name));
            for name in reached.chain(keys.names.iter().copied()).collect::<Vec<_>>() {
                self.put(
                    address,
                    name,
                    &if position_in(&name).is_some() { Types::QUIET_UNDEFINED.into() } else { gone.clone() },
                    is_strong,
                );
            }
            if keys.is_open() {
                self.put_unnamed(address, keys, &Value::default());
            }
        }
    }

    /// For a spread, and for `Object.assign`. Returns whether the code goes on.
    pub(crate) fn copy_properties(&mut self, target: &Value, source: &Value, omitted: &[Name]) -> bool {
        let source = source.only_objects().or(source.types & (Types::VAGUE | Types::NULLISH));
        let mut names: Vec<_> = source.objects.iter().flat_map(|address| self.own_names(*address, false)).collect();
        names.sort_unstable();
        names.dedup();
        for name in names.into_iter().filter(|name| !omitted.contains(name)) {
            let found = self.find(&source.only_objects(), name, Use::Plain);
            let is_sure = !found.may_be(Types::MISSING) && !source.may_be(Types::VAGUE | Types::NULLISH);
            let (value, is_strong) = (found.without(Types::MISSING), is_sure && self.sole_object(target).is_some());
            if !value.is_bottom() && !self.set_maybe(target, &Keys::named(name), &value, is_strong) {
                return false;
            }
        }
        let others = self.unnamed_values(&source);
        if others.is_bottom() {
            return true;
        }
        // Plain data may overwrite a default, but the default still tells what the property is meant to be.
        for address in self.holders(target) {
            self.put_unnamed(address, &Keys::any(), &others);
        }
        true
    }

    /// What it has under names that are not known.
    pub(crate) fn unnamed_values(&mut self, source: &Value) -> Value {
        let mut values = self.items(&self.objects_where(source, |kind| matches!(kind, Kind::Array)));
        for address in self.holders(source) {
            self.note_read(address, Slot::Others.into());
            values.join(&self.entry(&address.into(), Slot::Others));
            let is_open = self.heap.is_blurred || self.heap.get(address).is_some_and(|object| object.has_escaped);
            if is_open || self.kind(address).is_browsers() || matches!(self.kind(address), Kind::Observed { .. }) {
                values.join(&Value::unknown());
            }
        }
        self.note_unknown(Mode::Read, source, &Keys::any());
        let vague = source.types & Types::VAGUE;
        if vague == Types::NONE { values } else { values.or(vague | Types::QUIET_NULLISH) }
    }

    pub(crate) fn enumerable_names(&mut self, object: &Value) -> Value {
        let is_open = !self.unnamed_values(object).is_bottom() || !object.strings.is_empty();
        let names = object.objects.iter().flat_map(|address| self.own_names(*address, true));
        names.chain(is_open.then(strings::any)).collect()
    }
}
