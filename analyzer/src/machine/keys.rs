//! The names that a property's key may come to.

use smallvec::SmallVec;

use crate::domain::{Name, Types, Value, strings};

/// All symbols share it.
pub(crate) const SYMBOL: &str = "@symbol";

#[derive(Debug, Clone, Default)]
pub(crate) struct Keys {
    pub(crate) names: SmallVec<[Name; 2]>,
    /// For names that are known only in part, or not at all.
    pub(crate) patterns: SmallVec<[Name; 1]>,
    /// Whether it may be a number that is not known.
    pub(crate) is_index: bool,
    /// Whether the code spells the name out.
    pub(crate) is_written: bool,
}

impl Keys {
    pub(crate) fn named(name: Name) -> Self {
        Self { names: SmallVec::from_slice(&[name]), is_written: true, ..Self::default() }
    }

    pub(crate) fn any() -> Self {
        Self::of(&Value::any_string())
    }

    pub(crate) fn of(value: &Value) -> Self {
        let mut keys = Self { is_index: value.may_be(Types::NUMBER) && value.number.is_none(), ..Self::default() };
        let words = [
            (Types::ANY_UNDEFINED, "undefined"),
            (Types::ANY_NULL, "null"),
            (Types::TRUE, "true"),
            (Types::FALSE, "false"),
            (Types::SYMBOL, SYMBOL),
        ];
        let spelled = words.into_iter().filter(|(types, _)| value.may_be(*types)).map(|(_, word)| Name::from(word));
        let is_vague = value.may_be(Types::VAGUE | Types::BIGINT) || !value.objects.is_empty();
        let others = value.number.map(strings::of_number).into_iter().chain(is_vague.then(strings::any));
        for pattern in value.strings.iter().copied().chain(spelled).chain(others) {
            if strings::is_constant(&pattern) { keys.names.push(pattern) } else { keys.patterns.push(pattern) }
        }
        keys
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_index || !self.patterns.is_empty()
    }

    pub(crate) fn sole_name(&self) -> Option<Name> {
        let [name] = self.names[..] else { return None };
        (!self.is_open() && name != SYMBOL).then_some(name)
    }

    /// Whether a name fits what is not known of the key.
    pub(crate) fn may_reach(&self, name: &str) -> bool {
        self.is_index && name.parse::<f64>().is_ok() || self.patterns.iter().any(|it| strings::may_equal(it, name))
    }

    pub(crate) fn as_value(&self) -> Value {
        self.names.iter().chain(&self.patterns).copied().chain(self.is_index.then(strings::any)).collect()
    }
}

pub(crate) fn position_in(name: &str) -> Option<usize> {
    name.starts_with(|first: char| first.is_ascii_digit()).then(|| name.parse().ok())?
}
