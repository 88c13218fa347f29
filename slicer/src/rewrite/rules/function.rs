//! A function takes the labels of its arguments as it starts, and leaves that of its result in the register.
//! A comment at its end says where its original is, for `toString`.
//!
//! ```text
//! (a) => A    (a) => { var a'; a' = _jt$enter(); return (t = A, _jt$label = A', t); /*_jt start end _jt*/ }
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_semantic::ScopeId;
use oxc_span::{GetSpan, Span};

use super::variable::Variable;
use crate::rewrite::code::{Code, code};
use crate::rewrite::label::Label;
use crate::rewrite::rewriter::Rewriter;
use crate::rewrite::scopes::THIS_SHADOW;

const ENTER: &str = "_jt$enter()";

/// What a function body runs in.
#[derive(Clone, Copy)]
pub(super) struct Activation {
    pub(super) scope: ScopeId,
    pub(super) has_own_this: bool,
    pub(super) result_escapes: bool,
}

impl<'a> Rewriter<'a> {
    pub(crate) fn function(&mut self, it: &Function<'a>) {
        // Rewritten asm.js would be refused, and it has no effect but on its buffer.
        let is_asm = |body: &FunctionBody| body.directives.iter().any(|it| it.directive == "use asm");
        let Some(body) = it.body.as_ref().filter(|body| !is_asm(body)) else { return };
        let activation =
            Activation { scope: it.scope_id(), has_own_this: true, result_escapes: it.r#async || it.generator };
        self.without_frame(true, |this| this.visit_formal_parameters(&it.params));
        let start = self.method_starts.remove(&it.span.start).unwrap_or(it.span.start);
        self.block_body(activation, &it.params, body, Span::new(start, it.span.end));
    }

    pub(crate) fn arrow(&mut self, it: &ArrowFunctionExpression<'a>) {
        let activation = Activation { scope: it.scope_id(), has_own_this: false, result_escapes: it.r#async };
        self.without_frame(false, |this| this.visit_formal_parameters(&it.params));
        match &it.body {
            ArrowFunctionBody::FunctionBody(body) => self.block_body(activation, &it.params, body, it.span),
            body => {
                let result = body.to_expression();
                let (start, code) = self.activated(activation, Some(&it.params), |this| this.result(result));
                let reached = self.reaching(result.span());
                self.replace(result.span(), code!["{", start, reached, "return ", code, self.origin(it.span), "}"]);
            }
        }
    }

    pub(crate) fn returning(&mut self, it: &ReturnStatement<'a>) -> Code {
        match &it.argument {
            Some(result) => Code::splice(it.span, vec![(result.span(), self.result(result))]),
            None => code!["{_jt$label=0;", it.span, "}"],
        }
    }

    /// Rewrites code that has no place to declare variables in.
    pub(super) fn without_frame(&mut self, has_own_this: bool, rewrite: impl FnOnce(&mut Self)) {
        let outer = (self.scopes.home.take(), self.scopes.this_home);
        self.scopes.this_home = outer.1.filter(|_| !has_own_this);
        rewrite(self);
        (self.scopes.home, self.scopes.this_home) = outer;
    }

    /// Returns the statements that the body must start with, and what `rewrite` returned.
    pub(super) fn activated<T>(
        &mut self,
        activation: Activation,
        parameters: Option<&FormalParameters>,
        rewrite: impl FnOnce(&mut Self) -> T,
    ) -> (String, T) {
        let outer = (self.scopes.home, self.scopes.this_home, self.scopes.next_temporary, self.result_escapes);
        let frame = self.scopes.open(activation.scope);
        (self.scopes.home, self.scopes.next_temporary) = (Some(frame), 0);
        self.scopes.this_home = if activation.has_own_this { Some(frame) } else { outer.1 };
        self.result_escapes = activation.result_escapes;

        let rewritten = rewrite(self);
        let mut effects = parameters.map(|parameters| self.taking(parameters)).unwrap_or_default();
        effects.extend(self.scopes.uses_this(frame).then(|| format!("{THIS_SHADOW}=_jt.self")));
        effects.retain(|effect| !effect.is_empty());
        (self.scopes.home, self.scopes.this_home, self.scopes.next_temporary, self.result_escapes) = outer;
        (format!("{}{};", self.scopes.close("var"), effects.join(",")), rewritten)
    }

    /// Where the original of a function or class is.
    pub(super) fn origin(&self, span: Span) -> String {
        format!("/*_jt {} {} _jt*/", self.site(span.start), self.site(span.end))
    }

    fn block_body(
        &mut self,
        activation: Activation,
        parameters: &FormalParameters,
        body: &FunctionBody<'a>,
        whole: Span,
    ) {
        let inner =
            Span::new(body.directives.last().map_or(body.span.start + 1, |last| last.span.end), body.span.end - 1);
        let (start, code) = self.activated(activation, Some(parameters), |this| {
            this.walked(inner, |this| this.visit_statements(&body.statements))
        });
        let returns = matches!(body.statements.last(), Some(Statement::ReturnStatement(_)));
        let end = if returns { "" } else { ";_jt$label=0" };
        self.replace(
            inner,
            code![if body.directives.is_empty() { "" } else { ";" }, start, code, end, self.origin(whole)],
        );
    }

    fn result(&mut self, result: &Expression<'a>) -> Code {
        let value = self.expression(result);
        if self.result_escapes { self.escaping(value, result.span().start) } else { self.passed(result, value) }
    }

    fn taking(&mut self, parameters: &FormalParameters) -> Vec<String> {
        let mut effects = vec![ENTER.into()];
        for (position, parameter) in parameters.items.iter().enumerate() {
            let effect = match &parameter.pattern {
                // Most functions have a first parameter, so entering gives its label.
                BindingPattern::BindingIdentifier(name) if position == 0 => {
                    let relabelling = self.relabelling(Variable::declared(name), &Label::of(ENTER.into()));
                    if relabelling.is_empty() {
                        continue;
                    }
                    effects.clear();
                    relabelling
                }
                BindingPattern::BindingIdentifier(name) => {
                    self.relabelling(Variable::declared(name), &Label::of(format!("_jt$argument({position})")))
                }
                pattern => match self.binding(pattern) {
                    labelling if labelling.is_empty() => labelling,
                    labelling => format!("_jt$unpackArgument({position}),{labelling}"),
                },
            };
            effects.push(effect);
        }
        if let Some(rest) = &parameters.rest
            && let Some(name) = rest.rest.argument.get_binding_identifier()
        {
            effects.push(format!("_jt$rest({},{})", name.name, parameters.items.len()));
        }
        if self.scopes.takes_arguments() {
            effects.push("_jt$rest(arguments,0)".into());
        }
        effects
    }
}
