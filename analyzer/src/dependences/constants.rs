//! The constants of the app's scripts, as values worth typing into a field.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::machine::Machine;
use crate::scripts::Script;

/// A longer one is markup or prose.
const LONGEST_STRING: usize = 200;

/// Each once: those that are compared with something, and then the others, both in the order of the source.
pub(super) fn of(scripts: &[Arc<Script>], machines: &[Machine]) -> (Vec<String>, Vec<f64>) {
    let words = || scripts.iter().filter(|script| script.is_apps()).map(|script| &script.code.words);
    let accesses = || machines.iter().filter_map(|machine| machine.accesses.as_ref());

    let mut seen = FxHashSet::default();
    let mut strings = Vec::from_iter(words().flat_map(|it| &it.strings));
    strings.retain(|text| (1..=LONGEST_STRING).contains(&text.len()) && seen.insert(**text));
    strings.sort_by_key(|text| !accesses().any(|it| it.compared_strings.contains(*text)));

    let mut seen = FxHashSet::default();
    let mut numbers = Vec::from_iter(words().flat_map(|it| it.numbers.iter().copied()));
    numbers.retain(|number| number.is_finite() && seen.insert(number.to_bits()));
    numbers.sort_by_key(|number| !accesses().any(|it| it.compared_numbers.contains(&number.to_bits())));

    (strings.into_iter().map(ToString::to_string).collect(), numbers)
}
