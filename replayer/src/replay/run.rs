//! The state of one replay, and what each message from Chrome does to it.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::atomic::Ordering;

use jstrace_trace::{Dialog, FIRST_TAB, Millis, Trace};
use serde::Deserialize;
use serde_json::{Value, json};

use super::follow::Follower;
use super::frames::Frames;
use super::hooks::Hooks;
use super::live::Live;
use super::network::Network;
use super::picture::Subject;
use super::plan::{Aftermath, Divergence, Outcome, Plan};
use super::realm::Realm;
use super::reuse::WarmPage;
use super::scene::Scene;
use super::tabs::Tabs;
use super::time::Agenda;
use super::watch::Watch;
use crate::answers::{GivenAnswer, Library, Progress, SocketLibrary};
use crate::chrome::events::Event;
use crate::chrome::{BROWSER, Client, Connection, Message, scripts};
use crate::error::{Error, Result};

pub(super) struct Run<'r, 'a> {
    pub(super) connection: &'r mut Connection,
    pub(super) trace: &'a Trace,
    pub(super) plan: Plan<'r>,
    pub(super) hooks: Hooks<'a>,
    pub(super) outcome: Outcome,
    pub(super) progress: Progress,
    pub(super) network: Network<'r, 'a>,
    pub(super) agenda: Agenda<'a>,
    pub(super) frames: Frames,
    /// Present where scripts are instrumented.
    pub(super) follower: Option<Follower<'r>>,
    /// Present where their hooks are those that find handlers.
    pub(super) watch: Option<&'r mut Watch<'a>>,
    /// Present where the app's own servers answer.
    pub(super) live: Option<&'r mut Live>,

    pub(super) context: String,
    /// The first tab's session, and its target, which is also its main frame.
    pub(super) page: String,
    pub(super) main_frame: String,
    pub(super) tabs: Tabs,
    pub(super) scene: Scene,
    /// The sessions of pages, frames and workers, each with that of its tab. Messages of others are left over from
    /// earlier replays.
    pub(super) sessions: HashMap<String, String>,
    pub(super) closed_frames: HashSet<String>,
    /// Whether all that the replay has left in the browser can be wiped.
    pub(super) is_reusable: bool,
    /// Whether the page is that of a replay which has ended, so that nothing it does counts.
    pub(super) is_retired: bool,
    /// Whether the first page is still loading.
    pub(super) is_opening: bool,
    /// As in `WarmPage`.
    pub(super) kept: Vec<GivenAnswer>,
    pub(super) realms: Vec<Realm>,
    pub(super) used_loads: HashSet<usize>,

    /// The virtual time, in milliseconds since 1970.
    pub(super) now: Millis,
    /// When the latest input was due. The clock can be ahead of it, after a load.
    pub(super) cursor: Millis,
    pub(super) step_began: Millis,
    pub(super) pointer: Option<[f64; 2]>,
    /// What is added to the virtual time for that of a touch.
    pub(super) touch_lead: Option<Millis>,
    /// What a native drag carries, once Chrome has begun one.
    pub(super) dragged: Option<Value>,
    /// The input whose file chooser is open, with its session.
    pub(super) file_chooser: Option<(String, i64)>,
    /// Holds chosen files until the replay ends.
    pub(super) uploads: Vec<tempfile::TempDir>,
    pub(super) dialogs: VecDeque<Dialog>,
}

impl<'r, 'a> Run<'r, 'a> {
    pub(super) fn new(
        connection: &'r mut Connection,
        trace: &'a Trace,
        requests: &'r Library<'a>,
        sockets: &'r SocketLibrary<'a>,
        plan: Plan<'r>,
    ) -> Self {
        Self {
            connection,
            trace,
            plan,
            hooks: Hooks::default(),
            outcome: Outcome::default(),
            progress: Progress::new(plan.steps.iter().map(|step| step.id)),
            network: Network::new(requests, sockets, plan.manner.gaps),
            agenda: Agenda::default(),
            frames: Frames::default(),
            follower: None,
            watch: None,
            live: None,
            context: String::new(),
            page: String::new(),
            main_frame: String::new(),
            tabs: Tabs::default(),
            scene: Scene::default(),
            sessions: HashMap::new(),
            closed_frames: HashSet::new(),
            is_reusable: true,
            is_retired: false,
            is_opening: true,
            kept: Vec::new(),
            realms: Vec::new(),
            used_loads: HashSet::new(),
            now: trace.environment.started,
            cursor: trace.environment.started,
            step_began: trace.environment.started,
            pointer: None,
            touch_lead: None,
            dragged: None,
            file_chooser: None,
            uploads: Vec::new(),
            dialogs: trace.dialogs.iter().cloned().collect(),
        }
    }

    pub(super) fn play(&mut self, warm: Option<WarmPage>) -> Result<()> {
        self.open(warm)?;
        for step in self.plan.steps {
            if self.is_over() {
                break;
            }
            self.make(step)?;
        }
        if !self.is_over() {
            self.pause(self.plan.tail)?;
            self.look_at_condition()?;
        }
        self.enter_tab(FIRST_TAB);
        self.take_picture(Subject::Page)?;
        self.await_leave()?;
        if self.plan.manner.weighs_heap {
            self.outcome.heap_bytes = self.weigh_heap()?;
        }
        self.note_network_use();
        self.watch_tabs(false)?;
        self.finish_watch()
    }

    fn weigh_heap(&mut self) -> Result<u64> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Usage {
            used_size: f64,
            #[serde(default)]
            backing_storage_size: f64,
        }
        self.on_page("HeapProfiler.collectGarbage", json!({}))?;
        let usage: Usage = self.call(&self.page.clone(), "Runtime.getHeapUsage", json!({}))?;
        Ok((usage.used_size + usage.backing_storage_size) as u64)
    }

    pub(super) fn is_over(&self) -> bool {
        self.plan.manner.is_brief && self.outcome.shown_after.is_some()
            || self.hooks.is_needless.load(Ordering::Relaxed)
    }

    pub(super) fn show_symptom(&mut self) {
        self.outcome.shown_after.get_or_insert(self.outcome.steps.len());
    }

    /// Only the first counts: what follows it differs for that reason.
    pub(super) fn diverge(&mut self, message: String) {
        let step = Some(self.outcome.steps.len()).filter(|begun| *begun > 0);
        self.outcome.divergence.get_or_insert(Divergence { step, message });
    }

    pub(super) fn aftermath(&mut self) -> &mut Aftermath {
        self.outcome.steps.last_mut().map_or(&mut self.outcome.aftermath, |step| &mut step.aftermath)
    }

    fn answer_dialog(&mut self, session: &str, message: &str, kind: &str) {
        if let Some(live) = &mut self.live {
            let answer = live.answer_dialog(kind);
            self.connection.send(session, "Page.handleJavaScriptDialog", answer);
            return;
        }
        let position = self.dialogs.iter().position(|dialog| dialog.message == message).unwrap_or(0);
        let dialog = self.dialogs.remove(position);
        // What was not recorded is dismissed, as Playwright does; but a page may always be left.
        let accept = dialog.as_ref().map_or(kind == "beforeunload", |dialog| dialog.accepted);
        let text = dialog.map(|dialog| dialog.text).unwrap_or_default();
        self.connection.send(session, "Page.handleJavaScriptDialog", json!({ "accept": accept, "promptText": text }));
    }
}

impl Client for Run<'_, '_> {
    fn connection(&mut self) -> &mut Connection {
        self.connection
    }

    fn handle(&mut self, message: Message) -> Result<()> {
        let (session, event) = match message {
            Message::Event { session, event, .. } => (session, event),
            Message::Reply(call, reply) => {
                self.take_reply(call, reply);
                return Ok(());
            }
        };
        if session != BROWSER && !self.sessions.contains_key(&session) {
            return Ok(());
        }
        if let Event::RequestPaused { resource_type, frame_id, .. } = &event {
            self.is_retired &= !(resource_type == "Document" && *frame_id == self.main_frame);
        }
        match event {
            // A request is left waiting, since the page might try a failed one again.
            Event::RequestPaused { .. } | Event::BindingCalled { .. } | Event::ExceptionThrown { .. }
                if self.is_retired => {}
            // Until the next page has begun, a live server can still reach the wiped one, and make it throw.
            Event::ExceptionThrown { .. } if self.live.is_some() && self.is_opening && self.realms.is_empty() => {}
            Event::WindowOpened { url } => {
                self.is_reusable = false;
                if !self.trace.tabs.is_empty() {
                    self.network.traffic.expect_tab(&url);
                }
            }
            Event::Crashed {} if session == self.page => return Err(Error::Crashed),
            Event::Attached { session_id, target_info } if session == BROWSER => {
                self.adopt_tab(session_id, &target_info)
            }
            Event::Attached { session_id, target_info } => self.adopt(&session, session_id, &target_info),
            Event::Detached { session_id } if session_id == self.page => return Err(Error::ChromeGone),
            Event::Detached { session_id } => self.forget_session(&session_id),
            Event::BindingCalled { payload, execution_context_id } => {
                self.take_notice(session, execution_context_id, &payload)
            }
            Event::ContextDestroyed { execution_context_id } => {
                self.realms.retain(|realm| realm.id.session != session || realm.id.context != execution_context_id);
            }
            Event::ContextsCleared {} => self.realms.retain(|realm| realm.id.session != session),
            Event::ExceptionThrown { exception_details } => self.take_error(exception_details.into_error()),
            Event::Paused { .. } if scripts::start_worker(self.connection, &session) => self.prepare_debugger(&session),
            Event::Paused { call_frames, hit_breakpoints } => self.take_pause(&session, &call_frames, hit_breakpoints),
            Event::DialogOpening { message, r#type } => self.answer_dialog(&session, &message, &r#type),
            Event::FileChooserOpened { backend_node_id } => self.file_chooser = Some((session, backend_node_id)),
            Event::DragIntercepted { data } => self.dragged = Some(data),
            Event::RequestPaused { request_id, frame_id, .. } if self.closed_frames.contains(&frame_id) => {
                self.fail(&request_id)
            }
            Event::RequestPaused { request_id, request, frame_id, resource_type, network_id, .. }
                if self.live.is_some() =>
            {
                self.pass_request(&request_id, network_id, &request.url, &resource_type, &frame_id);
            }
            Event::ScriptParsed { script_id, url, hash, start_line, start_column } => {
                self.take_script(session, script_id, url, hash, (start_line, start_column))
            }
            Event::RequestPaused { request_id, request, frame_id, resource_type, network_id, .. } => {
                self.answer_request(request_id, network_id, &request, &resource_type, &frame_id);
            }
            event => self.network.traffic.follow(session, event),
        }
        Ok(())
    }
}
