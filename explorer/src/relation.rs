//! Which moves can affect which.

use std::collections::{BTreeSet, HashSet};

use jstrace_analyzer::{Dependence, DependenceKind, Dependences};
use jstrace_replayer::Gesture;

use crate::moves::{Family, Known};

/// A page that is loaded anew reads whatever was stored, which the moves before it may or may not have changed.
const CHANCE_OF_A_LOAD: f64 = 0.4;
/// Where nothing is known; and of a hover or a repeat, for which a new offer's lure and chains do more.
const SLIGHT_CHANCE: f64 = 0.1;

/// The default knows nothing, so it prunes nothing and guides nothing.
#[derive(Default)]
pub(crate) struct Relation {
    /// An event of the static analysis, and one that it depends on.
    dependences: HashSet<(usize, usize)>,
    /// Those of them that say more than whether its element is there.
    of_state: HashSet<(usize, usize)>,
    /// Two events that write to the same place. Absent where the analysis says nothing that tells events apart.
    conflicts: Option<HashSet<(usize, usize)>>,
    /// The same as `dependences`, as the slicer saw them. Others may exist, so these prune nothing.
    observed: HashSet<(Family, Family)>,
}

impl Relation {
    pub(crate) fn of(found: &Dependences) -> Self {
        let telling = found.direct.iter().filter(|it| !found.is_everything || it.kind != DependenceKind::Assumed);
        let pair = |dependence: &Dependence| (dependence.event, dependence.on);
        Self {
            dependences: telling.clone().map(pair).collect(),
            of_state: telling.filter(|it| it.kind != DependenceKind::Target).map(pair).collect(),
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

    /// From 0 to 1.
    pub(crate) fn chance_of_reading(&self, later: &Known, on: &Known) -> f64 {
        let is_of_state = |pair| self.of_state.contains(&pair);
        let reads =
            self.observed.contains(&(later.family, on.family)) || pairs(&later.fires, &on.fires).any(is_of_state);
        match (&later.intent.gesture, &on.intent.gesture) {
            _ if reads && later.family != on.family && later.intent.gesture != Gesture::Hover => 1.0,
            _ if reads => SLIGHT_CHANCE,
            (Gesture::Hover, _) | (_, Gesture::Hover | Gesture::Reload) => 0.0,
            (Gesture::Reload | Gesture::Back, _) => CHANCE_OF_A_LOAD,
            _ if !self.can_prune() || later.fires.is_empty() || on.fires.is_empty() => SLIGHT_CHANCE,
            _ => 0.0,
        }
    }

    /// For guidance, so without what any move may set off.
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
            && !one.may_fire().any(|left| other.may_fire().any(|right| clashes((left, right))))
    }
}

fn pairs(left: &BTreeSet<usize>, right: &BTreeSet<usize>) -> impl Iterator<Item = (usize, usize)> {
    left.iter().flat_map(|left| right.iter().map(|right| (*left, *right)))
}
