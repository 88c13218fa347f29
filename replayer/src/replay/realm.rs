//! Talks to the replay's script in a page, a cross-origin frame or a worker. Mirrors `page/realm.ts` and `page/commands.ts`.

use jstrace_slicer::{Chunk, Question};
use jstrace_trace::{Body, Millis};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::run::Run;
use super::usage::StorageRead;
use super::watch::Handled;
use crate::chrome::scripts::{Evaluated, call_params, invocation};
use crate::chrome::{Client, parse_json};
use crate::error::{Error, Result};

/// Whatever has a virtual clock of its own.
pub(super) struct Realm {
    pub(super) id: RealmId,
    /// The session of its tab.
    pub(super) tab: String,
    pub(super) is_top: bool,
    /// When its next timer is due, as of its latest run.
    pub(super) next_due: Option<Millis>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct RealmId {
    pub(super) session: String,
    pub(super) context: i64,
    /// Contexts are numbered by process, so a later page can have the number of an earlier one.
    serial: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Notice {
    Started { top: bool },
    Navigating { now: Millis, is_unannounced: bool },
    Asked(Question),
    Logged(Chunk),
    Probed(String),
    Reached {},
    WantsFrame(bool),
    StorageRead(StorageRead),
    Outline { site: u32 },
    Handled { step: usize, handlers: Vec<Handled> },
    BlockingRequest { url: String },
    SocketMade { socket: usize, url: String },
    SocketSent { socket: usize, data: Body },
}

impl Run<'_, '_> {
    pub(super) fn take_notice(&mut self, session: String, context: i64, payload: &str) {
        let Ok(notice) = parse_json(payload) else { return };
        let known = self
            .realms
            .iter()
            .find(|realm| realm.id.session == session && realm.id.context == context)
            .map(|realm| realm.id.clone());
        match (notice, known) {
            (Notice::Started { top }, _) => {
                self.network.traffic.realm_started(&session);
                if let Some(follower) = &mut self.follower {
                    follower.begin_log(&session, context);
                }
                let tab = self.sessions[&session].clone();
                self.realms.retain(|realm| !(top && realm.is_top && realm.tab == tab));
                self.realms.push(Realm {
                    id: RealmId { session, context, serial: self.outcome.events },
                    tab,
                    is_top: top,
                    next_due: None,
                });
                self.agenda.stir();
            }
            (Notice::Navigating { now, is_unannounced }, _) => {
                self.now = self.now.max(now);
                self.network.traffic.expects_navigation |= is_unannounced;
            }
            (Notice::Asked(question), _) => self.answer_question(&session, context, question),
            (Notice::Logged(chunk), _) => {
                if let Some(follower) = &mut self.follower {
                    follower.take_chunk(session, context, chunk);
                }
            }
            (Notice::Outline { site }, _) => self.give_outline(&session, context, site),
            (Notice::Handled { step, handlers }, _) => self.take_handled(step, handlers),
            (Notice::Probed(message), _) => self.take_probed(message),
            (Notice::Reached {}, _) => self.show_symptom(),
            (Notice::WantsFrame(is_wanted), _) => self.want_frame((session, context), is_wanted),
            (Notice::StorageRead(read), _) => drop(self.outcome.usage.storage.insert(read)),
            (Notice::BlockingRequest { url }, _) => self.unblock(url),
            (Notice::SocketMade { socket, url }, Some(realm)) => self.connect_socket(realm, socket, &url),
            (Notice::SocketSent { socket, data }, Some(realm)) => self.send_on_socket(realm, socket, &data),
            (Notice::SocketMade { .. } | Notice::SocketSent { .. }, None) => {}
        }
    }

    /// Nothing, if the realm went away before it could answer.
    pub(super) fn ask<T: DeserializeOwned>(
        &mut self,
        realm: &RealmId,
        function: &str,
        argument: &impl Serialize,
    ) -> Result<Option<T>> {
        // While V8 counts, it keeps every expression that it has evaluated, and goes through them all to report.
        let evaluated = match self.live {
            Some(_) => {
                self.call_realm(realm, "Runtime.callFunctionOn", call_params(realm.context, function, argument))?
            }
            None => self.evaluate(realm, Evaluated::params(invocation(function, argument)))?,
        };
        evaluated.map(Evaluated::into_value).transpose()
    }

    pub(super) fn ask_page<T: DeserializeOwned>(
        &mut self,
        function: &str,
        argument: &impl Serialize,
    ) -> Result<Option<T>> {
        self.acting_realm().map_or(Ok(None), |realm| self.ask(&realm, function, argument))
    }

    pub(super) fn tell_page(&mut self, function: &str, argument: &impl Serialize) -> Result<()> {
        self.ask_page::<IgnoredAny>(function, argument).map(drop)
    }

    pub(super) fn evaluate(&mut self, realm: &RealmId, mut params: Value) -> Result<Option<Evaluated>> {
        params["contextId"] = realm.context.into();
        self.call_realm(realm, "Runtime.evaluate", params)
    }

    fn call_realm(&mut self, realm: &RealmId, method: &'static str, params: Value) -> Result<Option<Evaluated>> {
        let is_gone = |run: &Self| !run.realms.iter().any(|other| other.id == *realm);
        if is_gone(self) {
            return Ok(None);
        }
        // A worker that is terminated never answers.
        match self.call_unless(&realm.session, method, params, is_gone) {
            Err(Error::Refused { .. }) => {
                self.realms.retain(|other| other.id != *realm);
                Ok(None)
            }
            other => other,
        }
    }

    /// Of the tab that the step acts in.
    pub(super) fn top(&self) -> Option<RealmId> {
        self.top_of(&self.scene.tab)
    }

    pub(super) fn top_of(&self, tab: &str) -> Option<RealmId> {
        self.realms.iter().find(|realm| realm.is_top && realm.tab == tab).map(|realm| realm.id.clone())
    }

    /// The one that holds the step's target.
    pub(super) fn acting_realm(&self) -> Option<RealmId> {
        self.scene.frame.as_ref().map(|frame| frame.realm.clone()).or_else(|| self.top())
    }

    /// A call whose answer holds nothing. Chrome refuses input while one page gives way to the next, as it would drop a person's.
    pub(super) fn on_page(&mut self, method: &'static str, params: Value) -> Result<()> {
        self.agenda.stir();
        self.call_with_frames(method, params).or_else(Self::unless_refused)
    }

    pub(super) fn unless_refused(error: Error) -> Result<()> {
        if matches!(error, Error::Refused { .. }) { Ok(()) } else { Err(error) }
    }
}
