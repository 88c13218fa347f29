//! Popups and other tabs. Each is matched to a recorded one by the step that opened it.

use std::collections::HashSet;

use jstrace_trace::{FIRST_TAB, TabId};
use serde::de::IgnoredAny;
use serde_json::json;

use super::run::Run;
use super::scene::Scene;
use crate::chrome::events::TargetInfo;
use crate::chrome::scripts::Host;
use crate::chrome::{BROWSER, Client, scripts};
use crate::error::Result;

#[derive(Default)]
pub(super) struct Tabs {
    open: Vec<OpenTab>,
    /// The indexes of the recorded tabs that have been opened.
    used: HashSet<usize>,
    /// The tab that a step is opening.
    opening: Option<usize>,
}

struct OpenTab {
    id: TabId,
    target: String,
    session: String,
}

impl Run<'_, '_> {
    /// Has each new tab wait for the replay's script. A trace without tabs is spared this.
    pub(super) fn watch_tabs(&mut self, is_on: bool) -> Result<()> {
        if self.trace.tabs.is_empty() {
            return Ok(());
        }
        self.call::<IgnoredAny>(BROWSER, "Target.setAutoAttach", scripts::attaching_to_tabs(is_on)).map(drop)
    }

    pub(super) fn adopt_tab(&mut self, session: String, target: &TargetInfo) {
        if target.target_id == self.main_frame || target.browser_context_id.as_ref() != Some(&self.context) {
            return scripts::resume(self.connection, &session);
        }
        let recorded = &self.trace.tabs;
        let unused = (0..recorded.len()).filter(|index| recorded[*index].by_page && !self.tabs.used.contains(index));
        let by_step = self.tabs.opening.take();
        let index = by_step.or_else(|| self.progress.choose(unused, |index| recorded[index].step, &self.tabs.used));
        self.sessions.insert(session.clone(), session.clone());
        let viewport = index.and_then(|index| recorded[index].viewport).unwrap_or(self.trace.environment.viewport);
        self.prepare_page(&session, Host::of(target).unwrap_or(Host::Frame));
        self.connection.send(&session, "Emulation.setDeviceMetricsOverride", self.metrics(viewport));
        scripts::resume(self.connection, &session);
        if by_step.is_none() {
            self.network.traffic.tab_came(&target.target_id);
        }
        if let Some(index) = index {
            let id = index as TabId + 1;
            self.tabs.used.insert(index);
            self.outcome.usage.tabs.push(id);
            self.tabs.open.push(OpenTab { id, target: target.target_id.clone(), session });
        }
    }

    pub(super) fn forget_tab(&mut self, session: &str) {
        for tab in self.tabs.open.extract_if(.., |tab| tab.session == session) {
            self.network.traffic.forget_frame(&tab.target);
        }
    }

    /// Returns whether it is open.
    pub(super) fn enter_tab(&mut self, id: TabId) -> bool {
        let other = || self.tabs.open.iter().find(|tab| tab.id == id).map(|tab| &tab.session);
        let Some(tab) = (id == FIRST_TAB).then_some(&self.page).or_else(other).cloned() else { return false };
        if tab != self.scene.tab {
            self.pointer = None;
            self.connection.send(&tab, "Page.bringToFront", json!({}));
        }
        self.scene = Scene { tab, frame: None };
        true
    }

    /// Opens a blank tab, if it is one that the person opened and this is its first step.
    pub(super) fn open_own_tab(&mut self, id: TabId) -> Result<()> {
        let index = (id as usize).checked_sub(1);
        self.tabs.opening = index.filter(|index| !self.trace.tabs[*index].by_page && !self.tabs.used.contains(index));
        if self.tabs.opening.is_some() {
            let params = json!({ "url": "about:blank", "browserContextId": self.context });
            self.call::<IgnoredAny>(BROWSER, "Target.createTarget", params)?;
            self.handle_until(self.connection.timeout, |run| run.tabs.opening.is_none())?;
            // A reply shows that its process has taken in the set-up, which a navigation would hold back.
            if self.enter_tab(id) {
                self.on_page("Runtime.getIsolateId", json!({}))?;
            }
        }
        Ok(())
    }

    pub(super) fn close_tab(&mut self) -> Result<()> {
        let session = self.scene.tab.clone();
        let Some(tab) = self.tabs.open.iter().find(|tab| tab.session == session) else { return Ok(()) };
        self.outcome.events += 1;
        self.connection.send(BROWSER, "Target.closeTarget", json!({ "targetId": tab.target }));
        self.agenda.stir();
        self.handle_until(self.connection.timeout, |run| !run.sessions.contains_key(&session)).map(drop)
    }
}
