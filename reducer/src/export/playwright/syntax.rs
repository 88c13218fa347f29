//! TypeScript literals and Playwright locators. All text from a trace goes through `string`, and none into a comment.

use jstrace_trace::{LocatorPart, Target};

pub(super) fn string(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let mut literal = String::from(quote);
    for character in text.chars() {
        match character {
            '\n' => literal.push_str("\\n"),
            _ if character == quote || character == '\\' => literal.extend(['\\', character]),
            // Line separators, and the marks that would show the code in another order than it runs.
            '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                literal.push_str(&format!("\\u{:04x}", u32::from(character)));
            }
            _ => literal.push(character),
        }
    }
    literal.push(quote);
    literal
}

pub(super) fn number(value: f64) -> String {
    // Adding zero turns -0 into 0.
    ((value * 10.0).round() / 10.0 + 0.0).to_string()
}

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// Empty where there are no fields.
pub(super) fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Option<String>)>) -> String {
    let fields: Vec<_> = fields.into_iter().filter_map(|(name, value)| Some(format!("{name}: {}", value?))).collect();
    if fields.is_empty() { String::new() } else { format!("{{ {} }}", fields.join(", ")) }
}

/// Leaves out the arguments that are empty.
pub(super) fn call(function: &str, arguments: &[String]) -> String {
    let given: Vec<_> = arguments.iter().filter(|argument| !argument.is_empty()).map(String::as_str).collect();
    format!("{function}({})", given.join(", "))
}

pub(super) fn point([x, y]: [f64; 2]) -> String {
    object([("x", Some(number(x))), ("y", Some(number(y)))])
}

pub(super) fn locator(page: &str, target: &Target) -> String {
    let exactly = |exact: &bool| ("exact", exact.then(|| "true".to_string()));
    let links = target.locator.iter().map(|part| match part {
        LocatorPart::TestId { id } => call("getByTestId", &[string(id)]),
        LocatorPart::Role { role, name, exact } => {
            call("getByRole", &[string(role), object([("name", name.as_deref().map(string)), exactly(exact)])])
        }
        LocatorPart::Label { text, exact } => call("getByLabel", &[string(text), object([exactly(exact)])]),
        LocatorPart::Placeholder { text, exact } => call("getByPlaceholder", &[string(text), object([exactly(exact)])]),
        LocatorPart::Text { text, exact } => call("getByText", &[string(text), object([exactly(exact)])]),
        LocatorPart::Css { selector } => call("locator", &[string(selector)]),
        LocatorPart::HasText { text } => call("filter", &[object([("hasText", Some(string(text)))])]),
        LocatorPart::Nth { index: 0 } => "first()".into(),
        LocatorPart::Nth { index } => format!("nth({index})"),
        LocatorPart::Frame => "contentFrame()".into(),
    });
    links.fold(page.into(), |chain, link| format!("{chain}.{link}"))
}

#[cfg(test)]
mod tests {
    use super::string;

    #[test]
    fn text_stays_text() {
        assert_eq!(string("it's"), r#""it's""#);
        assert_eq!(string("'\"`${x}`\\\n\r\u{2028}\u{202e}é"), r#"'\'"`${x}`\\\n\u000d\u2028\u202eé'"#);
    }
}
