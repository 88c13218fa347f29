//! Turns what the interpreter has seen of each realm into the relations that the rules begin with.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::events::{PageEvent, element_of};
use super::rules::{ActorId, Relations, SlotId, WitnessId};
use super::slots::{Holder, OUTCOME, REACH, Realm, Slot};
use super::{DependenceKind, Event, fields};
use crate::browser::{ANY, DOCUMENT, outside};
use crate::domain::{Name, Value, strings};
use crate::flow::SiteId;
use crate::machine::{Accesses, Actor, Birth, Job, Kind, ListenerOption, Machine, Mode, Place, TaskId};

/// One access, to tell of.
#[derive(Clone, Copy)]
pub(super) struct Witness {
    pub(super) slot: Option<Slot>,
    /// Absent for what the browser does.
    pub(super) site: Option<SiteId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Doer {
    Task(usize, TaskId),
    /// The listeners of an element for a type of event, when a script sends it.
    Listeners(usize, usize, Name),
    /// The browser, for an event.
    Browser(usize),
}

#[derive(Default)]
pub(super) struct Facts {
    pub(super) events: Vec<Event>,
    pub(super) relations: Relations,
    pub(super) witnesses: Vec<Witness>,
    realms: usize,
    actors: FxHashMap<Doer, ActorId>,
    slots: FxHashMap<Slot, SlotId>,
}

impl Facts {
    pub(super) fn add_realm<'m>(&mut self, machine: &'m Machine<'m>, events: Vec<PageEvent>) {
        let (realm, Some(accesses)) = (Realm::new(self.realms, machine), &machine.accesses) else { return };
        self.realms += 1;
        let of_events = FxHashSet::from_iter(events.iter().flat_map(|event| event.tasks.iter().copied()));
        events.iter().for_each(|event| self.add_event(&realm, event, accesses));
        self.add_accesses(&realm, accesses);
        self.add_heap(&realm);
        for (asker, task) in accesses.requests.iter().filter(|(_, task)| !of_events.contains(task)) {
            let started = self.actor(Doer::Task(realm.number, *task));
            match asker.map(|asker| self.actor(Doer::Task(realm.number, asker))) {
                Some(asker) => self.relations.starts.push((asker, started)),
                None => self.relations.background.push((started,)),
            }
        }
        for (id, task) in machine.tasks.all.iter().enumerate() {
            let actor = self.actor(Doer::Task(realm.number, id));
            for slot in wakers(&realm, accesses, id, of_events.contains(&id)) {
                let slot = self.slot(slot);
                self.relations.waits_for.push((actor, slot));
            }
            if matches!(task.job, Job::Callback | Job::Escaped | Job::Listener { .. }) {
                self.relations.recurs.push((actor,));
            }
            let held = task.values.iter().flat_map(|it| &it.objects).map(|it| realm.object(it.origin));
            self.relations.holds.extend(held.map(|object| (actor, object)));
        }
    }

    fn add_event(&mut self, realm: &Realm, event: &PageEvent, accesses: &Accesses) {
        let (id, r#type, tree) = (self.events.len(), event.r#type, realm.tree);
        self.events.push(Event {
            page: realm.machine.page.file.url.clone(),
            selector: event.selector.clone(),
            r#type: r#type.replace(strings::HOLE, "*"),
        });
        let tasks = event.tasks.iter().map(|task| Doer::Task(realm.number, *task));
        let listeners = event.elements.iter().map(|element| Doer::Listeners(realm.number, *element, r#type));
        for doer in tasks.chain(listeners).chain([Doer::Browser(id)]) {
            let actor = self.actor(doer);
            self.relations.handles.push((id, actor));
        }
        let browser = self.actor(Doer::Browser(id));
        if event.is_opaque {
            let witness = self.witness(None, None);
            self.relations.calls_unknown.push((browser, witness));
        }
        let mut by_browser = |mode, slots: Vec<Slot>, kind| {
            slots.into_iter().for_each(|slot| self.access(browser, mode, slot, kind, None));
        };
        let at = |holder: fn(usize, usize) -> Holder, elements: &BTreeSet<usize>, key: Name| {
            Vec::from_iter(elements.iter().map(|element| (holder(realm.number, *element), key)))
        };
        let around = event.elements.iter().flat_map(|element| tree.ancestors(*element));
        let way = BTreeSet::from_iter(around.chain(event.elements.iter().copied()));
        by_browser(Mode::Read, at(Holder::Listeners, &way, r#type), DependenceKind::Data);
        by_browser(Mode::Read, at(Holder::Dispatch, &event.elements, r#type), DependenceKind::Data);

        // An event of the pointer's may begin at any element inside, and one of the keyboard's begins at the focus.
        let is_of_keyboard = r#type.starts_with("key") || r#type == "input";
        let holders = event.elements.iter().filter(|it| **it != DOCUMENT || is_of_pointer(r#type));
        let reached = holders.flat_map(|element| tree.descendants(*element)).chain(way.iter().copied()).collect();
        by_browser(Mode::Read, at(Holder::Element, &reached, REACH.into()), DependenceKind::Target);
        by_browser(Mode::Read, vec![(Holder::Browser(outside::MODAL_DIALOG), strings::any())], DependenceKind::Target);
        if is_of_keyboard {
            by_browser(Mode::Read, at(Holder::Dispatch, &event.elements, "focus".into()), DependenceKind::Target);
        }
        by_browser(Mode::Make, vec![(Holder::Browser(outside::FOCUS), strings::any())], DependenceKind::Assumed);

        for element in event.elements.iter().copied() {
            let changed = fields::changed_by(tree, element, r#type);
            let read = changed.iter().copied().chain(fields::validated_by(tree, element, r#type));
            for (mode, (index, key)) in
                read.map(|it| (Mode::Read, it)).chain(changed.iter().map(|it| (Mode::Write, *it)))
            {
                by_browser(mode, realm.slots(mode, Place::Element(index, key)), DependenceKind::Data);
            }
            if r#type == "click" && fields::is_link_within_page(&tree.elements[element]) {
                by_browser(
                    Mode::Write,
                    vec![(Holder::Browser(outside::ADDRESS), strings::any())],
                    DependenceKind::Data,
                );
            }
        }
        let is_own = |target| element_of(realm.machine, target).is_some_and(|it| way.contains(&it));
        for (target, _, option) in accesses.options.iter().filter(|it| it.1 == r#type && is_own(it.0)) {
            match option {
                ListenerOption::Once => {
                    let slots = realm.slots(Mode::Write, Place::Removal(*target, r#type));
                    by_browser(Mode::Write, slots, DependenceKind::Removal);
                }
                ListenerOption::Signal => {
                    let signals = (Holder::Browser(outside::ABORT_SIGNALS), strings::any());
                    by_browser(Mode::Read, vec![signals], DependenceKind::Removal);
                }
                ListenerOption::Capture => {}
            }
        }
    }

    /// In the order of the source, so that of several reasons the first is told.
    fn add_accesses(&mut self, realm: &Realm, accesses: &Accesses) {
        let mut made = Vec::from_iter(&accesses.made);
        made.sort_by_key(|(_, site)| **site);
        for (&(actor, mode, place), &(site, is_tested)) in made {
            let actor = match actor {
                Actor::Task(task) => self.actor(Doer::Task(realm.number, task)),
                Actor::Listeners(target, r#type) => match element_of(realm.machine, target) {
                    Some(element) => self.actor(Doer::Listeners(realm.number, element, r#type)),
                    None => continue,
                },
            };
            let kind = match place {
                Place::Registration(..) => DependenceKind::Registration,
                Place::Removal(..) => DependenceKind::Removal,
                Place::Event(..) => DependenceKind::Trigger,
                Place::Browser(outside::SERVER, _) => DependenceKind::Assumed,
                _ if is_tested => DependenceKind::Control,
                _ => DependenceKind::Data,
            };
            realm.slots(mode, place).into_iter().for_each(|slot| self.access(actor, mode, slot, kind, Some(site)));
            if place == Place::Unknown {
                let witness = self.witness(None, Some(site));
                self.relations.calls_unknown.push((actor, witness));
            }
        }
    }

    fn add_heap(&mut self, realm: &Realm) {
        let machine = realm.machine;
        let objects = |value: &Value| Vec::from_iter(value.objects.iter().map(|it| realm.object(it.origin)));
        for (origin, birth, kind) in machine.origins() {
            let holder = realm.object(origin);
            if !matches!(birth, Birth::Made(..)) || matches!(kind, Kind::Element(_)) {
                self.relations.lasting.push((holder,));
            }
            for object in machine.heap.addresses(origin).filter_map(|address| machine.heap.get(address)) {
                self.relations.points_to.extend(object.entries.values().flat_map(objects).map(|it| (holder, it)));
            }
        }
        for task in machine.tasks.all.iter().filter(|task| matches!(task.job, Job::Listener { .. })) {
            for target in objects(&task.values[1]) {
                self.relations
                    .points_to
                    .extend(objects(&task.values[0]).into_iter().map(|listener| (target, listener)));
            }
        }
        self.relations.lasting.extend(machine.roots_outside_heap().flat_map(objects).map(|root| (root,)));
    }

    fn access(
        &mut self,
        actor: ActorId,
        mode: Mode,
        slot @ (holder, key): Slot,
        kind: DependenceKind,
        site: Option<SiteId>,
    ) {
        let kind = if holder.vague() == Some(holder) { DependenceKind::Assumed } else { kind };
        let (witness, slot) = (self.witness(Some(slot), site), self.slot(slot));
        // That typing adds to what was typed says nothing of the app, and a promise is settled only once.
        let is_reflexive = site.is_some() && key != OUTCOME || kind == DependenceKind::Removal && mode == Mode::Write;
        let access = (kind, is_reflexive, witness);
        match mode {
            Mode::Read => self.relations.load.push((actor, slot, access)),
            _ => self.relations.store.push((actor, slot, access, mode == Mode::Make)),
        }
        if mode == Mode::Read && key == OUTCOME {
            self.relations.waits_for.push((actor, slot));
        }
    }

    fn witness(&mut self, slot: Option<Slot>, site: Option<SiteId>) -> WitnessId {
        self.witnesses.push(Witness { slot, site });
        self.witnesses.len() - 1
    }

    fn actor(&mut self, doer: Doer) -> ActorId {
        let next = self.actors.len();
        *self.actors.entry(doer).or_insert(next)
    }

    fn slot(&mut self, slot @ (holder, key): Slot) -> SlotId {
        let next = self.slots.len();
        *self.slots.entry(slot).or_insert_with(|| {
            self.relations.slot.push((next, holder, key));
            next
        })
    }
}

fn is_of_pointer(r#type: Name) -> bool {
    ["click", "mouse", "pointer", "touch", "drag", "drop", "contextmenu"].iter().any(|word| r#type.contains(word))
}

/// The slots whose change makes the browser run a task.
fn wakers(realm: &Realm, accesses: &Accesses, id: TaskId, is_of_event: bool) -> Vec<Slot> {
    let (task, state) = (&realm.machine.tasks.all[id], |name| vec![(Holder::Browser(name), strings::any())]);
    let Job::Listener { event, .. } = task.job else {
        return Vec::from_iter(accesses.observers.contains(&task.site).then(|| realm.page_as_a_whole()));
    };
    let of_target = |address: &crate::domain::Address| match element_of(realm.machine, address.origin) {
        Some(DOCUMENT | ANY) => None,
        Some(element) => Some((Holder::Element(realm.number, element), "src".into())),
        None => Some((realm.object(address.origin), strings::any())),
    };
    match event.as_str() {
        "message" => state(outside::MESSAGES),
        "hashchange" | "popstate" => state(outside::ADDRESS),
        "toggle" | "close" => {
            let elements = task.values[1].objects.iter().filter_map(|it| element_of(realm.machine, it.origin));
            elements.map(|element| (Holder::Element(realm.number, element), "open".into())).collect()
        }
        _ if is_of_event => Vec::new(),
        _ if event.starts_with("transition") || event.starts_with("animation") => vec![realm.page_as_a_whole()],
        _ => task.values[1].objects.iter().filter_map(of_target).collect(),
    }
}
