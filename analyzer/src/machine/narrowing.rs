//! What a branch may assume. A test narrows a variable, or the property of a recent object, in place. For a summary it
//! leaves a fact about the path, which holds until one of the path's names is written to.

use super::frames::Frame;
use super::{Kind, LONGEST_CHAIN, Machine};
use crate::domain::{Address, Key, Name, Slot, Types, Value, strings};
use crate::flow::{Path, Register, Test, Variable};

const MOST_FACTS: usize = 24;

/// A test, with the values that its registers had.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Filter {
    Truthy,
    Nullish,
    Equals(Value),
    TypeOf(Name),
    InstanceOf(Value),
    IsArray,
    Has(Name),
}

#[derive(Debug, Clone)]
pub(super) struct Fact {
    path: Path,
    filter: Filter,
    outcome: bool,
    since: u64,
}

impl Fact {
    pub(super) fn says_the_same(&self, other: &Self) -> bool {
        self.path == other.path && self.filter == other.filter && self.outcome == other.outcome
    }

    pub(super) fn is_about(&self, variable: Variable) -> bool {
        self.path.root == variable
    }
}

impl Machine<'_> {
    /// Returns whether the outcome is possible.
    pub(super) fn assume(
        &mut self,
        frame: &mut Frame,
        register: Register,
        test: &Test,
        outcome: bool,
        path: Option<&Path>,
    ) -> bool {
        let filter = match test {
            Test::Truthy => Filter::Truthy,
            Test::Nullish => Filter::Nullish,
            Test::Equals(other) => Filter::Equals(frame.locals.get(*other)),
            Test::TypeOf(name) => Filter::TypeOf(*name),
            Test::InstanceOf(class) => Filter::InstanceOf(self.peek(&frame.locals.get(*class), "prototype".into())),
            Test::IsArray => Filter::IsArray,
            Test::Has(name) => Filter::Has(*name),
        };
        if let Filter::Equals(other) = &filter {
            self.note_compared(other);
        }
        let narrowed = self.filter(&frame.locals.get(register), &filter, outcome);
        if narrowed.is_bottom() {
            return false;
        }
        if let Some(path) = path {
            self.pass_test(path, outcome);
            self.narrow(frame, path, &filter, outcome);
            // A built-in can change `length` with no write that is seen, so a fact keeps no constant.
            match filter {
                Filter::TypeOf(_) | Filter::InstanceOf(_) | Filter::IsArray => {
                    self.remember(frame, path, filter, outcome)
                }
                Filter::Equals(other) if !outcome && other.is_only(Types::NULLISH) => {
                    self.remember(frame, path, Filter::Equals(other), false)
                }
                Filter::Has(name) if outcome => self.remember(
                    frame,
                    &Path { root: path.root, names: [&path.names[..], &[name]].concat() },
                    filter,
                    true,
                ),
                _ => {}
            }
            if !narrowed.may_be(Types::NULLISH) {
                self.remember(frame, path, Filter::Nullish, false);
            }
        }
        frame.locals.set(register, narrowed);
        true
    }

    /// Past a use of its property, it was neither null nor undefined.
    pub(super) fn assume_present(&mut self, frame: &mut Frame, path: &Path) {
        self.narrow(frame, path, &Filter::Nullish, false);
        self.remember(frame, path, Filter::Nullish, false);
    }

    fn remember(&mut self, frame: &mut Frame, path: &Path, filter: Filter, outcome: bool) {
        let (facts, fact) = (&mut frame.locals.facts, Fact { path: path.clone(), filter, outcome, since: self.steps });
        facts.retain(|other| !other.says_the_same(&fact));
        if facts.len() == MOST_FACTS {
            facts.remove(0);
        }
        facts.push(fact);
    }

    pub(super) fn still_holds(&self, fact: &Fact) -> bool {
        let unnamed = (!fact.path.names.is_empty()).then(strings::any);
        let mut names = fact.path.names.iter().copied().chain(fact.path.root.name()).chain(unnamed);
        names.all(|name| self.written_at.get(&name).is_none_or(|step| *step < fact.since))
    }

    pub(super) fn apply_facts(&self, frame: &Frame, path: &Path, value: Value) -> Value {
        let facts = frame.locals.facts.iter().filter(|fact| fact.path == *path && self.still_holds(fact));
        facts.fold(value, |value, fact| match fact.filter {
            // A property that is there may still hold undefined.
            Filter::Has(_) => value.quiet(),
            _ => self.filter_entry(&value, &fact.filter, fact.outcome),
        })
    }

    fn narrow(&mut self, frame: &mut Frame, path: &Path, filter: &Filter, outcome: bool) {
        let (mut holder, first) = match path.root {
            Variable::Local(register) => (frame.locals.get(register), None),
            Variable::Captured(scope, name, holder) => (self.scope(frame, scope, holder), Some(name)),
            Variable::Global(name) => (self.global().into(), Some(name)),
            Variable::Imported(..) | Variable::Unknown => return,
        };
        let names: Vec<_> = first.iter().chain(&path.names).copied().collect();
        if let (Variable::Local(register), 0 | 1) = (path.root, names.len()) {
            let narrowed = match names.first() {
                None => self.filter(&holder, filter, outcome),
                Some(name) => self.those_whose(&holder, *name, filter, outcome),
            };
            if !narrowed.is_bottom() {
                frame.locals.set(register, narrowed);
            }
        }
        let Some((last, before)) = names.split_last() else { return };
        before.iter().for_each(|name| holder = self.entry(&holder, Key::Named(*name)));
        let old = self.entry(&holder, Key::Named(*last));
        let new = self.filter_entry(&old, filter, outcome);
        if self.sole_object(&holder).is_some() && !new.is_bottom() && new != old && !self.heap.is_blurred {
            self.set_entry(&holder, Key::Named(*last), &new);
        }
    }

    /// A test of `action.type` tells which objects `action` can be.
    fn those_whose(&self, value: &Value, name: Name, filter: &Filter, outcome: bool) -> Value {
        let is_possible = |address: &mut Address| {
            self.plain_property(*address, name).is_none_or(|it| !self.filter_entry(&it, filter, outcome).is_bottom())
        };
        let mut kept = value.clone();
        kept.objects.retain(is_possible);
        kept
    }

    /// With `ABSENT` where the object lacks it. Nothing, if a getter, the browser or unknown code may have a say.
    fn plain_property(&self, address: Address, name: Name) -> Option<Value> {
        let (mut holder, mut found) = (address, Value::default());
        for _ in 0..LONGEST_CHAIN {
            let object = self.heap.get(holder).filter(|it| !it.has_escaped && !self.heap.is_blurred)?;
            if object.get(Slot::Others).or(object.get(Key::Getter(name))).is_some() {
                return None;
            }
            let own = object.get(Key::Named(name)).cloned().unwrap_or(Types::ABSENT.into());
            found.join(&own.clone().without(Types::MISSING));
            match self.kind(holder) {
                _ if !own.may_be(Types::MISSING) => return Some(found),
                Kind::Prototype(it) if it.name == "Object" && it.member(&name).is_none() => {
                    return Some(found.or(Types::ABSENT));
                }
                Kind::Plain => holder = self.sole_object(object.get(Slot::Prototype)?)?,
                _ => return None,
            }
        }
        None
    }

    /// What is absent reads as undefined.
    fn filter_entry(&self, entry: &Value, filter: &Filter, outcome: bool) -> Value {
        let admits_absence = !self.filter(&Value::undefined(), filter, outcome).is_bottom();
        let present = self.filter(&entry.clone().without(Types::MISSING), filter, outcome);
        if admits_absence { present.or(entry.types & Types::MISSING) } else { present }
    }

    /// The part of a value for which the test can have that outcome.
    pub(super) fn filter(&self, value: &Value, filter: &Filter, outcome: bool) -> Value {
        let vague = value.types & Types::VAGUE;
        match (filter, outcome) {
            (Filter::Truthy, true) => value.truthy(),
            (Filter::Truthy, false) => value.falsy(),
            (Filter::Nullish, true) => (value.types & Types::NULLISH).into(),
            (Filter::Nullish, false) => value.clone().without(Types::NULLISH),
            (Filter::Equals(other), true) => self.common(value, other),
            (Filter::Equals(other), false) => self.other_than(value, other),
            (Filter::TypeOf(name), _) => self.with_type(value, name, outcome),
            (Filter::IsArray, true) => self.objects_where(value, |kind| matches!(kind, Kind::Array)).or(vague),
            (Filter::IsArray, false) => self.without_objects_where(value, |kind| matches!(kind, Kind::Array)),
            (Filter::Has(name), _) => {
                let allows = |it: Value| if outcome { !it.is_only(Types::MISSING) } else { it.may_be(Types::MISSING) };
                let mut kept = value.clone();
                kept.objects.retain(|address| self.plain_property(*address, *name).is_none_or(allows));
                kept
            }
            (Filter::InstanceOf(prototype), _) => {
                let mut kept = if outcome { value.only_objects().or(vague) } else { value.clone() };
                kept.objects.retain(|address| self.inherits(*address, prototype) != Some(!outcome));
                kept
            }
        }
    }
}
