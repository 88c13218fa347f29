//! The flow graph: each function as blocks of simple operations on registers. `lower/` makes it from oxc's tree.

mod lower;

use std::sync::Arc;

use oxc_span::Span;
use oxc_syntax::operator::{BinaryOperator, UnaryOperator};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use lower::{Goal, SyntaxError, lower};

use crate::domain::{Name, ScopeId, Value};

/// Register 0 holds `this`.
pub(crate) type Register = u32;
pub(crate) const THIS: Register = 0;
pub(crate) type BlockId = u32;

/// One lowered script.
#[derive(Default)]
pub(crate) struct Code {
    /// The first is the top level.
    pub(crate) functions: Vec<Arc<Function>>,
    pub(crate) sites: Vec<Site>,
    pub(crate) module: Option<Module>,
    pub(crate) words: Words,
}

/// The names and constants that a script has anywhere.
#[derive(Default)]
pub(crate) struct Words {
    /// What it may give an object or the page: keys, members, declared globals and the words of its strings.
    pub(crate) defined: FxHashSet<Name>,
    /// The variables and properties that it changes.
    pub(crate) assigned: FxHashSet<Name>,
    /// What it asks about before it relies on it.
    pub(crate) tested: FxHashSet<Name>,
    /// How often it names each property after a dot or in a pattern.
    pub(crate) used: FxHashMap<Name, usize>,
    pub(crate) strings: Vec<Name>,
    pub(crate) numbers: Vec<f64>,
}

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) requests: Vec<(Name, SiteId)>,
    pub(crate) exports: FxHashMap<Name, Variable>,
    /// The modules of `export *`.
    pub(crate) passed_on: Vec<Name>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SiteId {
    pub(crate) script: u32,
    pub(crate) index: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FunctionId {
    pub(crate) script: u32,
    pub(crate) index: u32,
}

/// A place at which something is read, written, called or made.
#[derive(Debug, Clone)]
pub(crate) struct Site {
    pub(crate) kind: SiteKind,
    /// The name, where there is one.
    pub(crate) focus: Span,
    pub(crate) whole: Span,
    /// The object of a property, or what is called.
    pub(crate) subject: Span,
    pub(crate) function: u32,
    pub(crate) is_in_condition: bool,
    /// Whether a probe can go around `whole`, and leave the meaning as it is.
    pub(crate) is_plain_value: bool,
    /// How many arguments a call has.
    pub(crate) arity: usize,
    /// Where a variable gets a value: the site that declares it.
    pub(crate) declaration: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum SiteKind {
    Variable,
    Property,
    Call,
    /// Where a variable gets its value.
    Binding,
    Other,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) id: FunctionId,
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) site: SiteId,
    pub(crate) parent: Option<u32>,
    pub(crate) form: Form,
    pub(crate) is_async: bool,
    pub(crate) is_generator: bool,
    pub(crate) is_strict: bool,
    /// In the order of the source, so only the edge that closes a loop leads back.
    pub(crate) blocks: Vec<Block>,
    /// Absent for what has no body of its own in the source.
    pub(crate) body: Option<Body>,
    pub(crate) parameters: Vec<(Name, Variable, SiteId)>,
    /// The variables around it that it uses, or that a function in it does, and whether they are assigned there.
    pub(crate) outer: Vec<(Variable, bool)>,
    /// Other variables of closures that its body could name.
    pub(crate) visible: Vec<Variable>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    TopLevel,
    Plain,
    Arrow,
    Method,
    Constructor { is_derived: bool },
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Body {
    /// From after the directives to the closing brace.
    Statements(Span),
    Expression(Span),
}

#[derive(Debug, Default)]
pub(crate) struct Block {
    pub(crate) operations: Vec<Operation>,
    pub(crate) end: End,
    /// Where an exception leads, and the register that takes it.
    pub(crate) handler: Option<(BlockId, Register)>,
    /// For the head of a loop: how many registers are in use there.
    pub(crate) loop_registers: Option<u32>,
    /// For the head of `for…of`: the register with the position of the next item.
    pub(crate) position: Option<Register>,
}

#[derive(Debug, Default, Clone, Copy)]
pub(crate) enum End {
    #[default]
    Unreachable,
    Jump(BlockId),
    /// To both. What follows a test begins with `Operation::Assume`.
    Fork(BlockId, BlockId),
    Return(Register),
    Throw(Register),
    /// The register holds what is awaited, and then the result.
    Await(Register, SiteId, BlockId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    Local(Register),
    /// Closures see it. The register has the scope, if that is the function's own.
    Captured(ScopeId, Name, Option<Register>),
    Global(Name),
    /// A module, and one of its exports or `*`.
    Imported(Name, Name),
    /// A library's, or one that `with` may hide.
    Unknown,
}

/// Such as `card.started`, about which a test can tell something.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Path {
    pub(crate) root: Variable,
    pub(crate) names: Vec<Name>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Test {
    Truthy,
    Nullish,
    /// Strictly equal to what the register holds.
    Equals(Register),
    TypeOf(Name),
    InstanceOf(Register),
    IsArray,
    /// `in`.
    Has(Name),
}

/// What the code does with a value that it reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// Asks whether it is there.
    Tested,
    Plain,
    /// Reads a property of it.
    Opened,
    Called,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum PropertyKey {
    Named(Name),
    Computed(Register),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Item {
    One(Register),
    /// The register has the array or other iterable.
    Spread(Register),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Definition {
    Value,
    Getter,
    Setter,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Calling {
    Function,
    /// With the method's name, if it is written out.
    Method(Register, Option<Name>),
    New,
    Super,
}

/// The first register of each takes the result, if there is one.
#[derive(Debug)]
pub(crate) enum Operation {
    Constant(Register, Value),
    Copy(Register, Register),
    Load(Register, Variable, Use, SiteId),
    Store(Variable, Register, SiteId),
    /// Makes a variable exist: as undefined for `var`, and else with no value yet.
    Declare(Variable, bool),
    OpenScope(Register, ScopeId, SiteId),
    Argument(Register, usize),
    /// An array of the arguments from a position on.
    Arguments(Register, usize, SiteId),
    /// The parameters have their values.
    Enter,
    Callee(Register),
    /// The prototype of the method's home.
    Super(Register),
    /// With the function's own scopes that are open, and the home of a method.
    Closure {
        into: Register,
        function: u32,
        scopes: Vec<(ScopeId, Register)>,
        home: Option<Register>,
    },
    /// Links a constructor to its prototype, its parent class and the function for its fields.
    Class {
        constructor: Register,
        prototype: Register,
        parent: Option<Register>,
        fields: Option<Register>,
    },
    Object(Register, SiteId),
    Array(Register, Vec<Item>, SiteId),
    RegExp(Register, SiteId),
    Define(Register, PropertyKey, Register, Definition),
    /// Copies the properties of the second to the first, but for those named.
    Assign(Register, Register, Vec<Name>, SiteId),
    Get {
        into: Register,
        object: Register,
        key: PropertyKey,
        usage: Use,
        path: Option<Path>,
        site: SiteId,
    },
    Set {
        object: Register,
        key: PropertyKey,
        value: Register,
        path: Option<Path>,
        site: SiteId,
    },
    Delete(Register, PropertyKey, SiteId),
    Call {
        into: Register,
        callee: Register,
        calling: Calling,
        arguments: Vec<Item>,
        site: SiteId,
    },
    Import(Register, Register, SiteId),
    Unary(Register, UnaryOperator, Register),
    Binary(Register, BinaryOperator, Register, Register, SiteId),
    /// `+=`, which a loop may repeat without end.
    Append(Register, Register, Register, SiteId),
    /// Any item of an iterable. The second register tells whether it has one.
    Items(Register, Register, Register, SiteId),
    /// For `for…of`: 0 if the loop is to be unrolled, and else any number.
    FirstPosition(Register, Register),
    /// In `for…of`: the item of an iterable at a position, which then moves on.
    Next(Register, Register, Register, SiteId),
    HasNext(Register, Register, Register),
    /// The item at a position, for destructuring.
    ItemAt(Register, Register, usize, SiteId),
    /// Any name that `for…in` gives.
    Names(Register, Register, SiteId),
    Yield(Register),
    /// Goes on only where the test of the register has that outcome. The path is where its value came from.
    Assume(Register, Test, bool, Option<Path>),
    /// The register may hold anything besides.
    Blur(Register),
    Unmodelled(&'static str, SiteId),
}

impl Path {
    /// Nothing, for a local variable.
    pub(crate) fn last_name(&self) -> Option<Name> {
        self.names.last().copied().or(self.root.name())
    }
}

impl Variable {
    pub(crate) fn name(self) -> Option<Name> {
        match self {
            Self::Captured(_, name, _) | Self::Global(name) => Some(name),
            _ => None,
        }
    }
}
