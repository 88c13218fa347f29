//! Makes objects, and says what kind each is.

use std::sync::Arc;

use super::{Context, Machine, Mode, Place};
use crate::api::{self, Interface, Member};
use crate::domain::{Address, Key, Name, Object, Origin, Slot, Types, Value};
use crate::flow::{Function, SiteId};

/// What tells one origin from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Birth {
    /// With a word for which of the site's objects it is.
    Made(SiteId, Context, Name),
    Global,
    Prototype(&'static str),
    Method(Member),
    /// All that the browser hands out as being of an interface, with a type argument.
    Declared(&'static str, &'static str),
    /// An element of markup, or a part of one such as its `style`.
    OfElement(usize, &'static str),
    /// Holds what scripts add to copies of plain data.
    Data,
    Observed(u32),
}

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    Plain,
    Array,
    Promise,
    Scope,
    Global,
    Function(Arc<Function>),
    Native(Member),
    Bound,
    /// The `resolve` or the `reject` of a promise.
    Settler(Slot),
    Prototype(&'static Interface),
    /// Where it is not exact, it may be of any interface that extends this one.
    Host {
        interface: &'static Interface,
        is_exact: bool,
    },
    Element(usize),
    /// The `style`, `classList` or `dataset` of an element.
    View(usize, &'static str),
    /// Seen in a replay. It may gain properties that it did not have then.
    Observed {
        is_function: bool,
    },
}

impl Kind {
    pub(crate) fn is_callable(&self) -> bool {
        match self {
            Self::Function(_) | Self::Native(_) | Self::Bound | Self::Settler(_) => true,
            Self::Host { interface, .. } => interface.name.ends_with("Constructor"),
            Self::Observed { is_function } => *is_function,
            _ => false,
        }
    }

    /// Whether the browser made it, and so decides what it has.
    pub(crate) fn is_browsers(&self) -> bool {
        matches!(self, Self::Global | Self::Prototype(_) | Self::Host { .. } | Self::Element(_) | Self::View(..))
    }
}

impl Machine<'_> {
    pub(crate) fn kind(&self, address: Address) -> &Kind {
        self.kind_of(address.origin)
    }

    pub(crate) fn kind_of(&self, origin: Origin) -> &Kind {
        &self.origins[origin.0 as usize].1
    }

    pub(crate) fn origins(&self) -> impl Iterator<Item = (Origin, &Birth, &Kind)> {
        self.origins.iter().zip(0..).map(|((birth, kind), number)| (Origin(number), birth, kind))
    }

    pub(crate) fn birth(&self, origin: Origin) -> Birth {
        self.origins[origin.0 as usize].0
    }

    pub(crate) fn birth_here(&self, label: &str) -> Birth {
        Birth::Made(self.site, self.context, label.into())
    }

    pub(crate) fn origin(&mut self, birth: Birth, kind: impl FnOnce(&mut Self, Origin) -> Kind) -> Origin {
        if let Some(origin) = self.origin_numbers.get(&birth) {
            return *origin;
        }
        let origin = Origin(self.origins.len() as u32);
        self.origins.push((birth, Kind::Plain));
        self.origin_numbers.insert(birth, origin);
        self.origins[origin.0 as usize].1 = kind(self, origin);
        origin
    }

    pub(crate) fn existing_origin(&self, birth: Birth) -> Option<Origin> {
        self.origin_numbers.get(&birth).copied()
    }

    /// An object that exists before any script runs.
    pub(crate) fn given(
        &mut self,
        birth: Birth,
        is_single: bool,
        make: impl FnOnce(&mut Self) -> (Kind, Object),
    ) -> Address {
        let origin = self.origin(birth, |this, origin| {
            let (kind, object) = make(this);
            this.heap.give(origin, object, is_single);
            kind
        });
        Address { origin, generation: is_single.into() }
    }

    pub(crate) fn allocate(&mut self, label: &str, kind: Kind, object: Object) -> Address {
        let origin = self.origin(self.birth_here(label), |_, _| kind);
        self.allocate_at(origin, object)
    }

    pub(crate) fn allocate_at(&mut self, origin: Origin, object: Object) -> Address {
        self.generation += 1;
        let address = Address { origin, generation: self.generation };
        if self.is_noting() {
            let data = object.entries.keys().filter(|key| matches!(key, Key::Named(_) | Key::Slot(Slot::Elements)));
            data.for_each(|key| self.note(Mode::Make, Place::Heap(origin, *key)));
        }
        self.heap.allocate(address, object);
        address
    }

    pub(crate) fn prototype(&mut self, name: &'static str) -> Address {
        self.given(Birth::Prototype(name), true, |this| {
            let interface = api::interface(name);
            let last = if name.ends_with("Constructor") { "Function" } else { "Object" };
            let parent = interface.and_then(Interface::parent).map_or(last, |parent| parent.name);
            let object = if name == "Object" { Object::default() } else { this.instance(parent) };
            (interface.map_or(Kind::Plain, Kind::Prototype), object)
        })
    }

    /// An object with no more than the prototype of an interface.
    pub(crate) fn instance(&mut self, interface: &'static str) -> Object {
        Object::default().with(Slot::Prototype, self.prototype(interface))
    }

    pub(crate) fn global(&mut self) -> Address {
        self.given(Birth::Global, true, |this| (Kind::Global, this.instance(this.page.global_interface())))
    }

    pub(crate) fn new_object(&mut self, label: &str) -> Address {
        let object = self.instance("Object");
        self.allocate(label, Kind::Plain, object)
    }

    pub(crate) fn new_array(&mut self, label: &str, elements: Value) -> Value {
        let object = self.instance("Array").with(Slot::Elements, elements);
        self.allocate(label, Kind::Array, object).into()
    }

    pub(crate) fn new_tuple(&mut self, label: &str, items: Vec<Value>) -> Value {
        let object = self.instance("Array").with(Slot::Elements, items.iter().cloned().collect::<Value>());
        self.allocate(label, Kind::Array, Object { tuple: Some(items), ..object }).into()
    }

    /// One of the browser's, with what it holds if it is a collection.
    pub(crate) fn new_host(&mut self, name: &'static str, elements: Option<Value>) -> Address {
        let mut object = self.instance(name);
        object.entries.extend(elements.map(|elements| (Key::Slot(Slot::Elements), elements)));
        let kind = api::interface(name).map_or(Kind::Plain, |interface| Kind::Host { interface, is_exact: true });
        self.allocate(name, kind, object)
    }

    pub(crate) fn any_error(&mut self) -> Value {
        self.declared("Error|DOMException", &Value::default())
    }

    /// Its objects, and for plain data the one that holds what scripts have added to it.
    pub(crate) fn holders(&mut self, value: &Value) -> smallvec::SmallVec<[Address; 2]> {
        let mut holders = value.objects.clone();
        if value.may_be(Types::DATA) {
            holders.push(self.given(Birth::Data, false, |_| (Kind::Plain, Object::default())));
        }
        holders
    }

    /// What its objects hold under a key of their own.
    pub(crate) fn entry(&self, value: &Value, key: impl Into<Key>) -> Value {
        let (key, mut found) = (key.into(), Value::default());
        for object in value.objects.iter().filter_map(|address| self.heap.get(*address)) {
            object.get(key).inspect(|value| found.join(value));
        }
        found
    }

    /// The one object that it can be, which then takes strong updates.
    pub(crate) fn sole_object(&self, value: &Value) -> Option<Address> {
        let [address] = value.objects[..] else { return None };
        (!value.may_be(Types::VAGUE) && self.heap.is_recent(address)).then_some(address)
    }

    pub(crate) fn set_entry(&mut self, holders: &Value, key: impl Into<Key>, value: &Value) {
        let (key, is_strong) = (key.into(), self.sole_object(holders).is_some());
        for address in &holders.objects {
            self.heap.change(*address, |object| {
                if is_strong { drop(object.entries.insert(key, value.clone())) } else { object.add(key, value) }
            });
        }
    }

    pub(crate) fn objects_where(&self, value: &Value, is_wanted: impl Fn(&Kind) -> bool) -> Value {
        value.objects.iter().copied().filter(|address| is_wanted(self.kind(*address))).collect()
    }

    pub(crate) fn without_objects_where(&self, value: &Value, is_unwanted: impl Fn(&Kind) -> bool) -> Value {
        let mut rest = value.clone();
        rest.objects.retain(|address| !is_unwanted(self.kind(*address)));
        rest
    }
}
