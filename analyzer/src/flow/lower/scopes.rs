//! Decides where each variable lives: in a register, in the object of its scope, or on the global object.

use oxc_ast::ast::{BindingIdentifier, IdentifierReference};
use oxc_semantic::{ScopeFlags, SymbolFlags, SymbolId};
use oxc_span::Span;

use super::{Goal, Lowering};
use crate::domain::{Name, ScopeId, Value};
use crate::flow::{Operation, Register, SiteId, SiteKind, Use, Variable};

type Scope = oxc_semantic::ScopeId;

/// How many variables a probe takes besides those that its function names.
const MOST_VISIBLE: usize = 60;

impl Lowering<'_> {
    pub(super) fn scope_id(&self, scope: Scope) -> ScopeId {
        ScopeId { script: self.script, index: scope.index() as u32 }
    }

    /// Lowers `inside` with a scope's variables, and then frees its registers.
    pub(super) fn in_scope(&mut self, scope: Scope, span: Span, inside: impl FnOnce(&mut Self)) {
        let (registers, scopes) = (self.builder.next_register, self.builder.open_scopes.len());
        self.open_scope(scope, span);
        inside(self);
        self.builder.next_register = registers;
        self.builder.open_scopes.truncate(scopes);
    }

    pub(super) fn open_scope(&mut self, scope: Scope, span: Span) {
        let (scoping, id) = (self.scoping, self.scope_id(scope));
        let is_top = scope == scoping.root_scope_id();
        let mut holder = (is_top && self.goal == Goal::Module).then(|| self.scope_object(id, span));
        for symbol in self.symbols_of(scope) {
            let (name, flags) = (Name::from(scoping.symbol_name(symbol)), scoping.symbol_flags(symbol));
            let variable = if flags.contains(SymbolFlags::Import) {
                continue;
            } else if (self.is_library)(scoping.symbol_span(symbol).start) {
                Variable::Unknown
            } else if is_top && matches!(self.goal, Goal::Script | Goal::Eval) {
                Variable::Global(name)
            } else if is_top && self.goal == Goal::Module || self.is_captured(symbol) {
                holder = holder.or_else(|| Some(self.scope_object(id, span)));
                Variable::Captured(id, name, holder)
            } else {
                Variable::Local(self.register())
            };
            self.variables.insert(symbol, variable);
            let is_hoisted = flags.intersects(SymbolFlags::FunctionScopedVariable | SymbolFlags::Function);
            self.emit(Operation::Declare(variable, is_hoisted));
        }
    }

    fn symbols_of(&self, scope: Scope) -> Vec<SymbolId> {
        let mut symbols: Vec<_> = self.scoping.get_bindings(scope).values().copied().collect();
        symbols.sort_unstable();
        symbols
    }

    fn scope_object(&mut self, id: ScopeId, span: Span) -> Register {
        let site = self.place(span);
        let holder = self.compute(|into| Operation::OpenScope(into, id, site));
        self.builder.open_scopes.push((id, holder));
        holder
    }

    fn is_captured(&self, symbol: SymbolId) -> bool {
        let own = self.scoping.symbol_scope_id(symbol);
        let is_class = |scope| self.survey.classes.contains(&scope);
        let runs_apart = |scope| {
            is_class(scope)
                || self.scoping.scope_flags(scope).intersects(ScopeFlags::Function | ScopeFlags::ClassStaticBlock)
        };
        let is_apart = |from| self.scoping.scope_ancestors(from).take_while(|scope| *scope != own).any(runs_apart);
        is_class(own) || self.scoping.get_resolved_references(symbol).any(|it| is_apart(it.scope_id()))
    }

    /// The variables of closures that are in sight in a scope, the nearest first.
    pub(super) fn visible_in(&self, scope: Scope) -> Vec<Variable> {
        let around = self.scoping.scope_ancestors(scope).skip(1);
        let symbols = around.flat_map(|it| self.scoping.get_bindings(it).iter()).take(MOST_VISIBLE * 8);
        let in_sight = symbols.filter(|(name, symbol)| self.scoping.find_binding(scope, **name) == Some(**symbol));
        let variables = in_sight.map(|(_, symbol)| self.variable_of(*symbol));
        variables.filter(|variable| variable.name().is_some()).take(MOST_VISIBLE).collect()
    }

    pub(super) fn variable_of(&self, symbol: SymbolId) -> Variable {
        match self.variables.get(&symbol).copied().unwrap_or(Variable::Unknown) {
            Variable::Captured(scope, name, _) => {
                let own = self.builder.open_scopes.iter().rev().find(|(open, _)| *open == scope);
                Variable::Captured(scope, name, own.map(|(_, holder)| *holder))
            }
            variable => variable,
        }
    }

    fn symbol_of(&self, name: &IdentifierReference) -> Option<SymbolId> {
        self.scoping.get_reference(name.reference_id()).symbol_id()
    }

    pub(super) fn variable_named(&self, name: &IdentifierReference) -> Variable {
        match self.symbol_of(name) {
            _ if self.depth_in_with > 0 => Variable::Unknown,
            Some(symbol) => self.variable_of(symbol),
            None if name.name == "arguments" => Variable::Unknown,
            None => Variable::Global(name.name.as_str().into()),
        }
    }

    pub(super) fn note_outer(&mut self, variable: Variable, is_assigned: bool) {
        if matches!(variable, Variable::Captured(_, _, None) | Variable::Global(_)) {
            self.builder.outer.push((variable, is_assigned));
        }
    }

    pub(super) fn load(&mut self, name: &IdentifierReference, usage: Use) -> Register {
        let symbol = self.symbol_of(name);
        match name.name.as_str() {
            "undefined" if symbol.is_none() => return self.constant(Value::undefined()),
            "arguments" if symbol.is_none() && !self.builder.is_arrow => {
                let site = self.place(name.span);
                return self.compute(|into| Operation::Arguments(into, 0, site));
            }
            _ => {}
        }
        let variable = self.variable_named(name);
        let site = self.site(SiteKind::Variable, name.span, name.span, name.span);
        self.note_outer(variable, false);
        if let (Variable::Global(name), Use::Tested) = (variable, usage) {
            self.survey.words.tested.insert(name);
        }
        self.latest_value = site.index as usize;
        let value = self.compute(|into| Operation::Load(into, variable, usage, site));
        let is_open_to_eval = |it| self.scoping.scope_flags(self.scoping.symbol_scope_id(it)).contains_direct_eval();
        if !matches!(variable, Variable::Global(_)) && symbol.is_some_and(is_open_to_eval) {
            self.emit(Operation::Blur(value));
        }
        value
    }

    pub(super) fn store(&mut self, name: &IdentifierReference, value: Register) {
        let (variable, site) = (self.variable_named(name), self.place(name.span));
        self.note_outer(variable, true);
        self.symbol_of(name).into_iter().for_each(|symbol| self.note_declaration(site, symbol));
        self.emit(Operation::Store(variable, value, site));
    }

    pub(super) fn initialize(&mut self, name: &BindingIdentifier, value: Register) {
        let variable = self.variable_of(name.symbol_id());
        let site = self.site(SiteKind::Binding, name.span, name.span, name.span);
        self.note_declaration(site, name.symbol_id());
        self.emit(Operation::Store(variable, value, site));
    }

    fn note_declaration(&mut self, site: SiteId, symbol: SymbolId) {
        let span = self.scoping.symbol_span(symbol);
        self.sites[site.index as usize].declaration = Some(self.site(SiteKind::Binding, span, span, span).index);
    }
}
