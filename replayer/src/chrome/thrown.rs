use jstrace_trace::{PageError, SourcePlace};
use serde::Deserialize;
use serde_json::Value;

use super::scripts::SCHEME;

/// `Runtime.ExceptionDetails`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Thrown {
    text: String,
    #[serde(flatten)]
    place: Place,
    exception: Option<ThrownValue>,
    stack_trace: Option<StackTrace>,
}

#[derive(Deserialize)]
struct ThrownValue {
    subtype: Option<String>,
    description: Option<String>,
    value: Option<Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StackTrace {
    call_frames: Vec<Place>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Place {
    #[serde(default)]
    url: String,
    line_number: i64,
    column_number: i64,
}

impl Thrown {
    pub(crate) fn into_error(self) -> PageError {
        let frames = self.stack_trace.into_iter().flat_map(|stack| stack.call_frames).chain([self.place]);
        let place =
            frames.filter(|frame| !frame.url.is_empty()).find(|frame| !frame.url.starts_with(SCHEME)).map(|frame| {
                SourcePlace {
                    url: frame.url,
                    line: u32::try_from(frame.line_number + 1).unwrap_or(1),
                    column: u32::try_from(frame.column_number + 1).unwrap_or(1),
                }
            });
        let is_error = self.exception.as_ref().is_some_and(|value| value.subtype.as_deref() == Some("error"));
        let text = match self.exception {
            Some(ThrownValue { description: Some(description), .. }) => description,
            Some(ThrownValue { value: Some(Value::String(text)), .. }) => text,
            Some(ThrownValue { value, .. }) => value.map_or("undefined".into(), |value| value.to_string()),
            None => self.text,
        };
        PageError::from_description(&text, is_error, place)
    }
}
