//! Finds the calls by which a function may hand an event on to the real handler.

use oxc_ast::ast::*;
use oxc_semantic::SymbolId;
use oxc_span::Span;

use super::{Hooker, MAY_RELAY};

/// Mirrors `handlers/page/frames.ts`.
#[derive(Clone, Copy)]
pub(super) enum Relay {
    /// `actions[name](event)`
    Table = 1,
    /// `(handler) => (event) => handler(event)`
    Wrapper = 2,
    /// `() => remove(id)`, in a function that has no name and does nothing else.
    Forwarder = 3,
}

#[derive(Clone, Copy)]
pub(super) enum Body<'b, 'a> {
    Block(&'b [Statement<'a>]),
    Result(&'b Expression<'a>),
}

impl Hooker<'_> {
    /// Also flags the function that the call shows to be one that may relay.
    pub(super) fn relay_of(&mut self, call: &CallExpression) -> Option<Relay> {
        let callee = target_of(call);
        if !self.innermost().is_hooked || callee.is_specific_id("eval") || callee.is_super() {
            return None;
        }
        let symbol = callee.get_identifier_reference().and_then(|it| self.symbol_of(it));
        let outer = self.open.len() - 1;
        let is_applied = symbol.is_some() && method_of(call).is_some_and(|(_, name)| name == "apply");
        let maker = self.open[..outer].iter_mut().enumerate().find_map(|(depth, open)| {
            let is_parameter = symbol.is_some_and(|it| open.wrapped.contains(&it));
            (is_parameter || is_applied && depth + 1 == outer && !open.wrapped.is_empty()).then_some(open)
        });
        if let Some(maker) = maker {
            maker.makes_wrappers = true;
            return Some(Relay::Wrapper);
        }
        let is_numbered =
            matches!(callee, Expression::ComputedMemberExpression(it) if it.expression.is_number_literal());
        let is_looked_up = is_lookup(callee) || is_numbered || symbol.is_some_and(|it| self.looked_up.contains(&it));
        let relay = (self.forwarding == Some(call.span)).then_some(Relay::Forwarder);
        let relay = relay.or(is_looked_up.then_some(Relay::Table))?;
        self.innermost().flags |= MAY_RELAY;
        Some(relay)
    }

    /// The parameters of a function that returns a function.
    pub(super) fn wrapped_by(&self, parameters: &FormalParameters, body: Body) -> Vec<SymbolId> {
        let statements = if let Body::Block(statements) = body { statements } else { &[] };
        let is_function = |result: &Expression| match last_of(result) {
            Expression::Identifier(it) => self.symbol_of(it).is_some_and(|it| declares_function(statements, it)),
            result => result.is_function(),
        };
        let returns_function = match body {
            Body::Result(result) => is_function(result),
            Body::Block(_) => statements.iter().any(
                |it| matches!(it, Statement::ReturnStatement(it) if it.argument.as_ref().is_some_and(is_function)),
            ),
        };
        let names = parameters.items.iter().filter_map(|item| item.pattern.get_binding_identifier());
        names.filter(|_| returns_function).map(BindingIdentifier::symbol_id).collect()
    }
}

pub(super) fn call_of<'b, 'a>(it: &'b Expression<'a>) -> Option<&'b CallExpression<'a>> {
    match it {
        Expression::CallExpression(call) => Some(call),
        Expression::ChainExpression(chain) => match &chain.expression {
            ChainElement::CallExpression(call) => Some(call),
            _ => None,
        },
        _ => None,
    }
}

/// Whether a value is `table[key]` or `table.get(key)`.
pub(super) fn is_lookup(value: &Expression) -> bool {
    let is_key = |key: &Expression| !key.is_literal() && !matches!(key, Expression::ConditionalExpression(_));
    match value.without_parentheses() {
        Expression::ComputedMemberExpression(it) => is_key(&it.expression),
        Expression::LogicalExpression(it) => is_lookup(&it.left) || is_lookup(&it.right),
        Expression::ChainExpression(it) if let ChainElement::ComputedMemberExpression(it) = &it.expression => {
            is_key(&it.expression)
        }
        value => call_of(value).and_then(method_of).is_some_and(|(_, name)| name == "get"),
    }
}

/// The call of a body that has no other effect, but on its event.
pub(super) fn only_call(parameters: &FormalParameters, body: Body) -> Option<Span> {
    let mut actions = Vec::new();
    match body {
        Body::Result(result) => add_actions(result, &mut actions),
        Body::Block(statements) => statements.iter().try_for_each(|it| add_statement(it, &mut actions))?,
    }
    let event = parameters.items.first().and_then(|first| first.pattern.get_binding_identifier());
    let is_on_event = |action: &Expression| {
        let receiver = call_of(action).and_then(method_of);
        receiver.zip(event).is_some_and(|((receiver, _), event)| receiver.is_specific_id(&event.name))
    };
    actions.retain(|action| !is_on_event(action) && !action.is_literal());
    let [only] = actions[..] else { return None };
    call_of(only).map(|call| call.span)
}

/// `(value) => (model.name = value)`, which is what compilers make of a two-way binding.
pub(super) fn only_stores(parameters: &FormalParameters, result: &Expression) -> bool {
    let value = parameters.items.first().and_then(|first| first.pattern.get_binding_identifier());
    match result.without_parentheses() {
        Expression::AssignmentExpression(it) => value.is_some_and(|value| it.right.is_specific_id(&value.name)),
        Expression::ConditionalExpression(it) => only_stores(parameters, &it.consequent),
        _ => false,
    }
}

fn add_statement<'b, 'a>(it: &'b Statement<'a>, actions: &mut Vec<&'b Expression<'a>>) -> Option<()> {
    match it {
        Statement::ExpressionStatement(it) => add_actions(&it.expression, actions),
        Statement::ReturnStatement(it) => it.argument.iter().for_each(|it| add_actions(it, actions)),
        Statement::BlockStatement(it) => it.body.iter().try_for_each(|it| add_statement(it, actions))?,
        Statement::IfStatement(it) if it.alternate.is_none() => add_statement(&it.consequent, actions)?,
        _ => return None,
    }
    Some(())
}

fn add_actions<'b, 'a>(it: &'b Expression<'a>, actions: &mut Vec<&'b Expression<'a>>) {
    match it.without_parentheses() {
        Expression::SequenceExpression(it) => it.expressions.iter().for_each(|it| add_actions(it, actions)),
        Expression::LogicalExpression(it) => add_actions(&it.right, actions),
        Expression::AwaitExpression(it) => add_actions(&it.argument, actions),
        it => actions.push(it),
    }
}

pub(super) fn method_of<'b, 'a>(call: &'b CallExpression<'a>) -> Option<(&'b Expression<'a>, &'a str)> {
    match call.callee.without_parentheses() {
        Expression::StaticMemberExpression(it) => Some((&it.object, it.property.name.as_str())),
        _ => None,
    }
}

/// The function that runs, also through `call` and `apply`.
pub(super) fn target_of<'b, 'a>(call: &'b CallExpression<'a>) -> &'b Expression<'a> {
    last_of(method_of(call).filter(|(_, name)| matches!(*name, "call" | "apply")).map_or(&call.callee, |(it, _)| it))
}

fn last_of<'b, 'a>(it: &'b Expression<'a>) -> &'b Expression<'a> {
    match it.without_parentheses() {
        Expression::SequenceExpression(sequence) => sequence.expressions.last().map_or(it, last_of),
        it => it,
    }
}

fn declares_function(statements: &[Statement], symbol: SymbolId) -> bool {
    let is_it = |id: Option<&BindingIdentifier>| id.is_some_and(|id| id.symbol_id() == symbol);
    statements.iter().any(|statement| match statement {
        Statement::FunctionDeclaration(it) => is_it(it.id.as_ref()),
        Statement::VariableDeclaration(it) => it.declarations.iter().any(|it| {
            is_it(it.id.get_binding_identifier())
                && it
                    .init
                    .as_ref()
                    .is_some_and(|it| last_of(it).is_function() || super::names::function_in(it).is_some())
        }),
        _ => false,
    })
}
