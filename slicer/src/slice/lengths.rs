//! How weak each kind of dependence is. The lengths only order guesses, each of which a replay tests.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Id, Link, Node, Traits, Use, Write};

pub(super) type Distance = u32;

pub(super) fn tuned(name: &'static str, default: u32) -> u32 { TUNED.with_borrow_mut(|c| *c.entry(name).or_insert_with(|| std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default))) } // TEMP
thread_local!(pub static TUNED: std::cell::RefCell<FxHashMap<&'static str, u32>> = Default::default()); // TEMP

/// Nothing for a link that the ranking does not follow.
pub(super) fn of_link(graph: &Graph, from: Id, link: Link) -> Option<Distance> {
    Some(match (link, graph.ddg[from]) {
        (Link::Uses(Use::Read | Use::IdleCondition | Use::Target, _), _) => return None,
        (Link::Uses(Use::Condition, _), _) => tuned("CONDITION", 300),
        (Link::Uses(Use::Address, _), _) => tuned("ADDRESS", 300),
        (Link::Uses(Use::Setting, _), _) => tuned("SETTING", 300),
        (Link::Uses(Use::Resumption, _) | Link::Cause | Link::Source, _) => 0,
        (Link::Carrier, _) if graph.links(from).any(|(link, _)| link == Link::Source) => tuned("CARRIER", 200),
        (Link::Carrier, _) => tuned("BARE", 50),
        (Link::Data, Node::Write(_)) => tuned("DATA", 30),
        (Link::Data, Node::Join) => tuned("JOIN", 5),
        (Link::Data, _) => 0,
        (Link::Control, Node::Control) => tuned("OUTER", 20),
        (Link::Control, Node::Fault { .. }) => tuned("GUARD", 30),
        (Link::Control, _) => tuned("CONTROL", 100),
    })
}

/// What it costs to take in a step for the sake of one write.
pub(super) struct Prices {
    steps: usize,
    /// How many steps write there.
    steps_by_site: FxHashMap<u32, usize>,
}

impl Prices {
    pub(super) fn new(graph: &Graph) -> Self {
        let site_and_step = |id| graph.write(id).and_then(|write| Some((write.site, graph.step_of(id)?)));
        let mut steps_by_site = FxHashMap::default();
        for (site, _) in FxHashSet::from_iter(graph.ddg.node_indices().filter_map(site_and_step)) {
            *steps_by_site.entry(site).or_default() += 1;
        }
        // The browser's own writes have no site to share.
        steps_by_site.remove(&0);
        Self { steps: graph.openings.len().max(1), steps_by_site }
    }

    /// Code that runs in most steps, such as a renderer's, says little about any one of them.
    pub(super) fn of(&self, write: Write) -> Distance {
        let writers = self.steps_by_site.get(&write.site).copied().unwrap_or(1);
        let flag = |flag, length| if write.traits.has(flag) { length } else { 0 };
        tuned("STEP", 100)
            + (tuned("COMMON", 300) as usize * writers / self.steps) as Distance
            + flag(Traits::OF_OBJECT, tuned("OBJECT", 50))
            + flag(Traits::RELATIVE, tuned("RELATIVE", 50))
            + flag(Traits::IN_DOM, tuned("INDOM", 0))
    }
}
