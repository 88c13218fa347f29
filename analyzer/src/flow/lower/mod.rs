//! Parses a script, and turns it into flow graphs.

mod blocks;
mod classes;
mod conditions;
mod expressions;
mod functions;
mod jumps;
mod members;
mod modules;
mod patterns;
mod scopes;
mod statements;
mod survey;

use std::sync::Arc;

use oxc_allocator::Allocator;
use oxc_parser::{ParseOptions, Parser};
use oxc_semantic::{Scoping, SemanticBuilder, SymbolId};
use oxc_span::{SourceType, Span};
use rustc_hash::FxHashMap;

use super::{Code, Function, Module, Site, SiteId, SiteKind, Variable};
use blocks::Builder;
use survey::Survey;

/// V8 gives up at a few thousand levels.
const DEEPEST_BRACKETS: usize = 4000;
/// The code of `finally` is repeated for each way out, so nests of it multiply.
const MOST_OPERATIONS: usize = 8_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    Script,
    Module,
    /// A request does not say which of the two it is for.
    Either,
    /// The text of an attribute such as `onclick`: the body of a function of `event`.
    Handler,
    /// The argument of `eval`, whose last expression is its result.
    Eval,
}

/// Says whether the code at an offset is a library's, which is left out.
pub(crate) type Ownership<'a> = &'a dyn Fn(u32) -> bool;

#[derive(Debug, Clone)]
pub(crate) struct SyntaxError {
    pub(crate) message: String,
    /// Absent where the script is sound, but past a limit.
    pub(crate) offset: Option<u32>,
}

struct Lowering<'a> {
    script: u32,
    goal: Goal,
    scoping: &'a Scoping,
    survey: Survey,
    is_library: Ownership<'a>,
    builder: Builder<'a>,
    /// Those of the functions around the one that is being lowered.
    outer_builders: Vec<Builder<'a>>,
    functions: Vec<Option<Arc<Function>>>,
    sites: Vec<Site>,
    site_numbers: FxHashMap<(Span, Span, SiteKind), u32>,
    variables: FxHashMap<SymbolId, Variable>,
    module: Option<Module>,
    /// The site of the latest read or call.
    latest_value: usize,
    operations: usize,
    depth_in_with: u32,
}

/// It recurses, so it needs the stack of `with_deep_stack`.
pub(crate) fn lower(text: &str, goal: Goal, script: u32, is_library: Ownership) -> Result<Code, SyntaxError> {
    if goal == Goal::Either {
        let as_module = |first| lower(text, Goal::Module, script, is_library).map_err(|_| first);
        return lower(text, Goal::Script, script, is_library).or_else(as_module);
    }
    let past_limit = |message| SyntaxError { message, offset: None };
    if nests_too_deep(text) {
        return Err(past_limit(format!("it nests deeper than {DEEPEST_BRACKETS} brackets")));
    }
    let allocator = Allocator::default();
    let source_type = if goal == Goal::Module { SourceType::mjs() } else { SourceType::script() };
    let options = ParseOptions { allow_return_outside_function: goal == Goal::Handler, ..ParseOptions::default() };
    let parsed = Parser::new(&allocator, text, source_type).with_options(options).parse();
    let program = allocator.alloc(parsed.program);
    let checked = SemanticBuilder::new().with_check_syntax_error(true).build(program);
    if let Some(error) = parsed.diagnostics.first().or(checked.diagnostics.first()) {
        let offset = error.labels.iter().map(|label| label.offset()).max().unwrap_or(0);
        return Err(SyntaxError { message: error.to_string(), offset: Some(offset) });
    }
    let scoping = checked.semantic.scoping();
    let mut lowering = Lowering {
        script,
        goal,
        scoping,
        survey: Survey::of(program, scoping, is_library),
        is_library,
        builder: Builder::default(),
        outer_builders: Vec::new(),
        functions: Vec::new(),
        sites: Vec::new(),
        site_numbers: FxHashMap::default(),
        variables: FxHashMap::default(),
        module: (goal == Goal::Module).then(Module::default),
        latest_value: 0,
        operations: 0,
        depth_in_with: 0,
    };
    lowering.top_level(program);
    if lowering.operations > MOST_OPERATIONS {
        return Err(past_limit(format!("it has more than {MOST_OPERATIONS} operations")));
    }
    let Lowering { functions, sites, module, survey, .. } = lowering;
    Ok(Code { functions: functions.into_iter().flatten().collect(), sites, module, words: survey.words })
}

/// Brackets in strings count too, which at worst leaves a script out.
fn nests_too_deep(text: &str) -> bool {
    let step = |depth: &mut usize, byte| {
        *depth = (*depth + usize::from(b"([{".contains(&byte))).saturating_sub(usize::from(b")]}".contains(&byte)));
        Some(*depth)
    };
    text.bytes().scan(0, step).any(|depth| depth > DEEPEST_BRACKETS)
}

impl Lowering<'_> {
    fn site(&mut self, kind: SiteKind, focus: Span, whole: Span, subject: Span) -> SiteId {
        let kind = if kind != SiteKind::Other && (self.is_library)(focus.start) { SiteKind::Other } else { kind };
        let index = *self.site_numbers.entry((focus, whole, kind)).or_insert_with(|| {
            let Builder { index: function, is_in_condition, .. } = self.builder;
            self.sites.push(Site {
                kind,
                focus,
                whole,
                subject,
                function,
                is_in_condition,
                is_plain_value: false,
                arity: 0,
                declaration: None,
            });
            self.sites.len() as u32 - 1
        });
        SiteId { script: self.script, index }
    }

    fn place(&mut self, span: Span) -> SiteId {
        self.site(SiteKind::Other, span, span, span)
    }

    /// Whether a library's code fills it, with none of the app's inside.
    fn is_left_out(&self, span: Span) -> bool {
        let marks = &self.survey.marks_of_app;
        let has_mark = marks.get(marks.partition_point(|mark| *mark < span.start)).is_some_and(|it| *it < span.end);
        self.operations > MOST_OPERATIONS || !has_mark && (self.is_library)(span.start)
    }
}
