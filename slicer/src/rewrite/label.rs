//! A label is a number that says where a value came from: a node of the dependence graph, or 0 for the page load.
//! Rewritten code computes a label beside each value.

use std::fmt;

use super::code::Code;

/// Hooks and returning functions leave the label of their result here.
pub(crate) const REGISTER: &str = "_jt$label";

/// Expressions whose labels are to be joined. None means a constant.
#[derive(Clone, Default)]
pub(crate) struct Label(Vec<String>);

/// A rewritten expression. Its label can be computed straight after it.
pub(crate) struct Value {
    pub(crate) code: Code,
    pub(crate) label: Label,
}

impl Label {
    pub(crate) fn of(expression: String) -> Self {
        Self(vec![expression])
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the next hook would overwrite it.
    pub(crate) fn is_fleeting(&self) -> bool {
        self.0.iter().any(|term| term == REGISTER)
    }

    pub(crate) fn is_in_register(&self) -> bool {
        self.0 == [REGISTER]
    }

    pub(crate) fn join(mut self, other: Self) -> Self {
        // Looking only at the latest keeps a sum of thousands of terms linear.
        for term in other.0 {
            if !self.0.iter().rev().take(8).any(|known| *known == term) {
                self.0.push(term);
            }
        }
        self
    }
}

impl Value {
    pub(crate) fn constant(code: impl Into<Code>) -> Self {
        Self { code: code.into(), label: Label::default() }
    }

    pub(crate) fn in_register(code: Code) -> Self {
        Self { code, label: Label::of(REGISTER.into()) }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0[..] {
            [] => f.write_str("0"),
            [term] => f.write_str(term),
            [one, other] => write!(f, "_jt$join({one},{other})"),
            terms => write!(f, "_jt$joinAll([{}])", terms.join(",")),
        }
    }
}
