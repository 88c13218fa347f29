//! Joins snapshots into an abstract heap. Objects that are reached by the same path, and are of one kind, become one.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::probes::Root;
use super::samples::{Samples, Seen, SeenObject, Snapshot, callee_at};
use crate::api;
use crate::browser::{Attribute, DOCUMENT, Source};
use crate::domain::{Address, Key, Name, Object, ScopeId, Slot, Types, Value};
use crate::flow::SiteId;
use crate::machine::{Birth, Kind, Machine};

const LONGEST_TUPLE: usize = 4;

/// What a machine has of a replay.
pub(crate) struct Observed<'s> {
    samples: &'s Samples,
    pub(crate) scopes: FxHashMap<ScopeId, Value>,
    /// Until the unit's function has taken them.
    pub(crate) parameters: Option<FxHashMap<Name, Value>>,
    results: FxHashMap<SiteId, Option<Value>>,
    /// For the paths.
    numbers: std::ops::RangeFrom<u32>,
}

/// The objects of one path.
struct Group {
    address: Address,
    object: Option<Object>,
    is_single: bool,
}

/// A path's number or a root's position, a step from there, and what kind of object is found.
type Step<'a> = (Result<u32, usize>, &'a str, (&'a str, &'a Option<String>, Option<(u32, u32)>));

impl<'s> Machine<'s> {
    /// Makes the join of the states the present one, and returns its `this`.
    pub(super) fn start_from(&mut self, samples: &'s Samples, states: &[(Vec<Root>, &Snapshot)]) -> Value {
        let observed = Observed {
            samples,
            scopes: FxHashMap::default(),
            parameters: None,
            results: FxHashMap::default(),
            numbers: 0..,
        };
        self.observed = Some(observed);
        self.add_elements(samples);
        let mut roots = Vec::new();
        states.iter().flat_map(|(own, _)| own).for_each(|root| roots.extend((!roots.contains(root)).then_some(*root)));
        let position = |root: &Root| roots.iter().position(|other| other == root).unwrap_or_default();
        let numbered: Vec<_> = states.iter().map(|(own, state)| (own.iter().map(position).collect(), *state)).collect();
        let values = self.join_snapshots(&numbered, roots.len(), false);

        let (mut this, mut parameters, mut scopes) =
            (Value::unknown(), FxHashMap::default(), FxHashMap::<_, Object>::default());
        for (root, value) in roots.into_iter().zip(values) {
            let value = widened(value);
            match root {
                Root::This => this = value.quiet(),
                Root::Parameter(name) => drop(parameters.insert(name, value)),
                Root::Captured(scope, name) => {
                    drop(scopes.entry(scope).or_default().entries.insert(Key::Named(name), value))
                }
                Root::Global(name) => {
                    let global = self.global().into();
                    self.set_entry(&global, Key::Named(name), &value);
                }
            }
        }
        let scopes = scopes
            .into_iter()
            .map(|(id, scope)| (id, self.allocate(&format!("{id:?}"), Kind::Scope, scope).into()))
            .collect();
        if let Some(observed) = &mut self.observed {
            (observed.scopes, observed.parameters) = (scopes, Some(parameters));
        }
        this
    }

    /// Only their ids and tags are known, and any of them may be gone at some time.
    fn add_elements(&mut self, samples: &Samples) {
        self.page.has_unknown_code = true;
        let tree = &mut self.page.tree;
        for (id, tag) in &samples.ids {
            let index = tree.add(tag.as_str().into(), Source::Page);
            tree.link(DOCUMENT, index);
            tree.ids.insert(id.as_str().into(), index);
            let element = &mut tree.elements[index];
            element.attributes.insert("id".into(), Attribute::written(id));
            (element.may_move, element.has_unknown_content) = (true, true);
        }
    }

    /// What the call at hand gave in the replay. For one that the visit did not make: the instance of a class that all
    /// calls like it gave, as `$(…)` does.
    pub(crate) fn observed_result(&mut self) -> Option<Value> {
        let (observed, site) = (self.observed.as_ref()?, self.site);
        if let Some(known) = observed.results.get(&site) {
            return known.clone();
        }
        let samples = observed.samples;
        let is_instance =
            |it: &&Snapshot| it.objects.first().is_some_and(|it| it.prototype.is_some() && it.interface == "Object");
        let alike = || {
            let sites = samples.alike.get(&callee_at(self.loaded.get(&site.script)?, site))?;
            Some(Vec::from_iter(sites.iter().flat_map(|site| &samples.results[site])))
                .filter(|all| all.iter().all(is_instance))
        };
        let snapshots = samples.results.get(&site).map(Vec::from_iter).or_else(alike);
        let result = snapshots.map(|all| {
            widened(self.join_snapshots(&Vec::from_iter(all.into_iter().map(|it| (vec![0], it))), 1, true).remove(0))
                .quiet()
        });
        self.observed.as_mut()?.results.insert(site, result.clone());
        result
    }

    /// Each snapshot comes with the positions of its roots in the result. A library's result changes after it is given,
    /// so its nulls are `quiet`.
    fn join_snapshots(&mut self, snapshots: &[(Vec<usize>, &Snapshot)], count: usize, is_quiet: bool) -> Vec<Value> {
        let (mut paths, mut groups) = (FxHashMap::<Step, u32>::default(), FxHashMap::<u32, Group>::default());
        let mut roots = vec![Value::default(); count];
        for (positions, snapshot) in snapshots {
            let numbers = self.number_paths(positions, snapshot, &mut paths, &mut groups);
            let address_of = |index: usize| Some(groups.get(numbers.get(&index)?)?.address);
            let addresses: Vec<_> = (0..snapshot.objects.len()).map(address_of).collect();
            let value_of =
                |seen: &Seen| if is_quiet { value_of(seen, &addresses).quiet() } else { value_of(seen, &addresses) };
            positions.iter().zip(&snapshot.roots).for_each(|(position, seen)| roots[*position].join(&value_of(seen)));
            let mut used = FxHashSet::default();
            for (index, number) in &numbers {
                let (object, Some(group)) =
                    (self.object_of(&snapshot.objects[*index], &value_of), groups.get_mut(number))
                else {
                    continue;
                };
                group.is_single &= used.insert(number);
                group.object.get_or_insert_with(|| object.clone()).join(&object);
            }
        }
        for Group { address, object, is_single } in groups.into_values() {
            let Some(mut object) = object.filter(|_| matches!(self.birth(address.origin), Birth::Observed(_))) else {
                continue;
            };
            for value in object.entries.values_mut() {
                *value = widened(if is_quiet { std::mem::take(value).quiet() } else { std::mem::take(value) });
            }
            self.heap.give(address.origin, object, is_single && !is_quiet);
        }
        roots
    }

    fn number_paths<'a>(
        &mut self,
        positions: &[usize],
        snapshot: &'a Snapshot,
        paths: &mut FxHashMap<Step<'a>, u32>,
        groups: &mut FxHashMap<u32, Group>,
    ) -> FxHashMap<usize, u32> {
        let mut numbers = FxHashMap::default();
        let mut waiting = VecDeque::from_iter(
            positions.iter().zip(&snapshot.roots).map(|(position, seen)| (Err(*position), "", seen)),
        );
        while let Some((from, step, seen)) = waiting.pop_front() {
            let Seen::Object(index) = *seen else { continue };
            let Some(object) = snapshot.objects.get(index).filter(|_| !numbers.contains_key(&index)) else { continue };
            let number =
                *paths.entry((from, step, (&object.interface, &object.tag, object.function))).or_insert_with(|| {
                    let number = self.observed.as_mut().and_then(|it| it.numbers.next()).unwrap_or_default();
                    groups.insert(
                        number,
                        Group { address: self.address_for(number, object), object: None, is_single: true },
                    );
                    number
                });
            numbers.insert(index, number);
            // The keys of a table differ from one visit to the next, and its values are alike.
            let named = object
                .properties
                .iter()
                .map(|(name, seen)| (if name.contains(|it: char| it.is_ascii_digit()) { "[]" } else { name }, seen));
            let lists = [("[]", &object.items), ("{}", &object.keys)]
                .into_iter()
                .flat_map(|(step, all)| all.iter().flatten().map(move |it| (step, it)));
            waiting.extend(
                named
                    .chain(lists)
                    .chain(object.prototype.iter().map(|it| ("^", it)))
                    .map(|(step, seen)| (Ok(number), step, seen)),
            );
        }
        numbers
    }

    fn address_for(&mut self, number: u32, seen: &SeenObject) -> Address {
        let function =
            seen.function.and_then(|(script, index)| self.loaded.get(&script)?.code.functions.get(index as usize));
        let kind = match (seen.interface.as_str(), function, &seen.tag) {
            ("Window" | "DedicatedWorkerGlobalScope", ..) => return self.global(),
            ("HTMLDocument" | "Document", ..) => return self.element(DOCUMENT).objects[0],
            (_, Some(function), _) => Kind::Function(function.clone()),
            (.., Some(tag)) => {
                let index = self.page.tree.add(tag.as_str().into(), Source::Markup);
                self.page.tree.elements[index].has_unknown_content = true;
                Kind::Element(index)
            }
            ("Array", ..) => Kind::Array,
            (name, ..) => match api::interface(name).filter(|_| name != "Object" && name != "Function") {
                Some(interface) => Kind::Host { interface, is_exact: false },
                None => Kind::Observed { is_function: name == "Function" },
            },
        };
        Address { origin: self.origin(Birth::Observed(number), |_, _| kind), generation: 1 }
    }

    fn object_of(&mut self, seen: &SeenObject, value_of: &impl Fn(&Seen) -> Value) -> Object {
        let builtin = api::interface(&seen.interface).map(|interface| self.prototype(interface.name).into());
        let prototype = seen.prototype.as_ref().map(value_of).or(builtin).unwrap_or(Types::UNKNOWN.into());
        let mut object = Object::default().with(Slot::Prototype, prototype);
        object.entries.extend(seen.properties.iter().map(|(name, seen)| (name.as_str().into(), value_of(seen))));
        for (slot, all) in [(Slot::Elements, &seen.items), (Slot::Keys, &seen.keys)] {
            object.entries.extend(all.as_ref().map(|all| (slot.into(), all.iter().map(value_of).collect())));
        }
        // A short array of unlike things is a tuple, such as a value and its setter.
        let items = Vec::from_iter(seen.items.iter().flatten().map(value_of));
        let sort_of = |it: &Value| {
            (
                it.types,
                it.objects.first().map(|it| (self.kind(*it).is_callable(), matches!(self.kind(*it), Kind::Array))),
            )
        };
        let is_tuple = seen.interface == "Array"
            && items.len() <= LONGEST_TUPLE
            && items.iter().any(|it| sort_of(it) != sort_of(&items[0]));
        object.tuple = is_tuple.then(|| items.into_iter().map(|it| widened(it).quiet()).collect());
        object
    }
}

fn value_of(seen: &Seen, addresses: &[Option<Address>]) -> Value {
    match seen {
        Seen::Object(index) => addresses.get(*index).copied().flatten().map_or(Types::UNKNOWN.into(), Value::from),
        Seen::Other('u') => Value::undefined(),
        Seen::Other('z') => Types::NULL.into(),
        Seen::Other('b') => Types::BOOLEAN.into(),
        Seen::Other('n') => Types::NUMBER.into(),
        Seen::Other('s') => Value::any_string(),
        Seen::Other(_) => Value::unknown(),
    }
}

/// What was only ever empty says nothing of what it is there to hold.
fn widened(value: Value) -> Value {
    if value.is_only(Types::NOTHING) { value.or(Value::unknown()) } else { value }
}
