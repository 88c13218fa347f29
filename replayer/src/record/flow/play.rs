//! Plays a flow on the live app, as the person in a recording. Mirrors `page/flow/player.ts`.

use std::time::{Duration, Instant};

use jstrace_trace::{Key, Modifier};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Value, json};

use super::{Act, Click, Flow, FlowStep, USUAL_TIMEOUT, keys};
use crate::chrome::Client;
use crate::chrome::scripts::{Evaluated, invocation};
use crate::error::{Error, Result};
use crate::record::Recorder;
use crate::replay::keyboard::{key_event, modifier_bits};

const LOOK_INTERVAL: Duration = Duration::from_millis(30);
/// Sets the steps apart, so that two clicks are no double click in the trace.
const BETWEEN_STEPS: Duration = Duration::from_millis(100);
/// For what the last step set off.
const AT_THE_END: Duration = Duration::from_secs(1);
const LONGEST_WAIT: f64 = 600_000.0;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Look<T> {
    Found(T),
    Obstacle(String),
}

pub(super) struct Player<'p, 'r> {
    pub(super) recorder: &'p mut Recorder<'r>,
    pub(super) step: &'p FlowStep,
    pub(super) held: &'p mut Vec<Modifier>,
}

impl Flow {
    pub(in crate::record) fn play(&self, recorder: &mut Recorder) -> Result<()> {
        let mut held = Vec::new();
        for step in &self.steps {
            if matches!(step.act, Act::Close) {
                break;
            }
            Player { recorder, step, held: &mut held }.make()?;
        }
        recorder.let_pass(AT_THE_END)
    }
}

impl Player<'_, '_> {
    pub(super) fn make(&mut self) -> Result<()> {
        let step = self.step;
        let query = |more: Value| {
            let mut query = json!(step.query);
            query
                .as_object_mut()
                .into_iter()
                .for_each(|query| query.extend(more.as_object().cloned().unwrap_or_default()));
            query
        };
        let aim = |offset: Option<(f64, f64)>| invocation("aimAtFlowTarget", &query(json!({ "offset": offset })));
        self.await_load()?;
        match &step.act {
            Act::Click(click) | Act::DoubleClick(click) => {
                let point = self.look(&aim(click.offset_x.zip(click.offset_y)))?;
                self.click(point, click, if matches!(step.act, Act::Click(_)) { 1 } else { 2 })?;
            }
            Act::Hover => {
                let point = self.look(&aim(None))?;
                self.mouse("mouseMoved", point, json!({}))?;
            }
            Act::Change { value } => {
                self.look::<IgnoredAny>(&aim(None))?;
                self.change(value)?;
            }
            Act::KeyDown { key } | Act::KeyUp { key } => {
                self.key(keys::named(key).unwrap_or_default(), matches!(step.act, Act::KeyDown { .. }))?
            }
            Act::Scroll { x, y } => {
                self.look(&invocation("scrollForFlow", &query(json!({ "to": [x.unwrap_or(0.0), y.unwrap_or(0.0)] }))))?
            }
            Act::WaitForElement(awaited) => self.look(&invocation("countForFlow", &query(json!(awaited))))?,
            Act::WaitForExpression { expression } => self.await_truth(expression)?,
            Act::Navigate { url } => self.send("Page.navigate", json!({ "url": url }))?,
            Act::SetViewport { width, height } => {
                let metrics = json!({ "width": width, "height": height, "deviceScaleFactor": 0, "mobile": false });
                self.send("Emulation.setDeviceMetricsOverride", metrics)?
            }
            Act::EmulateNetworkConditions { download, upload, latency } => {
                let offline = *download == 0.0 && *upload == 0.0;
                let conditions = json!({ "offline": offline, "latency": latency, "downloadThroughput": download, "uploadThroughput": upload });
                self.send("Network.emulateNetworkConditions", conditions)?
            }
            Act::CustomStep { name } => {
                let warning = format!("Step {} of the flow, the custom step {name:?}, was left out.", step.number);
                self.recorder.log.assembly.warnings.push(warning)
            }
            Act::Close => {}
        }
        let is_key = matches!(step.act, Act::KeyDown { .. } | Act::KeyUp { .. }) && step.asserted_events.is_empty();
        self.recorder.let_pass(if is_key { LOOK_INTERVAL } else { BETWEEN_STEPS })
    }

    /// A page whose images never finish is used all the same.
    fn await_load(&mut self) -> Result<()> {
        match self.await_truth("document.readyState === 'complete'") {
            Err(Error::FlowStep { .. }) => Ok(()),
            other => other,
        }
    }

    fn await_truth(&mut self, expression: &str) -> Result<()> {
        let expression = expression.trim().trim_end_matches(';');
        self.look(&format!(
            "(async () => (await (\n{expression}\n)) ? {{ found: null }} : {{ obstacle: 'its expression is false' }})()"
        ))
    }

    /// Until the page gives what is asked for, or the step's time is up.
    pub(super) fn look<T: DeserializeOwned>(&mut self, expression: &str) -> Result<T> {
        let patience =
            Duration::from_secs_f64(self.step.timeout.unwrap_or(USUAL_TIMEOUT).clamp(0.0, LONGEST_WAIT) / 1000.0);
        let started = Instant::now();
        loop {
            let page = self.recorder.page.clone();
            let evaluated = self.recorder.call(&page, "Runtime.evaluate", Evaluated::params(expression.into()));
            let cause = match evaluated.and_then(Evaluated::into_value) {
                Ok(Look::Found(found)) => return Ok(found),
                Ok(Look::Obstacle(cause)) | Err(Error::Script(cause) | Error::Refused { message: cause, .. }) => cause,
                Err(error) => return Err(error),
            };
            if started.elapsed() > patience {
                return Err(Error::FlowStep { number: self.step.number, cause, waited: patience });
            }
            self.recorder.let_pass(LOOK_INTERVAL)?;
        }
    }

    fn click(&mut self, point: [f64; 2], click: &Click, count: u8) -> Result<()> {
        self.mouse("mouseMoved", point, json!({}))?;
        for count in 1..=count {
            let press = json!({ "button": click.button, "clickCount": count });
            self.mouse("mousePressed", point, press.clone())?;
            self.recorder.let_pass(Duration::from_secs_f64(click.duration.clamp(0.0, LONGEST_WAIT) / 1000.0))?;
            self.mouse("mouseReleased", point, press)?;
        }
        Ok(())
    }

    fn change(&mut self, value: &str) -> Result<()> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Field {
            types: bool,
            has_text: bool,
        }
        let Field { types, has_text } = self.look(&invocation("prepareFlowChange", &value))?;
        for key in keys::entering(value, has_text).filter(|_| types) {
            self.key(key.clone(), true)?;
            self.key(key, false)?;
        }
        Ok(())
    }

    pub(super) fn key(&mut self, mut key: Key, is_down: bool) -> Result<()> {
        if key.inserted {
            return if is_down { self.send("Input.insertText", json!({ "text": key.key })) } else { Ok(()) };
        }
        self.held.retain(|held| Some(*held) != key.as_modifier());
        self.held.extend(key.as_modifier().filter(|_| is_down));
        key.modifiers.extend(self.held.iter());
        self.send("Input.dispatchKeyEvent", key_event(&key, is_down))
    }

    pub(super) fn mouse(&mut self, kind: &str, [x, y]: [f64; 2], mut event: Value) -> Result<()> {
        (event["type"], event["x"], event["y"]) = (kind.into(), x.into(), y.into());
        event["modifiers"] = modifier_bits(self.held).into();
        self.send("Input.dispatchMouseEvent", event)
    }

    /// Chrome refuses input while one page gives way to the next.
    pub(super) fn send(&mut self, method: &'static str, params: Value) -> Result<()> {
        match self.recorder.call::<IgnoredAny>(&self.recorder.page.clone(), method, params) {
            Err(Error::Refused { .. }) => Ok(()),
            other => other.map(drop),
        }
    }
}

impl Recorder<'_> {
    pub(super) fn let_pass(&mut self, time: Duration) -> Result<()> {
        let end = Instant::now() + time;
        while let Some(message) = self.connection.receive(end)? {
            self.handle(message)?;
        }
        if self.has_ended { Err(Error::ChromeGone) } else { Ok(()) }
    }
}
