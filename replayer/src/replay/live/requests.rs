//! Lets a live page's requests through, but for those that would take it to another origin.

use serde_json::json;

use crate::chrome::BROWSER;
use crate::replay::reuse::origin_of;
use crate::replay::run::Run;

impl Run<'_, '_> {
    pub(in crate::replay) fn pass_request(
        &mut self,
        pause: &str,
        id: Option<String>,
        url: &str,
        kind: &str,
        frame: &str,
    ) {
        let is_embedded = frame != self.main_frame && self.network.traffic.frames.contains(frame);
        let leaves = kind == "Document" && !is_embedded && origin_of(url) != origin_of(&self.trace.url);
        if kind == "Document" && !leaves {
            self.note_document(url);
        }
        let Some(live) = &mut self.live else { return };
        if leaves {
            live.effects.left_for = Some(url.into());
            return self.connection.refuse_navigation(pause);
        }
        if let Some(id) = id.filter(|_| kind != "Document") {
            let address = url.split('?').next().unwrap_or(url);
            if kind == "EventSource" || live.slow.contains(address) {
                self.network.traffic.held.insert(id);
            } else {
                live.requests.insert(id, address.into());
            }
        }
        self.connection.send(BROWSER, "Fetch.continueRequest", json!({ "requestId": pause }));
    }

    pub(in crate::replay) fn learn_slow_requests(&mut self) {
        if let Some(live) = &mut self.live {
            let pending = live.requests.drain().filter(|(id, _)| self.network.traffic.is_pending(id));
            live.slow.extend(pending.map(|(_, address)| address));
        }
    }
}
