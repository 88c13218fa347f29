//! Keeps a page for the next replay. Its process and its compiled scripts are then warm, which halves the cost of a
//! short replay. Something may leak all the same, so only searches do this. Mirrors `page/retiring.ts`.

use jstrace_trace::RequestKind;
use serde::de::IgnoredAny;
use serde_json::json;
use url::Url;

use super::run::Run;
use crate::answers::GivenAnswer;
use crate::chrome::{BROWSER, Client};
use crate::error::{Error, Result};

/// All that an origin can keep in the browser, but for what the page clears itself.
const KINDS_OF_STORAGE: &str = "indexeddb,cache_storage,file_systems,storage_buckets";

/// A page in a browser context of its own.
pub(super) struct WarmPage {
    pub(super) context: String,
    pub(super) main_frame: String,
    pub(super) session: String,
    /// The answers that it may take from its memory without asking.
    pub(super) kept: Vec<GivenAnswer>,
}

impl Run<'_, '_> {
    /// Whether the page gets the same script whatever the steps are, as one that is used again must.
    pub(super) fn may_share_page(&self) -> bool {
        let manner = self.plan.manner;
        manner.is_cheap
            && !manner.uses_readings
            && !manner.watches_storage
            && self.follower.is_none()
            && self.trace.tabs.is_empty()
    }

    pub(super) fn note_document(&mut self, url: &str) {
        self.is_reusable &= origin_of(url) == origin_of(&self.trace.url);
    }

    /// Lets a shared page keep the scripts and styles of the first load, compiled and parsed. They come at once, and
    /// before any step, so they are the same each time. All else must be asked for.
    pub(super) fn set_caching(&mut self, kind: RequestKind, url: &str, headers: &mut Vec<(String, String)>) {
        if !self.may_share_page() {
            return;
        }
        let is_lasting = self.is_opening && matches!(kind, RequestKind::Script | RequestKind::Style);
        let given = self.network.server.given.last().filter(|given| is_lasting && self.is_only_answer(given, url));
        let is_kept = given.is_some() && headers.iter().all(|(name, _)| name != "set-cookie" && name != "location");
        if let Some(given) =
            given.filter(|given| is_kept && self.kept.iter().all(|kept| kept.exchange != given.exchange))
        {
            self.kept.push(given.clone());
        }
        let dated = ["cache-control", "pragma", "expires", "date", "age"];
        headers.retain(|(name, _)| !dated[..if is_kept { dated.len() } else { 1 }].contains(&name.as_str()));
        headers.push(("cache-control".into(), if is_kept { "max-age=86400" } else { "no-store" }.into()));
    }

    fn is_only_answer(&self, given: &GivenAnswer, url: &str) -> bool {
        self.trace.exchanges[given.exchange].url == url && self.network.server.is_always_alike(given.exchange)
    }

    /// Wipes the page. Nothing, where the replay left more behind than that undoes.
    pub(super) fn retire(&mut self) -> Result<Option<WarmPage>> {
        let origin = origin_of(&self.trace.url);
        let has_other_storage = self.trace.storage.origins.iter().any(|stored| origin_of(&stored.origin) != origin);
        if !self.is_reusable || has_other_storage || self.file_chooser.is_some() {
            return Ok(None);
        }
        if !self.finish_frames()? {
            return Ok(None);
        }
        (self.is_retired, self.scene.frame) = (true, None);
        let (page, context) = (self.page.clone(), self.context.clone());
        if self.pointer.is_some() || self.dragged.is_some() {
            self.on_page("Input.dispatchMouseEvent", json!({ "type": "mouseMoved", "x": -1, "y": -1 }))?;
        }
        match self.ask_page("retire", &()) {
            Ok(Some(true)) => {}
            Ok(_) | Err(Error::Script(_)) => return Ok(None),
            Err(error) => return Err(error),
        }
        self.connection.send(&page, "Page.resetNavigationHistory", json!({}));
        self.connection.send(BROWSER, "Storage.clearCookies", json!({ "browserContextId": context }));
        let cleared = json!({ "origin": origin, "storageTypes": KINDS_OF_STORAGE });
        self.call::<IgnoredAny>(&page, "Storage.clearDataForOrigin", cleared)?;
        Ok(Some(WarmPage {
            context,
            main_frame: self.main_frame.clone(),
            session: page,
            kept: std::mem::take(&mut self.kept),
        }))
    }
}

pub(super) fn origin_of(url: &str) -> String {
    Url::parse(url).map(|url| url.origin().ascii_serialization()).unwrap_or_default()
}
