//! Decides where the label of each variable is kept, and declares the variables that rewritten code adds.

use std::collections::{BTreeSet, HashMap};

use oxc_semantic::{ScopeFlags, ScopeId, Scoping, SymbolFlags, SymbolId};

/// Where the label of a variable is.
pub(crate) enum Shadow {
    /// It has none: the variable is a declared function or class, or the place can hold none.
    None,
    /// In this variable. Either the original dies with its call, or it never changes.
    Plain(String),
    /// In a slot that this variable holds, because a closure can change the original in a later event.
    Cell(String),
    /// In a slot of the global object, by name, because other scripts can reach the original.
    Named(String),
}

/// A function body, or a block that closures see.
pub(crate) struct Frame {
    scope: ScopeId,
    declared: BTreeSet<String>,
    uses_arguments: bool,
}

pub(crate) struct Scopes<'a> {
    scoping: &'a Scoping,
    /// Imports, and exports that change, with the names under which other modules know them.
    shared: HashMap<SymbolId, String>,
    is_captured: Vec<bool>,
    is_changed: Vec<bool>,
    frames: Vec<Frame>,
    /// Makes the names that this script keeps on `_jtt` its own.
    base: u32,
    /// The frame that holds temporaries. The top of a classic script, parameters and fields can declare none.
    pub(crate) home: Option<usize>,
    /// The frame of the function that `this` belongs to.
    pub(crate) this_home: Option<usize>,
    /// Temporaries below this are in use.
    pub(crate) next_temporary: u32,
    homeless_temporaries: u32,
}

impl<'a> Scopes<'a> {
    pub(crate) fn new(scoping: &'a Scoping, shared: HashMap<SymbolId, String>, base: u32) -> Self {
        let is_captured = |symbol| {
            let own = function_around(scoping, scoping.symbol_scope_id(symbol));
            scoping.get_resolved_references(symbol).any(|used| function_around(scoping, used.scope_id()) != own)
        };
        Self {
            scoping,
            shared,
            is_captured: scoping.symbol_ids().map(is_captured).collect(),
            is_changed: scoping.symbol_ids().map(|symbol| scoping.symbol_is_mutated(symbol)).collect(),
            frames: Vec::new(),
            base,
            home: None,
            this_home: None,
            next_temporary: 0,
            homeless_temporaries: 0,
        }
    }

    pub(crate) fn open(&mut self, scope: ScopeId) -> usize {
        self.frames.push(Frame { scope, declared: BTreeSet::new(), uses_arguments: false });
        self.frames.len() - 1
    }

    /// Returns the declaration of what was added to the innermost frame.
    pub(crate) fn close(&mut self, keyword: &str) -> String {
        let declared = self.frames.pop().map(|frame| Vec::from_iter(frame.declared)).unwrap_or_default();
        if declared.is_empty() { String::new() } else { format!("{keyword} {};", declared.join(",")) }
    }

    pub(crate) fn temporary(&mut self) -> String {
        let Some(home) = self.home else {
            self.homeless_temporaries += 1;
            return format!("_jtt.t{}_{}", self.base, self.homeless_temporaries);
        };
        self.next_temporary += 1;
        self.declare(home, format!("_jt{}", self.next_temporary))
    }

    /// A temporary for a value that is used again before any other expression runs.
    pub(crate) fn spare(&mut self) -> Option<String> {
        Some(self.declare(self.home?, "_jt0".into()))
    }

    pub(crate) fn this_shadow(&mut self) -> Option<String> {
        Some(self.declare(self.this_home?, THIS_SHADOW.into()))
    }

    pub(crate) fn uses_this(&self, frame: usize) -> bool {
        self.frames[frame].declared.contains(THIS_SHADOW)
    }

    pub(crate) fn use_arguments(&mut self) {
        self.this_home.into_iter().for_each(|frame| self.frames[frame].uses_arguments = true);
    }

    /// Whether the innermost function uses its `arguments`.
    pub(crate) fn takes_arguments(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.uses_arguments)
    }

    /// Whether it keeps its value while an expression runs.
    pub(crate) fn stays_put(&self, symbol: SymbolId) -> bool {
        let scope = self.scoping.symbol_scope_id(symbol);
        !self.is_changed[symbol.index()]
            && !self.shared.contains_key(&symbol)
            && !self.scoping.scope_flags(scope).contains(ScopeFlags::DirectEval)
            && (scope != self.scoping.root_scope_id() || self.scoping.symbol_flags(symbol).is_const_variable())
    }

    pub(crate) fn shadow(&mut self, symbol: SymbolId) -> Shadow {
        let (scope, number) = (self.scoping.symbol_scope_id(symbol), symbol.index());
        if let Some(name) = self.shared.get(&symbol) {
            return Shadow::Named(name.clone());
        }
        let is_global = scope == self.scoping.root_scope_id() && self.frame_of(scope).is_none();
        let flags = self.scoping.symbol_flags(symbol);
        let may_change = self.is_changed[number] || flags.is_variable() && !flags.is_const_variable();
        if is_global || self.scoping.scope_flags(scope).contains(ScopeFlags::DirectEval) && may_change {
            return Shadow::Named(self.scoping.symbol_name(symbol).into());
        }
        let is_declared = flags.intersects(SymbolFlags::Function | SymbolFlags::Class);
        if is_declared && !self.is_changed[number] || self.scoping.get_resolved_reference_ids(symbol).is_empty() {
            return Shadow::None;
        }
        // Each turn of a loop gives a closure a variable of its own, and so a shadow of its own.
        let function = function_around(self.scoping, scope);
        let frame = self.frame_of(scope).filter(|_| self.is_captured[number]).or_else(|| self.frame_of(function));
        let name = match frame {
            Some(frame) => self.declare(frame, format!("_jt_{number}")),
            None if function == self.scoping.root_scope_id() => format!("_jtt.v{}_{number}", self.base),
            None => return Shadow::None,
        };
        if self.is_captured[number] && self.is_changed[number] { Shadow::Cell(name) } else { Shadow::Plain(name) }
    }

    fn frame_of(&self, scope: ScopeId) -> Option<usize> {
        self.frames.iter().rposition(|frame| frame.scope == scope)
    }

    fn declare(&mut self, frame: usize, name: String) -> String {
        if !self.frames[frame].declared.contains(&name) {
            self.frames[frame].declared.insert(name.clone());
        }
        name
    }
}

pub(crate) const THIS_SHADOW: &str = "_jt_this";

fn function_around(scoping: &Scoping, scope: ScopeId) -> ScopeId {
    scoping.scope_ancestors(scope).find(|scope| scoping.scope_flags(*scope).is_var()).unwrap_or(scope)
}
