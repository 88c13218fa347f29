//! Walks a program, and hands each node to its rule. What has no rule keeps its text.

use std::collections::HashMap;

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_semantic::{ScopeFlags, Scoping};
use oxc_span::{GetSpan, Span};

use super::code::{Code, code};
use super::complaints::{Complaint, Misuse};
use super::label::{Label, REGISTER, Value};
use super::scopes::Scopes;

pub(crate) struct Rewriter<'a> {
    pub(super) source: &'a str,
    pub(super) scoping: &'a Scoping,
    pub(super) scopes: Scopes<'a>,
    /// Added to an offset, it gives a site: a number that names one place among all scripts.
    pub(super) base: u32,
    /// Whether a name may be a property of the object of a `with`, which a call must keep as its `this`.
    pub(super) is_in_with: bool,
    /// Whether the result of the function goes into a promise or an iterator, where no label can follow it.
    pub(super) result_escapes: bool,
    /// The line of `--reaches`.
    pub(super) watched: Option<Span>,
    /// Where the text of each method starts, by the offset of its parameters.
    pub(super) method_starts: HashMap<u32, u32>,
    pub(super) complaints: HashMap<(u32, Misuse), Complaint>,
    /// The rewritten children of the node that is being walked.
    pub(super) parts: Vec<(Span, Code)>,
}

impl<'a> Rewriter<'a> {
    pub(super) fn site(&self, offset: u32) -> u32 {
        self.base + offset
    }

    /// The text of `span`, with the children that `walk` visits rewritten.
    pub(super) fn walked(&mut self, span: Span, walk: impl FnOnce(&mut Self)) -> Code {
        let outer = std::mem::take(&mut self.parts);
        walk(self);
        Code::splice(span, std::mem::replace(&mut self.parts, outer))
    }

    pub(super) fn replace(&mut self, span: Span, code: impl Into<Code>) {
        self.parts.push((span, code.into()));
    }

    pub(super) fn insert(&mut self, offset: u32, code: impl Into<Code>) {
        self.replace(Span::empty(offset), code);
    }

    /// Temporaries that `rewrite` takes are free again afterwards.
    pub(super) fn scoped<T>(&mut self, rewrite: impl FnOnce(&mut Self) -> T) -> T {
        let next = self.scopes.next_temporary;
        let result = rewrite(self);
        self.scopes.next_temporary = next;
        result
    }

    /// As `then`, but without a call, which takes several times the code. `effects` run no code of the page's.
    pub(super) fn followed(&mut self, code: Code, effects: String) -> Code {
        match self.scopes.spare().filter(|_| !effects.is_empty()) {
            Some(spare) => code![format!("({spare}="), code, format!(",{effects},{spare})")],
            None => then(code, effects),
        }
    }

    /// `value` is the rewritten `original`. Its label is left in the register.
    pub(super) fn passed(&mut self, original: &Expression, Value { code, label }: Value) -> Code {
        if label.is_in_register() {
            code
        } else if original.is_literal() || original.is_identifier_reference() {
            code![format!("({REGISTER}={label},"), code, ")"]
        } else if is_nameless(original) {
            code!["_jt$pass(", code, format!(",{label})")]
        } else {
            self.followed(code, format!("{REGISTER}={label}"))
        }
    }

    /// Makes the label outlast the code that runs next.
    pub(super) fn pinned(&mut self, value: Value) -> Value {
        if !value.label.is_fleeting() {
            return value;
        }
        let kept = self.scopes.temporary();
        Value { code: self.followed(value.code, format!("{kept}={}", value.label)), label: Label::of(kept) }
    }

    pub(super) fn expression(&mut self, it: &Expression<'a>) -> Value {
        match it {
            Expression::Identifier(it) => self.variable(it),
            Expression::ThisExpression(it) => Value { code: it.span.into(), label: self.this_label() },
            Expression::ParenthesizedExpression(it) => {
                let Value { code, label } = self.expression(&it.expression);
                Value { code: Code::splice(it.span, vec![(it.expression.span(), code)]), label }
            }
            Expression::StaticMemberExpression(_)
            | Expression::ComputedMemberExpression(_)
            | Expression::PrivateFieldExpression(_)
            | Expression::CallExpression(_)
            | Expression::ChainExpression(_) => self.chain(it),
            Expression::NewExpression(it) => self.construction(it),
            Expression::TaggedTemplateExpression(it) => self.tagged_template(it),
            Expression::AssignmentExpression(it) => self.assignment(it),
            Expression::UpdateExpression(it) => self.update(it),
            Expression::ObjectExpression(it) => self.object(it),
            Expression::ArrayExpression(it) => self.array(it),
            Expression::UnaryExpression(it) => self.unary(it),
            Expression::BinaryExpression(it) => self.binary(it),
            Expression::TemplateLiteral(it) => self.operation(it.span, &Vec::from_iter(&it.expressions)),
            Expression::PrivateInExpression(it) => self.operation(it.span, &[&it.right]),
            Expression::ImportExpression(it) => self.dynamic_import(it),
            Expression::SequenceExpression(it) => self.sequence(it),
            Expression::LogicalExpression(it) => self.logical(it),
            Expression::ConditionalExpression(it) => self.conditional(it),
            Expression::AwaitExpression(it) => self.awaiting(it),
            Expression::YieldExpression(it) => self.yielding(it),
            _ => Value::constant(self.walked(it.span(), |this| walk::walk_expression(this, it))),
        }
    }

    pub(super) fn statement(&mut self, it: &Statement<'a>) -> Code {
        self.scoped(|this| match it {
            Statement::ExpressionStatement(it) => this.expression_statement(it),
            Statement::IfStatement(it) => this.if_statement(it),
            Statement::SwitchStatement(it) => this.switch(it),
            Statement::WhileStatement(it) => this.tested_loop(it.span, &it.test, &it.body),
            Statement::DoWhileStatement(it) => this.tested_loop(it.span, &it.test, &it.body),
            Statement::ForStatement(it) => this.for_loop(it),
            Statement::ForInStatement(it) => this.for_in(it),
            Statement::ForOfStatement(it) => this.for_of(it),
            Statement::ReturnStatement(it) => this.returning(it),
            Statement::ThrowStatement(it) => this.throwing(it),
            Statement::TryStatement(it) => this.trying(it),
            Statement::WithStatement(it) => this.with(it),
            _ => this.walked(it.span(), |this| walk::walk_statement(this, it)),
        })
    }
}

impl<'a> Visit<'a> for Rewriter<'a> {
    fn visit_expression(&mut self, it: &Expression<'a>) {
        let code = self.scoped(|this| this.expression(it).code);
        self.replace(it.span(), code);
    }

    fn visit_statement(&mut self, it: &Statement<'a>) {
        let code = self.statement(it);
        let code = code![Code::Breaks(it.span().start), self.watching(it, code)];
        self.replace(it.span(), code);
    }

    fn visit_block_statement(&mut self, it: &BlockStatement<'a>) {
        let code = self.block(it, Code::Empty, Code::Empty);
        self.replace(it.span, code);
    }

    fn visit_variable_declarator(&mut self, it: &VariableDeclarator<'a>) {
        self.scoped(|this| this.declarator(it));
    }

    fn visit_simple_assignment_target(&mut self, it: &SimpleAssignmentTarget<'a>) {
        if let Some(member) = it.as_member_expression() {
            let code = self.overwritten(member, "overwrite");
            self.replace(it.span(), code);
        }
    }

    fn visit_function(&mut self, it: &Function<'a>, _: ScopeFlags) {
        self.function(it);
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.arrow(it);
    }

    fn visit_class(&mut self, it: &Class<'a>) {
        self.class(it);
    }

    fn visit_method_definition(&mut self, it: &MethodDefinition<'a>) {
        self.method(it);
    }

    fn visit_property_definition(&mut self, it: &PropertyDefinition<'a>) {
        self.field(it);
    }

    fn visit_static_block(&mut self, it: &StaticBlock<'a>) {
        self.static_block(it);
    }
}

/// The value of `code`, with `effects` run after it.
pub(super) fn then(code: Code, effects: String) -> Code {
    if effects.is_empty() { code } else { code!["_jt$first(", code, format!(",{effects})")] }
}

/// A statement that runs `effects`, and leaves the result of an `eval` as it is.
pub(super) fn quietly(effects: &str) -> String {
    if effects.is_empty() { String::new() } else { format!("var{{}}=({effects},0);") }
}

/// Such a function takes its name from what it is assigned to, so nothing may come between the two.
pub(super) fn is_nameless(expression: &Expression) -> bool {
    expression.without_parentheses().is_anonymous_function_definition()
}
