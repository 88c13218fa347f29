//! Where a step acts: its tab, and perhaps a frame of another origin in it. Mirrors `page/targets/through-frame.ts`.

use jstrace_trace::{ForeignFrame, LocatorPart, Target};
use serde::Deserialize;
use serde_json::json;
use url::Url;

use super::aim::Obstacle;
use super::realm::RealmId;
use super::run::Run;
use crate::error::Result;

#[derive(Default, Clone)]
pub(super) struct Scene {
    /// The session of the tab, which takes the input.
    pub(super) tab: String,
    pub(super) frame: Option<Frame>,
}

#[derive(Clone)]
pub(super) struct Frame {
    pub(super) realm: RealmId,
    /// The realms around it from the inside out, each with the way from there to the one before.
    around: Vec<(RealmId, Vec<i32>)>,
    /// Where its viewport begins in that of the tab, and its locator. Both are as of the latest `pass_frames`.
    corner: [f64; 2],
    locator: Vec<LocatorPart>,
}

#[derive(Deserialize)]
struct Passed {
    corner: [f64; 2],
    locator: Vec<LocatorPart>,
}

impl Scene {
    /// Where the viewport that the target is in begins.
    pub(super) fn corner(&self) -> [f64; 2] {
        self.frame.as_ref().map_or([0.0, 0.0], |frame| frame.corner)
    }

    /// Has the locator of an element begin in the tab.
    pub(super) fn located(&self, mut seen: Target) -> Target {
        seen.locator.splice(..0, self.frame.iter().flat_map(|frame| frame.locator.clone()));
        seen
    }
}

impl Run<'_, '_> {
    /// Returns whether the target's frame is there.
    pub(super) fn enter_frame_of(&mut self, target: &Target) -> Result<bool> {
        self.scene.frame = None;
        let Some(wanted) = &target.foreign_frame else { return Ok(true) };
        let in_tab = self.realms.iter().filter(|realm| realm.tab == self.scene.tab && !realm.is_top);
        let mut frames = Vec::new();
        for id in Vec::from_iter(in_tab.map(|realm| realm.id.clone())) {
            frames
                .extend(self.ask::<Option<ForeignFrame>>(&id, "whereabouts", &())?.flatten().map(|frame| (id, frame)));
        }
        let (Some((realm, found)), Some(top)) = (choose(wanted, &frames), self.top()) else { return Ok(false) };

        let (mut around, mut inner) = (Vec::new(), found.place.as_slice());
        for length in (1..inner.len()).rev() {
            if let Some((outer, _)) = frames.iter().find(|(_, frame)| frame.place == inner[..length]) {
                around.push((outer.clone(), inner[length..].to_vec()));
                inner = &inner[..length];
            }
        }
        around.push((top, inner.to_vec()));
        self.scene.frame = Some(Frame { realm: realm.clone(), around, corner: [0.0, 0.0], locator: Vec::new() });
        Ok(true)
    }

    /// Measures the scene's frame. With a point in it, the pointer must be able to get there from outside.
    pub(super) fn pass_frames(
        &mut self,
        point: Option<[f64; 2]>,
        may_scroll: bool,
        describes: bool,
    ) -> Result<Option<Obstacle>> {
        let Some(mut frame) = self.scene.frame.clone() else { return Ok(None) };
        for (realm, place) in &frame.around {
            let point = point.map(|point| [0, 1].map(|axis| point[axis] + frame.corner[axis]));
            let passage = json!({ "place": place, "point": point, "mayScroll": may_scroll, "describes": describes });
            match self.ask(realm, "throughFrame", &passage)?.unwrap_or(Err(Obstacle::Missing)) {
                Ok(Passed { corner, locator }) => {
                    frame.corner = [0, 1].map(|axis| frame.corner[axis] + corner[axis]);
                    frame.locator.splice(..0, locator);
                }
                Err(obstacle) => return Ok(Some(obstacle)),
            }
        }
        // The browser sends the pointer to the frame that it last drew there.
        if point.is_some() && may_scroll {
            for realm in frame.around.iter().rev().map(|(realm, _)| realm).chain([&frame.realm]) {
                self.ask::<()>(realm, "awaitFrames", &())?;
            }
        }
        self.scene.frame = Some(frame);
        Ok(None)
    }
}

/// The frame with that address in that place; else the only one with that address; else one of that origin in that place.
fn choose<'f>(wanted: &ForeignFrame, frames: &'f [(RealmId, ForeignFrame)]) -> Option<&'f (RealmId, ForeignFrame)> {
    let origin = |frame: &ForeignFrame| Url::parse(&frame.address).ok().map(|url| url.origin());
    let same_address = Vec::from_iter(frames.iter().filter(|(_, frame)| frame.address == wanted.address));
    let only = same_address.first().filter(|_| same_address.len() == 1);
    let in_place = || frames.iter().find(|(_, frame)| frame.place == wanted.place && origin(frame) == origin(wanted));
    same_address.iter().find(|(_, frame)| frame.place == wanted.place).or(only).copied().or_else(in_place)
}
