//! Plays the server's side of a WebSocket.
//!
//! Each message from the server is tied to what seems to have caused it: the reply to a send, or a push that an
//! earlier send subscribed to, comes only after a like send; the rest come at their recorded times.

use std::collections::HashSet;

use jstrace_trace::{Body, Millis, Socket, SocketClose, Trace};
use serde::Serialize;

use super::Progress;
use super::shape::{Field, Shape};

/// A message that shares a value with a send is its reply if it comes this soon, and the send has none yet.
const REPLY_TIME: Millis = 1000.0;
/// One that shares nothing must come sooner, to be told from a push.
const BARE_REPLY_TIME: Millis = 100.0;
/// Messages this close together are parts of one reply.
const BURST_TIME: Millis = 3.0;
/// How many sends back a cause is looked for.
const MEMORY: usize = 200;

/// Mirrors `page/network/sockets.ts`.
#[derive(Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum SocketEvent {
    Open { protocol: String },
    Message(Body),
    Close { code: u16, reason: String, clean: bool },
}

pub(crate) struct SocketLibrary<'a> {
    scripts: Vec<Script<'a>>,
}

struct Script<'a> {
    socket: &'a Socket,
    address: Shape,
    /// By message.
    shapes: Vec<Shape>,
    /// By message: for a send, the messages that it causes.
    effects: Vec<Vec<usize>>,
    /// The messages that no send causes.
    pushes: Vec<usize>,
}

pub(crate) struct Conversation<'l, 'a> {
    /// Of the socket in the trace.
    index: usize,
    script: &'l Script<'a>,
    used: HashSet<usize>,
}

impl<'a> SocketLibrary<'a> {
    pub(crate) fn new(trace: &'a Trace) -> Self {
        Self { scripts: trace.sockets.iter().map(Script::new).collect() }
    }

    /// `used` holds the recorded sockets that this replay has opened.
    pub(crate) fn connect(
        &self,
        url: &str,
        progress: &Progress,
        used: &mut HashSet<usize>,
    ) -> Option<Conversation<'_, 'a>> {
        let address = address_of(url);
        let alike = (0..self.scripts.len()).filter(|index| self.scripts[*index].address.endpoint == address.endpoint);
        let best = alike.clone().map(|index| self.scripts[index].address.likeness(&address)).max()?;
        let candidates = alike.filter(|index| self.scripts[*index].address.likeness(&address) == best);
        let chosen = progress.choose(candidates, |index| self.scripts[index].socket.step, used)?;
        used.insert(chosen);
        Some(Conversation { index: chosen, script: &self.scripts[chosen], used: HashSet::new() })
    }
}

impl Conversation<'_, '_> {
    pub(crate) fn socket(&self) -> &Socket {
        self.script.socket
    }

    /// The socket's index, and those of the messages that passed in its first `age` milliseconds.
    pub(crate) fn usage(&self, age: Millis) -> (usize, Vec<usize>) {
        let Script { socket, pushes, effects, .. } = self.script;
        let pushed = pushes.iter().take_while(|push| socket.messages[**push].at <= age);
        let exchanged = self.used.iter().flat_map(|send| effects[*send].iter().chain([send]));
        let mut messages = Vec::from_iter(pushed.chain(exchanged).copied());
        messages.sort_unstable();
        (self.index, messages)
    }

    /// What comes unasked, each with its delay from the making of the socket.
    pub(crate) fn opening(&self) -> Vec<(Millis, SocketEvent)> {
        let Script { socket, pushes, .. } = self.script;
        let open = socket.opened.map(|at| (at, SocketEvent::Open { protocol: socket.protocol.clone() }));
        let pushes = pushes
            .iter()
            .map(|push| &socket.messages[*push])
            .map(|push| (push.at, SocketEvent::Message(push.data.clone())));
        let close = self.script.close_after(None);
        open.into_iter().chain(pushes).chain(close).collect()
    }

    /// What a send causes, each with its delay. Nothing, where the recording has no such send.
    pub(crate) fn send(&mut self, data: &Body, progress: &Progress) -> Option<Vec<(Millis, SocketEvent)>> {
        let Script { socket, shapes, effects, .. } = self.script;
        let shape = Shape::of_message(&data.bytes());
        let sends = (0..shapes.len()).filter(|index| socket.messages[*index].sent);
        let choose = |is_alike: &dyn Fn(&usize) -> bool| {
            progress.choose(sends.clone().filter(is_alike), |index| socket.messages[index].step, &self.used)
        };
        // DevTools does not show what is in a `Blob` that is sent.
        let is_blob = |index: &usize| matches!((data, &socket.messages[*index].data), (Body::Base64(_), Body::Base64(unseen)) if unseen.is_empty());
        let chosen = choose(&|index| shapes[*index].stable == shape.stable).or_else(|| choose(&is_blob))?;
        self.used.insert(chosen);
        let effect = |index: &usize| {
            let message = &socket.messages[*index];
            let data = match &message.data {
                Body::Text(text) => {
                    Body::Text(String::from_utf8_lossy(&shape.echo(&shapes[chosen], text.clone().into())).into())
                }
                binary => binary.clone(),
            };
            (message.at - socket.messages[chosen].at, SocketEvent::Message(data))
        };
        Some(effects[chosen].iter().map(effect).chain(self.script.close_after(Some(chosen))).collect())
    }
}

impl<'a> Script<'a> {
    fn new(socket: &'a Socket) -> Self {
        let shapes: Vec<_> = socket.messages.iter().map(|message| Shape::of_message(&message.data.bytes())).collect();
        let mut script = Self {
            socket,
            address: address_of(&socket.url),
            effects: vec![Vec::new(); shapes.len()],
            shapes,
            pushes: Vec::new(),
        };
        let mut sends = Vec::new();
        let mut latest_reply: Option<(usize, Millis)> = None;
        for (index, message) in socket.messages.iter().enumerate() {
            if message.sent {
                sends.push(index);
                continue;
            }
            let recent = &sends[sends.len().saturating_sub(MEMORY)..];
            let burst = latest_reply.filter(|(_, at)| message.at - at < BURST_TIME).map(|(send, _)| send);
            let replied_to = script.replied_to(index, recent).or(burst);
            latest_reply = replied_to.map(|send| (send, message.at));
            match replied_to.or_else(|| script.subscribed_by(index, recent)) {
                Some(send) => script.effects[send].push(index),
                None => script.pushes.push(index),
            }
        }
        script
    }

    /// The server's close and its delay, if it answers this send; for `None`, if it answers none.
    fn close_after(&self, send: Option<usize>) -> Option<(Millis, SocketEvent)> {
        let SocketClose { at, code, reason, clean } = self.socket.closed.clone()?;
        let messages = &self.socket.messages;
        let cause =
            messages.iter().rposition(|message| message.sent).filter(|last| at - messages[*last].at < BARE_REPLY_TIME);
        (cause == send)
            .then(|| (at - send.map_or(0.0, |send| messages[send].at), SocketEvent::Close { code, reason, clean }))
    }

    fn replied_to(&self, message: usize, sends: &[usize]) -> Option<usize> {
        let delay = |send: usize| self.socket.messages[message].at - self.socket.messages[send].at;
        let waiting = sends.iter().copied().filter(|send| self.effects[*send].is_empty() && delay(*send) < REPLY_TIME);
        let scored = waiting.map(|send| (self.shared(send, message).count(), send));
        scored.filter(|(shared, send)| *shared > 0 || delay(*send) < BARE_REPLY_TIME).max().map(|(_, send)| send)
    }

    /// The send that brought in a value which the message carries, as joining a room brings in its name.
    fn subscribed_by(&self, message: usize, sends: &[usize]) -> Option<usize> {
        let latest = sends.iter().rposition(|send| self.shared(*send, message).next().is_some())?;
        let field = self.shared(sends[latest], message).next()?;
        let naming =
            sends[..=latest].iter().rev().filter(|send| self.shapes[**send].fields().any(|(name, _)| *name == field.0));
        naming.take_while(|send| self.shapes[**send].fields().any(|other| other == field)).last().copied()
    }

    /// The fields of a send whose values a message has too.
    fn shared(&self, send: usize, message: usize) -> impl Iterator<Item = &Field> {
        let (sent, received) = (&self.shapes[send], &self.shapes[message]);
        let is_telling = |value: &str| value.len() > 2 && !matches!(value, "true" | "false" | "null");
        let texts = sent
            .stable
            .iter()
            .filter(move |(_, value)| is_telling(value) && received.fields().any(|(_, other)| other == value));
        sent.volatile.iter().filter(|field| received.volatile.contains(field)).chain(texts)
    }
}

fn address_of(url: &str) -> Shape {
    Shape::of_request("GET", url, None, &[])
}
