//! Makes elements, and moves them about.

use super::aspects::{CONTENT, PLACE};
use super::tree::{ANY, Element, Source};
use crate::builtins::Call;
use crate::domain::{Address, Name, Slot, Types, Value, strings};
use crate::machine::{Birth, Kind, Machine, Mode, Place};

/// Markup that an element sets in itself can hold such an element again.
const MOST_ELEMENTS: usize = 200_000;

impl Machine<'_> {
    pub(crate) fn element(&mut self, index: usize) -> Value {
        let Element { source, interface, .. } = self.page.tree.elements[index];
        if !matches!(source, Source::Script(_)) {
            self.given(Birth::OfElement(index, ""), source == Source::Page, |this| {
                (Kind::Element(index), this.instance(interface.name))
            });
        }
        self.existing_element(index)
    }

    /// The bottom, for an element of markup that no code has met yet.
    pub(super) fn existing_element(&self, index: usize) -> Value {
        let origin = match self.page.tree.elements[index].source {
            Source::Script(origin) => Some(origin),
            _ => self.existing_origin(Birth::OfElement(index, "")),
        };
        origin.into_iter().flat_map(|origin| self.heap.addresses(origin)).collect()
    }

    pub(crate) fn any_element(&mut self) -> Value {
        self.element(ANY)
    }

    pub(crate) fn element_at(&self, address: Address) -> Option<usize> {
        if let Kind::Element(index) = self.kind(address) { Some(*index) } else { None }
    }

    pub(crate) fn is_any_element(&self, address: Address) -> bool {
        self.element_at(address) == Some(ANY)
    }

    /// A node of another document, or one that is not known, is `ANY`. Text is none.
    pub(crate) fn elements_of(&self, value: &Value) -> Vec<usize> {
        let of = |address: &Address| match self.kind(*address) {
            Kind::Element(index) => Some(*index),
            Kind::Host { interface, .. } if interface.is_a("CharacterData") => None,
            _ => Some(ANY),
        };
        let mut elements: Vec<_> =
            value.objects.iter().filter_map(of).chain(value.may_be(Types::UNKNOWN).then_some(ANY)).collect();
        elements.dedup();
        elements
    }

    pub(super) fn create(&mut self, tag: Name) -> Value {
        let tag = if strings::is_constant(&tag) { tag.to_lowercase().into() } else { Name::default() };
        let origin = self.origin(self.birth_here(&format!("<{tag}>")), |this, origin| {
            Kind::Element(this.page.tree.add(tag, Source::Script(origin)))
        });
        let index = self.element_at(Address { origin, generation: 0 }).unwrap_or(ANY);
        let object = self.instance(self.page.tree.elements[index].interface.name);
        let element = Value::from(self.allocate_at(origin, object));
        self.upgrade(index, &element);
        element
    }

    pub(super) fn flag(&mut self, index: usize, flag: fn(&mut Element) -> &mut bool) {
        self.version += u32::from(!std::mem::replace(flag(&mut self.page.tree.elements[index]), true));
    }

    pub(crate) fn lose_track_of(&mut self, index: usize) {
        self.flag(index, |it| &mut it.has_unknown_content);
        if self.page.tree.elements[index].parents.is_empty() && index > ANY {
            self.version += u32::from(self.page.tree.link(ANY, index));
        }
    }

    pub(super) fn node_function(&mut self, call: Call) -> Option<Value> {
        let (first, own) = (call.argument(0), self.elements_of(call.this));
        let parents = self.parents_of(&own);
        match call.name {
            "createElement" | "createElementNS" => {
                let tags = self.texts(&call.argument(usize::from(call.name != "createElement")));
                return Some(tags.strings.into_iter().map(|tag| self.create(tag)).collect());
            }
            "createDocumentFragment" => return Some(self.create("#fragment".into())),
            "insertRow" | "insertCell" => {
                let made = self.create(if call.name == "insertRow" { "tr" } else { "td" }.into());
                self.insert(&own, &made);
                return Some(made);
            }
            "attachShadow" => return Some(self.attach_shadow(call.this)),
            // A copy is the same abstract element, which from then on stands for several.
            "cloneNode" | "importNode" => {
                let original = if call.name == "cloneNode" { call.this.clone() } else { first };
                for index in self.elements_of(&original).into_iter().filter(|it| *it != ANY) {
                    self.note_within(Mode::Read, index, &strings::any());
                    let family = [vec![index], self.page.tree.descendants(index)].concat();
                    let copied: Value = family.into_iter().map(|it| self.element(it)).collect();
                    copied.objects.iter().for_each(|address| self.heap.retire(address.origin));
                }
                return Some(original);
            }
            "appendChild" | "insertBefore" | "moveBefore" => self.insert(&own, &first),
            "append" | "prepend" => self.insert(&own, &call.arguments.all()),
            "add" if call.member.owner == "HTMLSelectElement" => self.insert(&own, &first),
            "before" | "after" => self.insert(&parents, &call.arguments.all()),
            "insertAdjacentElement" | "insertAdjacentText" => self.insert(&[own, parents].concat(), &call.argument(1)),
            "insertAdjacentHTML" | "write" | "writeln" => {
                let is_inside =
                    first.constants().is_some_and(|it| it.iter().all(|it| *it == "beforeend" || *it == "afterbegin"));
                let markup = self.markups(&call.argument(usize::from(call.name == "insertAdjacentHTML")));
                self.page.lacks_code |=
                    call.name.starts_with("write") && markup.strings.iter().any(|it| it.contains("<scr"));
                self.add_markup(&if is_inside { own } else { [own, parents].concat() }, &markup);
            }
            "replaceChildren" => {
                self.empty(call.this, &Name::default().into());
                self.insert(&own, &call.arguments.all());
            }
            "replaceChild" | "removeChild" => {
                let old = call.argument(usize::from(call.name == "replaceChild"));
                // Whatever it is, it is a child of this element.
                if self.elements_of(&old).contains(&ANY) {
                    self.empty(call.this, &Value::any_string())
                } else {
                    self.take_out(&self.elements_of(&old))
                }
                self.insert(&own, &if call.name == "replaceChild" { first } else { Value::default() });
                return Some(self.known(old.only_objects()));
            }
            "show" | "showModal" | "close" | "showPopover" | "hidePopover" => {
                own.iter().for_each(|element| self.change_reach(*element));
                return None;
            }
            "deleteRow" | "deleteCell" => self.empty(call.this, &Value::any_string()),
            "remove" | "replaceWith" => {
                self.take_out(&own);
                self.insert(&parents, &call.arguments.all());
            }
            _ => return None,
        }
        Some(if matches!(call.name, "appendChild" | "insertBefore") {
            self.known(call.argument(0).without(Types::NULLISH))
        } else {
            self.declared(call.member.result, call.this)
        })
    }

    pub(super) fn parents_of(&self, elements: &[usize]) -> Vec<usize> {
        elements
            .iter()
            .flat_map(|it| if *it == ANY { vec![ANY] } else { self.page.tree.elements[*it].parents.clone() })
            .collect()
    }

    fn attach_shadow(&mut self, host: &Value) -> Value {
        let root = self.create("#shadow".into());
        for (host, root) in self.elements_of(host).into_iter().zip(std::iter::repeat(self.elements_of(&root)[0])) {
            self.page.tree.elements[host].inner_root = Some(root);
            self.page.tree.elements[root].host = Some(host);
        }
        self.set_entry(host, Slot::ShadowRoot, &root);
        root
    }

    pub(super) fn take_out(&mut self, elements: &[usize]) {
        for element in elements {
            self.flag(*element, |it| &mut it.may_move);
            self.note(Mode::Write, Place::Element(*element, PLACE.into()));
            self.parents_of(&[*element])
                .into_iter()
                .for_each(|parent| self.note(Mode::Write, Place::Element(parent, CONTENT.into())));
        }
    }

    fn insert(&mut self, parents: &[usize], nodes: &Value) {
        let known = self.objects_where(nodes, |kind| matches!(kind, Kind::Element(_)));
        let is_vague = nodes.may_be(Types::UNKNOWN) || self.elements_of(&known).contains(&ANY);
        let unpacked = |it: usize| {
            if self.page.tree.elements[it].tag == "#fragment" {
                self.page.tree.elements[it].children.clone()
            } else {
                vec![it]
            }
        };
        let children: Vec<_> =
            self.elements_of(&known).into_iter().filter(|it| *it != ANY).flat_map(unpacked).collect();
        for child in children.iter().copied() {
            let element = &self.page.tree.elements[child];
            // A template keeps its content, since it is a copy that is inserted.
            let is_of_template =
                element.parents.first().is_some_and(|it| self.page.tree.elements[*it].tag == "#fragment");
            if !is_of_template && !matches!(element.source, Source::Script(_)) {
                self.take_out(&[child]);
            }
            parents.iter().for_each(|parent| self.version += u32::from(self.page.tree.link(*parent, child)));
            self.note(Mode::Write, Place::Element(child, PLACE.into()));
            self.connect(child);
        }
        for parent in parents {
            self.note_added_to(*parent);
            is_vague.then(|| self.flag(*parent, |it| &mut it.has_unknown_content));
        }
    }

    /// Where a node comes to stand depends on those that are there.
    fn note_added_to(&mut self, parent: usize) {
        let (place, own) = (Place::Element(parent, CONTENT.into()), self.existing_element(parent));
        if !own.objects.iter().any(|it| self.is_fresh(*it)) {
            self.note(Mode::Read, place);
        }
        self.note(Mode::Write, place);
    }

    /// Takes away the children, and notes the markup that comes in their place.
    pub(super) fn empty(&mut self, elements: &Value, markup: &Value) {
        self.set_entry(elements, Slot::Markup, markup);
        self.note_replaced(elements, CONTENT.into());
        for element in self.elements_of(elements) {
            // An element that is not known is nearly always given text, where it has had no more than text.
            if element != ANY {
                self.flag(element, |it| &mut it.may_be_emptied);
            }
            self.note(Mode::Write, Place::Element(element, CONTENT.into()));
            self.page.tree.elements[element]
                .children
                .clone()
                .into_iter()
                .for_each(|child| self.note(Mode::Write, Place::Element(child, PLACE.into())));
        }
    }

    pub(super) fn markups(&mut self, value: &Value) -> Value {
        self.texts(value).strings.iter().map(|text| super::markup::skeleton(text)).collect()
    }

    pub(super) fn add_markup(&mut self, parents: &[usize], markups: &Value) {
        for (parent, markup) in
            parents.iter().flat_map(|parent| markups.strings.iter().map(move |markup| (*parent, *markup)))
        {
            let (known, is_new) =
                (self.page.tree.elements.len(), !self.page.tree.fragments.contains_key(&(parent, markup)));
            if is_new && known < MOST_ELEMENTS {
                self.page.tree.add_fragment(parent, markup);
                self.version += 1;
            }
            self.note_added_to(parent);
            let roots = self.page.tree.fragments.get(&(parent, markup)).cloned().unwrap_or_default();
            roots.iter().for_each(|root| self.note(Mode::Write, Place::Element(*root, PLACE.into())));
            let mut waiting = roots;
            while let Some(index) = waiting.pop() {
                waiting.extend(&self.page.tree.elements[index].first_children);
                self.listen_by_attributes(index);
                self.bring_to_life(index);
            }
        }
    }
}
