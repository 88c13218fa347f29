//! Writes a log as the hooks would, so that graphs and slices can be tested without a browser.

use std::collections::HashMap;

use super::log::{CONTROL, EVENT, FAULT, HANDLED, IMPORT, JOIN, MARK, OPENING, READS_DOM, USE, USES, WRITE};
use super::packing::{FLAG_SHIFT, Record, pack, size_of};
use super::{Chunk, Fault, Graph, Traits, Use};

pub(crate) type Label = i32;

const MESSAGE: &str = "it failed";

/// Slots go by name. Those that start with `#` are in the DOM, and those that start with `$` are shared.
#[derive(Default)]
pub(crate) struct Log {
    records: Vec<Record>,
    length: usize,
    names: Vec<String>,
    labels: HashMap<String, Label>,
    event: Label,
    control: Label,
    /// The site of what comes next.
    pub(crate) site: i32,
}

impl Log {
    pub(crate) fn loaded() -> Self {
        let mut log = Self::default();
        log.begin(-1, 0, "load");
        log
    }

    /// A step whose input no handler takes.
    pub(crate) fn idle_step(&mut self, step: i32) {
        self.begin(step, 0, OPENING);
    }

    pub(crate) fn step(&mut self, step: i32) {
        self.idle_step(step);
        self.record(MARK, HANDLED, &[self.event]);
    }

    /// A timer or an answer, which the deed `cause` set off.
    pub(crate) fn consequence(&mut self, cause: Label) {
        self.begin(-1, cause, "timer");
    }

    pub(crate) fn deed(&mut self) -> Label {
        self.record(WRITE, 0, &[self.event, 0, 0, 0, self.control, self.site, 0])
    }

    /// `value` is 0 for the one that the load left.
    pub(crate) fn write(&mut self, name: &str, value: i32, data: Label) -> Label {
        let flags = match name.as_bytes()[0] {
            b'#' => Traits::IN_DOM,
            b'$' => Traits::SHARED,
            _ => 0,
        };
        let number = self.number_of(name);
        let label = self.record(WRITE, flags, &[self.event, number, value, data, self.control, self.site, number]);
        self.labels.insert(name.into(), label);
        label
    }

    pub(crate) fn read(&mut self, name: &str) -> Label {
        if name.starts_with('$') {
            let number = self.number_of(name);
            return self.record(IMPORT, 0, &[self.event, number, 0, self.site, number]);
        }
        if name.starts_with('#') {
            self.record(MARK, READS_DOM, &[self.event]);
        }
        let label = self.labels.get(name).copied().unwrap_or(0);
        self.uses(Use::Read, label);
        label
    }

    pub(crate) fn rely_on(&mut self, way: Use, name: &str) -> Label {
        let label = self.read(name);
        self.uses(way, label);
        label
    }

    /// What follows in this event happens under a condition on the slot.
    pub(crate) fn branch_on(&mut self, name: &str) {
        let label = self.rely_on(Use::Condition, name);
        self.control = self.record(CONTROL, 0, &[label, self.control, self.site]);
    }

    pub(crate) fn join(&mut self, one: Label, other: Label) -> Label {
        self.record(JOIN, 0, &[one, other])
    }

    /// Ends the log with an error about the value `culprit`.
    pub(crate) fn fail(&mut self, culprit: Label) -> (Graph, Fault) {
        self.error(MESSAGE, culprit);
        let mut graph = Graph::default();
        let realm = graph.add_realm(None);
        graph.add(realm, self.chunk());
        let fault = graph.error(MESSAGE).unwrap();
        (graph, fault)
    }

    pub(crate) fn error(&mut self, message: &str, culprit: Label) {
        let message = self.number_of(message);
        self.record(FAULT, 0, &[self.event, self.control, culprit, message]);
    }

    pub(crate) fn chunk(&self) -> Chunk {
        Chunk { records: pack(&self.records), names: self.names.clone() }
    }

    fn begin(&mut self, step: i32, cause: Label, name: &str) {
        let name = self.number_of(name);
        (self.event, self.control) = (self.record(EVENT, 0, &[step, cause, 0, name]), 0);
    }

    fn uses(&mut self, way: Use, label: Label) {
        let flags = USES.iter().position(|known| *known == way).unwrap() as i32;
        self.record(USE, flags, &[self.event, label, self.site]);
    }

    fn record(&mut self, kind: i32, flags: i32, fields: &[i32]) -> Label {
        let mut record = Record::default();
        record[0] = kind | flags << FLAG_SHIFT;
        record[1..=fields.len()].copy_from_slice(fields);
        assert_eq!(size_of(&record), fields.len() + 1);
        let label = self.length as Label + 1;
        self.length += size_of(&record);
        self.records.push(record);
        label
    }

    fn number_of(&mut self, name: &str) -> i32 {
        if !self.names.iter().any(|known| known == name) {
            self.names.push(name.into());
        }
        self.names.iter().position(|known| known == name).unwrap() as i32 + 1
    }
}
