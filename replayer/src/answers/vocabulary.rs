//! The names in the text that an app was served. By them `page/targets/vocabulary.ts` tells an id that somebody wrote
//! from one that was made up during the visit, however much that one looks like a word.

use std::collections::{BTreeSet, HashSet};

use jstrace_trace::{Answer, Body, BodyId, RequestKind, Trace};

use super::library::is_write;
use super::shape::Shape;

/// Longer names are encoded data, and those with more digits are hashes and times. They would be most of the list.
const LONGEST_NAME: usize = 80;
const MOST_DIGITS: usize = 6;

/// Each name once, with a space on either side. `shapes` are by exchange.
pub(super) fn vocabulary_of(trace: &Trace, shapes: &[Shape]) -> String {
    let text_of = |id: &BodyId| match trace.bodies.0.get(id) {
        Some(Body::Text(text)) => text.as_str(),
        _ => "",
    };
    let mut served = BTreeSet::new();
    // What first shows in a write, such as the id of a new row, will differ next time, though later answers quote it.
    let mut made = HashSet::new();
    let mut read = HashSet::new();
    for (exchange, shape) in trace.exchanges.iter().zip(shapes) {
        let is_write = is_write(shape);
        if is_write {
            made.extend(names_in(&exchange.url).chain(exchange.body.iter().map(text_of).flat_map(names_in)));
        }
        let Answer::Response(response) = &exchange.answer else { continue };
        if !read.insert(&response.body) {
            continue;
        }
        let names = names_in(text_of(&response.body));
        match exchange.kind {
            RequestKind::Script | RequestKind::Style => served.extend(names),
            RequestKind::Data if is_write => made.extend(names),
            _ => served.extend(names.filter(|name| !made.contains(name))),
        }
    }
    served.into_iter().fold(" ".into(), |list, name| list + name + " ")
}

fn names_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && !matches!(character, '-' | '_')).filter(|name| {
        (1..=LONGEST_NAME).contains(&name.len()) && name.bytes().filter(u8::is_ascii_digit).count() <= MOST_DIGITS
    })
}

#[cfg(test)]
mod tests {
    use jstrace_trace::{Exchange, Response};

    use super::*;
    use crate::answers::Library;

    /// Each exchange is a kind, a method, the request's body and the answer's.
    fn check(exchanges: &[(RequestKind, &str, &str, &str)], expected: &str) {
        let mut trace = Trace::default();
        for &(kind, method, sent, answered) in exchanges {
            let body = trace.bodies.insert(answered.into());
            let response = Response { status: 200, status_text: String::new(), headers: vec![], body, stream: None };
            trace.exchanges.push(Exchange {
                kind,
                method: method.into(),
                url: "http://app.test/rows".into(),
                body: Some(trace.bodies.insert(sent.into())),
                answer: Answer::Response(response),
                ..Exchange::default()
            });
        }
        assert_eq!(Library::new(&trace).vocabulary, expected);
    }

    #[test]
    fn lists_whole_names_without_hashes() {
        check(
            &[(RequestKind::Script, "GET", "", "saveAll('#top-bar', 'a1b2c3d4e5f6a7', saveAll)")],
            " saveAll top-bar ",
        );
    }

    #[test]
    fn leaves_out_what_a_write_brought_in_unless_code_has_it() {
        check(
            &[
                (RequestKind::Data, "GET", "", "old"),
                (RequestKind::Data, "POST", "old byPage coded", "byServer"),
                (RequestKind::Data, "GET", "", "old byPage byServer other"),
                (RequestKind::Script, "GET", "", "coded"),
            ],
            " coded old other ",
        );
    }
}
