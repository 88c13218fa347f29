//! Code after an `await` or a `yield` may run in a later event, which then depends on the one that got that far.
//!
//! ```text
//! await A     _jt$resume(await _jt$first(_jt$suspend(A, A'), t = _jt.point), t, @)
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

    /// A module at a `blob:` or `data:` address is not served, so a hook gives the address of a rewritten one.
    pub(crate) fn dynamic_import(&mut self, it: &ImportExpression<'a>) -> Value {
        let source = self.expression(&it.source);
        let Value { code, label } = self.pinned(source);
        let mut parts = vec![(it.source.span(), code!["_jt$imported(", code, ")"])];
        parts.extend(it.options.iter().map(|options| (options.span(), self.expression(options).code)));
        Value { code: Code::splice(it.span, parts), label }
    }

    fn suspending(&mut self, span: Span, argument: &Expression<'a>) -> Value {
        let (point, site) = (self.scopes.temporary(), self.site(span.start));
        let Value { code, label } = self.expression(argument);
        let argument =
            (argument.span(), then(code!["_jt$suspend(", code, format!(",{label})")], format!("{point}=_jt.point")));
        Value::in_register(code!["_jt$resume(", Code::splice(span, vec![argument]), format!(",{point},{site})")])
    }
}
