//! The rules, in Datalog. They know events, actors and slots only by number.

#![expect(clippy::unwrap_used, reason = "in the code that `ascent!` makes for a lattice")]

use ascent::{Dual, ascent};

use super::DependenceKind;
use super::slots::Holder;
use crate::domain::{Name, strings};

pub(super) type EventId = usize;
/// A task, or the browser.
pub(super) type ActorId = usize;
pub(super) type SlotId = usize;
pub(super) type WitnessId = usize;
/// The kind of dependence that an access makes, and whether it makes one of an event on itself.
type Access = (DependenceKind, bool, WitnessId);
/// The kind, whether the write is a roundabout one, the write and the read. The least is the best to tell.
type Evidence = (DependenceKind, bool, Option<WitnessId>, Option<WitnessId>);

ascent! {
    pub(super) struct Relations;

    relation handles(EventId, ActorId);
    // A timer, a request's callback, or what follows `await`.
    relation starts(ActorId, ActorId);
    // The load starts it.
    relation background(ActorId);
    // It is a timer or a listener, and so may run at any time.
    relation recurs(ActorId);
    relation waits_for(ActorId, SlotId);
    relation load(ActorId, SlotId, Access);
    // With whether the actor has just made the object.
    relation store(ActorId, SlotId, Access, bool);
    relation calls_unknown(ActorId, WitnessId);
    relation slot(SlotId, Holder, Name);
    relation points_to(Holder, Holder);
    relation holds(ActorId, Holder);

    // An object carries state from one event to another only if something that outlives events leads to it.
    relation lasting(Holder);
    lasting(holder) <-- slot(_, holder, _), if !matches!(holder, Holder::Object(_, Some(_)));
    lasting(object) <-- handles(_, actor), holds(actor, object);
    lasting(object) <-- background(actor), holds(actor, object);
    lasting(object) <-- lasting(holder), points_to(holder, object);
    background(later) <-- background(actor), starts(actor, later);

    relation shared(SlotId, Holder, Name);
    shared(id, holder, key) <-- slot(id, holder, key), lasting(holder);
    relation alias(Holder, Holder);
    alias(holder, holder) <-- shared(_, holder, _);
    alias(holder, vague), alias(vague, holder) <-- shared(_, holder, _), if let Some(vague) = holder.vague();
    relation pattern(SlotId, Holder, Name);
    pattern(id, other, key) <-- shared(id, holder, key), if !strings::is_constant(key), alias(holder, other);
    relation overlap(SlotId, SlotId);
    overlap(id, id) <-- shared(id, _, _);
    overlap(one, other), overlap(other, one) <--
        shared(one, holder, key), if let Some(vague) = holder.vague(), shared(other, vague, key);
    overlap(one, other), overlap(other, one) <--
        pattern(one, holder, key), shared(other, holder, its), if strings::may_equal(key, its);

    // All that an event sets going.
    relation runs(EventId, ActorId);
    runs(event, actor) <-- handles(event, actor);
    runs(event, later) <-- runs(event, actor), starts(actor, later);
    runs(event, actor) <-- changes(event, slot), waits_for(actor, slot);

    // What runs in the background belongs to no event, so it passes on the changes of those that it reads.
    relation stirs(EventId, ActorId);
    stirs(event, actor) <-- changes(event, slot), watches(actor, slot);
    stirs(event, later) <-- stirs(event, actor), starts(actor, later);
    relation watches(ActorId, SlotId);
    watches(actor, slot) <-- background(actor), recurs(actor), load(actor, slot, _);
    // A chain of promises that comes to an end counts as a part of the load.
    recurs(later) <-- recurs(actor), background(actor), starts(actor, later);
    recurs(actor) <-- leads_to(actor, later), if actor == later;
    relation leads_to(ActorId, ActorId);
    leads_to(actor, later) <-- background(actor), starts(actor, later);
    leads_to(actor, last) <-- leads_to(actor, later), starts(later, last);

    relation writes(EventId, SlotId, Access, bool);
    writes(event, slot, access, is_new) <-- runs(event, actor), store(actor, slot, access, is_new);
    writes(event, slot, access, true) <-- stirs(event, actor), store(actor, slot, access, _);
    relation changes(EventId, SlotId);
    changes(event, other) <-- writes(event, slot, _, _), overlap(slot, other);
    relation reads(EventId, SlotId, Access);
    reads(event, other, access) <-- runs(event, actor), load(actor, slot, access), overlap(slot, other);

    lattice opaque(EventId, Dual<WitnessId>);
    opaque(event, Dual(*call)) <-- runs(event, actor), calls_unknown(actor, call);
    opaque(event, Dual(*call)) <-- stirs(event, actor), calls_unknown(actor, call);
    relation known(EventId);
    known(event) <-- handles(event, _);

    lattice depends(EventId, EventId, Dual<Evidence>);
    depends(event, on, Dual((kind_of(write.0, read.0), *is_roundabout, Some(write.2), Some(read.2)))) <--
        reads(event, slot, read), writes(on, slot, write, is_roundabout),
        if event != on || read.1 || write.1;
    depends(event, on, Dual((DependenceKind::Assumed, false, Some(call.0), None))) <-- opaque(on, call), known(event);
    depends(event, on, Dual((DependenceKind::Assumed, false, None, Some(call.0)))) <-- opaque(event, call), known(on);

    // What is written to a new object is seen only once that is stored somewhere, which is a write of its own.
    relation overwrites(EventId, SlotId);
    overwrites(event, slot) <-- runs(event, actor), store(actor, slot, _, false);
    overwrites(event, slot) <-- stirs(event, actor), store(actor, slot, _, false);
    relation conflict(EventId, EventId);
    conflict(one, other) <-- overwrites(one, slot), overlap(slot, its), overwrites(other, its), if one <= other;
}

fn kind_of(write: DependenceKind, read: DependenceKind) -> DependenceKind {
    let (least, most) = (write.min(read), write.max(read));
    if most >= DependenceKind::Target { most } else { least }
}

/// For an assumed one that comes of a call of unknown code, only the side that makes the call has a witness.
pub(super) struct Found {
    pub(super) event: EventId,
    pub(super) on: EventId,
    pub(super) kind: DependenceKind,
    pub(super) write: Option<WitnessId>,
    pub(super) read: Option<WitnessId>,
}

/// The lists are in the order of their events.
pub(super) struct Derived {
    pub(super) dependences: Vec<Found>,
    pub(super) conflicts: Vec<(EventId, EventId)>,
    /// How many events run code that is not followed.
    pub(super) opaque: usize,
}

pub(super) fn derive(mut relations: Relations) -> Derived {
    relations.run();
    let Relations { mut depends, conflict: mut conflicts, opaque, .. } = relations;
    depends.sort_unstable_by_key(|(event, on, _)| (*event, *on));
    conflicts.sort_unstable();
    let found = |(event, on, Dual((kind, _, write, read)))| Found { event, on, kind, write, read };
    Derived { dependences: depends.into_iter().map(found).collect(), conflicts, opaque: opaque.len() }
}
