use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use jstrace_trace::{Answer, Symptom, Trace};
use serde_json::{Value, json};

use super::*;

const APP: &str = "http://app";

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn batch(number: u32, ask: Value, reports: Value) -> Vec<u8> {
    let batch = json!({ "format": 1, "visit": "v", "name": format!("b{number}"), "number": number, "at": 9000, "ask": ask, "reports": reports });
    batch.to_string().into_bytes()
}

fn page(path: &str, at: u32, html: &str) -> Value {
    let url = format!("{APP}{path}");
    json!({ "page": { "frame": "", "url": url, "at": at, "latency": 5, "status": 200, "headers": [], "body": { "text": html } } })
}

fn beginning(html: &str) -> Vec<u8> {
    let environment = jstrace_trace::Environment { started: 1000.0, pixel_ratio: 1.0, ..Default::default() };
    batch(0, Value::Null, json!([{ "environment": environment }, page("/", 1000, html)]))
}

fn visit_of(html: &str, reports: Value) -> Visit {
    Visit::from_batches(&[beginning(html), batch(1, json!({}), reports)], "b1").unwrap()
}

fn resource(content_type: &str, body: &str) -> Result<Resource, String> {
    Ok(Resource {
        status: 200,
        headers: vec![("content-type".into(), content_type.into())],
        body: body.into(),
        hops: Vec::new(),
    })
}

/// Such as `GET / 200 <p>`.
fn exchanges_of(trace: &Trace) -> Vec<String> {
    let answer = |answer: &Answer| match answer {
        Answer::Response(response) => {
            format!("{} {}", response.status, String::from_utf8_lossy(&trace.bodies.bytes(&response.body)))
        }
        other => format!("{other:?}"),
    };
    let lines = trace
        .exchanges
        .iter()
        .map(|each| format!("{} {} {}", each.method, each.url.trim_start_matches(APP), answer(&each.answer)));
    lines.map(|line| line.trim().into()).collect()
}

#[test]
fn the_recorder_is_one_line_of_at_most_24_kb_gzipped() {
    assert!(RECORDER.is_ascii() && RECORDER.lines().count() == 1 && RECORDER.ends_with('\n'));
    let size = gzip(RECORDER.as_bytes()).len();
    assert!(size <= 24_000, "it is {size} bytes");
}

#[test]
fn a_batch_is_read_plain_or_gzipped() {
    let bytes = batch(3, json!({ "when": "x" }), json!([]));
    let header = BatchHeader { visit: "v".into(), name: "b3".into(), number: 3, reports: true };
    assert_eq!([read_batch(&bytes).unwrap(), read_batch(&gzip(&bytes)).unwrap()], [header.clone(), header]);
    assert!(!read_batch(&beginning("")).unwrap().reports);
}

#[test]
fn a_bad_batch_is_refused_with_its_cause() {
    let good = String::from_utf8(batch(0, Value::Null, json!([]))).unwrap();
    let with = |old: &str, new: &str| good.replace(old, new).into_bytes();
    for (bytes, cause) in [
        (Vec::new(), "is empty"),
        (good.as_bytes()[..30].into(), "is cut off"),
        (gzip(good.as_bytes())[..30].into(), "is cut off"),
        (b"\x1f\x8bnot gzip at all".into(), "damaged gzip"),
        (b"\xff\xfe".into(), "not text"),
        (b"<html>".into(), "not a batch from recorder.js"),
        (vec![b' '; MAX_BATCH_BYTES + 1], "limit of 8 MiB"),
        (gzip(&vec![b' '; 33 << 20]), "32 MiB once unpacked"),
        (with("[]", &"[".repeat(100_000)), "nested"),
        (with("[]", &format!("[{}0]", "0,".repeat(200_000))), "more than 200000 reports"),
        (with("\"format\":1", "\"format\":2"), "has format 2"),
        (with("\"v\"", "\"../v\""), "`visit` is not"),
        (with("b0", &"b".repeat(65)), "`name` is not"),
    ] {
        let said = read_batch(&bytes).unwrap_err().to_string();
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_visit_runs_up_to_its_report_whatever_the_order_and_says_what_is_lost() {
    let warning = |number, text: &str, ask| batch(number, ask, json!([{ "warning": text }, { "unheardOf": 1 }]));
    let batches =
        [warning(4, "later", json!({})), warning(3, "in time", json!({ "when": "x" })), beginning(""), beginning("")];
    let trace = Visit::from_batches(&batches, "b3").unwrap().into_trace().unwrap();
    assert_eq!(trace.symptom, Some(Symptom::When { expression: "x".into() }));
    assert_eq!(exchanges_of(&trace), ["GET / 200"]);
    let [lost, unknown, kept] = &trace.warnings[..] else { panic!("{:?}", trace.warnings) };
    assert!(lost.starts_with("2 of the visit's 4 batches") && unknown.contains("not understood") && kept == "in time");

    assert!(matches!(Visit::from_batches(&batches, "b9"), Err(BadVisit::NoReport)));
    assert!(matches!(Visit::from_batches(&batches[..2], "b3"), Err(BadVisit::NoBeginning)));
}

#[test]
fn a_visit_that_could_read_files_makes_no_trace() {
    let arrival = |at, url: &str| json!({ "event": { "type": "arrival", "at": at, "url": url, "reload": false } });
    let made = visit_of("", json!([arrival(1000, APP), arrival(5000, "file:///notes.txt")])).into_trace();
    assert!(matches!(made, Err(BadVisit::Invalid(cause)) if cause.contains("not an http or https address")));
}

#[test]
fn a_form_is_joined_to_the_page_that_it_led_to() {
    let post =
        json!({ "departure": { "frame": "", "at": 2000, "url": format!("{APP}/save"), "body": { "text": "a=1" } } });
    let download = json!({ "departure": { "frame": "", "at": 4000, "url": format!("{APP}/file") } });
    let trace = visit_of("form", json!([post, page("/done", 2001, "done"), download])).into_trace().unwrap();
    assert_eq!(exchanges_of(&trace), ["GET / 200 form", "POST /save 303", "GET /done 200 done", "GET /file 204"]);
}

#[test]
fn resources_bring_more_to_light_and_only_loaded_ones_are_missed() {
    let used = |url: &str, role| json!({ "resource": { "url": url, "at": 2000, "latency": 1, "role": role } });
    let reports = json!([
        used("http://cdn/a.css", "file"),
        used("http://app/w.js", "worker"),
        used("http://jstrace/recorder.js", "recorder"),
        used("http://ads/b.js", "file")
    ]);
    let mut visit = visit_of("<script src=/early.js></script>", reports);
    let mut rounds = Vec::new();
    while let wanted @ [_, ..] = visit.wanted().as_slice() {
        rounds.push(Vec::from_iter(wanted.iter().map(|url| url.path())).join(" "));
        for url in wanted {
            visit.supply(
                url,
                match url.path() {
                    "/a.css" => resource("text/css", "@import 'b.css';"),
                    "/w.js" => resource("text/javascript", "importScripts('lib.js')"),
                    _ => Err("refused".into()),
                },
            );
        }
    }
    assert_eq!(rounds, ["/a.css /w.js /b.js /early.js", "/b.css /lib.js"]);
    let [missing, worker] = &visit.into_trace().unwrap().warnings[..] else { panic!() };
    assert_eq!(missing, "A replay lacks http://ads/b.js: refused.");
    assert!(worker.starts_with("The worker from http://app/w.js has no recorder"));
}

#[test]
fn what_the_server_fetched_is_masked_too() {
    let token = "9f8Kq2Zx71bbTT04";
    let mut visit = visit_of("<iframe src=/frame></iframe>", json!([]));
    visit.supply(&visit.wanted()[0], resource("text/html", &format!("<input name=csrf_token value={token}>")));
    assert!(!serde_json::to_string(&visit.into_trace().unwrap()).unwrap().contains(token));
}
