//! Conditions become branches, each of which begins with what it may assume.

use oxc_ast::ast::{BinaryExpression, BinaryOperator, ChainElement, Expression, LogicalOperator, UnaryOperator};

use super::Lowering;
use super::blocks::Label;
use crate::flow::{Operation, Path, Register, THIS, Test, Use, Variable};

impl<'a> Lowering<'a> {
    pub(super) fn in_condition<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let was = std::mem::replace(&mut self.builder.is_in_condition, true);
        let result = lower(self);
        self.builder.is_in_condition = was;
        result
    }

    pub(super) fn branch(&mut self, test: &'a Expression<'a>, yes: Label, no: Label) {
        let registers = self.builder.next_register;
        self.in_condition(|this| this.branch_on(test, yes, no));
        self.builder.next_register = registers;
    }

    fn branch_on(&mut self, test: &'a Expression<'a>, yes: Label, no: Label) {
        match test.without_parentheses() {
            Expression::UnaryExpression(it) if it.operator == UnaryOperator::LogicalNot => {
                self.branch(&it.argument, no, yes)
            }
            Expression::LogicalExpression(it) if it.operator != LogicalOperator::Coalesce => {
                let [next] = self.labels();
                let (if_true, if_false) = if it.operator == LogicalOperator::And { (next, no) } else { (yes, next) };
                self.branch(&it.left, if_true, if_false);
                self.begin(next);
                self.branch(&it.right, yes, no);
            }
            Expression::BinaryExpression(it) if it.operator.is_equality() => self.compare(it, yes, no),
            Expression::BinaryExpression(it) if it.operator == BinaryOperator::Instanceof => {
                let (value, class) = (self.used(&it.left, Use::Tested), self.expression(&it.right));
                self.split(value, Test::InstanceOf(class), self.path_of(&it.left), yes, no);
            }
            Expression::BinaryExpression(it)
                if it.operator == BinaryOperator::In
                    && let Expression::StringLiteral(name) = &it.left
                    && let Some(path) = self.path_of(&it.right) =>
            {
                self.binary(it);
                let value = self.expression(&it.right);
                self.split(value, Test::Has(name.value.as_str().into()), Some(path), yes, no);
            }
            Expression::CallExpression(it)
                if it.callee.is_specific_member_access("Array", "isArray")
                    && let [argument] = &it.arguments[..]
                    && let Some(argument) = argument.as_expression()
                    && let Some(path) = self.path_of(argument) =>
            {
                self.expression(test);
                let value = self.used(argument, Use::Tested);
                self.split(value, Test::IsArray, Some(path), yes, no);
            }
            // Where the chain is cut short, what it has assumed so far is all that there is to know.
            Expression::ChainExpression(it) => {
                let value = self.chain_to(it, no, Use::Tested);
                self.split(value, Test::Truthy, self.path_of(test), yes, no);
            }
            _ => {
                let value = self.used(test, Use::Tested);
                self.split(value, Test::Truthy, self.path_of(test), yes, no);
            }
        }
    }

    fn compare(&mut self, it: &'a BinaryExpression<'a>, yes: Label, no: Label) {
        let is_negated = matches!(it.operator, BinaryOperator::Inequality | BinaryOperator::StrictInequality);
        let is_strict = matches!(it.operator, BinaryOperator::StrictEquality | BinaryOperator::StrictInequality);
        let (equal, unequal) = if is_negated { (no, yes) } else { (yes, no) };
        let is_constant = |it: &Expression| it.is_literal() || it.evaluate_to_undefined();
        let (subject, other) = if is_constant(&it.left) { (&it.right, &it.left) } else { (&it.left, &it.right) };
        let is_with_nothing = other.is_null() || other.evaluate_to_undefined();
        match (subject.without_parentheses(), other) {
            (Expression::UnaryExpression(of), Expression::StringLiteral(name))
                if of.operator == UnaryOperator::Typeof =>
            {
                let (value, test) = (self.used(&of.argument, Use::Tested), Test::TypeOf(name.value.as_str().into()));
                self.split(value, test, self.path_of(&of.argument), equal, unequal);
            }
            (Expression::ChainExpression(chain), _) if is_strict && other.is_literal() => {
                let (value, constant) = (self.chain_to(chain, unequal, Use::Plain), self.expression(other));
                self.split(value, Test::Equals(constant), self.path_of(subject), equal, unequal);
            }
            _ if is_strict || is_with_nothing => {
                let value = self.used(subject, if is_with_nothing { Use::Tested } else { Use::Plain });
                let test = if is_strict { Test::Equals(self.expression(other)) } else { Test::Nullish };
                // The other side could change what the path names.
                let path = self.path_of(subject).filter(|_| is_constant(other) || self.path_of(other).is_some());
                self.split(value, test, path, equal, unequal);
            }
            _ => {
                let outcome = self.binary(it);
                self.split(outcome, Test::Truthy, None, yes, no);
            }
        }
    }

    pub(super) fn split(&mut self, value: Register, test: Test, path: Option<Path>, yes: Label, no: Label) {
        let [holds, fails] = self.labels();
        self.fork(holds, fails);
        for (start, outcome, next) in [(holds, true, yes), (fails, false, no)] {
            self.begin(start);
            self.emit(Operation::Assume(value, test.clone(), outcome, path.clone()));
            self.jump(next);
        }
    }

    pub(super) fn path_of(&self, expression: &Expression) -> Option<Path> {
        /// Each link of a longer one would copy it.
        const LONGEST: usize = 6;
        let (mut names, mut expression) = (Vec::new(), expression);
        let root = loop {
            let member = match expression.without_parentheses() {
                Expression::Identifier(name) => break self.variable_named(name),
                Expression::ThisExpression(_) => break Variable::Local(THIS),
                Expression::AssignmentExpression(it)
                    if let Some(name) = it.left.as_simple_assignment_target()
                        && let oxc_ast::ast::SimpleAssignmentTarget::AssignmentTargetIdentifier(name) = name =>
                {
                    break self.variable_named(name);
                }
                Expression::ChainExpression(it) if !matches!(it.expression, ChainElement::CallExpression(_)) => {
                    it.expression.as_member_expression()?
                }
                other => other.as_member_expression().filter(|_| names.len() < LONGEST)?,
            };
            names.insert(0, super::members::name_of(member)?);
            expression = member.object();
        };
        (root != Variable::Unknown).then_some(Path { root, names })
    }
}
