//! The DevTools events that jstrace uses, each with only the fields that it reads, so that others may change freely.

use std::collections::BTreeMap;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use jstrace_trace::RequestKind;
use serde::Deserialize;
use serde_json::Value;

use super::connection::parse_json;
pub(crate) use super::thrown::Thrown;

macro_rules! events {
    ($($method:literal => $name:ident { $($field:ident: $kind:ty),* })*) => {
        pub(crate) enum Event {
            $($name { $($field: $kind),* }),*
        }

        impl Event {
            pub(super) fn decode(method: &str, params: &str) -> Option<Self> {
                match method {
                    $($method => {
                        #[derive(Deserialize)]
                        #[serde(rename_all = "camelCase")]
                        struct Params { $($field: $kind),* }
                        let Params { $($field),* } = parse_json(params).ok()?;
                        Some(Self::$name { $($field),* })
                    })*
                    _ => None,
                }
            }
        }
    };
}

events! {
    "Target.attachedToTarget" => Attached { session_id: String, target_info: TargetInfo }
    "Target.detachedFromTarget" => Detached { session_id: String }
    "Inspector.targetCrashed" => Crashed {}
    "Runtime.bindingCalled" => BindingCalled { payload: String, execution_context_id: i64 }
    "Runtime.executionContextDestroyed" => ContextDestroyed { execution_context_id: i64 }
    "Runtime.executionContextsCleared" => ContextsCleared {}
    "Runtime.exceptionThrown" => ExceptionThrown { exception_details: Thrown }
    "Debugger.paused" => Paused { call_frames: Vec<PausedFrame>, hit_breakpoints: Option<Vec<String>> }
    "Debugger.scriptParsed" => ScriptParsed { script_id: String, url: String, hash: String, start_line: u32, start_column: u32 }
    "Page.frameRequestedNavigation" => NavigationRequested { disposition: String, url: String }
    "Page.frameStartedLoading" => LoadingStarted { frame_id: String }
    "Page.frameStoppedLoading" => LoadingStopped { frame_id: String }
    "Page.frameDetached" => FrameDetached { frame_id: String }
    "Page.frameNavigated" => Navigated { frame: Frame }
    "Page.windowOpen" => WindowOpened { url: String }
    "Page.navigatedWithinDocument" => NavigatedWithinDocument {}
    "Page.javascriptDialogOpening" => DialogOpening { message: String, r#type: String }
    "Page.javascriptDialogClosed" => DialogClosed { result: bool, user_input: String }
    "Page.fileChooserOpened" => FileChooserOpened { backend_node_id: i64 }
    "Input.dragIntercepted" => DragIntercepted { data: Value }
    "Fetch.requestPaused" => RequestPaused {
        request_id: String, request: Request, frame_id: String, resource_type: String, network_id: Option<String>,
        response_error_reason: Option<String>, response_status_code: Option<u16>, response_status_text: Option<String>,
        response_headers: Option<Vec<Header>>
    }
    "Network.requestWillBeSent" => RequestBegan {
        request_id: String, loader_id: String, frame_id: Option<String>, r#type: Option<String>
    }
    "Network.requestWillBeSentExtraInfo" => RequestHeaders { headers: BTreeMap<String, String> }
    "Network.responseReceivedExtraInfo" => ResponseHeaders { request_id: String, status_code: u16, headers: BTreeMap<String, String> }
    "Network.responseReceived" => ResponseReceived { request_id: String }
    "Network.dataReceived" => DataReceived { request_id: String, data: Option<String> }
    "Network.loadingFinished" => LoadingFinished { request_id: String }
    "Network.loadingFailed" => LoadingFailed { request_id: String, canceled: Option<bool> }
    "Network.webSocketCreated" => SocketCreated { request_id: String, url: String }
    "Network.webSocketHandshakeResponseReceived" => SocketOpened { request_id: String, response: Handshake }
    "Network.webSocketFrameSent" => SocketSent { request_id: String, response: SocketFrame }
    "Network.webSocketFrameReceived" => SocketReceived { request_id: String, response: SocketFrame }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct TargetInfo {
    pub(crate) target_id: String,
    pub(crate) r#type: String,
    pub(crate) url: String,
    pub(crate) opener_id: Option<String>,
    pub(crate) browser_context_id: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Frame {
    pub(crate) id: String,
    pub(crate) loader_id: String,
}

#[derive(Deserialize)]
pub(crate) struct PausedFrame {
    pub(crate) location: ScriptLine,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ScriptLine {
    /// From 0.
    pub(crate) line_number: u32,
    #[serde(default)]
    pub(crate) column_number: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Request {
    pub(crate) url: String,
    pub(crate) method: String,
    pub(crate) headers: BTreeMap<String, String>,
    #[serde(default)]
    post_data_entries: Vec<PostData>,
}

#[derive(Deserialize)]
struct PostData {
    /// Absent for a file on disk.
    bytes: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct Header {
    pub(crate) name: String,
    pub(crate) value: String,
}

#[derive(Deserialize)]
pub(crate) struct Handshake {
    pub(crate) headers: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SocketFrame {
    /// 1 is text; the payload of any other is base64.
    pub(crate) opcode: u8,
    pub(crate) payload_data: String,
}

impl Request {
    pub(crate) fn body(&self) -> Vec<u8> {
        self.post_data_entries.iter().filter_map(|entry| entry.bytes.as_deref()).flat_map(from_base64).collect()
    }
}

pub(crate) fn header_in<'a>(headers: &'a BTreeMap<String, String>, name: &str) -> Option<&'a str> {
    headers.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
}

pub(crate) fn from_base64(encoded: &str) -> Vec<u8> {
    BASE64_STANDARD.decode(encoded).unwrap_or_default()
}

pub(crate) fn kind_of(resource_type: &str) -> RequestKind {
    match resource_type {
        "Document" => RequestKind::Document,
        "XHR" | "Fetch" | "EventSource" => RequestKind::Data,
        "Script" => RequestKind::Script,
        "Stylesheet" => RequestKind::Style,
        _ => RequestKind::Other,
    }
}
