//! Which moves can affect which.

use std::collections::{BTreeSet, HashSet};

use jstrace_analyzer::{DependenceKind, Dependences};
use jstrace_replayer::Gesture;

use crate::moves::{Family, Known};

/// The default knows nothing, so it prunes nothing and guides nothing.
#[derive(Default)]
pub(crate) struct Relation {
    /// An event of the static analysis, and one that it depends on.
    dependences: HashSet<(usize, usize)>,
    /// Two events that write to the same place. Absent where the analysis says nothing that tells events apart.
    conflicts: Option<HashSet<(usize, usize)>>,
    /// The same as `dependences`, as the slicer saw them. Others may exist, so these prune nothing.
    observed: HashSet<(Family, Family)>,
}

impl Relation {
    pub(crate) fn of(found: &Dependences) -> Self {
        let telling = found.direct.iter().filter(|it| !found.is_everything || it.kind != DependenceKind::Assumed);
        Self {
            dependences: telling.map(|dependence| (dependence.event, dependence.on)).collect(),
            conflicts: (!found.is_everything).then(|| found.conflicts.iter().copied().collect()),
            observed: HashSet::new(),
        }
    }

    pub(crate) fn can_prune(&self) -> bool {
        self.conflicts.is_some()
    }

    pub(crate) fn observe(&mut self, family: Family, on: Family) {
        self.observed.insert((family, on));
    }

    pub(crate) fn depends(&self, later: &Known, on: &Known) -> bool {
        self.observed.contains(&(later.family, on.family))
            || pairs(&later.fires, &on.fires).any(|pair| self.dependences.contains(&pair))
    }

    /// Whether either order of the two leaves the same state; of one move, whether twice does what once does.
    pub(crate) fn commute(&self, one: &Known, other: &Known) -> bool {
        let Some(conflicts) = self.conflicts.as_ref().filter(|_| one.is_accounted && other.is_accounted) else {
            return false;
        };
        let is_same = one.intent == other.intent;
        let clashes = |(left, right): (usize, usize)| {
            let is_in = |pairs: &HashSet<_>| pairs.contains(&(left, right)) || pairs.contains(&(right, left));
            is_in(&self.dependences) || !is_same && is_in(conflicts)
        };
        (if is_same { one.intent.gesture == Gesture::Click } else { one.intent.element != other.intent.element })
            && !pairs(&one.fires, &other.fires).any(clashes)
    }
}

fn pairs(left: &BTreeSet<usize>, right: &BTreeSet<usize>) -> impl Iterator<Item = (usize, usize)> {
    left.iter().flat_map(|left| right.iter().map(|right| (*left, *right)))
}
