//! Which names are properties of the object is known only as the code runs, so all of it counts as read.
//!
//! ```text
//! with (A) f(b)       with (_jt$scope(A, A', @)) f(_jt$test(b, b', @))
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;

use crate::rewrite::code::{Code, code};
use crate::rewrite::label::Value;
use crate::rewrite::rewriter::Rewriter;

impl<'a> Rewriter<'a> {
    pub(crate) fn with(&mut self, it: &WithStatement<'a>) -> Code {
        self.walked(it.span, |this| {
            let Value { code, label } = this.expression(&it.object);
            this.replace(
                it.object.span(),
                code!["_jt$scope(", code, format!(",{label},{})", this.site(it.span.start))],
            );
            let outer = std::mem::replace(&mut this.is_in_with, true);
            this.visit_statement(&it.body);
            this.is_in_with = outer;
        })
    }
}
