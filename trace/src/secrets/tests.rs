use super::*;
use crate::{Body, Exchange};

const TOKEN: &str = "9f8Kq2Zx71bbTT04";

fn trace_of(url: &str, bodies: &[(RequestKind, &str)]) -> Trace {
    let mut trace = Trace { url: url.into(), ..Trace::default() };
    for (kind, text) in bodies {
        let body = trace.bodies.insert(text.as_bytes().to_vec());
        let response = Response { status: 200, status_text: String::new(), headers: Vec::new(), body, stream: None };
        trace.exchanges.push(Exchange { kind: *kind, answer: Answer::Response(response), ..Exchange::default() });
    }
    trace
}

fn masked_bodies(secrets: Secrets, trace: Trace) -> Vec<String> {
    let trace = secrets.mask(trace).unwrap();
    let text = |exchange: &Exchange| match &exchange.answer {
        Answer::Response(response) => String::from_utf8(trace.bodies.bytes(&response.body).into_owned()).unwrap(),
        _ => unreachable!(),
    };
    trace.exchanges.iter().map(text).collect()
}

#[test]
fn a_token_is_found_by_its_name() {
    for carrier in [
        r#"{"access_token": "TOKEN"}"#,
        r#"{"state":"{\"apiKey\":\"TOKEN\"}"}"#,
        "a=1&csrf_token=TOKEN&b=2",
        r#"<input type="hidden" name="_csrf" value="TOKEN">"#,
        r#"<meta content="TOKEN" name="csrf-token">"#,
        "name=\"secret\"\r\n\r\nTOKEN\r\n",
    ] {
        let text = carrier.replace("TOKEN", TOKEN);
        let masked = &masked_bodies(Secrets::default(), trace_of("", &[(RequestKind::Data, &text)]))[0];
        assert!(!masked.contains(TOKEN) && masked.len() == text.len(), "{masked}");
    }
}

#[test]
fn a_token_has_one_stand_in_everywhere() {
    let mut secrets = Secrets::default();
    secrets.inspect_header("Authorization", &format!("Bearer {TOKEN}"));
    let trace = secrets.mask(trace_of(&format!("http://a/{TOKEN}"), &[(RequestKind::Script, TOKEN)])).unwrap();
    let Some(Body::Text(stand_in)) = trace.bodies.0.values().next() else { panic!() };
    assert_ne!(stand_in, TOKEN);
    assert_eq!(trace.url, format!("http://a/{stand_in}"));
}

#[test]
fn a_password_is_masked_in_each_spelling() {
    let mut secrets = Secrets::default();
    secrets.add_password("Top \"9&ö");
    let trace =
        trace_of("", &[(RequestKind::Data, r#"{"p":"Top \"9&ö"}"#), (RequestKind::Data, "p=Top+%229%26%C3%B6")]);
    assert_eq!(masked_bodies(secrets, trace), [r#"{"p":"Xxx !7!é"}"#, "p=Xxx+%217%21%C3%A9"]);
}

#[test]
fn a_password_that_the_page_has_masked_stays() {
    let bodies = [r#"{"password":"Xxxx77!xx"}"#, "password=Xxxx77%21xx"];
    let trace = trace_of("", &bodies.map(|body| (RequestKind::Data, body)));
    assert_eq!(masked_bodies(Secrets::default(), trace), bodies);
}

#[test]
fn a_password_that_is_a_word_leaves_code_and_keys_alone() {
    let mut secrets = Secrets::default();
    secrets.add_password("password");
    let code = r#"input.type = "password""#;
    let trace = trace_of("", &[(RequestKind::Script, code), (RequestKind::Data, r#"{"password":"password"}"#)]);
    assert_eq!(masked_bodies(secrets, trace), [code, r#"{"password":"xxxxxxxx"}"#]);
}

#[test]
fn a_web_token_keeps_its_claims_and_loses_its_signature() {
    let (claims, signature) = ("eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhZGEifQ.", "SflKxwRJSMeKKF2QT4fwpMeJf36POk6y");
    let masked =
        &masked_bodies(Secrets::default(), trace_of("", &[(RequestKind::Data, &format!("{claims}{signature}"))]))[0];
    assert!(masked.starts_with(claims) && !masked.contains(signature), "{masked}");
}

#[test]
fn a_script_that_held_a_secret_keeps_its_integrity() {
    use base64::Engine;
    use sha2::Digest;
    let integrity =
        |script: &str| format!("sha384-{}", base64::prelude::BASE64_STANDARD.encode(sha2::Sha384::digest(script)));
    let script = format!("const key = '{TOKEN}';");
    let trace = trace_of(
        &format!("http://a/?api_key={TOKEN}"),
        &[(RequestKind::Script, &script), (RequestKind::Document, &integrity(&script))],
    );
    let [masked_script, page] = &masked_bodies(Secrets::default(), trace)[..] else { panic!() };
    assert_ne!(*masked_script, script);
    assert_eq!(*page, integrity(masked_script));
}
