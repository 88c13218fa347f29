//! A hook is shown the object and the key, and hands them back. The access itself stays as it was.
//!
//! ```text
//! A.p     _jt$get(A, A', "p", @).p
//! A[K]    (t = A)[_jt$getAt(K, K', t, A', @)]
//! ```

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

use crate::rewrite::code::{Code, code, quoted};
use crate::rewrite::label::Value;
use crate::rewrite::rewriter::{Rewriter, is_nameless};

/// A value that later code can refer to.
pub(super) struct Held {
    pub(super) value: Value,
    pub(super) again: String,
}

impl<'a> Rewriter<'a> {
    /// `value` is the rewritten `original`.
    pub(super) fn hold(&mut self, original: &Expression, value: Value) -> Held {
        let again = match original {
            Expression::ThisExpression(_) | Expression::Super(_) => Some("this"),
            Expression::Identifier(it) if self.can_read_again(self.referred(it)) && self.stays_put(it) => {
                Some(it.span.source_text(self.source))
            }
            _ => None,
        };
        if let Some(again) = again {
            return Held { value, again: again.into() };
        }
        let Value { code, label } = self.pinned(value);
        let again = self.scopes.temporary();
        let code = if is_nameless(original) { code!["(0,", code, ")"] } else { code };
        Held { value: Value { code: code![format!("({again}="), code, ")"], label }, again }
    }

    /// The member with `object` in the place of its own, shown to `hook` on the way.
    pub(super) fn access(&mut self, it: &MemberExpression<'a>, object: Value, hook: &str) -> Code {
        if it.object().is_super() {
            return self.with_key(it, object.code, |_, key| key.code);
        }
        match key_name(it) {
            Some(name) => {
                let rest = format!(",{},{},{})", object.label, quoted(&name), self.site(key_offset(it, self.source)));
                self.with_key(it, code![format!("_jt${hook}("), object.code, rest], |_, key| key.code)
            }
            None => {
                let held = self.hold(it.object(), object);
                self.access_held(it, held, hook)
            }
        }
    }

    pub(super) fn access_held(&mut self, it: &MemberExpression<'a>, Held { value, again }: Held, hook: &str) -> Code {
        if key_name(it).is_some() || it.object().is_super() {
            return self.access(it, value, hook);
        }
        let rest = format!(",{again},{},{})", value.label, self.site(key_offset(it, self.source)));
        self.with_key(it, value.code, |_, key| {
            code![format!("_jt${hook}At("), key.code, format!(",{}", key.label), rest]
        })
    }

    /// A member that gets a value which no hook sees, or is deleted.
    pub(crate) fn overwritten(&mut self, it: &MemberExpression<'a>, hook: &str) -> Code {
        let object = self.expression(it.object());
        self.access(it, object, hook)
    }

    /// `object`, followed by the member's key without its `?.`. A computed key goes through `wrap`.
    pub(super) fn with_key(
        &mut self,
        it: &MemberExpression<'a>,
        object: Code,
        wrap: impl FnOnce(&mut Self, Value) -> Code,
    ) -> Code {
        let offset = key_offset(it, self.source);
        // V8 reports an error at the key, or else at the dot.
        let dot = code![Code::Breaks(offset), Code::Anchor(offset.saturating_sub(1))];
        match it {
            MemberExpression::StaticMemberExpression(it) => code![object, dot, ".", it.property.span],
            MemberExpression::PrivateFieldExpression(it) => code![object, dot, ".", it.field.span],
            MemberExpression::ComputedMemberExpression(it) => {
                let key = self.expression(&it.expression);
                code![object, Span::sized(offset, 1), wrap(self, key), "]"]
            }
        }
    }

    fn stays_put(&self, it: &IdentifierReference) -> bool {
        let symbol = it.reference_id.get().and_then(|reference| self.scoping.get_reference(reference).symbol_id());
        symbol.is_some_and(|symbol| self.scopes.stays_put(symbol))
    }
}

/// Absent where the key is computed.
pub(super) fn key_name(it: &MemberExpression) -> Option<String> {
    match it {
        MemberExpression::StaticMemberExpression(it) => Some(it.property.name.to_string()),
        MemberExpression::PrivateFieldExpression(it) => Some(format!("#{}", it.field.name)),
        MemberExpression::ComputedMemberExpression(_) => None,
    }
}

/// Of the name, or of the opening bracket.
pub(super) fn key_offset(it: &MemberExpression, source: &str) -> u32 {
    match it {
        MemberExpression::StaticMemberExpression(it) => it.property.span.start,
        MemberExpression::PrivateFieldExpression(it) => it.field.span.start,
        MemberExpression::ComputedMemberExpression(it) => offset_of('[', it.object.span().end, source),
    }
}

/// The first `token` from `start` on, outside comments.
pub(super) fn offset_of(token: char, start: u32, source: &str) -> u32 {
    find(start, source, |character| character == token)
}

pub(super) fn next_token(start: u32, source: &str) -> u32 {
    find(start, source, |character| !character.is_whitespace())
}

fn find(start: u32, source: &str, is_wanted: impl Fn(char) -> bool) -> u32 {
    let mut rest = &source[start as usize..];
    while let Some(first) = rest.chars().next() {
        let skipped = match (rest.strip_prefix("/*"), rest.starts_with("//")) {
            (Some(comment), _) => comment.find("*/").map(|end| end + 4),
            (_, true) => rest.find(['\n', '\r', '\u{2028}', '\u{2029}']),
            _ if is_wanted(first) => break,
            _ => Some(first.len_utf8()),
        };
        rest = &rest[skipped.unwrap_or(rest.len())..];
    }
    (source.len() - rest.len()) as u32
}
