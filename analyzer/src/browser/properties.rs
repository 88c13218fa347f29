//! The properties of the browser's objects.

use super::aspects::{CLASS, CONTENT, LAYOUT, PLACE};
use super::attributes::{data_attribute, part_of_style, reflected};
use super::effects::state_of;
use super::outside;
use super::tree::{ANY, DOCUMENT, Source};
use crate::api::{self, GLOBALS, Interface, Member};
use crate::domain::{Address, Key, Name, Slot, Types, Value, strings};
use crate::machine::{Birth, Kind, Machine, Mode, Place};
use crate::scripts::Role;

impl Machine<'_> {
    pub(crate) fn interface_of(&self, kind: &Kind) -> Option<&'static Interface> {
        match kind {
            Kind::Host { interface, .. } => Some(interface),
            Kind::Element(index) => Some(self.page.tree.elements[*index].interface),
            Kind::View(_, name) => api::interface(name),
            Kind::Global => api::interface(self.page.global_interface()),
            Kind::Array => api::interface("Array"),
            Kind::Promise => api::interface("Promise"),
            _ => None,
        }
    }

    pub(crate) fn browsers_global(&self, name: Name) -> Option<Member> {
        [GLOBALS, self.page.global_interface()].into_iter().find_map(|it| api::interface(it)?.member(&name))
    }

    /// What the model has for an object on the chain of prototypes, where no script has put anything.
    pub(crate) fn of_browser(&mut self, kind: &Kind, receiver: &Value, name: Name) -> Option<Value> {
        let member = match kind {
            Kind::Global if name == "globalThis" => return Some(self.global().into()),
            Kind::Global => api::interface(GLOBALS)?.member(&name)?,
            Kind::Prototype(_) if name == "__proto__" => {
                return Some(self.known(self.entry(receiver, Slot::Prototype)));
            }
            Kind::Prototype(interface) => interface.member(&name)?,
            Kind::View(element, "DOMStringMap") => {
                return Some(self.attribute(*element, data_attribute(&name))).filter(|it| !it.is_only(Types::ABSENT));
            }
            _ => return None,
        };
        Some(self.member(receiver, member))
    }

    fn member(&mut self, receiver: &Value, member: Member) -> Value {
        if member.is_method() {
            return self
                .given(Birth::Method(member), true, |this| (Kind::Native(member), this.instance("Function")))
                .into();
        }
        let holder = receiver.objects.first().map(|address| (*address, self.kind(*address).clone()));
        let special = match (holder, member.name) {
            (_, "prototype") if member.owner != "Function" => {
                member.result.split('<').next().map(|name| self.prototype(name).into())
            }
            (Some((_, Kind::Global)), "window" | "self" | "frames")
            | (Some((_, Kind::Element(DOCUMENT))), "defaultView") => Some(self.global().into()),
            (Some((_, Kind::Global)), "document") | (Some((_, Kind::Element(_))), "ownerDocument") => {
                Some(self.element(DOCUMENT))
            }
            (Some((address, Kind::Element(index))), _) => self.property_of_element(address, index, member),
            (Some((_, Kind::View(element, interface))), _) => {
                let part = if interface == "DOMTokenList" { CLASS.into() } else { part_of_style(member.name) };
                self.note(Mode::Read, Place::Element(element, part));
                None
            }
            (Some((address, Kind::Host { interface, .. })), _) => {
                self.note_read(
                    address,
                    if member.name == "size" { Slot::Elements.into() } else { Key::Named(member.name.into()) },
                );
                state_of(interface.name).inspect(|state| self.note_outside(Mode::Read, state));
                None
            }
            _ => None,
        };
        special.unwrap_or_else(|| self.declared(member.result, receiver))
    }

    fn property_of_element(&mut self, address: Address, index: usize, member: Member) -> Option<Value> {
        let tree = &self.page.tree;
        let (element, name) = (&tree.elements[index], member.name);
        let (related, aspect, is_sure) = match name {
            "style" => return Some(self.view(index, "CSSStyleDeclaration")),
            "classList" => return Some(self.view(index, "DOMTokenList")),
            "dataset" => return Some(self.view(index, "DOMStringMap")),
            "shadowRoot" if index != ANY => {
                return Some(
                    self.entry(&address.into(), Slot::ShadowRoot).replacing(Types::MISSING, Types::QUIET_NULL),
                )
                .filter(|it| !it.is_bottom());
            }
            "id" => {
                return Some(
                    self.attribute(index, name.into()).replacing(Types::MISSING, Types::NONE).or(self.unset_id(index)),
                );
            }
            "content" if element.tag == "template" => (element.inner_root.into_iter().collect(), "", true),
            "host" if element.tag == "#shadow" => (element.host.into_iter().collect(), "", true),
            "body" | "head" | "documentElement" if index == DOCUMENT => (
                tree.first_with_tag(if name == "documentElement" { "html" } else { name }).into_iter().collect(),
                "",
                true,
            ),
            "parentNode" | "parentElement" if index != ANY => {
                (element.parents.clone(), PLACE, element.source == Source::Page && tree.stays(index))
            }
            "children" | "firstElementChild" | "lastElementChild" if index != ANY => {
                let is_open = element.has_unknown_content || !tree.elements[ANY].children.is_empty();
                (
                    element.children.iter().copied().chain(is_open.then_some(ANY)).collect::<Vec<_>>(),
                    CONTENT,
                    element.first_children.iter().any(|it| tree.stays(*it)),
                )
            }
            _ => {
                self.note_property(index, name);
                // Only a document has no text, and only a frame outside the page no window.
                let is_there = name == "textContent" && index != DOCUMENT
                    || name == "contentWindow" && self.page.tree.is_sure_in_page(index);
                return is_there.then(|| self.declared(member.result, &address.into()).without(Types::NULLISH));
            }
        };
        if !aspect.is_empty() {
            self.note(Mode::Read, Place::Element(index, aspect.into()));
        }
        let found: Value = related.into_iter().map(|it| self.element(it)).collect();
        match name {
            "children" => Some(self.new_host("HTMLCollection", Some(found)).into()),
            _ if found.is_bottom() => None,
            _ => Some(found.or(if is_sure { Types::NONE } else { Types::QUIET_NULL })),
        }
    }

    fn note_property(&mut self, index: usize, name: &str) {
        let is_of_children = ["Child", "Nodes", "ElementCount"].iter().any(|it| name.ends_with(it));
        let aspect = match name {
            "innerHTML" | "outerHTML" => return self.note_within(Mode::Read, index, &strings::any()),
            "textContent" | "innerText" | "text" | "options" | "rows" | "cells" | "elements" | "length" => {
                return self.note_within(Mode::Read, index, CONTENT);
            }
            "activeElement" | "selectionStart" | "selectionEnd" => {
                return self.note_outside(Mode::Read, outside::FOCUS);
            }
            _ if name.ends_with("Sibling")
                || name.ends_with("Index") && name != "selectedIndex" && name != "tabIndex" =>
            {
                let parents = self.parents_of(&[index]).into_iter();
                return parents.for_each(|it| self.note(Mode::Read, Place::Element(it, CONTENT.into())));
            }
            "isConnected" | "parentNode" | "parentElement" => PLACE.into(),
            _ if is_of_children || name == "children" => CONTENT.into(),
            _ if ["offset", "client", "scroll"].iter().any(|it| name.starts_with(it)) => LAYOUT.into(),
            _ => reflected(name),
        };
        self.note(Mode::Read, Place::Element(index, aspect));
    }

    fn unset_id(&self, index: usize) -> Value {
        if self.page.tree.elements[index].written("id").is_some() { Value::default() } else { Name::default().into() }
    }

    /// What an object may have though neither it nor its prototypes are known to.
    pub(crate) fn otherwise_of_browser(&mut self, kind: &Kind, holder: Address, name: Name) -> Option<Value> {
        let is_defined = self.has_word(|it| &it.defined, name);
        let (interface, is_loose) = match kind {
            Kind::Global => return self.undeclared_global(name),
            Kind::Element(index) => {
                (if self.page.tree.elements[*index].tag.is_empty() { "Node" } else { "" }, *index == ANY)
            }
            Kind::Host { interface, is_exact: false } => {
                (interface.name, matches!(self.birth(holder.origin), Birth::Declared(..)))
            }
            Kind::Host { .. } | Kind::View(..) => ("", false),
            _ => return None,
        };
        let members = api::interface(interface).map_or(&[][..], |it| it.members_of_subtypes(&name));
        let mut value: Value = members.iter().map(|member| self.member(&holder.into(), *member)).collect();
        if let Kind::Element(index) = kind {
            let element = &self.page.tree.elements[*index];
            let is_foreign = element.tag.contains('-') && !self.page.definitions.contains_key(&element.tag)
                || self.page.has_unknown_code;
            value.join(&if is_foreign && is_defined {
                Value::unknown()
            } else {
                self.entry(&self.existing_element(ANY), Key::Named(name)).without(Types::MISSING)
            });
        }
        // An error may be anything that was thrown, and another window may have any global.
        let is_open = is_loose && is_defined || ["Error", "DOMException", "Window"].contains(&interface);
        let declared = Some(value).filter(|it| !it.is_bottom());
        declared.or_else(|| self.named_by_browser(holder, &name.into())).or_else(|| is_open.then(Value::unknown))
    }

    fn undeclared_global(&mut self, name: Name) -> Option<Value> {
        if let Some(element) = self.page.tree.ids.get(&name) {
            return Some(self.element(*element));
        }
        let is_unseen = |role| role == Role::Opaque || role == Role::Bundle || self.observed.is_some();
        let is_of_library = self.loaded.values().any(|it| is_unseen(it.role) && it.code.words.defined.contains(&name));
        (is_of_library || self.page.lacks_code || self.heap.is_blurred && self.page.has_unknown_code)
            .then(Value::unknown)
    }

    /// For the objects that take any name, such as `localStorage` and a form.
    pub(crate) fn named_by_browser(&mut self, holder: Address, names: &Value) -> Option<Value> {
        let kind = self.kind(holder).clone();
        match (self.interface_of(&kind)?.name, kind) {
            ("Storage", _) => {
                names.strings.iter().for_each(|name| self.note(Mode::Read, Place::Browser(outside::STORAGE, *name)));
                Some(Value::any_string())
            }
            ("DOMStringMap", Kind::View(element, _)) if names.constants().is_none() => {
                Some(self.attribute(element, strings::any()).without(Types::MISSING))
            }
            ("CSSStyleDeclaration", kind)
                if names
                    .strings
                    .iter()
                    .all(|it| it.contains(['-', strings::HOLE]) || it.to_lowercase().starts_with("webkit")) =>
            {
                if let Kind::View(element, _) = kind {
                    names
                        .strings
                        .iter()
                        .for_each(|it| self.note(Mode::Read, Place::Element(element, part_of_style(it))));
                }
                Some(Value::any_string())
            }
            (owner @ ("HTMLFormElement" | "HTMLFormControlsCollection" | "HTMLCollection" | "Document"), _) => {
                let is_listed = |it: &usize| match (owner, self.page.tree.elements[*it].tag.as_str()) {
                    ("HTMLCollection", _) | (_, "" | "img" | "object") => true,
                    ("Document", tag) => ["embed", "form", "iframe"].contains(&tag),
                    (_, tag) => {
                        ["button", "fieldset", "input", "output", "select", "textarea"].contains(&tag)
                            || tag.contains('-')
                    }
                };
                let is_wanted = |pattern: Name| names.strings.iter().any(|name| strings::may_equal(name, &pattern));
                let has_name = |it: &usize| {
                    ["name", "id"]
                        .iter()
                        .filter_map(|key| self.page.tree.elements[*it].attribute(key))
                        .any(|it| it.patterns().any(is_wanted))
                };
                let named: Vec<_> = (ANY..self.page.tree.elements.len()).filter(is_listed).filter(has_name).collect();
                let is_open =
                    self.page.has_unknown_code || self.page.tree.elements.iter().any(|it| it.has_unknown_content);
                let is_collection = !matches!(self.kind(holder), Kind::Element(_));
                match named[..] {
                    [] => (is_open && is_collection).then(|| self.any_element()),
                    [one] => Some(self.element(one)),
                    _ => Some(Value::unknown()),
                }
            }
            _ => None,
        }
    }

    /// Returns whether the browser has taken the value, so that it is no plain property.
    pub(crate) fn set_in_browser(&mut self, address: Address, name: Name, value: &Value, is_strong: bool) -> bool {
        let kind = self.kind(address).clone();
        let Some(interface) = self.interface_of(&kind).filter(|_| kind.is_browsers()) else { return false };
        let of_subtype = || {
            api::interface("Node").filter(|_| self.is_any_element(address))?.members_of_subtypes(&name).first().copied()
        };
        let is_own = !self.entry(&address.into(), Key::Named(name)).is_bottom();
        let Some(member) = interface.member(&name).or_else(of_subtype).filter(|it| !it.is_method() && !is_own) else {
            return self.set_unnamed_in_browser(address, &name.into(), value);
        };
        let own = Value::from(address).or(if is_strong { Types::NONE } else { Types::DATA });
        match (kind, name.as_str()) {
            _ if name.starts_with("on") && (member.result.contains('f') || member.result == "?") => {
                self.listen(&address.into(), &Name::from(&name[2..]).into(), value)
            }
            (Kind::Element(index), "innerHTML" | "outerHTML") => {
                let (markup, content) = (
                    self.markups(value),
                    self.page.tree.elements[index].inner_root.filter(|_| interface.name == "HTMLTemplateElement"),
                );
                self.empty(&own, &markup);
                self.add_markup(
                    &if name == "innerHTML" { vec![content.unwrap_or(index)] } else { self.parents_of(&[index]) },
                    &markup,
                );
                (name == "outerHTML").then(|| self.take_out(&[index]));
            }
            (Kind::Element(_), "textContent" | "innerText" | "text") => {
                self.texts(value);
                self.empty(&own, &Name::default().into());
            }
            (Kind::Element(DOCUMENT), "cookie") => self.note(Mode::Write, Place::Element(DOCUMENT, name)),
            (Kind::Element(index), _) => {
                self.set_attribute(index, reflected(&name), value);
                self.keep_identity(&own, reflected(&name), value);
            }
            (Kind::View(element, "DOMTokenList"), _) => self.set_attribute(element, CLASS.into(), value),
            (Kind::View(element, _), _) => self.set_style(element, &name.into()),
            (Kind::Host { .. }, _) if member.result == "?" || interface.is_a("Error") => return false,
            _ => {
                self.note_change(address, Key::Named(name));
                state_of(interface.name).inspect(|state| self.note_outside(Mode::Write, state));
                if interface.is_a("CharacterData") {
                    self.note(Mode::Write, Place::Element(ANY, CONTENT.into()));
                }
            }
        }
        true
    }

    pub(crate) fn set_unnamed_in_browser(&mut self, address: Address, names: &Value, value: &Value) -> bool {
        match self.kind(address).clone() {
            Kind::View(element, "DOMStringMap") => {
                names.strings.iter().for_each(|name| self.set_attribute(element, data_attribute(name), value))
            }
            Kind::View(element, _) => self.set_style(element, names),
            Kind::Host { interface, .. } if interface.name == "Storage" => {
                names.strings.iter().for_each(|it| self.note(Mode::Write, Place::Browser(outside::STORAGE, *it)))
            }
            // It may be a handler.
            Kind::Element(_) | Kind::Global if names.constants().is_none() => {
                self.listen(&address.into(), &Value::any_string(), &self.objects_where(value, Kind::is_callable));
                return false;
            }
            _ => return false,
        }
        true
    }
}
