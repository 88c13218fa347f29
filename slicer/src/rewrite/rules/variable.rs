//! A variable keeps its text, and gets a shadow for its label. Only one that can change in a later event costs a hook.
//!
//! ```text
//! let x = A;      let x = (t = A, x' = A', t);
//! shared = A      shared = _jt$store(A, A', shared' = _jt$cell(shared'), shared, "shared", @)
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_semantic::SymbolId;
use oxc_span::GetSpan;

use crate::rewrite::code::{Code, code, quoted};
use crate::rewrite::label::{Label, Value};
use crate::rewrite::rewriter::{Rewriter, is_nameless, then};
use crate::rewrite::scopes::Shadow;

/// Stands for a value that cannot be looked at, and equals no other.
pub(super) const UNKNOWN: &str = "_jt.unknown";

/// Globals that no step replaces. Their properties are followed as any others.
const CONSTANTS: [&str; 16] = [
    "undefined",
    "NaN",
    "Infinity",
    "Object",
    "Array",
    "String",
    "Number",
    "Boolean",
    "Symbol",
    "Math",
    "JSON",
    "Reflect",
    "Error",
    "TypeError",
    "window",
    "document",
];

/// A variable, where it is used or declared.
#[derive(Clone, Copy)]
pub(super) struct Variable<'n> {
    name: &'n str,
    symbol: Option<SymbolId>,
    offset: u32,
    is_declaration: bool,
}

impl<'n> Variable<'n> {
    pub(super) fn declared(it: &'n BindingIdentifier) -> Self {
        Self { name: &it.name, symbol: it.symbol_id.get(), offset: it.span.start, is_declaration: true }
    }
}

impl<'a> Rewriter<'a> {
    pub(super) fn referred<'n>(&self, it: &'n IdentifierReference) -> Variable<'n> {
        let symbol = it.reference_id.get().and_then(|reference| self.scoping.get_reference(reference).symbol_id());
        Variable { name: &it.name, symbol, offset: it.span.start, is_declaration: false }
    }

    pub(crate) fn variable(&mut self, it: &IdentifierReference) -> Value {
        Value { code: it.span.into(), label: self.label_of(self.referred(it)) }
    }

    pub(crate) fn this_label(&mut self) -> Label {
        self.scopes.this_shadow().map(Label::of).unwrap_or_default()
    }

    pub(super) fn label_of(&mut self, variable: Variable) -> Label {
        let site = self.site(variable.offset);
        match self.shadow_of(variable) {
            Shadow::None => Label::default(),
            Shadow::Plain(shadow) => Label::of(shadow),
            Shadow::Cell(shadow) => Label::of(format!("_jt$load({shadow},{site})")),
            Shadow::Named(name) => Label::of(format!("_jt$global({},{site})", quoted(&name))),
        }
    }

    /// Whether reading it a second time can have no effect.
    pub(super) fn can_read_again(&self, variable: Variable) -> bool {
        variable.symbol.is_some() && !self.is_in_with
    }

    /// `value`, on its way into the variable.
    pub(super) fn stored(&mut self, variable: Variable, Value { code, label }: Value) -> Code {
        let Some(slot) = self.slot_of(variable) else {
            let relabelling = self.relabelling(variable, &label);
            return self.followed(code, relabelling);
        };
        code!["_jt$store(", code, format!(",{label},{slot},"), self.old_value_and_place(variable), ")"]
    }

    /// `value`, on its way to being combined with the variable by `operator`.
    pub(super) fn added(&mut self, variable: Variable, operator: &str, Value { code, label }: Value) -> Code {
        let Some(slot) = self.slot_of(variable) else {
            let joined = self.label_of(variable).join(label.clone());
            return if label.is_constant() { code } else { then(code, self.relabelling(variable, &joined)) };
        };
        let end = format!(",{})", quoted(operator));
        code!["_jt$add(", code, format!(",{label},{slot},"), self.old_value_and_place(variable), end]
    }

    fn old_value_and_place(&self, variable: Variable) -> Code {
        let old = if !variable.is_declaration && self.can_read_again(variable) { variable.name } else { UNKNOWN };
        code![Code::Anchor(variable.offset), format!("{old},{},{}", quoted(variable.name), self.site(variable.offset))]
    }

    /// The effect of giving the variable a value that no hook sees. Empty where there is none.
    pub(super) fn relabelling(&mut self, variable: Variable, label: &Label) -> String {
        if let Some(slot) = self.slot_of(variable) {
            let (name, site) = (quoted(variable.name), self.site(variable.offset));
            return format!("_jt$store({UNKNOWN},{label},{slot},{UNKNOWN},{name},{site})");
        }
        match self.shadow_of(variable) {
            Shadow::Plain(shadow) | Shadow::Cell(shadow) => format!("{shadow}={label}"),
            Shadow::None | Shadow::Named(_) => String::new(),
        }
    }

    pub(super) fn slot_of(&mut self, variable: Variable) -> Option<String> {
        match self.shadow_of(variable) {
            Shadow::Cell(shadow) if !variable.is_declaration => Some(format!("{shadow}=_jt$cell({shadow})")),
            Shadow::Named(name) => Some(format!("_jt$named({})", quoted(&name))),
            _ => None,
        }
    }

    pub(crate) fn declarator(&mut self, it: &VariableDeclarator<'a>) {
        self.visit_binding_pattern(&it.id);
        let Some(init) = &it.init else { return };
        let code = match &it.id {
            BindingPattern::BindingIdentifier(id) => match self.expression(init) {
                value if value.label.is_constant() && (is_nameless(init) || self.scopes.home.is_some()) => value.code,
                value => self.stored(Variable::declared(id), value),
            },
            pattern => self.declared_by_pattern(pattern, init),
        };
        self.replace(init.span(), code);
    }

    fn shadow_of(&mut self, variable: Variable) -> Shadow {
        match variable.symbol {
            Some(symbol) => self.scopes.shadow(symbol),
            None if variable.name == "arguments" => {
                self.scopes.use_arguments();
                Shadow::None
            }
            None if CONSTANTS.contains(&variable.name) => Shadow::None,
            None => Shadow::Named(variable.name.into()),
        }
    }
}
