use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::builder::Log;
use super::log::{EVENT, WRITE};
use super::packing::{FLAG_SHIFT, Record, pack, size_of, unpack};
use super::{Chunk, Graph, WATCHED};
use crate::Level;

const LEVELS: [Level; 5] = [Level::Handler, Level::Js, Level::CoarseDom, Level::Dom, Level::Weak];

fn graph_of(chunks: impl IntoIterator<Item = Chunk>) -> Graph {
    let mut graph = Graph::default();
    let realm = graph.add_realm(None);
    chunks.into_iter().for_each(|chunk| graph.add(realm, chunk));
    graph
}

fn record_with(field: impl Strategy<Value = i32>) -> impl Strategy<Value = Record> {
    (1..=8, 0..32, prop::array::uniform8(field)).prop_map(|(kind, flags, mut record)| {
        record[0] = kind | flags << FLAG_SHIFT;
        let size = size_of(&record);
        record[size..].fill(0);
        record
    })
}

#[test]
fn a_page_reads_what_an_earlier_page_stored() {
    let (mut first, mut second) = (Log::loaded(), Log::loaded());
    first.step(0);
    first.write("$cart", 1, 0);
    first.step(1);
    first.step(2);
    second.step(3);
    let cart = second.read("$cart");
    second.error("empty", cart);

    let mut graph = Graph::default();
    for (led_by, log) in [(None, first), (Some(2), second)] {
        let realm = graph.add_realm(led_by);
        graph.add(realm, log.chunk());
    }
    assert_eq!(graph.slice(graph.error("empty").unwrap(), Level::Weak), [0, 3]);
}

#[test]
fn a_load_and_what_it_sets_off_belong_to_the_step_that_led_to_it() {
    let mut log = Log::loaded();
    log.consequence(0);
    log.error("at the start", 0);
    let mut graph = Graph::default();
    let realm = graph.add_realm(Some(7));
    graph.add(realm, log.chunk());
    assert_eq!(graph.slice(graph.error("at the start").unwrap(), Level::Dom), [7]);
}

#[test]
fn a_fault_is_found_by_its_message_or_else_is_the_last_error() {
    let mut log = Log::loaded();
    for (step, message) in ["wanted", "wanted", "other", WATCHED].into_iter().enumerate() {
        log.step(step as i32);
        log.error(message, 0);
    }
    let graph = graph_of([log.chunk()]);
    let steps = [graph.error("wanted"), graph.error("Script error."), graph.watched()];
    assert_eq!(steps.map(|fault| graph.slice(fault.unwrap(), Level::Dom)), [[1], [2], [3]]);
}

#[test]
fn what_is_no_log_leaves_the_graph_not_whole() {
    let whole = Log::loaded().chunk().records;
    let write_of_no_event = pack(&[[WRITE, 99, 1, 1, 0, 0, 0, 0]]);
    for records in ["é", "]", "0000000000", &whole[..whole.len() - 1], &write_of_no_event] {
        let graph = graph_of([Chunk { records: records.into(), names: Vec::new() }, Log::loaded().chunk()]);
        assert!(!graph.is_whole(), "{records}");
    }
    assert!(graph_of([Log::loaded().chunk()]).is_whole());
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn records_survive_packing(records in prop::collection::vec(record_with(any::<i32>()), 0..20)) {
        let text = pack(&records);
        prop_assert_eq!(serde_json::to_string(&text).unwrap().len(), text.len() + 2);
        prop_assert_eq!(unpack(&text), Some(records));
    }

    /// A page can write to its own log. Its records name the first event, so that they get as far as the slicing.
    #[test]
    fn any_log_can_be_sliced(mut records in prop::collection::vec(record_with(-1..60), 0..30)) {
        records.iter_mut().filter(|record| ![1, 3, 4].contains(&(record[0] & 15))).for_each(|record| record[1] = 1);
        records.insert(0, [EVENT, -1, 0, 0, 0, 0, 0, 0]);
        let graph = graph_of([Chunk { records: pack(&records), names: vec!["step".into(); 30] }]);
        prop_assert!(graph.is_whole());
        if let Some(fault) = graph.error("") {
            let steps = LEVELS.into_iter().flat_map(|level| graph.slice(fault, level)).chain(graph.tiers(fault).flatten());
            prop_assert!(steps.max().is_none_or(|last| last < 60));
        }
    }
}
