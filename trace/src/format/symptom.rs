use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::is_default;

/// What must show again.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Symptom {
    /// This very error: the same name, message and place.
    SameError { error: PageError },
    /// An error whose name and message contain `text`, and, where `like` is given, with its name and place.
    Error {
        text: String,
        #[serde(default, skip_serializing_if = "is_default")]
        like: Option<PageError>,
    },
    /// A JavaScript expression is true in the page.
    When { expression: String },
    /// A line (from 1) of a script is run. `file` is the script's address, or the end of its path.
    Reaches {
        file: String,
        line: u32,
        /// What was made of the line, where `file` is a source of a source map.
        #[serde(default, skip_serializing_if = "is_default")]
        generated: Option<Stretch>,
    },
}

/// A part of a line of a script. All counts are from 1.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Stretch {
    /// Its address, without a query.
    pub script: String,
    pub line: u32,
    pub from: u32,
    /// The first column after it; absent for the end of the line.
    #[serde(default, skip_serializing_if = "is_default")]
    pub to: Option<u32>,
}

/// An uncaught error or an unhandled rejection.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct PageError {
    /// Such as `TypeError`; empty where the thrown value was not an error.
    pub name: String,
    pub message: String,
    /// Absent where it is not known. Such an error is the same as one at any place.
    #[serde(default)]
    pub place: Option<SourcePlace>,
}

/// A place in a script, counted from 1.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct SourcePlace {
    pub url: String,
    pub line: u32,
    pub column: u32,
}

impl Symptom {
    /// From `FILE:LINE`.
    pub fn reaching(place: &str) -> Result<Self, &'static str> {
        let parts = place.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse().ok()?)));
        let (file, line) = parts
            .filter(|(file, line)| !file.is_empty() && *line > 0)
            .ok_or("give a file and a line from 1, such as cart.js:41")?;
        Ok(Self::Reaches { file: file.into(), line, generated: None })
    }

    /// The recorded error that it stands for.
    pub fn error(&self) -> Option<&PageError> {
        match self {
            Self::SameError { error } | Self::Error { like: Some(error), .. } => Some(error),
            _ => None,
        }
    }

    pub fn is_shown_by(&self, thrown: &PageError) -> bool {
        match self {
            Self::SameError { error } => error.message == thrown.message && error.has_name_and_place_of(thrown),
            Self::Error { text, like } => {
                thrown.headline().contains(text) && like.as_ref().is_none_or(|like| like.has_name_and_place_of(thrown))
            }
            Self::When { .. } | Self::Reaches { .. } => false,
        }
    }

    /// Narrows a text to the last of `errors` that holds it, so that no other error can pass for that one.
    pub fn pinned_to(self, errors: &[PageError]) -> Self {
        let like = errors.iter().rfind(|error| self.is_shown_by(error)).cloned();
        match self {
            Self::Error { text, like: None } => Self::Error { text, like },
            other => other,
        }
    }
}

impl PageError {
    /// Splits what a console shows as Playwright does, so that an export sees the same name and message.
    pub fn from_description(description: &str, is_error: bool, place: Option<SourcePlace>) -> Self {
        let headline = description.split("\n    at ").next().unwrap_or_default();
        let (name, message) = match headline.split_once(": ") {
            Some((name, message)) if !name.contains(char::is_whitespace) => (name, message),
            _ if is_error && !headline.contains(char::is_whitespace) => (headline, ""),
            _ => ("", headline),
        };
        Self { name: name.into(), message: message.into(), place }
    }

    /// The name and the message, as a console shows them.
    pub fn headline(&self) -> String {
        if self.name.is_empty() { self.message.clone() } else { format!("{}: {}", self.name, self.message) }
    }

    fn has_name_and_place_of(&self, other: &Self) -> bool {
        let is_there = |place: &SourcePlace| Some(place.key()) == other.place.as_ref().map(SourcePlace::key);
        self.name == other.name && self.place.as_ref().is_none_or(is_there)
    }
}

impl SourcePlace {
    /// The address without query and fragment. A `blob:` address is new on every run, so it says nothing.
    pub fn script(&self) -> &str {
        if self.url.starts_with("blob:") { "blob:" } else { self.url.split(['?', '#']).next().unwrap_or_default() }
    }

    fn key(&self) -> (&str, u32, u32) {
        (self.script(), self.line, self.column)
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SameError { error } | Self::Error { like: Some(error), .. } => error.fmt(f),
            Self::Error { text, like: None } => write!(f, "an uncaught error that contains \"{text}\""),
            Self::When { expression } => {
                write!(f, "the condition {}", expression.split_whitespace().collect::<Vec<_>>().join(" "))
            }
            Self::Reaches { file, line, .. } => write!(f, "a run of {file}:{line}"),
        }
    }
}

impl fmt::Display for PageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        self.place.as_ref().map_or(Ok(()), |place| write!(f, " ({place})"))
    }
}

impl fmt::Display for SourcePlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.script().rsplit('/').next().filter(|file| !file.is_empty()).unwrap_or(self.script());
        write!(f, "{file}:{}:{}", self.line, self.column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(message: &str, url: &str, line: u32) -> PageError {
        let place = Some(SourcePlace { url: url.into(), line, column: 1 });
        PageError { name: "TypeError".into(), message: message.into(), place }
    }

    #[test]
    fn the_same_error_needs_the_same_message_and_place() {
        let symptom = Symptom::SameError { error: error("no row 1", "http://a/app.js?v=1", 3) };
        assert!(symptom.is_shown_by(&error("no row 1", "http://a/app.js?v=2", 3)));
        assert!(!symptom.is_shown_by(&error("no row 2", "http://a/app.js", 3)));
        assert!(!symptom.is_shown_by(&error("no row 1", "http://a/app.js", 4)));
    }

    #[test]
    fn an_error_of_unknown_place_shows_at_any() {
        let placed = error("no row 1", "a.js", 3);
        let unplaced = PageError { place: None, ..placed.clone() };
        assert!(Symptom::SameError { error: unplaced.clone() }.is_shown_by(&placed));
        assert!(!Symptom::SameError { error: placed }.is_shown_by(&unplaced));
    }

    #[test]
    fn a_text_is_pinned_to_the_last_error_that_holds_it() {
        let errors = [error("no row 1", "a.js", 1), error("no row 2", "a.js", 2), error("other", "a.js", 3)];
        let symptom = Symptom::Error { text: "no row".into(), like: None }.pinned_to(&errors);
        assert!(!symptom.is_shown_by(&errors[0]));
        assert!(symptom.is_shown_by(&error("no row 9", "a.js", 2)));
    }
}
