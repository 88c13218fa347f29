//! What each slot would hold if only some of the steps were made, and which write would give a read its value.

use std::collections::{BTreeSet, hash_map};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Id, Slot, Write};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Read {
    /// The write that it saw in the whole visit.
    pub(super) seen: Id,
    /// Whether a step cannot be made without that value.
    pub(super) is_required: bool,
}

pub(super) struct Supply<'g> {
    graph: &'g Graph,
    joined: FxHashSet<usize>,
    writes_by_step: FxHashMap<usize, Vec<(Slot, Id)>>,
    /// Only the slots that have been read.
    slots: FxHashMap<Slot, Uses>,
}

struct Uses {
    reads: BTreeSet<Read>,
    /// The writes of the load and of the steps that have joined.
    kept: BTreeSet<Id>,
    /// The writes that changed the value.
    changes: Vec<Id>,
}

impl<'g> Supply<'g> {
    pub(super) fn new(graph: &'g Graph) -> Self {
        let mut writes_by_step = FxHashMap::<_, Vec<_>>::default();
        for id in graph.ddg.node_indices() {
            if let Some((slot, step)) = graph.write(id).and_then(|write| write.slot.zip(graph.step_of(id))) {
                writes_by_step.entry(step).or_default().push((slot, id));
            }
        }
        Self { graph, joined: FxHashSet::default(), writes_by_step, slots: FxHashMap::default() }
    }

    pub(super) fn has_joined(&self, step: usize) -> bool {
        self.joined.contains(&step)
    }

    pub(super) fn note(&mut self, read: Read) {
        let graph = self.graph;
        let Some(slot) = graph.write(read.seen).and_then(|write| write.slot) else { return };
        let uses = match self.slots.entry(slot) {
            hash_map::Entry::Occupied(known) => known.into_mut(),
            hash_map::Entry::Vacant(new) => {
                let mut changes = graph.histories[&slot].clone();
                let is_kept = |id: &Id| graph.step_of(*id).is_none_or(|step| self.joined.contains(&step));
                let kept = changes.iter().copied().filter(is_kept).collect();
                changes.dedup_by_key(|id| graph.write(*id).map(|write| write.print));
                new.insert(Uses { reads: BTreeSet::new(), kept, changes })
            }
        };
        uses.reads.insert(read);
    }

    /// Returns the reads that would now see a write of this step.
    pub(super) fn join(&mut self, step: usize) -> Vec<Read> {
        self.joined.insert(step);
        let mut affected = Vec::new();
        for (slot, id) in self.writes_by_step.remove(&step).unwrap_or_default().into_iter().rev() {
            let Some(Uses { reads, kept, .. }) = self.slots.get_mut(&slot) else { continue };
            let next = kept.range(id..).next().copied().unwrap_or(Id::end());
            affected.extend(reads.range(Read { seen: id, is_required: false }..).take_while(|read| read.seen < next));
            kept.insert(id);
        }
        affected
    }

    /// The write that is to give a noted read the value of `seen`. Nothing, where the value of the load will do.
    pub(super) fn supplier(&self, seen: Id) -> Option<(Id, Write)> {
        let with_write = |id: &Id| Some((*id, self.graph.write(*id)?));
        let wanted = self.graph.write(seen)?;
        let Some(Uses { kept, changes, .. }) = wanted.slot.map(|slot| &self.slots[&slot]) else {
            return Some((seen, wanted));
        };
        match kept.range(..=seen).next_back().and_then(with_write) {
            Some(latest) if latest.1.print == wanted.print => Some(latest),
            None if wanted.print == 0 => None,
            // Writing an unchanged value does nothing, so the first of a run of equal values is the one that counts.
            _ => changes[..changes.partition_point(|id| *id <= seen)].last().and_then(with_write),
        }
    }
}
