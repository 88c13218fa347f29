//! Operators, and the comparisons that tests are made of.

use oxc_syntax::operator::{BinaryOperator, UnaryOperator};

use super::narrowing::Filter;
use super::{Arguments, Birth, Keys, Kind, LONGEST_CHAIN, Machine};
use crate::domain::{Address, Name, Slot, Types, Value, strings};

/// A concatenation with more combinations than this keeps only the parts that are the same in all.
const MOST_COMBINATIONS: usize = 16;
const TYPE_NAMES: [&str; 8] = ["undefined", "object", "boolean", "number", "string", "bigint", "symbol", "function"];

impl Machine<'_> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &Value) -> Value {
        match (operator, operand.only_number()) {
            (UnaryOperator::Void, _) => Value::undefined(),
            (UnaryOperator::LogicalNot, _) => self.outcomes(operand, &Filter::Truthy, true),
            (UnaryOperator::Typeof, _) => TYPE_NAMES
                .into_iter()
                .filter(|name| !self.with_type(operand, name, true).is_bottom())
                .map(Name::from)
                .collect(),
            (UnaryOperator::UnaryNegation, Some(number)) => (-number).into(),
            _ => (Types::NUMBER | operand.types & Types::BIGINT).into(),
        }
    }

    fn outcomes(&self, value: &Value, filter: &Filter, is_negated: bool) -> Value {
        [true, false]
            .into_iter()
            .filter(|it| !self.filter(value, filter, *it).is_bottom())
            .map(|it| it != is_negated)
            .collect()
    }

    pub(super) fn binary(&mut self, operator: BinaryOperator, left: &Value, right: &Value) -> Value {
        use BinaryOperator::*;
        if operator.is_equality() || operator.is_compare() {
            [left, right].into_iter().for_each(|side| self.note_compared(side));
        }
        match (operator, left.only_number().zip(right.only_number())) {
            (Addition, Some((left, right))) => (left + right).into(),
            (Subtraction, Some((left, right))) => (left - right).into(),
            (Multiplication, Some((left, right))) => (left * right).into(),
            (LessThan, Some((left, right))) => (left < right).into(),
            (LessEqualThan, Some((left, right))) => (left <= right).into(),
            (GreaterThan, Some((left, right))) => (left > right).into(),
            (GreaterEqualThan, Some((left, right))) => (left >= right).into(),
            (Addition, _) => self.add(left, right),
            (StrictEquality | StrictInequality, _) => {
                self.outcomes(left, &Filter::Equals(right.clone()), operator == StrictInequality)
            }
            (In, _) => {
                // For what it reads.
                self.get(&self.objects_where(right, |kind| !kind.is_browsers()), &Keys::of(left));
                Types::BOOLEAN.into()
            }
            _ if operator.is_equality() || operator.is_compare() || operator.is_relational() => Types::BOOLEAN.into(),
            _ => (Types::NUMBER | left.types & right.types & Types::BIGINT).into(),
        }
    }

    pub(super) fn append(&mut self, mut left: Value, right: &Value) -> Value {
        if left.strings.len() > 1 {
            left.join(&Value::any_string());
        }
        self.binary(BinaryOperator::Addition, &left, right)
    }

    fn add(&mut self, left: &Value, right: &Value) -> Value {
        let may_be_text = |it: &Value| !it.strings.is_empty() || !it.objects.is_empty();
        let may_be_number = |it: &Value| it.types != Types::NONE;
        let mut sum = Value::default();
        if may_be_number(left) && may_be_number(right) {
            // What is not known may be text, and makes the sum as little known.
            let vague = (left.types | right.types) & Types::VAGUE;
            sum.join(
                &if vague == Types::NONE { Types::NUMBER | left.types & Types::BIGINT } else { Types::DATA }.into(),
            );
        }
        if may_be_text(left) || may_be_text(right) {
            let [mut left, mut right] = [left, right].map(|side| self.texts(side));
            while left.strings.len() * right.strings.len() > MOST_COMBINATIONS {
                *(if left.strings.len() > right.strings.len() { &mut left } else { &mut right }) = Value::any_string();
            }
            left.strings.iter().for_each(|start| {
                right.strings.iter().for_each(|end| sum.join(&strings::concatenate(*start, *end).into()))
            });
        }
        sum
    }

    /// As `String` makes them.
    pub(crate) fn texts(&mut self, value: &Value) -> Value {
        for address in self.objects_where(value, |kind| matches!(kind, Kind::Plain | Kind::Array)).objects {
            self.note_read(address, Slot::Elements.into());
            for name in ["toString", "valueOf"].map(Name::from) {
                let method = if self.has_word(|it| &it.defined, name) {
                    self.peek(&address.into(), name)
                } else {
                    Value::default()
                };
                let own = self.objects_where(&method, |kind| matches!(kind, Kind::Function(_)));
                self.call_maybe(&own, &address.into(), &Arguments::default());
            }
        }
        Keys::of(value).as_value()
    }

    /// What both can be.
    pub(super) fn common(&self, value: &Value, other: &Value) -> Value {
        let alike = |types: Types| if other.may_be(types) { value.types & types } else { Types::NONE };
        let nullish = alike(Types::ANY_NULL) | alike(Types::ANY_UNDEFINED);
        if other.may_be(Types::VAGUE) {
            return value.clone().without(Types::NULLISH).or(nullish);
        }
        if value.may_be(Types::VAGUE) {
            return other.clone().without(Types::NULLISH).or(nullish);
        }
        let mut both = Value::from(nullish | value.types & other.types & !Types::NULLISH & !Types::NUMBER);
        if alike(Types::NUMBER) != Types::NONE && value.number.zip(other.number).is_none_or(|(own, its)| own == its) {
            both.join(&value.number.or(other.number).map_or(Types::NUMBER.into(), Value::from));
        }
        for (own, its) in value.strings.iter().flat_map(|own| other.strings.iter().map(move |its| (*own, *its))) {
            if strings::may_equal(&own, &its) {
                both.join(&if strings::is_constant(&its) { its } else { own }.into());
            }
        }
        let may_be_same =
            |own: &&Address| other.objects.iter().any(|its| its.origin == own.origin || self.may_alias(**own, *its));
        both.or(value.objects.iter().filter(may_be_same).copied().collect::<Value>())
    }

    /// The browser's objects and a replay's are known by their kind, so two origins may stand for one object.
    fn may_alias(&self, one: Address, other: Address) -> bool {
        let is_loose = |it: Address| {
            matches!(self.birth(it.origin), Birth::Declared(..) | Birth::Observed(_)) || self.is_any_element(it)
        };
        let is_host = |it: Address| matches!(self.kind(it), Kind::Host { .. });
        is_loose(one) || is_loose(other) || is_host(one) && is_host(other)
    }

    pub(super) fn other_than(&self, value: &Value, other: &Value) -> Value {
        let mut rest = value.clone();
        let only = |types: &Types| other.is_only(*types) && !other.is_bottom();
        if let Some(types) = [Types::ANY_NULL, Types::ANY_UNDEFINED, Types::TRUE, Types::FALSE].into_iter().find(only) {
            return rest.without(types);
        }
        if let Some([constant]) = other.constants() {
            rest.strings.retain(|own| own != constant);
        }
        if other.only_number().is_some_and(|number| value.number == Some(number)) {
            rest.without(Types::NUMBER)
        } else {
            rest
        }
    }

    /// The part whose `typeof` is the name, or is not.
    pub(super) fn with_type(&self, value: &Value, name: &str, is: bool) -> Value {
        let types = match name {
            "undefined" => Types::ANY_UNDEFINED,
            "object" => Types::ANY_NULL,
            "boolean" => Types::BOOLEAN,
            "number" => Types::NUMBER,
            "bigint" => Types::BIGINT,
            "symbol" => Types::SYMBOL,
            _ => Types::NONE,
        };
        let mut part = value.clone().without(if is { !types } else { types });
        part.strings.retain(|_| (name == "string") == is);
        part.objects
            .retain(|address| (name == if self.kind(*address).is_callable() { "function" } else { "object" }) == is);
        match name {
            _ if !is || !value.may_be(Types::VAGUE) => part,
            "undefined" => part,
            "string" => part.or(Value::any_string()),
            "object" => part.or(value.types & Types::VAGUE),
            "function" => part.or(value.types & Types::UNKNOWN),
            _ => part.or(types),
        }
    }

    /// Nothing, where it may or may not.
    pub(super) fn inherits(&self, address: Address, prototype: &Value) -> Option<bool> {
        let is_exact = match self.kind(address) {
            Kind::Host { is_exact, .. } => *is_exact,
            Kind::Observed { .. } => false,
            _ => !self.is_any_element(address),
        };
        let (mut holder, wanted) = (self.entry(&address.into(), Slot::Prototype), self.sole_object(prototype)?);
        for _ in 0..LONGEST_CHAIN {
            let link = self.sole_object(&holder).filter(|_| is_exact)?;
            let next = self.entry(&holder, Slot::Prototype);
            if link == wanted || next.is_bottom() {
                return Some(link == wanted);
            }
            holder = next;
        }
        None
    }
}
