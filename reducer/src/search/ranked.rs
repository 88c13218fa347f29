//! Searches that know which items are likely to be needed.

use std::collections::{BTreeSet, HashSet};

use super::Oracle;

/// The chance that an item is needed is about this, divided by its rank.
const NEEDED_AT_FIRST_RANK: f64 = 1.8;
const HIGHEST_PRIOR: f64 = 0.9;

/// How many items the first test is to have, and how many times more each further one. No tier is split for that.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Growth {
    pub(crate) first: usize,
    pub(crate) factor: f64,
}

#[derive(Debug)]
pub(crate) struct Widened {
    /// The items of the last test, the likeliest first.
    pub(crate) order: Vec<usize>,
    /// How many of them have been tested in vain.
    pub(crate) too_few: usize,
    /// Those that took part, if the symptom showed.
    pub(crate) shown: Option<Vec<usize>>,
}

/// Tests ever longer beginnings of `tiers`, until one shows the symptom.
pub(crate) fn widen<O: Oracle>(
    tiers: impl Iterator<Item = Vec<usize>>,
    growth: Growth,
    oracle: &mut O,
) -> Result<Widened, O::Error> {
    let (mut tiers, mut order, mut wanted) = (tiers.peekable(), Vec::new(), growth.first);
    let mut too_few = 0;
    loop {
        order.extend(tiers.next().unwrap_or_default());
        while let Some(tier) = tiers.next_if(|tier| order.len() + tier.len() <= wanted) {
            order.extend(tier);
        }
        let shown = oracle.test(&Vec::from_iter(BTreeSet::from_iter(order.iter().copied())))?;
        if shown.is_some() || tiers.peek().is_none() {
            return Ok(Widened { order, too_few, shown });
        }
        (too_few, wanted) = (order.len(), (order.len() as f64 * growth.factor).ceil() as usize);
    }
}

/// Drops the group of items with the greatest expected gain, and learns from each failure (Wang et al., probabilistic
/// delta debugging). It ends where each item has failed to go on its own. All items together must show the symptom,
/// and each has a rank, from 0 for the likeliest to be needed. Those with a rank below `too_few` are not enough.
pub(crate) fn drop_unlikely<O: Oracle>(
    ranks: &[usize],
    too_few: usize,
    oracle: &mut O,
) -> Result<Vec<usize>, O::Error> {
    let mut items = Vec::from_iter(0..ranks.len());
    let prior = |item: usize| (NEEDED_AT_FIRST_RANK / (ranks[item] + 1) as f64).min(HIGHEST_PRIOR);
    // The last item nearly always sets the symptom off.
    let mut chances: Vec<_> = items.iter().rev().skip(1).map(|item| (prior(*item), *item)).collect();
    let is_late = |item: usize| too_few > 0 && ranks[item] >= too_few;
    let none_needed: f64 = chances.iter().filter(|(_, item)| is_late(*item)).map(|(chance, _)| 1.0 - chance).product();
    chances.iter_mut().filter(|(_, item)| is_late(*item)).for_each(|(chance, _)| *chance /= 1.0 - none_needed);
    let mut chances = Chances(chances);
    while let Some(rest) = chances.next_test(&items) {
        let mut unlucky = chances.clone();
        let later = std::iter::from_fn(|| {
            unlucky.learn_from_failure();
            unlucky.next_test(&items)
        });
        oracle.foresee([rest.clone()].into_iter().chain(later));
        match oracle.test(&rest)? {
            Some(ran) => {
                chances.0.retain(|(_, item)| ran.binary_search(item).is_ok());
                items = ran;
            }
            None => chances.learn_from_failure(),
        }
    }
    Ok(items)
}

/// The chance that it is needed, for each item that may yet go.
#[derive(Clone)]
struct Chances(Vec<(f64, usize)>);

impl Chances {
    fn next_test(&mut self, items: &[usize]) -> Option<Vec<usize>> {
        self.0.sort_by(|one, other| one.0.total_cmp(&other.0));
        let dropped: HashSet<_> = self.0[..most_promising(&self.0).0].iter().map(|(_, item)| *item).collect();
        (!dropped.is_empty()).then(|| items.iter().copied().filter(|item| !dropped.contains(item)).collect())
    }

    /// Of the latest `next_test`.
    fn learn_from_failure(&mut self) {
        match most_promising(&self.0) {
            (1, _) => drop(self.0.remove(0)),
            (count, success) => self.0[..count].iter_mut().for_each(|(chance, _)| *chance /= 1.0 - success),
        }
    }
}

/// How many of the least likely to drop, and the chance that none of them is needed.
fn most_promising(chances: &[(f64, usize)]) -> (usize, f64) {
    let mut best = (0, 1.0);
    for (chance, _) in chances {
        let next = (best.0 + 1, best.1 * (1.0 - chance));
        if next.0 as f64 * next.1 <= best.0 as f64 * best.1 {
            break;
        }
        best = next;
    }
    best
}
