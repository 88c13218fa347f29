//! Rewrites one script so that it tells the hooks in `page/` what it reads and writes.
//!
//! The original text stays where it can, with calls of hooks around it. So V8 still makes each access, assignment
//! and conversion itself, once and in order, and every place maps back.

mod calls;
mod code;
mod complaints;
mod label;
mod rewriter;
mod rules;
mod scopes;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::panic::UnwindSafe;

use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_parser::{ParseOptions, Parser};
use oxc_semantic::{Scoping, SemanticBuilder};
use oxc_span::{SourceType, Span};

pub(crate) use complaints::Complaint;
pub use complaints::Misuse;

use crate::places::{Lines, OffsetMap, Watched};
use rewriter::Rewriter;
use scopes::Scopes;

/// V8 gives up at a few thousand levels.
const DEEPEST_BRACKETS: usize = 4000;
const LONGEST_SCRIPT: usize = 32 << 20;
/// The parser and the rules recurse, also along `a + b + c`. Only the part of the stack that is used takes memory.
const STACK_BYTES: usize = 1 << 30;
/// A page may `eval` thousands of snippets, for each of which a thread would cost more than the work.
const LONGEST_ON_ANY_STACK: usize = 64;
const FAILURE: &str = "the rewriter failed on it";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    /// A request does not say whether it is for a classic script or a module.
    Unknown,
    Script,
    Module,
    /// Code that sees the scope around it: that of `eval` or of a handler in markup.
    Eval,
}

/// What a rewritten script tells of.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Hooks {
    #[default]
    Values,
    /// See `calls/`.
    Calls,
}

pub(crate) struct Rewritten {
    pub(crate) text: String,
    pub(crate) map: OffsetMap,
    pub(crate) source_lines: Lines,
    /// By offset in the source.
    pub(crate) complaints: HashMap<(u32, Misuse), Complaint>,
    pub(crate) survey: calls::Survey,
}

/// Sites are offsets plus `base`. A statement that starts within `watched` reports that it is reached.
pub(crate) fn rewrite(source: &str, goal: Goal, base: u32, watched: Option<Watched>) -> Result<Rewritten, String> {
    with_program(source, goal, |program, scoping, goal| hook_values(program, scoping, goal, base, watched))
}

pub(crate) fn rewrite_calls(source: &str, goal: Goal, base: u32) -> Result<Rewritten, String> {
    with_program(source, goal, |program, scoping, _| {
        let (source_lines, (code, survey)) = (Lines::of_script(source), calls::hook_calls(program, scoping, base));
        let (text, map) = code.print(source, &source_lines);
        Rewritten { text, map, source_lines, complaints: HashMap::new(), survey }
    })
}

trait Rewriting: for<'a> Fn(&'a Program<'a>, &'a Scoping, Goal) -> Rewritten + Copy + Send + UnwindSafe {}
impl<F: for<'a> Fn(&'a Program<'a>, &'a Scoping, Goal) -> Rewritten + Copy + Send + UnwindSafe> Rewriting for F {}

fn with_program(source: &str, goal: Goal, rewriting: impl Rewriting) -> Result<Rewritten, String> {
    if source.len() > LONGEST_SCRIPT {
        return Err(format!("it is larger than {} MB", LONGEST_SCRIPT >> 20));
    }
    if is_too_deep(source) {
        return Err(format!("it nests deeper than {DEEPEST_BRACKETS} brackets"));
    }
    let work = move || match goal {
        // What works as a classic script is rewritten so that it works as a module too.
        Goal::Unknown => parse_and_rewrite(source, goal, rewriting)
            .or_else(|first| parse_and_rewrite(source, Goal::Module, rewriting).map_err(|_| first)),
        _ => parse_and_rewrite(source, goal, rewriting),
    };
    if source.len() <= LONGEST_ON_ANY_STACK {
        return std::panic::catch_unwind(work).map_err(|_| FAILURE)?;
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.map_err(|error| error.to_string())?.join().map_err(|_| FAILURE)?
    })
}

fn parse_and_rewrite(source: &str, goal: Goal, rewriting: impl Rewriting) -> Result<Rewritten, String> {
    let allocator = Allocator::default();
    let source_type = if goal == Goal::Module { SourceType::mjs() } else { SourceType::script() };
    let options = ParseOptions { parse_regular_expression: goal != Goal::Eval, ..ParseOptions::default() };
    let parsed = Parser::new(&allocator, source, source_type).with_options(options).parse();
    if let Some(error) = parsed.diagnostics.first() {
        return Err(error.to_string());
    }
    let program = allocator.alloc(parsed.program);
    // What `eval` may hold, such as `super` or a private name, depends on code that is not here.
    let checked = SemanticBuilder::new().with_check_syntax_error(goal != Goal::Eval).build(program);
    if let Some(error) = checked.diagnostics.first() {
        return Err(error.to_string());
    }
    let scoping = checked.semantic.scoping();
    // In a classic script, `await (x)` is a call.
    if goal == Goal::Unknown && scoping.root_unresolved_references().keys().any(|name| *name == "await") {
        return Err("it awaits outside a function, and is no module".into());
    }
    Ok(rewriting(program, scoping, goal))
}

fn hook_values<'a>(
    program: &'a Program<'a>,
    scoping: &'a Scoping,
    goal: Goal,
    base: u32,
    watched: Option<Watched>,
) -> Rewritten {
    let source = program.source_text;
    let source_lines = Lines::of_script(source);
    let watched = watched.and_then(|watched| watched.range_in(&source_lines));
    let mut rewriter = Rewriter {
        source,
        scoping,
        scopes: Scopes::new(scoping, rules::shared_bindings(program, scoping), base),
        base,
        is_in_with: goal == Goal::Eval,
        result_escapes: false,
        watched: watched.map(|line| Span::new(line.start as u32, line.end as u32)),
        method_starts: HashMap::new(),
        complaints: HashMap::new(),
        parts: Vec::new(),
    };
    let (text, map) = rewriter.program(program, goal == Goal::Module).print(source, &source_lines);
    Rewritten { text, map, source_lines, complaints: rewriter.complaints, survey: calls::Survey::default() }
}

/// Brackets in strings count too, which at worst leaves a script as it is.
fn is_too_deep(source: &str) -> bool {
    let mut depth = 0usize;
    source.bytes().any(|byte| {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > DEEPEST_BRACKETS
    })
}
