//! Writes a flow for Chrome's DevTools Recorder and `@puppeteer/replay`.

use jstrace_replayer::{Address, StepOutcome};
use jstrace_trace::{
    Action, Button, FIRST_TAB, Key, Keystroke, LocatorPart, Millis, Modifier, Step, Symptom, Target, Trace,
};
use serde_json::{Value, json};

use super::{Export, SHORTEST_WAIT};

/// The longest that the format lets a step take.
const LONGEST_TIMEOUT: Millis = 30_000.0;

struct Flow<'a> {
    trace: &'a Trace,
    steps: Vec<Value>,
}

/// `made` is from a describing replay of `trace`.
pub(super) fn write(trace: &Trace, title: &str, symptom: Option<&Symptom>, made: &[StepOutcome]) -> Export {
    let mut flow = Flow { trace, steps: Vec::new() };
    let mut warnings = Vec::new();
    if trace.storage != Default::default() {
        warnings.push("A flow cannot hold the cookies and storage that the visit began with.".into());
    }
    flow.resize(trace.environment.viewport);
    flow.steps.push(json!({ "type": "navigate", "url": trace.url }));
    for ((step, made), number) in trace.steps.iter().zip(made).zip(1..) {
        flow.wait(step.pause);
        let before = flow.steps.len();
        if flow.add(step, made.address.as_ref()).is_none() {
            let description = step.describe(&trace.targets);
            warnings.push(format!("A flow cannot hold step {number}, so make it by hand: {description}."));
            flow.steps.truncate(before);
            flow.steps
                .push(json!({ "type": "customStep", "name": format!("By hand: {description}"), "parameters": {} }));
        } else if !step.dialogs.is_empty() {
            warnings
                .push(format!("A flow cannot answer the dialog of step {number}: {}.", step.describe(&trace.targets)));
        }
    }
    flow.wait(trace.tail.max(SHORTEST_WAIT));
    if let Some(Symptom::When { expression }) = symptom {
        let expression = expression.trim().trim_end_matches(';');
        flow.evaluate(format!("(() => {{ try {{ return !(\n{expression}\n); }} catch {{ return true; }} }})()"));
    }
    let text = serde_json::to_string_pretty(&json!({ "title": title, "steps": flow.steps })).unwrap_or_default();
    Export { text: text + "\n", warnings }
}

impl Flow<'_> {
    /// Nothing, for a step that the format has no way to make.
    fn add(&mut self, step: &Step, address: Option<&Address>) -> Option<()> {
        let trace = self.trace;
        (step.tab == FIRST_TAB).then_some(())?;
        let on = |target: usize, mut step: Value| {
            step["selectors"] = json!([selector_of(&trace.targets[target], address?)]);
            if !address?.frames.is_empty() {
                step["frame"] = json!(address?.frames);
            }
            Some(step)
        };
        let click = |kind: &str, button: Button| {
            let button = match button {
                Button::Left => "primary",
                Button::Middle => "auxiliary",
                Button::Right => "secondary",
                // Its runners click with the mouse, whatever device a step names.
                Button::Touch => return None,
            };
            Some(
                json!({ "type": kind, "button": button, "offsetX": address?.offset[0], "offsetY": address?.offset[1] }),
            )
        };
        if let Action::Type { focus, .. } | Action::Press { focus, .. } | Action::Compose { focus, .. } = &step.action
            && focus.placed
        {
            let Address { frames, selectors, .. } = address?;
            let found = "reduce((scope, part) => (scope.shadowRoot ?? scope)?.querySelector(part), document)";
            let expression = format!("((element) => element && (element.focus(), true))({}.{found})", json!(selectors));
            self.steps.push(json!({ "type": "waitForExpression", "expression": expression, "frame": frames }));
        }
        match &step.action {
            Action::Click { spot, button, modifiers, presses } if presses.len() <= 2 => {
                let click = on(spot.target, click(if presses.len() == 2 { "doubleClick" } else { "click" }, *button)?)?;
                self.holding(modifiers, |flow| flow.steps.push(click));
            }
            Action::Hover { spot } => self.steps.push(on(spot.target, json!({ "type": "hover" }))?),
            Action::Type { keys, .. } => keys.iter().for_each(|stroke| self.strike(stroke)),
            Action::Press { key, .. } => self.strike(key),
            Action::Compose { text, .. } => self.insert(text),
            Action::Fill { focus, value, .. } => {
                self.steps.push(on(focus.target, json!({ "type": "change", "value": value }))?)
            }
            Action::Select { target, options, .. } if options.len() == 1 => {
                self.steps.push(on(*target, json!({ "type": "change", "value": options[0].value }))?)
            }
            Action::Scroll { target, to: [x, y] } => {
                let scroll = json!({ "type": "scroll", "x": x, "y": y });
                self.steps.push(if trace.targets[*target].is_page() { scroll } else { on(*target, scroll)? });
            }
            Action::Reload => self.navigate_by("location.reload()"),
            Action::History { delta } => self.navigate_by(&format!("history.go({delta})")),
            Action::Visit { url } => self.steps.push(json!({ "type": "navigate", "url": url })),
            Action::Resize { viewport } => self.resize(*viewport),
            Action::Click { .. }
            | Action::Select { .. }
            | Action::CloseTab
            | Action::Drag(_)
            | Action::Wheel { .. }
            | Action::Paste { .. }
            | Action::Upload { .. } => {
                return None;
            }
        }
        Some(())
    }

    /// Puppeteer knows the keys of the US layout only.
    fn strike(&mut self, Keystroke { after, key, .. }: &Keystroke) {
        self.wait(*after);
        if key.is_text() && (key.inserted || !key.key.is_ascii()) {
            return self.insert(&key.key);
        }
        let Key { key: value, code, .. } = key;
        let others: Vec<_> =
            key.modifiers.iter().copied().filter(|held| !key.is_text() && Some(*held) != key.as_modifier()).collect();
        let name = if value.is_ascii() { value } else { code };
        self.holding(&others, |flow| {
            flow.steps.extend(["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "key": name })))
        });
    }

    fn insert(&mut self, text: &str) {
        self.evaluate(format!("(document.execCommand('insertText', false, {}), true)", json!(text)));
    }

    fn holding(&mut self, modifiers: &[Modifier], work: impl FnOnce(&mut Self)) {
        self.steps.extend(modifiers.iter().map(|held| json!({ "type": "keyDown", "key": held.name() })));
        work(self);
        self.steps.extend(modifiers.iter().rev().map(|held| json!({ "type": "keyUp", "key": held.name() })));
    }

    /// The expression must have answered before its page goes.
    fn navigate_by(&mut self, call: &str) {
        let expression = format!("(setTimeout(() => {call}, 50), true)");
        self.steps.push(json!({ "type": "waitForExpression", "expression": expression, "assertedEvents": [{ "type": "navigation" }] }));
    }

    fn wait(&mut self, time: Millis) {
        let mut left = if time >= SHORTEST_WAIT { time.ceil() } else { 0.0 };
        while left > 0.0 {
            let part = left.min(LONGEST_TIMEOUT / 2.0);
            let expression = format!("new Promise((resolve) => setTimeout(resolve, {part}, true))");
            self.steps.push(
                json!({ "type": "waitForExpression", "expression": expression, "timeout": LONGEST_TIMEOUT as u32 }),
            );
            left -= part;
        }
    }

    fn evaluate(&mut self, expression: String) {
        self.steps.push(json!({ "type": "waitForExpression", "expression": expression }));
    }

    fn resize(&mut self, viewport: jstrace_trace::Viewport) {
        self.steps.push(json!({
            "type": "setViewport", "width": viewport.width, "height": viewport.height,
            "deviceScaleFactor": self.trace.environment.pixel_ratio, "isMobile": false, "hasTouch": self.trace.has_touch(), "isLandscape": false,
        }));
    }
}

/// A runner takes whichever of a step's selectors matches first, so there is just one, which is known to be unique.
/// Names with signs are passed over: Puppeteer's escaping does not hold them all.
fn selector_of(target: &Target, address: &Address) -> Vec<String> {
    let is_simple = |text: &str| text.chars().all(|character| character.is_alphanumeric() || " -_".contains(character));
    match &target.locator[..] {
        [LocatorPart::TestId { id }] if is_simple(id) => vec![format!("pierce/[data-testid=\"{id}\"]")],
        [LocatorPart::Css { selector }] if address.selectors.len() == 1 && !selector.contains(":scope") => {
            vec![selector.clone()]
        }
        [LocatorPart::Role { role, name: Some(name), .. }]
            if is_simple(name)
                && *name == target.name
                && matches!(role.as_str(), "button" | "link")
                && target.tag != "summary"
                && target.tag != "input" =>
        {
            vec![format!("aria/{name}[role=\"{role}\"]")]
        }
        _ => address.selectors.clone(),
    }
}
