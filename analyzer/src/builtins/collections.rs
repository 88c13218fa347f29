//! Maps and sets. Each is known by all its keys and all its values.

use super::Call;
use crate::domain::{Slot, Types, Value};
use crate::machine::Machine;

impl Machine<'_> {
    /// As `items`, but a map gives its values.
    pub(super) fn values_of(&mut self, collection: &Value) -> Value {
        let mut others = collection.clone();
        others.objects.clear();
        let values: Value = collection.objects.iter().map(|address| self.held_by(*address)).collect();
        values.or(self.items(&others))
    }

    fn keys_of(&mut self, call: Call, values: &Value) -> Value {
        if !call.member.owner.ends_with("Map") {
            return values.clone();
        }
        let keys = self.entry(call.this, Slot::Keys);
        if values.may_be(Types::VAGUE) && keys.is_bottom() || values.may_be(Types::UNKNOWN) {
            keys.or(Value::unknown())
        } else {
            keys
        }
    }

    pub(super) fn new_collection(&mut self, call: Call) -> Option<Value> {
        let name = call.member.owner.strip_suffix("Constructor").filter(|_| call.name == "@new")?;
        let items = self.items(&call.argument(0).without(Types::NULLISH));
        let collection = Value::from(self.new_host(name, Some(Value::default())));
        if name.ends_with("Set") {
            self.add_items(&collection, &items);
        } else if !items.is_bottom() {
            let [key, value] =
                [0, 1].map(|position| self.item_at(&items.clone().without(Types::NULLISH), Some(position)));
            self.add_to(&collection, Slot::Keys, &key);
            self.add_items(&collection, &value);
        }
        Some(collection)
    }

    pub(super) fn collection_method(&mut self, call: Call) -> Option<Value> {
        let this = call.this;
        match call.name {
            "set" | "getOrInsert" => {
                self.add_to(this, Slot::Keys, &call.argument(0));
                self.add_items(this, &call.argument(1));
            }
            "add" => self.add_items(this, &call.argument(0)),
            "delete" | "clear" => self.add_items(this, &Value::default()),
            _ => {}
        }
        let values = if matches!(call.name, "set" | "add" | "clear") { Value::default() } else { self.values_of(this) };
        let keys = self.keys_of(call, &values);
        Some(match call.name {
            "set" | "add" => this.clone(),
            "clear" => Value::undefined(),
            "has" | "delete" => Types::BOOLEAN.into(),
            "get" => values.or(Types::QUIET_UNDEFINED),
            "getOrInsert" => values,
            "values" => self.new_host("Iterator", Some(values)).into(),
            "keys" => self.new_host("Iterator", Some(keys)).into(),
            "entries" => self.pairs(keys, values),
            "forEach" => {
                self.for_each(call, false, |machine, value| machine.keys_of(call, value)).map(|_| Value::undefined())?
            }
            "union" | "intersection" | "difference" | "symmetricDifference" => {
                let all = values.or(self.items(&call.argument(0)));
                self.new_host("Set", Some(all)).into()
            }
            _ => return None,
        })
    }
}
