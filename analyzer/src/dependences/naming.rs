//! Gives an element a selector. It finds all that the abstract element stands for, and few others.

use rustc_hash::FxHashMap;

use crate::browser::{ANY, DOCUMENT, Source, Tree};
use crate::domain::{Name, Slot, Types, Value, strings};
use crate::machine::Machine;

pub(super) struct Naming<'m> {
    machine: &'m Machine<'m>,
    tree: &'m Tree,
    /// How many elements have a tag, and a tag with a class.
    counts: FxHashMap<(Name, Option<Name>), usize>,
}

impl<'m> Naming<'m> {
    pub(super) fn new(machine: &'m Machine<'m>) -> Self {
        let (tree, mut counts) = (&machine.page.tree, FxHashMap::default());
        for element in &tree.elements {
            let patterns = Vec::from_iter(element.attribute("class").into_iter().flat_map(|it| it.patterns()));
            let classes = patterns.iter().flat_map(|it| it.split_whitespace()).map(|it| Some(Name::from(it)));
            classes.chain([None]).for_each(|class| *counts.entry((element.tag, class)).or_default() += 1);
        }
        Self { machine, tree, counts }
    }

    /// One for each id that it may have, or else one. Unless it `is_apart`, siblings that look alike share theirs.
    pub(super) fn selectors(&self, index: usize, is_apart: bool) -> Vec<String> {
        let ids = self.always(index, "id", Slot::Id);
        match ids.constants().filter(|ids| ids.iter().all(|id| !id.is_empty())) {
            Some(ids) => ids.iter().map(|id| format!("#{}", escaped(id))).collect(),
            None => vec![self.without_id(index, is_apart)],
        }
    }

    fn without_id(&self, index: usize, is_apart: bool) -> String {
        let element = &self.tree.elements[index];
        match element.host {
            _ if index == DOCUMENT => return "html".into(),
            Some(host) if element.tag == "#shadow" => return self.selectors(host, is_apart).join(", "),
            _ if index == ANY || !element.is_element() => return "*".into(),
            _ => {}
        }
        let (own, mut classes) = (self.compound(index), self.classes(index).into_iter().map(Some).chain([None]));
        let mut parents = element.parents.iter().filter(|it| self.tree.elements[**it].tag != "#fragment");
        let is_unique = classes.any(|class| self.counts.get(&(element.tag, class)) == Some(&1));
        let (Some(&parent), None, false) = (parents.next(), parents.next(), is_unique) else { return own };
        let around = self.selectors(parent, is_apart);
        let ([around], true) = (&around[..], parent > ANY && self.tree.elements[parent].is_element()) else {
            return own;
        };

        let siblings = self.tree.elements[parent].children.iter().copied();
        let alike = Vec::from_iter(siblings.filter(|it| self.tree.elements[*it].tag == element.tag));
        let is_fixed = |it: &usize| self.tree.elements[*it].source == Source::Page && self.tree.stays(*it);
        let is_needed = is_apart && alike.iter().any(|it| *it != index && self.compound(*it).starts_with(&own));
        match alike.iter().position(|it| *it == index).filter(|_| is_needed && alike.iter().all(is_fixed)) {
            Some(position) => format!("{around} > {own}:nth-of-type({})", position + 1),
            None => format!("{around} > {own}"),
        }
    }

    fn compound(&self, index: usize) -> String {
        let tag = self.tree.elements[index].tag;
        let classes = self.classes(index).into_iter().map(|class| format!(".{}", escaped(&class)));
        [if tag.is_empty() { "*".into() } else { escaped(&tag) }].into_iter().chain(classes).collect()
    }

    /// Those that it never is without.
    fn classes(&self, index: usize) -> Vec<Name> {
        let all = self.always(index, "class", Slot::Classes);
        let lost = [index, ANY].map(|it| &self.tree.elements[it].lost_classes.strings);
        let is_kept = |class: &&str| {
            strings::is_constant(class)
                && all.strings.iter().all(|it| it.split_whitespace().any(|other| other == *class))
                && !lost.into_iter().flatten().any(|it| strings::may_equal(it, class))
        };
        let first = all.strings.first().filter(|_| all.types == Types::NONE).map_or("", |it| it.as_str());
        first.split_whitespace().filter(is_kept).map(Name::from).collect()
    }

    /// What an attribute is between events, with `ABSENT` if the element may lack it.
    fn always(&self, index: usize, name: &str, slot: Slot) -> Value {
        let is_replaced = |it: usize| self.tree.elements[it].attribute(name).is_some_and(|it| it.may_be_replaced);
        match self.tree.elements[index].source {
            _ if name == "class" && is_replaced(ANY) => Types::ABSENT.into(),
            Source::Script(origin) => {
                let objects = self.machine.heap.addresses(origin).filter_map(|it| self.machine.heap.get(it));
                objects.map(|it| it.get(slot).cloned().unwrap_or(Types::ABSENT.into())).collect()
            }
            _ => {
                let written = self.tree.elements[index].written(name).filter(|_| !is_replaced(index));
                written.map_or(Types::ABSENT.into(), Value::from)
            }
        }
    }
}

/// As a CSS identifier.
fn escaped(name: &str) -> String {
    let escape = |(position, character): (usize, char)| match character {
        '0'..='9' if position == 0 || position == 1 && name.starts_with('-') => format!("\\3{character} "),
        _ if character.is_control() => format!("\\{:x} ", character as u32),
        _ if character.is_ascii_alphanumeric() || !character.is_ascii() || "-_".contains(character) => character.into(),
        _ => format!("\\{character}"),
    };
    name.chars().enumerate().map(escape).collect()
}
