//! An expression that is only tested, or whose value is not used, needs no label of its own. Minified code is full of
//! both, and without this rule it takes much more memory.
//!
//! ```text
//! if (A && !B) …      if (_jt$test(A, A', @) && !_jt$test(B, B', @)) …
//! A && f();           _jt$test(A, A', @) && _jt$invoke(…);
//! ```

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

use super::branch::has_effect;
use crate::rewrite::code::Code;
use crate::rewrite::rewriter::Rewriter;

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// It decides what happens next.
    Test,
    /// Its value is not used.
    Effect,
}

impl<'a> Rewriter<'a> {
    pub(super) fn unlabelled(&mut self, it: &Expression<'a>, purpose: Purpose) -> Code {
        let decides = |branches: &[&Expression<'a>]| matches!(purpose, Purpose::Test) || has_effect(branches);
        let parts = match it {
            Expression::ParenthesizedExpression(it) => vec![(&it.expression, purpose)],
            Expression::UnaryExpression(it) if it.operator.is_not() => vec![(&it.argument, purpose)],
            Expression::LogicalExpression(it) if decides(&[&it.right]) => {
                vec![(&it.left, Purpose::Test), (&it.right, purpose)]
            }
            Expression::ConditionalExpression(it) if decides(&[&it.consequent, &it.alternate]) => {
                vec![(&it.test, Purpose::Test), (&it.consequent, purpose), (&it.alternate, purpose)]
            }
            Expression::SequenceExpression(sequence) => {
                let mut parts = Vec::from_iter(sequence.expressions.iter().map(|part| (part, Purpose::Effect)));
                parts.last_mut().into_iter().for_each(|last| last.1 = purpose);
                parts
            }
            _ => {
                let value = self.scoped(|this| this.expression(it));
                return match purpose {
                    Purpose::Test => self.escaping(value, it.span().start),
                    Purpose::Effect => value.code,
                };
            }
        };
        let rewrite =
            |(part, purpose): (&Expression<'a>, _)| -> (Span, _) { (part.span(), self.unlabelled(part, purpose)) };
        Code::splice(it.span(), parts.into_iter().map(rewrite).collect())
    }
}
