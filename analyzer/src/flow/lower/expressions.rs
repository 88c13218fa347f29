//! Expressions. Each leaves its value in a register of its own.

use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::Lowering;
use super::blocks::Label;
use crate::domain::{Name, Types, Value};
use crate::flow::{Calling, Form, Item, Operation, Path, Register, SiteKind, THIS, Test, Use};

impl<'a> Lowering<'a> {
    pub(super) fn expression(&mut self, expression: &'a Expression<'a>) -> Register {
        self.used(expression, Use::Plain)
    }

    pub(super) fn expression_or_undefined(&mut self, expression: Option<&'a Expression<'a>>) -> Register {
        match expression {
            Some(expression) => self.expression(expression),
            None => self.constant(Value::undefined()),
        }
    }

    /// A function or a class takes the name of what holds it.
    pub(super) fn named_expression(&mut self, expression: &'a Expression<'a>, name: Name) -> Register {
        match expression.without_parentheses() {
            Expression::FunctionExpression(it) => self.function(it, name, Form::Plain, None),
            Expression::ArrowFunctionExpression(it) => self.arrow(it, name),
            Expression::ClassExpression(it) => self.class(it, name),
            other => self.expression(other),
        }
    }

    /// For an expression whose value is all that counts, unlike a callee or a link of a chain.
    pub(super) fn used(&mut self, expression: &'a Expression<'a>, usage: Use) -> Register {
        let chain = self.builder.end_of_chain.take();
        let value = self.evaluate(expression, usage);
        self.builder.end_of_chain = chain;
        // `typeof` may ask about a variable that a plain read would throw for.
        let may_be_absent = usage == Use::Tested && expression.is_identifier_reference();
        let is_plain =
            !may_be_absent && !self.builder.is_after_new && !matches!(expression, Expression::ChainExpression(_));
        if let Some(site) =
            self.sites.get_mut(self.latest_value).filter(|site| is_plain && site.whole == expression.span())
        {
            site.is_plain_value = site.kind != SiteKind::Other;
        }
        value
    }

    pub(super) fn evaluate(&mut self, expression: &'a Expression<'a>, usage: Use) -> Register {
        let span = expression.span();
        match expression {
            Expression::BooleanLiteral(it) => self.constant(it.value),
            Expression::NullLiteral(_) => self.constant(Types::NULL),
            Expression::NumericLiteral(it) => self.constant(it.value),
            Expression::BigIntLiteral(_) => self.constant(Types::BIGINT),
            Expression::StringLiteral(it) => self.constant(Name::from(it.value.as_str())),
            Expression::RegExpLiteral(_) => {
                let site = self.place(span);
                self.compute(|into| Operation::RegExp(into, site))
            }
            Expression::TemplateLiteral(it) => self.template(it),
            Expression::TaggedTemplateExpression(it) => self.tagged(it),
            Expression::Identifier(name) => self.load(name, usage),
            Expression::ThisExpression(_) => self.compute(|into| Operation::Copy(into, THIS)),
            Expression::Super(_) => self.compute(Operation::Super),
            Expression::ParenthesizedExpression(it) => self.evaluate(&it.expression, usage),
            Expression::ArrayExpression(it) => self.array(it),
            Expression::ObjectExpression(it) => self.object(it),
            Expression::FunctionExpression(_)
            | Expression::ArrowFunctionExpression(_)
            | Expression::ClassExpression(_) => self.named_expression(expression, Name::default()),
            Expression::AssignmentExpression(it) => self.assignment(it),
            Expression::UpdateExpression(it) => self.update(it),
            Expression::UnaryExpression(it) => self.unary(it),
            Expression::BinaryExpression(it) => self.binary(it),
            Expression::LogicalExpression(it) => self.logical(it, usage),
            Expression::ConditionalExpression(it) => self.conditional(it),
            Expression::SequenceExpression(it) => it.expressions.iter().fold(THIS, |_, it| self.expression(it)),
            Expression::ChainExpression(it) => self.chain(it, usage),
            Expression::CallExpression(it) => self.call(it),
            Expression::NewExpression(it) => {
                let was = std::mem::replace(&mut self.builder.is_after_new, true);
                let callee = self.evaluate(&it.callee, Use::Called);
                self.builder.is_after_new = was;
                let site = self.site(SiteKind::Call, it.callee.span(), span, it.callee.span());
                self.call_with(callee, Calling::New, &it.arguments, site)
            }
            Expression::AwaitExpression(it) => {
                let awaited = self.expression(&it.argument);
                self.wait_for(awaited, span)
            }
            Expression::YieldExpression(it) => {
                let (mut given, site) = (self.expression_or_undefined(it.argument.as_ref()), self.place(span));
                if it.delegate {
                    let (iterable, has_any) = (given, self.register());
                    given = self.compute(|into| Operation::Items(into, has_any, iterable, site));
                }
                self.emit(Operation::Yield(given));
                self.constant(Value::unknown())
            }
            Expression::ImportExpression(it) => {
                let (specifier, site) = (self.expression(&it.source), self.place(span));
                self.compute(|into| Operation::Import(into, specifier, site))
            }
            Expression::PrivateInExpression(it) => {
                self.expression(&it.right);
                self.constant(Types::BOOLEAN)
            }
            Expression::ImportMeta(_) => self.constant(Types::UNKNOWN),
            other if let Some(member) = other.as_member_expression() => {
                let access = self.access(member);
                self.get(access, usage)
            }
            _ => self.constant(Value::unknown()),
        }
    }

    fn template(&mut self, it: &'a TemplateLiteral<'a>) -> Register {
        let (text, site) = (self.constant(Name::default()), self.place(it.span));
        for (position, quasi) in it.quasis.iter().enumerate() {
            let written = self.constant(Name::from(quasi.value.cooked.unwrap_or(quasi.value.raw).as_str()));
            self.emit(Operation::Binary(text, BinaryOperator::Addition, text, written, site));
            if let Some(expression) = it.expressions.get(position) {
                let part = self.expression(expression);
                self.emit(Operation::Binary(text, BinaryOperator::Addition, text, part, site));
            }
            self.builder.next_register = text + 1;
        }
        text
    }

    fn tagged(&mut self, it: &'a TaggedTemplateExpression<'a>) -> Register {
        let callee = self.evaluate(&it.tag, Use::Called);
        let mut arguments = vec![Item::One(self.constant(Types::DATA))];
        arguments.extend(it.quasi.expressions.iter().map(|expression| Item::One(self.expression(expression))));
        let calling = Calling::Method(self.constant(Value::unknown()), None);
        let site = self.site(SiteKind::Call, it.tag.span(), it.span, it.tag.span());
        self.compute(|into| Operation::Call { into, callee, calling, arguments, site })
    }

    fn array(&mut self, it: &'a ArrayExpression<'a>) -> Register {
        let item = |element: &'a ArrayExpressionElement<'a>| match element {
            ArrayExpressionElement::SpreadElement(spread) => Item::Spread(self.used(&spread.argument, Use::Opened)),
            other => Item::One(self.expression_or_undefined(other.as_expression())),
        };
        let (items, site) = (it.elements.iter().map(item).collect(), self.place(it.span));
        self.compute(|into| Operation::Array(into, items, site))
    }

    fn unary(&mut self, it: &'a UnaryExpression<'a>) -> Register {
        if it.operator == UnaryOperator::Delete {
            it.argument.without_parentheses().as_member_expression().into_iter().for_each(|member| self.delete(member));
            return self.constant(Types::BOOLEAN);
        }
        let is_test = matches!(it.operator, UnaryOperator::Typeof | UnaryOperator::LogicalNot);
        let operand = self.used(&it.argument, if is_test { Use::Tested } else { Use::Plain });
        self.compute(|into| Operation::Unary(into, it.operator, operand))
    }

    pub(super) fn binary(&mut self, it: &'a BinaryExpression<'a>) -> Register {
        if let (BinaryOperator::In, Expression::StringLiteral(name)) = (it.operator, &it.left) {
            self.survey.words.tested.insert(name.value.as_str().into());
        }
        let is_test = it.operator.is_equality()
            && [&it.left, &it.right].iter().any(|it| it.is_null() || it.evaluate_to_undefined());
        let [left, right] =
            [&it.left, &it.right].map(|side| self.used(side, if is_test { Use::Tested } else { Use::Plain }));
        let site = self.place(it.span);
        self.emit(Operation::Binary(left, it.operator, left, right, site));
        self.builder.next_register = left + 1;
        left
    }

    fn logical(&mut self, it: &'a LogicalExpression<'a>, usage: Use) -> Register {
        let [right, after] = self.labels();
        let is_test = |it: &Expression| match it.without_parentheses() {
            Expression::BinaryExpression(it) => it.operator.is_equality() || it.operator == BinaryOperator::Instanceof,
            other => matches!(other, Expression::UnaryExpression(it) if it.operator == UnaryOperator::LogicalNot),
        };
        let value = if it.operator != LogicalOperator::Coalesce && is_test(&it.left) {
            let value = self.constant(it.operator == LogicalOperator::Or);
            let (yes, no) = if it.operator == LogicalOperator::And { (right, after) } else { (after, right) };
            self.branch(&it.left, yes, no);
            self.begin(right);
            value
        } else if let Expression::LogicalExpression(inner) = it.left.without_parentheses()
            && (inner.operator, it.operator) == (LogicalOperator::And, LogicalOperator::And)
        {
            // In `a && b && c`, the last must know what the first has shown.
            let value = self.register();
            self.conjuncts(&it.left, value, after);
            value
        } else {
            let value = self.in_condition(|this| this.used(&it.left, Use::Tested));
            self.short_circuit(value, it.operator, self.path_of(&it.left), right, after);
            value
        };
        let other = self.used(&it.right, if usage == Use::Plain { Use::Plain } else { Use::Tested });
        self.emit(Operation::Copy(value, other));
        self.begin(after);
        value
    }

    /// Leaves for `falsy` with the first part that is so in `value`.
    fn conjuncts(&mut self, part: &'a Expression<'a>, value: Register, falsy: Label) {
        let [next] = self.labels();
        match part.without_parentheses() {
            Expression::LogicalExpression(it) if it.operator == LogicalOperator::And => {
                return [&it.left, &it.right].into_iter().for_each(|part| self.conjuncts(part, value, falsy));
            }
            Expression::BinaryExpression(it)
                if it.operator.is_equality() || it.operator == BinaryOperator::Instanceof =>
            {
                self.emit(Operation::Constant(value, false.into()));
                self.branch(part, next, falsy);
            }
            _ => {
                let own = self.in_condition(|this| this.used(part, Use::Tested));
                self.emit(Operation::Copy(value, own));
                self.split(value, Test::Truthy, self.path_of(part), next, falsy);
            }
        }
        self.begin(next);
    }

    /// Begins `right` where the operator needs its right side, and else goes to `after`.
    pub(super) fn short_circuit(
        &mut self,
        left: Register,
        operator: LogicalOperator,
        path: Option<Path>,
        right: Label,
        after: Label,
    ) {
        match operator {
            LogicalOperator::And => self.split(left, Test::Truthy, path, right, after),
            LogicalOperator::Or => self.split(left, Test::Truthy, path, after, right),
            LogicalOperator::Coalesce => self.split(left, Test::Nullish, path, right, after),
        }
        self.begin(right);
    }

    fn conditional(&mut self, it: &'a ConditionalExpression<'a>) -> Register {
        let (result, [yes, no, after]) = (self.register(), self.labels());
        self.branch(&it.test, yes, no);
        for (label, expression) in [(yes, &it.consequent), (no, &it.alternate)] {
            self.begin(label);
            let value = self.expression(expression);
            self.emit(Operation::Copy(result, value));
            self.jump(after);
            self.builder.next_register = result + 1;
        }
        self.begin(after);
        result
    }
}
