//! Attributes, and the objects through which they are changed: `classList`, `dataset` and `style`.

use super::Realm;
use super::aspects::{CLASS, STYLE};
use super::tree::{ANY, Source};
use crate::builtins::Call;
use crate::domain::{Name, Slot, Types, Value, strings};
use crate::machine::{Birth, Job, Kind, Machine, Mode, Place};

impl Machine<'_> {
    pub(super) fn view(&mut self, element: usize, interface: &'static str) -> Value {
        self.given(Birth::OfElement(element, interface), false, |this| {
            (Kind::View(element, interface), this.instance(interface))
        })
        .into()
    }

    /// With `ABSENT` if the element never has it, and `QUIET_ABSENT` if it may not.
    pub(super) fn attribute(&mut self, index: usize, name: Name) -> Value {
        self.note(Mode::Read, Place::Element(index, name));
        let [element, any] = [index, ANY].map(|it| &self.page.tree.elements[it]);
        let [own, shared] = [element, any].map(|it| it.attributes.get(&name));
        let is_open =
            index == ANY || self.page.has_unknown_code || element.attributes.keys().any(|it| !strings::is_constant(it));
        if is_open || !strings::is_constant(&name) {
            return Value::any_string().or(Types::QUIET_ABSENT);
        }
        let value: Value = own.iter().chain(&shared).flat_map(|it| it.patterns()).collect();
        let is_sure =
            own.is_some_and(|it| it.first.is_some()) && own.iter().chain(&shared).all(|it| !it.may_be_replaced);
        match () {
            () if value.is_bottom() => Types::ABSENT.into(),
            // Classes are added and taken one by one.
            () if name == "class" => Value::any_string().or(Types::QUIET_ABSENT),
            () if is_sure => value,
            () => value.or(Types::QUIET_ABSENT),
        }
    }

    /// The bottom removes it.
    pub(super) fn set_attribute(&mut self, index: usize, name: Name, value: &Value) {
        self.note(Mode::Write, Place::Element(index, name));
        let texts = self.texts(value);
        self.add_to_attribute(index, name, &texts);
        let attribute = self.page.tree.elements[index].attributes.entry(name).or_default();
        self.version += u32::from(!std::mem::replace(&mut attribute.may_be_replaced, true));
        if name == "src" {
            self.load_into(index, &texts);
        }
        if name.starts_with("on") {
            self.listen_by_attributes(index);
        }
    }

    pub(super) fn set_style(&mut self, index: usize, properties: &Value) {
        properties.strings.iter().for_each(|it| self.note(Mode::Write, Place::Element(index, part_of_style(it))));
        self.add_to_attribute(index, STYLE.into(), &Value::any_string());
    }

    /// The tree has all that an attribute is ever set to. For a selector, the heap tells what it is sure to be.
    pub(super) fn keep_identity(&mut self, elements: &Value, name: Name, value: &Value) {
        self.note_replaced(elements, name);
        if self.accesses.is_some() && (name == "id" || name == CLASS) {
            let texts = if value.is_bottom() { Types::ABSENT.into() } else { self.texts(value) };
            self.set_entry(elements, if name == "id" { Slot::Id } else { Slot::Classes }, &texts);
        }
    }

    fn add_to_attribute(&mut self, index: usize, name: Name, texts: &Value) {
        if [CLASS, STYLE, "disabled", "hidden", "inert", "open"].contains(&name.as_str()) {
            self.change_reach(index);
        }
        let attribute = self.page.tree.elements[index].attributes.entry(name).or_default();
        self.version += u32::from(attribute.later.grow(texts, &|_| true));
    }

    /// The `src` of a frame or of a script.
    pub(super) fn load_into(&mut self, index: usize, addresses: &Value) {
        let (tag, source) = (self.page.tree.elements[index].tag, self.page.tree.elements[index].source);
        for address in &addresses.strings {
            let path = address.split(['?', '#']).next().filter(|path| strings::is_constant(path) && !path.is_empty());
            match (
                tag.as_str(),
                path.and_then(|path| {
                    self.page.base.join(if strings::is_constant(address) { address } else { path }).ok()
                }),
            ) {
                ("iframe" | "frame", Some(url)) if url.origin() == self.page.file.url.origin() => {
                    self.page.realms.insert(Realm::Page(url));
                }
                ("script", Some(url)) if source != Source::Page => {
                    self.schedule(Job::Script(url.as_str().into()), Vec::new())
                }
                ("script", None) => self.page.lacks_code = true,
                _ => {}
            }
        }
    }

    pub(super) fn attribute_function(&mut self, call: Call) -> Option<Value> {
        let is_of_attribute = matches!(
            call.name,
            "getAttribute" | "hasAttribute" | "setAttribute" | "removeAttribute" | "toggleAttribute"
        );
        let names = is_of_attribute.then(|| self.texts(&call.argument(0)))?.strings;
        let mut found = Value::default();
        for (element, name) in self
            .elements_of(call.this)
            .into_iter()
            .flat_map(|it| names.iter().map(move |name| (it, Name::from(&name.to_lowercase()))))
        {
            match call.name {
                "setAttribute" | "removeAttribute" => {
                    let value = if call.name == "setAttribute" { call.argument(1) } else { Value::default() };
                    self.set_attribute(element, name, &value);
                    // The attribute `value` is not what the field holds.
                    if names.len() == 1 && name != "value" && name != "checked" {
                        self.keep_identity(call.this, name, &value);
                    }
                }
                "toggleAttribute" => {
                    self.attribute(element, name);
                    self.set_attribute(element, name, &Name::default().into());
                }
                _ => found.join(&self.attribute(element, name)),
            }
        }
        Some(if call.name == "getAttribute" {
            self.known(found).replacing(Types::MISSING, Types::QUIET_NULL)
        } else {
            self.declared(call.member.result, call.this)
        })
    }

    /// The result of each is as declared.
    pub(super) fn note_view_function(&mut self, call: Call) {
        for address in &call.this.objects {
            let Kind::View(element, interface) = *self.kind(*address) else { continue };
            let changes =
                matches!(call.name, "add" | "remove" | "toggle" | "replace" | "setProperty" | "removeProperty");
            let is_forced = call.name == "toggle" && call.arguments.has(1);
            let reads = !changes || call.name == "replace" || call.name == "toggle" && !is_forced;
            let names = match call.name {
                "add" | "remove" | "replace" => self.texts(&call.arguments.all()),
                "toggle" | "contains" | "setProperty" | "removeProperty" | "getPropertyValue" => {
                    self.texts(&call.argument(0))
                }
                _ => Value::any_string(),
            };
            for name in &names.strings {
                let part =
                    if interface == "DOMTokenList" { format!("{CLASS}.{name}").into() } else { part_of_style(name) };
                let modes = [reads.then_some(Mode::Read), changes.then_some(Mode::Write)];
                modes.into_iter().flatten().for_each(|mode| self.note(mode, Place::Element(element, part)));
            }
            if changes && interface == "DOMTokenList" {
                let added = if call.name == "remove" { Value::default() } else { names.clone() };
                self.add_to_attribute(element, CLASS.into(), &added);
                let lost = &mut self.page.tree.elements[element].lost_classes;
                self.version += u32::from(call.name != "add" && lost.grow(&names, &|_| true));
            }
        }
    }
}

/// `background` also sets `backgroundColor`, so a style counts by its first word.
pub(super) fn part_of_style(property: &str) -> Name {
    let word = property.split(|it: char| !it.is_ascii_lowercase()).next().unwrap_or_default();
    match word {
        _ if property.starts_with("--") => format!("{STYLE}.{property}").into(),
        _ if !strings::is_constant(property) => STYLE.into(),
        "" | "css" | "length" | "all" | "webkit" => STYLE.into(),
        _ => format!("{STYLE}.{word}").into(),
    }
}

/// `data-user-id`, for `userId`.
pub(super) fn data_attribute(property: &str) -> Name {
    let dashed =
        property.chars().flat_map(|it| [it.is_ascii_uppercase().then_some('-'), Some(it.to_ascii_lowercase())]);
    format!("data-{}", dashed.flatten().collect::<String>()).into()
}

/// The attribute that a property stands for, by the usual rule.
pub(super) fn reflected(property: &str) -> Name {
    match property {
        "className" => "class".into(),
        "nodeValue" | "data" => super::aspects::CONTENT.into(),
        "htmlFor" => "for".into(),
        "valueAsNumber" | "valueAsDate" | "selectedIndex" | "selectedOptions" | "files" | "validity"
        | "validationMessage" => "value".into(),
        _ if let Some(rest) = property.strip_prefix("aria") => format!("aria-{}", rest.to_lowercase()).into(),
        _ => property.to_lowercase().into(),
    }
}
