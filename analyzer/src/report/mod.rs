//! What `check` reports. The fields that are serialized are those of `--json`, and so are kept in later releases.

mod gathering;
mod placing;

use serde::Serialize;

pub(crate) use gathering::Gathered;
pub(crate) use placing::Placer;

#[derive(Debug, Default)]
pub struct Report {
    /// In the order of files and lines.
    pub warnings: Vec<Warning>,
    pub sites: Sites,
    pub unmodelled: Vec<Unmodelled>,
    /// What was left out, in sentences.
    pub notes: Vec<String>,
    /// For a trace.
    pub units: Option<Units>,
    /// The outermost functions that nothing calls.
    pub dead_code: Vec<Named>,
    /// Empty unless it was asked for.
    pub types: Vec<Typed>,
    pub calls: Vec<Call>,
}

/// In the original file, where there is a source map. Lines and columns count from 1.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Warning {
    #[serde(flatten)]
    pub place: Place,
    pub kind: WarningKind,
    pub certainty: Certainty,
    pub message: String,
    /// The line, or the part of a long one that has the place, with the number of characters before the place.
    #[serde(skip)]
    pub source: Option<(String, usize)>,
    #[serde(skip)]
    pub excerpt: Option<(u32, Vec<String>)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum WarningKind {
    NotAFunction,
    NullOrUndefined,
    AbsentVariable,
    AbsentProperty,
    WrongArgument,
    UnknownId,
    SyntaxError,
    MissingScript,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Certainty {
    /// It fails whenever it is reached.
    Definite,
    Possible,
}

/// The app's calls, property accesses and reads of variables.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Sites {
    pub total: usize,
    pub safe: usize,
}

#[derive(Debug, Clone, Serialize)]
pub struct Unmodelled {
    pub what: &'static str,
    pub count: usize,
    pub first: Place,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Units {
    pub total: usize,
    /// The names of those that passed their time limit.
    pub late: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Named {
    #[serde(flatten)]
    pub place: Place,
    pub name: String,
}

/// A variable or a parameter.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Typed {
    #[serde(flatten)]
    pub variable: Named,
    pub r#type: String,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Call {
    /// Absent for the browser, or a library that is not followed.
    pub caller: Option<Named>,
    pub callee: Named,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Report {
    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        let ends = self.calls.iter_mut().flat_map(|call| call.caller.iter_mut().chain([&mut call.callee]));
        let named = self.dead_code.iter_mut().chain(self.types.iter_mut().map(|it| &mut it.variable)).chain(ends);
        let warnings = self.warnings.iter_mut().map(|it| &mut it.place);
        warnings.chain(self.unmodelled.iter_mut().map(|it| &mut it.first)).chain(named.map(|it| &mut it.place))
    }
}
