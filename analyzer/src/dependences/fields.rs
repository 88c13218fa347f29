//! What the browser itself changes on an event, with or without a handler.

use crate::browser::aspects::CONTENT;
use crate::browser::{ANY, Element, Tree};
use crate::domain::{Name, strings};

pub(super) const LINKS_WITHIN_PAGE: &str = r##"a[href^="#"]"##;
const WITHOUT_STATE: [&str; 5] = ["button", "hidden", "image", "reset", "submit"];

pub(super) fn events_of_browser(tree: &Tree) -> impl Iterator<Item = (usize, Name)> {
    tree.elements.iter().enumerate().filter_map(|(index, element)| match element.tag.as_str() {
        "summary" => Some((index, "click".into())),
        "button" | "input" if may_be(element, "type", "reset") => Some((index, "click".into())),
        _ => (!states_of(element).is_empty()).then(|| (index, "input".into())),
    })
}

pub(super) fn links_within_page(tree: &Tree) -> Vec<usize> {
    (0..tree.elements.len()).filter(|it| is_link_within_page(&tree.elements[*it])).collect()
}

pub(super) fn is_link_within_page(element: &Element) -> bool {
    element.tag == "a" && element.attribute("href").is_some_and(|href| href.patterns().any(|it| it.starts_with('#')))
}

/// The properties that the event changes, each with its element.
pub(super) fn changed_by(tree: &Tree, index: usize, r#type: Name) -> Vec<(usize, Name)> {
    let element = &tree.elements[index];
    let states = |it: usize| states_of(&tree.elements[it]).into_iter().map(move |state| (it, state.into()));
    match (r#type.as_str(), element.tag.as_str()) {
        ("input", _) => states(index).collect(),
        ("click", "summary") => element.parents.iter().map(|details| (*details, "open".into())).collect(),
        ("click", _) if may_be(element, "type", "reset") => {
            let forms = tree.ancestors(index).into_iter().filter(|it| tree.elements[*it].tag == "form");
            forms.flat_map(|form| tree.descendants(form)).flat_map(states).collect()
        }
        ("scroll", _) => vec![(index, "scrolltop".into())],
        _ => Vec::new(),
    }
}

/// A form with an invalid field is not submitted.
pub(super) fn validated_by(tree: &Tree, index: usize, r#type: Name) -> Vec<(usize, Name)> {
    const CONSTRAINTS: [&str; 5] = ["required", "pattern", "min", "max", "minlength"];
    let has_constraint = |it: &Element| {
        CONSTRAINTS.iter().any(|name| it.attribute(name).is_some())
            || ["email", "url", "number"].iter().any(|kind| may_be(it, "type", kind))
    };
    let within = if r#type == "submit" && index != ANY { tree.descendants(index) } else { Vec::new() };
    let fields = within.into_iter().filter(|it| has_constraint(&tree.elements[*it]));
    fields.flat_map(|it| changed_by(tree, it, "input".into())).collect()
}

/// What else changes with a property.
pub(super) fn changed_with(tree: &Tree, index: usize, key: Name) -> Vec<(usize, Name)> {
    let element = &tree.elements[index];
    let having = |tag: &str, all: Vec<usize>, key: &str| {
        all.into_iter().filter(|it| tree.elements[*it].tag == tag).map(|it| (it, key.into())).collect()
    };
    match (element.tag.as_str(), key.as_str()) {
        ("select" | "textarea", CONTENT) => vec![(index, "value".into())],
        ("select", "value") => having("option", tree.descendants(index), "selected"),
        ("option", "selected") => having("select", tree.ancestors(index), "value"),
        ("input", "checked") if may_be(element, "type", "radio") => {
            let names = Vec::from_iter(element.attribute("name").into_iter().flat_map(|it| it.patterns()));
            let is_of_group = |it: &usize| names.iter().any(|name| may_be(&tree.elements[*it], "name", name));
            having("input", (0..tree.elements.len()).filter(is_of_group).collect(), "checked")
        }
        _ => Vec::new(),
    }
}

/// What a person can change of it.
fn states_of(element: &Element) -> Vec<&'static str> {
    let fixed_type = element.attribute("type").filter(|it| it.later.is_bottom()).and_then(|it| it.first);
    match (element.tag.as_str(), fixed_type.map(|it| it.to_lowercase()).as_deref()) {
        ("input", Some("checkbox" | "radio")) => vec!["checked"],
        ("input", Some(kind)) if WITHOUT_STATE.contains(&kind) => Vec::new(),
        ("input", _) if ["checkbox", "radio"].iter().any(|it| may_be(element, "type", it)) => vec!["value", "checked"],
        ("input" | "select" | "textarea", _) => vec!["value"],
        _ if element.attribute("contenteditable").is_some() => vec![CONTENT],
        _ => Vec::new(),
    }
}

fn may_be(element: &Element, attribute: &str, value: &str) -> bool {
    element.attribute(attribute).is_some_and(|it| it.patterns().any(|it| strings::may_equal(&it, value)))
}
