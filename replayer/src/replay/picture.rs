//! Pictures of the page, with the place of a step's target. Mirrors `boxOf` in `page/commands.ts`.

use jstrace_trace::Action;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::plan::Picture;
use super::run::Run;
use crate::chrome::Client;
use crate::chrome::events::from_base64;
use crate::error::Result;

/// Nobody looks at more, and each takes a tenth of a second.
const MOST_PICTURES: usize = 40;
/// A 5K screen. Chrome holds several copies of a picture while it takes it.
const MOST_PIXELS: f64 = 15e6;
const JPEG_QUALITY: u8 = 75;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Subject {
    Target,
    Focus,
    Page,
}

impl Subject {
    pub(super) fn of(action: &Action, is_aimed: bool) -> Self {
        match action {
            _ if is_aimed => Self::Target,
            _ if action.focus().is_some() => Self::Focus,
            _ => Self::Page,
        }
    }
}

impl Run<'_, '_> {
    pub(super) fn take_picture(&mut self, subject: Subject) -> Result<()> {
        #[derive(Deserialize)]
        struct Captured {
            data: String,
        }
        let after = self.outcome.steps.len();
        if !self.plan.manner.takes_pictures || after + MOST_PICTURES <= self.plan.steps.len() {
            return Ok(());
        }
        let Some(top) = self.top() else { return Ok(()) };
        let Some([width, height]) = self.ask::<[f64; 2]>(&top, "viewport", &())? else { return Ok(()) };
        if width * height * self.trace.environment.pixel_ratio.powi(2) > MOST_PIXELS {
            return Ok(());
        }
        let corners: Option<[f64; 4]> =
            if subject == Subject::Page { None } else { self.ask_page("boxOf", &subject)?.flatten() };
        let [x, y] = self.scene.corner();
        let target = corners.map(|[left, top, right, bottom]| {
            let [left, top, right, bottom] = [left + x, top + y, right + x, bottom + y];
            let [left, top, right, bottom] =
                [left / width, top / height, right / width, bottom / height].map(|part| part.clamp(0.0, 1.0));
            [left, top, right - left, bottom - top]
        });
        let format = json!({ "format": "jpeg", "quality": JPEG_QUALITY });
        match self.call(&self.scene.tab.clone(), "Page.captureScreenshot", format) {
            Ok(Captured { data }) => self.outcome.pictures.push(Picture { after, jpeg: from_base64(&data), target }),
            Err(error) => Self::unless_refused(error)?,
        }
        Ok(())
    }
}
