//! A program and a block declare the shadows that they need. A statement never starts with an added parenthesis,
//! which would continue a line that has no semicolon.
//!
//! ```text
//! a.b = 1     0, (t = a).b = _jt$set(…)
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_span::{GetSpan, Span};

use super::shortcut::Purpose;
use crate::rewrite::code::{Code, code};
use crate::rewrite::rewriter::{Rewriter, quietly};

impl<'a> Rewriter<'a> {
    pub(crate) fn program(&mut self, it: &Program<'a>, is_module: bool) -> Code {
        let whole = Span::new(0, self.source.len() as u32);
        // A `var` at the top of a classic script would be a global that the page can see.
        self.scopes.home = is_module.then(|| self.scopes.open(it.scope_id()));
        self.walked(whole, |this| {
            this.visit_statements(&it.body);
            let declaration = this.scopes.close("var");
            if let Some(first) = it.body.first().filter(|_| !declaration.is_empty()) {
                this.insert(first.span().start, format!(";{declaration}"));
            }
        })
    }

    pub(crate) fn block(&mut self, it: &BlockStatement<'a>, start: Code, end: Code) -> Code {
        self.scopes.open(it.scope_id());
        let inner = Span::new(it.span.start + 1, it.span.end - 1);
        let code = self.walked(inner, |this| this.visit_statements(&it.body));
        code!["{", self.scopes.close("let"), start, code, end, "}"]
    }

    pub(crate) fn expression_statement(&mut self, it: &ExpressionStatement<'a>) -> Code {
        match self.unlabelled(&it.expression, Purpose::Effect) {
            Code::Original(_) => it.span.into(),
            code => Code::splice(it.span, vec![(it.expression.span(), code!["0,", code])]),
        }
    }

    /// Has the first statement on the line of `--reaches` say that it runs.
    pub(crate) fn watching(&mut self, it: &Statement, code: Code) -> Code {
        let reached = self.reaching(it.span());
        match it {
            _ if reached.is_empty() => code,
            Statement::FunctionDeclaration(_) => code,
            _ if it.is_declaration() || it.is_module_declaration() => code![reached, code],
            // A block around a loop would part it from its label.
            _ if it.is_iteration_statement() && self.source[..it.span().start as usize].trim_end().ends_with(':') => {
                code
            }
            _ => code!["{", reached, code, "}"],
        }
    }

    pub(super) fn reaching(&self, span: Span) -> String {
        let is_watched = self.watched.is_some_and(|line| (line.start..line.end).contains(&span.start));
        quietly(if is_watched { "_jt.reached()" } else { "" })
    }
}
