//! A caller's own script in each page, frame and worker of a replay, and what it has to say.

use serde_json::json;

use super::run::Run;

/// The global function through which the script sends `{"probed": TEXT}` as JSON.
const BINDING: &str = "__jstraceProbed";
/// A page that is probed in a loop would otherwise fill the memory.
const MOST_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct Probe {
    /// Runs before the replay's own, and so before the page's.
    pub script: &'static str,
    pub messages: Vec<String>,
    /// For each message, the position of the step that a followed replay was approaching or making.
    pub steps: Vec<Option<usize>>,
    bytes: usize,
}

impl Probe {
    pub fn new(script: &'static str) -> Self {
        Self { script, ..Self::default() }
    }
}

impl Run<'_, '_> {
    pub(super) fn with_probe(&mut self, session: &str, script: String) -> String {
        let Some(probe) = &self.hooks.probe else { return script };
        self.connection.send(session, "Runtime.addBinding", json!({ "name": BINDING }));
        format!("{}\n{script}", probe.script)
    }

    pub(super) fn take_probed(&mut self, message: String) {
        if let Some(probe) = self.hooks.probe.as_mut().filter(|probe| probe.bytes < MOST_BYTES) {
            probe.bytes += message.len();
            probe.messages.push(message);
            probe.steps.push(self.follower.as_ref().and_then(|follower| follower.step));
        }
    }
}
