//! The name that its author knows a function by: its own, or that of what it is assigned to.

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

#[derive(Debug, Clone)]
pub(crate) struct Name {
    pub(crate) text: String,
    /// Where a source map may know what it was before minifying.
    pub(crate) offset: u32,
    is_property: bool,
}

impl Name {
    pub(super) fn new(text: &str, span: Span) -> Self {
        Self { text: text.into(), offset: span.start, is_property: false }
    }

    pub(super) fn of_key(key: &PropertyKey) -> Option<Self> {
        let text = key.private_name().map(|name| format!("#{name}")).or_else(|| Some(key.static_name()?.into()))?;
        Some(Self { text, offset: key.span().start, is_property: true })
    }

    pub(super) fn of_target(target: &AssignmentTarget) -> Option<Self> {
        match target {
            AssignmentTarget::AssignmentTargetIdentifier(it) => Some(Self::new(&it.name, it.span)),
            AssignmentTarget::StaticMemberExpression(it) => {
                Some(Self { is_property: true, ..Self::new(&it.property.name, it.property.span) })
            }
            _ => None,
        }
    }

    /// Such as `onclick` and `onClick`, which say when a function runs and not what it does.
    pub(super) fn is_of_event(&self) -> bool {
        self.is_property && self.text.starts_with("on")
    }
}

/// Where the function begins that a value is, or that it wraps: `save = memoise(() => …)`.
pub(super) fn function_in(value: &Expression) -> Option<u32> {
    let plain =
        |value: &Expression| Some(value.without_parentheses()).filter(|it| it.is_function()).map(|it| it.span().start);
    match value.without_parentheses() {
        Expression::CallExpression(call) => plain(call.arguments.first()?.as_expression()?),
        value => plain(value),
    }
}
