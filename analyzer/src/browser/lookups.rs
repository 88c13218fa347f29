//! Finds elements by id and by selector.

use std::collections::BTreeSet;

use super::aspects::PLACE;
use super::selectors::{Fit, Selector};
use super::tree::{ANY, DOCUMENT, Source};
use crate::builtins::Call;
use crate::domain::{Name, Slot, Types, Value, strings};
use crate::flow::SiteId;
use crate::machine::{Machine, Mode, Place, advice, closest};
use crate::report::WarningKind;

impl Machine<'_> {
    pub(super) fn look_up(&mut self, call: Call) -> Option<Value> {
        let selector: fn(&str) -> Selector = match call.name {
            "getElementById" => |id| Selector::with_attribute("id", id),
            "getElementsByName" => |name| Selector::with_attribute("name", name),
            "getElementsByClassName" => {
                |classes| Selector::parse(&classes.split_whitespace().flat_map(|it| [".", it]).collect::<String>())
            }
            "querySelector" | "querySelectorAll" | "getElementsByTagName" | "closest" | "matches" => Selector::parse,
            _ => return None,
        };
        let (texts, roots, mut found) = (self.texts(&call.argument(0)), self.elements_of(call.this), Value::default());
        let is_single = matches!(call.name, "getElementById" | "querySelector");
        for selector in texts.strings.iter().map(|text| selector(text)) {
            if let Some(id) =
                selector.sole_id().filter(|_| is_single && roots == [DOCUMENT] && texts.strings.len() == 1)
            {
                self.want_id(id);
            }
            for root in &roots {
                found.join(&match call.name {
                    "closest" | "matches" => self.closest_element(*root, &selector),
                    _ => self.search(call.this, *root, &selector, is_single),
                });
            }
        }
        Some(match call.name {
            "matches" => Types::BOOLEAN.into(),
            "querySelectorAll" | "getElementsByName" => {
                let list = self.new_host("NodeList", Some(found.only_objects()));
                if let ([text], [root], "querySelectorAll") = (&texts.strings[..], &roots[..], call.name) {
                    let tuple = self.all_that_fit(*root, &selector(text));
                    self.heap.change(list, |object| object.tuple = tuple);
                }
                list.into()
            }
            "getElementsByClassName" | "getElementsByTagName" => {
                self.new_host("HTMLCollection", Some(found.only_objects())).into()
            }
            _ => found,
        })
    }

    /// In order, where the page is loading and its own markup settles which they are.
    fn all_that_fit(&mut self, root: usize, selector: &Selector) -> Option<Vec<Value>> {
        let tree = &self.page.tree;
        if self.tasks.is_looping() || self.page.has_unknown_code || !tree.is_sure_in_page(root) {
            return None;
        }
        let mut within = tree.descendants(root);
        let is_open = within.iter().chain([&root, &ANY]).any(|it| tree.elements[*it].has_unknown_content);
        within.retain(|it| selector.fit(tree, *it) != Fit::No);
        let is_parsed = |it: usize| self.page.parsed_until.is_none_or(|last| it < last);
        let is_sure = |it: &usize| selector.fit(tree, *it) == Fit::Yes && tree.is_sure_in_page(*it) && is_parsed(*it);
        (!is_open && within.iter().all(is_sure)).then(|| within.into_iter().map(|it| self.element(it)).collect())
    }

    /// What may fit, with null unless something is sure to.
    fn search(&mut self, receiver: &Value, root: usize, selector: &Selector, is_single: bool) -> Value {
        let tree = &self.page.tree;
        let written = selector.sole_id().filter(|_| root == DOCUMENT).and_then(|id| tree.ids.get(&id).copied());
        if let Some(element) = written {
            let is_sure = tree.is_sure_in_page(element);
            if !is_sure {
                self.note_search(&[element], &Selector::default());
            }
            return self.element(element).or(if is_sure { Types::NONE } else { Types::QUIET_NULL });
        }
        let within = tree.descendants(root);
        let mut fitting: Vec<_> = within.iter().copied().filter(|it| selector.fit(tree, *it) != Fit::No).collect();
        let is_sure = receiver
            .objects
            .iter()
            .filter(|it| self.element_at(**it) == Some(root))
            .all(|it| self.surely_holds(&(*it).into(), root, selector));
        let is_open = within.iter().chain([&root, &ANY]).any(|it| tree.elements[*it].has_unknown_content)
            || self.page.has_unknown_code;
        if is_single {
            let is_first = |it: &usize| selector.fit(tree, *it) == Fit::Yes && tree.is_sure_in_page(*it);
            let first = fitting.iter().copied().find(is_first);
            fitting.retain(|it| first.is_none_or(|first| *it <= first || tree.elements[*it].source != Source::Page));
        }
        // Markup that is known tells what the author expects, and what fills its holes is nearly always text.
        fitting.extend((is_open && fitting.is_empty() || root == ANY).then_some(ANY));
        if receiver.objects.is_empty() || !receiver.objects.iter().all(|it| self.is_fresh(*it)) {
            self.note_search(&fitting, selector);
        }
        let found: Value =
            if root == ANY { self.any_element() } else { fitting.into_iter().map(|it| self.element(it)).collect() };
        found.or(if is_sure && root != ANY { Types::NONE } else { Types::QUIET_NULL })
    }

    fn note_search(&mut self, fitting: &[usize], selector: &Selector) {
        if !self.is_noting() {
            return;
        }
        let (tree, attributes) = (&self.page.tree, selector.attributes());
        let around = BTreeSet::from_iter(fitting.iter().flat_map(|it| tree.ancestors(*it)));
        let unsure = fitting.iter().chain(&around).filter(|it| !tree.is_sure_in_page(**it));
        let asked = fitting.iter().chain(around.iter().filter(|_| selector.asks_about_ancestors()));
        let read = asked.flat_map(|it| attributes.iter().map(|name| Place::Element(*it, *name)));
        let read = Vec::from_iter(read.chain(unsure.map(|it| Place::Element(*it, PLACE.into()))));
        read.into_iter().for_each(|place| self.note(Mode::Read, place));
    }

    fn surely_holds(&self, object: &Value, element: usize, selector: &Selector) -> bool {
        let tree = &self.page.tree;
        let has_it = |child: &usize| {
            let own = self.existing_element(*child);
            !tree.elements[*child].may_move
                && !tree.elements[ANY].may_move
                && (selector.fit(tree, *child) == Fit::Yes || self.surely_holds(&own, *child, selector))
        };
        let markups = self.entry(object, Slot::Markup);
        let is_in_markup =
            |markup: &Name| tree.fragments.get(&(element, *markup)).is_some_and(|roots| roots.iter().any(has_it));
        tree.elements[element].first_children.iter().any(|child| tree.stays(*child) && has_it(child))
            || !markups.strings.is_empty()
                && markups.types == Types::NONE
                && !tree.elements[ANY].may_be_emptied
                && markups.strings.iter().all(is_in_markup)
    }

    fn closest_element(&mut self, start: usize, selector: &Selector) -> Value {
        let tree = &self.page.tree;
        let way: Vec<_> = [start]
            .into_iter()
            .chain(if start == ANY { tree.descendants(ANY) } else { tree.ancestors(start) })
            .collect();
        let mut fitting: Vec<_> =
            way.into_iter().filter(|it| *it != ANY && selector.fit(tree, *it) != Fit::No).collect();
        let mut sure = std::iter::successors(Some(start), |it| tree.stays(*it).then(|| tree.elements[*it].parents[0]));
        let is_sure = sure.any(|it| it != ANY && selector.fit(tree, it) == Fit::Yes);
        fitting.extend(fitting.is_empty().then_some(ANY));
        self.note_search(&fitting, selector);
        fitting.into_iter().map(|it| self.element(it)).collect::<Value>().or(if is_sure {
            Types::NONE
        } else {
            Types::QUIET_NULL
        })
    }

    /// The warning belongs where the id is spelled out, which may be the call of a function such as `byId`.
    fn want_id(&mut self, id: Name) {
        let spells_it = |site: &SiteId| {
            self.loaded.get(&site.script).is_some_and(|it| it.site(*site).whole.source_text(it.text()).contains(&*id))
        };
        let site = self.call_sites().find(spells_it).unwrap_or(self.site);
        if self.is_speculating {
            return;
        }
        self.page.wanted_ids.insert((site, id));
        if let Some(element) = self.page.tree.ids.get(&id) {
            let is_early = self.page.parsed_until.is_some_and(|last| *element > last);
            let message =
                || format!("The element with the id `{id}` comes after this script, so it does not exist yet");
            is_early.then(|| self.remark(site, WarningKind::UnknownId, Some(message())));
        }
    }

    /// Once all elements are known.
    pub(crate) fn judge_ids(&mut self) {
        let tree = &self.page.tree;
        let ids: Vec<_> =
            tree.elements.iter().filter_map(|it| it.attribute("id")).flat_map(|it| it.patterns()).collect();
        let is_open = ids.contains(&strings::any())
            || self.page.has_unknown_code
            || tree.elements.iter().any(|it| it.has_unknown_content);
        for (site, id) in std::mem::take(&mut self.page.wanted_ids) {
            let is_in_text =
                |text: &Name| *text != id && text.split(['"', '\'', '=', ' ', '>']).any(|word| word == id.as_str());
            let is_written = self.loaded.values().any(|script| script.code.words.strings.iter().any(is_in_text));
            let may_exist = ids.iter().any(|it| *it != strings::any() && strings::may_equal(it, &id))
                || self.page.lacks_code
                || is_open && (is_written || closest(&id, ids.iter().copied()).is_none());
            let message = || format!("No element has the id `{id}`{}", advice(&id, ids.iter().copied()));
            if !may_exist
                || self.findings.remarks.get(&(site, WarningKind::UnknownId)).is_none_or(|it| it.flaw.is_none())
            {
                self.remark(site, WarningKind::UnknownId, (!may_exist).then(message));
            }
        }
    }
}
