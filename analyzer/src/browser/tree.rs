//! The elements that a page may have, and how they may be nested.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::api::{self, Interface};
use crate::domain::{Name, Origin, Value};

pub(crate) const DOCUMENT: usize = 0;
/// Stands for an element that may be any of the others, or one that the analysis has not seen.
pub(crate) const ANY: usize = 1;

pub(crate) struct Tree {
    pub(crate) elements: Vec<Element>,
    /// The elements that an element gets for a piece of markup.
    pub(super) fragments: FxHashMap<(usize, Name), Vec<usize>>,
    /// The first element of the page's markup with each id.
    pub(crate) ids: FxHashMap<Name, usize>,
}

pub(crate) struct Element {
    /// In lower case, or such as `#document` for another kind of node. Empty if it is not known.
    pub(crate) tag: Name,
    pub(crate) interface: &'static Interface,
    pub(crate) source: Source,
    pub(crate) attributes: FxHashMap<Name, Attribute>,
    pub(crate) parents: Vec<usize>,
    pub(crate) children: Vec<usize>,
    /// The children that its own markup gave it.
    pub(crate) first_children: Vec<usize>,
    /// Its shadow root, or the content of a template.
    pub(crate) inner_root: Option<usize>,
    pub(crate) host: Option<usize>,
    pub(crate) lost_classes: Value,
    pub(crate) may_move: bool,
    pub(super) may_be_emptied: bool,
    pub(crate) has_unknown_content: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    Page,
    /// Markup that a script has set, which may be set many times.
    Markup,
    Script(Origin),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Attribute {
    pub(crate) first: Option<Name>,
    /// The strings that scripts may set it to, or add to it as classes.
    pub(crate) later: Value,
    pub(crate) may_be_replaced: bool,
}

impl Attribute {
    pub(crate) fn written(value: &str) -> Self {
        Self { first: Some(value.into()), ..Self::default() }
    }

    pub(crate) fn patterns(&self) -> impl Iterator<Item = Name> {
        self.first.iter().chain(&self.later.strings).copied()
    }
}

impl Element {
    pub(crate) fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.get(&Name::from(name))
    }

    /// As its markup has it.
    pub(crate) fn written(&self, name: &str) -> Option<Name> {
        self.attribute(name)?.first
    }

    pub(crate) fn is_element(&self) -> bool {
        !self.tag.starts_with('#')
    }
}

impl Tree {
    pub(crate) fn new() -> Self {
        let mut tree = Self { elements: Vec::new(), fragments: FxHashMap::default(), ids: FxHashMap::default() };
        tree.add("#document".into(), Source::Page);
        tree.add(Name::default(), Source::Markup);
        tree
    }

    pub(crate) fn add(&mut self, tag: Name, source: Source) -> usize {
        let name = match tag.as_str() {
            "#document" => "Document",
            "#fragment" => "DocumentFragment",
            "#shadow" => "ShadowRoot",
            tag => api::interface_of_tag(tag),
        };
        self.elements.push(Element {
            tag,
            interface: api::interface(name).expect("the model has the interfaces that it names"),
            source,
            attributes: FxHashMap::default(),
            parents: Vec::new(),
            children: Vec::new(),
            first_children: Vec::new(),
            inner_root: None,
            host: None,
            lost_classes: Value::default(),
            may_move: false,
            may_be_emptied: false,
            has_unknown_content: false,
        });
        self.elements.len() - 1
    }

    /// Returns whether that is news.
    pub(crate) fn link(&mut self, parent: usize, child: usize) -> bool {
        let is_new = !self.elements[child].parents.contains(&parent);
        if is_new {
            self.elements[child].parents.push(parent);
            self.elements[parent].children.push(child);
        }
        is_new
    }

    fn reach(&self, start: &[usize], next: impl Fn(&Element) -> Vec<usize>) -> Vec<usize> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        let mut waiting: Vec<_> =
            start.iter().rev().flat_map(|it| next(&self.elements[*it]).into_iter().rev()).collect();
        while let Some(element) = waiting.pop() {
            if seen.insert(element) {
                found.push(element);
                waiting.extend(next(&self.elements[element]).into_iter().rev());
            }
        }
        found
    }

    /// With what has been put into an element that is not known.
    pub(crate) fn descendants(&self, element: usize) -> Vec<usize> {
        if element == ANY {
            (ANY..self.elements.len()).collect()
        } else {
            self.reach(&[element, ANY], |it| it.children.clone())
        }
    }

    /// The way that an event takes, out of shadow roots too.
    pub(crate) fn ancestors(&self, element: usize) -> Vec<usize> {
        self.reach(&[element], |it| it.parents.iter().copied().chain(it.host.filter(|_| it.tag == "#shadow")).collect())
    }

    /// Whether it is still where its markup put it.
    pub(crate) fn stays(&self, element: usize) -> bool {
        let is_fixed = |it: usize| !self.elements[it].may_move && !self.elements[ANY].may_move;
        let keeps = |parent: &usize| !self.elements[*parent].may_be_emptied && !self.elements[ANY].may_be_emptied;
        is_fixed(element) && self.elements[element].parents.first().is_some_and(keeps)
    }

    pub(super) fn is_sure_in_page(&self, mut element: usize) -> bool {
        while element != DOCUMENT && self.elements[element].source == Source::Page && self.stays(element) {
            element = self.elements[element].parents[0];
        }
        element == DOCUMENT
    }

    pub(crate) fn first_with_tag(&self, tag: &str) -> Option<usize> {
        self.elements.iter().position(|it| it.tag == tag && it.source == Source::Page)
    }
}
