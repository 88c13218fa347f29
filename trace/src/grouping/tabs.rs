use super::Grouper;
use crate::{Action, FIRST_TAB, Millis, Tab, Viewport};

/// Tabs that close this shortly before the end went with the browser.
const LAST_MOMENT: Millis = 500.0;

impl Grouper {
    /// Tabs are numbered in the order in which they open.
    pub(super) fn open_tab(&mut self, by_page: bool) {
        let step = self.steps.len() as u32 + u32::from(self.press.is_some());
        self.tabs.push(Tab { step: (step > 0).then_some(step), by_page, viewport: None });
        *self.arrival_due_by() = if by_page { Millis::INFINITY } else { 0.0 };
    }

    /// A page that closes its own tab says that it is leaving.
    pub(super) fn close_tab(&mut self, at: Millis) {
        let due_by = *self.arrival_due_by();
        let is_used = self.tab_record().is_some_and(|tab| tab.by_page) || self.has_step_in_tab();
        if is_used && (at > due_by || due_by.is_infinite()) {
            self.begin(at, Action::CloseTab);
        }
    }

    pub(super) fn resize(&mut self, at: Millis, viewport: Viewport) {
        // A new window takes a moment to get its size.
        if self.tab != FIRST_TAB && !self.has_step_in_tab() {
            return self.size_tab(viewport);
        }
        match self.open_action() {
            Some(Action::Resize { viewport: earlier }) => *earlier = viewport,
            _ => self.begin(at, Action::Resize { viewport }),
        }
    }

    pub(super) fn size_tab(&mut self, viewport: Viewport) {
        if let Some(tab) = self.tab_record().filter(|_| viewport.is_valid()) {
            tab.viewport = Some(viewport);
        }
    }

    pub(super) fn forget_last_closings(&mut self, ended: Millis) {
        while self.steps.last().is_some_and(|step| step.action == Action::CloseTab)
            && self.beginnings.last().is_some_and(|at| ended - at < LAST_MOMENT)
        {
            self.unbegin();
        }
    }

    /// An arrival in this tab up to this time was begun by its page, or is its first.
    pub(super) fn arrival_due_by(&mut self) -> &mut Millis {
        self.arrivals_due.entry(self.tab).or_insert(Millis::INFINITY)
    }

    /// A popup's first page announces no arrival where it takes over the window of the blank one.
    pub(super) fn take_tab_as_loaded(&mut self) {
        if self.tab != FIRST_TAB && self.arrival_due_by().is_infinite() && !self.has_step_in_tab() {
            *self.arrival_due_by() = 0.0;
        }
    }

    /// The pointer's way in one tab leads to nothing in another.
    pub(super) fn leave_other_tab(&mut self) {
        if std::mem::replace(&mut self.tab_of_approach, self.tab) != self.tab {
            self.clock -= self.approach.drain(..).map(|waypoint| waypoint.after).sum::<Millis>();
        }
    }

    fn tab_record(&mut self) -> Option<&mut Tab> {
        self.tabs.get_mut((self.tab as usize).checked_sub(1)?)
    }

    fn has_step_in_tab(&self) -> bool {
        self.steps.iter().rev().any(|step| step.tab == self.tab)
    }
}
