//! The light rewriting, which follows calls and no values. Its hooks are in `handlers/page/hooks.ts`.
//!
//! ```text
//! (a) => A       (a) => { var _jt$f = _jt$enter(@, kind, [a]); if (!_jt$f) return _jt$skipped();
//!                         try { return A } finally { _jt$leave(_jt$f) } }
//! await A        _jt$resume(_jt$f, await _jt$leave(_jt$f, A))
//! table[k](A);   _jt$relayed(table[k](_jt$relay(kind, A)));
//! ```

mod names;
mod outline;
mod relays;
#[cfg(test)]
mod tests;
mod visitor;

use std::collections::{BTreeMap, HashSet};

use oxc_ast::ast::*;
use oxc_ast_visit::Visit;
use oxc_semantic::{Scoping, SymbolId};
use oxc_span::{GetSpan, Span};

pub(crate) use names::Name;
pub(crate) use outline::Outline;

use super::code::Code;
use outline::Facts;
use relays::Relay;

/// Flags of a function. They mirror `handlers/page/frames.ts`.
const NO_HANDLER: u8 = 1;
const MAY_RELAY: u8 = 2;
const ONLY_STORES: u8 = 4;

/// What the light rewriting has learnt of a script.
#[derive(Default)]
pub(crate) struct Survey {
    /// By the offset at which each begins.
    pub(crate) functions: BTreeMap<u32, Option<Name>>,
    pub(crate) outline: Outline,
}

struct Hooker<'a> {
    scoping: &'a Scoping,
    base: u32,
    /// In the order of the text, where offsets are equal.
    insertions: Vec<(u32, String)>,
    /// The functions around the node that is being walked.
    open: Vec<Open>,
    /// What is known of a function from outside it, by its own offset.
    introductions: BTreeMap<u32, Introduction>,
    /// Variables that hold what was looked up in a table.
    looked_up: HashSet<SymbolId>,
    /// The one call of the latest function that does nothing else.
    forwarding: Option<Span>,
    functions: BTreeMap<u32, Option<Name>>,
    facts: Facts,
}

#[derive(Default)]
struct Introduction {
    name: Option<Name>,
    /// Of a method, which begins with its key.
    start: Option<u32>,
    flags: u8,
}

#[derive(Default)]
struct Open {
    is_hooked: bool,
    flags: u8,
    /// Its parameters, if it returns a function.
    wrapped: Vec<SymbolId>,
    /// Whether a function within it calls one of those.
    makes_wrappers: bool,
    /// Those of the functions directly within it, whose flags depend on that.
    entrances: Vec<Entrance>,
}

struct Entrance {
    insertion: usize,
    site: u32,
    flags: u8,
    arguments: String,
}

pub(super) fn hook_calls<'a>(program: &Program<'a>, scoping: &'a Scoping, base: u32) -> (Code, Survey) {
    let mut hooker = Hooker {
        scoping,
        base,
        insertions: Vec::new(),
        open: vec![Open::default()],
        introductions: BTreeMap::new(),
        looked_up: HashSet::new(),
        forwarding: None,
        functions: BTreeMap::new(),
        facts: Facts::default(),
    };
    hooker.visit_program(program);
    hooker.close();
    let parts = hooker.insertions.into_iter().map(|(offset, text)| (Span::empty(offset), text.into())).collect();
    let code = Code::splice(Span::new(0, program.source_text.len() as u32), parts);
    (code, Survey { functions: hooker.functions, outline: Outline::of(program, hooker.facts, base) })
}

impl<'a> Hooker<'a> {
    fn insert(&mut self, offset: u32, text: impl Into<String>) {
        self.insertions.push((offset, text.into()));
    }

    fn innermost(&mut self) -> &mut Open {
        self.open.last_mut().expect("the program is open")
    }

    /// `inner` is where its statements or its expression are, and `brackets` what goes around those.
    fn hook(&mut self, start: u32, arguments: String, inner: Span, brackets: [&str; 2], walk: impl FnOnce(&mut Self)) {
        let introduction = self.introductions.remove(&start).unwrap_or_default();
        let start = introduction.start.unwrap_or(start);
        self.facts.words.extend(introduction.name.iter().map(|name| (start, name.text.clone())));
        self.functions.insert(start, introduction.name);
        self.insert(inner.start, if brackets[0].is_empty() { ";" } else { "{" });
        let insertion = self.insertions.len();
        self.insert(inner.start, "");
        self.insert(inner.start, format!("if(!_jt$f)return _jt$skipped();try{{{}", brackets[0]));
        self.open.push(Open { is_hooked: true, flags: introduction.flags, ..Open::default() });
        walk(self);
        let (flags, site) = (self.close(), self.base + start);
        self.innermost().entrances.push(Entrance { insertion, site, flags, arguments });
        self.insert(inner.end, format!("}}finally{{_jt$leave(_jt$f)}}{}", brackets[1]));
    }

    /// Returns the flags of the innermost function.
    fn close(&mut self) -> u8 {
        let closed = self.open.pop().unwrap_or_default();
        for Entrance { insertion, site, flags, arguments } in closed.entrances {
            let flags = if closed.makes_wrappers { flags | MAY_RELAY } else { flags };
            self.insertions[insertion].1 = format!("var _jt$f=_jt$enter({site},{flags},{arguments});");
        }
        closed.flags
    }

    /// For an expression whose value nothing here computes with, and which may therefore be put in a hook.
    fn visit_action(&mut self, it: &Expression<'a>) {
        match it.without_parentheses() {
            Expression::SequenceExpression(it) => it.expressions.iter().for_each(|it| self.visit_action(it)),
            Expression::AwaitExpression(it) => self.awaiting(it, Self::visit_action),
            Expression::LogicalExpression(it) => {
                self.visit_expression(&it.left);
                self.visit_action(&it.right);
            }
            Expression::ConditionalExpression(it) => {
                self.visit_expression(&it.test);
                self.visit_action(&it.consequent);
                self.visit_action(&it.alternate);
            }
            it => match relays::call_of(it).and_then(|call| Some((call, self.relay_of(call)?))) {
                Some((call, relay)) => self.relaying(it.span(), call, relay),
                None => self.visit_expression(it),
            },
        }
    }

    /// The last argument is the last thing to be evaluated before the callee is entered.
    fn relaying(&mut self, whole: Span, call: &CallExpression<'a>, relay: Relay) {
        let relay = relay as u8;
        self.insert(whole.start, "_jt$relayed(");
        self.visit_expression(&call.callee);
        match call.arguments.split_last() {
            Some((last, others)) => {
                others.iter().for_each(|argument| self.visit_argument(argument));
                let value =
                    if let Argument::SpreadElement(spread) = last { &spread.argument } else { last.to_expression() };
                self.insert(value.span().start, format!("_jt$relay({relay},"));
                self.visit_expression(value);
                self.insert(value.span().end, ")");
            }
            None => self.insert(call.span.end - 1, format!("..._jt$relay({relay},[])")),
        }
        self.insert(whole.end, ")");
    }

    fn awaiting(&mut self, it: &AwaitExpression<'a>, visit: impl FnOnce(&mut Self, &Expression<'a>)) {
        if !self.innermost().is_hooked {
            return visit(self, &it.argument);
        }
        self.insert(it.span.start, "_jt$resume(_jt$f,");
        self.insert(it.argument.span().start, "_jt$leave(_jt$f,");
        visit(self, &it.argument);
        self.insert(it.span.end, "))");
    }

    fn symbol_of(&self, it: &IdentifierReference) -> Option<SymbolId> {
        self.scoping.get_reference(it.reference_id()).symbol_id()
    }
}
