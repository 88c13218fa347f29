//! Functions, arrows and the top level.

use std::sync::Arc;

use oxc_ast::ast::{self, ArrowFunctionBody, ArrowFunctionExpression, FormalParameters, FunctionBody, Program};
use oxc_span::{GetSpan, Span};

use super::blocks::Builder;
use super::{Goal, Lowering};
use crate::domain::{Name, Value};
use crate::flow::{Body, End, Form, Function, FunctionId, Operation, Register, SiteKind, Variable};

impl<'a> Lowering<'a> {
    pub(super) fn top_level(&mut self, program: &'a Program<'a>) {
        self.build("(top level)".into(), program.span, Form::TopLevel, |this, function| {
            let scope = program.scope_id();
            function.is_strict = this.scoping.scope_flags(scope).is_strict_mode();
            this.link_imports(&program.body);
            this.open_scope(scope, program.span);
            match program.body.split_last() {
                Some((ast::Statement::ExpressionStatement(last), before)) if this.goal == Goal::Eval => {
                    this.statements(before);
                    let result = this.expression(&last.expression);
                    this.end(End::Return(result));
                }
                _ => this.statements(&program.body),
            }
        });
    }

    /// Lowers a function's body with a builder of its own, and returns the function's number.
    pub(super) fn build(
        &mut self,
        name: Name,
        span: Span,
        form: Form,
        body: impl FnOnce(&mut Self, &mut Function),
    ) -> u32 {
        let index = self.functions.len() as u32;
        self.functions.push(None);
        let mut function = Function {
            id: FunctionId { script: self.script, index },
            name,
            span,
            site: self.place(span),
            parent: (index > 0).then_some(self.builder.index),
            form,
            is_async: false,
            is_generator: false,
            is_strict: true,
            blocks: Vec::new(),
            body: None,
            parameters: Vec::new(),
            outer: Vec::new(),
            visible: Vec::new(),
        };
        self.outer_builders.push(std::mem::replace(&mut self.builder, Builder::new(index)));
        self.builder.is_arrow = matches!(form, Form::Arrow | Form::TopLevel);
        body(self, &mut function);
        let nothing = self.constant(Value::undefined());
        self.end(End::Return(nothing));

        let mut builder = std::mem::replace(&mut self.builder, self.outer_builders.pop().unwrap_or_default());
        let mut seen = rustc_hash::FxHashSet::default();
        function.outer = builder.outer.drain(..).filter(|it| seen.insert(*it)).collect();
        for (variable, is_assigned) in &function.outer {
            let is_own = |scope| self.builder.open_scopes.iter().any(|(open, _)| *open == scope);
            if !matches!(variable, Variable::Captured(scope, ..) if is_own(*scope)) {
                self.note_outer(*variable, *is_assigned);
            }
        }
        function.blocks = builder.into_blocks();
        self.functions[index as usize] = Some(Arc::new(function));
        index
    }

    pub(super) fn closure(&mut self, function: u32, home: Option<Register>) -> Register {
        let scopes = self.builder.open_scopes.clone();
        self.compute(|into| Operation::Closure { into, function, scopes, home })
    }

    /// `name` is that of what holds it.
    pub(super) fn function(
        &mut self,
        it: &'a ast::Function<'a>,
        name: Name,
        form: Form,
        home: Option<Register>,
    ) -> Register {
        let Some(body) = it.body.as_ref().filter(|_| !self.is_left_out(it.span)) else {
            return self.constant(Value::unknown());
        };
        let name = it.id.as_ref().map_or(name, |id| id.name.as_str().into());
        let index = self.build(name, it.span, form, |this, function| {
            (function.is_async, function.is_generator) = (it.r#async, it.generator);
            this.open_function(function, it.scope_id());
            if let Some(own_name) = it.id.as_ref().filter(|_| it.is_expression()) {
                let callee = this.compute(Operation::Callee);
                this.initialize(own_name, callee);
            }
            this.parameters(function, &it.params);
            this.function_body(function, body);
        });
        self.closure(index, home)
    }

    pub(super) fn arrow(&mut self, it: &'a ArrowFunctionExpression<'a>, name: Name) -> Register {
        if self.is_left_out(it.span) {
            return self.constant(Value::unknown());
        }
        let index = self.build(name, it.span, Form::Arrow, |this, function| {
            function.is_async = it.r#async;
            this.open_function(function, it.scope_id());
            this.parameters(function, &it.params);
            if let ArrowFunctionBody::FunctionBody(body) = &it.body {
                this.function_body(function, body);
            } else if let Some(expression) = it.body.as_expression() {
                function.body = Some(Body::Expression(expression.span()));
                let result = this.expression(expression);
                this.end(End::Return(result));
            }
        });
        self.closure(index, None)
    }

    fn open_function(&mut self, function: &mut Function, scope: oxc_semantic::ScopeId) {
        function.is_strict = self.scoping.scope_flags(scope).is_strict_mode();
        function.visible = self.visible_in(scope);
        self.open_scope(scope, function.span);
    }

    fn parameters(&mut self, function: &mut Function, parameters: &'a FormalParameters<'a>) {
        let registers = self.builder.next_register;
        for (position, parameter) in parameters.items.iter().enumerate() {
            let value = self.compute(|into| Operation::Argument(into, position));
            if let Some(default) = &parameter.initializer {
                self.apply_default(value, default);
            }
            self.bind(&parameter.pattern, value);
        }
        let rest = parameters.rest.as_ref().map(|rest| &rest.rest.argument);
        if let Some(pattern) = rest {
            let site = self.place(pattern.span());
            let value = self.compute(|into| Operation::Arguments(into, parameters.items.len(), site));
            self.bind(pattern, value);
        }
        for name in
            parameters.items.iter().map(|it| &it.pattern).chain(rest).flat_map(|it| it.get_binding_identifiers())
        {
            let site = self.site(SiteKind::Binding, name.span, name.span, name.span);
            function.parameters.push((name.name.as_str().into(), self.variable_of(name.symbol_id()), site));
        }
        self.builder.next_register = registers;
        self.emit(Operation::Enter);
    }

    fn function_body(&mut self, function: &mut Function, body: &'a FunctionBody<'a>) {
        let start = body.directives.last().map_or(body.span.start + 1, |directive| directive.span.end);
        function.body = Some(Body::Statements(Span::new(start, body.span.end - 1)));
        self.statements(&body.statements);
    }
}
