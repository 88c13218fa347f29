//! Builds the graph from the logs that `page/graph/log.ts` writes.
//!
//! A log is a stream of integers, and a label is the position of a record in it, from 1. A record starts with its
//! kind, with flags above the low four bits. Its fields are:
//!
//! | Kind | Fields |
//! |---|---|
//! | event | step or -1, cause, time, name |
//! | write | event, slot or 0, print, data, control, site, name |
//! | join | two labels |
//! | control | the label tested, the condition around it, site |
//! | use | event, label, site |
//! | import | event, slot, carrier, site, name |
//! | fault | event, control, culprit, message |
//! | mark | event |

use serde::Deserialize;

use super::packing::{Record, size_of, split, unpack};
use super::{Event, Graph, Id, Link, Name, Node, Slot, Traits, Use, Write};

pub(super) const EVENT: i32 = 1;
pub(super) const WRITE: i32 = 2;
pub(super) const JOIN: i32 = 3;
pub(super) const CONTROL: i32 = 4;
pub(super) const USE: i32 = 5;
pub(super) const IMPORT: i32 = 6;
pub(super) const FAULT: i32 = 7;
pub(super) const MARK: i32 = 8;
pub(super) const HANDLED: i32 = 1;
pub(super) const READS_DOM: i32 = 2;
pub(super) const USES: [Use; 7] =
    [Use::Read, Use::Condition, Use::Address, Use::Target, Use::Setting, Use::Resumption, Use::IdleCondition];
/// The name of the event with which a step's action begins.
pub(super) const OPENING: &str = "step";

/// In all logs together. As in `log.ts`.
const MOST_NUMBERS: usize = 40_000_000;
const MOST_NAMES: usize = 1_000_000;
const RECENT_NODES: usize = 8192;

/// A page, a frame of another origin or a worker, each of which writes its own log.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Realm(u32);

/// A part of a log, which ends where a record ends.
#[derive(Debug, Deserialize)]
pub struct Chunk {
    pub(super) records: String,
    /// The names that it is the first to use. They count from 1.
    pub(super) names: Vec<String>,
}

#[derive(Debug, Default)]
pub(super) struct Stream {
    /// The step that led to the load.
    step: Option<usize>,
    length: usize,
    /// By label, in rising order.
    nodes: Vec<(i32, Id)>,
    names: Vec<Name>,
}

impl Stream {
    fn node(&self, label: i32) -> Option<Id> {
        if label == 0 {
            return None;
        }
        // Most labels are recent, and a search of the whole would miss the processor's cache at each turn.
        let (old, recent) = self.nodes.split_at(self.nodes.len().saturating_sub(RECENT_NODES));
        let nodes = if recent.first()?.0 <= label { recent } else { old };
        nodes.binary_search_by_key(&label, |(known, _)| *known).ok().map(|index| nodes[index].1)
    }

    fn name(&self, number: i32) -> Name {
        self.names.get((number as usize).wrapping_sub(1)).copied().unwrap_or(0)
    }
}

impl Graph {
    pub fn add_realm(&mut self, step: Option<usize>) -> Realm {
        self.streams.push(Stream { step, ..Stream::default() });
        Realm(self.streams.len() as u32 - 1)
    }

    /// Chunks must come in the order in which they were written, across realms too.
    pub fn add(&mut self, realm: Realm, chunk: Chunk) {
        let known: usize = self.streams.iter().map(|stream| stream.length).sum();
        let length = |records: &[Record]| records.iter().map(size_of).sum::<usize>();
        let fits = |records: &Vec<_>| known + length(records) < MOST_NUMBERS && self.names.len() < MOST_NAMES;
        let records = unpack(&chunk.records).filter(|records| !self.is_cut_short && fits(records));
        let mut stream = std::mem::take(&mut self.streams[realm.0 as usize]);
        let is_read = records.and_then(|records| self.read(realm, &mut stream, &records, chunk.names));
        self.is_cut_short = is_read.is_none();
        self.streams[realm.0 as usize] = stream;
    }

    /// A field that was amended can name a later record of its chunk, so nodes come first and links second.
    fn read(&mut self, realm: Realm, stream: &mut Stream, records: &[Record], names: Vec<String>) -> Option<()> {
        for name in names {
            self.names.push(name);
            stream.names.push(self.names.len() as Name);
        }
        let mut ids = Vec::with_capacity(records.len());
        for record in records {
            let id = self.node_of(realm, stream, record)?.map(|node| self.ddg.add_node(node));
            stream.nodes.extend(id.map(|id| (stream.length as i32 + 1, id)));
            stream.length += size_of(record);
            ids.push(id);
        }
        for (record, id) in records.iter().zip(&ids) {
            self.link(stream, record, *id);
        }
        for (record, id) in records.iter().zip(ids) {
            id.inspect(|id| self.attribute(stream, record, *id));
        }
        Some(())
    }

    /// The outer option fails on a record that names no event. Uses and marks have no node.
    fn node_of(&mut self, realm: Realm, stream: &Stream, record: &Record) -> Option<Option<Node>> {
        let (kind, flags) = split(record);
        let event = stream.node(record[1]).filter(|id| matches!(self.ddg[*id], Node::Event(_)));
        Some(Some(match kind {
            EVENT => {
                let step = usize::try_from(record[1]).ok();
                Node::Event(Event { step, is_handled: false, reads_dom: false })
            }
            WRITE => {
                let traits = Traits(flags);
                let slot =
                    if traits.has(Traits::SHARED) { Slot::Shared(record[2]) } else { Slot::Own(realm, record[2]) };
                let (site, name) = (record[6] as u32, stream.name(record[7]));
                Node::Write(Write {
                    event: event?,
                    slot: (record[2] != 0).then_some(slot),
                    print: record[3],
                    site,
                    name,
                    traits,
                })
            }
            JOIN => Node::Join,
            CONTROL => Node::Control { site: record[3] as u32 },
            IMPORT => Node::Import { event: event?, site: record[4] as u32 },
            FAULT => Node::Fault { event: event?, message: stream.name(record[4]) },
            _ => {
                if let (MARK, Node::Event(marked)) = (kind, &mut self.ddg[event?]) {
                    marked.is_handled |= flags & HANDLED != 0;
                    marked.reads_dom |= flags & READS_DOM != 0;
                }
                return Some(None);
            }
        }))
    }

    fn link(&mut self, stream: &Stream, record: &Record, id: Option<Id>) {
        let (kind, flags) = split(record);
        let Some(from) = id.or_else(|| stream.node(record[1])) else { return };
        let fields: &[(usize, Link)] = match (kind, USES.get(flags as usize)) {
            (EVENT, _) => &[(2, Link::Cause)],
            (WRITE, _) => &[(4, Link::Data), (5, Link::Control)],
            (JOIN, _) => &[(1, Link::Data), (2, Link::Data)],
            (CONTROL, _) => &[(1, Link::Data), (2, Link::Control)],
            (USE, Some(way)) => &[(2, Link::Uses(*way, record[3] as u32))],
            (IMPORT, _) => &[(3, Link::Carrier)],
            (FAULT, _) => &[(2, Link::Control), (3, Link::Data)],
            _ => &[],
        };
        for (field, link) in fields {
            if let Some(to) = stream.node(record[*field]).filter(|to| *to != from) {
                self.ddg.add_edge(from, to, *link);
            }
        }
        if kind == IMPORT {
            let source = self.histories.get(&Slot::Shared(record[2])).and_then(|history| history.last());
            source.copied().map(|source| self.ddg.add_edge(from, source, Link::Source));
        } else if let Some(slot) = id.and_then(|id| self.write(id)?.slot) {
            self.histories.entry(slot).or_default().push(from);
        }
    }

    /// Finds whom a node belongs to, which takes the links of its whole chunk.
    fn attribute(&mut self, stream: &Stream, record: &Record, id: Id) {
        match self.ddg[id] {
            Node::Event(event @ Event { step: None, .. }) => {
                // What a load sets off has no cause in the log.
                let step = stream.node(record[2]).and_then(|cause| self.step_of(cause)).or(stream.step);
                self.ddg[id] = Node::Event(Event { step, ..event });
            }
            Node::Event(Event { step: Some(step), .. }) if self.name(stream.name(record[4])) == OPENING => {
                self.openings.insert(step, id);
            }
            Node::Write(write) if write.traits.has(Traits::ON_SCREEN) => {
                let event = stream.node(record[4]).and_then(|data| self.maker(data)).unwrap_or(write.event);
                self.ddg[id] = Node::Write(Write { event, ..write });
            }
            Node::Fault { .. } => self.faults.push(id),
            _ => {}
        }
    }
}
