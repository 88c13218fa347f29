//! Plays the server: chooses the recorded answer to each request and socket message. It does no I/O.

mod history;
mod library;
mod progress;
mod shape;
mod sockets;
#[cfg(test)]
mod tests;
mod undo;
mod vocabulary;

use std::borrow::Cow;
use std::collections::HashSet;

use jstrace_trace::{Answer, Exchange, RequestKind, Response, StepId};
use url::{Position, Url};

use history::Fit;
pub(crate) use library::Library;
use library::{Group, is_file, is_success, is_write};
pub(crate) use progress::Progress;
use shape::Shape;
pub(crate) use sockets::{Conversation, SocketEvent, SocketLibrary};

/// What to do where the trace has no answer that fits. A symptom that shows both ways does not hang on that answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gaps {
    /// Let the request wait for ever.
    Withhold,
    /// Give the nearest answer there is.
    Guess,
    /// Withhold also the answers that may rest on a dropped write or on a request that was not quite the same.
    Distrust,
}

pub(crate) struct Request<'r> {
    pub(crate) kind: RequestKind,
    pub(crate) method: &'r str,
    pub(crate) url: &'r str,
    pub(crate) content_type: Option<&'r str>,
    pub(crate) body: &'r [u8],
}

pub(crate) struct Verdict<'a> {
    pub(crate) reply: Reply<'a>,
    /// The exchange that the reply is from.
    pub(crate) exchange: Option<&'a Exchange>,
    pub(crate) flaw: Option<Flaw>,
}

pub(crate) enum Reply<'a> {
    Respond { response: Cow<'a, Response>, body: Vec<u8> },
    Fail,
    Never,
}

/// Each holds a sentence for the user.
#[derive(Debug, PartialEq)]
pub(crate) enum Flaw {
    /// The trace has no such request.
    Unrecorded(String),
    /// Its answer shows a write that was not made.
    Stale(String),
    /// The answer may differ from what the live server would give.
    Doubtful(String),
    /// The changes of dropped writes were taken out of the answer.
    Mended(String),
}

#[derive(Debug, Clone)]
pub struct GivenAnswer {
    /// An index into the trace's exchanges.
    pub exchange: usize,
    /// The last step that had begun.
    pub step: Option<StepId>,
    /// The body that was given in place of the recorded one.
    pub mended: Option<Vec<u8>>,
    /// Whether the request was the recorded one, but for times and random ids.
    pub is_exact: bool,
}

/// The server of one replay.
pub(crate) struct Server<'l, 'a> {
    library: &'l Library<'a>,
    gaps: Gaps,
    used: HashSet<usize>,
    used_files: usize,
    pub(crate) given: Vec<GivenAnswer>,
    kept: Vec<GivenAnswer>,
}

impl<'l, 'a> Server<'l, 'a> {
    pub(crate) fn new(library: &'l Library<'a>, gaps: Gaps) -> Self {
        Self { library, gaps, used: HashSet::new(), used_files: 0, given: Vec::new(), kept: Vec::new() }
    }

    pub(crate) fn vocabulary(&self) -> &str {
        &self.library.vocabulary
    }

    pub(crate) fn answer(&mut self, request: &Request, progress: &Progress) -> Verdict<'a> {
        let library = self.library;
        let shape = Shape::of_request(request.method, request.url, request.content_type, request.body);
        let name = || name_request(request.method, request.url, &library.trace.url);
        let unrecorded = || Flaw::Unrecorded(format!("{} is not in the recording", name()));
        let groups = library.groups_at(&shape.endpoint);
        let exact = groups.iter().find(|group| library.shape_of(group).stable == shape.stable);
        // Of equals, the first: `max_by_key` gives the last.
        let nearest = || groups.iter().rev().max_by_key(|group| library.shape_of(group).likeness(&shape));
        let Some(group) = exact.or_else(nearest) else {
            return Verdict { reply: Reply::Never, exchange: None, flaw: Some(unrecorded()) };
        };

        let is_read = matches!(request.kind, RequestKind::Data | RequestKind::Document) && !is_write(&shape);
        let chosen = self.choose(group, &shape, is_read, progress);
        let (flaw, body) = if exact.is_none() && !self.answers_all_alike(groups) {
            let similar = || Flaw::Doubtful(format!("{} was answered as a similar request was", name()));
            (Some(if is_write(&shape) { similar() } else { unrecorded() }), None)
        } else if is_read && !progress.is_whole() {
            self.judge_read(group, chosen, &name())
        } else {
            (None, None)
        };

        let exchange = &library.trace.exchanges[chosen];
        let is_withheld = match flaw {
            None | Some(Flaw::Mended(_)) => false,
            Some(Flaw::Doubtful(_)) => self.gaps == Gaps::Distrust,
            Some(Flaw::Unrecorded(_) | Flaw::Stale(_)) => self.gaps != Gaps::Guess,
        };
        if is_withheld {
            return Verdict { reply: Reply::Never, exchange: None, flaw };
        }
        // A write that was only like the recorded one must not bring in the answers that show that one.
        if exact.is_some() && self.used.insert(chosen) {
            self.used_files += usize::from(is_file(exchange));
        }
        let (step, mended) = (progress.current(), body.clone());
        self.given.push(GivenAnswer { exchange: chosen, step, mended, is_exact: exact.is_some() });
        let reply = match &exchange.answer {
            Answer::Response(response) => {
                let body = body.unwrap_or_else(|| library.answer_body(chosen).into_owned());
                Reply::Respond { response: Cow::Borrowed(response), body: shape.echo(&library.shapes[chosen], body) }
            }
            Answer::Failed => Reply::Fail,
            Answer::Pending => Reply::Never,
        };
        Verdict { reply, exchange: Some(exchange), flaw }
    }

    /// For a file that the page has kept from an earlier replay.
    pub(crate) fn take_as_given(&mut self, given: &GivenAnswer) {
        self.used_files += usize::from(self.used.insert(given.exchange));
        self.kept.push(given.clone());
    }

    /// Kept files come right after the first page, unless Chrome had dropped them and asked again.
    pub(crate) fn take_given(&mut self) -> Vec<GivenAnswer> {
        let mut given = std::mem::take(&mut self.given);
        self.kept.retain(|kept| given.iter().all(|asked| asked.exchange != kept.exchange));
        let is_page = |asked: &GivenAnswer| self.library.trace.exchanges[asked.exchange].kind == RequestKind::Document;
        let loaded = given.iter().take_while(|asked| is_page(asked)).count();
        given.splice(loaded..loaded, self.kept.drain(..));
        given
    }

    /// Whether every request to the address of this exchange got the same answer.
    pub(crate) fn is_always_alike(&self, exchange: usize) -> bool {
        let groups = self.library.groups_at(&self.library.shapes[exchange].endpoint);
        groups.iter().flat_map(|group| &group.exchanges).all(|other| self.library.have_same_answer(exchange, *other))
    }

    /// Whether the page may yet ask for a recorded script, image or the like.
    pub(crate) fn has_files_left(&self) -> bool {
        self.used_files < self.library.files
    }

    pub(crate) fn dropped_writes(&self) -> usize {
        self.library.writes_between(0, usize::MAX).iter().filter(|write| !self.used.contains(write)).count()
    }

    /// What dropped writes mean for the chosen answer, and the body to give in its place, if any.
    fn judge_read(&self, group: &Group, chosen: usize, request: &str) -> (Option<Flaw>, Option<Vec<u8>>) {
        let library = self.library;
        let dropped = |relation, write| {
            format!("the answer to {request} {relation} {}, which was dropped", library.name_of(write))
        };
        match library.history_of(group).fit(library, chosen, &self.used) {
            Fit::Mended(body) => (
                Some(Flaw::Mended(format!("the answer to {request} was adjusted for writes that were dropped"))),
                Some(body),
            ),
            Fit::Stale { write } => (Some(Flaw::Stale(dropped("shows the effect of", write))), None),
            Fit::Unknown { write } if library.trace.exchanges[chosen].kind == RequestKind::Data => {
                (Some(Flaw::Doubtful(dropped("was recorded after", write))), None)
            }
            Fit::Unknown { .. } | Fit::Fits => (None, None),
        }
    }

    fn choose(&self, group: &Group, shape: &Shape, is_read: bool, progress: &Progress) -> usize {
        let library = self.library;
        let mut candidates = group.exchanges.clone();
        let mut narrow = |keeps: &dyn Fn(&usize) -> bool| {
            if candidates.iter().any(keeps) {
                candidates.retain(keeps);
            }
        };
        // An id in the address names a thing; a timestamp that happens to be the same names the very request.
        narrow(&|index| library.shapes[*index].volatile == shape.volatile);
        if !progress.is_whole() {
            // The page gave that request up for a step that may now be gone.
            narrow(&|index| library.trace.exchanges[*index].answer != Answer::Pending);
            if is_read {
                let best = library.history_of(group).best_answers(&self.used);
                narrow(&|index| {
                    best.binary_search(index).is_ok()
                        || !library.response(*index).is_some_and(is_success)
                            && progress.is_at(library.trace.exchanges[*index].step)
                });
            }
        }
        progress
            .choose(candidates.iter().copied(), |index| library.trace.exchanges[index].step, &self.used)
            .unwrap_or(group.exchanges[0])
    }

    /// Whether the recording shows that the endpoint's answer does not depend on what it is sent.
    fn answers_all_alike(&self, groups: &[Group]) -> bool {
        let first = groups[0].exchanges[0];
        groups.len() > 1
            && groups
                .iter()
                .flat_map(|group| &group.exchanges)
                .all(|other| self.library.have_same_answer(first, *other))
    }
}

/// Leaves the origin out where it is the page's.
pub(crate) fn name_request(method: &str, url: &str, page: &str) -> String {
    const LONGEST: usize = 120;
    let own = Url::parse(url).ok().filter(|url| Url::parse(page).is_ok_and(|page| page.origin() == url.origin()));
    let address = own.as_ref().map_or(url, |url| &url[Position::BeforePath..]);
    format!("{method} {}", address.chars().take(LONGEST).collect::<String>())
}
