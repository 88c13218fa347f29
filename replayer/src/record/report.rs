//! What only the page can tell DevTools about its connections. Mirrors `page/connections.ts`.

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum ConnectionReport {
    SocketClosed { url: String, code: u16, reason: String, clean: bool },
    BlockingRequest {},
}
