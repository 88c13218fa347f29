//! Builds the blocks of one function, and hands out its registers as a stack.

use oxc_ast::ast::BlockStatement;

use super::Lowering;
use crate::domain::{Name, ScopeId, Value};
use crate::flow::{Block, BlockId, End, Operation, Register, Variable};

/// A block that may not have begun yet. Blocks get their numbers as they begin, which is the order of the source.
#[derive(Clone, Copy)]
pub(super) struct Label(u32);

#[derive(Default)]
pub(super) struct Builder<'a> {
    pub(super) index: u32,
    blocks: Vec<Block>,
    /// The block of each label.
    labels: Vec<BlockId>,
    pub(super) next_register: Register,
    pub(super) handler: Option<(Label, Register)>,
    pub(super) exits: Vec<Exit<'a>>,
    /// The labels of the statement that comes next.
    pub(super) names_ahead: Vec<Name>,
    pub(super) open_scopes: Vec<(ScopeId, Register)>,
    pub(super) outer: Vec<(Variable, bool)>,
    /// Where `?.` leads when it meets nothing.
    pub(super) end_of_chain: Option<Label>,
    pub(super) is_in_condition: bool,
    pub(super) is_after_new: bool,
    pub(super) is_arrow: bool,
}

/// What a jump can leave.
#[derive(Clone)]
pub(super) enum Exit<'a> {
    /// A loop, a `switch` or a labelled block. Only a plain `break` passes the last by.
    Target { names: Vec<Name>, after: Label, again: Option<Label>, takes_plain_break: bool },
    /// With the handler around its `try`.
    Finally(&'a BlockStatement<'a>, Option<(Label, Register)>),
}

impl Builder<'_> {
    pub(super) fn new(index: u32) -> Self {
        Self { index, blocks: vec![Block::default()], next_register: 1, ..Self::default() }
    }

    pub(super) fn into_blocks(mut self) -> Vec<Block> {
        for block in &mut self.blocks {
            let targets = match &mut block.end {
                End::Jump(next) | End::Await(_, _, next) => vec![next],
                End::Fork(one, other) => vec![one, other],
                _ => Vec::new(),
            };
            for target in targets.into_iter().chain(block.handler.as_mut().map(|(handler, _)| handler)) {
                *target = self.labels[*target as usize];
            }
        }
        self.blocks
    }

    fn current(&mut self) -> &mut Block {
        let last = self.blocks.len() - 1;
        &mut self.blocks[last]
    }
}

impl Lowering<'_> {
    pub(super) fn register(&mut self) -> Register {
        self.builder.next_register += 1;
        self.builder.next_register - 1
    }

    pub(super) fn emit(&mut self, operation: Operation) {
        self.operations += 1;
        self.builder.current().operations.push(operation);
    }

    /// Emits an operation whose result goes into a new register.
    pub(super) fn compute(&mut self, operation: impl FnOnce(Register) -> Operation) -> Register {
        let into = self.register();
        self.emit(operation(into));
        into
    }

    pub(super) fn constant(&mut self, value: impl Into<Value>) -> Register {
        self.compute(|into| Operation::Constant(into, value.into()))
    }

    pub(super) fn labels<const COUNT: usize>(&mut self) -> [Label; COUNT] {
        [(); COUNT].map(|()| {
            self.builder.labels.push(0);
            Label(self.builder.labels.len() as u32 - 1)
        })
    }

    /// The block before it falls through, unless it has ended.
    pub(super) fn begin(&mut self, label: Label) {
        self.jump(label);
        self.builder.labels[label.0 as usize] = self.builder.blocks.len() as BlockId - 1;
    }

    pub(super) fn begin_loop(&mut self, label: Label) {
        self.begin(label);
        self.builder.current().loop_registers = Some(self.builder.next_register);
    }

    pub(super) fn count_rounds_in(&mut self, position: Register) {
        self.builder.current().position = Some(position);
    }

    /// What is emitted next is unreachable, until a label begins.
    pub(super) fn end(&mut self, end: End) {
        self.builder.current().end = end;
        let handler = self.builder.handler.map(|(label, register)| (label.0, register));
        self.builder.blocks.push(Block { handler, ..Block::default() });
    }

    pub(super) fn jump(&mut self, label: Label) {
        self.end(End::Jump(label.0));
    }

    pub(super) fn fork(&mut self, one: Label, other: Label) {
        self.end(End::Fork(one.0, other.0));
    }

    pub(super) fn use_handler(&mut self, handler: Option<(Label, Register)>) {
        self.builder.handler = handler;
        let [next] = self.labels();
        self.begin(next);
    }

    pub(super) fn wait_for(&mut self, value: Register, span: oxc_span::Span) -> Register {
        let ([next], site) = (self.labels(), self.place(span));
        let result = self.compute(|into| Operation::Copy(into, value));
        self.end(End::Await(result, site, next.0));
        self.begin(next);
        result
    }
}
