//! The bundled in-page scripts, how they get into pages and workers, and how they are called.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::events::{TargetInfo, Thrown};
use super::{BROWSER, Client, Connection};
use crate::error::{Error, Result};

/// Marks our own frames in a stack trace.
pub(super) const SCHEME: &str = "jstrace:";
/// `page/binding.ts` takes it.
const BINDING: &str = "__jstrace";
/// The global that holds what a script offers, as named there too.
pub(crate) const COMMANDS: &str = "jstrace:commands";

pub(crate) fn recorder() -> String {
    format!("{}\n//# sourceURL={SCHEME}record", include_str!(concat!(env!("OUT_DIR"), "/record.js")))
}

/// What a replay's script can do besides replaying.
#[derive(Clone, Copy)]
pub(crate) enum Extra {
    Nothing,
    /// The hooks of instrumented scripts.
    Following,
    /// The light ones, which find handlers.
    Watching,
    /// Moves on the live app.
    Exploring,
}

/// `setup` is the JSON of `Setup` in `page/realm.ts`.
pub(crate) fn replayer(setup: &Value, extra: Extra) -> String {
    let bundle = match extra {
        Extra::Nothing => include_str!(concat!(env!("OUT_DIR"), "/replay.js")),
        Extra::Following => include_str!(concat!(env!("OUT_DIR"), "/follow.js")),
        Extra::Watching => include_str!(concat!(env!("OUT_DIR"), "/watch.js")),
        Extra::Exploring => include_str!(concat!(env!("OUT_DIR"), "/live.js")),
    };
    format!("((setup) => {{{bundle}}})({setup})\n//# sourceURL={SCHEME}replay")
}

/// The expression that calls one of the functions which a script offers.
pub(crate) fn invocation(function: &str, argument: &impl Serialize) -> String {
    format!("this['{COMMANDS}'].{function}({})", json!(argument))
}

/// The same call, as the parameters of `Runtime.callFunctionOn`.
pub(crate) fn call_params(context: i64, function: &str, argument: &impl Serialize) -> Value {
    json!({
        "executionContextId": context,
        "functionDeclaration": format!("function (argument) {{ return this['{COMMANDS}'].{function}(argument) }}"),
        "arguments": [{ "value": argument }],
        "awaitPromise": true,
        "returnByValue": true,
    })
}

/// The parameters of `Target.setAutoAttach` for the browser, by which each new tab waits to be resumed.
pub(crate) fn attaching_to_tabs(is_on: bool) -> Value {
    let mut params = json!({ "autoAttach": is_on, "waitForDebuggerOnStart": is_on, "flatten": true });
    if is_on {
        params["filter"] = json!([{ "type": "page" }]);
    }
    params
}

fn attach(client: &mut impl Client, target: &str) -> Result<String> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Attached {
        session_id: String,
    }
    let attached: Attached =
        client.call(BROWSER, "Target.attachToTarget", json!({ "targetId": target, "flatten": true }))?;
    Ok(attached.session_id)
}

/// Opens a blank page with these further parameters, and returns its target and its session.
pub(crate) fn open_page(client: &mut impl Client, mut params: Value) -> Result<(String, String)> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Created {
        target_id: String,
    }
    params["url"] = "about:blank".into();
    let Created { target_id } = client.call(BROWSER, "Target.createTarget", params)?;
    let session = attach(client, &target_id)?;
    Ok((target_id, session))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Host {
    /// A page, or a frame in a process of its own.
    Frame,
    /// A page that another opened. Its window may be there already.
    Tab,
    Worker,
}

impl Host {
    pub(crate) fn of(target: &TargetInfo) -> Option<Self> {
        match target.r#type.as_str() {
            "page" if target.opener_id.is_some() => Some(Self::Tab),
            "page" | "iframe" => Some(Self::Frame),
            "worker" => Some(Self::Worker),
            _ => None,
        }
    }
}

/// Has `script` run before any of the target's own, and the target's frames and workers wait for the same.
pub(crate) fn inject(connection: &mut Connection, session: &str, host: Host, script: &str) {
    let mut send = |method, params| connection.send(session, method, params);
    send("Runtime.enable", json!({}));
    send("Runtime.addBinding", json!({ "name": BINDING }));
    send("Network.enable", json!({}));
    // Every request must be seen, also for what was loaded before.
    send("Network.setCacheDisabled", json!({ "cacheDisabled": true }));
    send("Target.setAutoAttach", json!({ "autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true }));
    if host == Host::Worker {
        // A worker that waits to start has no timers or `fetch` yet, so it is stopped again before its first statement.
        send("Debugger.enable", json!({}));
        send("Debugger.setInstrumentationBreakpoint", json!({ "instrumentation": "beforeScriptExecution" }));
        connection.waiting_scripts.insert(session.into(), script.into());
        return;
    }
    send("Network.setBypassServiceWorker", json!({ "bypass": true }));
    send("Page.enable", json!({}));
    send("Page.addScriptToEvaluateOnNewDocument", json!({ "source": script, "runImmediately": host == Host::Tab }));
}

/// Gives a paused worker its script, if it still waits for it. Returns whether it did.
pub(crate) fn start_worker(connection: &mut Connection, session: &str) -> bool {
    let Some(script) = connection.waiting_scripts.remove(session) else { return false };
    connection.send(session, "Runtime.evaluate", json!({ "expression": script }));
    connection.send(session, "Debugger.disable", json!({}));
    true
}

pub(crate) fn resume(connection: &mut Connection, session: &str) {
    connection.send(session, "Runtime.runIfWaitingForDebugger", json!({}));
}

/// The reply to `Runtime.evaluate`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Evaluated {
    pub(crate) result: RemoteValue,
    pub(crate) exception_details: Option<Thrown>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RemoteValue {
    #[serde(default)]
    pub(crate) value: Value,
    pub(crate) object_id: Option<String>,
}

impl Evaluated {
    pub(crate) fn params(expression: String) -> Value {
        json!({ "expression": expression, "awaitPromise": true, "returnByValue": true })
    }

    pub(crate) fn into_value<T: DeserializeOwned>(self) -> Result<T> {
        if let Some(thrown) = self.exception_details {
            return Err(Error::Script(thrown.into_error().headline()));
        }
        serde_json::from_value(self.result.value)
            .map_err(|cause| Error::Unintelligible { method: "Runtime.evaluate", cause })
    }
}
