//! Records a visit in a Chrome that a person, or a test tool, works.

pub(crate) mod flow;
mod load;
mod log;
mod report;
mod requests;
mod storage;

use std::collections::{HashMap, HashSet};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use jstrace_trace::{FIRST_TAB, Storage, TabId, Trace, Viewport};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Value, json};
use url::{Origin, Url};

use crate::chrome::events::Event;
use crate::chrome::scripts::{self, Evaluated, Host};
use crate::chrome::{BROWSER, Chrome, ChromeOptions, Client, Connection, Message, epoch_now};
use crate::error::{Error, Result};
pub use flow::{Flow, record_moves};
pub use load::record_load;
use log::Log;

/// How long the end of a recording waits for a page that may be hung, or showing a dialog.
const LAST_WORDS: Duration = Duration::from_secs(2);

#[derive(Debug, Clone)]
pub struct RecordOptions {
    pub url: Url,
    /// Where absent, a window keeps its own size.
    pub viewport: Option<Viewport>,
    /// Where a test tool can attach, to play the person.
    pub debug_port: Option<u16>,
    /// A Chrome profile folder to use and keep, with its logins and storage.
    pub profile: Option<PathBuf>,
}

/// Records until `chrome.interrupt` is set or the window closes. Calls `on_start` once the page has begun to load.
pub fn record(chrome: &ChromeOptions, options: &RecordOptions, on_start: impl FnOnce()) -> Result<Trace> {
    record_with(chrome, options, |recorder| {
        on_start();
        recorder.watch()
    })
}

/// Records while it plays the flow, whose dialogs it accepts.
pub fn record_flow(chrome: &ChromeOptions, options: &RecordOptions, flow: &Flow) -> Result<Trace> {
    record_with(chrome, options, |recorder| {
        recorder.dialog_answer = Some(json!({ "accept": true }));
        flow.play(recorder)?;
        recorder.collect_last_words();
        Ok(())
    })
}

fn record_with(
    chrome: &ChromeOptions,
    options: &RecordOptions,
    visit: impl FnOnce(&mut Recorder) -> Result<()>,
) -> Result<Trace> {
    if let Some(port) = options.debug_port {
        // Chrome would start all the same, and the tool would attach to whatever has the port.
        TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|cause| Error::DebugPort { port, cause })?;
    }
    let (storage, warnings) = match &options.profile {
        Some(profile) => storage::read_starting_storage(chrome, profile, &options.url)?,
        None => (Storage::default(), Vec::new()),
    };
    let mut browser = Chrome::for_recording(chrome, options.profile.as_deref(), options.debug_port)?;
    let mut recorder = Recorder {
        connection: &mut browser.connection,
        log: Log::default(),
        tabs: HashMap::new(),
        other_tabs: HashSet::new(),
        page: String::new(),
        has_ended: false,
        dialog_answer: None,
        main_frames: HashSet::new(),
        stays_on: None,
        dragged: None,
    };
    (recorder.log.assembly.storage, recorder.log.assembly.warnings) = (storage, warnings);

    let viewport = options.viewport.or((!chrome.headed).then(Viewport::default));
    let recorded = recorder.open(&options.url, viewport).and_then(|()| visit(&mut recorder));
    let ended = epoch_now();
    match recorded {
        Ok(()) | Err(Error::ChromeGone) => {}
        Err(Error::Interrupted) => recorder.collect_last_words(),
        Err(error) => return Err(error),
    }
    let log = recorder.log;
    if options.profile.is_some() {
        browser.close();
    }
    log.into_trace(options.url.to_string(), ended)
}

struct Recorder<'a> {
    connection: &'a mut Connection,
    log: Log,
    /// By session, also of a frame or a worker.
    tabs: HashMap<String, TabId>,
    /// The sessions of their pages.
    other_tabs: HashSet<String>,
    /// The session of the first tab.
    page: String,
    has_ended: bool,
    /// Absent where a person answers.
    dialog_answer: Option<Value>,
    main_frames: HashSet<String>,
    /// The origin that no tab may leave.
    stays_on: Option<Origin>,
    /// What a native drag carries, where they are intercepted.
    dragged: Option<Value>,
}

impl Recorder<'_> {
    fn open(&mut self, url: &Url, viewport: Option<Viewport>) -> Result<()> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Navigated {
            error_text: Option<String>,
        }
        let timeout = self.connection.timeout;
        self.call::<IgnoredAny>(BROWSER, "Target.setAutoAttach", scripts::attaching_to_tabs(true))?;
        if !self.handle_until(timeout, |recorder| !recorder.page.is_empty())? {
            return Err(Error::Unresponsive(timeout));
        }
        let page = self.page.clone();
        if let Some(Viewport { width, height }) = viewport {
            let metrics = json!({ "width": width, "height": height, "deviceScaleFactor": 0, "mobile": false });
            self.call::<IgnoredAny>(&page, "Emulation.setDeviceMetricsOverride", metrics)?;
        }
        self.call::<IgnoredAny>(&page, "Runtime.getIsolateId", json!({}))?;
        let patterns = ["Request", "Response"].map(|stage| json!({ "urlPattern": "http*", "requestStage": stage }));
        self.call::<IgnoredAny>(BROWSER, "Fetch.enable", json!({ "patterns": patterns }))?;

        let cause = match self.call(&page, "Page.navigate", json!({ "url": url.as_str() })) {
            Ok(Navigated { error_text }) => error_text,
            Err(Error::Unresponsive(waited)) => Some(format!("no answer came in {} s", waited.as_secs())),
            Err(error) => return Err(error),
        };
        if let Some(cause) = cause {
            return Err(Error::CannotOpen { url: url.to_string(), cause });
        }
        // A replay has no blank page to go back to.
        self.connection.send(&page, "Page.resetNavigationHistory", json!({}));
        Ok(())
    }

    fn would_leave(&self, frame: &str, url: &str) -> bool {
        let is_other = |own: &Origin| Url::parse(url).is_ok_and(|url| url.origin() != *own);
        self.main_frames.contains(frame) && self.stays_on.as_ref().is_some_and(is_other)
    }

    fn watch(&mut self) -> Result<()> {
        while !self.handle_until(Duration::from_secs(1), |recorder| recorder.has_ended)? {}
        Ok(())
    }

    /// Gets what the page still holds back, and the bodies that are being read.
    fn collect_last_words(&mut self) {
        self.connection.interrupt = Arc::default();
        self.connection.timeout = LAST_WORDS;
        let stop = Evaluated::params(scripts::invocation("stop", &()));
        for page in Vec::from_iter(self.other_tabs.iter().chain([&self.page]).cloned()) {
            drop(self.call::<IgnoredAny>(&page, "Runtime.evaluate", stop.clone()));
        }
        drop(self.handle_until(LAST_WORDS, |recorder| !recorder.log.requests.is_reading()));
    }
}

impl Client for Recorder<'_> {
    fn connection(&mut self) -> &mut Connection {
        self.connection
    }

    fn handle(&mut self, message: Message) -> Result<()> {
        let (session, event, at) = match message {
            Message::Event { session, event, at } => (session, event, at),
            Message::Reply(call, reply) => {
                self.log.requests.replied(self.connection, call, reply, epoch_now());
                return Ok(());
            }
        };
        if let (Some(answer), Event::DialogOpening { .. }) = (&self.dialog_answer, &event) {
            self.connection.send(&session, "Page.handleJavaScriptDialog", answer.clone());
        }
        let mut tab = self.tabs.get(&session).copied().unwrap_or(FIRST_TAB);
        match event {
            Event::Attached { session_id, target_info } => {
                if session == BROWSER && self.page.is_empty() {
                    self.page.clone_from(&session_id);
                } else if session == BROWSER && !target_info.url.starts_with("devtools:") {
                    tab = self.log.assembly.open_tab(at, target_info.opener_id.is_some());
                    self.other_tabs.insert(session_id.clone());
                }
                self.main_frames.extend((session == BROWSER).then(|| target_info.target_id.clone()));
                self.tabs.insert(session_id.clone(), tab);
                if let Some(host) = Host::of(&target_info) {
                    scripts::inject(self.connection, &session_id, host, &scripts::recorder());
                }
                scripts::resume(self.connection, &session_id);
            }
            Event::RequestPaused { request_id, request, frame_id, resource_type, .. }
                if resource_type == "Document" && self.would_leave(&frame_id, &request.url) =>
            {
                self.connection.refuse_navigation(&request_id)
            }
            Event::DragIntercepted { data } => self.dragged = Some(data),
            Event::Paused { .. } => drop(scripts::start_worker(self.connection, &session)),
            Event::Detached { session_id } if session_id == self.page => self.has_ended = true,
            Event::Detached { session_id } if self.other_tabs.remove(&session_id) => {
                self.log.assembly.close_tab(at, self.tabs[&session_id]);
            }
            Event::BindingCalled { payload, .. } => self.log.take_report(tab, &payload, at),
            Event::Crashed {} if session == self.page => {
                self.log.assembly.warnings.push("The page crashed, which ended the recording.".into());
                self.has_ended = true;
            }
            event => self.log.take(self.connection, session, event, at),
        }
        Ok(())
    }
}
