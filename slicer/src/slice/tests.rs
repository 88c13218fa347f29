use super::{Dependence, Level, Reason};
use crate::graph::builder::Log;
use crate::graph::{Fault, Graph, Use};

fn ranking((graph, fault): (Graph, Fault)) -> Vec<usize> {
    graph.ranking(fault).flatten().collect()
}

/// Listing 1, with the numbers of Figure 2. A dialog has four fields, and saving checks only the title.
fn todo_list() -> (Graph, Fault) {
    let mut log = Log::loaded();
    log.step(1);
    log.write("#add on:click", 1, 0);
    let open_dialog = |log: &mut Log, step| {
        log.step(step);
        log.rely_on(Use::Setting, "#add on:click");
        log.write("#dialog", step, 0);
        log.write("#save on:click", step, 0);
    };
    open_dialog(&mut log, 5);
    log.step(11);
    log.rely_on(Use::Target, "#dialog");
    log.write("#dialog", 0, 0);
    log.step(73);
    log.write("settings", 1, 0);
    log.idle_step(100);
    open_dialog(&mut log, 294);
    let fields = [(301, "#title"), (305, "#time"), (309, "#priority"), (313, "#colour")];
    for (step, field) in fields {
        log.idle_step(step);
        log.rely_on(Use::Target, "#dialog");
        log.site = step;
        log.write(field, 1, 0);
    }
    log.step(317);
    log.rely_on(Use::Setting, "#save on:click");
    log.site = 30;
    for (_, field) in fields {
        let value = log.read(field);
        log.write(&field.replace('#', "todo."), 1, value);
    }
    log.branch_on("todo.title");
    log.fail(0)
}

#[test]
fn figures_8_and_9_at_each_level() {
    let (graph, fault) = todo_list();
    for (level, expected) in [
        (Level::Handler, &[1, 5, 11, 73, 294, 301, 305, 309, 313, 317][..]),
        (Level::Js, &[317]),
        (Level::CoarseDom, &[1, 5, 11, 294, 301, 305, 309, 313, 317]),
        (Level::Dom, &[1, 294, 301, 305, 309, 313, 317]),
        (Level::Weak, &[1, 294, 301, 317]),
    ] {
        assert_eq!(graph.slice(fault, level), expected, "{level:?}");
    }
}

#[test]
fn tiers_go_from_the_ranking_to_what_the_rules_drop() {
    let (graph, fault) = todo_list();
    assert_eq!(Vec::from_iter(graph.tiers(fault)), [vec![317], vec![301, 294], vec![1], vec![305, 309, 313]]);
}

#[test]
fn each_dependence_has_its_reason() {
    let dependences = todo_list().0.dependences();
    let of_saving = Vec::from_iter(dependences.iter().filter(|dependence| dependence.step == 317));
    assert_eq!(Vec::from_iter(of_saving.iter().map(|dependence| dependence.on)), [294, 301, 305, 309, 313]);
    let reason = Reason { what: "#title".into(), written_at: 301, read_at: 30 };
    assert_eq!(*of_saving[1], Dependence { step: 317, on: 301, reason });
}

#[test]
fn figure_10_loses_a_by_rule_1_and_b_by_rule_2_but_keeps_c() {
    let mut log = Log::loaded();
    for (step, name) in [(1, "a"), (2, "b"), (3, "c")] {
        log.step(step);
        let old = log.read(name);
        log.write(name, 1, old);
    }
    log.step(4);
    let a = log.read("a");
    log.write("a", 2, a);
    log.rely_on(Use::IdleCondition, "b");
    log.branch_on("c");
    let (graph, fault) = log.fail(0);
    assert_eq!(graph.slice(fault, Level::Js), [1, 2, 3, 4]);
    assert_eq!(graph.slice(fault, Level::Weak), [3, 4]);
}

#[test]
fn a_value_that_reaches_the_fault_through_others_is_strong() {
    let mut log = Log::loaded();
    for (step, name) in [(0, "price"), (1, "count"), (2, "note")] {
        log.step(step);
        log.write(name, 1, 0);
    }
    log.step(3);
    let (price, count, _) = (log.read("price"), log.read("count"), log.read("note"));
    let product = log.join(price, count);
    log.write("total", 1, product);
    log.step(4);
    let total = log.read("total");
    let (graph, fault) = log.fail(total);
    assert_eq!(graph.slice(fault, Level::Weak), [0, 1, 3, 4]);
}

#[test]
fn a_timer_belongs_to_the_step_that_set_it() {
    let mut log = Log::loaded();
    log.step(0);
    let timer = log.deed();
    log.step(1);
    log.consequence(timer);
    log.write("answer", 1, 0);
    log.step(2);
    let answer = log.read("answer");
    let (graph, fault) = log.fail(answer);
    assert_eq!(graph.slice(fault, Level::Dom), [0, 2]);
}

/// Each step writes the slot, and a last one fails on it.
fn ranking_after_writes(values: &[i32]) -> Vec<usize> {
    let mut log = Log::loaded();
    for (step, value) in (0..).zip(values) {
        log.step(step);
        log.write("mode", *value, 0);
    }
    log.step(values.len() as i32);
    let mode = log.read("mode");
    ranking(log.fail(mode))
}

#[test]
fn of_a_run_of_equal_values_the_first_counts() {
    assert_eq!(ranking_after_writes(&[3, 5, 5, 5]), [4, 1]);
}

#[test]
fn a_value_that_is_back_as_the_load_left_it_needs_no_step() {
    assert_eq!(ranking_after_writes(&[3, 5, 0]), [3]);
}

#[test]
fn a_step_that_spoils_a_value_brings_the_step_that_restores_it() {
    let mut log = Log::loaded();
    log.step(0);
    log.write("item", 1, 0);
    log.write("#dialog", 1, 0);
    log.step(1);
    log.write("#dialog", 0, 0);
    log.step(2);
    log.rely_on(Use::Target, "#dialog");
    let item = log.read("item");
    let (graph, fault) = log.fail(item);
    assert_eq!(Vec::from_iter(graph.ranking(fault)), [vec![2], vec![0, 1]]);
}

#[test]
fn a_counter_that_every_step_bumps_ranks_below_a_rare_write() {
    let mut log = Log::loaded();
    for step in 0..20 {
        log.step(step);
        log.site = 10;
        let renders = log.read("renders");
        log.write("renders", step + 1, renders);
        if step == 4 {
            log.site = 20;
            log.write("coupon", 1, 0);
        }
    }
    log.step(20);
    let (renders, coupon) = (log.read("renders"), log.read("coupon"));
    let both = log.join(renders, coupon);
    assert_eq!(ranking(log.fail(both))[..3], [20, 4, 19]);
}

#[test]
fn a_long_chain_takes_no_stack() {
    let mut log = Log::loaded();
    for step in 0..30_000 {
        log.step(step);
        let count = log.read("count");
        log.write("count", step + 1, count);
    }
    let count = log.read("count");
    let (graph, fault) = log.fail(count);
    assert_eq!(graph.slice(fault, Level::Weak).len(), 30_000);
    assert_eq!(graph.ranking(fault).flatten().count(), 30_000);
}
