//! The pattern stays. A hook takes the value, and each variable then asks for the label at its path.
//!
//! ```text
//! let {a, b: [c]} = A     let {a, b: [c]} = _jt$first(_jt$unpack(A, A', @), a' = _jt$part(@, "a"), c' = _jt$part(@, "b", 0))
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;

use super::variable::Variable;
use crate::rewrite::code::{Code, code, quoted};
use crate::rewrite::complaints::{FirstProperty, Iteration};
use crate::rewrite::label::{Label, Value};
use crate::rewrite::rewriter::{Rewriter, then};

/// In a path, it stands for any key: a computed one, or the rest.
const ANY_KEY: &str = "null";

/// What a pattern assigns to (nothing, for a member), each with the keys that lead to it.
type Leaves<'n> = Vec<(Option<Variable<'n>>, String)>;

impl<'a> Rewriter<'a> {
    pub(super) fn declared_by_pattern(&mut self, pattern: &BindingPattern<'a>, source: &Expression<'a>) -> Code {
        let taken = match pattern {
            BindingPattern::ObjectPattern(it) => self.unpacked(source, it.properties.first().map(first_declared)),
            _ => self.iterated(source, "unpackItems", Iteration::Declaration),
        };
        then(taken, self.binding(pattern))
    }

    pub(super) fn assigned_by_pattern(&mut self, it: &AssignmentExpression<'a>) -> Value {
        Value::in_register(self.walked(it.span, |this| {
            this.visit_assignment_target(&it.left);
            let taken = match &it.left {
                AssignmentTarget::ObjectAssignmentTarget(pattern) => {
                    this.unpacked(&it.right, pattern.properties.first().map(first_assigned))
                }
                _ => this.iterated(&it.right, "unpackItems", Iteration::Assignment),
            };
            let code = then(taken, this.assigning(&it.left));
            this.replace(it.right.span(), code);
        }))
    }

    /// The effects that label the variables of a pattern, once a hook has taken its value.
    pub(super) fn binding(&mut self, pattern: &BindingPattern) -> String {
        let mut leaves = Leaves::new();
        declared(pattern, String::new(), &mut leaves);
        self.labelling(leaves, pattern.span().start)
    }

    pub(super) fn assigning(&mut self, target: &AssignmentTarget) -> String {
        let mut leaves = Leaves::new();
        self.assigned(target, String::new(), &mut leaves);
        self.labelling(leaves, target.span().start)
    }

    /// `source`, shown to a hook that throws if it cannot be iterated.
    pub(super) fn iterated(&mut self, source: &Expression<'a>, hook: &str, iteration: Iteration) -> Code {
        let offset = source.span().start;
        let Value { code, label } = self.expression(source);
        let site = self.may_not_be_iterable(source, offset, iteration);
        code![Code::Anchor(offset), format!("_jt${hook}("), code, format!(",{label},{site})")]
    }

    fn unpacked(&mut self, source: &Expression<'a>, first: Option<FirstProperty>) -> Code {
        let offset = source.span().start;
        let site = self.may_be_nullish(source, offset, first.unwrap_or_default());
        let Value { code, label } = self.expression(source);
        code![Code::Anchor(offset), "_jt$unpack(", code, format!(",{label},{site})")]
    }

    fn labelling(&mut self, leaves: Leaves, offset: u32) -> String {
        let site = self.site(offset);
        let effects = leaves.into_iter().map(|(variable, path)| {
            let label = Label::of(format!("_jt$part({site}{path})"));
            variable
                .map_or_else(|| format!("_jt$test(0,{label},{site})"), |variable| self.relabelling(variable, &label))
        });
        Vec::from_iter(effects.filter(|effect| !effect.is_empty())).join(",")
    }

    fn assigned<'n>(&self, target: &'n AssignmentTarget, path: String, leaves: &mut Leaves<'n>) {
        let inner = |it: &'n AssignmentTargetMaybeDefault| match it {
            AssignmentTargetMaybeDefault::AssignmentTargetWithDefault(it) => &it.binding,
            _ => it.to_assignment_target(),
        };
        let rest = match target {
            AssignmentTarget::AssignmentTargetIdentifier(it) => return leaves.push((Some(self.referred(it)), path)),
            AssignmentTarget::ArrayAssignmentTarget(it) => {
                for (index, element) in it.elements.iter().enumerate() {
                    element.iter().for_each(|element| self.assigned(inner(element), format!("{path},{index}"), leaves));
                }
                &it.rest
            }
            AssignmentTarget::ObjectAssignmentTarget(it) => {
                for property in &it.properties {
                    match property {
                        AssignmentTargetProperty::AssignmentTargetPropertyIdentifier(it) => {
                            leaves.push((
                                Some(self.referred(&it.binding)),
                                format!("{path},{}", quoted(&it.binding.name)),
                            ));
                        }
                        AssignmentTargetProperty::AssignmentTargetPropertyProperty(it) => {
                            self.assigned(inner(&it.binding), extended(&path, &it.name), leaves);
                        }
                    }
                }
                &it.rest
            }
            _ => return leaves.push((None, path)),
        };
        rest.iter().for_each(|rest| self.assigned(&rest.target, format!("{path},{ANY_KEY}"), leaves));
    }
}

fn declared<'n>(pattern: &'n BindingPattern, path: String, leaves: &mut Leaves<'n>) {
    let rest = match pattern {
        BindingPattern::BindingIdentifier(it) => return leaves.push((Some(Variable::declared(it)), path)),
        BindingPattern::AssignmentPattern(it) => return declared(&it.left, path, leaves),
        BindingPattern::ObjectPattern(it) => {
            it.properties.iter().for_each(|property| declared(&property.value, extended(&path, &property.key), leaves));
            &it.rest
        }
        BindingPattern::ArrayPattern(it) => {
            for (index, element) in it.elements.iter().enumerate() {
                element.iter().for_each(|element| declared(element, format!("{path},{index}"), leaves));
            }
            &it.rest
        }
    };
    rest.iter().for_each(|rest| declared(&rest.argument, format!("{path},{ANY_KEY}"), leaves));
}

fn first_declared(it: &BindingProperty) -> FirstProperty {
    FirstProperty {
        key: it.key.static_name().filter(|_| !it.computed).map(String::from),
        is_plain: !it.value.is_assignment_pattern(),
    }
}

fn first_assigned(it: &AssignmentTargetProperty) -> FirstProperty {
    match it {
        AssignmentTargetProperty::AssignmentTargetPropertyIdentifier(it) => {
            FirstProperty { key: Some(it.binding.name.to_string()), is_plain: it.init.is_none() }
        }
        AssignmentTargetProperty::AssignmentTargetPropertyProperty(it) => FirstProperty {
            key: it.name.static_name().filter(|_| !it.computed).map(String::from),
            is_plain: it.binding.as_assignment_target().is_some_and(|target| !target.is_member_expression()),
        },
    }
}

fn extended(path: &str, key: &PropertyKey) -> String {
    format!("{path},{}", name_of(key).map_or(ANY_KEY.into(), quoted))
}

/// Absent where the key is computed or a number.
pub(super) fn name_of<'k>(key: &'k PropertyKey) -> Option<&'k str> {
    match key {
        PropertyKey::StaticIdentifier(it) => Some(&it.name),
        PropertyKey::StringLiteral(it) => Some(&it.value),
        _ => None,
    }
}
