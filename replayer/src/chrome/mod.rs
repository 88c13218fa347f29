//! Starts Chrome and talks to it. Nothing here knows of steps or traces.

pub(crate) mod blank;
mod connection;
pub(crate) mod events;
mod find;
mod history;
mod process;
pub(crate) mod scripts;
mod thrown;

use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::de::IgnoredAny;
use serde_json::json;

pub(crate) use connection::{BROWSER, CallId, Client, Connection, Message, Reply, epoch_now, parse_json};
pub(crate) use history::history_entry;
use process::Process;

use crate::error::{Error, Result};

/// A first start on a busy machine takes seconds.
const START_TIMEOUT: Duration = Duration::from_secs(60);

/// No first-run pages, no traffic of Chrome's own, and no throttling of a window that is not in front.
/// A frame keeps its place in its process from page to page, which makes a load cheaper. Sites stay isolated.
/// Playwright also runs without the back-forward cache, so a recording, its replay and its export all reload on Back.
const FLAGS: [&str; 23] = [
    "--remote-debugging-pipe",
    "--no-first-run",
    "--no-default-browser-check",
    "--no-service-autorun",
    "--password-store=basic",
    "--use-mock-keychain",
    "--disable-background-networking",
    "--disable-background-timer-throttling",
    "--disable-backgrounding-occluded-windows",
    "--disable-renderer-backgrounding",
    "--disable-back-forward-cache",
    "--disable-breakpad",
    "--disable-component-extensions-with-background-pages",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-dev-shm-usage",
    "--disable-extensions",
    "--disable-field-trial-config",
    "--disable-hang-monitor",
    "--disable-ipc-flooding-protection",
    "--disable-search-engine-choice-screen",
    "--disable-sync",
    "--disable-features=Translate,MediaRouter,OptimizationHints,HttpsUpgrades,PaintHolding,DeferRendererTasksAfterInput,\
     SpareRendererForSitePerProcess,Prerender2,AutofillServerCommunication,RenderDocument,\
     ProactivelySwapBrowsingInstance",
];

/// A frame is drawn as soon as the page has changed.
const EAGER_FRAMES: [&str; 2] = ["--disable-frame-rate-limit", "--disable-gpu-vsync"];
/// A page can be opened that draws only when it is told to. Others draw at 60 Hz.
const FRAMES_ON_DEMAND: [&str; 2] = ["--run-all-compositor-stages-before-draw", "--allow-pre-commit-input"];

/// A scroll lands at once. WebRTC would ignore the proxy without the last two.
const REPLAY_FLAGS: [&str; 6] = [
    "--disable-smooth-scrolling",
    "--disable-quic",
    "--proxy-bypass-list=<-loopback>",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
    "--webrtc-ip-handling-policy=disable_non_proxied_udp",
];

#[derive(Debug, Clone)]
pub struct ChromeOptions {
    /// Searched for where absent.
    pub path: Option<PathBuf>,
    pub headed: bool,
    pub opens_devtools: bool,
    /// How long a page may take to answer before it counts as hung.
    pub timeout: Duration,
    /// How many browsers a search may use side by side.
    pub jobs: usize,
    /// Set it to have the work stop soon.
    pub interrupt: Arc<AtomicBool>,
}

impl ChromeOptions {
    pub fn find(&self) -> Result<PathBuf> {
        find::find_chrome(self.path.as_deref(), self.headed)
    }

    /// Only the headless shell can, and not on macOS.
    pub(crate) fn can_draw_on_demand(&self) -> bool {
        !cfg!(target_os = "macos") && self.find().is_ok_and(|path| find::is_shell(&path))
    }
}

pub(crate) struct Chrome {
    pub(crate) connection: Connection,
    process: Process,
    _dead_end: Option<DeadEnd>,
}

impl Chrome {
    /// A browser with the network open. `profile` is a folder of the user's, which is kept.
    pub(crate) fn for_recording(
        options: &ChromeOptions,
        profile: Option<&Path>,
        debug_port: Option<u16>,
    ) -> Result<Self> {
        let flags = debug_port.map(|port| format!("--remote-debugging-port={port}"));
        Self::launch(options, profile, flags.into_iter().chain(["about:blank".into()]).collect(), None)
    }

    /// A browser from which nothing can reach the network: what `Fetch` does not catch goes to a proxy that hangs up.
    pub(crate) fn closed_off(options: &ChromeOptions, profile: Option<&Path>, draws_on_demand: bool) -> Result<Self> {
        let dead_end = DeadEnd::open()?;
        let mut flags: Vec<_> = REPLAY_FLAGS.map(String::from).into();
        flags.extend(if draws_on_demand { FRAMES_ON_DEMAND } else { EAGER_FRAMES }.map(String::from));
        flags.extend([format!("--proxy-server=127.0.0.1:{}", dead_end.port), "--no-startup-window".into()]);
        let mut chrome = Self::launch(options, profile, flags, Some(dead_end))?;
        chrome.connection.call::<IgnoredAny>(
            BROWSER,
            "Fetch.enable",
            json!({ "patterns": [{ "urlPattern": "*" }] }),
        )?;
        Ok(chrome)
    }

    /// A browser with the network open, which pauses the requests for pages and data.
    pub(crate) fn for_exploring(options: &ChromeOptions, draws_on_demand: bool) -> Result<Self> {
        let frames = if draws_on_demand { FRAMES_ON_DEMAND } else { EAGER_FRAMES };
        let flags = frames.into_iter().chain(["--disable-smooth-scrolling", "--no-startup-window"]);
        let mut chrome = Self::launch(options, None, flags.map(String::from).collect(), None)?;
        let patterns = ["Document", "XHR", "Fetch", "EventSource"].map(|kind| json!({ "resourceType": kind }));
        chrome.connection.call::<IgnoredAny>(BROWSER, "Fetch.enable", json!({ "patterns": patterns }))?;
        Ok(chrome)
    }

    /// Lets Chrome write its profile out, which dropping it does not.
    pub(crate) fn close(mut self) {
        self.connection.send(BROWSER, "Browser.close", json!({}));
        self.process.await_exit();
    }

    fn launch(
        options: &ChromeOptions,
        profile: Option<&Path>,
        extra: Vec<String>,
        dead_end: Option<DeadEnd>,
    ) -> Result<Self> {
        let path = options.find()?;
        let mut flags: Vec<_> = FLAGS.map(String::from).into();
        if !options.headed {
            flags.extend(["--headless", "--disable-gpu", "--hide-scrollbars", "--mute-audio"].map(String::from));
            // A headless browser otherwise tells pages that there is no mouse.
            flags.push("--blink-settings=primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4".into());
        }
        flags.extend(options.opens_devtools.then(|| "--auto-open-devtools-for-tabs".into()));
        flags.extend(extra);
        let advice = match (options.headed, profile) {
            (_, Some(_)) => "If another Chrome is using the profile, close it first.",
            (true, _) => "Without a display, run it headless.",
            (false, _) => "Check that it is Chrome or Chromium, or name another with --chrome.",
        };
        let failure = |cause: String| Error::Launch { path: path.clone(), cause, advice };
        let (mut process, from_chrome, to_chrome) =
            Process::spawn(&path, &flags, profile).map_err(|cause| failure(cause.to_string()))?;
        let mut connection = Connection::new(from_chrome, to_chrome, START_TIMEOUT, options.interrupt.clone());
        match connection.call::<IgnoredAny>(BROWSER, "Browser.getVersion", json!({})) {
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(_) => return Err(failure(process.last_words())),
            Ok(_) => connection.timeout = options.timeout,
        }
        Ok(Self { connection, process, _dead_end: dead_end })
    }
}

/// A port that is ours, so that no other program can be listening on it, and that answers nothing.
struct DeadEnd {
    port: u16,
    is_closed: Arc<AtomicBool>,
}

impl DeadEnd {
    fn open() -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let dead_end = Self { port: listener.local_addr()?.port(), is_closed: Arc::default() };
        let is_closed = dead_end.is_closed.clone();
        std::thread::spawn(move || {
            listener.incoming().take_while(|_| !is_closed.load(Ordering::SeqCst)).for_each(drop)
        });
        Ok(dead_end)
    }
}

impl Drop for DeadEnd {
    fn drop(&mut self) {
        self.is_closed.store(true, Ordering::SeqCst);
        // Wakes the thread, so that it sees the flag.
        drop(TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)));
    }
}
