//! The statements that make one step.

use jstrace_trace::{
    Action, Body, Button, ButtonPress, ChosenFile, Dialog, Drag, Focus, Key, Keystroke, Millis, Modifier, Shift, Spot,
    Trace,
};

use super::syntax::{call, list, locator, number, object, point, string};
use super::tabs::Tabs;
use crate::export::SHORTEST_WAIT;

pub(super) struct Statements<'a> {
    pub(super) trace: &'a Trace,
    pub(super) lines: Vec<String>,
    /// The variable of the tab that is being acted in.
    pub(super) page: String,
    pub(super) tabs: Tabs,
}

impl Statements<'_> {
    pub(super) fn wait(&mut self, time: Millis) {
        if time >= SHORTEST_WAIT {
            self.lines.push(format!("await page.waitForTimeout({});", time.ceil()));
        }
    }

    pub(super) fn action(&mut self, action: &Action) {
        match action {
            Action::Click { spot, button: Button::Touch, presses, .. } => self.tap(*spot, presses),
            Action::Drag(Drag { from, button: Button::Touch, path, held, .. }) => self.touch(*from, path, *held),
            Action::CloseTab => self.run("page.close()"),
            Action::Click { spot, button, modifiers, presses } => self.click(*spot, *button, modifiers, presses),
            Action::Hover { spot } => self.hover(*spot),
            Action::Drag(drag) => self.drag(drag),
            Action::Wheel { spot, modifiers, ticks, .. } => {
                self.hover(*spot);
                self.holding(modifiers, |this| {
                    for Shift { after, by } in ticks {
                        this.wait(*after);
                        this.run(&call("page.mouse.wheel", &by.map(number)));
                    }
                });
            }
            Action::Scroll { target, to } => {
                self.on(*target, "evaluate", &[format!("(element) => {}", call("element.scrollTo", &to.map(number)))])
            }
            Action::Type { focus, keys } => self.type_text(*focus, keys),
            Action::Press { focus, key } => {
                let arguments = [string(&self.chord(&key.key)), object([("delay", key.held.and_then(long))])];
                if focus.placed {
                    self.on(focus.target, "press", &arguments)
                } else {
                    self.run(&call("page.keyboard.press", &arguments))
                }
            }
            Action::Compose { focus, text, .. } => {
                self.run(&call("page.keyboard.insertText", &[text_for(*focus, text)]))
            }
            Action::Paste { focus, text, html, .. } => self.paste(*focus, text, html),
            Action::Fill { focus, value, .. } => self.on(focus.target, "fill", &[text_for(*focus, value)]),
            Action::Select { target, options, .. } => {
                let labels: Vec<_> =
                    options.iter().map(|option| object([("label", Some(string(&option.label)))])).collect();
                self.on(*target, "selectOption", &[if labels.len() == 1 { labels.concat() } else { list(labels) }]);
            }
            Action::Upload { target: Some(target), files, .. } => {
                self.on(*target, "setInputFiles", &[self.files(files)])
            }
            Action::Upload { target: None, files, .. } => {
                self.run(&call("(await fileChooser).setFiles", &[self.files(files)]))
            }
            Action::Reload => self.run("page.reload()"),
            Action::History { delta: -1 } => self.run("page.goBack()"),
            Action::History { delta: 1 } => self.run("page.goForward()"),
            Action::History { delta } => self.run(&format!("page.evaluate(() => history.go({delta}))")),
            Action::Visit { url } => self.run(&call("page.goto", &[string(url)])),
            Action::Resize { viewport } => {
                self.run(&format!(
                    "page.setViewportSize({{ width: {}, height: {} }})",
                    viewport.width, viewport.height
                ));
            }
        }
    }

    /// An expression that begins with `page` is about the tab that is being acted in.
    pub(super) fn run(&mut self, expression: &str) {
        let (page, rest) = expression.strip_prefix("page").map_or(("", expression), |rest| (&self.page, rest));
        self.lines.push(format!("await {page}{rest};"));
    }

    pub(super) fn locator(&self, target: usize) -> String {
        locator(&self.page, &self.trace.targets[target])
    }

    /// Several dialogs in a row take their answers from a queue.
    pub(super) fn expect_dialogs(&mut self, dialogs: &[Dialog], uses_queue: bool) {
        let answer = |dialog: &Dialog| match (dialog.accepted, dialog.text.as_str()) {
            (false, _) => "(dialog) => dialog.dismiss()".into(),
            (true, "") => "(dialog) => dialog.accept()".into(),
            (true, text) => format!("(dialog) => dialog.accept({})", string(text)),
        };
        let answers: Vec<String> = dialogs.iter().map(answer).collect();
        if !answers.is_empty() {
            self.lines.push(
                if uses_queue {
                    call("answers.push", &answers)
                } else {
                    format!("{}.once('dialog', {})", self.page, answers.concat())
                } + ";",
            );
        }
    }

    pub(super) fn on(&mut self, target: usize, method: &str, arguments: &[String]) {
        self.run(&format!("{}.{}", self.locator(target), call(method, arguments)));
    }

    pub(super) fn is_viewport(&self, spot: Spot) -> bool {
        let target = &self.trace.targets[spot.target];
        target.tag == "html" && target.frame.is_none() && target.foreign_frame.is_none()
    }

    fn hover(&mut self, spot: Spot) {
        if let Some(point) = spot.offset.filter(|_| self.is_viewport(spot)) {
            return self.run(&call("page.mouse.move", &point.map(number)));
        }
        self.on(spot.target, "hover", &[object([("position", spot.offset.map(point))])]);
    }

    fn click(&mut self, spot: Spot, button: Button, modifiers: &[Modifier], presses: &[ButtonPress]) {
        // `click` would wait for a disabled element, and aim at the box of the root rather than the viewport.
        if self.trace.targets[spot.target].disabled || self.is_viewport(spot) && spot.offset.is_some() {
            self.hover(spot);
            return self.holding(modifiers, |this| {
                for count in 1..=presses.len() {
                    let options =
                        [object([button_field(button), ("clickCount", (count > 1).then(|| count.to_string()))])];
                    ["page.mouse.down", "page.mouse.up"]
                        .iter()
                        .for_each(|function| this.run(&call(function, &options)));
                }
            });
        }
        let options = object([
            button_field(button),
            (
                "modifiers",
                (!modifiers.is_empty())
                    .then(|| list(modifiers.iter().map(|modifier| string(self.modifier(*modifier))))),
            ),
            ("clickCount", (presses.len() > 2).then(|| presses.len().to_string())),
            ("delay", presses.first().filter(|_| presses.len() == 1).and_then(|press| long(press.held))),
            ("position", spot.offset.map(point)),
        ]);
        self.on(spot.target, if presses.len() == 2 { "dblclick" } else { "click" }, &[options]);
    }

    fn drag(&mut self, drag: &Drag) {
        if let Drag { native: true, to: Some(to), from, path, modifiers, .. } = drag
            && path.len() == 1
            && modifiers.is_empty()
        {
            let positions =
                object([("sourcePosition", from.offset.map(point)), ("targetPosition", to.offset.map(point))]);
            return self.on(from.target, "dragTo", &[self.locator(to.target), positions]);
        }
        self.hover(drag.from);
        self.holding(&drag.modifiers, |this| {
            let button = [object([button_field(drag.button)])];
            this.run(&call("page.mouse.down", &button));
            for (shift, steps) in straight_stretches(&drag.path) {
                this.wait(shift.after);
                let [x, y] = [0, 1].map(|axis| number(drag.start[axis] + shift.by[axis]));
                this.run(&call(
                    "page.mouse.move",
                    &[x, y, object([("steps", (steps > 1).then(|| steps.to_string()))])],
                ));
            }
            this.wait(if drag.held > 0.0 { drag.held.max(SHORTEST_WAIT) } else { 0.0 });
            this.run(&call("page.mouse.up", &button));
        });
    }

    fn type_text(&mut self, focus: Focus, keys: &[Keystroke]) {
        let target = &self.trace.targets[focus.target];
        // A hidden field that catches a grid's keys has no locator that a reader would know.
        let is_field = matches!(target.role.as_str(), "textbox" | "searchbox" | "combobox" | "spinbutton")
            && !target.name.is_empty();
        let gap = |one: &Keystroke, next: &Keystroke| one.held.unwrap_or(0.0) + next.after;
        let mut previous = None;
        for run in keys.chunk_by(|one, next| focus.masked || gap(one, next) < SHORTEST_WAIT) {
            self.wait(previous.map_or(0.0, |previous| gap(previous, &run[0])));
            let text = [text_for(focus, &Keystroke::text_of(run))];
            if previous.is_none() && (is_field || focus.placed) {
                self.on(focus.target, "pressSequentially", &text);
            } else {
                self.run(&call("page.keyboard.type", &text));
            }
            previous = run.last();
        }
    }

    fn paste(&mut self, focus: Focus, text: &str, html: &str) {
        self.run("page.context().grantPermissions(['clipboard-read', 'clipboard-write'])");
        let write = if html.is_empty() {
            ["(text) => navigator.clipboard.writeText(text)".into(), text_for(focus, text)]
        } else {
            let item = format!("{{ 'text/plain': {}, 'text/html': {} }}", string(text), string(html));
            ["(item) => navigator.clipboard.write([new ClipboardItem(item)])".into(), item]
        };
        self.run(&call("page.evaluate", &write));
        if focus.placed {
            self.on(focus.target, "focus", &[]);
        }
        self.run("page.keyboard.press('ControlOrMeta+v')");
    }

    fn holding(&mut self, modifiers: &[Modifier], work: impl FnOnce(&mut Self)) {
        let keys: Vec<_> = modifiers.iter().map(|modifier| [string(self.modifier(*modifier))]).collect();
        keys.iter().for_each(|key| self.run(&call("page.keyboard.down", key)));
        work(self);
        keys.iter().rev().for_each(|key| self.run(&call("page.keyboard.up", key)));
    }

    /// The key for commands is named so that the test also runs on another system than the recording's.
    fn modifier(&self, modifier: Modifier) -> &'static str {
        let is_mac = self.trace.environment.platform.starts_with("Mac");
        if modifier == if is_mac { Modifier::Meta } else { Modifier::Control } {
            "ControlOrMeta"
        } else {
            modifier.name()
        }
    }

    /// Playwright knows the keys of the US layout only, so another goes by its place on the keyboard.
    fn chord(&self, key: &Key) -> String {
        let held = key
            .modifiers
            .iter()
            .filter(|modifier| Some(**modifier) != key.as_modifier())
            .map(|modifier| self.modifier(*modifier));
        let name = if key.key == " " || !key.key.is_ascii() { &key.code } else { &key.key };
        Vec::from_iter(held.chain([name.as_str()])).join("+")
    }

    fn files(&self, files: &[ChosenFile]) -> String {
        list(files.iter().map(|file| {
            let buffer = match self.trace.bodies.0.get(&file.body) {
                Some(Body::Base64(encoded)) => format!("Buffer.from({}, 'base64')", string(encoded)),
                Some(Body::Text(text)) => format!("Buffer.from({})", string(text)),
                None => "Buffer.alloc(0)".into(),
            };
            object([
                ("name", Some(string(&file.name))),
                ("mimeType", Some(string(&file.content_type))),
                ("buffer", Some(buffer)),
            ])
        }))
    }
}

/// The trace has only a stand-in for a password, which the live app will not accept.
fn text_for(focus: Focus, text: &str) -> String {
    if focus.masked { format!("process.env.TEST_PASSWORD ?? {}", string(text)) } else { string(text) }
}

fn long(time: Millis) -> Option<String> {
    (time >= SHORTEST_WAIT).then(|| number(time.ceil()))
}

fn button_field(button: Button) -> (&'static str, Option<String>) {
    let name = match button {
        Button::Left | Button::Touch => None,
        Button::Middle => Some("middle"),
        Button::Right => Some("right"),
    };
    ("button", name.map(string))
}

/// Joins equal moves that follow each other: the wait before each stretch and its end, and how many moves it has.
fn straight_stretches(path: &[Shift]) -> Vec<(Shift, usize)> {
    const TOLERANCE: f64 = 0.05;
    let mut stretches: Vec<(Shift, usize)> = Vec::new();
    let (mut previous, mut stride) = ([0.0, 0.0], [f64::NAN; 2]);
    for shift in path {
        let next_stride = [0, 1].map(|axis| shift.by[axis] - previous[axis]);
        let goes_on =
            shift.after < SHORTEST_WAIT && (0..2).all(|axis| (next_stride[axis] - stride[axis]).abs() < TOLERANCE);
        match stretches.last_mut().filter(|_| goes_on) {
            Some((stretch, steps)) => (stretch.by, *steps) = (shift.by, *steps + 1),
            None => stretches.push((*shift, 1)),
        }
        (previous, stride) = (shift.by, next_stride);
    }
    stretches
}
