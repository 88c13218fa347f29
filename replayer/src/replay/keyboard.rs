//! Trusted keyboard input.

use jstrace_trace::{Action, Key, Keystroke, Modifier};
use serde_json::{Value, json};

use super::run::Run;
use crate::chrome::scripts::{Evaluated, invocation};
use crate::error::Result;

impl Run<'_, '_> {
    pub(super) fn use_keyboard(&mut self, action: &Action) -> Result<()> {
        match action {
            Action::Type { keys, .. } => keys.iter().try_for_each(|stroke| self.strike(stroke)),
            Action::Press { key, .. } => self.strike(key),
            Action::Compose { stages, text, .. } => self.compose(stages, text),
            Action::Paste { text, html, .. } => self.paste(text, html),
            _ => Ok(()),
        }
    }

    pub(super) fn fill(&mut self, value: &str) -> Result<()> {
        self.begin_gesture()?;
        match (self.script_input("prepareFill", &value)?, value) {
            (false, _) => Ok(()),
            (true, "") => self.strike(&stroke("Delete", "Delete", 46, Vec::new())),
            (true, _) => self.insert(value),
        }
    }

    /// Does `work` between the pressing and the releasing of modifier keys.
    pub(super) fn holding(&mut self, modifiers: &[Modifier], work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        for count in 1..=modifiers.len() {
            self.key(&modifier_key(modifiers[count - 1], &modifiers[..count]), true)?;
        }
        work(self)?;
        (0..modifiers.len())
            .rev()
            .try_for_each(|count| self.key(&modifier_key(modifiers[count], &modifiers[..count]), false))
    }

    pub(super) fn strike(&mut self, Keystroke { after, held, key, .. }: &Keystroke) -> Result<()> {
        if *after > 0.0 {
            self.wait(*after)?;
        }
        if key.inserted {
            self.begin_gesture()?;
            return self.insert(&key.key);
        }
        let others: Vec<_> =
            key.modifiers.iter().copied().filter(|modifier| Some(*modifier) != key.as_modifier()).collect();
        self.holding(&others, |run| {
            run.key(key, true)?;
            let Some(held) = held else { return Ok(()) };
            run.wait(*held)?;
            run.key(&Key { modifiers: others.clone(), repeat: false, ..key.clone() }, false)
        })
    }

    fn compose(&mut self, stages: &[String], text: &str) -> Result<()> {
        self.begin_gesture()?;
        for stage in stages {
            let end = stage.encode_utf16().count();
            self.outcome.events += 1;
            self.on_page(
                "Input.imeSetComposition",
                json!({ "text": stage, "selectionStart": end, "selectionEnd": end }),
            )?;
            self.wait(0.0)?;
        }
        self.insert(text)
    }

    fn paste(&mut self, text: &str, html: &str) -> Result<()> {
        if let Some(realm) = self.acting_realm() {
            let mut params = Evaluated::params(invocation("fillClipboard", &[text, html]));
            params["userGesture"] = true.into();
            self.evaluate(&realm, params)?;
        }
        let command =
            if self.trace.environment.platform.starts_with("Mac") { Modifier::Meta } else { Modifier::Control };
        self.strike(&stroke("v", "KeyV", 86, vec![command]))
    }

    fn insert(&mut self, text: &str) -> Result<()> {
        self.outcome.events += 1;
        self.on_page("Input.insertText", json!({ "text": text }))
    }

    fn key(&mut self, key: &Key, is_down: bool) -> Result<()> {
        self.outcome.events += 1;
        self.on_page("Input.dispatchKeyEvent", key_event(key, is_down))
    }
}

/// The parameters of `Input.dispatchKeyEvent`.
pub(crate) fn key_event(key: &Key, is_down: bool) -> Value {
    let text = match key.key.as_str() {
        _ if !is_down => "",
        _ if key.is_text() => key.key.as_str(),
        "Enter" if key.modifiers.iter().all(|modifier| *modifier == Modifier::Shift) => "\r",
        _ => "",
    };
    let kind = match (is_down, text) {
        (false, _) => "keyUp",
        (true, "") => "rawKeyDown",
        (true, _) => "keyDown",
    };
    // AltGr would keep Chrome from typing the character.
    let modifiers = if text.is_empty() {
        modifier_bits(&key.modifiers)
    } else {
        modifier_bits(&key.modifiers) & modifier_bits(&[Modifier::Shift])
    };
    json!({
        "type": kind,
        "key": key.key,
        "code": key.code,
        "windowsVirtualKeyCode": key.key_code,
        "location": key.location,
        "isKeypad": key.location == 3,
        "autoRepeat": key.repeat,
        "modifiers": modifiers,
        "text": text,
        "unmodifiedText": text,
        "commands": Vec::from_iter(editing_command(key, cfg!(target_os = "macos")).filter(|_| is_down)),
    })
}

pub(crate) fn modifier_bits(modifiers: &[Modifier]) -> u8 {
    let bit = |modifier: &Modifier| match modifier {
        Modifier::Alt => 1,
        Modifier::Control => 2,
        Modifier::Meta => 4,
        Modifier::Shift => 8,
    };
    modifiers.iter().map(bit).fold(0, |bits, bit| bits | bit)
}

/// On macOS the system, not Chrome, turns chords into editing commands, and remote input goes past it.
/// Elsewhere Chrome does that itself, but not for the Command chords of a trace recorded on macOS.
fn editing_command(key: &Key, is_on_mac: bool) -> Option<&'static str> {
    let holds = |modifier| key.modifiers.contains(&modifier);
    if !(holds(Modifier::Meta) || is_on_mac && holds(Modifier::Control)) {
        return None;
    }
    Some(match (key.key.to_ascii_lowercase().as_str(), holds(Modifier::Shift)) {
        ("a", false) => "selectAll",
        ("c", false) => "copy",
        ("x", false) => "cut",
        ("v", false) => "paste",
        ("z", false) => "undo",
        ("z", true) | ("y", false) => "redo",
        ("arrowleft", false) => "moveToBeginningOfLine",
        ("arrowright", false) => "moveToEndOfLine",
        ("arrowup" | "home", false) => "moveToBeginningOfDocument",
        ("arrowdown" | "end", false) => "moveToEndOfDocument",
        _ => return None,
    })
}

fn modifier_key(modifier: Modifier, held: &[Modifier]) -> Key {
    let key_code = match modifier {
        Modifier::Shift => 16,
        Modifier::Control => 17,
        Modifier::Alt => 18,
        Modifier::Meta => 91,
    };
    let name = modifier.name();
    Key {
        key: name.into(),
        code: format!("{name}Left"),
        key_code,
        location: 1,
        modifiers: held.into(),
        ..Key::default()
    }
}

fn stroke(key: &str, code: &str, key_code: u32, modifiers: Vec<Modifier>) -> Keystroke {
    let key = Key { key: key.into(), code: code.into(), key_code, modifiers, ..Key::default() };
    Keystroke { after: 0.0, held: Some(0.0), key, seed: 0 }
}
