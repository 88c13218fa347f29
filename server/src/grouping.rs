//! Which traces show the same bug, and the text by which a trace is found.

use jstrace_trace::{Symptom, printable};

use crate::secret::hash_of;

/// Of each of the symptom, the address and the name.
const SEARCHED_CHARACTERS: usize = 500;

/// The same for errors of one app that have the same type and place, and messages that differ only in numbers and ids.
pub(crate) fn group_of(app: &str, symptom: Option<&Symptom>) -> String {
    let essence = match (symptom, symptom.and_then(Symptom::error)) {
        (_, Some(error)) => {
            let place = error.place.as_ref().map(|place| (script_of(place.script()), place.line, place.column));
            serde_json::json!([app, error.name, without_numbers(&error.message), place])
        }
        (other, None) => serde_json::json!([app, other]),
    };
    hash_of(essence.to_string())[..16].into()
}

pub(crate) fn search_text(symptom: Option<&Symptom>, url: &str, name: &str) -> String {
    let symptom = symptom.map(Symptom::to_string).unwrap_or_default();
    let parts = [&symptom, url, name].map(|part| part.chars().take(SEARCHED_CHARACTERS).collect::<String>());
    searchable(&parts.join(" "))
}

/// The databases disagree on the case of letters outside ASCII, so neither is asked.
pub(crate) fn searchable(text: &str) -> String {
    printable(text).to_lowercase()
}

/// An inline script has its page's address, which often holds the id of what the page shows.
fn script_of(address: &str) -> String {
    if address.ends_with("js") { address.into() } else { without_numbers(address) }
}

fn without_numbers(text: &str) -> String {
    let words = text.split(|character: char| !character.is_alphanumeric() && character != '-');
    words.map(|word| if word.contains(|c: char| c.is_ascii_digit()) { "0" } else { word }).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use jstrace_trace::{PageError, SourcePlace};

    use super::*;

    fn group(app: &str, message: &str, line: u32) -> String {
        let place = Some(SourcePlace { url: "http://a/app.js".into(), line, column: 1 });
        let error = PageError { name: "Error".into(), message: message.into(), place };
        group_of(app, Some(&Symptom::SameError { error }))
    }

    #[test]
    fn ids_in_a_message_do_not_split_a_group_but_words_places_and_apps_do() {
        let first = group("a", "No row 12", 1);
        assert_eq!(first, group("a", "No row 6f1c-44e0-abcd", 1));
        for other in [group("a", "No cell 12", 1), group("a", "No row 12", 2), group("b", "No row 12", 1)] {
            assert_ne!(first, other);
        }
    }
}
