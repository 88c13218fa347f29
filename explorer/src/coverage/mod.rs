//! Which statements have run, from V8's counts.

mod statements;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fmt::Write;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use jstrace_replayer::{Counted, Counts, Script};
use jstrace_sources::{Sources, short_path};
use jstrace_trace::{SourcePlace, printable};
use serde::Serialize;

use crate::tree::Novelty;

/// The number of a script, and the offsets at which the function begins and ends.
pub(crate) type FunctionId = (usize, u32, u32);

/// A hash of the blocks of the app's own code that a move ran.
pub(crate) type Path = u64;

/// The end of the function that a script's top level is.
const TOP_LEVEL: u32 = u32::MAX;

pub(crate) struct Coverage<'a> {
    sources: &'a Sources<'a>,
    /// The length of each script that has been read, in UTF-16 units.
    lengths: HashMap<usize, u32>,
    /// By script, and by the offset at which the function ends.
    functions: HashMap<(usize, u32), Vec<Statement>>,
    /// The app's own statements that have not run, by script and offset.
    unrun: BTreeSet<(usize, u32)>,
    total: usize,
    /// The blocks, down to the arms of `?:`, that a move has run or skipped.
    branches: HashSet<(usize, u32, bool)>,
}

struct Statement {
    offset: u32,
    /// In the original file. Absent in a library.
    place: Option<SourcePlace>,
    runs: u64,
    /// A bit for each order of size of the times that one move has run it.
    sizes: u8,
}

/// Of the app's own statements, in the scripts that were loaded.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Statements {
    pub covered: usize,
    pub total: usize,
}

pub(crate) struct Gain {
    pub(crate) novelty: Novelty,
    /// The app's own that ran.
    pub(crate) functions: Vec<FunctionId>,
    pub(crate) path: Path,
}

impl<'a> Coverage<'a> {
    pub(crate) fn new(sources: &'a Sources<'a>) -> Self {
        let (lengths, functions, unrun, branches) = Default::default();
        Self { sources, lengths, functions, unrun, total: 0, branches }
    }

    /// Counts that are not `of_one_move` are sums, whose sizes and branches say nothing.
    pub(crate) fn add(&mut self, counts: &[Counts], of_one_move: bool) -> Gain {
        let mut gain = Gain { novelty: Novelty::Nothing, functions: Vec::new(), path: 0 };
        for Counts { script, functions } in counts {
            let length = self.read(script);
            // Of functions that end together, as in `a => b => c`, the statements are the innermost's, which is last.
            let mut by_end = BTreeMap::new();
            for ranges in functions {
                let Some(whole) = ranges.first() else { continue };
                by_end.insert(whole.end_offset, ranges);
                if whole.start_offset == 0 && whole.end_offset >= length {
                    by_end.insert(TOP_LEVEL, ranges);
                }
            }
            for (end, ranges) in by_end.into_iter().filter(|(_, ranges)| ranges.iter().any(|range| range.count > 0)) {
                self.add_function((script.number, end), ranges, of_one_move, &mut gain);
            }
        }
        gain
    }

    /// In the functions within them too.
    pub(crate) fn has_unrun_code(&self, functions: &BTreeSet<FunctionId>) -> bool {
        functions.iter().any(|&(script, start, end)| self.unrun.range((script, start)..(script, end)).next().is_some())
    }

    pub(crate) fn statements(&self) -> Statements {
        Statements { covered: self.total - self.unrun.len(), total: self.total }
    }

    /// A line has the count of its most often run statement.
    pub(crate) fn lcov(&self) -> String {
        let mut files: BTreeMap<&str, BTreeMap<u32, u64>> = BTreeMap::new();
        for (place, runs) in self.own() {
            let line = files.entry(short_path(&place.url)).or_default().entry(place.line).or_default();
            *line = runs.max(*line);
        }
        let mut text = String::new();
        for (file, lines) in files {
            let hit = lines.values().filter(|runs| **runs > 0).count();
            let counts = String::from_iter(lines.iter().map(|(line, runs)| format!("DA:{line},{runs}\n")));
            _ = writeln!(text, "TN:\nSF:{}\n{counts}LF:{}\nLH:{hit}\nend_of_record", printable(file), lines.len());
        }
        text
    }

    fn own(&self) -> impl Iterator<Item = (&SourcePlace, u64)> {
        self.functions.values().flatten().filter_map(|statement| Some((statement.place.as_ref()?, statement.runs)))
    }

    fn add_function(&mut self, id: (usize, u32), ranges: &[Counted], of_one_move: bool, gain: &mut Gain) {
        let Some(statements) = self.functions.get_mut(&id) else { return };
        let is_own = statements.iter().any(|statement| statement.place.is_some());
        gain.functions.extend(is_own.then_some((id.0, ranges[0].start_offset, ranges[0].end_offset)));
        let (mut coming, mut open) = (ranges.iter().peekable(), Vec::new());
        for statement in statements {
            while let Some(range) = coming.next_if(|range| range.start_offset <= statement.offset) {
                open.push(range);
            }
            while open.pop_if(|range| range.end_offset <= statement.offset).is_some() {}
            let Some(count) = open.last().map(|range| range.count).filter(|count| *count > 0) else { continue };
            let size = if is_own && of_one_move { size_of(count) } else { 0 };
            gain.novelty = gain.novelty.max(match statement.runs {
                0 => Novelty::Code,
                _ if statement.sizes & size != size => Novelty::Count,
                _ => Novelty::Nothing,
            });
            self.unrun.remove(&(id.0, statement.offset));
            statement.runs += u64::from(count);
            statement.sizes |= size;
        }
        for range in ranges.iter().filter(|_| is_own && of_one_move) {
            let branch = (id.0, range.start_offset, range.count > 0);
            // V8 lists a block that ran only if its count differs from that around it, so those that did not tell more.
            if range.count == 0 || range.start_offset == ranges[0].start_offset {
                gain.path ^= BuildHasherDefault::<DefaultHasher>::default().hash_one(branch);
            }
            if self.branches.insert(branch) {
                gain.novelty = gain.novelty.max(Novelty::Count);
            }
        }
    }

    /// Returns its length.
    fn read(&mut self, Script { number, url, start, text }: &Script) -> u32 {
        if let Some(length) = self.lengths.get(number) {
            return *length;
        }
        for found in statements::statements_of(text) {
            let column = found.column + 1 + if found.line == 0 { start.1 } else { 0 };
            let served = SourcePlace { url: url.clone(), line: start.0 + found.line + 1, column };
            let place = (!self.sources.is_library(&served)).then(|| self.sources.original(&served));
            self.total += usize::from(place.is_some() && self.unrun.insert((*number, found.offset)));
            let statement = Statement { offset: found.offset, place, runs: 0, sizes: 0 };
            self.functions.entry((*number, found.function_end.unwrap_or(TOP_LEVEL))).or_default().push(statement);
        }
        *self.lengths.entry(*number).or_insert(text.encode_utf16().count() as u32)
    }
}

fn size_of(count: u32) -> u8 {
    1 << match count {
        ..=5 => count - 1,
        6..=9 => 5,
        10..=31 => 6,
        _ => 7,
    }
}
