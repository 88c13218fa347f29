//! V8 quotes the code in some messages, such as "cart.add is not a function". Rewritten code would be quoted
//! instead, so the hooks throw these errors themselves, with the text that V8 has for the original.

use oxc_ast::ast::*;
use oxc_syntax::number::ToJsString;
use serde::{Deserialize, Serialize};

use super::rewriter::Rewriter;
use super::rules::call_offset;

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
    Loop,
    Async,
    Element,
    LastArgument,
    EarlierArgument,
    Declaration,
    Assignment,
}

/// The start of an object pattern.
#[derive(Default)]
pub(super) struct FirstProperty {
    /// Absent where it is computed, or the pattern has none.
    pub(super) key: Option<String>,
    /// Whether it has no default, and goes to no member.
    pub(super) is_plain: bool,
}

impl Rewriter<'_> {
    /// Each of these returns the site under which the complaint is kept.
    pub(super) fn may_not_be_callable(&mut self, callee: &Expression, offset: u32, misuse: Misuse) -> u32 {
        let noun = if misuse == Misuse::Call { "function" } else { "constructor" };
        self.complain(offset, misuse, always(format!("{} is not a {noun}", quote(callee, "(...)"))))
    }

    pub(super) fn may_not_be_iterable(&mut self, source: &Expression, offset: u32, iteration: Iteration) -> u32 {
        let source = source.without_parentheses();
        let callee = match source {
            Expression::CallExpression(call) => Some(&call.callee),
            Expression::NewExpression(construction) => Some(&construction.callee),
            _ => None,
        };
        let root = callee.unwrap_or(source).without_parentheses();
        let text = quote(callee.unwrap_or(source), "");
        let unreadable = |what: &str| format!("{what} is not iterable (cannot read property Symbol(Symbol.iterator))");
        let not = |what: &str| match callee {
            Some(_) => always(format!("{text} is not a function or its return value is not {what}")),
            None => always(format!("{text} is not {what}")),
        };
        // V8 does not tell a failed call from a result that cannot be iterated.
        if let Expression::CallExpression(call) = source
            && !matches!(iteration, Iteration::LastArgument | Iteration::EarlierArgument)
        {
            let complaint = match iteration {
                Iteration::Async => always(format!(
                    "{} is not a function or its return value is not async iterable",
                    quote(source, "(...)")
                )),
                _ => not("iterable"),
            };
            self.complain(call_offset(call, self.source), Misuse::Call, complaint);
        }
        let complaint = match iteration {
            Iteration::Element => not("iterable"),
            Iteration::Loop => match source {
                Expression::ChainExpression(chain) => match &chain.expression {
                    ChainElement::CallExpression(call) => always(unreadable(&quote(&call.callee, ""))),
                    _ => always(unreadable("{typed}")),
                },
                Expression::LogicalExpression(_) | Expression::BinaryExpression(_) => always(unreadable("{typed}")),
                _ => not("iterable"),
            },
            Iteration::Declaration if is_quoted_in_declaration(root) => not("iterable"),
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

    pub(super) fn may_be_nullish(&mut self, source: &Expression, offset: u32, first: FirstProperty) -> u32 {
        let text = quote(source, "(...)");
        let message = match first.key {
            Some(key) if first.is_plain => {
                format!("Cannot destructure property '{key}' of '{text}' as it is {{value}}.")
            }
            Some(key) => format!("Cannot read properties of {{value}} (reading '{key}')"),
            None => format!("Cannot destructure '{text}' as it is {{value}}."),
        };
        self.complain(offset, Misuse::Destructure, always(message))
    }

    fn complain(&mut self, offset: u32, misuse: Misuse, complaint: Complaint) -> u32 {
        self.complaints.insert((offset, misuse), complaint);
        self.site(offset)
    }
}

/// V8 quotes what is reported at its own start. Members and operators are reported further in.
fn is_quoted_in_declaration(source: &Expression) -> bool {
    !source.is_member_expression()
        && !matches!(
            source,
            Expression::ChainExpression(_)
                | Expression::LogicalExpression(_)
                | Expression::BinaryExpression(_)
                | Expression::SequenceExpression(_)
        )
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
