//! Assignments and destructuring.

use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::Lowering;
use super::members::Access;
use crate::domain::{Name, Types, Value};
use crate::flow::{self, Item, Operation, Register, SiteKind, Test, Use};

/// What an assignment changes.
#[derive(Clone)]
enum Target<'a> {
    Variable(&'a IdentifierReference<'a>),
    Property(Access),
}

impl<'a> Lowering<'a> {
    pub(super) fn bind(&mut self, pattern: &'a BindingPattern<'a>, value: Register) {
        match pattern {
            BindingPattern::BindingIdentifier(name) => self.initialize(name, value),
            BindingPattern::AssignmentPattern(it) => {
                self.apply_default(value, &it.right);
                self.bind(&it.left, value);
            }
            BindingPattern::ObjectPattern(it) => {
                let mut taken = Vec::new();
                for property in &it.properties {
                    let key = self.key(&property.key);
                    let part = self.part(value, key, property.key.span(), &mut taken);
                    self.bind(&property.value, part);
                }
                if let Some(rest) = &it.rest {
                    let others = self.other_properties(value, taken, rest.span);
                    self.bind(&rest.argument, others);
                }
            }
            BindingPattern::ArrayPattern(it) => {
                for (position, element) in
                    it.elements.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?)))
                {
                    let item = self.item_at(value, position, element.span());
                    self.bind(element, item);
                }
                if let Some(rest) = &it.rest {
                    let others = self.other_items(value, rest.span);
                    self.bind(&rest.argument, others);
                }
            }
        }
    }

    pub(super) fn assign(&mut self, target: &'a AssignmentTarget<'a>, value: Register) {
        match target {
            AssignmentTarget::ObjectAssignmentTarget(it) => {
                let mut taken = Vec::new();
                for property in &it.properties {
                    match property {
                        AssignmentTargetProperty::AssignmentTargetPropertyIdentifier(it) => {
                            let key = flow::PropertyKey::Named(it.binding.name.as_str().into());
                            let part = self.part(value, key, it.binding.span, &mut taken);
                            it.init.iter().for_each(|default| self.apply_default(part, default));
                            self.store(&it.binding, part);
                        }
                        AssignmentTargetProperty::AssignmentTargetPropertyProperty(it) => {
                            let key = self.key(&it.name);
                            let part = self.part(value, key, it.name.span(), &mut taken);
                            self.assign_or_default(&it.binding, part);
                        }
                    }
                }
                if let Some(rest) = &it.rest {
                    let others = self.other_properties(value, taken, rest.span);
                    self.assign(&rest.target, others);
                }
            }
            AssignmentTarget::ArrayAssignmentTarget(it) => {
                let present = it.elements.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?)));
                // All are taken first, as the targets may be items of the same array.
                let items: Vec<_> = present.map(|(at, it)| (it, self.item_at(value, at, it.span()))).collect();
                items.into_iter().for_each(|(element, item)| self.assign_or_default(element, item));
                if let Some(rest) = &it.rest {
                    let others = self.other_items(value, rest.span);
                    self.assign(&rest.target, others);
                }
            }
            simple => {
                let target = self.target(simple.to_simple_assignment_target());
                self.write(target, value);
            }
        }
    }

    fn assign_or_default(&mut self, target: &'a AssignmentTargetMaybeDefault<'a>, value: Register) {
        if let AssignmentTargetMaybeDefault::AssignmentTargetWithDefault(it) = target {
            self.apply_default(value, &it.init);
            return self.assign(&it.binding, value);
        }
        self.assign(target.to_assignment_target(), value);
    }

    pub(super) fn apply_default(&mut self, value: Register, default: &'a Expression<'a>) {
        let ([missing, after], undefined) = (self.labels(), self.constant(Value::undefined()));
        self.split(value, Test::Equals(undefined), None, missing, after);
        self.begin(missing);
        let given = self.expression(default);
        self.emit(Operation::Copy(value, given));
        self.begin(after);
    }

    /// A pattern may name what is optional, so it counts as a test.
    fn part(&mut self, object: Register, key: flow::PropertyKey, span: Span, taken: &mut Vec<Name>) -> Register {
        taken.extend(if let flow::PropertyKey::Named(name) = key { Some(name) } else { None });
        let site = self.site(SiteKind::Property, span, span, Span::default());
        self.compute(|into| Operation::Get { into, object, key, usage: Use::Tested, path: None, site })
    }

    fn item_at(&mut self, iterable: Register, position: usize, span: Span) -> Register {
        let site = self.site(SiteKind::Other, span, span, Span::default());
        self.compute(|into| Operation::ItemAt(into, iterable, position, site))
    }

    fn other_properties(&mut self, source: Register, taken: Vec<Name>, span: Span) -> Register {
        let site = self.place(span);
        let others = self.compute(|into| Operation::Object(into, site));
        self.emit(Operation::Assign(others, source, taken, site));
        others
    }

    fn other_items(&mut self, iterable: Register, span: Span) -> Register {
        // An item of no value, spread after the others, keeps the array from having a known length.
        let (site, nothing) = (self.place(span), self.constant(Value::default()));
        self.compute(|into| Operation::Array(into, vec![Item::Spread(iterable), Item::Spread(nothing)], site))
    }

    fn target(&mut self, target: &'a SimpleAssignmentTarget<'a>) -> Option<Target<'a>> {
        match target {
            SimpleAssignmentTarget::AssignmentTargetIdentifier(name) => Some(Target::Variable(name)),
            other => Some(Target::Property(self.access(other.as_member_expression()?))),
        }
    }

    fn read(&mut self, target: Option<Target<'a>>, usage: Use) -> Register {
        match target {
            Some(Target::Variable(name)) => self.load(name, usage),
            Some(Target::Property(access)) => self.get(access, usage),
            None => self.constant(Value::unknown()),
        }
    }

    fn write(&mut self, target: Option<Target<'a>>, value: Register) {
        match target {
            Some(Target::Variable(name)) => self.store(name, value),
            Some(Target::Property(access)) => self.set(access, value),
            None => {}
        }
    }

    pub(super) fn assignment(&mut self, it: &'a AssignmentExpression<'a>) -> Register {
        let Some(simple) = it.left.as_simple_assignment_target() else {
            let value = self.expression(&it.right);
            self.assign(&it.left, value);
            return value;
        };
        let (target, name) = (self.target(simple), Name::from(simple.get_identifier_name().unwrap_or_default()));
        if let Some(operator) = it.operator.to_logical_operator() {
            let (value, [assigns, after]) = (self.read(target.clone(), Use::Tested), self.labels());
            self.short_circuit(value, operator, None, assigns, after);
            let given = self.named_expression(&it.right, name);
            self.emit(Operation::Copy(value, given));
            self.write(target, given);
            self.begin(after);
            return value;
        }
        let value = match it.operator.to_binary_operator() {
            None => self.named_expression(&it.right, name),
            Some(operator) => {
                let (old, given) = (self.read(target.clone(), Use::Plain), self.expression(&it.right));
                let site = self.place(it.span);
                self.compute(|into| match operator {
                    BinaryOperator::Addition => Operation::Append(into, old, given, site),
                    _ => Operation::Binary(into, operator, old, given, site),
                })
            }
        };
        self.write(target, value);
        value
    }

    /// A counter has no constant worth keeping.
    pub(super) fn update(&mut self, it: &'a UpdateExpression<'a>) -> Register {
        let target = self.target(&it.argument);
        let (old, any) = (self.read(target.clone(), Use::Plain), self.constant(Types::NUMBER));
        let site = self.place(it.span);
        let value = self.compute(|into| Operation::Binary(into, BinaryOperator::Subtraction, old, any, site));
        self.write(target, value);
        value
    }
}
