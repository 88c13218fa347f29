//! The event dependence graph (EDG), and the backward slice on it (Algorithm 2).

use std::collections::{BTreeMap, HashMap};

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Bfs, EdgeRef, Walker};

use super::Level;
use crate::graph::{Fault, Graph, Id, Link, Node, Traits, Write};

/// One step's events read what another's wrote.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Dependence {
    pub step: usize,
    pub on: usize,
    pub reason: Reason,
}

/// Sites are for `Instrumenter::place_of`. The browser's own reads and writes have site 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reason {
    /// A variable, a property, `@attribute`, `.class`, `on:type`, or a few words.
    pub what: String,
    pub written_at: u32,
    pub read_at: u32,
}

/// A write, and the site that read it. An edge that only joins the events of one step has none.
type Edge = Option<(Id, u32)>;

#[derive(Default)]
pub(super) struct Edg {
    graph: DiGraph<Id, Edge>,
    nodes: HashMap<Id, NodeIndex>,
}

impl Edg {
    pub(super) fn slice(&self, ddg: &Graph, Fault(fault): Fault) -> Vec<Id> {
        let Some(start) = ddg.maker(fault).and_then(|event| self.nodes.get(&event)) else { return Vec::new() };
        Bfs::new(&self.graph, *start).iter(&self.graph).map(|node| self.graph[node]).collect()
    }

    fn depend(&mut self, event: Id, on: Id, edge: Edge) {
        if event != on {
            self.graph.add_edge(self.nodes[&event], self.nodes[&on], edge);
        }
    }
}

impl Graph {
    /// One for each pair of steps of which one reads from the other. Its reason is the first such read in which a
    /// script has a part, or else the browser's own first.
    pub fn dependences(&self) -> Vec<Dependence> {
        let Edg { graph, .. } = self.edg(Level::Dom);
        let mut first = BTreeMap::new();
        for edge in graph.edge_references() {
            let steps = self.step_of(graph[edge.source()]).zip(self.step_of(graph[edge.target()]));
            if let (Some((step, on)), Some((write, read_at))) = (steps, *edge.weight())
                && let Some(Write { name, site, .. }) = self.write(write).filter(|_| step != on)
            {
                let reason = || Reason { what: self.name(name).into(), written_at: site, read_at };
                let known = first.entry((step, on)).or_insert_with(reason);
                if (known.written_at, known.read_at) == (0, 0) && (site, read_at) != (0, 0) {
                    *known = reason();
                }
            }
        }
        first.into_iter().map(|((step, on), reason)| Dependence { step, on, reason }).collect()
    }

    pub(super) fn edg(&self, level: Level) -> Edg {
        let mut edg = Edg::default();
        for (id, _) in self.events() {
            edg.nodes.insert(id, edg.graph.add_node(id));
        }
        let mut latest_dom_write = None;
        for id in self.ddg.node_indices() {
            match self.ddg[id] {
                Node::Event(event) => {
                    event
                        .step
                        .and_then(|step| self.openings.get(&step))
                        .inspect(|opening| edg.depend(id, **opening, None));
                    self.links(id).for_each(|(link, to)| self.add_read(&mut edg, level, id, link, to, 0));
                    if let Some(write) = latest_dom_write.filter(|_| event.reads_dom) {
                        self.add_edge(&mut edg, id, write, 0);
                    }
                }
                Node::Import { event, site } => {
                    self.links(id).for_each(|(link, to)| self.add_read(&mut edg, level, event, link, to, site));
                }
                Node::Write(write) if level == Level::CoarseDom && write.traits.has(Traits::IN_DOM) => {
                    // A write changes a part of the one variable, and so builds on the write before.
                    latest_dom_write.replace(id).inspect(|before| self.add_edge(&mut edg, write.event, *before, 0));
                }
                _ => {}
            }
        }
        edg
    }

    fn add_read(&self, edg: &mut Edg, level: Level, event: Id, link: Link, to: Id, site: u32) {
        let is_dom = self.write(to).is_some_and(|write| write.traits.has(Traits::IN_DOM));
        match link {
            Link::Cause => self.add_edge(edg, event, to, 0),
            _ if self.write(to).is_none() || is_dom && level == Level::Js => {}
            Link::Uses(_, site) => self.add_edge(edg, event, to, site),
            Link::Source => self.add_edge(edg, event, to, site),
            _ => {}
        }
    }

    fn add_edge(&self, edg: &mut Edg, event: Id, value: Id, site: u32) {
        if let Some(maker) = self.maker(value) {
            edg.depend(event, maker, Some((value, site)));
        }
    }
}
