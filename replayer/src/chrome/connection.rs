//! A thin DevTools client over a pipe. It is synchronous: whoever waits for a reply handles the events that come first.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{BufRead, BufReader, PipeReader, PipeWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant, SystemTime};

use jstrace_trace::Millis;
use regex::{Captures, Regex};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use super::events::Event;
use crate::error::{Error, Result};

/// The session of the browser itself.
pub(crate) const BROWSER: &str = "";
/// How often a wait looks whether it has been interrupted.
const POLL: Duration = Duration::from_millis(50);

pub(crate) type CallId = u64;

#[expect(clippy::large_enum_variant, reason = "nearly every message is an event, and is moved only twice")]
pub(crate) enum Message {
    Reply(CallId, Reply),
    /// `at` is when it came, in milliseconds since 1970.
    Event {
        session: String,
        event: Event,
        at: Millis,
    },
}

pub(crate) struct Reply(std::result::Result<Box<RawValue>, String>);

pub(crate) struct Connection {
    to_chrome: PipeWriter,
    messages: Receiver<Message>,
    last_id: CallId,
    /// What `scripts::inject` has yet to give to workers, by session.
    pub(super) waiting_scripts: HashMap<String, String>,
    pub(crate) timeout: Duration,
    pub(crate) interrupt: Arc<AtomicBool>,
}

/// Something that makes calls, and says what to do with the other messages that come meanwhile.
pub(crate) trait Client {
    fn connection(&mut self) -> &mut Connection;

    fn handle(&mut self, message: Message) -> Result<()>;

    fn call<T: DeserializeOwned>(&mut self, session: &str, method: &'static str, params: Value) -> Result<T> {
        self.call_unless(session, method, params, |_| false)?.ok_or(Error::ChromeGone)
    }

    /// Gives up waiting, with nothing, once `is_pointless`.
    fn call_unless<T: DeserializeOwned>(
        &mut self,
        session: &str,
        method: &'static str,
        params: Value,
        is_pointless: impl Fn(&Self) -> bool,
    ) -> Result<Option<T>> {
        let id = self.connection().send(session, method, params);
        let timeout = self.connection().timeout;
        let deadline = Instant::now() + timeout;
        while !is_pointless(self) {
            match self.connection().receive(deadline)?.ok_or(Error::Unresponsive(timeout))? {
                Message::Reply(answered, reply) if answered == id => return reply.parse(method).map(Some),
                other => self.handle(other)?,
            }
        }
        Ok(None)
    }

    /// Handles messages until `is_done`, or until none has come for `silence`. Returns whether it is done.
    fn handle_until(&mut self, silence: Duration, is_done: impl Fn(&Self) -> bool) -> Result<bool> {
        let timeout = self.connection().timeout;
        let deadline = Instant::now() + timeout;
        while !is_done(self) {
            match self.connection().receive(deadline.min(Instant::now() + silence))? {
                Some(message) => self.handle(message)?,
                None => return Ok(false),
            }
        }
        Ok(true)
    }
}

/// A bare connection ignores events.
impl Client for Connection {
    fn connection(&mut self) -> &mut Connection {
        self
    }

    fn handle(&mut self, _: Message) -> Result<()> {
        Ok(())
    }
}

impl Connection {
    pub(super) fn new(
        from_chrome: PipeReader,
        to_chrome: PipeWriter,
        timeout: Duration,
        interrupt: Arc<AtomicBool>,
    ) -> Self {
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let frames = BufReader::with_capacity(1 << 16, from_chrome).split(0).map_while(std::result::Result::ok);
            frames.filter_map(|frame| decode(&frame)).try_for_each(|message| sender.send(message).map_err(drop))
        });
        Self { to_chrome, messages, last_id: 0, waiting_scripts: HashMap::new(), timeout, interrupt }
    }

    /// Does not wait. If Chrome has gone, the next `receive` says so.
    pub(crate) fn send(&mut self, session: &str, method: &'static str, params: Value) -> CallId {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Call<'a> {
            id: CallId,
            #[serde(skip_serializing_if = "str::is_empty")]
            session_id: &'a str,
            method: &'a str,
            params: Value,
        }
        self.last_id += 1;
        let mut frame =
            serde_json::to_vec(&Call { id: self.last_id, session_id: session, method, params }).unwrap_or_default();
        frame.push(0);
        drop(self.to_chrome.write_all(&frame));
        self.last_id
    }

    /// Answers a paused request for a page so that its frame stays where it is.
    pub(crate) fn refuse_navigation(&mut self, pause: &str) {
        self.send(BROWSER, "Fetch.fulfillRequest", serde_json::json!({ "requestId": pause, "responseCode": 204 }));
    }

    /// Nothing once the deadline has passed.
    pub(crate) fn receive(&mut self, deadline: Instant) -> Result<Option<Message>> {
        loop {
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(Error::Interrupted);
            }
            let Some(left) = deadline.checked_duration_since(Instant::now()) else { return Ok(None) };
            match self.messages.recv_timeout(left.min(POLL)) {
                Ok(message) => return Ok(Some(message)),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::ChromeGone),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

impl Reply {
    pub(crate) fn parse<T: DeserializeOwned>(self, method: &'static str) -> Result<T> {
        let result = self.0.map_err(|message| Error::Refused { method, message })?;
        parse_json(result.get()).map_err(|cause| Error::Unintelligible { method, cause })
    }
}

pub(crate) fn epoch_now() -> Millis {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64() * 1000.0
}

/// JavaScript strings can hold half of a surrogate pair, which Rust's cannot; those become U+FFFD.
pub(crate) fn parse_json<T: DeserializeOwned>(json: &str) -> serde_json::Result<T> {
    static ESCAPE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|(\\ud[89a-f][0-9a-f]{2})|\\.")
            .expect("the pattern is constant")
    });
    serde_json::from_str(json).or_else(|error| {
        match ESCAPE.replace_all(json, |found: &Captures| found.get(1).map_or(&found[0], |_| r"\ufffd").to_string()) {
            Cow::Owned(mended) => serde_json::from_str(&mended),
            Cow::Borrowed(_) => Err(error),
        }
    })
}

fn decode(frame: &[u8]) -> Option<Message> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Envelope<'a> {
        id: Option<CallId>,
        #[serde(default)]
        session_id: String,
        method: Option<&'a str>,
        #[serde(borrow)]
        params: Option<&'a RawValue>,
        result: Option<Box<RawValue>>,
        error: Option<Refusal>,
    }
    #[derive(Deserialize)]
    struct Refusal {
        message: String,
    }
    let envelope: Envelope = serde_json::from_slice(frame).ok()?;
    if let Some(id) = envelope.id {
        let refusal = || envelope.error.map(|refusal| refusal.message).unwrap_or_default();
        return Some(Message::Reply(id, Reply(envelope.result.ok_or_else(refusal))));
    }
    let event = Event::decode(envelope.method?, envelope.params?.get())?;
    Some(Message::Event { session: envelope.session_id, event, at: epoch_now() })
}

#[cfg(test)]
mod tests {
    #[test]
    fn half_a_surrogate_pair_is_replaced() {
        let text: String = super::parse_json(r#""\ud83d\ude00 \ud83d \\ud83d""#).unwrap();
        assert_eq!(text, "😀 \u{fffd} \\ud83d");
    }
}
