//! The test of a loop is a path condition, and so is the size of what it goes through. Each item has its own label.
//!
//! ```text
//! for (let x of A) S      for (let x of _jt$first(_jt$iterate(A, A', @), t = _jt.items)) { _jt$next(t); x' = _jt$part(@); S }
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_semantic::ScopeId;
use oxc_span::{GetSpan, Span};

use crate::rewrite::code::{Code, code};
use crate::rewrite::complaints::Iteration;
use crate::rewrite::label::Value;
use crate::rewrite::rewriter::{Rewriter, quietly, then};

impl<'a> Rewriter<'a> {
    pub(crate) fn tested_loop(&mut self, span: Span, test: &Expression<'a>, body: &Statement<'a>) -> Code {
        self.walked(span, |this| {
            this.replace_test(test);
            this.visit_statement(body);
        })
    }

    pub(crate) fn for_loop(&mut self, it: &ForStatement<'a>) -> Code {
        self.walked(it.span, |this| {
            it.init.iter().for_each(|init| this.visit_for_statement_init(init));
            it.test.iter().for_each(|test| this.replace_test(test));
            it.update.iter().for_each(|update| this.visit_expression(update));
            this.visit_statement(&it.body);
        })
    }

    pub(crate) fn for_in(&mut self, it: &ForInStatement<'a>) -> Code {
        self.walked(it.span, |this| {
            let Value { code, label } = this.expression(&it.right);
            let source = code!["_jt$enumerate(", code, format!(",{label},{})", this.site(it.right.span().start))];
            this.each(&it.left, (it.right.span(), source), &it.body, it.scope_id());
        })
    }

    pub(crate) fn for_of(&mut self, it: &ForOfStatement<'a>) -> Code {
        self.walked(it.span, |this| {
            let (hook, iteration) =
                if it.r#await { ("iterateAsync", Iteration::Async) } else { ("iterate", Iteration::Loop) };
            let source = this.iterated(&it.right, hook, iteration);
            this.each(&it.left, (it.right.span(), source), &it.body, it.scope_id());
        })
    }

    fn each(
        &mut self,
        left: &ForStatementLeft<'a>,
        (span, source): (Span, Code),
        body: &Statement<'a>,
        scope: ScopeId,
    ) {
        let items = self.scopes.temporary();
        self.replace(span, then(source, format!("{items}=_jt.items")));
        self.visit_for_statement_left(left);
        self.scopes.open(scope);
        let labelling = match left {
            ForStatementLeft::VariableDeclaration(it) => {
                it.declarations.iter().map(|it| self.binding(&it.id)).collect()
            }
            _ => self.assigning(left.to_assignment_target()),
        };
        let start = if labelling.is_empty() { labelling } else { quietly(&format!("_jt$next({items}),{labelling}")) };
        let code = self.walked(body.span(), |this| this.visit_statement(body));
        let shadows = self.scopes.close("let");
        self.replace(body.span(), code!["{", shadows, start, code, "}"]);
    }
}
