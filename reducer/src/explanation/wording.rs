//! Reasons in plain words.

use jstrace_replayer::Outcome;
use jstrace_slicer::{Value, Way};
use jstrace_trace::Symptom;

use super::Place;
use super::choosing::Link;

const ON_SCREEN: &str = " on the screen";

/// Such as `It set coupon to null (cart.js:41); step 4 read that (total.js:17) and threw.`
pub(super) fn link(
    Link { cause, name, .. }: &Link,
    written: Option<&Place>,
    read: Option<&Place>,
    symptom: &Symptom,
) -> String {
    let subject = subject(name);
    let is_plain = subject == *name && !name.contains(' ');
    let deed = match cause.value {
        _ if name == "the focus" => "moved the focus".into(),
        _ if name == "the server" => "wrote to the server".into(),
        _ if name == "the page" => "led to another page".into(),
        _ if name == "a deleted record" => "deleted a record".into(),
        _ if name == "a removed member" => "removed an entry".into(),
        _ if name == "#place" => "added or removed an element".into(),
        _ if name.starts_with('+') => format!("added {subject} to a set"),
        _ if name.ends_with(ON_SCREEN) => format!("put {subject}"),
        Value::Constant(value)
            if is_plain || name.starts_with(|first: char| first == '%' || first.is_ascii_digit()) =>
        {
            format!("set {subject} to {value}")
        }
        Value::Absent => format!("removed {subject}"),
        Value::AsAfterLoad if is_plain => format!("reset {subject}"),
        _ if is_plain => format!("set {subject}"),
        _ => format!("changed {subject}"),
    };
    let reader = match (cause.read_by, symptom) {
        (Some(position), _) => format!("step {}", position + 1),
        (None, Symptom::When { .. }) if cause.is_fatal => "the condition".into(),
        (None, _) => "code that the load started".into(),
    };
    let usage = match cause.way {
        Way::Value => "read that",
        Way::Condition => "tested that",
        Way::Target => "cannot be made without that",
        Way::Setting => "set that off",
    };
    let end = match symptom {
        Symptom::SameError { .. } | Symptom::Error { .. } if cause.is_fatal && cause.way <= Way::Condition => {
            " and threw"
        }
        _ => "",
    };
    format!("It {deed}{}; {reader} {usage}{}{end}.", at(written), at(read))
}

/// For the step in whose events the symptom showed.
pub(super) fn ending(symptom: &Symptom, thrown_at: Option<&Place>) -> String {
    match symptom {
        Symptom::When { .. } => "The condition holds after it.".into(),
        Symptom::Reaches { file, line, .. } => format!("It ran {file}:{line}."),
        _ => format!("It threw the error{}.", at(thrown_at)),
    }
}

/// What happened in a replay without the step.
pub(super) fn absence(first_skipped: Option<usize>, outcome: &Outcome) -> String {
    match (outcome.shown_after, first_skipped, outcome.gaps.first()) {
        (Some(_), ..) => {
            "Without it the symptom showed in a replay too, so the live app may or may not need it.".into()
        }
        (_, Some(position), _) => format!("Without it, step {} cannot be made.", position + 1),
        (_, _, Some(gap)) => format!("Without it, {gap}."),
        _ => "Without it, the other steps can be made, but the symptom does not show.".into(),
    }
}

/// From the slicer's name for a slot.
pub(super) fn subject(name: &str) -> String {
    match (name.split_at_checked(1), name.strip_prefix("on:")) {
        (_, Some(event)) => format!("a {event} listener"),
        (Some(("@", attribute)), _) => format!("an element's {attribute} attribute"),
        (Some(("%", state)), _) => format!("an element's {state}"),
        (Some((".", class)), _) => format!("an element's class {class}"),
        (Some(("+", member)), _) => format!("{member:?}"),
        (Some(("#", "place")), _) => "an element's place in the page".into(),
        (Some(("#", "loss")), _) => "an element's children".into(),
        (Some(("#", "text")), _) => "an element's text".into(),
        (Some(("#", "rest")), _) => "an element".into(),
        (None, _) => "a value".into(),
        _ if name.parse::<usize>().is_ok() => format!("item {name}"),
        _ if let Some(tag) = name.strip_prefix("a ").and_then(|rest| rest.strip_suffix(ON_SCREEN)) => {
            format!("the <{tag}>{ON_SCREEN}")
        }
        _ if name == "an element" => "an item of an array".into(),
        _ => name.into(),
    }
}

fn at(place: Option<&Place>) -> String {
    place.map(|place| format!(" ({place})")).unwrap_or_default()
}
