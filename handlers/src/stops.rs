//! Chooses the moments of a visit at which to fire events. Firing changes a page, so each costs a replay.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// Bounds the time for a long visit.
const MOST_STOPS: usize = 12;

/// Few numbers of steps after which the page has shown every shape, and whether they do show all.
/// The start and the end are always among them: a library can add and drop handlers without a trace in the page.
pub(crate) fn choose(shapes: &BTreeMap<usize, Vec<u32>>, steps: usize) -> (BTreeSet<usize>, bool) {
    let mut stops = BTreeSet::from([0, steps]);
    loop {
        let seen: HashSet<_> = stops.iter().filter_map(|stop| shapes.get(stop)).flatten().collect();
        let gains =
            shapes.iter().map(|(stop, all)| (all.iter().filter(|it| !seen.contains(it)).count(), Reverse(*stop)));
        match gains.max() {
            None | Some((0, _)) => return (stops, true),
            Some(_) if stops.len() == MOST_STOPS => return (stops, false),
            Some((_, Reverse(stop))) => stops.insert(stop),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_moments_that_show_something_new_are_chosen() {
        let shapes = [vec![1], vec![1, 2], vec![1, 2, 3], vec![1, 2, 3], vec![1]];
        assert_eq!(choose(&(0..).zip(shapes).collect(), 4), (BTreeSet::from([0, 2, 4]), true));
    }

    #[test]
    fn a_visit_with_too_many_different_moments_is_not_covered() {
        let (stops, is_covered) = choose(&(0..=30).map(|stop| (stop, vec![stop as u32])).collect(), 30);
        assert_eq!((stops.len(), is_covered), (MOST_STOPS, false));
    }
}
