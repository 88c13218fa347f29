//! The keys of a flow, which names them by their value or their code on a US keyboard.

use jstrace_trace::{Key, Modifier};

const NAMED: [(&str, u32); 19] = [
    ("Backspace", 8),
    ("Tab", 9),
    ("Enter", 13),
    ("Shift", 16),
    ("Control", 17),
    ("Alt", 18),
    ("CapsLock", 20),
    ("Escape", 27),
    ("PageUp", 33),
    ("PageDown", 34),
    ("End", 35),
    ("Home", 36),
    ("ArrowLeft", 37),
    ("ArrowUp", 38),
    ("ArrowRight", 39),
    ("ArrowDown", 40),
    ("Insert", 45),
    ("Delete", 46),
    ("Meta", 91),
];
/// The characters of each key, without Shift and with it.
const MARKS: [(&str, &str, u32); 12] = [
    ("  ", "Space", 32),
    (";:", "Semicolon", 186),
    ("=+", "Equal", 187),
    (",<", "Comma", 188),
    ("-_", "Minus", 189),
    (".>", "Period", 190),
    ("/?", "Slash", 191),
    ("`~", "Backquote", 192),
    ("[{", "BracketLeft", 219),
    ("\\|", "Backslash", 220),
    ("]}", "BracketRight", 221),
    ("'\"", "Quote", 222),
];
const SHIFTED_DIGITS: &str = ")!@#$%^&*(";

pub(crate) fn named(name: &str) -> Option<Key> {
    let mut characters = name.chars();
    if let (Some(character), None) = (characters.next(), characters.next()) {
        return Some(typing(character));
    }
    if let Some((characters, ..)) = MARKS.iter().find(|(_, code, _)| *code == name) {
        return characters.chars().next().map(typing);
    }
    if let Some(character) = name.strip_prefix("Key").or(name.strip_prefix("Digit")).filter(|rest| rest.len() == 1) {
        return named(&character.to_lowercase());
    }
    let function =
        name.strip_prefix('F').and_then(|number| number.parse().ok()).filter(|number| (1..=24).contains(number));
    let is_it =
        |(known, _): &&(&str, u32)| name.strip_prefix(known).is_some_and(|side| matches!(side, "" | "Left" | "Right"));
    let (value, key_code) = NAMED.iter().find(is_it).copied().or(function.map(|number: u32| (name, 111 + number)))?;
    let key = Key { key: value.into(), code: name.into(), key_code, ..Key::default() };
    Some(if key.as_modifier().is_some() && name == value {
        Key { code: format!("{name}Left"), location: 1, ..key }
    } else {
        key
    })
}

/// The modifiers of a name such as `Control+z`, and its key.
pub(crate) fn chord(name: &str) -> (Vec<Key>, Key) {
    let parts = name.rsplit_once('+').filter(|(_, last)| !last.is_empty());
    let (held, last) = parts.unwrap_or(("", name));
    (held.split('+').filter_map(named).collect(), named(last).unwrap_or_default())
}

/// The keys that put `value` into a field, in place of any text that it has.
pub(crate) fn entering(value: &str, has_text: bool) -> impl Iterator<Item = Key> {
    let command = if cfg!(target_os = "macos") { Modifier::Meta } else { Modifier::Control };
    let select_all = Key { modifiers: vec![command], ..typing('a') };
    let clearing = [Some(select_all), named("Backspace").filter(|_| value.is_empty())];
    // Enter would submit a form or send a message, and a flow's line break does neither.
    let line_break = || Key { key: "\n".into(), inserted: true, ..Key::default() };
    let typed = value.chars().map(move |character| if character == '\n' { line_break() } else { typing(character) });
    clearing.into_iter().flatten().filter(move |_| has_text).chain(typed)
}

fn typing(character: char) -> Key {
    let digit = SHIFTED_DIGITS.find(character).map(|digit| digit as u32).or(character.to_digit(10));
    let (code, key_code) = match (digit, MARKS.iter().find(|(characters, ..)| characters.contains(character))) {
        _ if matches!(character, '\n' | '\r') => {
            return Key { key: "Enter".into(), code: "Enter".into(), key_code: 13, ..Key::default() };
        }
        (Some(digit), _) => (format!("Digit{digit}"), 48 + digit),
        (_, Some((_, code, key_code))) => ((*code).into(), *key_code),
        _ if character.is_ascii_alphabetic() => {
            (format!("Key{}", character.to_ascii_uppercase()), character.to_ascii_uppercase().into())
        }
        _ => (String::new(), 0),
    };
    Key { key: character.into(), inserted: code.is_empty(), code, key_code, ..Key::default() }
}
