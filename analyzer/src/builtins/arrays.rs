//! The methods of arrays, which iterators and lists of nodes share.

use super::Call;
use crate::domain::{Key, Slot, Types, Value};
use crate::flow::{Operation, PropertyKey, Use};
use crate::machine::{Arguments, Kind, Machine};

/// `flat(Infinity)` is followed this far.
const DEEPEST_FLAT: usize = 4;
const MOST_OBJECTS_APART: usize = 4;

impl Machine<'_> {
    pub(super) fn array_method(&mut self, call: Call) -> Option<Value> {
        let (this, given) = (call.this, call.arguments);
        if matches!(call.name, "push" | "unshift") {
            // Where the items go depends on those that are there.
            self.holders(this).into_iter().for_each(|list| self.note_read(list, Slot::Elements.into()));
            self.add_items(this, &given.all());
            return Some(Types::NUMBER.into());
        }
        let items = self.items(this);
        let list = |machine: &mut Self, items| match call.member.owner {
            "Iterator" => machine.new_host("Iterator", Some(items)).into(),
            _ => machine.new_array(call.name, items),
        };
        if matches!(call.name, "sort" | "toSorted") && !items.is_bottom() {
            let pair = Arguments::of([items.clone(), items.clone()]);
            self.repeat(false, |machine, _| machine.call(&call.argument(0), &Value::undefined(), &pair));
        }
        Some(match call.name {
            "pop" | "shift" => {
                self.add_items(this, &Value::default());
                items.or(Types::QUIET_UNDEFINED)
            }
            "sort" | "reverse" | "copyWithin" | "fill" => {
                self.add_items(this, &if call.name == "fill" { call.argument(0) } else { Value::default() });
                this.clone()
            }
            "splice" => {
                self.add_items(this, &given.from(2).all());
                list(self, items)
            }
            // Plain data may be a string too.
            "slice" | "concat" if this.may_be(Types::DATA) => {
                let added = self.flattened(&given.from(if call.name == "slice" { 2 } else { 0 }).all(), 1);
                self.add_items(&Value::data(), &added);
                Types::DATA.into()
            }
            "slice" | "toSorted" | "toReversed" | "take" | "drop" => list(self, items),
            "toArray" => self.new_array(call.name, items),
            "toSpliced" => list(self, items.or(given.from(2).all())),
            "with" => list(self, items.or(call.argument(1))),
            "concat" => {
                let added = self.flattened(&given.all(), 1);
                list(self, items.or(added))
            }
            "flat" => {
                let flat = self.flattened(&items, if given.has(0) { DEEPEST_FLAT } else { 1 });
                list(self, if call.argument(0).only_number().is_some() { flat.or(Value::unknown()) } else { flat })
            }
            "at" => items.or(Types::QUIET_UNDEFINED),
            "values" => self.new_host("Iterator", Some(items)).into(),
            "entries" => self.pairs(Types::NUMBER.into(), items),
            "reduce" | "reduceRight" => self.reduce(call, &items),
            "forEach" | "map" | "flatMap" | "filter" | "some" | "every" | "find" | "findLast" | "findIndex"
            | "findLastIndex" => {
                let takes_all = matches!(call.name, "forEach" | "map" | "flatMap");
                if takes_all
                    && call.name != "flatMap"
                    && call.member.owner != "Iterator"
                    && let Some(result) = self.unrolled(call)
                {
                    return Some(result);
                }
                let Some((results, chosen)) =
                    self.for_each(call, takes_all && self.has_items(this), |_, _| Types::NUMBER.into())
                else {
                    return Some(Value::default());
                };
                match call.name {
                    "forEach" => Value::undefined(),
                    "map" => list(self, results),
                    "flatMap" => {
                        let flat = self.flattened(&results, 1);
                        list(self, flat)
                    }
                    // To filter is the usual way to be rid of null.
                    "filter" => {
                        self.excuse_tested(&chosen, &call.argument(0));
                        list(self, chosen.quiet())
                    }
                    "find" | "findLast" => {
                        self.excuse_tested(&chosen, &call.argument(0));
                        chosen.quiet().or(Types::UNDEFINED)
                    }
                    "some" | "every" => Types::BOOLEAN.into(),
                    _ => Types::NUMBER.into(),
                }
            }
            _ => return None,
        })
    }

    /// Calls the first argument with each value and its key. Returns the results, and the values that may give truth.
    pub(super) fn for_each(
        &mut self,
        call: Call,
        is_sure: bool,
        key: impl Fn(&mut Self, &Value) -> Value,
    ) -> Option<(Value, Value)> {
        let mut chosen = Value::default();
        let results = self.repeat(is_sure, |machine, _| {
            let items = machine.values_of(call.this);
            let is_choosing = matches!(call.name, "filter" | "find" | "findLast");
            let parts = if is_choosing { parts_of(items) } else { vec![items] };
            machine.either(parts.into_iter().filter(|part| !part.is_bottom()), |machine, item| {
                let arguments = Arguments::of([item.clone(), key(machine, &item), call.this.clone()]);
                let result = machine.call(&call.argument(0), &call.argument(1), &arguments);
                if is_choosing && !result.truthy().is_bottom() {
                    chosen.join(&item);
                }
                result
            })
        })?;
        Some((results, chosen))
    }

    /// `forEach` or `map`. Nothing, if its items are not known one by one.
    fn unrolled(&mut self, call: Call) -> Option<Value> {
        let (count, mut results) = (self.items_to_unroll(call.this)?.len(), Vec::new());
        for round in 0..count {
            // The callback may have changed the list.
            let item = self.item_at(call.this, Some(round));
            let arguments = Arguments::of([item, (round as f64).into(), call.this.clone()]);
            results
                .push(self.in_round(round, |machine| machine.call(&call.argument(0), &call.argument(1), &arguments)));
            if results[round].is_bottom() {
                return Some(Value::default());
            }
        }
        Some(if call.name == "map" { self.new_tuple(call.name, results) } else { Value::undefined() })
    }

    /// `filter((it) => it.owner)` leaves those that have an owner, though one object here stands for all.
    fn excuse_tested(&mut self, items: &Value, test: &Value) {
        let operations =
            test.objects.iter().filter_map(|it| if let Kind::Function(it) = self.kind(*it) { Some(it) } else { None });
        let operations = operations.flat_map(|function| &function.blocks).flat_map(|block| &block.operations);
        let names = Vec::from_iter(operations.filter_map(|operation| match operation {
            Operation::Get { key: PropertyKey::Named(name), usage: Use::Tested | Use::Plain, .. } => {
                Some(Key::Named(*name))
            }
            _ => None,
        }));
        for (address, key) in items.objects.iter().flat_map(|it| names.iter().map(move |key| (*it, *key))) {
            if self.entry(&address.into(), key).may_be(Types::NULL | Types::UNDEFINED | Types::ABSENT) {
                self.heap.change(address, |object| object.add(key, &Value::default()));
            }
        }
    }

    fn reduce(&mut self, call: Call, items: &Value) -> Value {
        let start = if call.arguments.has(1) { call.argument(1) } else { items.clone() };
        let step = |machine: &mut Self, so_far: &Value| {
            let arguments = Arguments::of([
                start.clone().or(so_far.clone()),
                items.clone(),
                Types::NUMBER.into(),
                call.this.clone(),
            ]);
            if items.is_bottom() {
                Value::default()
            } else {
                machine.call(&call.argument(0), &Value::undefined(), &arguments)
            }
        };
        self.repeat(false, step).unwrap_or_default().or(start)
    }

    fn flattened(&mut self, items: &Value, depth: usize) -> Value {
        (0..depth).fold(items.clone(), |items, _| {
            let arrays = self.objects_where(&items, |kind| matches!(kind, Kind::Array)).or(items.types & Types::VAGUE);
            self.items(&arrays).or(self.without_objects_where(&items, |kind| matches!(kind, Kind::Array)))
        })
    }

    pub(super) fn pairs(&mut self, keys: Value, values: Value) -> Value {
        let pair = if values.is_bottom() { values } else { self.new_tuple("pair", vec![keys, values]) };
        self.new_host("Iterator", Some(pair)).into()
    }

    pub(super) fn array_function(&mut self, call: Call) -> Option<Value> {
        let first = call.argument(0);
        Some(match call.name {
            "@new" | "@call" if call.arguments.known.len() == 1 && first.may_be(Types::NUMBER | Types::VAGUE) => self
                .new_array(
                    "array",
                    first.without(Types::NUMBER | Types::VAGUE | Types::NULLISH).or(Types::QUIET_UNDEFINED),
                ),
            "@new" | "@call" | "of" => self.array_of("array", call.arguments.clone()),
            "from" => {
                let is_length = |kind: &Kind| matches!(kind, Kind::Plain);
                let has_only_length =
                    first.objects.iter().all(|it| is_length(self.kind(*it)) && self.own_names(*it, true) == ["length"]);
                let mut items = if has_only_length && first == first.only_objects() {
                    Value::undefined().quiet()
                } else {
                    self.items(&first)
                };
                if call.arguments.has(1) && !items.is_bottom() {
                    let arguments = Arguments::of([items, Types::NUMBER.into()]);
                    items = self
                        .repeat(false, |machine, _| machine.call(&call.argument(1), &call.argument(2), &arguments))?;
                }
                self.new_array("array", items)
            }
            "isArray" => Types::BOOLEAN.into(),
            _ => return None,
        })
    }
}

/// Each object by itself, if they are few, so that a test can tell them apart.
fn parts_of(mut items: Value) -> Vec<Value> {
    if items.objects.len() > MOST_OBJECTS_APART {
        return vec![items];
    }
    std::mem::take(&mut items.objects).into_iter().map(Value::from).chain([items]).collect()
}
