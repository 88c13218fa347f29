//! What a site was found to hold, apart from any heap: for `--types`, and for comparing with a replay.

use std::collections::BTreeSet;
use std::fmt;

use crate::domain::{Name, Types, Value, strings};
use crate::flow::FunctionId;
use crate::machine::{Birth, Kind, Machine};

const MOST_STRINGS_SHOWN: usize = 6;
const LONGEST_STRING_SHOWN: usize = 40;

#[derive(Debug, Clone, Default)]
pub(crate) struct Inferred {
    pub(crate) primitives: Value,
    pub(crate) shapes: BTreeSet<Shape>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    Function(FunctionId, Name),
    OtherFunction,
    Array,
    /// With the name of its interface or its class.
    Object(Name),
}

impl Inferred {
    pub(crate) fn of(value: &Value, machine: &Machine) -> Self {
        let shape = |address: &crate::domain::Address| match (machine.kind(*address), machine.birth(address.origin)) {
            (Kind::Function(function), _) => Shape::Function(function.id, function.name),
            (Kind::Array, _) => Shape::Array,
            (kind, _) if kind.is_callable() => Shape::OtherFunction,
            (Kind::Plain, Birth::Made(.., class)) if class.starts_with(char::is_uppercase) => Shape::Object(class),
            (kind, _) => Shape::Object(machine.interface_of(kind).map_or("object", |it| it.name).into()),
        };
        Self {
            shapes: value.objects.iter().map(shape).collect(),
            primitives: Value { objects: Default::default(), ..value.clone() },
        }
    }

    pub(crate) fn join(&mut self, other: Self) {
        self.primitives.join(&other.primitives);
        self.shapes.extend(other.shapes);
    }
}

impl fmt::Display for Inferred {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = &self.primitives;
        if value.may_be(Types::UNKNOWN) {
            return f.write_str("unknown");
        }
        let mut words = Vec::from_iter(self.shapes.iter().map(|shape| match shape {
            Shape::Function(_, name) => format!("function {name}").trim_end().into(),
            Shape::OtherFunction => "function".into(),
            Shape::Array => "Array".into(),
            Shape::Object(name) => name.to_string(),
        }));
        let is_short = |it: &Name| *it != strings::any() && it.len() <= LONGEST_STRING_SHOWN;
        if value.strings.len() <= MOST_STRINGS_SHOWN && value.strings.iter().all(is_short) {
            words.extend(value.strings.iter().map(|it| format!("{:?}", strings::shown(it))));
        } else {
            words.push("string".into());
        }
        words.extend(value.may_be(Types::NUMBER).then(|| value.number.map_or("number".into(), |it| it.to_string())));
        words.extend(match (value.may_be(Types::TRUE), value.may_be(Types::FALSE)) {
            (false, false) => None,
            (true, true) => Some("boolean".into()),
            (truth, _) => Some(truth.to_string()),
        });
        let others = [
            (Types::BIGINT, "bigint"),
            (Types::SYMBOL, "symbol"),
            (Types::DATA, "data"),
            (Types::ANY_NULL, "null"),
            (Types::ANY_UNDEFINED, "undefined"),
        ];
        words.extend(others.into_iter().filter(|(types, _)| value.may_be(*types)).map(|(_, word)| word.into()));
        words.dedup();
        f.write_str(&words.join(" | "))
    }
}
