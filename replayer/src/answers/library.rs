//! A trace's exchanges, indexed once for all its replays.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::OnceLock;

use jstrace_trace::{Answer, Exchange, RequestKind, Response, Trace};

use super::history::History;
use super::shape::{Field, Shape};
use super::vocabulary::vocabulary_of;

pub(crate) struct Library<'a> {
    pub(super) trace: &'a Trace,
    /// By exchange.
    pub(super) shapes: Vec<Shape>,
    /// By endpoint.
    endpoints: HashMap<String, Vec<Group>>,
    /// The exchanges that may have changed the server, in order.
    writes: Vec<usize>,
    pub(crate) vocabulary: String,
    /// How many exchanges are files.
    pub(super) files: usize,
}

/// Exchanges whose requests differ in volatile fields at most.
pub(super) struct Group {
    pub(super) exchanges: Vec<usize>,
    history: OnceLock<History>,
}

impl<'a> Library<'a> {
    pub(crate) fn new(trace: &'a Trace) -> Self {
        let shape_of = |exchange: &Exchange| {
            let body = exchange.body.as_ref().map(|id| trace.bodies.bytes(id)).unwrap_or_default();
            Shape::of_request(&exchange.method, &exchange.url, exchange.content_type.as_deref(), &body)
        };
        let shapes: Vec<_> = trace.exchanges.iter().map(shape_of).collect();
        let mut endpoints: HashMap<String, Vec<Group>> = HashMap::new();
        let mut positions: HashMap<(&str, &[Field]), usize> = HashMap::new();
        for (index, shape) in shapes.iter().enumerate() {
            let groups = endpoints.entry(shape.endpoint.clone()).or_default();
            let position = *positions.entry((&shape.endpoint, &shape.stable)).or_insert_with(|| {
                groups.push(Group { exchanges: Vec::new(), history: OnceLock::new() });
                groups.len() - 1
            });
            groups[position].exchanges.push(index);
        }
        let is_write = |index: &usize| trace.exchanges[*index].kind != RequestKind::Other && is_write(&shapes[*index]);
        let writes = (0..shapes.len()).filter(is_write).collect();
        let vocabulary = vocabulary_of(trace, &shapes);
        let files = trace.exchanges.iter().filter(|exchange| is_file(exchange)).count();
        Self { trace, shapes, endpoints, writes, vocabulary, files }
    }

    pub(super) fn groups_at(&self, endpoint: &str) -> &[Group] {
        self.endpoints.get(endpoint).map_or(&[], Vec::as_slice)
    }

    pub(super) fn shape_of(&self, group: &Group) -> &Shape {
        &self.shapes[group.exchanges[0]]
    }

    pub(super) fn history_of<'g>(&self, group: &'g Group) -> &'g History {
        group.history.get_or_init(|| {
            let answered: Vec<_> =
                group.exchanges.iter().copied().filter(|index| self.response(*index).is_some_and(is_success)).collect();
            History::of(self, &answered)
        })
    }

    pub(super) fn response(&self, exchange: usize) -> Option<&'a Response> {
        match &self.trace.exchanges[exchange].answer {
            Answer::Response(response) => Some(response),
            Answer::Failed | Answer::Pending => None,
        }
    }

    pub(super) fn answer_body(&self, exchange: usize) -> Cow<'a, [u8]> {
        self.response(exchange).map(|response| self.trace.bodies.bytes(&response.body)).unwrap_or_default()
    }

    pub(super) fn have_same_answer(&self, one: usize, other: usize) -> bool {
        let essence = |exchange| {
            self.response(exchange).map(|response| (response.status, &response.body, response.header("location")))
        };
        essence(one) == essence(other)
    }

    pub(super) fn writes_between(&self, first: usize, last: usize) -> &[usize] {
        &self.writes
            [self.writes.partition_point(|write| *write < first)..self.writes.partition_point(|write| *write < last)]
    }

    /// Whether a write is at or under the address of a read, or the read's answer quotes something that it wrote.
    pub(super) fn is_linked(&self, write: usize, read: usize) -> bool {
        let address =
            |exchange: usize| self.shapes[exchange].endpoint.split_once(' ').map_or("", |(_, address)| address);
        let is_under =
            address(write).strip_prefix(address(read)).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
        let answer = self.answer_body(read);
        let answer = String::from_utf8_lossy(&answer);
        let is_quoted = |(_, value): &Field| {
            let is_asked_for = self.shapes[read].fields().any(|(_, asked)| asked == value);
            // A word that is a key, as in `{"sencha": 3}`, is part of the answer whatever was written.
            let quoted = format!("\"{value}\"");
            !is_asked_for
                && answer.match_indices(&quoted).any(|(start, _)| !answer[start + quoted.len()..].starts_with(':'))
        };
        is_under
            || self.trace.exchanges[read].kind == RequestKind::Data
                && self.shapes[write].fields().filter(|(_, value)| value.len() > 2).any(is_quoted)
    }

    /// Such as `PUT /api/settings`.
    pub(super) fn name_of(&self, exchange: usize) -> String {
        let Exchange { method, url, .. } = &self.trace.exchanges[exchange];
        super::name_request(method, url, &self.trace.url)
    }
}

/// What the browser asks for without a call that the page's script can see. Only one with a window asks for the icon.
pub(super) fn is_file(exchange: &Exchange) -> bool {
    exchange.kind != RequestKind::Data && !exchange.url.ends_with("/favicon.ico")
}

pub(super) fn is_success(response: &Response) -> bool {
    response.status < 400
}

/// GraphQL sends its reads by POST too.
pub(super) fn is_write(shape: &Shape) -> bool {
    let is_graphql_read =
        |(name, value): &Field| name == ".query" && value.contains('{') && !value.trim_start().starts_with("mutation");
    !["GET ", "HEAD ", "OPTIONS "].iter().any(|method| shape.endpoint.starts_with(method))
        && !shape.stable.iter().any(is_graphql_read)
}
