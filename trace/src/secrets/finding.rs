//! Where credentials are: in certain headers, and in values whose names say so.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;

use crate::StoreRecord;

/// The end of a name such as `access_token`, `clientSecret` or `X-Api-Key`.
const SECRET_NAME: &str = r"(?i-u:token|secret|passw(?:or)?d|passphrase|pwd|api[-_]?key|access[-_]?key|private[-_]?key|jwt|authorization|credentials?|session[-_]?id|[cx]srf|signature|bearer)";

fn pattern(source: &str) -> Regex {
    Regex::new(&source.replace("NAME", SECRET_NAME)).expect("the patterns are constant")
}

static IS_SECRET_NAME: LazyLock<Regex> = LazyLock::new(|| pattern("NAME$"));
static IS_LOGIN_COOKIE: LazyLock<Regex> = LazyLock::new(|| pattern("NAME|(?i:sess|sid$|auth|login|remember)"));

/// In each, the first group is the secret.
static IN_TEXT: LazyLock<[Regex; 7]> = LazyLock::new(|| {
    [
        // JSON, also when it is quoted inside other JSON, and object literals in a page.
        r#"NAME\\?["']?\s*:\s*\\?["'](?:Bearer )?([^"'\\\s]+)\\?["']"#,
        // A query, a fragment or a form.
        r#"(?:^|[?&#;])[A-Za-z0-9_.\-]*NAME=([^&#"'<>\s\\]+)"#,
        // Hidden fields and meta tags, with the attributes in either order.
        r#"<[^<>]*\bname=["']?[^"'<>\s]*NAME["']?\s[^<>]*?\b(?:value|content)=["']?([^"'<>\s]+)"#,
        r#"<[^<>]*\b(?:value|content)=["']?([^"'<>\s]+)["']?\s[^<>]*?\bname=["']?[^"'<>\s]*NAME["'\s>]"#,
        // A part of a multipart body.
        r#"name="[^"]*NAME"\r\n\r\n([^\r\n]+)"#,
        r"(eyJ[A-Za-z0-9_\-]{8,}\.[A-Za-z0-9_\-]{8,}\.[A-Za-z0-9_\-]{8,})",
        // The password in `https://user:password@host`.
        r#"https?://[^/:@\s"']+:([^/@\s"']+)@"#,
    ]
    .map(pattern)
});

pub(super) fn in_text(text: &str) -> Vec<&str> {
    let found = IN_TEXT.iter().flat_map(|pattern| pattern.captures_iter(text).filter_map(|groups| groups.get(1)));
    found.map(|value| value.as_str()).filter(|value| !is_label(value)).collect()
}

pub(super) fn is_secret_name(name: &str) -> bool {
    IS_SECRET_NAME.is_match(name)
}

/// A page's own words, as in `"password": "Passwort"` or `"type": "access_token"`.
fn is_label(value: &str) -> bool {
    let is_capitalised = value.starts_with(char::is_uppercase) && value.chars().skip(1).all(char::is_lowercase);
    super::stand_in::is_plain(value) && (is_capitalised || is_secret_name(value))
}

/// `name` is in lower case.
pub(super) fn in_header<'a>(name: &str, value: &'a str) -> Vec<&'a str> {
    let cookie = |pair: &'a str| pair.trim().split_once('=').map(|(name, value)| (name, value.trim_matches('"')));
    match name {
        "cookie" => value
            .split(';')
            .filter_map(cookie)
            .filter(|(name, value)| is_login_cookie(name, value))
            .map(|(_, value)| value)
            .collect(),
        "set-cookie" => {
            let is_hidden = value.split(';').any(|attribute| attribute.trim().eq_ignore_ascii_case("httponly"));
            let pair = value.split(';').next().and_then(cookie);
            pair.filter(|(name, value)| is_hidden || is_login_cookie(name, value))
                .map(|(_, value)| value)
                .into_iter()
                .collect()
        }
        "access-control-allow-credentials" => Vec::new(),
        _ if IS_SECRET_NAME.is_match(name) || name.ends_with("-auth") => value.rsplit(' ').take(1).collect(),
        _ => in_text(value),
    }
}

pub(super) fn is_login_cookie(name: &str, value: &str) -> bool {
    IS_LOGIN_COOKIE.is_match(name) && !is_structured(value)
}

/// An entry of local or session storage whose whole value is a secret.
pub(super) fn is_secret_entry(name: &str, value: &str) -> bool {
    is_login_cookie(name, value) && !value.contains(' ')
}

/// The page parses JSON, so only the secrets inside it may change.
fn is_structured(value: &str) -> bool {
    ["{", "[", "%7B", "%5B"].iter().any(|start| value.starts_with(start))
}

/// The strings of an IndexedDB record, each with the name that it is stored under.
pub(super) fn in_record(record: &StoreRecord) -> Vec<(String, String)> {
    let (StoreRecord::Json(text) | StoreRecord::Devalue(text)) = record;
    let mut entries = vec![(String::new(), text.clone())];
    let Ok(Value::Array(items)) = serde_json::from_str(text) else { return entries };
    match (record, items.as_slice()) {
        (StoreRecord::Json(_), [Value::String(key), Value::String(value)]) => {
            entries.push((key.clone(), value.clone()))
        }
        (StoreRecord::Json(_), _) => {}
        // devalue keeps each value in a flat array, and objects hold indexes into it.
        (StoreRecord::Devalue(_), _) => {
            for (name, index) in items.iter().filter_map(Value::as_object).flatten() {
                let value = index.as_u64().and_then(|index| items.get(index as usize)?.as_str());
                entries.extend(value.map(|value| (name.clone(), value.into())));
            }
        }
    }
    entries
}
