//! What each operation of the flow graph does.

use super::frames::Frame;
use super::{Arguments, Keys, Kind, Machine};
use crate::domain::{Key, Object, ScopeId, Slot, Types, Value};
use crate::flow::{Calling, Form, Item, Operation, PropertyKey, Register, SiteId, THIS};

impl Machine<'_> {
    /// Returns whether the code goes on.
    pub(super) fn perform(&mut self, frame: &mut Frame, operation: &Operation) -> bool {
        let (into, value) = match operation {
            Operation::Constant(into, value) => return set(frame, *into, value.clone()),
            Operation::Copy(into, from) => (into, frame.locals.get(*from)),
            Operation::Load(into, variable, usage, site) => (into, self.at(*site).load(frame, *variable, *usage)),
            Operation::Store(variable, from, site) => {
                return self.at(*site).store(frame, *variable, frame.locals.get(*from));
            }
            Operation::Declare(variable, is_hoisted) => return self.declare(frame, *variable, *is_hoisted),
            Operation::OpenScope(into, scope, site) => (into, self.at(*site).open_scope(frame, *scope)),
            Operation::Argument(into, position) => (into, frame.arguments.get(*position)),
            Operation::Arguments(into, from, site) => {
                (into, self.at(*site).array_of("arguments", frame.arguments.from(*from)))
            }
            Operation::Enter => return self.take_observed_parameters(frame),
            Operation::Callee(into) => (into, self.known(frame.callee.clone())),
            Operation::Super(into) => {
                (into, self.known(self.entry(&self.entry(&frame.callee, Slot::Home), Slot::Prototype)))
            }
            Operation::Closure { into, function, scopes, home } => {
                (into, self.closure(frame, *function, scopes, *home))
            }
            Operation::Class { constructor, prototype, parent, fields } => {
                let [parent, fields] = [parent, fields].map(|it| it.map(|register| frame.locals.get(register)));
                self.link_class(&frame.locals.get(*constructor), &frame.locals.get(*prototype), parent, fields);
                return true;
            }
            Operation::Object(into, site) => (into, self.at(*site).new_object("object").into()),
            Operation::RegExp(into, site) => (into, self.at(*site).new_host("RegExp", None).into()),
            Operation::Array(into, items, site) => {
                let Some(items) = self.at(*site).spread(frame, items) else { return false };
                (into, self.array_of("array", items))
            }
            Operation::Define(object, key, from, definition) => {
                let keys = self.keys(frame, *key);
                self.define(&frame.locals.get(*object), &keys, &frame.locals.get(*from), *definition);
                return true;
            }
            Operation::Assign(target, source, omitted, site) => {
                return self.at(*site).copy_properties(&frame.locals.get(*target), &frame.locals.get(*source), omitted);
            }
            Operation::Get { into, object, key, usage, path, site } => {
                let Some(receiver) = self.at(*site).open(frame, *object, path.as_ref()) else { return false };
                let keys = self.keys(frame, *key);
                (into, self.get_at_site(frame, &receiver, &keys, *usage, path.as_ref()))
            }
            Operation::Set { object, key, value, path, site } => {
                let Some(receiver) = self.at(*site).open(frame, *object, path.as_ref()) else { return false };
                let keys = self.keys(frame, *key);
                self.pass(!receiver.may_be(Types::UNKNOWN));
                return self.set(&receiver, &keys, &frame.locals.get(*value));
            }
            Operation::Delete(object, key, site) => {
                let Some(receiver) = self.at(*site).open(frame, *object, None) else { return false };
                let keys = self.keys(frame, *key);
                self.pass(true);
                self.delete(&receiver, &keys);
                return true;
            }
            Operation::Call { into, callee, calling, arguments, site } => {
                let Some(arguments) = self.at(*site).spread(frame, arguments) else { return false };
                let callee = frame.locals.get(*callee);
                let this = frame.locals.get(if let Calling::Method(object, _) = calling { *object } else { THIS });
                (into, self.call_at_site(&callee, *calling, this, &arguments))
            }
            Operation::Import(into, specifier, site) => (into, self.at(*site).import(&frame.locals.get(*specifier))),
            Operation::Unary(into, operator, operand) => (into, self.unary(*operator, &frame.locals.get(*operand))),
            Operation::Binary(into, operator, left, right, site) => {
                (into, self.at(*site).binary(*operator, &frame.locals.get(*left), &frame.locals.get(*right)))
            }
            Operation::Append(into, left, right, site) => {
                (into, self.at(*site).append(frame.locals.get(*left), &frame.locals.get(*right)))
            }
            Operation::Items(into, has_any, iterable, site) => {
                let Some(iterable) = self.at(*site).open(frame, *iterable, None) else { return false };
                let items = self.items(&iterable);
                let outcome = if self.has_items(&iterable) { Types::TRUE } else { Types::BOOLEAN };
                set(frame, *has_any, if items.is_bottom() { Types::FALSE } else { outcome }.into());
                return set(frame, *into, items);
            }
            Operation::FirstPosition(into, iterable) => {
                (into, self.items_to_unroll(&frame.locals.get(*iterable)).map_or(Types::NUMBER.into(), |_| 0.0.into()))
            }
            Operation::Next(into, iterable, position, site) => {
                let [item, next] = self.at(*site).next_item(&frame.locals.get(*iterable), &frame.locals.get(*position));
                return set(frame, *position, next) && set(frame, *into, item);
            }
            Operation::HasNext(into, iterable, position) => {
                (into, self.has_item_at(&frame.locals.get(*iterable), &frame.locals.get(*position)))
            }
            Operation::ItemAt(into, iterable, position, site) => {
                let Some(iterable) = self.at(*site).open(frame, *iterable, None) else { return false };
                (into, self.item_at(&iterable, Some(*position)))
            }
            Operation::Names(into, object, site) => {
                let names = self.at(*site).enumerable_names(&frame.locals.get(*object));
                return set(frame, *into, names);
            }
            Operation::Yield(given) => {
                self.add_items(&frame.product, &frame.locals.get(*given));
                return true;
            }
            Operation::Assume(register, test, outcome, path) => {
                return self.assume(frame, *register, test, *outcome, path.as_ref());
            }
            Operation::Blur(register) => (register, frame.locals.get(*register).quiet().or(Value::unknown())),
            Operation::Unmodelled(what, site) => {
                self.at(*site).unmodelled(what);
                self.heap.is_blurred = true;
                return true;
            }
        };
        !value.is_bottom() && set(frame, *into, value)
    }

    fn at(&mut self, site: SiteId) -> &mut Self {
        self.site = site;
        self
    }

    /// Where the bottom means only that the analysis has no record of it.
    pub(crate) fn known(&self, value: Value) -> Value {
        if value.is_bottom() { Value::unknown() } else { value }
    }

    fn keys(&mut self, frame: &Frame, key: PropertyKey) -> Keys {
        match key {
            PropertyKey::Named(name) => Keys::named(name),
            PropertyKey::Computed(register) => Keys::of(&frame.locals.get(register)),
        }
    }

    fn spread(&mut self, frame: &mut Frame, items: &[Item]) -> Option<Arguments> {
        let mut all = Arguments::default();
        for item in items {
            match *item {
                Item::One(register) => all.push(frame.locals.get(register)),
                Item::Spread(register) if frame.locals.get(register).is_bottom() => all.forget_positions(),
                Item::Spread(register) => {
                    let iterable = self.open(frame, register, None)?;
                    all.extend(self.arguments_in(&iterable));
                }
            }
        }
        Some(all)
    }

    pub(crate) fn array_of(&mut self, label: &str, items: Arguments) -> Value {
        /// A longer table is read by its kind of item, not by position.
        const LONGEST_TUPLE: usize = 32;
        match items.more {
            None if items.known.len() <= LONGEST_TUPLE => self.new_tuple(label, items.known),
            _ => self.new_array(label, items.all()),
        }
    }

    fn open_scope(&mut self, frame: &Frame, scope: ScopeId) -> Value {
        let holder = Value::from(self.allocate("scope", Kind::Scope, Object::default()));
        if frame.function.form == Form::TopLevel && scope.index == 0 {
            self.modules.insert(scope.script, holder.clone());
        }
        holder
    }

    fn closure(&mut self, frame: &Frame, index: u32, scopes: &[(ScopeId, Register)], home: Option<Register>) -> Value {
        let function = self.loaded[&frame.function.id.script].code.functions[index as usize].clone();
        let (form, mut object) = (function.form, self.instance("Function"));
        for outer in frame.callee.objects.iter().filter_map(|address| self.heap.get(*address)) {
            let is_inherited =
                |key: &Key| matches!(key, Key::Scope(_)) || form == Form::Arrow && *key == Key::Slot(Slot::Home);
            outer.entries.iter().filter(|(key, _)| is_inherited(key)).for_each(|(key, value)| object.add(*key, value));
        }
        object.entries.extend(scopes.iter().map(|(scope, holder)| (Key::Scope(*scope), frame.locals.get(*holder))));
        object.entries.extend(home.map(|home| (Slot::Home.into(), frame.locals.get(home))));
        object.entries.extend((form == Form::Arrow).then(|| (Slot::This.into(), frame.locals.get(THIS))));
        self.site = function.site;
        let closure = Value::from(self.allocate("function", Kind::Function(function), object));
        if form == Form::Plain {
            let prototype = self.new_object("prototype").into();
            self.link_class(&closure, &prototype, None, None);
        }
        closure
    }

    fn link_class(&mut self, constructor: &Value, prototype: &Value, parent: Option<Value>, fields: Option<Value>) {
        self.set_entry(constructor, "prototype", prototype);
        self.set_entry(prototype, "constructor", constructor);
        fields.inspect(|fields| self.set_entry(constructor, Slot::Fields, fields));
        if let Some(parent) = parent.map(|parent| parent.without(Types::NULLISH)) {
            let inherited = self.peek(&parent, "prototype".into());
            self.set_entry(constructor, Slot::Prototype, &parent);
            self.set_entry(prototype, Slot::Prototype, &inherited);
        }
    }
}

fn set(frame: &mut Frame, register: Register, value: Value) -> bool {
    frame.locals.set(register, value);
    true
}
