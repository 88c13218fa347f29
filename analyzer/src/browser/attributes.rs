//! Attributes, and the objects through which they are changed: `classList`, `dataset` and `style`.

use super::Realm;
use super::tree::{ANY, Source};
use crate::builtins::Call;
use crate::domain::{Name, Types, Value, strings};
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

    fn add_to_attribute(&mut self, index: usize, name: Name, texts: &Value) {
        self.note(Mode::Write, Place::Element(index, name));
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
                "setAttribute" => self.set_attribute(element, name, &call.argument(1)),
                "removeAttribute" => self.set_attribute(element, name, &Value::default()),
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
            let name = Name::from(if interface == "DOMTokenList" { "class" } else { "style" });
            let is_forced = call.name == "toggle" && call.arguments.has(1);
            if !is_forced && !matches!(call.name, "add" | "remove" | "setProperty" | "removeProperty") {
                self.note(Mode::Read, Place::Element(element, name));
            }
            if matches!(call.name, "setProperty" | "removeProperty") {
                self.note(Mode::Write, Place::Element(element, name));
            } else if matches!(call.name, "add" | "remove" | "toggle" | "replace") {
                let classes = self.texts(&if call.name == "toggle" { call.argument(0) } else { call.arguments.all() });
                self.add_to_attribute(
                    element,
                    name,
                    &if call.name == "remove" { Value::default() } else { classes.clone() },
                );
                self.version += u32::from(
                    call.name != "add" && self.page.tree.elements[element].lost_classes.grow(&classes, &|_| true),
                );
            }
        }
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
        "htmlFor" => "for".into(),
        "valueAsNumber" | "valueAsDate" | "selectedIndex" | "selectedOptions" | "files" => "value".into(),
        _ if let Some(rest) = property.strip_prefix("aria") => format!("aria-{}", rest.to_lowercase()).into(),
        _ => property.to_lowercase().into(),
    }
}
