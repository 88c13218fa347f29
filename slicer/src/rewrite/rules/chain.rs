//! A run of members and calls. A hook around `a?.b` would end its short circuit, so each `?.` becomes a test.
//!
//! ```text
//! A?.p.q      (_jt$isNullish(t = A, A', @) ? void 0 : _jt$get(_jt$get(t, …).p, …).q)
//! ```

use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::member::Held;
use crate::rewrite::code::{Code, code};
use crate::rewrite::label::Value;
use crate::rewrite::rewriter::Rewriter;

/// The tests of the `?.`s so far, any of which ends the chain.
pub(super) type Guards = Vec<Code>;

impl<'a> Rewriter<'a> {
    pub(crate) fn chain(&mut self, it: &Expression<'a>) -> Value {
        let mut guards = Guards::new();
        let value = self.link(it, &mut guards);
        Value { code: guarded(guards, "void 0", value.code), label: value.label }
    }

    pub(super) fn link(&mut self, it: &Expression<'a>, guards: &mut Guards) -> Value {
        match (member_of(it), it) {
            (Some(member), _) => {
                let object = self.object_of(member, guards);
                Value::in_register(self.access(member, object, "get"))
            }
            (_, Expression::CallExpression(call)) => self.call(call, guards),
            (_, Expression::ChainExpression(chain)) => match &chain.expression {
                ChainElement::CallExpression(call) => self.call(call, guards),
                _ => Value::constant(chain.span),
            },
            _ => self.expression(it),
        }
    }

    pub(super) fn object_of(&mut self, member: &MemberExpression<'a>, guards: &mut Guards) -> Value {
        let object = self.link(member.object(), guards);
        if member.optional() { self.guard(member.object(), object, guards) } else { object }
    }

    /// Moves `value` into a test, and returns what refers to it after that test.
    pub(super) fn guard(&mut self, original: &Expression, value: Value, guards: &mut Guards) -> Value {
        let Held { value: Value { code, label }, again } = self.hold(original, value);
        guards.push(code!["_jt$isNullish(", code, format!(",{label},{})", self.site(original.span().end))]);
        Value { code: again.into(), label }
    }
}

/// The member that an expression is, or that its chain ends in.
pub(super) fn member_of<'e, 'a>(it: &'e Expression<'a>) -> Option<&'e MemberExpression<'a>> {
    match it {
        Expression::ChainExpression(chain) => chain.expression.as_member_expression(),
        _ => it.as_member_expression(),
    }
}

pub(super) fn guarded(guards: Guards, otherwise: &'static str, code: Code) -> Code {
    if guards.is_empty() {
        return code;
    }
    let tests = Vec::from_iter(guards.into_iter().map(|test| code![test, "?", otherwise, ":"]));
    code!["(", tests, code, ")"]
}
