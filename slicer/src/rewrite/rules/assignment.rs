//! The hook comes last, so that it sees the old value and the new one.
//!
//! ```text
//! A.p = B     (t = A).p = _jt$set(B, B', t, A', "p", @)
//! A.p += B    (t = A).p += _jt$combine(B, B', t, A', "p", @, "+")
//! A.p++       _jt$increment(A, A', "p", @).p++
//! ```

use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::member::{Held, key_name, key_offset};
use crate::rewrite::code::{Code, code, quoted};
use crate::rewrite::label::{Label, Value};
use crate::rewrite::rewriter::{Rewriter, is_nameless};

impl<'a> Rewriter<'a> {
    pub(crate) fn assignment(&mut self, it: &AssignmentExpression<'a>) -> Value {
        match (&it.left, it.left.as_member_expression()) {
            (AssignmentTarget::AssignmentTargetIdentifier(name), _) => self.assignment_to_variable(it, name),
            (_, Some(member)) => self.assignment_to_member(it, member),
            _ => self.assigned_by_pattern(it),
        }
    }

    pub(crate) fn update(&mut self, it: &UpdateExpression<'a>) -> Value {
        let (operator, hook) = match it.operator {
            UpdateOperator::Increment => ("+", "increment"),
            UpdateOperator::Decrement => ("-", "decrement"),
        };
        if let SimpleAssignmentTarget::AssignmentTargetIdentifier(name) = &it.argument {
            let variable = self.referred(name);
            let code = match self.slot_of(variable) {
                Some(_) => code!["(", self.added(variable, operator, Value::constant("1")), ",", it.span, ")"],
                None => it.span.into(),
            };
            return Value { code, label: self.label_of(variable) };
        }
        let Some(member) = it.argument.as_member_expression() else { return Value::constant(it.span) };
        Value::in_register(Code::splice(it.span, vec![(member.span(), self.overwritten(member, hook))]))
    }

    fn assignment_to_variable(&mut self, it: &AssignmentExpression<'a>, name: &IdentifierReference) -> Value {
        let variable = self.referred(name);
        let value = self.expression(&it.right);
        let mut before = Vec::new();
        if it.operator.is_logical() {
            before.push(format!("_jt$test(0,{},{})", self.label_of(variable), self.site(it.span.start)));
        }
        let right = match it.operator.to_binary_operator() {
            Some(operator) => self.added(variable, operator.as_str(), value),
            None if is_nameless(&it.right) => {
                before.push(self.relabelling(variable, &Label::default()));
                value.code
            }
            None => self.stored(variable, value),
        };
        before.retain(|effect| !effect.is_empty());
        let code = Code::splice(it.span, vec![(it.right.span(), right)]);
        let code = if before.is_empty() { code } else { code![format!("({},", before.join(",")), code, ")"] };
        Value { code, label: self.label_of(variable) }
    }

    fn assignment_to_member(&mut self, it: &AssignmentExpression<'a>, member: &MemberExpression<'a>) -> Value {
        let object = self.expression(member.object());
        let Held { value: object, again } = self.hold(member.object(), object);
        let site = self.site(key_offset(member, self.source));
        let key = key_name(member).map_or_else(|| self.scopes.temporary(), |name| quoted(&name));
        let arguments = format!("{again},{},{key},{site}", object.label);

        let target = match key_name(member) {
            Some(_) if it.operator.is_logical() => self.access(member, object, "decideBy"),
            _ => self.with_key(member, object.code, |this, Value { code, label }| {
                let kept = code![format!("{key}="), this.escaping(Value { code, label }, it.span.start)];
                if !it.operator.is_logical() {
                    return kept;
                }
                code!["_jt$decideByAt(", kept, format!(",0,{again},{},{site})", object.label)]
            }),
        };
        let Value { code, label } = self.expression(&it.right);
        let right = match it.operator.to_binary_operator() {
            Some(operator) => {
                code!["_jt$combine(", code, format!(",{label},{arguments},{})", quoted(operator.as_str()))]
            }
            None => code!["_jt$set(", code, format!(",{label},{arguments})")],
        };
        Value::in_register(Code::splice(it.span, vec![(member.span(), target), (it.right.span(), right)]))
    }
}
