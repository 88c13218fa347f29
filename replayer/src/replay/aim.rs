//! Finds a step's target in the page. Mirrors `aim` and `focus` in `page/commands.ts`.

use std::fmt;

use jstrace_trace::{Action, Focus, Millis, Seed, Spot, Target};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::plan::{Address, Fate};
use super::run::Run;
use crate::error::Result;

/// A step that waits for its target looks again at most once a frame.
const LOOK_INTERVAL: Millis = 16.0;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Purpose {
    /// It must be visible, enabled and uncovered.
    Press,
    /// It must be visible and uncovered.
    Point,
    /// It must be visible and enabled.
    Use,
    /// It must exist.
    Any,
}

/// What the page is told as a step begins.
#[derive(Serialize)]
pub(super) struct Opening {
    pub(super) seeds: Vec<Seed>,
    position: usize,
    need: Need,
}

/// What a step needs of the page, besides that it is the right page.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Need {
    Target,
    Focus,
    History,
    Nothing,
}

impl Opening {
    pub(super) fn of(action: &Action, position: usize, is_aimed: bool) -> Self {
        let need = match action {
            _ if is_aimed => Need::Target,
            _ if action.focus().is_some() => Need::Focus,
            Action::History { .. } => Need::History,
            _ => Need::Nothing,
        };
        Self { seeds: action.seeds(), position, need }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Sighting {
    Aimed(Box<Aimed>),
    Obstacle(Obstacle),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Aimed {
    pub(super) point: [f64; 2],
    pub(super) offset: Option<[f64; 2]>,
    pub(super) is_stand_in: bool,
    pub(super) seen: Option<Target>,
    pub(super) address: Option<Address>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Obstacle {
    Missing,
    Hidden,
    Disabled,
    Covered,
    NoTab,
}

impl Run<'_, '_> {
    /// One look, at the page as it is. Without an opening it is on the pointer's way, which does not scroll, and
    /// takes what lies along it.
    pub(super) fn sight(&mut self, spot: Spot, purpose: Purpose, opening: Option<&Opening>) -> Result<Sighting> {
        let (manner, is_on_the_way) = (self.plan.manner, opening.is_none());
        if !self.enter_frame_of(&self.plan.targets[spot.target])? {
            return Ok(Sighting::Obstacle(Obstacle::Missing));
        }
        let describes = manner.describes && !is_on_the_way;
        let aim = json!({
            "target": self.plan.targets[spot.target],
            "offset": spot.offset,
            "purpose": purpose,
            "acceptsStandIn": manner.accepts_stand_ins || is_on_the_way,
            "mayScroll": !is_on_the_way,
            "describes": describes,
            "opening": opening,
        });
        let mut aimed = match self.ask_page("aim", &aim)?.unwrap_or(Sighting::Obstacle(Obstacle::Missing)) {
            Sighting::Aimed(aimed) if self.scene.frame.is_some() => aimed,
            other => return Ok(other),
        };
        let point = matches!(purpose, Purpose::Press | Purpose::Point).then_some(aimed.point);
        if let Some(obstacle) = self.pass_frames(point, !is_on_the_way, describes)? {
            return Ok(Sighting::Obstacle(obstacle));
        }
        aimed.point = [0, 1].map(|axis| aimed.point[axis] + self.scene.corner()[axis]);
        (aimed.seen, aimed.address) = (aimed.seen.map(|seen| self.scene.located(seen)), None);
        Ok(Sighting::Aimed(aimed))
    }

    /// Looks again whenever something has happened, for as long as the manner's patience lasts.
    pub(super) fn patiently<T>(
        &mut self,
        mut look: impl FnMut(&mut Self) -> Result<T>,
        is_found: impl Fn(&T) -> bool,
    ) -> Result<T> {
        let deadline = self.now + self.plan.manner.patience;
        loop {
            let seen = look(self)?;
            if is_found(&seen) || self.next_due() > deadline || self.now >= deadline || self.is_over() {
                return Ok(seen);
            }
            self.pause((self.next_due() - self.now).max(LOOK_INTERVAL))?;
        }
    }

    /// Keys go to whatever has the focus. If that is not the recorded element, the outcome says so.
    pub(super) fn check_focus(&mut self, focus: Focus) -> Result<(Fate, Option<Target>)> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Focused {
            is_target: bool,
            seen: Option<Target>,
        }
        let manner = self.plan.manner;
        // A search has no use for the answer.
        if manner.patience == 0.0 && !manner.describes {
            return Ok((Fate::Made, None));
        }
        let question = json!({ "target": self.plan.targets[focus.target], "describes": manner.describes });
        self.pass_frames(None, false, manner.describes)?;
        Ok(match self.ask_page("focus", &question)? {
            Some(Focused { is_target, seen }) => {
                (if is_target { Fate::Made } else { Fate::MadeOnStandIn }, seen.map(|seen| self.scene.located(seen)))
            }
            None => (Fate::Skipped, None),
        })
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Missing => "its target is missing",
            Self::Hidden => "its target is hidden",
            Self::Disabled => "its target is disabled",
            Self::Covered => "its target is covered or out of view",
            Self::NoTab => "its tab is not open",
        })
    }
}
