//! One abstract object. Scopes that closures see are objects too.

use rustc_hash::FxHashMap;

use super::{Address, Name, Types, Value};

/// A scope of the source.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ScopeId {
    pub(crate) script: u32,
    pub(crate) index: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Named(Name),
    Getter(Name),
    Setter(Name),
    /// What a closure sees of a scope around it.
    Scope(ScopeId),
    Slot(Slot),
}

/// What an object holds that no name reaches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Prototype,
    /// What was written under names that are not known.
    Others,
    /// Of an array, a collection or an iterator; or the value of a promise.
    Elements,
    /// Of a map.
    Keys,
    /// Why a promise was rejected.
    Reason,
    /// Of an arrow or a bound function.
    This,
    /// The object whose prototype `super` is.
    Home,
    /// The function that gives an instance its fields.
    Fields,
    /// What a bound function calls, a resolver settles, or a `style` belongs to.
    Target,
    /// An array of a bound function's arguments.
    Arguments,
    /// The strings that an element's `innerHTML` was last set to.
    Markup,
    ShadowRoot,
    /// What an element's `id` and `className` were last set to.
    Id,
    Classes,
    /// Of an `XMLHttpRequest`.
    Method,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Object {
    pub(crate) entries: FxHashMap<Key, Value>,
    /// The items of an array, while their number is known. `Slot::Elements` has them too.
    pub(crate) tuple: Option<Vec<Value>>,
    /// Code that is not analysed has it, and may have changed it.
    pub(crate) has_escaped: bool,
}

impl Key {
    /// What an object that has no such entry adds in a join.
    fn when_missing(self) -> Types {
        match self {
            Self::Named(_) | Self::Slot(Slot::Markup | Slot::ShadowRoot | Slot::Id | Slot::Classes) => Types::ABSENT,
            _ => Types::NONE,
        }
    }
}

impl From<Slot> for Key {
    fn from(slot: Slot) -> Self {
        Self::Slot(slot)
    }
}

impl From<&str> for Key {
    fn from(name: &str) -> Self {
        Self::Named(name.into())
    }
}

impl Object {
    pub(crate) fn with(mut self, key: impl Into<Key>, value: impl Into<Value>) -> Self {
        self.entries.insert(key.into(), value.into());
        self
    }

    pub(crate) fn get(&self, key: impl Into<Key>) -> Option<&Value> {
        self.entries.get(&key.into())
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = Name> {
        self.entries.keys().filter_map(|key| match key {
            Key::Named(name) | Key::Getter(name) => Some(*name),
            _ => None,
        })
    }

    /// A weak update. What was there can still be read, but is no longer cause for a warning: the code has set it.
    pub(crate) fn add(&mut self, key: Key, value: &Value) {
        let entry = self.entries.entry(key).or_insert_with(|| key.when_missing().into());
        if let Key::Named(_) = key {
            *entry = std::mem::take(entry).quiet();
        }
        entry.join(value);
    }

    pub(crate) fn covers(&self, other: &Self, is_recent: &impl Fn(Address) -> bool) -> bool {
        let covers_tuple = match (&self.tuple, &other.tuple) {
            (None, _) => true,
            (Some(_), None) => false,
            (Some(own), Some(its)) => {
                own.len() == its.len() && own.iter().zip(its).all(|(own, its)| own.covers(its, is_recent))
            }
        };
        let has = |(key, its): (&Key, &Value)| match self.entries.get(key) {
            Some(own) => own.covers(its, is_recent),
            None => its.is_bottom(),
        };
        let allows = |(key, own): (&Key, &Value)| {
            key.when_missing() == Types::NONE || own.may_be(Types::ABSENT) || other.entries.contains_key(key)
        };
        covers_tuple
            && (self.has_escaped || !other.has_escaped)
            && other.entries.iter().all(has)
            && self.entries.iter().all(allows)
    }

    pub(crate) fn join(&mut self, other: &Self) {
        for (key, own) in &mut self.entries {
            if !other.entries.contains_key(key) {
                own.types = own.types | key.when_missing();
            }
        }
        for (key, its) in &other.entries {
            self.entries.entry(*key).or_insert_with(|| key.when_missing().into()).join(its);
        }
        self.has_escaped |= other.has_escaped;
        match (&mut self.tuple, &other.tuple) {
            (Some(own), Some(its)) if own.len() == its.len() => own.iter_mut().zip(its).for_each(|(a, b)| a.join(b)),
            _ => self.tuple = None,
        }
    }
}
