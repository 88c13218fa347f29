//! Records WebSocket conversations.

use std::collections::HashMap;

use jstrace_trace::{Body, Grouped, Millis, Socket, SocketClose, SocketMessage};

use crate::chrome::events::{Handshake, SocketFrame, header_in};

const TEXT: u8 = 1;

#[derive(Default)]
pub(super) struct SocketLog {
    /// Each with the time at which it was made.
    sockets: Vec<(Millis, Socket)>,
    by_request: HashMap<String, usize>,
}

impl SocketLog {
    pub(super) fn created(&mut self, request: String, url: String, at: Millis) {
        self.by_request.insert(request, self.sockets.len());
        self.sockets.push((at, Socket { url, ..Socket::default() }));
    }

    pub(super) fn opened(&mut self, request: &str, handshake: &Handshake, at: Millis) {
        let Some((made, socket)) = self.socket_of(request) else { return };
        socket.opened = Some(super::elapsed(*made, at));
        socket.protocol = header_in(&handshake.headers, "sec-websocket-protocol").unwrap_or_default().into();
    }

    pub(super) fn message(&mut self, request: &str, frame: SocketFrame, sent: bool, at: Millis) {
        let Some((made, socket)) = self.socket_of(request) else { return };
        let data = if frame.opcode == TEXT { Body::Text(frame.payload_data) } else { Body::Base64(frame.payload_data) };
        socket.messages.push(SocketMessage { at: super::elapsed(*made, at), step: None, sent, data });
    }

    /// DevTools tells neither who closed a socket nor why, so this comes from the page, which knows it by its address.
    pub(super) fn closed(&mut self, url: &str, close: SocketClose) {
        if let Some((made, socket)) =
            self.sockets.iter_mut().rfind(|(_, socket)| socket.url == url && socket.closed.is_none())
        {
            socket.closed = Some(SocketClose { at: super::elapsed(*made, close.at), ..close });
        }
    }

    pub(super) fn finish(self, grouped: &Grouped) -> Vec<Socket> {
        let with_steps = |(made, mut socket): (Millis, Socket)| {
            (socket.step, socket.after) = (grouped.step_at(made), grouped.time_into_step(made));
            socket.messages.iter_mut().for_each(|message| message.step = grouped.step_at(made + message.at));
            socket
        };
        self.sockets.into_iter().map(with_steps).collect()
    }

    fn socket_of(&mut self, request: &str) -> Option<&mut (Millis, Socket)> {
        self.sockets.get_mut(*self.by_request.get(request)?)
    }
}
