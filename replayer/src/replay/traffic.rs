//! Knows whether Chrome is still loading something, so that the virtual clock can wait for it.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::chrome::events::Event;
use crate::chrome::scripts::Host;

#[derive(Default)]
pub(super) struct Traffic {
    requests: HashMap<String, Request>,
    /// Requests that wait for the virtual clock, and so must not keep it waiting.
    pub(super) held: HashSet<String>,
    /// Every frame that has loaded something.
    pub(super) frames: HashSet<String>,
    loading_frames: HashSet<String>,
    /// The sessions of workers whose script has not yet reported.
    starting_workers: HashSet<String>,
    /// A navigation has been asked for, and may yet come to nothing.
    pub(super) expects_navigation: bool,
    pub(super) has_workers: bool,
    /// Their targets, which stand for a frame in their requests.
    pub(super) service_workers: HashSet<String>,
    /// For each tab that a page has asked for and that has not come yet, whether it will load something.
    coming_tabs: VecDeque<bool>,
}

struct Request {
    session: String,
    frame: Option<String>,
    loader: String,
    /// The page follows the body of a `fetch` itself, and may never read it; a film goes on loading.
    ends_with_headers: bool,
}

impl Traffic {
    pub(super) fn follow(&mut self, session: String, event: Event) {
        match event {
            Event::RequestBegan { request_id, loader_id, frame_id, r#type } => {
                let kind = r#type.unwrap_or_default();
                // The browser makes these itself, and does not always say when they end.
                if !matches!(kind.as_str(), "Ping" | "Preflight" | "Prefetch" | "CSPViolationReport" | "Manifest") {
                    let ends_with_headers = matches!(kind.as_str(), "Fetch" | "Media");
                    self.requests
                        .insert(request_id, Request { session, frame: frame_id, loader: loader_id, ends_with_headers });
                }
            }
            Event::ResponseReceived { request_id }
                if self.requests.get(&request_id).is_some_and(|request| request.ends_with_headers) =>
            {
                self.requests.remove(&request_id);
            }
            Event::LoadingFinished { request_id } | Event::LoadingFailed { request_id, .. } => {
                drop(self.requests.remove(&request_id))
            }
            Event::NavigationRequested { disposition, url } => {
                self.expects_navigation |= disposition == "currentTab" && url.starts_with("http");
            }
            Event::NavigatedWithinDocument {} => self.expects_navigation = false,
            Event::LoadingStarted { frame_id } => {
                self.expects_navigation = false;
                self.frames.insert(frame_id.clone());
                self.loading_frames.insert(frame_id);
            }
            Event::LoadingStopped { frame_id } => drop(self.loading_frames.remove(&frame_id)),
            Event::FrameDetached { frame_id } => self.forget_frame(&frame_id),
            // The requests of the page that has gone end without a word.
            Event::Navigated { frame } => {
                self.requests.retain(|_, request| {
                    request.frame.as_ref() != Some(&frame.id) || request.loader == frame.loader_id
                });
            }
            _ => {}
        }
    }

    /// A worker, or a frame in another process, has got its main script or page; the request's id is its target's.
    pub(super) fn started(&mut self, target: &str, session: &str, host: Host) {
        self.requests.remove(target);
        if host == Host::Worker {
            self.has_workers = true;
            self.starting_workers.insert(session.into());
        }
    }

    pub(super) fn forget_frame(&mut self, frame: &str) {
        self.requests.retain(|_, request| request.frame.as_deref() != Some(frame));
        self.loading_frames.remove(frame);
    }

    pub(super) fn expect_tab(&mut self, url: &str) {
        self.coming_tabs.push_back(url.starts_with("http"));
    }

    /// Its load may have begun before DevTools could tell.
    pub(super) fn tab_came(&mut self, target: &str) {
        self.frames.insert(target.into());
        if self.coming_tabs.pop_front() != Some(false) {
            self.loading_frames.insert(target.into());
        }
    }

    pub(super) fn realm_started(&mut self, session: &str) {
        self.starting_workers.remove(session);
    }

    pub(super) fn forget_session(&mut self, session: &str) {
        self.starting_workers.remove(session);
        self.requests.retain(|_, request| request.session != session);
    }

    pub(super) fn is_loading_page(&self) -> bool {
        !self.loading_frames.is_empty()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.is_loading_page()
            || !self.coming_tabs.is_empty()
            || !self.starting_workers.is_empty()
            || self.requests.keys().any(|id| !self.held.contains(id))
    }

    pub(super) fn is_pending(&self, request: &str) -> bool {
        self.requests.contains_key(request)
    }

    pub(super) fn give_up(&mut self) {
        self.requests.clear();
        self.loading_frames.clear();
        self.starting_workers.clear();
        self.coming_tabs.clear();
    }
}
