//! An operator stays as it is. Its label is the join of those of its operands.
//!
//! ```text
//! a + f()     a + _jt$call(…)     with the label _jt$join(a', _jt$label)
//! K in A      _jt$has(K, K', A, A', @)
//! ```

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

use super::chain::{Guards, guarded, member_of};
use super::shortcut::Purpose;
use crate::rewrite::code::{Code, code};
use crate::rewrite::label::{Label, Value};
use crate::rewrite::rewriter::Rewriter;

impl<'a> Rewriter<'a> {
    /// Evaluates each operand once, in order.
    pub(crate) fn operation(&mut self, span: Span, operands: &[&Expression<'a>]) -> Value {
        let last_to_run_hooks = operands.iter().rposition(|it| !it.is_literal() && !it.is_identifier_reference());
        let mut label = Label::default();
        let mut parts = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            let value = self.expression(operand);
            let value = if Some(position) < last_to_run_hooks { self.pinned(value) } else { value };
            label = label.join(value.label);
            parts.push((operand.span(), value.code));
        }
        Value { code: Code::splice(span, parts), label }
    }

    pub(crate) fn binary(&mut self, it: &BinaryExpression<'a>) -> Value {
        if it.operator != BinaryOperator::In {
            return self.operation(it.span, &[&it.left, &it.right]);
        }
        let (key, object) = (self.expression(&it.left), self.expression(&it.right));
        let (between, end) =
            (format!(",{},", key.label), format!(",{},{})", object.label, self.site(it.left.span().end)));
        Value::in_register(code![Code::Anchor(it.left.span().end), "_jt$has(", key.code, between, object.code, end])
    }

    pub(crate) fn unary(&mut self, it: &UnaryExpression<'a>) -> Value {
        match (it.operator, member_of(it.argument.without_parentheses())) {
            (UnaryOperator::Delete, Some(member)) => {
                let mut guards = Guards::new();
                let object = self.object_of(member, &mut guards);
                let deletion = code![Code::Anchor(it.span.start), "delete ", self.access(member, object, "erase")];
                Value::constant(guarded(guards, "true", deletion))
            }
            (UnaryOperator::Void, _) => Value::constant(self.operation(it.span, &[&it.argument]).code),
            _ => self.operation(it.span, &[&it.argument]),
        }
    }

    /// In parentheses, so that it can be the argument of a hook.
    pub(crate) fn sequence(&mut self, it: &SequenceExpression<'a>) -> Value {
        let mut label = Label::default();
        let mut parts = Vec::new();
        for (position, part) in it.expressions.iter().enumerate() {
            let is_last = position + 1 == it.expressions.len();
            let value =
                if is_last { self.expression(part) } else { Value::constant(self.unlabelled(part, Purpose::Effect)) };
            label = value.label;
            parts.push((part.span(), value.code));
        }
        Value { code: code!["(", Code::splice(it.span, parts), ")"], label }
    }
}
