//! A hook makes each call, so that labels reach the parameters and built-ins can be modelled.
//!
//! ```text
//! A(B)        _jt$invoke(@, A, A', B, B')
//! A.m(B)      _jt$call(@, _jt$get(t = A, …).m, _jt$label, t, A', B, B')
//! A(...B)     _jt$callWith(@, A, A', void 0, 0, _jt$flatten([_jt$spread(B, B', @), -1]))
//! new A(B)    _jt$construct(@, A, A', [B, B'])
//! eval(A)     eval(_jt$evaluated(A, A', eval, @))
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;

use super::chain::{Guards, guarded, member_of};
use super::member::{key_name, key_offset, offset_of};
use crate::rewrite::code::{Code, code};
use crate::rewrite::complaints::{Iteration, Misuse};
use crate::rewrite::label::Value;
use crate::rewrite::rewriter::Rewriter;

/// In the place of a label, it marks a list of further arguments. Mirrors `page/language/calls.ts`.
const SPREAD: i32 = -1;
/// An array takes much more code than further arguments of the hook, but the engine limits their number.
const MOST_LOOSE_ARGUMENTS: usize = 100;

impl<'a> Rewriter<'a> {
    pub(super) fn call(&mut self, it: &CallExpression<'a>, guards: &mut Guards) -> Value {
        let callee = it.callee.without_parentheses();
        let needs_its_scope = matches!(callee, Expression::Identifier(name) if name.name == "eval" || self.is_in_with);
        if needs_its_scope && !it.optional || callee.is_super() {
            return self.call_in_place(it);
        }
        let is_listed = it.arguments.len() > MOST_LOOSE_ARGUMENTS || it.arguments.iter().any(Argument::is_spread);
        let head = self.callee(&it.callee, call_offset(it, self.source), it.optional, is_listed, guards);
        let arguments = if is_listed { self.arguments(&it.arguments) } else { self.pairs(&it.arguments) };
        Value::in_register(code![head, arguments, ")"])
    }

    pub(crate) fn construction(&mut self, it: &NewExpression<'a>) -> Value {
        let site = self.may_not_be_callable(&it.callee, it.span.start, Misuse::Construct);
        let Value { code, label } = self.expression(&it.callee);
        let head = code![Code::Anchor(it.span.start), format!("_jt$construct({site},"), code, format!(",{label},")];
        Value::in_register(code![head, self.arguments(&it.arguments), ")"])
    }

    /// The template stays, so that its array of strings is the same on each run.
    pub(crate) fn tagged_template(&mut self, it: &TaggedTemplateExpression<'a>) -> Value {
        let mut guards = Guards::new();
        let head = self.callee(&it.tag, it.quasi.span.start, false, true, &mut guards);
        let Value { code, label } = self.operation(it.quasi.span, &Vec::from_iter(&it.quasi.expressions));
        Value::in_register(code![head, "_jt$withLabel(_jt$list", code, format!(",{label}))")])
    }

    /// The call of the hook, up to the arguments.
    fn callee(
        &mut self,
        callee: &Expression<'a>,
        offset: u32,
        is_optional: bool,
        is_listed: bool,
        guards: &mut Guards,
    ) -> Code {
        let site = self.may_not_be_callable(callee, offset, Misuse::Call);
        let (mut function, receiver) = match member_of(callee.without_parentheses()) {
            Some(member) => {
                // Parentheses end a chain, and keep its `this`.
                let mut inner = Guards::new();
                let is_enclosed = matches!(callee, Expression::ParenthesizedExpression(_));
                let object = self.object_of(member, if is_enclosed { &mut inner } else { guards });
                let held = self.hold(member.object(), object);
                let receiver = Some(format!("{},{},", held.again, held.value.label));
                (Value::in_register(guarded(inner, "void 0", self.access_held(member, held, "get"))), receiver)
            }
            None => (self.link(callee, guards), is_listed.then(|| "void 0,0,".into())),
        };
        if is_optional {
            function = self.guard(callee, function, guards);
        }
        let hook = if is_listed {
            "callWith"
        } else if receiver.is_some() {
            "call"
        } else {
            "invoke"
        };
        let rest = format!(",{},{}", function.label, receiver.unwrap_or_default());
        code![Code::Anchor(offset), format!("_jt${hook}({site},"), function.code, rest]
    }

    fn arguments(&mut self, arguments: &[Argument<'a>]) -> Code {
        let list = code!["[", self.pairs(arguments), "]"];
        if arguments.iter().any(Argument::is_spread) { code!["_jt$flatten(", list, ")"] } else { list }
    }

    /// Each argument, followed by its label.
    fn pairs(&mut self, arguments: &[Argument<'a>]) -> Code {
        let first_spread = arguments.iter().position(Argument::is_spread);
        let iteration = match first_spread {
            Some(first) if first + 1 < arguments.len() => Iteration::EarlierArgument,
            _ => Iteration::LastArgument,
        };
        let pairs = arguments.iter().map(|argument| {
            let pair = self.scoped(|this| match argument {
                Argument::SpreadElement(spread) => {
                    code![this.iterated(&spread.argument, "spread", iteration), format!(",{SPREAD},")]
                }
                _ => {
                    let Value { code, label } = this.expression(argument.to_expression());
                    code![code, format!(",{label},")]
                }
            });
            code![Code::Breaks(argument.span().start), pair]
        });
        Vec::from_iter(pairs).into()
    }

    /// `super()`, direct `eval` and a name within `with` mean something only where they stand.
    fn call_in_place(&mut self, it: &CallExpression<'a>) -> Value {
        let is_eval = it.callee.without_parentheses().is_specific_id("eval");
        let site = self.site(it.span.start);
        Value::in_register(self.walked(it.span, |this| {
            for (position, argument) in it.arguments.iter().enumerate() {
                let Some(argument) = argument.as_expression() else {
                    this.visit_argument(argument);
                    continue;
                };
                let Value { code, label } = this.expression(argument);
                let code = match position {
                    0 if is_eval => code!["_jt$evaluated(", code, format!(",{label},eval,{site})")],
                    _ => this.escaping(Value { code, label }, it.span.start),
                };
                this.replace(argument.span(), code);
            }
        }))
    }
}

/// Where V8 reports a call.
pub(crate) fn call_offset(it: &CallExpression, source: &str) -> u32 {
    match (it.callee.without_parentheses(), it.callee.as_member_expression()) {
        (Expression::Identifier(name), _) => name.span.start,
        (_, Some(member)) if key_name(member).is_some() => key_offset(member, source),
        _ => offset_of('(', it.callee.span().end, source),
    }
}
