//! Cuts a script into the parts that a bundler has joined, and says what each is like.

use std::collections::BTreeSet;

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};
use serde::Serialize;

use super::relays::{method_of, target_of};

/// A smaller wrapper holds one module at most.
const SMALLEST_BUNDLE: u32 = 2500;
const WORD_LENGTHS: std::ops::RangeInclusive<usize> = 3..=80;

/// Mirrors `handlers/page/outline.ts`. Offsets are sites.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Outline {
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// Whether it opens with a licence.
    has_banner: bool,
    parts: Vec<Part>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Part {
    start: u32,
    end: u32,
    /// The positions of the parts whose variables it names.
    uses: BTreeSet<usize>,
    /// The pieces of its strings, and the names of its functions.
    words: BTreeSet<String>,
    /// It listens for whatever event it is told to, or offers itself to any module loader.
    is_generic: bool,
}

/// Each with its offset.
#[derive(Default)]
pub(super) struct Facts {
    /// With the offset of the declaration.
    pub(super) references: Vec<(u32, u32)>,
    pub(super) words: Vec<(u32, String)>,
    generic: Vec<u32>,
    /// The callbacks of lists that are written out, as in `['a', 'b'].forEach(…)`.
    listed: Vec<Span>,
}

impl Facts {
    /// Markup in a string falls into its texts and attribute values.
    pub(super) fn note_text(&mut self, offset: u32, text: &str) {
        let pieces = text.split(['<', '>', '"', '{', '}', '\n']).map(str::trim);
        self.words.extend(pieces.filter(|it| WORD_LENGTHS.contains(&it.len())).map(|it| (offset, it.into())));
    }

    pub(super) fn note_call(&mut self, it: &CallExpression) {
        match (method_of(it), it.arguments.first()) {
            (Some((list, _)), _) if matches!(list, Expression::ArrayExpression(_)) => self.listed.push(it.span),
            (Some((_, "addEventListener")), Some(first)) => {
                let is_listed = self.listed.last().is_some_and(|listed| listed.contains_inclusive(it.span));
                let is_written = matches!(first, Argument::StringLiteral(_) | Argument::TemplateLiteral(_));
                self.generic.extend((!is_written && !is_listed).then_some(it.span.start));
            }
            _ => {}
        }
    }

    pub(super) fn note_member(&mut self, it: &StaticMemberExpression) {
        self.generic.extend((it.property.name == "amd" && it.object.is_specific_id("define")).then_some(it.span.start));
    }
}

impl Outline {
    pub(super) fn of(program: &Program, facts: Facts, base: u32) -> Self {
        let mut spans = Vec::new();
        cut_statements(&program.body, &mut spans);
        spans.sort_by_key(|span| span.start);
        let new_part = |span: &Span| Part { start: base + span.start, end: base + span.end, ..Part::default() };
        let mut parts: Vec<_> = spans.iter().map(new_part).collect();
        let part_at = |offset: u32| {
            spans.partition_point(|span| span.start <= offset).checked_sub(1).filter(|index| offset < spans[*index].end)
        };
        for (from, to) in facts.references.iter().filter_map(|(from, to)| part_at(*from).zip(part_at(*to))) {
            parts[from].uses.extend((from != to).then_some(to));
        }
        for (index, word) in facts.words.into_iter().filter_map(|(offset, word)| Some((part_at(offset)?, word))) {
            parts[index].words.insert(word);
        }
        facts.generic.into_iter().filter_map(part_at).for_each(|index| parts[index].is_generic = true);

        let head = program.source_text[..program.body.first().map_or(0, |it| it.span().start) as usize].to_lowercase();
        let has_banner = ["/*!", "license", "licence", "copyright"].iter().any(|mark| head.contains(mark));
        Self { start: base, end: base + program.source_text.len() as u32, has_banner, parts }
    }
}

fn cut_statements(statements: &[Statement], spans: &mut Vec<Span>) {
    for statement in statements {
        match statement {
            Statement::ExpressionStatement(it) => cut(&it.expression, spans),
            Statement::VariableDeclaration(it) => {
                for declarator in &it.declarations {
                    match declarator.init.as_ref().and_then(modules_of) {
                        Some(modules) => spans.extend(modules),
                        None => spans.push(declarator.span),
                    }
                }
            }
            _ => spans.push(statement.span()),
        }
    }
}

fn cut(it: &Expression, spans: &mut Vec<Span>) {
    match it.without_parentheses() {
        Expression::SequenceExpression(it) => it.expressions.iter().for_each(|it| cut(it, spans)),
        Expression::UnaryExpression(it) => cut(&it.argument, spans),
        Expression::CallExpression(call) if let Some(body) = wrapped_in(call) => {
            cut_statements(&body.statements, spans);
            call.arguments.iter().filter_map(Argument::as_expression).for_each(|it| cut(it, spans));
        }
        it => spans.extend(modules_of(it).unwrap_or_else(|| vec![it.span()])),
    }
}

/// The body of a large function that is called where it stands.
fn wrapped_in<'b, 'a>(call: &'b CallExpression<'a>) -> Option<&'b FunctionBody<'a>> {
    let body = match target_of(call) {
        Expression::FunctionExpression(it) => it.body.as_deref()?,
        Expression::ArrowFunctionExpression(it) if let ArrowFunctionBody::FunctionBody(body) = &it.body => body,
        _ => return None,
    };
    let has_modules = call.arguments.iter().filter_map(Argument::as_expression).any(|it| modules_of(it).is_some());
    (body.span.size() >= SMALLEST_BUNDLE || has_modules).then_some(body)
}

/// The entries of a bundler's table, which go by number or by path.
fn modules_of(it: &Expression) -> Option<Vec<Span>> {
    let is_module = |entry: &ObjectPropertyKind| {
        let key = entry.as_property().map(|entry| &entry.key);
        matches!(key, Some(PropertyKey::NumericLiteral(_) | PropertyKey::StringLiteral(_)))
    };
    match it.without_parentheses() {
        _ if it.span().size() < SMALLEST_BUNDLE => None,
        Expression::ObjectExpression(it) if it.properties.iter().all(is_module) => {
            Some(it.properties.iter().map(GetSpan::span).collect())
        }
        Expression::ArrayExpression(it) => Some(it.elements.iter().map(GetSpan::span).collect()),
        _ => None,
    }
}
