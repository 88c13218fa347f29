//! `Object` and `JSON`.

use super::Call;
use crate::domain::{Name, Object, Slot, Types, Value};
use crate::flow::Definition;
use crate::machine::{Arguments, Keys, Kind, Machine};

impl Machine<'_> {
    pub(super) fn object_function(&mut self, call: Call) -> Option<Value> {
        let first = call.argument(0);
        Some(match call.name {
            "assign" => {
                let (target, sources) = (first.clone().without(Types::NULLISH), call.arguments.from(1));
                let further = sources.more.clone().map(|more| more.or(Types::QUIET_UNDEFINED));
                let goes_on =
                    sources.known.iter().chain(&further).all(|source| self.copy_properties(&target, source, &[]));
                if goes_on { self.known(target) } else { Value::default() }
            }
            "keys" | "getOwnPropertyNames" => {
                let names = self.enumerable_names(&first);
                self.new_array(call.name, names)
            }
            "values" => {
                let values = self.own_values(&first);
                self.new_array(call.name, values)
            }
            "entries" => {
                let (names, values) = (self.enumerable_names(&first), self.own_values(&first));
                let pair = if values.is_bottom() { values } else { self.new_tuple("pair", vec![names, values]) };
                self.new_array(call.name, pair)
            }
            "fromEntries" => {
                let (pairs, object) =
                    (self.items(&first).without(Types::NULLISH), Value::from(self.new_object(call.name)));
                let value = self.item_at(&pairs, Some(1));
                self.define(&object, &Keys::any(), &value, Definition::Value);
                object
            }
            "create" => {
                let object =
                    self.allocate(call.name, Kind::Plain, Object::default().with(Slot::Prototype, first)).into();
                self.define_properties(&object, &call.argument(1));
                object
            }
            "defineProperty" => {
                self.define_property(&first, &Keys::of(&call.argument(1)), &call.argument(2));
                first
            }
            "defineProperties" => {
                self.define_properties(&first, &call.argument(1));
                first
            }
            "getPrototypeOf" if !first.may_be(Types::VAGUE) => self.known(self.entry(&first, Slot::Prototype)),
            "setPrototypeOf" => {
                self.set_entry(&first, Slot::Prototype, &call.argument(1));
                first
            }
            "freeze" | "seal" | "preventExtensions" => first,
            "valueOf" => call.this.clone(),
            "hasOwn" | "hasOwnProperty" => {
                let (object, key) =
                    if call.name == "hasOwn" { (first, call.argument(1)) } else { (call.this.clone(), first) };
                self.get(&self.without_objects_where(&object, Kind::is_browsers), &Keys::of(&key));
                Types::BOOLEAN.into()
            }
            "@new" if !call.arguments.has(0) => self.new_object("object").into(),
            "parse" if !call.arguments.has(1) => Value::data(),
            "stringify" if call.argument(1).objects.is_empty() => {
                self.read_deeply(&first);
                self.call_converters(&first, "toJSON".into());
                Value::any_string().or(if first.may_be(Types::ANY_UNDEFINED) {
                    Types::QUIET_UNDEFINED
                } else {
                    Types::NONE
                })
            }
            _ => return None,
        })
    }

    fn call_converters(&mut self, value: &Value, name: Name) {
        if self.has_word(|it| &it.defined, name) {
            let holders = value.only_objects().or(self.own_values(value).only_objects());
            for holder in holders.objects.into_iter().map(Value::from) {
                let method = self.peek(&holder, name);
                let own = self.objects_where(&method, |kind| matches!(kind, Kind::Function(_)));
                self.call_maybe(&own, &holder, &Arguments::default());
            }
        }
    }

    fn own_values(&mut self, source: &Value) -> Value {
        let mut values = self.unnamed_values(source);
        for address in &source.objects {
            self.own_names(*address, false)
                .into_iter()
                .for_each(|name| values.join(&self.peek(&(*address).into(), name)));
        }
        values
    }

    fn define_properties(&mut self, object: &Value, descriptors: &Value) {
        for name in descriptors.objects.iter().flat_map(|it| self.own_names(*it, false)).collect::<Vec<_>>() {
            let descriptor = self.peek(descriptors, name);
            self.define_property(object, &Keys::named(name), &descriptor);
        }
        let others = self.unnamed_values(descriptors);
        self.define_property(object, &Keys::any(), &others);
    }

    fn define_property(&mut self, object: &Value, keys: &Keys, descriptor: &Value) {
        for (field, definition) in
            [("value", Definition::Value), ("get", Definition::Getter), ("set", Definition::Setter)]
        {
            let value = self.peek(descriptor, field.into());
            if !value.is_only(Types::QUIET_UNDEFINED) {
                self.define(object, keys, &value, definition);
            }
            if object.may_be(Types::UNKNOWN) {
                self.escape(&value);
            }
        }
    }
}
