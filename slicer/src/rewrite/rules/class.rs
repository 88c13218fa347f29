//! A field has no place to declare variables in, and a static block has its own.
//!
//! ```text
//! p = A;      p = _jt$set(A, A', this, 0, "p", @);
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, Span};

use super::destructuring::name_of;
use super::function::Activation;
use super::member::next_token;
use crate::rewrite::code::{code, quoted};
use crate::rewrite::label::Value;
use crate::rewrite::rewriter::Rewriter;

impl<'a> Rewriter<'a> {
    pub(crate) fn class(&mut self, it: &Class<'a>) {
        walk::walk_class(self, it);
        self.insert(it.span.end - 1, self.origin(it.span));
    }

    pub(crate) fn method(&mut self, it: &MethodDefinition<'a>) {
        let start =
            if it.r#static { next_token(it.span.start + "static".len() as u32, self.source) } else { it.span.start };
        self.method_starts.insert(it.value.span.start, start);
        walk::walk_method_definition(self, it);
    }

    pub(crate) fn field(&mut self, it: &PropertyDefinition<'a>) {
        self.visit_property_key(&it.key);
        let Some(initial) = &it.value else { return };
        self.without_frame(true, |this| {
            let name = it.key.private_name().map(|name| format!("#{name}")).or(name_of(&it.key).map(String::from));
            let code = match (this.expression(initial), name) {
                (Value { code, label }, Some(name)) if !label.is_constant() => {
                    code!["_jt$set(", code, format!(",{label},this,0,{},{})", quoted(&name), this.site(it.span.start))]
                }
                (value, _) => this.escaping(value, it.span.start),
            };
            this.replace(initial.span(), code);
        });
    }

    pub(crate) fn static_block(&mut self, it: &StaticBlock<'a>) {
        let Some(first) = it.body.first() else { return };
        let inner = Span::new(first.span().start, it.span.end - 1);
        let activation = Activation { scope: it.scope_id(), has_own_this: true, result_escapes: false };
        let (start, code) =
            self.activated(activation, None, |this| this.walked(inner, |this| this.visit_statements(&it.body)));
        self.replace(inner, code![start, code]);
    }
}
