//! Makes a move with trusted input, and waits for what it sets off.

use jstrace_trace::{Button, ButtonPress, Drag, Key, Keystroke, Millis, Shift, Spot};
use serde::Deserialize;
use serde_json::json;

use super::{Gesture, Made, Move, PULL};
use crate::chrome::history_entry;
use crate::error::Result;
use crate::record::flow::keys;
use crate::replay::Address;
use crate::replay::run::Run;

/// Three frames, in which most pages have shown what a move did.
const GLANCE: Millis = 48.0;
/// Later timers, such as one that hides a message, are left to a `Wait`.
const LONGEST_AFTEREFFECT: Millis = 1000.0;
const WAIT: Millis = 3000.0;
/// A timer can set another, without end.
const MOST_WAITS: usize = 4;

/// Mirrors `page/live/locating.ts`.
#[derive(Deserialize)]
struct Located {
    point: [f64; 2],
    address: Address,
    text: String,
}

impl Run<'_, '_> {
    pub(super) fn make_move(&mut self, intent: &Move, seed: u32) -> Result<Option<Made>> {
        let mut made = Made { intent: intent.clone(), waited: 0.0, address: None, destination: None };
        if let Some(live) = &mut self.live {
            live.declines = intent.declines;
        }
        self.tell_page("beginMove", &seed)?;
        match &intent.gesture {
            Gesture::Press(name) => {
                let (held, key) = keys::chord(name);
                self.tap_key(Key { modifiers: held.iter().filter_map(Key::as_modifier).collect(), ..key })?;
            }
            Gesture::Reload => self.navigate("Page.reload", json!({}))?,
            Gesture::Back => {
                let Some(entry) = history_entry(self, &self.page.clone(), -1)? else { return Ok(None) };
                self.navigate("Page.navigateToHistoryEntry", json!({ "entryId": entry }))?;
            }
            Gesture::Wait => {
                self.tell_page("awaitPush", &())?;
                self.pause(WAIT)?;
                made.waited = WAIT;
            }
            gesture => {
                let place = if let Gesture::DragTo(place) = gesture { Some(self.locate(place)?) } else { None };
                let (Some(target), None | Some(Some(_))) = (self.locate(&intent.element)?, &place) else {
                    return Ok(None);
                };
                let place = place.flatten();
                self.use_pointer(gesture, &target, place.as_ref())?;
                (made.address, made.destination) = (Some(target.address), place.map(|place| place.address));
            }
        }
        made.waited += self.await_aftereffects()?;
        Ok(Some(made))
    }

    /// Returns the virtual time that passed.
    pub(super) fn await_aftereffects(&mut self) -> Result<Millis> {
        let (mut waited, mut wait) = (0.0, 0.0);
        for _ in 0..MOST_WAITS {
            self.pause(wait + GLANCE)?;
            waited += wait + GLANCE;
            wait = super::unless_script_fails(self.ask_page("awaited", &(LONGEST_AFTEREFFECT + GLANCE - waited)))?
                .unwrap_or(0.0);
            if wait <= 0.0 {
                break;
            }
        }
        Ok(waited)
    }

    fn locate(&mut self, key: &str) -> Result<Option<Located>> {
        Ok(self.ask_page("locate", &key)?.flatten())
    }

    fn use_pointer(&mut self, gesture: &Gesture, target: &Located, place: Option<&Located>) -> Result<()> {
        let point = target.point;
        let press = ButtonPress { after: 0.0, held: 0.0, seed: 0 };
        match gesture {
            Gesture::DoubleClick => self.click(point, Button::Left, &[], &[press, press]),
            Gesture::RightClick => self.click(point, Button::Right, &[], &[press]),
            Gesture::Hover => self.move_pointer(point, &[]),
            Gesture::Set(value) => self.fill(value),
            Gesture::Choose(value) => {
                self.script_input("choose", &json!([{ "value": value, "label": value }])).map(drop)
            }
            Gesture::Pull | Gesture::DragTo(_) => {
                let by = place.map_or(PULL, |place| [0, 1].map(|axis| place.point[axis] - point[axis]));
                let path = [0.25, 0.5, 1.0].map(|part| Shift { after: 0.0, by: by.map(|length| length * part) });
                let drag = Drag {
                    from: Spot { target: 0, offset: None },
                    start: point,
                    button: Button::Left,
                    modifiers: Vec::new(),
                    path: Vec::new(),
                    held: 0.0,
                    to: None,
                    native: place.is_some(),
                    seed: 0,
                };
                self.drag(point, &drag, path.into())
            }
            Gesture::Type { text, enters } => {
                self.click(point, Button::Left, &[], &[press])?;
                let typed = keys::entering(text, !target.text.is_empty()).filter(|_| *text != target.text);
                typed.chain(keys::named("Enter").filter(|_| *enters)).try_for_each(|key| self.tap_key(key))
            }
            _ => self.click(point, Button::Left, &[], &[press]),
        }
    }

    fn tap_key(&mut self, key: Key) -> Result<()> {
        self.strike(&Keystroke { after: 0.0, held: Some(0.0), key, seed: 0 })
    }
}
