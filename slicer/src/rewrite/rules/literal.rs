//! A literal passes the labels of its parts on to its properties. Copying a value is not writing it, so a step
//! that only rebuilds a framework's records does not become their source.
//!
//! ```text
//! {p: A, ...B}    _jt$object({p: A, ...(t = B)}, @, "p", A', [t], B')
//! [A, ...B]       _jt$array([A, ..._jt$first(_jt$iterate(B, B', @), t = _jt.items)], A', t)
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;

use super::destructuring::name_of;
use crate::rewrite::code::{code, quoted};
use crate::rewrite::complaints::Iteration;
use crate::rewrite::label::Value;
use crate::rewrite::rewriter::{Rewriter, then};

/// Each label takes a variable, so those of the further parts of a huge literal count as used on the spot.
const MOST_LABELLED: usize = 200;
/// The engine limits the arguments of a call.
const MOST_PARTS: usize = 1000;
/// Follows the label of a part such as `p: A.p`, which is a mere copy. Mirrors `page/language/shadows.ts`.
const FROM_LOAD: &str = "||-1";

impl<'a> Rewriter<'a> {
    pub(crate) fn object(&mut self, it: &ObjectExpression<'a>) -> Value {
        let mut entries = Vec::new();
        let code = self.walked(it.span, |this| {
            for property in &it.properties {
                let property = match property {
                    ObjectPropertyKind::ObjectProperty(property) => property,
                    ObjectPropertyKind::SpreadProperty(spread) => {
                        let (source, value) = (this.scopes.temporary(), this.expression(&spread.argument));
                        let Value { code, label } = this.pinned(value);
                        entries.push(format!("[{source}],{label}"));
                        this.replace(spread.argument.span(), code![format!("({source}=(0,"), code, "))"]);
                        continue;
                    }
                };
                let key = match (name_of(&property.key), property.key.as_expression()) {
                    (Some(name), _) => quoted(name),
                    (None, Some(key)) if property.computed => {
                        let (kept, value) = (this.scopes.temporary(), this.expression(key));
                        let code = code![format!("{kept}=(0,"), this.escaping(value, key.span().start), ")"];
                        this.replace(key.span(), code);
                        format!("_jt$key({kept})")
                    }
                    (None, _) => quoted(&property.key.static_name().unwrap_or_default()),
                };
                if property.method || property.kind != PropertyKind::Init {
                    this.method_starts.insert(property.value.span().start, property.span.start);
                }
                let label = this.part_of_literal(&property.value, entries.len() < MOST_LABELLED || property.shorthand);
                let copied = property.value.as_member_expression().and_then(MemberExpression::static_property_name);
                let otherwise = if copied.is_some() && copied == name_of(&property.key) { FROM_LOAD } else { "" };
                entries.extend(label.map(|label| format!("{key},{label}{otherwise}")));
            }
        });
        entries.truncate(MOST_PARTS);
        if entries.is_empty() {
            return Value::constant(code);
        }
        Value::constant(code!["_jt$object(", code, format!(",{},{})", self.site(it.span.start), entries.join(","))])
    }

    pub(crate) fn array(&mut self, it: &ArrayExpression<'a>) -> Value {
        let mut labels = Vec::new();
        let code = self.walked(it.span, |this| {
            for element in &it.elements {
                labels.push(match element {
                    ArrayExpressionElement::SpreadElement(spread) => {
                        let items = this.scopes.temporary();
                        let source = this.iterated(&spread.argument, "iterate", Iteration::Element);
                        this.replace(spread.argument.span(), then(source, format!("{items}=_jt.items")));
                        Some(items)
                    }
                    ArrayExpressionElement::Elision(_) => None,
                    _ => this.part_of_literal(element.to_expression(), labels.len() < MOST_LABELLED),
                });
            }
        });
        labels.truncate(MOST_PARTS);
        let Some(last) = labels.iter().rposition(Option::is_some) else { return Value::constant(code) };
        let labels = Vec::from_iter(labels[..=last].iter().map(|label| label.as_deref().unwrap_or("0"))).join(",");
        Value::constant(code!["_jt$array(", code, format!(",{labels})")])
    }

    /// Returns its label, if it has one to pass on.
    fn part_of_literal(&mut self, part: &Expression<'a>, has_room: bool) -> Option<String> {
        if matches!(part, Expression::FunctionExpression(_)) {
            self.visit_expression(part);
            return None;
        }
        let value = self.scoped(|this| this.expression(part));
        let Value { code, label } = match value {
            value if has_room => self.pinned(value),
            value => Value::constant(self.escaping(value, part.span().start)),
        };
        self.replace(part.span(), code);
        (!label.is_constant()).then(|| label.to_string())
    }
}
