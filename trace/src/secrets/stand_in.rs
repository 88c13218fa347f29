use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;

/// Keeps only the class of each character. Must agree with `recorder-js/src/masking.ts`, which masks the keystrokes.
pub(super) fn for_password(password: &str) -> String {
    let mask = |character| match character {
        'a'..='z' => 'x',
        'A'..='Z' => 'X',
        '0'..='9' => '7',
        ' ' => ' ',
        '\0'..='\x7f' => '!',
        '\u{80}'..='\u{ff}' => 'é',
        '\u{100}'..='\u{ffff}' => 'ж',
        _ => '😀',
    };
    password.chars().map(mask).collect()
}

/// Whether the page has masked this already, and perhaps put it in a form. It must stay what the keystrokes type.
pub(super) fn is_for_password(text: &str) -> bool {
    url::form_urlencoded::parse(text.as_bytes())
        .all(|(decoded, rest)| rest.is_empty() && for_password(&decoded) == decoded)
}

/// Random, so that two tokens stay different. Hexadecimal stays hexadecimal, and separators and escapes stay.
/// Of a JSON Web Token only the signature is replaced: apps read the claims, and without it they open nothing.
pub(super) fn for_token(token: &str) -> String {
    let kept =
        if token.starts_with("eyJ") && token.matches('.').count() == 2 { token.rfind('.').unwrap_or(0) } else { 0 };
    let mut escape_left = 0;
    let mask = |character: char| match character {
        '%' => {
            escape_left = 2;
            character
        }
        _ if escape_left > 0 => {
            escape_left -= 1;
            character
        }
        'a'..='f' => fastrand::char('a'..='f'),
        'g'..='z' => fastrand::char('g'..='z'),
        'A'..='F' => fastrand::char('A'..='F'),
        'G'..='Z' => fastrand::char('G'..='Z'),
        '0'..='9' => fastrand::char('1'..='9'),
        _ => character,
    };
    token[..kept].chars().chain(token[kept..].chars().map(mask)).collect()
}

/// The ways in which pages and servers write a text. The last wins where two are the same.
pub(super) fn spellings(text: &str) -> [String; 7] {
    let form: String = url::form_urlencoded::byte_serialize(text.as_bytes()).collect();
    let component = [("+", "%20"), ("%21", "!"), ("%27", "'"), ("%28", "("), ("%29", ")"), ("%7E", "~")]
        .iter()
        .fold(form.clone(), |text, (from, to)| text.replace(from, to));
    let json = serde_json::Value::from(text).to_string();
    let html = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    let decoded =
        url::form_urlencoded::parse(text.replace('+', "%2B").replace('&', "%26").replace('=', "%3D").as_bytes())
            .map(|(decoded, _)| decoded.into_owned())
            .collect();
    [BASE64_STANDARD_NO_PAD.encode(text), decoded, html, json[1..json.len() - 1].into(), component, form, text.into()]
}

/// Whether a secret could be an ordinary word, name or number.
pub(super) fn is_plain(secret: &str) -> bool {
    let is_word = secret.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_- ".contains(&byte));
    let is_number = secret.bytes().all(|byte| byte.is_ascii_digit());
    secret.len() < 6 || (is_word || is_number) && secret.len() < 12
}
