//! Records the moves of a visit to the live app again, in real time, as a person would make them.

use std::time::{Duration, Instant};

use jstrace_trace::{Millis, Trace};
use serde_json::{Value, json};
use url::Url;

use super::play::Player;
use super::{Act, Click, FlowButton, FlowStep, Query, keys};
use crate::chrome::scripts::invocation;
use crate::chrome::{BROWSER, ChromeOptions, Client, epoch_now};
use crate::error::{Error, Result};
use crate::record::{RecordOptions, Recorder, record_with};
use crate::replay::Address;
use crate::replay::live::{Gesture, Made, PULL, dialog_answer};

const TARGET_PATIENCE: Millis = 2000.0;
const ANSWER_PATIENCE: Duration = Duration::from_secs(3);
const LOOK_INTERVAL: Duration = Duration::from_millis(30);
const DRAG_SILENCE: Duration = Duration::from_millis(300);
const AT_THE_END: Duration = Duration::from_millis(300);

/// With the trace comes, for each of its steps, the position of the move that made it. A move that cannot be made
/// ends the recording. `loading` is the time to leave the page before the first.
pub fn record_moves(
    chrome: &ChromeOptions,
    url: &Url,
    (loading, moves): (Millis, &[Made]),
    avoid: &[String],
) -> Result<(Trace, Vec<usize>)> {
    let mut beginnings = Vec::new();
    let options = RecordOptions { url: url.clone(), viewport: None, debug_port: None, profile: None };
    let trace = record_with(chrome, &options, |recorder| {
        (recorder.stays_on, recorder.dialog_answer) = (Some(url.origin()), Some(dialog_answer(false)));
        recorder.connection.send(BROWSER, "Browser.setDownloadBehavior", json!({ "behavior": "deny" }));
        recorder.connection.send(&recorder.page, "Input.setInterceptDrags", json!({ "enabled": true }));
        recorder.await_aftereffects(loading)?;
        for made in moves {
            beginnings.push(epoch_now());
            recorder.dialog_answer = Some(dialog_answer(made.intent.declines));
            match (Mover { recorder, avoid }).make(made) {
                Err(Error::FlowStep { .. }) => break,
                other => other?,
            }
            recorder.await_aftereffects(made.waited)?;
        }
        recorder.let_pass(AT_THE_END)?;
        recorder.collect_last_words();
        Ok(())
    })?;
    let mut now = trace.environment.started;
    let makers = trace.steps.iter().map(|step| {
        now += step.duration();
        beginnings.partition_point(|began| *began < now).saturating_sub(1)
    });
    let makers = makers.collect();
    Ok((trace, makers))
}

struct Mover<'m, 'r> {
    recorder: &'m mut Recorder<'r>,
    avoid: &'m [String],
}

impl Mover<'_, '_> {
    fn make(&mut self, Made { intent, address, destination, .. }: &Made) -> Result<()> {
        let at = address.as_ref();
        let click = |button| {
            let [offset_x, offset_y] = [0, 1].map(|axis| at.map(|address| address.offset[axis]));
            Click { offset_x, offset_y, button, duration: 0.0 }
        };
        match &intent.gesture {
            Gesture::Click | Gesture::Toggle => self.play(at, Act::Click(click(FlowButton::Primary))),
            Gesture::DoubleClick => self.play(at, Act::DoubleClick(click(FlowButton::Primary))),
            Gesture::RightClick => self.play(at, Act::Click(click(FlowButton::Secondary))),
            Gesture::Hover => self.play(at, Act::Hover),
            Gesture::Type { text, enters } => {
                self.play(at, Act::Click(click(FlowButton::Primary)))?;
                self.play(at, Act::Change { value: text.clone() })?;
                if *enters { self.press("Enter") } else { Ok(()) }
            }
            Gesture::Set(value) | Gesture::Choose(value) => self.play(at, Act::Change { value: value.clone() }),
            Gesture::Press(key) => self.press(key),
            Gesture::DragTo(_) | Gesture::Pull => self.drag(at, destination.as_ref()),
            Gesture::Reload => self.with_player(None, Act::Close, |player| player.send("Page.reload", json!({}))),
            Gesture::Back => self.go_back(),
            Gesture::Wait => Ok(()),
        }
    }

    fn press(&mut self, name: &str) -> Result<()> {
        let (mut chord, key) = keys::chord(name);
        chord.push(key);
        self.with_player(None, Act::Close, |player| {
            chord.iter().try_for_each(|key| player.key(key.clone(), true))?;
            player.recorder.let_pass(LOOK_INTERVAL)?;
            chord.iter().rev().try_for_each(|key| player.key(key.clone(), false))
        })
    }

    fn go_back(&mut self) -> Result<()> {
        let page = self.recorder.page.clone();
        let Some(entry) = crate::chrome::history_entry(self.recorder, &page, -1)? else { return Ok(()) };
        let params = json!({ "entryId": entry });
        self.with_player(None, Act::Close, |player| player.send("Page.navigateToHistoryEntry", params))
    }

    fn drag(&mut self, from: Option<&Address>, to: Option<&Address>) -> Result<()> {
        let end = to.map(|_| self.point_of(to)).transpose()?;
        let start = self.point_of(from)?;
        let end = end.unwrap_or([start[0] + PULL[0], start[1] + PULL[1]]);
        self.with_player(None, Act::Close, |player| {
            let held = json!({ "button": "left", "buttons": 1, "clickCount": 1 });
            player.recorder.dragged = None;
            player.mouse("mouseMoved", start, json!({}))?;
            player.mouse("mousePressed", start, held.clone())?;
            for part in [0.25, 0.5, 1.0] {
                if player.recorder.dragged.is_none() {
                    let point = [0, 1].map(|axis| start[axis] + (end[axis] - start[axis]) * part);
                    player.mouse("mouseMoved", point, held.clone())?;
                    player.recorder.let_pass(LOOK_INTERVAL)?;
                }
            }
            player.recorder.handle_until(DRAG_SILENCE, |recorder| to.is_none() || recorder.dragged.is_some())?;
            let Some(data) = player.recorder.dragged.take() else { return player.mouse("mouseReleased", end, held) };
            let carried = |kind| -> Value { json!({ "type": kind, "x": end[0], "y": end[1], "data": data }) };
            ["dragEnter", "dragOver", "drop"]
                .into_iter()
                .try_for_each(|kind| player.send("Input.dispatchDragEvent", carried(kind)))
        })
    }

    fn point_of(&mut self, at: Option<&Address>) -> Result<[f64; 2]> {
        self.with_player(at, Act::Close, |player| {
            let mut query = json!(player.step.query);
            query["offset"] = json!(at.map(|address| address.offset));
            player.look(&invocation("aimAtFlowTarget", &query))
        })
    }

    fn play(&mut self, at: Option<&Address>, act: Act) -> Result<()> {
        self.with_player(at, act, |player| player.make())
    }

    fn with_player<T>(
        &mut self,
        at: Option<&Address>,
        act: Act,
        work: impl FnOnce(&mut Player) -> Result<T>,
    ) -> Result<T> {
        let query = at.map_or_else(Query::default, |address| Query {
            frame: address.frames.clone(),
            selectors: vec![address.selectors.clone()],
            avoid: self.avoid.into(),
        });
        let timeout = Some(TARGET_PATIENCE);
        let step = &FlowStep { number: 0, timeout, target: None, asserted_events: Vec::new(), query, act };
        work(&mut Player { recorder: self.recorder, step, held: &mut Vec::new() })
    }
}

impl Recorder<'_> {
    /// Answers took no virtual time, and timers took `waited`. Either can start the other.
    fn await_aftereffects(&mut self, waited: Millis) -> Result<()> {
        for wait in [LOOK_INTERVAL, Duration::from_secs_f64(waited / 1000.0)] {
            self.let_pass(wait)?;
            let began = Instant::now();
            while self.log.requests.progress().1 && began.elapsed() < ANSWER_PATIENCE {
                self.let_pass(LOOK_INTERVAL)?;
            }
        }
        Ok(())
    }
}
