//! Walks a program: hooks its functions, and notes the facts for its outline.

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_semantic::ScopeFlags;
use oxc_span::{GetSpan, Span};

use super::names::Name;
use super::relays::{self, Body};
use super::{Hooker, NO_HANDLER, ONLY_STORES, Open};

impl<'a> Hooker<'a> {
    fn block_body(&mut self, start: u32, arguments: String, parameters: &FormalParameters, body: &FunctionBody<'a>) {
        // In a `try` block, a function may not share its name with another or with a `var`.
        let is_redeclared = |statement: &Statement| {
            matches!(statement, Statement::FunctionDeclaration(it) if it.id.as_ref()
                .is_some_and(|id| !self.scoping.symbol_redeclarations(id.symbol_id()).is_empty()))
        };
        if body.statements.iter().any(is_redeclared) {
            return self.unhooked(body);
        }
        let first = body.directives.last().map_or(body.span.start + 1, |last| last.span.end);
        self.examined(start, parameters, Body::Block(&body.statements), |this, examine| {
            this.hook(start, arguments, Span::new(first, body.span.end - 1), ["", ""], |this| {
                examine(this);
                this.visit_statements(&body.statements);
            });
        });
    }

    /// `hook` calls its argument once the function is open.
    fn examined(
        &mut self,
        start: u32,
        parameters: &FormalParameters,
        body: Body<'_, 'a>,
        hook: impl FnOnce(&mut Self, &dyn Fn(&mut Self)),
    ) {
        let name = self.introductions.get(&start).and_then(|introduction| introduction.name.as_ref());
        let own_call = name.is_none_or(Name::is_of_event).then(|| relays::only_call(parameters, body)).flatten();
        let outer = std::mem::replace(&mut self.forwarding, own_call);
        hook(self, &|this| this.innermost().wrapped = this.wrapped_by(parameters, body));
        self.forwarding = outer;
    }

    fn unhooked(&mut self, body: &FunctionBody<'a>) {
        self.open.push(Open::default());
        self.visit_statements(&body.statements);
        self.close();
    }

    fn introduce(&mut self, value: &Expression, name: Option<Name>) {
        if let Some(start) = super::names::function_in(value) {
            self.introductions.entry(start).or_default().name = name;
        }
    }

    fn introduce_method(&mut self, start: u32, key: &PropertyKey, function: u32, is_plain: bool) {
        let introduction = self.introductions.entry(function).or_default();
        (introduction.name, introduction.start) = (Name::of_key(key), Some(start));
        introduction.flags = if is_plain { 0 } else { NO_HANDLER };
    }
}

impl<'a> Visit<'a> for Hooker<'a> {
    fn visit_function(&mut self, it: &Function<'a>, _: ScopeFlags) {
        let is_asm = |body: &FunctionBody| body.directives.iter().any(|it| it.directive == "use asm");
        let Some(body) = it.body.as_deref().filter(|body| !is_asm(body)) else { return };
        self.visit_formal_parameters(&it.params);
        if it.generator {
            return self.unhooked(body);
        }
        if let Some(id) = &it.id {
            self.introductions.entry(it.span.start).or_default().name = Some(Name::new(&id.name, id.span));
        }
        self.block_body(it.span.start, "arguments".into(), &it.params, body);
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.visit_formal_parameters(&it.params);
        let patterns = it.params.items.iter().map(|item| &item.pattern);
        let patterns = patterns.chain(it.params.rest.iter().map(|rest| &rest.rest.argument));
        let names = patterns.filter_map(BindingPattern::get_binding_identifier).map(|id| id.name.as_str());
        let mut arguments = format!("[{}]", Vec::from_iter(names).join(","));
        // An arrow has no `arguments`. A rest parameter leaves its `length`, but does not go with "use strict".
        let has_directives = matches!(&it.body, ArrowFunctionBody::FunctionBody(body) if !body.directives.is_empty());
        if it.params.items.is_empty() && it.params.rest.is_none() && !has_directives {
            arguments = "_jt$all".into();
            self.insert(it.params.span.end - 1, "..._jt$all");
        }
        let result = match &it.body {
            ArrowFunctionBody::FunctionBody(body) => {
                return self.block_body(it.span.start, arguments, &it.params, body);
            }
            body => body.to_expression(),
        };
        if relays::only_stores(&it.params, result) {
            self.introductions.entry(it.span.start).or_default().flags |= ONLY_STORES;
        }
        self.examined(it.span.start, &it.params, Body::Result(result), |this, examine| {
            this.hook(it.span.start, arguments, result.span(), ["return ", "}"], |this| {
                examine(this);
                this.visit_action(result);
            });
        });
    }

    fn visit_await_expression(&mut self, it: &AwaitExpression<'a>) {
        self.awaiting(it, Self::visit_expression);
    }

    fn visit_for_of_statement(&mut self, it: &ForOfStatement<'a>) {
        if !it.r#await || !self.innermost().is_hooked {
            return walk::walk_for_of_statement(self, it);
        }
        self.visit_for_statement_left(&it.left);
        self.insert(it.right.span().start, "_jt$leave(_jt$f,");
        self.visit_expression(&it.right);
        self.insert(it.right.span().end, ")");
        self.visit_statement(&it.body);
    }

    fn visit_expression_statement(&mut self, it: &ExpressionStatement<'a>) {
        self.visit_action(&it.expression);
    }

    fn visit_return_statement(&mut self, it: &ReturnStatement<'a>) {
        it.argument.iter().for_each(|result| self.visit_action(result));
    }

    fn visit_variable_declarator(&mut self, it: &VariableDeclarator<'a>) {
        if let (BindingPattern::BindingIdentifier(id), Some(value)) = (&it.id, &it.init) {
            self.introduce(value, Some(Name::new(&id.name, id.span)));
            self.looked_up.extend(relays::is_lookup(value).then(|| id.symbol_id()));
        }
        walk::walk_variable_declarator(self, it);
    }

    fn visit_assignment_expression(&mut self, it: &AssignmentExpression<'a>) {
        self.introduce(&it.right, Name::of_target(&it.left));
        if let AssignmentTarget::AssignmentTargetIdentifier(id) = &it.left {
            let wrapped = |symbol: &_| self.open.iter().any(|open| open.wrapped.contains(symbol));
            let symbol = self.symbol_of(id).filter(|symbol| relays::is_lookup(&it.right) && !wrapped(symbol));
            self.looked_up.extend(symbol);
        }
        self.visit_assignment_target(&it.left);
        self.visit_action(&it.right);
    }

    fn visit_object_property(&mut self, it: &ObjectProperty<'a>) {
        if it.method || it.kind != PropertyKind::Init {
            self.introduce_method(it.span.start, &it.key, it.value.span().start, it.method);
        } else {
            self.introduce(&it.value, Name::of_key(&it.key));
        }
        walk::walk_object_property(self, it);
    }

    fn visit_method_definition(&mut self, it: &MethodDefinition<'a>) {
        self.introduce_method(it.span.start, &it.key, it.value.span.start, it.kind == MethodDefinitionKind::Method);
        walk::walk_method_definition(self, it);
    }

    fn visit_property_definition(&mut self, it: &PropertyDefinition<'a>) {
        it.value.iter().for_each(|value| self.introduce(value, Name::of_key(&it.key)));
        walk::walk_property_definition(self, it);
    }

    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        let declared = self.symbol_of(it).map(|symbol| self.scoping.symbol_span(symbol).start);
        self.facts.references.extend(declared.map(|declared| (it.span.start, declared)));
    }

    fn visit_string_literal(&mut self, it: &StringLiteral<'a>) {
        self.facts.note_text(it.span.start, &it.value);
    }

    fn visit_template_element(&mut self, it: &TemplateElement<'a>) {
        self.facts.note_text(it.span.start, &it.value.raw);
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        self.facts.note_call(it);
        walk::walk_call_expression(self, it);
    }

    fn visit_static_member_expression(&mut self, it: &StaticMemberExpression<'a>) {
        self.facts.note_member(it);
        walk::walk_static_member_expression(self, it);
    }
}
