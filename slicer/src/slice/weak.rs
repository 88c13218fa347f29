//! The slice without weak dependences.
//!
//! Rule 1: a value that reaches neither a path condition nor the fault cannot change whether the fault shows. So of
//! a needed event only the conditions are followed, and not all its reads. Rule 2: nor can a condition whose code
//! changed nothing, which the page logs as idle.

use petgraph::visit::{VisitMap, Visitable};

use crate::graph::{Fault, Graph, Id, Link, Node, Use};

impl Graph {
    pub(super) fn strong_events(&self, Fault(fault): Fault) -> Vec<Id> {
        let (mut seen, mut pending, mut events) = (self.ddg.visit_map(), vec![fault], Vec::new());
        while let Some(id) = pending.pop() {
            if !seen.visit(id) {
                continue;
            }
            let is_strong = |link| !matches!(link, Link::Uses(Use::Read | Use::IdleCondition, _));
            pending.extend(self.links(id).filter(|(link, _)| is_strong(*link)).map(|(_, to)| to));
            match self.ddg[id] {
                Node::Event(event) => {
                    events.push(id);
                    pending.extend(event.step.and_then(|step| self.openings.get(&step)));
                }
                Node::Import { event, .. } => pending.push(event),
                Node::Write(_) | Node::Fault { .. } => pending.extend(self.maker(id)),
                Node::Join | Node::Control { .. } => {}
            }
        }
        events
    }
}
