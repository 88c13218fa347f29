//! Property accesses, calls and optional chains.

use oxc_ast::ast::{Argument, CallExpression, ChainElement, ChainExpression, Expression, MemberExpression};
use oxc_span::{GetSpan, Span};

use super::Lowering;
use super::blocks::Label;
use crate::domain::{Name, Value};
use crate::flow::{Calling, Item, Operation, Path, PropertyKey, Register, SiteId, SiteKind, THIS, Test, Use};

/// A property whose object and key have been worked out.
#[derive(Clone)]
pub(super) struct Access {
    object: Register,
    key: PropertyKey,
    /// Of the object.
    path: Option<Path>,
    pub(super) site: SiteId,
}

pub(super) fn name_of(member: &MemberExpression) -> Option<Name> {
    match member {
        MemberExpression::PrivateFieldExpression(it) => Some(format!("#{}", it.field.name).into()),
        MemberExpression::ComputedMemberExpression(it) if let Expression::NumericLiteral(index) = &it.expression => {
            Some(index.value.to_string().into())
        }
        other => other.static_property_name().map(Name::from),
    }
}

fn focus_of(member: &MemberExpression) -> Span {
    match member {
        MemberExpression::StaticMemberExpression(it) => it.property.span,
        MemberExpression::PrivateFieldExpression(it) => it.field.span,
        MemberExpression::ComputedMemberExpression(it) => it.expression.span(),
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn access(&mut self, member: &'a MemberExpression<'a>) -> Access {
        let path = self.path_of(member.object());
        let object = self.link(member.object(), if member.optional() { Use::Tested } else { Use::Opened });
        if member.optional() {
            self.cut_chain_if_nullish(object, path.clone());
        }
        let key = match (name_of(member), member) {
            (None, MemberExpression::ComputedMemberExpression(it)) => {
                PropertyKey::Computed(self.expression(&it.expression))
            }
            (name, _) => PropertyKey::Named(name.unwrap_or_default()),
        };
        let site = self.site(SiteKind::Property, focus_of(member), member.span(), member.object().span());
        Access { object, key, path, site }
    }

    pub(super) fn get(&mut self, Access { object, key, path, site }: Access, usage: Use) -> Register {
        if let (PropertyKey::Named(name), Use::Tested) = (key, usage) {
            self.survey.words.tested.insert(name);
        }
        self.latest_value = site.index as usize;
        self.compute(|into| Operation::Get { into, object, key, usage, path, site })
    }

    pub(super) fn set(&mut self, Access { object, key, path, site }: Access, value: Register) {
        self.emit(Operation::Set { object, key, value, path, site });
    }

    pub(super) fn delete(&mut self, member: &'a MemberExpression<'a>) {
        let Access { object, key, site, .. } = self.access(member);
        self.emit(Operation::Delete(object, key, site));
    }

    /// What a property is read of, or what is called. Within a chain, nothing can be put around it.
    fn link(&mut self, expression: &'a Expression<'a>, usage: Use) -> Register {
        if self.builder.end_of_chain.is_some() {
            self.evaluate(expression, usage)
        } else {
            self.used(expression, usage)
        }
    }

    pub(super) fn call(&mut self, it: &'a CallExpression<'a>) -> Register {
        let usage = if it.optional { Use::Tested } else { Use::Called };
        let (callee, calling, focus) = match it.callee.without_parentheses() {
            Expression::Super(parent) => (self.compute(Operation::Callee), Calling::Super, parent.span),
            other if let Some(member) = other.as_member_expression() => {
                let access = self.access(member);
                let calling = match member.object() {
                    Expression::Super(_) => Calling::Method(THIS, None),
                    _ => Calling::Method(access.object, name_of(member)),
                };
                (self.get(access, usage), calling, focus_of(member))
            }
            other => (self.evaluate(other, usage), Calling::Function, other.span()),
        };
        if it.optional {
            self.cut_chain_if_nullish(callee, self.path_of(&it.callee));
        }
        let site = self.site(SiteKind::Call, focus, it.span, it.callee.span());
        self.call_with(callee, calling, &it.arguments, site)
    }

    pub(super) fn call_with(
        &mut self,
        callee: Register,
        calling: Calling,
        given: &'a [Argument<'a>],
        site: SiteId,
    ) -> Register {
        let item = |argument: &'a Argument<'a>| match argument {
            Argument::SpreadElement(spread) => Item::Spread(self.used(&spread.argument, Use::Opened)),
            other => Item::One(self.expression(other.to_expression())),
        };
        let arguments = given.iter().map(item).collect();
        self.latest_value = site.index as usize;
        self.sites[self.latest_value].arity = given.len();
        self.compute(|into| Operation::Call { into, callee, calling, arguments, site })
    }

    pub(super) fn chain(&mut self, it: &'a ChainExpression<'a>, usage: Use) -> Register {
        let (result, [cut, after]) = (self.register(), self.labels());
        let value = self.chain_to(it, cut, usage);
        self.emit(Operation::Copy(result, value));
        self.jump(after);
        self.begin(cut);
        self.emit(Operation::Constant(result, Value::undefined().quiet()));
        self.begin(after);
        result
    }

    pub(super) fn chain_to(&mut self, it: &'a ChainExpression<'a>, cut: Label, usage: Use) -> Register {
        let outer = self.builder.end_of_chain.replace(cut);
        let value = match (&it.expression, it.expression.as_member_expression()) {
            (ChainElement::CallExpression(call), _) => self.call(call),
            (_, Some(member)) => {
                let access = self.access(member);
                self.get(access, usage)
            }
            _ => self.constant(Value::unknown()),
        };
        self.builder.end_of_chain = outer;
        value
    }

    fn cut_chain_if_nullish(&mut self, value: Register, path: Option<Path>) {
        let (Some(cut), [next]) = (self.builder.end_of_chain, self.labels()) else { return };
        self.split(value, Test::Nullish, path, cut, next);
        self.begin(next);
    }
}
