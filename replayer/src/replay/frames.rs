//! Frames on demand. Left to itself, Chrome draws after each input, which is half the cost of a replay.
//! Mirrors `draw` in `page/clock/rendering.ts`.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use serde::de::IgnoredAny;
use serde_json::{Value, json};

use super::run::Run;
use crate::chrome::{CallId, Client, Message, Reply};
use crate::error::{Error, Result};

/// A call that has taken this long may be waiting for a frame.
const FRAME_SUSPICION: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Frames {
    /// Whether the page draws only when it is told to.
    pub(super) are_on_demand: bool,
    /// Whether frames go all the way to the screen. The compositor, which scrolls, knows of no others.
    pub(super) are_shown: bool,
    /// The sessions and contexts that wait for one.
    wanted_by: HashSet<(String, i64)>,
    /// Chrome takes one at a time.
    drawing: Option<CallId>,
}

impl Run<'_, '_> {
    pub(super) fn want_frame(&mut self, realm: (String, i64), is_wanted: bool) {
        if is_wanted {
            self.frames.wanted_by.insert(realm);
            self.begin_frame();
        } else {
            self.frames.wanted_by.remove(&realm);
        }
    }

    /// The page's wish for a frame may reach the compositor after the frame does, so they go on until it has had one.
    pub(super) fn take_reply(&mut self, call: CallId, reply: Reply) {
        if self.frames.drawing.take_if(|drawing| *drawing == call).is_none() {
            return;
        }
        let is_there = |(session, context): &(String, i64)| {
            self.realms.iter().any(|realm| realm.id.session == *session && realm.id.context == *context)
        };
        self.frames.wanted_by.retain(is_there);
        if reply.parse::<IgnoredAny>("HeadlessExperimental.beginFrame").is_ok() && !self.frames.wanted_by.is_empty() {
            self.begin_frame();
        }
    }

    /// Returns whether no frame is being drawn any more.
    pub(super) fn finish_frames(&mut self) -> Result<bool> {
        self.frames.wanted_by.clear();
        self.handle_until(FRAME_SUSPICION, |run| run.frames.drawing.is_none())
    }

    /// Does `work` with the compositor up to date.
    pub(super) fn with_shown_frames(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let were_shown = std::mem::replace(&mut self.frames.are_shown, true);
        if self.frames.are_on_demand {
            self.tell_page("awaitFrames", &())?;
        }
        work(self)?;
        self.frames.are_shown = were_shown;
        Ok(())
    }

    /// A call to the page, which gets frames if it seems to wait for them.
    pub(super) fn call_with_frames(&mut self, method: &'static str, params: Value) -> Result<()> {
        let (call, began) = (self.connection.send(&self.scene.tab, method, params), Instant::now());
        let timeout = self.connection.timeout;
        let patience = if self.frames.are_shown { Duration::from_millis(1) } else { FRAME_SUSPICION };
        while began.elapsed() < timeout {
            // The input has closed its tab.
            if !self.sessions.contains_key(&self.scene.tab) {
                return Ok(());
            }
            match self.connection.receive(Instant::now() + patience)? {
                Some(Message::Reply(answered, reply)) if answered == call => {
                    return reply.parse::<IgnoredAny>(method).map(drop);
                }
                Some(other) => self.handle(other)?,
                None => self.begin_frame(),
            }
        }
        Err(Error::Unresponsive(timeout))
    }

    fn begin_frame(&mut self) {
        if self.frames.are_on_demand && self.frames.drawing.is_none() {
            let params = json!({ "noDisplayUpdates": !self.frames.are_shown });
            self.frames.drawing = Some(self.connection.send(&self.page, "HeadlessExperimental.beginFrame", params));
        }
    }
}
