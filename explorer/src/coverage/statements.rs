//! The statements of a script, as Istanbul counts them: no blocks and no declarations of functions or classes, but the
//! body of an arrow function that is an expression.

use oxc_allocator::Allocator;
use oxc_ast::ast::{ArrowFunctionBody, ArrowFunctionExpression, Function, Statement, VariableDeclaration};
use oxc_ast_visit::{Visit, walk};
use oxc_parser::{ParseOptions, Parser};
use oxc_span::{GetSpan, SourceType};
use oxc_syntax::scope::ScopeFlags;

/// The parser recurses, also along `a + b + c`. Only the part of the stack that is used takes memory.
const STACK_BYTES: usize = 1 << 30;

/// Offsets are in UTF-16 units, as V8's are. Lines and columns are from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Found {
    pub(super) offset: u32,
    pub(super) line: u32,
    pub(super) column: u32,
    /// Where its function ends, on which V8 and oxc agree. Absent at the top level.
    pub(super) function_end: Option<u32>,
}

#[derive(Default)]
struct Finder {
    function_end: Option<u32>,
    found: Vec<(u32, Option<u32>)>,
}

/// In the order of the text. None, of what is no JavaScript that oxc knows.
pub(super) fn statements_of(text: &str) -> Vec<Found> {
    let found = std::thread::scope(|scope| {
        let parsing = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || find(text));
        parsing.ok()?.join().ok()?
    });
    let mut found = found.unwrap_or_default();
    found.sort_unstable();
    found.dedup_by_key(|(start, _)| *start);
    let places = places_of(text, found.iter().flat_map(|(start, end)| [Some(*start), *end]).flatten().collect());
    let place = |byte: u32| places[places.partition_point(|(other, _)| *other < byte)].1;
    let located =
        |(start, end): (u32, Option<u32>)| Found { function_end: end.map(|end| place(end).offset), ..place(start) };
    found.into_iter().map(located).collect()
}

fn find(text: &str) -> Option<Vec<(u32, Option<u32>)>> {
    [SourceType::script(), SourceType::mjs()].into_iter().find_map(|goal| {
        let allocator = Allocator::default();
        // The code of an attribute such as `onclick` is a script of its own.
        let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
        let parsed = Parser::new(&allocator, text, goal).with_options(options).parse();
        let mut finder = Finder::default();
        finder.visit_program(&parsed.program);
        parsed.diagnostics.is_empty().then_some(finder.found)
    })
}

/// Each byte offset with its place, in rising order.
fn places_of(text: &str, mut bytes: Vec<u32>) -> Vec<(u32, Found)> {
    bytes.sort_unstable();
    let mut place = Found { offset: 0, line: 0, column: 0, function_end: None };
    let mut passed = 0;
    let advance = |byte: u32| {
        for character in text[passed..byte as usize].chars() {
            place.offset += character.len_utf16() as u32;
            place.column += character.len_utf16() as u32;
            if character == '\n' {
                (place.line, place.column) = (place.line + 1, 0);
            }
        }
        passed = byte as usize;
        (byte, place)
    };
    bytes.into_iter().map(advance).collect()
}

impl<'a> Visit<'a> for Finder {
    fn visit_statement(&mut self, statement: &Statement<'a>) {
        let is_empty = matches!(statement, Statement::BlockStatement(_) | Statement::EmptyStatement(_));
        if !is_empty && !statement.is_declaration() && !statement.is_module_declaration() {
            self.found.push((statement.span().start, self.function_end));
        }
        walk::walk_statement(self, statement);
    }

    fn visit_variable_declaration(&mut self, declaration: &VariableDeclaration<'a>) {
        if declaration.declarations.iter().any(|declarator| declarator.init.is_some()) {
            self.found.push((declaration.span.start, self.function_end));
        }
        walk::walk_variable_declaration(self, declaration);
    }

    fn visit_function(&mut self, function: &Function<'a>, flags: ScopeFlags) {
        let outer = self.function_end.replace(function.span.end);
        walk::walk_function(self, function, flags);
        self.function_end = outer;
    }

    fn visit_arrow_function_expression(&mut self, arrow: &ArrowFunctionExpression<'a>) {
        let outer = self.function_end.replace(arrow.span.end);
        if !matches!(arrow.body, ArrowFunctionBody::FunctionBody(_) | ArrowFunctionBody::ArrowFunctionExpression(_)) {
            self.found.push((arrow.body.span().start, self.function_end));
        }
        walk::walk_arrow_function_expression(self, arrow);
        self.function_end = outer;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(text: &str) -> Vec<(u32, u32, Option<u32>)> {
        statements_of(text).iter().map(|found| (found.line, found.column, found.function_end)).collect()
    }

    #[test]
    fn only_what_runs_is_a_statement() {
        let text = "let a; class B {}\nfunction c() { if (a) { return; } }\nexport const d = () => a;";
        assert_eq!(places(text), [(1, 15, Some(53)), (1, 24, Some(53)), (2, 7, None), (2, 23, Some(78))]);
    }

    #[test]
    fn offsets_are_those_of_javascript() {
        assert_eq!(statements_of("a('é😀'); b();")[1].offset, 10);
    }

    #[test]
    fn a_long_sum_takes_no_stack_of_the_caller() {
        assert_eq!(places(&format!("a{};", "+a".repeat(100_000))).len(), 1);
    }
}
