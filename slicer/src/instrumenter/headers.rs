//! What the headers of a response say about its body. Names are in lower case.

use encoding_rs::Encoding;

use super::encodings;

/// Such as `text/html`, in lower case.
pub(super) fn media_type(headers: &[(String, String)]) -> Option<String> {
    Some(content_type(headers)?.split(';').next()?.trim().to_ascii_lowercase())
}

pub(super) fn charset(headers: &[(String, String)]) -> Option<&'static Encoding> {
    encodings::named_in(content_type(headers)?)
}

pub(super) fn declare_page_encoding(headers: &mut Vec<(String, String)>, encoding: &'static Encoding) {
    headers.retain(|(name, _)| name != "content-type");
    headers.push(("content-type".into(), format!("text/html; charset={}", encoding.name())));
}

pub(super) fn correct_length(headers: &mut [(String, String)], body: &[u8]) {
    for (_, value) in headers.iter_mut().filter(|(name, _)| name == "content-length") {
        *value = body.len().to_string();
    }
}

/// Those that refuse, and do not only report.
pub(super) fn enforced_policies(headers: &[(String, String)]) -> impl Iterator<Item = String> {
    headers.iter().filter(|(name, _)| name == "content-security-policy").map(|(_, value)| value.clone())
}

pub(super) fn policies(headers: &mut [(String, String)]) -> impl Iterator<Item = &mut String> {
    headers.iter_mut().filter(|(name, _)| name.starts_with("content-security-policy")).map(|(_, value)| value)
}

fn content_type(headers: &[(String, String)]) -> Option<&str> {
    headers.iter().rfind(|(name, _)| name == "content-type").map(|(_, value)| value.as_str())
}
