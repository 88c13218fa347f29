use serde_json::{Value, json};

use super::*;

const ENDED: Millis = 5000.0;

fn place(name: &str) -> Value {
    json!({ "target": { "tag": "button", "role": "button", "name": name, "path": name }, "point": [10, 10] })
}

fn field() -> Value {
    json!({ "target": { "tag": "input", "role": "textbox", "name": "Title", "path": "input" }, "placed": false, "masked": false })
}

fn down(at: u32, name: &str, modifiers: &[&str]) -> Value {
    json!({ "at": at, "type": "down", "place": place(name), "button": "left", "modifiers": modifiers, "seed": 1 })
}

fn up(at: u32, point: [u32; 2]) -> Value {
    json!({ "at": at, "type": "up", "point": point })
}

fn key_down(at: u32, key: &str, modifiers: &[&str]) -> Value {
    json!({ "at": at, "type": "keyDown", "field": field(), "key": { "key": key, "code": key, "modifiers": modifiers }, "seed": 1 })
}

fn key_up(at: u32, code: &str) -> Value {
    json!({ "at": at, "type": "keyUp", "code": code })
}

fn moved(at: u32, name: &str) -> Value {
    json!({ "at": at, "type": "move", "place": place(name) })
}

fn arrival(at: u32, reload: bool, delta: Option<i32>) -> Value {
    json!({ "at": at, "type": "arrival", "url": "http://a/b", "reload": reload, "delta": delta })
}

fn bare(at: u32, kind: &str) -> Value {
    json!({ "at": at, "type": kind })
}

#[track_caller]
fn check(events: &[Value], expected: &[&str]) {
    let events = events.iter().map(|event| serde_json::from_value(event.clone()).unwrap()).collect();
    let grouped = group_into_steps(events, 0.0, ENDED, &mut Bodies::default());
    let words: Vec<_> = grouped.steps.iter().map(|step| step.describe(&grouped.targets)).collect();
    assert_eq!(words, expected);
    let accounted = grouped.steps.iter().map(Step::duration).sum::<Millis>() + grouped.tail;
    assert!((accounted - ENDED).abs() < 0.01, "the steps account for {accounted} ms");
}

#[test]
fn the_way_to_a_target_is_no_step() {
    check(
        &[moved(5, "Other"), moved(9, "Save"), down(10, "Save", &[]), up(90, [12, 11])],
        &[r#"Click the "Save" button"#],
    );
}

#[test]
fn the_last_way_is_a_hover() {
    check(&[moved(5, "Other"), moved(9, "Save")], &[r#"Hover over the "Save" button"#]);
}

#[test]
fn a_double_click_is_one_step_even_if_the_hand_slips() {
    let events = [
        down(10, "A", &[]),
        up(20, [10, 10]),
        moved(25, "A"),
        down(30, "A", &[]),
        bare(30, "repeated"),
        up(40, [10, 10]),
    ];
    check(&events, &[r#"Double-click the "A" button"#]);
}

#[test]
fn a_press_that_travels_is_a_drag() {
    check(&[down(10, "A", &[]), up(200, [60, 10])], &[r#"Drag the "A" button 50 px right"#]);
}

#[test]
fn overlapping_keys_are_one_run_until_a_pause() {
    let events =
        [key_down(10, "a", &[]), key_down(50, "b", &[]), key_up(60, "a"), key_up(90, "b"), key_down(900, "c", &[])];
    check(&events, &[r#"Type "ab" into the "Title" field"#, r#"Type "c" into the "Title" field"#]);
}

#[test]
fn a_modifier_belongs_to_what_it_modifies() {
    let chord = [
        key_down(10, "Control", &["Control"]),
        key_down(20, "z", &["Control"]),
        key_up(30, "z"),
        key_up(40, "Control"),
    ];
    check(&chord, &["Press Control+z"]);
    let click = [key_down(10, "Shift", &["Shift"]), down(20, "A", &["Shift"]), up(30, [10, 10]), key_up(40, "Shift")];
    check(&click, &[r#"Click the "A" button, holding Shift"#]);
    check(&[key_down(10, "Alt", &["Alt"]), key_up(40, "Alt")], &["Press Alt"]);
}

#[test]
fn a_paste_takes_the_place_of_its_chord() {
    let paste = json!({ "at": 21, "type": "paste", "field": field(), "text": "hi", "html": "", "seed": 2 });
    check(&[key_down(20, "v", &["Control"]), paste, key_up(30, "v")], &[r#"Paste "hi" into the "Title" field"#]);
}

#[test]
fn a_choice_takes_the_place_of_the_click_that_opened_the_list() {
    let options = json!([{ "value": "s", "label": "Sea view" }]);
    let target = json!({ "tag": "select", "role": "combobox", "name": "Cabin", "path": "Cabin" });
    let select = json!({ "at": 900, "type": "select", "target": target, "options": options, "seed": 2 });
    check(&[moved(5, "Cabin"), down(10, "Cabin", &[]), select], &[r#"Choose "Sea view" in the "Cabin" drop-down"#]);
}

#[test]
fn a_navigation_that_ends_in_a_download_does_not_hide_the_next_reload() {
    check(&[arrival(1, false, None), bare(10, "leaving"), arrival(3000, true, None)], &["Reload the page"]);
}

#[test]
fn a_page_may_be_dated_just_before_its_announcement() {
    check(&[arrival(1, false, None), bare(21, "leaving"), arrival(20, false, None)], &[]);
}

#[test]
fn only_navigations_by_the_person_are_steps() {
    let events = [
        arrival(1, false, None),
        bare(10, "leaving"),
        arrival(20, false, None),
        arrival(30, false, Some(-1)),
        arrival(40, true, None),
        arrival(50, false, None),
    ];
    check(&events, &["Go back", "Reload the page", "Go to http://a/b"]);
}
