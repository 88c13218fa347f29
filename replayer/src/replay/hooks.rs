//! Where a caller can step into a replay.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use jstrace_trace::Response;

use super::probe::Probe;
use super::run::Run;
use crate::chrome::Client;
use crate::error::Result;

const LOOK_INTERVAL: Duration = Duration::from_millis(50);

/// An answer and its body.
pub(super) type Served = (Response, Vec<u8>);
type Files<'a> = dyn FnMut(&str) -> Option<Served> + 'a;

#[derive(Default)]
pub struct Hooks<'a> {
    /// Gives a page, a script, a style or an image by its address, in place of the recorded one.
    pub files: Option<Box<Files<'a>>>,
    /// Asked with the position of the next step, again and again until it says yes.
    pub may_go_on: Option<Box<dyn FnMut(usize) -> bool + 'a>>,
    /// Set it to end the replay early. Its outcome then means nothing.
    pub is_needless: Arc<AtomicBool>,
    pub probe: Option<Probe>,
}

impl Run<'_, '_> {
    pub(super) fn await_leave(&mut self) -> Result<()> {
        let position = self.outcome.steps.len();
        while self.hooks.may_go_on.as_mut().is_some_and(|may_go_on| !may_go_on(position)) {
            // DevTools makes requests of its own meanwhile.
            if let Some(message) = self.connection.receive(std::time::Instant::now() + LOOK_INTERVAL)? {
                self.handle(message)?;
            }
        }
        Ok(())
    }

    /// What does not come from the recorded exchanges: the caller's files, and the source maps that DevTools asks for.
    pub(super) fn served_otherwise(&mut self, url: &str, is_data: bool) -> Option<Served> {
        let supplied = self.hooks.files.as_mut().filter(|_| !is_data).and_then(|files| files(url));
        supplied.or_else(|| {
            let map = self.trace.source_maps.values().find(|map| !is_data && map.url == url)?;
            let headers = vec![("content-type".into(), "application/json".into())];
            let response =
                Response { status: 200, status_text: String::new(), headers, body: String::new(), stream: None };
            Some((response, self.trace.bodies.bytes(&map.body).into_owned()))
        })
    }
}
