//! What arrays and other iterables hold.

use crate::domain::{Address, Key, Slot, Types, Value};
use crate::machine::{Arguments, Keys, Kind, Machine, Mode, SYMBOL};

impl Machine<'_> {
    /// Any item that iteration gives.
    pub(crate) fn items(&mut self, iterable: &Value) -> Value {
        self.note_unknown(Mode::Read, iterable, &Keys::named("length".into()));
        let mut items = self.vague_items(iterable);
        for address in self.holders(iterable) {
            let keys = self.entry(&address.into(), Slot::Keys);
            let held = self.held_by(address);
            items.join(&if keys.is_bottom() { held } else { self.new_tuple("entry", vec![keys, held]) });
        }
        items
    }

    fn vague_items(&self, iterable: &Value) -> Value {
        let vague = iterable.types & Types::VAGUE;
        let items = Value::from(if vague == Types::NONE { vague } else { vague | Types::QUIET_NULLISH });
        if iterable.strings.is_empty() { items } else { items.or(Value::any_string()) }
    }

    /// The items of a list, or the values of a map.
    pub(super) fn held_by(&mut self, address: Address) -> Value {
        let (Some(object), own) = (self.heap.get(address), Value::from(address)) else { return Value::default() };
        self.note_read(address, Slot::Elements.into());
        let held = match (object.get(Slot::Elements), self.kind(address).clone()) {
            (Some(elements), _) => elements.clone(),
            (None, Kind::Plain) if object.get(Slot::Prototype).is_none() => Value::default(),
            (None, Kind::Plain) => self.custom_items(&own),
            (None, kind) => {
                let interface = self.interface_of(&kind);
                let iterator = interface
                    .and_then(|it| it.member("@iterator")?.result.strip_prefix("Iterator<")?.strip_suffix('>'));
                let types = iterator.or(interface.and_then(|it| Some(it.member("@index")?.result)));
                self.declared(types.unwrap_or("?"), &own)
            }
        };
        if object.has_escaped || self.heap.is_blurred { held.or(Value::unknown()) } else { held }
    }

    /// A generator's items are known. Those of an iterator that a script has written out are not.
    fn custom_items(&mut self, iterable: &Value) -> Value {
        let method = self.peek(iterable, SYMBOL.into());
        let method = self.objects_where(&method, |kind| matches!(kind, Kind::Function(_)));
        let mut iterator = Value::default();
        self.either([true, false], |this, calls| {
            if !calls {
                return Value::undefined();
            }
            iterator = this.call(&method, iterable, &Arguments::default());
            iterator.clone()
        });
        let written = self.without_objects_where(&iterator, |kind| matches!(kind, Kind::Host { .. }));
        self.escape(&written);
        if iterator.is_bottom() || !written.is_bottom() {
            Value::unknown()
        } else {
            self.entry(&iterator, Slot::Elements)
        }
    }

    pub(crate) fn tuple_of(&self, address: Address) -> Option<Vec<Value>> {
        self.heap.get(address).filter(|it| !it.has_escaped && !self.heap.is_blurred)?.tuple.clone()
    }

    pub(crate) fn has_items(&self, iterable: &Value) -> bool {
        *iterable == iterable.only_objects()
            && iterable.objects.iter().all(|it| self.tuple_of(*it).is_some_and(|it| !it.is_empty()))
    }

    /// At a position that is not known, where it has none.
    pub(crate) fn item_at(&mut self, list: &Value, position: Option<usize>) -> Value {
        let (mut item, mut rest) = (Value::default(), list.clone());
        rest.objects.retain(|address| {
            let Some((tuple, position)) = self.tuple_of(*address).zip(position) else { return true };
            self.note_read(*address, Slot::Elements.into());
            item.join(tuple.get(position).unwrap_or(&Types::QUIET_UNDEFINED.into()));
            false
        });
        if rest.is_bottom() { item } else { item.or(self.items(&rest)).or(Types::QUIET_UNDEFINED) }
    }

    pub(crate) fn arguments_in(&mut self, list: &Value) -> Arguments {
        let tuple =
            if let ([address], Types::NONE) = (&list.objects[..], list.types) { self.tuple_of(*address) } else { None };
        let items = self.items(list);
        match tuple.filter(|_| list.strings.is_empty()) {
            Some(tuple) => Arguments::of(tuple),
            None if items.is_bottom() => Arguments::default(),
            None => Arguments::any(items),
        }
    }

    /// Any change to a list, after which its positions are not known.
    pub(crate) fn add_items(&mut self, list: &Value, items: &Value) {
        self.add_to(list, Slot::Elements, items);
    }

    pub(super) fn add_to(&mut self, collection: &Value, slot: Slot, items: &Value) {
        let mut has_escaped = collection.may_be(Types::UNKNOWN);
        for address in self.holders(collection) {
            self.note_change(address, Slot::Elements.into());
            self.heap.change(address, |object| {
                object.add(Key::Slot(slot), items);
                object.tuple = None;
                has_escaped |= object.has_escaped;
            });
        }
        if has_escaped {
            self.escape(items);
        }
    }

    /// For what is copied or turned into text whole.
    pub(crate) fn read_deeply(&mut self, value: &Value) {
        self.note_unknown(Mode::Read, value, &Keys::any());
        let (mut waiting, mut seen) = (
            if self.is_noting() { self.holders(value).to_vec() } else { Vec::new() },
            rustc_hash::FxHashSet::default(),
        );
        while let Some(address) = waiting.pop() {
            let is_data = matches!(self.kind(address), Kind::Plain | Kind::Array | Kind::Host { .. });
            let Some(object) = self.heap.get(address).filter(|_| is_data && seen.insert(address)) else { continue };
            self.note_read(address, Slot::Others.into());
            for (_, held) in object.entries.iter().filter(|(key, _)| **key != Key::Slot(Slot::Prototype)) {
                waiting.extend(self.holders(held));
            }
        }
    }
}
