//! Values and calls that are known only by their published types.

use super::Call;
use crate::api::{self, Type, alternatives};
use crate::domain::{Key, Slot, Types, Value};
use crate::machine::{Arguments, Birth, Kind, Machine};
use crate::report::WarningKind;

/// Their functions make do with any number of arguments, where the browser's throw for too few.
const OF_THE_LANGUAGE: [&str; 12] =
    ["@globals", "Array", "String", "Number", "Object", "Function", "Date", "Math", "RegExp", "Map", "Set", "Promise"];
/// They call back before they return.
const CALLS_AT_ONCE: [&str; 12] =
    ["forEach", "map", "filter", "some", "every", "find", "findIndex", "reduce", "sort", "from", "groupBy", "flatMap"];

impl Machine<'_> {
    /// For what exists already, such as a property's value.
    pub(crate) fn declared(&mut self, types: &'static str, receiver: &Value) -> Value {
        self.of_types(types, receiver, false)
    }

    fn of_types(&mut self, types: &'static str, receiver: &Value, is_new: bool) -> Value {
        let of_type = |kind| match kind {
            Type::Undefined if types == "u" => Value::undefined(),
            Type::Undefined => Types::QUIET_UNDEFINED.into(),
            Type::Null => Types::QUIET_NULL.into(),
            Type::Boolean => Types::BOOLEAN.into(),
            Type::Number => Types::NUMBER.into(),
            Type::BigInt => Types::BIGINT.into(),
            Type::Symbol => Types::SYMBOL.into(),
            Type::String => Value::any_string(),
            Type::Data => Value::data(),
            Type::Unknown => Value::unknown(),
            Type::Function(_) => Types::UNKNOWN.into(),
            Type::This => self.known(receiver.clone()),
            Type::Element => self.type_argument(receiver),
            Type::Instance(name, argument) => self.of_interface(name, argument, receiver, is_new),
        };
        alternatives(types).map(of_type).collect()
    }

    fn type_argument(&mut self, receiver: &Value) -> Value {
        let held = self.entry(receiver, Slot::Elements);
        let inherited = receiver.objects.iter().find_map(|it| self.interface_of(self.kind(*it))?.inherited_argument());
        inherited.map_or(self.known(held), |types| self.declared(types, &Value::default()))
    }

    fn of_interface(&mut self, name: &'static str, argument: &'static str, receiver: &Value, is_new: bool) -> Value {
        let Some(interface) = api::interface(name) else { return Types::UNKNOWN.into() };
        if interface.is_a("Element")
            || ["Node", "ParentNode", "ChildNode"].contains(&name)
            || name == "EventTarget" && !is_new
        {
            return self.any_element();
        }
        let kind = match name {
            "Array" => Kind::Array,
            "Promise" => Kind::Promise,
            _ => Kind::Host { interface, is_exact: false },
        };
        let make = |this: &mut Self, receiver: &Value| {
            let mut object = this.instance(name);
            if !argument.is_empty() {
                object.entries.insert(Key::Slot(Slot::Elements), this.of_types(argument, receiver, is_new));
            }
            if name == "Map" {
                object.with(Slot::Keys, Value::unknown()).with(Slot::Elements, Value::unknown())
            } else {
                object
            }
        };
        if !is_new {
            return self
                .given(Birth::Declared(name, argument), false, |this| (kind, make(this, &Value::default())))
                .into();
        }
        let object = make(self, receiver);
        self.allocate(&format!("{name}{argument}"), kind, object).into()
    }

    pub(super) fn call_declared(&mut self, call: Call) -> Value {
        let Call { member, this, arguments, .. } = call;
        self.note_effects(call);
        let is_opaque = |types| {
            alternatives(types).any(|it| matches!(it, Type::Unknown | Type::Function(_) | Type::Instance("Proxy", _)))
        };
        if is_opaque(member.result) || member.owner == "ReflectNamespace" {
            self.unmodelled("a built-in whose result is not known");
            self.escape(&arguments.all());
        } else if member.owner != "Console" {
            member.parameters().zip(&arguments.known).for_each(|(types, given)| self.hand_over(call, types, given));
        }
        let made = self.of_types(member.result, this, true);
        if member.name == "@new" {
            self.after_new(call, &made);
        }
        made
    }

    /// Calls a callback, or those in an object of options.
    fn hand_over(&mut self, call: Call, types: &'static str, given: &Value) {
        let signatures: Vec<Vec<_>> = alternatives(types).filter_map(Type::parameters).map(Iterator::collect).collect();
        let Some(signature) = signatures.iter().max_by_key(|it| it.len()) else {
            for options in self.objects_where(given, |kind| matches!(kind, Kind::Plain)).objects {
                let names = self.own_names(options, false).into_iter().filter(|_| call.name == "@new");
                let held = names.map(|name| self.entry(&options.into(), Key::Named(name))).collect();
                self.call_later(&held, &options.into(), Arguments::any(Value::unknown()));
            }
            return;
        };
        let arguments =
            Arguments::of(signature.iter().map(|types| self.declared(types, call.this)).collect::<Vec<_>>());
        let arguments = if signature.is_empty() { Arguments::any(Value::unknown()) } else { arguments };
        if CALLS_AT_ONCE.contains(&call.name) {
            self.repeat(false, |this, _| this.call(given, &Value::undefined(), &arguments));
        } else {
            self.call_later(given, &Value::unknown(), arguments);
        }
    }

    /// Returns whether they are wrong.
    pub(super) fn check_arguments(&mut self, Call { member, arguments, .. }: Call) -> bool {
        let (required, count) = (member.required_arguments(), arguments.known.len());
        let is_lenient = OF_THE_LANGUAGE.iter().any(|it| member.owner.trim_end_matches("Constructor") == *it)
            || member.owner.ends_with("Array");
        let too_few = (count < required && arguments.more.is_none() && !is_lenient)
            .then(|| format!("needs {required} argument{}, and gets {count}", if required == 1 { "" } else { "s" }));
        let unmet = member.parameters().take(required).zip(0..).find_map(|(types, position)| {
            let (given, number) = (arguments.get(position), position + 1);
            Some(format!(
                "needs {} as argument {number}, and gets {}",
                self.unmet(types, &given)?,
                self.describe(&given)
            ))
        });
        let flaw = too_few.or(unmet).map(|flaw| format!("{} {flaw}", self.quote(|site| site.focus)));
        let is_wrong = flaw.is_some();
        if is_wrong {
            self.doubt();
        }
        if required > 0 && !self.is_speculating {
            self.remark(self.site, WarningKind::WrongArgument, flaw);
        }
        is_wrong
    }

    /// What a parameter takes, if the value cannot be that. Strings and numbers are converted, so anything does for them.
    fn unmet(&self, types: &'static str, given: &Value) -> Option<&'static str> {
        if given.may_be(Types::VAGUE | Types::QUIET_NULLISH) || alternatives(types).any(|it| it == Type::Unknown) {
            return None;
        }
        let takes = |wanted: fn(Type) -> bool| alternatives(types).any(wanted);
        if given.may_be(Types::NULL) && takes(|it| it == Type::Null)
            || given.may_be(Types::UNDEFINED) && takes(|it| it == Type::Undefined)
        {
            return None;
        }
        let has = |is_wanted: &dyn Fn(&Kind) -> bool| given.objects.iter().any(|it| is_wanted(self.kind(*it)));
        if takes(|it| matches!(it, Type::Function(_))) {
            // A timer takes code as text, and `replace` any value.
            let does = has(&Kind::is_callable)
                || takes(|it| it == Type::String) && (!given.strings.is_empty() || types.contains('<'))
                || takes(|it| matches!(it, Type::Instance(..))) && has(&|kind| !matches!(kind, Kind::Promise));
            return (!does).then_some("a function");
        }
        let is_node =
            |it| matches!(it, Type::Instance(name, _) if api::interface(name).is_some_and(|it| it.is_a("Node")));
        let takes_only_nodes = alternatives(types).all(|it| it == Type::Null || is_node(it));
        let may_be_node = |kind: &Kind| {
            matches!(kind, Kind::Observed { .. }) || self.interface_of(kind).is_some_and(|it| it.is_a("Node"))
        };
        (takes_only_nodes && !has(&may_be_node) && !has(&|kind| matches!(kind, Kind::Plain))).then_some("a node")
    }
}
