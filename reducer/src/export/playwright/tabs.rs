//! The statements for popups and other tabs.

use jstrace_trace::{FIRST_TAB, StepId, TabId};

use super::actions::Statements;

/// The tabs of a test, in the order in which they open, and those that it has a variable for.
#[derive(Default)]
pub(super) struct Tabs {
    opened: Vec<TabId>,
    named: Vec<TabId>,
}

impl Statements<'_> {
    pub(super) fn list_tabs(&mut self) {
        if self.trace.steps.iter().any(|step| step.tab != FIRST_TAB) {
            self.lines.push("const tabs = [page];".into());
            self.lines.push("page.context().on('page', (tab) => tabs.push(tab));".into());
        }
    }

    pub(super) fn note_tabs_opened_by(&mut self, step: Option<StepId>) {
        let opened = self.trace.tabs.iter().zip(1..).filter(|(tab, _)| tab.by_page && tab.step == step);
        self.tabs.opened.extend(opened.map(|(_, id)| id));
    }

    /// The statements that follow act in this tab.
    pub(super) fn enter_tab(&mut self, id: TabId) {
        self.page = if id == FIRST_TAB { "page".into() } else { format!("tab{}", id + 1) };
        if id == FIRST_TAB || self.tabs.named.contains(&id) {
            return;
        }
        self.tabs.named.push(id);
        let position = self.tabs.opened.iter().position(|opened| *opened == id).unwrap_or_else(|| {
            self.tabs.opened.push(id);
            self.tabs.opened.len() - 1
        }) + 1;
        if self.trace.tabs[id as usize - 1].by_page {
            self.lines.push(format!("await expect.poll(() => tabs.length).toBeGreaterThan({position});"));
            self.lines.push(format!("const {} = tabs[{position}];", self.page));
            self.run("page.waitForLoadState()");
        } else {
            self.lines.push(format!("const {} = await page.context().newPage();", self.page));
        }
    }
}
