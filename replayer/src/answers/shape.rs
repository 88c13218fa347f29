//! A request or socket message taken apart into fields, so that it can be compared without its timestamps and random ids.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;
use url::Url;

pub(super) type Field = (String, String);

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Shape {
    /// The method, and the address without its query and its volatile segments.
    pub(super) endpoint: String,
    /// Sorted.
    pub(super) stable: Vec<Field>,
    /// Sorted. These may differ between two runs of the same request.
    pub(super) volatile: Vec<Field>,
}

/// Times, random numbers, UUIDs and hashes.
static VOLATILE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i-u)\d{10,}|\d\.\d{5,}|[0-9a-f]{8}-[0-9a-f]{4}-|^[0-9a-f]{16,}$|T\d\d:\d\d:\d\d").expect("constant")
});
/// Names of values that only number a request or defeat a cache.
static COUNTER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i)^(\?(_|t|ts|r|rand|random|cb|callback|nocache)|.*[.?](nonce|timestamp|seq|(request|req|msg|message|correlation)_?id))$")
        .expect("constant")
});

impl Shape {
    pub(super) fn of_request(method: &str, url: &str, content_type: Option<&str>, body: &[u8]) -> Self {
        let mut shape = Self::default();
        let Ok(url) = Url::parse(url) else { return Self { endpoint: format!("{method} {url}"), ..shape } };
        shape.endpoint = format!("{method} {}", url.origin().ascii_serialization());
        for (index, segment) in url.path().split('/').enumerate().skip(1) {
            let is_volatile = is_volatile(segment) && !segment.contains('.');
            shape.endpoint.extend(["/", if is_volatile { "*" } else { segment }]);
            if is_volatile {
                shape.volatile.push((format!("/{index}"), segment.into()));
            }
        }
        shape.add_form("?", url.query().unwrap_or_default().as_bytes());
        shape.add_body(content_type.unwrap_or_default(), body);
        shape.sorted()
    }

    /// Protocols on sockets number their messages, and dropping steps shifts those numbers.
    pub(super) fn of_message(message: &[u8]) -> Self {
        let mut shape = Self::default();
        // Socket.IO and the like put a few digits before the JSON.
        let json =
            message.iter().position(|byte| !byte.is_ascii_digit()).filter(|start| b"[{".contains(&message[*start]));
        shape.add_body("", &message[json.unwrap_or(0)..]);
        let (numbers, stable) = shape.stable.into_iter().partition(|(name, _)| matches!(name.as_str(), ".id" | ".ref"));
        Self { stable, volatile: [shape.volatile, numbers].concat(), ..shape }.sorted()
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.stable.iter().chain(&self.volatile)
    }

    /// How many fields the two have in common, less those that only one has.
    pub(super) fn likeness(&self, other: &Self) -> isize {
        let shared = self.stable.iter().filter(|field| other.stable.binary_search(field).is_ok()).count();
        3 * shared as isize - (self.stable.len() + other.stable.len()) as isize
    }

    /// Gives an answer to `recorded` the ids of this request, where it echoed those of that one.
    pub(super) fn echo(&self, recorded: &Self, answer: Vec<u8>) -> Vec<u8> {
        /// Shorter values occur by chance, so they are replaced only under their own name.
        const UNMISTAKABLE: usize = 8;
        let changes: Vec<_> = recorded
            .volatile
            .iter()
            .zip(&self.volatile)
            .filter(|(old, new)| old.0 == new.0 && old.1 != new.1)
            .collect();
        if changes.is_empty() {
            return answer;
        }
        let text = match String::from_utf8(answer) {
            Ok(text) => text,
            Err(binary) => return binary.into_bytes(),
        };
        let replaced = changes.into_iter().fold(text, |text, ((name, old), (_, new))| {
            if old.len() >= UNMISTAKABLE {
                return text.replace(old, new);
            }
            let name = regex::escape(name.rsplit(['.', '?']).next().unwrap_or_default());
            let Ok(field) = Regex::new(&format!(r#"("{name}"\s*:\s*"?){}\b"#, regex::escape(old))) else { return text };
            field.replace(&text, |found: &regex::Captures| format!("{}{new}", &found[1])).into_owned()
        });
        replaced.into_bytes()
    }

    fn add_body(&mut self, content_type: &str, body: &[u8]) {
        if let Some((_, boundary)) = content_type.split_once("boundary=") {
            let text = String::from_utf8_lossy(body);
            for (head, value) in
                text.split(&format!("--{}", boundary.trim_matches('"'))).filter_map(|part| part.split_once("\r\n\r\n"))
            {
                let name = head.split("name=\"").nth(1).and_then(|rest| rest.split('"').next());
                self.add(format!(".{}", name.unwrap_or_default()), value.trim_end().into());
            }
        } else if let Ok(json) = serde_json::from_slice(body) {
            self.add_json(String::new(), json);
        } else if content_type.contains("x-www-form-urlencoded") {
            self.add_form(".", body);
        } else if !body.is_empty() {
            self.add(String::new(), String::from_utf8_lossy(body).into());
        }
    }

    fn add_form(&mut self, prefix: &str, form: &[u8]) {
        for (name, value) in url::form_urlencoded::parse(form) {
            // As in `?1700000000000`.
            let (name, value) = if value.is_empty() && is_volatile(&name) { ("".into(), name) } else { (name, value) };
            self.add(format!("{prefix}{name}"), value.into());
        }
    }

    fn add_json(&mut self, path: String, json: Value) {
        match json {
            Value::Object(fields) => {
                fields.into_iter().for_each(|(name, value)| self.add_json(format!("{path}.{name}"), value))
            }
            Value::Array(items) => {
                items.into_iter().enumerate().for_each(|(index, item)| self.add_json(format!("{path}.{index}"), item))
            }
            Value::String(text) => self.add(path, text),
            other => self.add(path, other.to_string()),
        }
    }

    fn add(&mut self, name: String, value: String) {
        let is_counter = COUNTER.is_match(&name) && value.contains(|character: char| character.is_ascii_digit());
        if is_counter || is_volatile(&value) { &mut self.volatile } else { &mut self.stable }.push((name, value));
    }

    fn sorted(mut self) -> Self {
        self.stable.sort();
        self.volatile.sort();
        self
    }
}

fn is_volatile(value: &str) -> bool {
    /// Longer text that holds a long number is a document, not an id.
    const LONGEST: usize = 80;
    /// Words and names change between letters and digits less often than this.
    const SWITCHES_OF_RANDOM_TEXT: usize = 4;
    let switches =
        value.as_bytes().windows(2).filter(|pair| pair[0].is_ascii_digit() != pair[1].is_ascii_digit()).count();
    let is_random = value.len() >= 8
        && value.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && switches >= SWITCHES_OF_RANDOM_TEXT;
    value.len() <= LONGEST && (is_random || VOLATILE.is_match(value) && !is_round_time(value))
}

/// The start or end of a day or an hour is not the present moment: it names what is asked for, as a plain date does.
fn is_round_time(value: &str) -> bool {
    const HALF_HOUR: u64 = 1800;
    match (value.parse::<u64>(), value.len()) {
        (Ok(seconds), 10) => seconds % HALF_HOUR == 0,
        (Ok(millis), 13) => (millis + 1) % (HALF_HOUR * 1000) <= 1,
        _ => [":00:00", ":30:00", ":59:59"].iter().any(|time| value.contains(time)),
    }
}
