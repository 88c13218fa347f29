//! Collects WebSocket conversations.

use std::collections::HashMap;

use super::elapsed;
use crate::{Body, Grouped, Millis, Socket, SocketClose, SocketMessage};

#[derive(Default)]
pub struct SocketLog {
    /// Each with the time at which it was made.
    sockets: Vec<(Millis, Socket)>,
    by_id: HashMap<String, usize>,
}

impl SocketLog {
    pub fn created(&mut self, id: String, url: String, at: Millis) {
        self.by_id.insert(id, self.sockets.len());
        self.sockets.push((at, Socket { url, ..Socket::default() }));
    }

    pub fn opened(&mut self, id: &str, protocol: &str, at: Millis) {
        let Some((made, socket)) = self.socket_of(id) else { return };
        socket.opened = Some(elapsed(*made, at));
        socket.protocol = protocol.into();
    }

    pub fn message(&mut self, id: &str, data: Body, sent: bool, at: Millis) {
        let Some((made, socket)) = self.socket_of(id) else { return };
        socket.messages.push(SocketMessage { at: elapsed(*made, at), step: None, sent, data });
    }

    pub fn closed(&mut self, id: &str, close: SocketClose) {
        let Some((made, socket)) = self.socket_of(id) else { return };
        socket.closed = Some(SocketClose { at: elapsed(*made, close.at), ..close });
    }

    /// The id of the latest socket at this address that has not been closed.
    pub fn open_at(&self, url: &str) -> Option<String> {
        let index = self.sockets.iter().rposition(|(_, socket)| socket.url == url && socket.closed.is_none())?;
        self.by_id.iter().find(|(_, other)| **other == index).map(|(id, _)| id.clone())
    }

    pub(super) fn finish(self, grouped: &Grouped) -> Vec<Socket> {
        let with_steps = |(made, mut socket): (Millis, Socket)| {
            (socket.step, socket.after) = (grouped.step_at(made), grouped.time_into_step(made));
            // A page reports a blob only once it has read it.
            socket.messages.sort_by(|one, other| one.at.total_cmp(&other.at));
            socket.messages.iter_mut().for_each(|message| message.step = grouped.step_at(made + message.at));
            socket
        };
        self.sockets.into_iter().map(with_steps).collect()
    }

    fn socket_of(&mut self, id: &str) -> Option<&mut (Millis, Socket)> {
        self.sockets.get_mut(*self.by_id.get(id)?)
    }
}
