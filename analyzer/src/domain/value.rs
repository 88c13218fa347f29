//! What a variable may hold: a set of types, with a number constant, string patterns and addresses.

use std::ops::{BitAnd, BitOr, Not};

use smallvec::SmallVec;

use super::{Name, strings};

/// More patterns than this become "any string".
const MOST_STRINGS: usize = 24;

/// Where objects are made: a place in the code with its callers, or a part of the browser.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Origin(pub(crate) u32);

/// The latest object of its origin while the heap has the same `generation` for that, and else any earlier one. So a
/// new object makes the addresses of the one before it stand for the summary, with no need to find and rename them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Address {
    pub(crate) origin: Origin,
    pub(crate) generation: u32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Types(u16);

impl Types {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const UNDEFINED: Self = Self(1);
    pub(crate) const NULL: Self = Self(1 << 1);
    /// The quiet types cannot be ruled out, but nothing speaks for them, as with an index that may be out of range.
    /// They keep a site from being safe, and get no warning.
    pub(crate) const QUIET_UNDEFINED: Self = Self(1 << 2);
    pub(crate) const QUIET_NULL: Self = Self(1 << 3);
    /// Only in the heap: the property may not exist.
    pub(crate) const ABSENT: Self = Self(1 << 4);
    pub(crate) const QUIET_ABSENT: Self = Self(1 << 5);
    pub(crate) const TRUE: Self = Self(1 << 6);
    pub(crate) const FALSE: Self = Self(1 << 7);
    pub(crate) const NUMBER: Self = Self(1 << 8);
    pub(crate) const BIGINT: Self = Self(1 << 9);
    pub(crate) const SYMBOL: Self = Self(1 << 10);
    /// From JSON or a structured clone, and not null: it holds no function.
    pub(crate) const DATA: Self = Self(1 << 11);
    /// Anything but null and undefined.
    pub(crate) const UNKNOWN: Self = Self(1 << 12);

    pub(crate) const BOOLEAN: Self = Self::TRUE.or(Self::FALSE);
    pub(crate) const ANY_UNDEFINED: Self = Self::UNDEFINED.or(Self::QUIET_UNDEFINED);
    pub(crate) const ANY_NULL: Self = Self::NULL.or(Self::QUIET_NULL);
    pub(crate) const NULLISH: Self = Self::ANY_UNDEFINED.or(Self::ANY_NULL);
    pub(crate) const QUIET_NULLISH: Self = Self::QUIET_UNDEFINED.or(Self::QUIET_NULL);
    pub(crate) const MISSING: Self = Self::ABSENT.or(Self::QUIET_ABSENT);
    pub(crate) const NOTHING: Self = Self::NULLISH.or(Self::MISSING);
    pub(crate) const VAGUE: Self = Self::DATA.or(Self::UNKNOWN);

    const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOr for Types {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        self.or(other)
    }
}

impl BitAnd for Types {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Types {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// The default is the bottom of the lattice: no value, because the code does not get there.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Value {
    pub(crate) types: Types,
    /// The only number, where `types` has `NUMBER`.
    pub(crate) number: Option<f64>,
    pub(crate) strings: SmallVec<[Name; 2]>,
    /// In order.
    pub(crate) objects: SmallVec<[Address; 2]>,
}

impl From<Types> for Value {
    fn from(types: Types) -> Self {
        Self { types, ..Self::default() }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        if truth { Types::TRUE } else { Types::FALSE }.into()
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self { types: Types::NUMBER, number: Some(number).filter(|it| !it.is_nan()), ..Self::default() }
    }
}

impl From<Name> for Value {
    fn from(pattern: Name) -> Self {
        Self { strings: SmallVec::from_slice(&[pattern]), ..Self::default() }
    }
}

impl From<Address> for Value {
    fn from(address: Address) -> Self {
        Self { objects: SmallVec::from_slice(&[address]), ..Self::default() }
    }
}

impl<Part: Into<Value>> FromIterator<Part> for Value {
    fn from_iter<Parts: IntoIterator<Item = Part>>(parts: Parts) -> Self {
        parts.into_iter().fold(Self::default(), Self::or)
    }
}

impl Value {
    pub(crate) fn undefined() -> Self {
        Types::UNDEFINED.into()
    }

    pub(crate) fn unknown() -> Self {
        (Types::UNKNOWN | Types::QUIET_NULLISH).into()
    }

    pub(crate) fn data() -> Self {
        (Types::DATA | Types::QUIET_NULLISH).into()
    }

    pub(crate) fn any_string() -> Self {
        strings::any().into()
    }

    pub(crate) fn is_bottom(&self) -> bool {
        self.is_only(Types::NONE)
    }

    pub(crate) fn may_be(&self, types: Types) -> bool {
        self.types & types != Types::NONE
    }

    pub(crate) fn is_only(&self, types: Types) -> bool {
        !self.may_be(!types) && self.strings.is_empty() && self.objects.is_empty()
    }

    pub(crate) fn without(mut self, types: Types) -> Self {
        self.types = self.types & !types;
        self.number = self.number.filter(|_| self.may_be(Types::NUMBER));
        self
    }

    pub(crate) fn only_objects(&self) -> Self {
        Self { objects: self.objects.clone(), ..Self::default() }
    }

    /// The same, but with no cause for a warning.
    pub(crate) fn quiet(self) -> Self {
        self.replacing(Types::UNDEFINED, Types::QUIET_UNDEFINED)
            .replacing(Types::NULL, Types::QUIET_NULL)
            .replacing(Types::ABSENT, Types::QUIET_ABSENT)
    }

    pub(crate) fn replacing(self, old: Types, new: Types) -> Self {
        if self.may_be(old) { self.without(old).or(new) } else { self }
    }

    /// The strings, if it is nothing else and they are all constants.
    pub(crate) fn constants(&self) -> Option<&[Name]> {
        let is_plain = self.types == Types::NONE && self.objects.is_empty() && !self.strings.is_empty();
        (is_plain && self.strings.iter().all(|it| strings::is_constant(it))).then_some(&self.strings)
    }

    pub(crate) fn only_number(&self) -> Option<f64> {
        self.number.filter(|_| self.is_only(Types::NUMBER))
    }

    pub(crate) fn or(mut self, other: impl Into<Self>) -> Self {
        self.join(&other.into());
        self
    }

    pub(crate) fn join(&mut self, other: &Self) {
        if other.may_be(Types::NUMBER) {
            let is_same = !self.may_be(Types::NUMBER) || self.number == other.number;
            self.number = other.number.filter(|_| is_same);
        }
        self.types = self.types | other.types;
        for pattern in &other.strings {
            if !self.has_string(*pattern) {
                self.strings.push(*pattern);
                if self.strings.len() > MOST_STRINGS || *pattern == strings::any() {
                    self.strings = SmallVec::from_slice(&[strings::any()]);
                }
            }
        }
        if self.objects.is_empty() {
            self.objects.clone_from(&other.objects);
        } else if self.objects != other.objects {
            other.objects.iter().for_each(|address| self.add_object(*address));
        }
    }

    fn has_string(&self, pattern: Name) -> bool {
        self.strings.contains(&pattern) || self.strings.first() == Some(&strings::any())
    }

    /// Of two generations of one origin, the earlier can only be the summary, which generation 0 always is.
    fn add_object(&mut self, address: Address) {
        let Err(position) = self.objects.binary_search(&address) else { return };
        self.objects.insert(position, address);
        let start = self.objects.partition_point(|it| it.origin < address.origin);
        let count = self.objects[start..].iter().take_while(|it| it.origin == address.origin).count();
        if count > 1 {
            self.objects[start].generation = 0;
            self.objects.drain(start + 1..start + count - 1);
        }
    }

    /// `is_recent` tells the latest objects from summaries.
    pub(crate) fn covers(&self, other: &Self, is_recent: &impl Fn(Address) -> bool) -> bool {
        let has = |address: &Address| {
            let start = self.objects.partition_point(|it| it.origin < address.origin);
            let mut alike = self.objects[start..].iter().take_while(|it| it.origin == address.origin);
            alike.any(|it| it == address || !is_recent(*it) && !is_recent(*address))
        };
        !other.may_be(!self.types)
            && (!other.may_be(Types::NUMBER) || self.number.is_none() || self.number == other.number)
            && other.strings.iter().all(|pattern| self.has_string(*pattern))
            && other.objects.iter().all(has)
    }

    /// Joins, and returns whether that added anything.
    pub(crate) fn grow(&mut self, other: &Self, is_recent: &impl Fn(Address) -> bool) -> bool {
        let grows = !self.covers(other, is_recent);
        if grows {
            self.join(other);
        }
        grows
    }

    pub(crate) fn truthy(&self) -> Self {
        let mut part = self.clone().without(Types::NULLISH | Types::FALSE);
        part.strings.retain(|pattern| !pattern.is_empty());
        if part.number == Some(0.0) { part.without(Types::NUMBER) } else { part }
    }

    pub(crate) fn falsy(&self) -> Self {
        let kept = Types::NULLISH | Types::FALSE | Types::BIGINT | Types::VAGUE;
        let mut part = Self::from(self.types & kept);
        if self.may_be(Types::NUMBER) && self.number.is_none_or(|number| number == 0.0) {
            part.join(&Self { types: Types::NUMBER, number: self.number, ..Self::default() });
        }
        let may_be_empty = self.strings.iter().any(|pattern| pattern.is_empty() || *pattern == strings::any());
        if may_be_empty { part.or(Name::default()) } else { part }
    }
}
