//! Steps and targets in plain words.

use crate::{Action, Button, Drag, FIRST_TAB, Focus, Keystroke, LocatorPart, Modifier, Step, Target};

/// Longer text is cut where it only names an element.
const NAME_LENGTH: usize = 50;

impl Step {
    /// Such as `Click the "Save" button`.
    pub fn describe(&self, targets: &[Target]) -> String {
        let into = |focus: &Focus| match &targets[focus.target] {
            target if target.is_page() => String::new(),
            target => format!(" into {}", target.describe()),
        };
        let text = |focus: &Focus, text: &str| if focus.masked { "the password".into() } else { quoted(text) };
        let action = match &self.action {
            Action::Click { spot, button, modifiers, presses } => {
                let verb = match (button, presses.len()) {
                    (Button::Right, _) => "Right-click",
                    (Button::Touch, _) => "Tap",
                    (Button::Middle, _) => "Middle-click",
                    (_, 2) => "Double-click",
                    (_, 3) => "Triple-click",
                    _ => "Click",
                };
                let times = if presses.len() > 3 { format!(" {} times", presses.len()) } else { String::new() };
                format!(
                    "{verb} {}{}{times}{}",
                    targets[spot.target].describe(),
                    at(spot.offset, &targets[spot.target]),
                    holding(modifiers)
                )
            }
            Action::Hover { spot } => {
                format!("Hover over {}{}", targets[spot.target].describe(), at(spot.offset, &targets[spot.target]))
            }
            Action::Drag(drag) => describe_drag(drag, targets),
            Action::Wheel { spot, modifiers, ticks, .. } => {
                let total = [0, 1].map(|axis| ticks.iter().map(|tick| tick.by[axis]).sum());
                format!("Scroll {} over {}{}", distance(total), targets[spot.target].describe(), holding(modifiers))
            }
            Action::Scroll { target, to: [x, y] } => {
                format!("Scroll {} to ({x:.0}, {y:.0})", targets[*target].describe())
            }
            Action::Type { focus, keys } => format!("Type {}{}", text(focus, &Keystroke::text_of(keys)), into(focus)),
            Action::Press { key, .. } => format!("Press {}", printable(&key.key.chord())),
            Action::Compose { focus, text: typed, .. } => {
                format!("Type {}{} with an input method", text(focus, typed), into(focus))
            }
            Action::Paste { focus, text: pasted, .. } => format!("Paste {}{}", text(focus, pasted), into(focus)),
            Action::Fill { focus, value, .. } => {
                format!("Set {} to {}", targets[focus.target].describe(), text(focus, value))
            }
            Action::Select { target, options, .. } => {
                format!(
                    "Choose {} in {}",
                    listed(options.iter().map(|option| &option.label)),
                    targets[*target].describe()
                )
            }
            Action::Upload { files, .. } => format!("Choose the file {}", listed(files.iter().map(|file| &file.name))),
            Action::Reload => "Reload the page".into(),
            Action::History { delta } => {
                let direction = if *delta < 0 { "back" } else { "forward" };
                match delta.unsigned_abs() {
                    1 => format!("Go {direction}"),
                    pages => format!("Go {direction} {pages} pages"),
                }
            }
            Action::Visit { url } => format!("Go to {}", printable(url)),
            Action::Resize { viewport } => format!("Resize the window to {}x{}", viewport.width, viewport.height),
            Action::CloseTab => format!("Close tab {}", self.tab + 1),
        };
        let is_elsewhere = self.tab != FIRST_TAB && self.action != Action::CloseTab;
        let action = if is_elsewhere { format!("{action}, in tab {}", self.tab + 1) } else { action };
        self.dialogs.iter().fold(action, |words, dialog| match (dialog.accepted, dialog.text.as_str()) {
            (false, _) => format!("{words}, and dismiss {}", named(&dialog.message)),
            (true, "") => format!("{words}, and accept {}", named(&dialog.message)),
            (true, text) => format!("{words}, and answer {} with {}", named(&dialog.message), quoted(text)),
        })
    }
}

impl Target {
    /// Such as `the "Delete" button in "Groceries"`.
    pub fn describe(&self) -> String {
        if self.is_page() {
            return if self.frame.is_some() || self.foreign_frame.is_some() { "the frame" } else { "the page" }.into();
        }
        let noun = self.noun();
        let own = match (self.name.as_str(), noun) {
            ("", _) => format!("the {} {}", noun.unwrap_or("element"), printable(&self.selector())),
            (name, Some(noun)) => format!("the {} {noun}", named(name)),
            (name, None) => return named(name),
        };
        self.row().map_or(own.clone(), |row| format!("{own} in {}", named(row)))
    }

    /// The text that says which of several rows it is in, unless it is known to need none.
    fn row(&self) -> Option<&str> {
        let telling = self.locator.iter().find_map(|part| match part {
            LocatorPart::HasText { text } => Some(text.as_str()),
            _ => None,
        });
        let is_unique = !self.id.is_empty() || !self.name.is_empty() && self.locator.len() == 1;
        telling.or(self.item.as_ref().map(|item| item.text.as_str()).filter(|text| !text.is_empty() && !is_unique))
    }

    pub fn is_page(&self) -> bool {
        matches!(self.tag.as_str(), "html" | "body")
    }

    fn noun(&self) -> Option<&str> {
        Some(match self.role.as_str() {
            "textbox" | "searchbox" | "spinbutton" => "field",
            "combobox" if self.tag == "input" => "field",
            "combobox" => "drop-down",
            "radio" => "radio button",
            "menuitem" | "menuitemcheckbox" | "menuitemradio" => "menu item",
            "img" => "image",
            "button" | "link" | "checkbox" | "tab" | "option" | "slider" | "switch" | "cell" => &self.role,
            _ if self.tag == "input" => "field",
            _ if self.tag == "canvas" => "canvas",
            _ => return None,
        })
    }

    /// What a developer would search for, where there is no text to read.
    fn selector(&self) -> String {
        match (self.test_id.as_str(), self.id.as_str(), self.classes.first()) {
            ("", "", None) => format!("<{}>", self.tag),
            ("", "", Some(class)) => format!(".{class}"),
            ("", id, _) => format!("#{id}"),
            (test_id, ..) => format!("[{test_id}]"),
        }
    }
}

fn describe_drag(drag: &Drag, targets: &[Target]) -> String {
    let end = match (drag.to, drag.path.last()) {
        (Some(to), _) if to.target != drag.from.target && !targets[to.target].is_page() => {
            format!("to {}", targets[to.target].describe())
        }
        (_, last) => distance(last.map_or([0.0, 0.0], |shift| shift.by)),
    };
    let verb = if drag.button == Button::Touch { "Swipe" } else { "Drag" };
    format!("{verb} {} {end}{}", targets[drag.from.target].describe(), holding(&drag.modifiers))
}

fn distance([x, y]: [f64; 2]) -> String {
    let part = |length: f64, back, forth| {
        (length.abs() >= 0.5).then(|| format!("{:.0} px {}", length.abs(), if length < 0.0 { back } else { forth }))
    };
    let parts: Vec<_> = [part(x, "left", "right"), part(y, "up", "down")].into_iter().flatten().collect();
    if parts.is_empty() { "there and back".into() } else { parts.join(" and ") }
}

/// The point matters to a reader only where no name says what is there.
fn at(offset: Option<[f64; 2]>, target: &Target) -> String {
    offset.filter(|_| target.name.is_empty()).map(|[x, y]| format!(" at ({x:.0}, {y:.0})")).unwrap_or_default()
}

fn holding(modifiers: &[Modifier]) -> String {
    let names: Vec<_> = modifiers.iter().map(|modifier| modifier.name()).collect();
    if names.is_empty() { String::new() } else { format!(", holding {}", names.join("+")) }
}

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let names: Vec<_> = names.map(|name| named(name)).collect();
    if names.is_empty() { "nothing".into() } else { names.join(", ") }
}

fn named(name: &str) -> String {
    match name.char_indices().nth(NAME_LENGTH) {
        Some((end, _)) => quoted(&format!("{}…", &name[..end])),
        None => quoted(name),
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text))
}

/// Escapes control characters, so that a page's text stays on its line and cannot drive a terminal.
pub fn printable(text: &str) -> String {
    text.chars().flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] }).collect()
}
