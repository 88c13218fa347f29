//! V8 quotes the code in some messages, such as "cart.add is not a function". Rewritten code would be quoted
//! instead, so the hooks throw these errors themselves, with the text that V8 has for the original.

use oxc_ast::ast::*;
use oxc_syntax::number::ToJsString;
use serde::{Deserialize, Serialize};

use super::rewriter::Rewriter;

const INTERMEDIATE: &str = "(intermediate value)";
/// Each call of a chain quotes all before it, so without a limit a long chain would take quadratic time.
const DEEPEST: usize = 48;

/// What a value turned out to be unfit for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Misuse {
    Call,
    Construct,
    Iterate,
    Destructure,
}

/// In a message, `{value}` stands for `null` or `undefined`, and `{typed}` for the like of `number 5`.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Complaint {
    nullish: String,
    other: String,
}

/// Where an iterable is needed.
#[derive(Clone, Copy)]
pub(super) enum Iteration {
    Plain,
    Async,
    LastArgument,
    EarlierArgument,
    Declaration,
    Assignment,
}

impl Rewriter<'_> {
    /// Each of these returns the site under which the complaint is kept.
    pub(super) fn may_not_be_callable(&mut self, callee: &Expression, offset: u32, misuse: Misuse) -> u32 {
        let noun = if misuse == Misuse::Call { "function" } else { "constructor" };
        self.complain(offset, misuse, always(format!("{} is not a {noun}", quote(callee, "(...)"))))
    }

    pub(super) fn may_not_be_iterable(&mut self, source: &Expression, offset: u32, iteration: Iteration) -> u32 {
        let source = source.without_parentheses();
        let callee = if let Expression::CallExpression(call) = source { Some(&call.callee) } else { None };
        let is_named = matches!(callee.unwrap_or(source), Expression::Identifier(_));
        let text = quote(source, "");
        let unreadable = |what: &str| format!("{what} is not iterable (cannot read property Symbol(Symbol.iterator))");
        let not = |what: &str| match callee {
            Some(_) => always(format!("{text} is not a function or its return value is not {what}")),
            None => always(format!("{text} is not {what}")),
        };
        let complaint = match iteration {
            Iteration::Plain => not("iterable"),
            Iteration::Declaration if is_named => not("iterable"),
            Iteration::Async => Complaint {
                nullish: "Cannot read properties of {value} (reading 'Symbol(Symbol.asyncIterator)')".into(),
                ..not("async iterable")
            },
            Iteration::LastArgument => Complaint {
                nullish: format!("{} is not iterable (cannot read property {{value}})", quote(source, "(...)")),
                other: "Spread syntax requires ...iterable[Symbol.iterator] to be a function".into(),
            },
            Iteration::EarlierArgument if callee.is_some() => always(unreadable(&text)),
            Iteration::EarlierArgument | Iteration::Declaration | Iteration::Assignment => {
                always(unreadable("{typed}"))
            }
        };
        self.complain(offset, Misuse::Iterate, complaint)
    }

    pub(super) fn may_be_nullish(&mut self, source: &Expression, offset: u32, first_key: Option<&str>) -> u32 {
        let property = first_key.map(|key| format!("property '{key}' of ")).unwrap_or_default();
        let message = format!("Cannot destructure {property}'{}' as it is {{value}}.", quote(source, "(...)"));
        self.complain(offset, Misuse::Destructure, always(message))
    }

    fn complain(&mut self, offset: u32, misuse: Misuse, complaint: Complaint) -> u32 {
        self.complaints.insert((offset, misuse), complaint);
        self.site(offset)
    }
}

fn always(message: String) -> Complaint {
    Complaint { nullish: message.clone(), other: message }
}

/// `arguments` stands for those of each call.
fn quote(expression: &Expression, arguments: &str) -> String {
    Quoting { arguments, depth: 0 }.expression(expression)
}

#[derive(Clone, Copy)]
struct Quoting<'a> {
    arguments: &'a str,
    depth: usize,
}

impl Quoting<'_> {
    fn expression(mut self, it: &Expression) -> String {
        self.depth += 1;
        match it {
            _ if self.depth > DEEPEST => INTERMEDIATE.into(),
            Expression::ParenthesizedExpression(it) => self.expression(&it.expression),
            Expression::Identifier(it) => it.name.to_string(),
            Expression::ThisExpression(_) => "this".into(),
            Expression::NullLiteral(_) => "null".into(),
            Expression::BooleanLiteral(it) => it.value.to_string(),
            Expression::NumericLiteral(it) => it.value.to_js_string(),
            Expression::StringLiteral(it) => format!("\"{}\"", it.value),
            Expression::RegExpLiteral(it) => it.regex.to_string(),
            Expression::TemplateLiteral(it) => match it.single_quasi() {
                Some(text) => format!("\"{text}\""),
                None => it.expressions.iter().map(|part| self.expression(part)).collect(),
            },
            Expression::ArrayExpression(it) => {
                let elements = it.elements.iter().map(|element| match element {
                    ArrayExpressionElement::SpreadElement(it) => format!("(...{})", self.expression(&it.argument)),
                    _ => element.as_expression().map_or(INTERMEDIATE.into(), |it| self.expression(it)),
                });
                format!("[{}]", Vec::from_iter(elements).join(","))
            }
            Expression::ObjectExpression(it) => format!("{{{}}}", INTERMEDIATE.repeat(it.properties.len())),
            Expression::ConditionalExpression(_) => INTERMEDIATE.repeat(3),
            Expression::CallExpression(it) => self.expression(&it.callee) + self.arguments,
            Expression::TaggedTemplateExpression(it) => self.expression(&it.tag) + self.arguments,
            Expression::ChainExpression(it) => match &it.expression {
                ChainElement::CallExpression(it) => self.expression(&it.callee) + self.arguments,
                other => other.as_member_expression().map_or(INTERMEDIATE.into(), |it| self.member(it)),
            },
            Expression::AssignmentExpression(it) => self.target(it.left.as_simple_assignment_target()),
            Expression::UpdateExpression(it) => {
                let (target, operator) = (self.target(Some(&it.argument)), it.operator.as_str());
                if it.prefix { format!("({operator}{target})") } else { format!("({target}{operator})") }
            }
            Expression::UnaryExpression(it) => match (it.operator, &it.argument) {
                (UnaryOperator::UnaryNegation, Expression::NumericLiteral(number)) => (-number.value).to_js_string(),
                (operator, argument) => {
                    let space = if operator.is_keyword() { " " } else { "" };
                    format!("({}{space}{})", operator.as_str(), self.expression(argument))
                }
            },
            Expression::SequenceExpression(it) => {
                format!("({})", Vec::from_iter(it.expressions.iter().map(|it| self.expression(it))).join(" , "))
            }
            Expression::LogicalExpression(it) => {
                let runs_on = matches!(&it.left, Expression::LogicalExpression(left) if left.operator == it.operator);
                self.infix(&it.left, it.operator.as_str(), &it.right, runs_on)
            }
            Expression::BinaryExpression(it) => match it.operator {
                BinaryOperator::Inequality => format!("(!{})", self.infix(&it.left, "==", &it.right, false)),
                BinaryOperator::StrictInequality => format!("(!{})", self.infix(&it.left, "===", &it.right, false)),
                operator => {
                    let runs_on = matches!(&it.left, Expression::BinaryExpression(left) if left.operator == operator);
                    self.infix(&it.left, operator.as_str(), &it.right, runs_on && operator.is_arithmetic())
                }
            },
            _ => it.as_member_expression().map_or(INTERMEDIATE.into(), |it| self.member(it)),
        }
    }

    /// A run of one operator shares one pair of parentheses.
    fn infix(self, left: &Expression, operator: &str, right: &Expression, runs_on: bool) -> String {
        let (left, right) = (self.expression(left), self.expression(right));
        match left.strip_suffix(')').filter(|_| runs_on) {
            Some(open) => format!("{open} {operator} {right})"),
            None => format!("({left} {operator} {right})"),
        }
    }

    fn target(self, it: Option<&SimpleAssignmentTarget>) -> String {
        match it {
            Some(SimpleAssignmentTarget::AssignmentTargetIdentifier(it)) => it.name.to_string(),
            _ => it.and_then(|it| it.as_member_expression()).map_or(INTERMEDIATE.into(), |it| self.member(it)),
        }
    }

    fn member(self, it: &MemberExpression) -> String {
        let (object, optional) = (self.expression(it.object()), it.optional());
        let key = match (it, it.static_property_name()) {
            (_, Some(name)) => return format!("{object}{}.{name}", if optional { "?" } else { "" }),
            (MemberExpression::PrivateFieldExpression(it), _) => format!("#{}", it.field.name),
            (MemberExpression::ComputedMemberExpression(it), _) => self.expression(&it.expression),
            (MemberExpression::StaticMemberExpression(it), _) => it.property.name.to_string(),
        };
        format!("{object}{}[{key}]", if optional { "?." } else { "" })
    }
}
