//! Finds a small subsequence on which an oracle still shows the symptom. It does no I/O.

mod flakiness;
mod ranked;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub(crate) use flakiness::{Persistent, Rate, measure};
pub(crate) use ranked::{Growth, Widened, drop_unlikely, widen};

/// Items are positions in the sequence that the oracle holds, in rising order.
pub(crate) trait Oracle {
    type Error;

    /// Where these items show the symptom, returns those of them that really took part.
    fn test(&mut self, items: &[usize]) -> Result<Option<Vec<usize>>, Self::Error>;

    /// Says which tests come next for as long as each fails, so that they can be begun side by side.
    fn foresee(&mut self, _upcoming: impl Iterator<Item = Vec<usize>>) {}
}

/// Dropping any two of this many items takes 66 tests, which is about what the rest of a search takes.
const MOST_ITEMS_FOR_PAIRS: usize = 12;
/// Likewise for any three.
const MOST_ITEMS_FOR_TRIPLES: usize = 8;
/// Above those sizes only neighbours are dropped together, up to this many.
const LONGEST_RUN: usize = 4;
/// Above this size each test is slow and there are many, so only two neighbours are.
const MOST_ITEMS_FOR_LONG_RUNS: usize = 24;

/// In a longer sequence, short endings are tried first: they cost little, and bugs are often made on the spot.
const FEWEST_ITEMS_FOR_ENDINGS: usize = 128;
const SHORTEST_ENDING: usize = 16;
/// A result this long may have taken a roundabout way.
const FEWEST_ITEMS_FOR_SECOND_LOOK: usize = 6;
/// How many items before each kept one a second look takes back.
const LEAD_UP: usize = 2;

/// Searches a whole sequence of `count` items.
pub(crate) fn narrow<O: Oracle>(count: usize, oracle: &mut O) -> Result<Vec<usize>, O::Error> {
    let lengths = std::iter::successors(Some(SHORTEST_ENDING), |length| Some(length * 4));
    let endings = lengths.take_while(|length| count >= FEWEST_ITEMS_FOR_ENDINGS && *length <= count / 4);
    let ending = endings
        .map(|length| oracle.test(&Vec::from_iter(count - length..count)))
        .find_map(Result::transpose)
        .transpose()?;
    let kept = drop_chunks(ending.unwrap_or_else(|| (0..count).collect()), oracle)?;
    if kept.len() < FEWEST_ITEMS_FOR_SECOND_LOOK {
        return Ok(kept);
    }

    // Late items may have gone only because early ones could do their job, at greater length. With what led up to
    // the last kept item back in, or else to each, the sweep from the start drops the early ones instead.
    for first in [kept.len() - 1, 0] {
        let lead_ups = kept[first..].iter().flat_map(|item| item.saturating_sub(LEAD_UP)..*item);
        let wider = Vec::from_iter(BTreeSet::from_iter(lead_ups.chain(kept.iter().copied())));
        if wider.len() > kept.len()
            && wider.len() <= count / 2
            && let Some(ran) = oracle.test(&wider)?
        {
            let other = drop_chunks(ran, oracle)?;
            return Ok(if other.len() < kept.len() { other } else { kept });
        }
    }
    Ok(kept)
}

/// Returns a subsequence from which no single item can go. `items` must show the symptom, and so does every
/// value that the variable takes: that is the invariant of each loop here.
///
/// Chunks of falling size are dropped, each size in one sweep. Unlike ddmin it never tests a chunk alone and never
/// starts a size again after a success: those tests nearly always fail (Zhang et al., counter-based delta debugging).
pub(crate) fn drop_chunks<O: Oracle>(mut items: Vec<usize>, oracle: &mut O) -> Result<Vec<usize>, O::Error> {
    let mut size = items.len();
    while size > 1 {
        size = size.min(items.len()).div_ceil(2);
        items = sweep(items, size, oracle)?;
    }
    drop_singles(items, oracle)
}

fn drop_singles<O: Oracle>(mut items: Vec<usize>, oracle: &mut O) -> Result<Vec<usize>, O::Error> {
    loop {
        let before = items.len();
        items = sweep(items, 1, oracle)?;
        if items.len() == before {
            return Ok(items);
        }
    }
}

/// Goes past that: steps such as open and close, or add and delete, can only go together.
/// The items in `likely` are tried alone, but in no group.
pub(crate) fn drop_groups<O: Oracle>(
    items: Vec<usize>,
    likely: &[usize],
    oracle: &mut O,
) -> Result<Vec<usize>, O::Error> {
    let drop_some = if likely.is_empty() { drop_chunks } else { drop_singles };
    let mut items = drop_some(items, oracle)?;
    'smaller: loop {
        let mut groups = groups(items.len());
        groups.retain(|group| !group.iter().any(|position| likely.contains(&items[*position])));
        let without = |group: &Vec<usize>| {
            Vec::from_iter(
                (0..items.len()).filter(|position| !group.contains(position)).map(|position| items[position]),
            )
        };
        for next in 0..groups.len() {
            oracle.foresee(groups[next..].iter().map(without));
            if let Some(ran) = oracle.test(&without(&groups[next]))? {
                items = drop_some(ran, oracle)?;
                continue 'smaller;
            }
        }
        return Ok(items);
    }
}

/// Goes from the start, where dropping saves every later test the most.
/// The last item nearly always sets the symptom off, so it is dropped only on its own.
fn sweep<O: Oracle>(mut items: Vec<usize>, size: usize, oracle: &mut O) -> Result<Vec<usize>, O::Error> {
    let mut start = 0;
    let spared = usize::from(size > 1);
    while start + spared < items.len() {
        let last = items.len() - spared;
        let without_chunk = |start: usize| [&items[..start], &items[last.min(start + size)..]].concat();
        oracle.foresee((start..last).step_by(size).map(without_chunk));
        match oracle.test(&without_chunk(start))? {
            Some(ran) => {
                start = ran.partition_point(|item| *item < items[start]);
                items = ran;
            }
            None => start += size,
        }
    }
    Ok(items)
}

/// Positions to drop together, likeliest first. The last item sets the symptom off, so it is in no group.
fn groups(count: usize) -> Vec<Vec<usize>> {
    let last = count.saturating_sub(1);
    let longest_run = if count <= MOST_ITEMS_FOR_LONG_RUNS { LONGEST_RUN } else { 2 };
    let runs = (2..=longest_run).flat_map(|length| (length..=last).map(move |end| (end - length..end).collect()));
    let pairs = || (0..last).flat_map(move |first| (first + 1..last).map(move |second| (first, second)));
    let apart = pairs().filter(|(first, second)| second - first > 1).map(|(first, second)| vec![first, second]);
    let triples = pairs().flat_map(|(first, second)| {
        (second + 1..last).filter(move |third| third - first > 2).map(move |third| vec![first, second, third])
    });
    runs.chain(apart.take_while(|_| count <= MOST_ITEMS_FOR_PAIRS))
        .chain(triples.take_while(|_| count <= MOST_ITEMS_FOR_TRIPLES))
        .collect()
}
