//! An error remembers what was looked at just before it, however often it is caught and thrown again.
//!
//! ```text
//! throw A             throw _jt$thrown(A, A')
//! catch (e) { S }     catch (e) { _jt$caught(e); S }
//! finally { S }       finally { t = _jt$label; S; _jt$label = t }
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;

use super::variable::{UNKNOWN, Variable};
use crate::rewrite::code::{Code, code};
use crate::rewrite::label::{Label, Value};
use crate::rewrite::rewriter::{Rewriter, quietly};

impl<'a> Rewriter<'a> {
    pub(crate) fn throwing(&mut self, it: &ThrowStatement<'a>) -> Code {
        let Value { code, label } = self.expression(&it.argument);
        let thrown = code!["_jt$thrown(", code, format!(",{label})")];
        Code::splice(it.span, vec![(it.argument.span(), thrown)])
    }

    pub(crate) fn trying(&mut self, it: &TryStatement<'a>) -> Code {
        self.walked(it.span, |this| {
            this.visit_block_statement(&it.block);
            if let Some(handler) = &it.handler {
                let pattern = handler.param.as_ref().map(|parameter| &parameter.pattern);
                pattern.iter().for_each(|pattern| this.visit_binding_pattern(pattern));
                let start = match pattern.and_then(BindingPattern::get_binding_identifier) {
                    Some(name) => {
                        let relabelling = this.relabelling(Variable::declared(name), &Label::default());
                        quietly(&format!("_jt$caught({})", name.name)) + &quietly(&relabelling)
                    }
                    None => quietly(&format!("_jt$caught({UNKNOWN})")),
                };
                let code = this.block(&handler.body, start.into(), Code::Empty);
                this.replace(handler.body.span, code);
            }
            if let Some(finalizer) = &it.finalizer {
                // It runs between a `return` and the caller, who needs the label of the result.
                let kept = this.scopes.temporary();
                let (start, end) = (quietly(&format!("{kept}=_jt$label")), quietly(&format!("_jt$label={kept}")));
                let code = this.block(finalizer, start.into(), code![";", end]);
                this.replace(finalizer.span, code);
            }
        })
    }
}
