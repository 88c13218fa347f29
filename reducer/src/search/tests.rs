use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

struct Fake<F> {
    judge: F,
    tests: usize,
}

impl<F: FnMut(&[usize]) -> Option<Vec<usize>>> Oracle for Fake<F> {
    type Error = Infallible;

    fn test(&mut self, items: &[usize]) -> Result<Option<Vec<usize>>, Infallible> {
        self.tests += 1;
        Ok((self.judge)(items))
    }
}

fn showing_if(mut shows: impl FnMut(&[usize]) -> bool) -> Fake<impl FnMut(&[usize]) -> Option<Vec<usize>>> {
    Fake { judge: move |items: &[usize]| shows(items).then(|| items.to_vec()), tests: 0 }
}

fn holds_all(items: &[usize], needed: &BTreeSet<usize>) -> bool {
    needed.iter().all(|item| items.binary_search(item).is_ok())
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A length, and some positions below it.
fn needed_among(lengths: std::ops::Range<usize>) -> impl Strategy<Value = (usize, BTreeSet<usize>)> {
    lengths.prop_flat_map(|length| (Just(length), prop::collection::btree_set(0..length, 0..6)))
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn finds_exactly_the_needed_items_in_few_tests((length, needed) in needed_among(6..3000)) {
        let mut oracle = showing_if(|items| holds_all(items, &needed));
        let Ok(found) = drop_chunks((0..length).collect(), &mut oracle);
        prop_assert_eq!(found, Vec::from_iter(needed.iter().copied()));
        let halvings = length.ilog2() as usize + 3;
        prop_assert!(oracle.tests <= 2 * (needed.len() + 1) * halvings, "{} tests", oracle.tests);
    }

    #[test]
    fn the_result_shows_and_no_item_can_go_whatever_the_oracle(length in 1..40usize, seed: u64) {
        let shows = |items: &[usize]| items.len() == length || hash((seed, items)).is_multiple_of(4);
        let Ok(found) = drop_groups((0..length).collect(), &[], &mut showing_if(shows));
        prop_assert!(shows(&found));
        for position in 0..found.len() {
            let without = [&found[..position], &found[position + 1..]].concat();
            prop_assert!(!shows(&without));
        }
    }

    #[test]
    fn items_that_did_not_run_go_for_free((length, needed) in needed_among(6..500)) {
        let judge = |items: &[usize]| holds_all(items, &needed).then(|| Vec::from_iter(needed.iter().copied()));
        let Ok(found) = drop_chunks((0..length).collect(), &mut Fake { judge, tests: 0 });
        prop_assert_eq!(found, Vec::from_iter(needed.iter().copied()));
    }

    #[test]
    fn pairs_that_only_go_together_go(order in Just(Vec::from_iter(0..10usize)).prop_shuffle()) {
        let is_balanced = |items: &[usize]| order.chunks(2).all(|pair| items.contains(&pair[0]) == items.contains(&pair[1]));
        let Ok(found) = drop_groups((0..11).collect(), &[], &mut showing_if(|items| items.contains(&10) && is_balanced(items)));
        prop_assert_eq!(found, [10]);
    }

    #[test]
    fn a_flaky_oracle_never_costs_a_needed_item_and_rarely_leaves_another((length, needed) in needed_among(6..200), percent in 30..70u64, seed: u64) {
        let mut runs = 0;
        let mut oracle = showing_if(|items| {
            runs += 1;
            holds_all(items, &needed) && hash((seed, runs)) % 100 < percent
        });
        let all = Vec::from_iter(0..length);
        let Ok(rate) = measure(Rate::default(), || oracle.test(&all).map(|ran| ran.is_some()));
        let Ok(found) = drop_groups(all, &[], &mut Persistent { oracle, tries: rate.tries() });
        prop_assert!(holds_all(&found, &needed));
        prop_assert!(rate.is_steady() || found.len() <= needed.len() + 1, "{found:?} at {rate:?}");
    }
}

#[test]
fn a_roundabout_way_gives_place_to_a_direct_one() {
    let (direct, roundabout) = (BTreeSet::from([20, 77, 78, 79]), BTreeSet::from([20, 22, 24, 26, 28, 30, 79]));
    let shows = |items: &[usize]| holds_all(items, &direct) || holds_all(items, &roundabout);
    let Ok(stuck) = drop_chunks((0..80).collect(), &mut showing_if(shows));
    assert_eq!(stuck, Vec::from_iter(roundabout.clone()));
    assert_eq!(narrow(80, &mut showing_if(shows)), Ok(Vec::from_iter(direct.clone())));
}

#[test]
fn a_bug_made_at_the_end_of_a_long_sequence_needs_no_long_test() {
    let mut longest = 0;
    let found = narrow(
        10_000,
        &mut showing_if(|items| {
            longest = longest.max(items.len());
            holds_all(items, &BTreeSet::from([9950, 9999]))
        }),
    );
    assert_eq!((found, longest), (Ok(vec![9950, 9999]), 64));
}

#[test]
fn an_error_ends_the_search() {
    struct Failing;
    impl Oracle for Failing {
        type Error = &'static str;
        fn test(&mut self, _: &[usize]) -> Result<Option<Vec<usize>>, Self::Error> {
            Err("interrupted")
        }
    }
    assert_eq!(drop_groups(vec![0, 1, 2], &[], &mut Failing), Err("interrupted"));
}

fn one_by_one(order: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    order.iter().map(|item| vec![*item])
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn widening_stops_soon_after_the_last_needed_item((length, needed) in needed_among(6..500)) {
        let mut oracle = showing_if(|items| holds_all(items, &needed));
        let Ok(widened) = widen(one_by_one(&Vec::from_iter(0..length)), Growth { first: 1, factor: 2.0 }, &mut oracle);
        let enough = needed.last().map_or(1, |last| last + 1);
        prop_assert!(widened.too_few < enough);
        prop_assert_eq!(widened.shown, Some(Vec::from_iter(0..enough.next_power_of_two().min(length))));
    }

    #[test]
    fn any_ranks_lead_to_exactly_the_needed_items(
        ranks in Just(Vec::from_iter(0..40usize)).prop_shuffle(),
        mut needed in prop::collection::btree_set(0..39usize, 0..6),
        too_few in 0..45usize,
    ) {
        needed.insert(39);
        let Ok(found) = drop_unlikely(&ranks, too_few, &mut showing_if(|items| holds_all(items, &needed)));
        prop_assert_eq!(found, Vec::from_iter(needed));
    }
}

#[test]
fn widening_does_not_wait_for_a_large_tier_or_ask_for_more_than_it_needs() {
    let tiers = [vec![9], vec![7, 8], Vec::from_iter(0..7)].into_iter().chain(std::iter::from_fn(|| unreachable!()));
    let Ok(widened) = widen(tiers, Growth { first: 6, factor: 2.0 }, &mut showing_if(|items| items.contains(&7)));
    assert_eq!(widened.shown, Some(vec![7, 8, 9]));
}

#[test]
fn widening_can_fail_or_need_nothing() {
    let growth = Growth { first: 1, factor: 2.0 };
    let Ok(failed) = widen(one_by_one(&[2, 0, 1]), growth, &mut showing_if(|_| false));
    assert_eq!((failed.shown, failed.order), (None, vec![2, 0, 1]));
    let Ok(empty) = widen(one_by_one(&[]), growth, &mut showing_if(|_| true));
    assert_eq!(empty.shown, Some(Vec::new()));
}

#[test]
fn good_ranks_take_fewer_tests_than_none() {
    let needed = BTreeSet::from([10, 40, 63]);
    let ranks = Vec::from_iter((0..64).map(|item| if needed.contains(&item) { 0 } else { item + 3 }));
    let [mut guided, mut blind] = [(); 2].map(|()| showing_if(|items| holds_all(items, &needed)));
    assert_eq!(drop_unlikely(&ranks, 0, &mut guided), drop_chunks((0..64).collect(), &mut blind));
    assert!(2 * guided.tests < blind.tests, "{} and {}", guided.tests, blind.tests);
}

#[test]
fn a_likely_item_can_go_alone_but_is_in_no_group() {
    let shows = |items: &[usize]| {
        items.contains(&5) && [[0, 1], [2, 3]].iter().all(|[one, other]| items.contains(one) == items.contains(other))
    };
    assert_eq!(drop_groups((0..6).collect(), &[0, 4], &mut showing_if(shows)), Ok(vec![0, 1, 5]));
}
