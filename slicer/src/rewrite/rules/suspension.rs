//! Code after an `await` or a `yield` may run in a later event, which then depends on the one that got that far.
//!
//! ```text
//! await A     _jt$resume(await _jt$first(A, t = _jt$suspend(A')), t, @)
//! ```

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

use crate::rewrite::code::{Code, code};
use crate::rewrite::label::Value;
use crate::rewrite::rewriter::{Rewriter, then};

impl<'a> Rewriter<'a> {
    pub(crate) fn awaiting(&mut self, it: &AwaitExpression<'a>) -> Value {
        self.suspending(it.span, &it.argument)
    }

    pub(crate) fn yielding(&mut self, it: &YieldExpression<'a>) -> Value {
        match &it.argument {
            Some(argument) => self.suspending(it.span, argument),
            None => Value::constant(it.span),
        }
    }

    pub(crate) fn dynamic_import(&mut self, it: &ImportExpression<'a>) -> Value {
        self.operation(it.span, &Vec::from_iter([&it.source].into_iter().chain(&it.options)))
    }

    fn suspending(&mut self, span: Span, argument: &Expression<'a>) -> Value {
        let (point, site) = (self.scopes.temporary(), self.site(span.start));
        let Value { code, label } = self.expression(argument);
        let argument = (argument.span(), then(code, format!("{point}=_jt$suspend({label})")));
        Value::in_register(code!["_jt$resume(", Code::splice(span, vec![argument]), format!(",{point},{site})")])
    }
}
