use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Millis, Seed, TargetIndex, is_default};

/// Where keyboard input went. A replay sends it to whatever has the focus, as a person would.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Focus {
    pub target: TargetIndex,
    /// A test tool or autofill put the focus there, so a replay must too.
    #[serde(default, skip_serializing_if = "is_default")]
    pub placed: bool,
    /// A password field: the text is a stand-in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub masked: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Keystroke {
    pub after: Millis,
    /// Absent where the key stayed down, to repeat.
    #[serde(default, skip_serializing_if = "is_default")]
    pub held: Option<Millis>,
    #[serde(flatten)]
    pub key: Key,
    pub seed: Seed,
}

/// The fields of a `keydown` event.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Key {
    pub key: String,
    pub code: String,
    pub key_code: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub location: u8,
    #[serde(skip_serializing_if = "is_default")]
    pub modifiers: Vec<Modifier>,
    #[serde(skip_serializing_if = "is_default")]
    pub repeat: bool,
    /// `key` is text that came without key events, as from an emoji picker.
    #[serde(skip_serializing_if = "is_default")]
    pub inserted: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Modifier {
    Control,
    Alt,
    Shift,
    Meta,
}

impl Keystroke {
    pub(super) fn delays_mut(&mut self) -> impl Iterator<Item = &mut Millis> {
        [Some(&mut self.after), self.held.as_mut()].into_iter().flatten()
    }

    /// The text that a run of keystrokes types.
    pub fn text_of(keys: &[Self]) -> String {
        keys.iter().map(|stroke| stroke.key.key.as_str()).collect()
    }
}

impl Key {
    /// Whether it types its character. AltGr shows as Control with Alt.
    pub fn is_text(&self) -> bool {
        let holds = |modifier| self.modifiers.contains(&modifier);
        let is_chord = holds(Modifier::Meta) || holds(Modifier::Control) != holds(Modifier::Alt) && self.key.is_ascii();
        self.inserted || self.key.chars().count() == 1 && !is_chord
    }

    /// The modifier that this key is, if it is one.
    pub fn as_modifier(&self) -> Option<Modifier> {
        [Modifier::Control, Modifier::Alt, Modifier::Shift, Modifier::Meta]
            .into_iter()
            .find(|modifier| modifier.name() == self.key)
    }

    /// Such as `Control+a`.
    pub fn chord(&self) -> String {
        let held = self
            .modifiers
            .iter()
            .filter(|modifier| Some(**modifier) != self.as_modifier())
            .map(|modifier| modifier.name());
        held.chain([if self.key == " " { "Space" } else { &self.key }]).collect::<Vec<_>>().join("+")
    }
}

impl Modifier {
    /// Its `key` value.
    pub fn name(self) -> &'static str {
        match self {
            Self::Control => "Control",
            Self::Alt => "Alt",
            Self::Shift => "Shift",
            Self::Meta => "Meta",
        }
    }
}
