use jstrace_trace::{Body, Socket, SocketMessage, StepId, Trace};

use super::*;

/// The step, the method and path, the body sent and the body answered.
type Recorded<'a> = (StepId, &'a str, &'a str, &'a str);

fn trace_of(recorded: &[Recorded]) -> Trace {
    let mut trace = Trace { url: "http://app/".into(), ..Trace::default() };
    for (step, request, sent, answered) in recorded {
        let (method, path) = request.split_once(' ').unwrap();
        let body = trace.bodies.insert(answered.as_bytes().into());
        let exchange = Exchange {
            step: Some(*step),
            kind: RequestKind::Data,
            method: method.into(),
            url: format!("http://app{path}"),
            body: Some(trace.bodies.insert(sent.as_bytes().into())),
            answer: Answer::Response(Response {
                status: 200,
                status_text: String::new(),
                headers: Vec::new(),
                body,
                stream: None,
            }),
            ..Exchange::default()
        };
        trace.exchanges.push(exchange);
    }
    trace
}

/// Makes the requests of `replayed`, and expects their answers: with a `?` if in doubt, or `stale` or `unrecorded`.
#[track_caller]
fn check(recorded: &[Recorded], replayed: &[Recorded]) {
    let trace = trace_of(recorded);
    let library = Library::new(&trace);
    let mut server = Server::new(&library, Gaps::Withhold);
    let mut progress = Progress::new(replayed.iter().map(|(step, ..)| *step));
    for (step, request, sent, expected) in replayed {
        if !progress.is_at(Some(*step)) {
            progress.begin(*step);
        }
        let (method, path) = request.split_once(' ').unwrap();
        let request = Request {
            kind: RequestKind::Data,
            method,
            url: &format!("http://app{path}"),
            content_type: None,
            body: sent.as_bytes(),
        };
        let answer = match server.answer(&request, &progress) {
            Verdict { reply: Reply::Respond { body, .. }, flaw, .. } => {
                String::from_utf8(body).unwrap() + flaw.map_or("", |_| "?")
            }
            Verdict { flaw: Some(Flaw::Stale(_)), .. } => "stale".into(),
            _ => "unrecorded".into(),
        };
        assert_eq!(answer, *expected, "{method} {path}");
    }
}

#[test]
fn repeated_requests_get_their_answers_in_order() {
    let recorded = [(1, "GET /n", "", "1"), (2, "PUT /n", "2", "ok"), (3, "GET /n", "", "2")];
    check(&recorded, &recorded);
}

#[test]
fn times_and_random_ids_may_differ_and_are_echoed() {
    check(
        &[(1, "POST /a?_=1700000000000", r#"{"key":"0b9c1f3e-55aa-4c1d","n":1}"#, "saved 0b9c1f3e-55aa-4c1d")],
        &[(1, "POST /a?_=1700000009999", r#"{"n":1,"key":"77777777-55aa-4c1d"}"#, "saved 77777777-55aa-4c1d")],
    );
}

#[test]
fn a_date_or_a_word_may_not_differ() {
    let recorded = [(1, "GET /week?from=2018-03-11", "", "a"), (2, "GET /week?from=2018-03-18", "", "b")];
    check(&recorded, &[(2, "GET /week?from=2018-03-18", "", "b"), (3, "GET /week?from=2018-03-25", "", "unrecorded")]);
}

#[test]
fn a_round_time_may_not_differ_and_the_present_may() {
    for (recorded, replayed, expected) in [
        ("1520726400", "1521331200", "unrecorded"),
        ("2018-03-11T00:00:00.000Z", "2018-03-18T00:00:00.000Z", "unrecorded"),
        ("1520726417", "1520726442", "a"),
        ("2018-03-11T09:41:07Z", "2018-03-11T09:41:52Z", "a"),
    ] {
        check(
            &[(1, &format!("GET /log?from={recorded}"), "", "a")],
            &[(1, &format!("GET /log?from={replayed}"), "", expected)],
        );
    }
}

#[test]
fn a_read_gets_the_answer_from_before_a_dropped_write() {
    let recorded = [(1, "GET /total", "", "10"), (2, "POST /coupon", "{}", "ok"), (3, "GET /total", "", "null")];
    check(&recorded, &[(3, "GET /total", "", "10")]);
    check(&recorded, &[recorded[1], recorded[2]]);
}

#[test]
fn an_answer_that_can_only_come_from_a_dropped_write_is_stale() {
    check(&[(1, "PUT /mode", "dark", "ok"), (2, "GET /mode", "", "dark")], &[(2, "GET /mode", "", "stale")]);
}

#[test]
fn a_list_loses_the_items_of_dropped_writes() {
    let recorded = [
        (1, "GET /todos", "", r#"{"count":0,"items":[]}"#),
        (2, "POST /todos", "a", "1"),
        (2, "GET /todos", "", r#"{"count":1,"items":[{"id":1}]}"#),
        (3, "POST /todos", "b", "2"),
        (3, "GET /todos", "", r#"{"count":2,"items":[{"id":1},{"id":2}]}"#),
    ];
    check(&recorded, &[recorded[3], (3, "GET /todos", "", r#"{"count":1,"items":[{"id":2}]}?"#)]);
}

#[test]
fn a_write_that_is_only_alike_does_not_bring_in_the_recorded_effect() {
    let recorded =
        [(1, "GET /list", "", "[]"), (3, "POST /list", r#"{"odd":true}"#, ""), (3, "GET /list", "", r#"["odd"]"#)];
    check(&recorded, &[(3, "POST /list", r#"{"odd":false}"#, "?"), (3, "GET /list", "", "[]")]);
}

#[test]
fn an_answer_that_changes_by_itself_is_not_put_down_to_writes() {
    let recorded = [
        (1, "GET /stock", "", "9"),
        (1, "GET /stock", "", "8"),
        (2, "POST /cart", "a", "ok"),
        (3, "GET /stock", "", "7"),
    ];
    check(&recorded, &[(3, "GET /stock", "", "7")]);
}

#[test]
fn a_push_follows_the_send_that_subscribed_to_it_and_not_the_latest() {
    let message = |at, sent, text: &str| SocketMessage { at, step: None, sent, data: Body::Text(text.into()) };
    let messages = vec![
        message(10.0, true, r#"{"id":7,"join":"support"}"#),
        message(12.0, false, r#"{"id":7,"joined":"support"}"#),
        message(100.0, true, r#"{"id":8,"join":"support","say":"hello"}"#),
        message(102.0, false, r#"{"id":8,"said":"hello"}"#),
        message(310.0, false, r#"{"arrived":"support"}"#),
        message(900.0, false, "ping"),
    ];
    let trace =
        Trace { sockets: vec![Socket { url: "ws://app/".into(), messages, ..Socket::default() }], ..Trace::default() };
    let (library, progress) = (SocketLibrary::new(&trace), Progress::new([].into_iter()));
    let mut conversation = library.connect("ws://app/", &progress, &mut HashSet::new()).unwrap();
    let event = |delay, text: &str| (delay, SocketEvent::Message(Body::Text(text.into())));
    assert_eq!(conversation.opening(), [event(900.0, "ping")]);
    assert_eq!(
        conversation.send(&Body::Text(r#"{"id":1,"join":"support"}"#.into()), &progress).unwrap(),
        [event(2.0, r#"{"id":1,"joined":"support"}"#), event(300.0, r#"{"arrived":"support"}"#)]
    );
}

#[test]
fn a_kept_file_is_listed_once_and_after_its_page() {
    let mut trace = trace_of(&[(0, "GET /", "", ""), (0, "GET /kept.js", "", ""), (0, "GET /dropped.js", "", "")]);
    trace.exchanges[0].kind = RequestKind::Document;
    let library = Library::new(&trace);
    let mut server = Server::new(&library, Gaps::Withhold);
    let given = |exchange| GivenAnswer { exchange, step: None, mended: None, is_exact: true };
    [1, 2].into_iter().for_each(|exchange| server.take_as_given(&given(exchange)));
    server.given.extend([0, 2].map(given));
    assert_eq!(Vec::from_iter(server.take_given().iter().map(|given| given.exchange)), [0, 1, 2]);
}
