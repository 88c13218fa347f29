//! Reasons in plain words.

use jstrace_replayer::Outcome;
use jstrace_slicer::{Naming, Value, Way};
use jstrace_trace::Symptom;

use super::Place;
use super::choosing::Link;

const ON_SCREEN: &str = " on the screen";

/// Such as `It set coupon to null (cart.js:41); step 4 read that (total.js:17) and threw.`
pub(super) fn link(link: &Link, written: Option<&Place>, read: Option<&Place>, symptom: &Symptom) -> String {
    let (cause, deed) = (&link.cause, deed(link));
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

fn deed(link @ Link { cause, name, .. }: &Link) -> String {
    let subject = subject(link);
    match (cause.naming, name.as_str()) {
        (Naming::SetMember, _) if cause.value == Value::Absent => return format!("removed {subject} from a set"),
        (Naming::SetMember, _) => return format!("added {subject} to a set"),
        (Naming::Key, _) => {}
        (_, "the focus") => return "moved the focus".into(),
        (_, "the server") => return "wrote to the server".into(),
        (_, "the page") => return "led to another page".into(),
        (_, "a deleted record") => return "deleted a record".into(),
        (_, "a removed member") => return "removed an entry".into(),
        (_, "#place") => return "added or removed an element".into(),
        _ if name.ends_with(ON_SCREEN) => return format!("put {subject}"),
        _ => {}
    }
    let is_index = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit());
    let is_plain = if cause.naming == Naming::Key { !is_index } else { subject == *name && !name.contains(' ') };
    match cause.value {
        Value::Constant(value) if is_plain || is_index || name.starts_with('%') => format!("set {subject} to {value}"),
        Value::Absent => format!("removed {subject}"),
        Value::AsAfterLoad if is_plain => format!("reset {subject}"),
        _ if is_plain => format!("set {subject}"),
        _ => format!("changed {subject}"),
    }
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

pub(super) fn subject(Link { cause, name, .. }: &Link) -> String {
    let is_word = !name.is_empty() && name.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '$'));
    match cause.naming {
        Naming::SetMember => format!("{name:?}"),
        Naming::Key if !is_word => format!("{name:?}"),
        Naming::Key | Naming::Usual => from_slicers_name(name),
    }
}

fn from_slicers_name(name: &str) -> String {
    match (name.split_at_checked(1), name.strip_prefix("on:")) {
        (_, Some(event)) => format!("a {event} listener"),
        (Some(("@", attribute)), _) => format!("an element's {attribute} attribute"),
        (Some(("%", state)), _) => format!("an element's {state}"),
        (Some((".", class)), _) => format!("an element's class {class}"),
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
