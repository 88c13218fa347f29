//! The heap, with recency: each origin has its latest object, which takes strong updates, and a summary of the others.
//!
//! A copy shares all that it does not change, so a branch costs little, and a join looks only at what differs.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Address, Name, Object, Origin};

const CHUNK: usize = 32;
/// To forget one only makes a dependence or a warning more.
const MOST_PASSED: usize = 96;
type Chunk = [Option<Cell>; CHUNK];

#[derive(Debug, Clone, Default)]
pub(crate) struct Cell {
    /// That of `recent`, or 0.
    pub(crate) generation: u32,
    pub(crate) recent: Option<Rc<Object>>,
    pub(crate) summary: Option<Rc<Object>>,
}

#[derive(Clone, Default)]
pub(crate) struct Heap {
    chunks: Rc<Vec<Option<Rc<Chunk>>>>,
    /// The objects that every heap has until it changes them, such as the browser's. They are made when first needed.
    given: Rc<RefCell<Vec<Option<Cell>>>>,
    /// Code has run that was not followed, so whatever a script assigns may hold anything.
    pub(crate) is_blurred: bool,
    /// What the task at hand has been through on every path to here.
    pub(crate) passed: Rc<Vec<Passed>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passed {
    /// A write to the place of this number, which left nothing of what was there.
    Overwrite(u32),
    /// A test of a variable or a property, with its outcome.
    Test(Name, bool),
    /// An event has come through this element.
    Reach(usize),
    /// That of a gesture.
    Start(Name),
}

impl Cell {
    fn is_same(&self, other: &Self) -> bool {
        let pointer = |object: &Option<Rc<Object>>| object.as_ref().map(Rc::as_ptr);
        self.generation == other.generation
            && pointer(&self.recent) == pointer(&other.recent)
            && pointer(&self.summary) == pointer(&other.summary)
    }

    fn retire(&mut self) {
        self.generation = 0;
        let recent = self.recent.take();
        grow(&mut self.summary, &recent, &|_| true);
    }
}

fn grow(own: &mut Option<Rc<Object>>, other: &Option<Rc<Object>>, is_recent: &impl Fn(Address) -> bool) -> bool {
    match (own.as_mut(), other) {
        (_, None) => return false,
        (Some(own), Some(other)) if Rc::ptr_eq(own, other) || own.covers(other, is_recent) => return false,
        (Some(own), Some(other)) => Rc::make_mut(own).join(other),
        (None, Some(_)) => own.clone_from(other),
    }
    true
}

impl Heap {
    /// Adds an object to all heaps that descend from the same first one.
    pub(crate) fn give(&self, origin: Origin, object: Object, is_single: bool) {
        let mut cell = Cell { generation: 1, recent: Some(Rc::new(object)), summary: None };
        if !is_single {
            cell.retire();
        }
        let (mut given, index) = (self.given.borrow_mut(), origin.0 as usize);
        let length = given.len().max(index + 1);
        given.resize(length, None);
        given[index] = Some(cell);
    }

    fn look<T>(&self, origin: Origin, read: impl Fn(&Cell) -> T) -> Option<T> {
        let index = origin.0 as usize;
        let own = self.chunks.get(index / CHUNK).and_then(|chunk| chunk.as_ref()?[index % CHUNK].as_ref());
        own.map(&read).or_else(|| self.given.borrow().get(index)?.as_ref().map(read))
    }

    pub(crate) fn cell(&self, origin: Origin) -> Option<Cell> {
        self.look(origin, Cell::clone)
    }

    pub(crate) fn cell_mut(&mut self, origin: Origin) -> &mut Cell {
        let (index, chunks) = (origin.0 as usize, Rc::make_mut(&mut self.chunks));
        if chunks.len() <= index / CHUNK {
            chunks.resize(index / CHUNK + 1, None);
        }
        let cell = &mut Rc::make_mut(chunks[index / CHUNK].get_or_insert_default())[index % CHUNK];
        cell.get_or_insert_with(|| self.given.borrow().get(index).cloned().flatten().unwrap_or_default())
    }

    pub(crate) fn is_recent(&self, address: Address) -> bool {
        address.generation != 0 && self.look(address.origin, |cell| cell.generation) == Some(address.generation)
    }

    /// Nothing, for an address that was made on a path which came to no end.
    pub(crate) fn get(&self, Address { origin, generation }: Address) -> Option<Rc<Object>> {
        let is_recent = |cell: &Cell| generation != 0 && cell.generation == generation;
        self.look(origin, |cell| if is_recent(cell) { cell.recent.clone() } else { cell.summary.clone() })?
    }

    pub(crate) fn change(&mut self, address: Address, change: impl FnOnce(&mut Object)) {
        let is_recent = self.is_recent(address);
        let cell = self.cell_mut(address.origin);
        if let Some(object) = if is_recent { &mut cell.recent } else { &mut cell.summary } {
            change(Rc::make_mut(object));
        }
    }

    /// `generation` must be later than any so far.
    pub(crate) fn allocate(&mut self, address: Address, object: Object) {
        let cell = self.cell_mut(address.origin);
        cell.retire();
        (cell.generation, cell.recent) = (address.generation, Some(Rc::new(object)));
    }

    /// From now on the origin's latest object stands for several.
    pub(crate) fn retire(&mut self, origin: Origin) {
        self.cell_mut(origin).retire();
    }

    pub(crate) fn pass(&mut self, passed: Passed) {
        if !self.passed.contains(&passed) && self.passed.len() < MOST_PASSED {
            Rc::make_mut(&mut self.passed).push(passed);
        }
    }

    /// The addresses of all objects of an origin.
    pub(crate) fn addresses(&self, origin: Origin) -> impl Iterator<Item = Address> + use<> {
        let of = |cell: &Cell| [cell.summary.as_ref().map(|_| 0), cell.recent.as_ref().map(|_| cell.generation)];
        let generations = self.look(origin, of).into_iter().flatten().flatten();
        generations.map(move |generation| Address { origin, generation })
    }

    /// The origins for which the two do not share their objects.
    pub(crate) fn differences(&self, other: &Self) -> Vec<Origin> {
        let mut origins = Vec::new();
        let count = if Rc::ptr_eq(&self.chunks, &other.chunks) { 0 } else { self.chunks.len().max(other.chunks.len()) };
        for number in 0..count {
            let [own, its] = [self, other].map(|heap| heap.chunks.get(number).and_then(Option::as_ref));
            if own.map(Rc::as_ptr) == its.map(Rc::as_ptr) {
                continue;
            }
            let differs = |index: &usize| match [own, its].map(|chunk| chunk.and_then(|it| it[*index].as_ref())) {
                [Some(own), Some(its)] => !own.is_same(its),
                [own, its] => own.is_some() || its.is_some(),
            };
            origins.extend((0..CHUNK).filter(differs).map(|index| Origin((number * CHUNK + index) as u32)));
        }
        origins
    }

    /// Joins, and returns whether that added anything.
    pub(crate) fn grow(&mut self, other: &Self) -> bool {
        let mut has_grown = other.is_blurred && !self.is_blurred;
        self.is_blurred |= other.is_blurred;
        if !Rc::ptr_eq(&self.passed, &other.passed) && self.passed.iter().any(|it| !other.passed.contains(it)) {
            Rc::make_mut(&mut self.passed).retain(|it| other.passed.contains(it));
        }
        // Which objects stay recent comes first, since what an address means depends on it.
        let mut pairs = Vec::new();
        for origin in self.differences(other) {
            let Some(its) = other.cell(origin) else { continue };
            let Some(own) = self.cell(origin) else {
                (*self.cell_mut(origin), has_grown) = (its, true);
                continue;
            };
            if own.generation != its.generation && own.generation != 0 {
                self.retire(origin);
                has_grown = true;
            }
            pairs.push((origin, its));
        }
        for (origin, its) in pairs {
            let (mut own, is_recent) = (self.cell(origin).unwrap_or_default(), |address| self.is_recent(address));
            let latest = if own.generation == 0 { &mut own.summary } else { &mut own.recent };
            if grow(latest, &its.recent, &is_recent) | grow(&mut own.summary, &its.summary, &is_recent) {
                (*self.cell_mut(origin), has_grown) = (own, true);
            }
        }
        has_grown
    }
}
