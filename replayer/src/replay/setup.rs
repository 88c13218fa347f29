//! Makes a fresh context look like the recorded browser, and starts each page and worker with the right time and seed.

use std::collections::HashSet;

use jstrace_trace::{Cookie, Millis, Seed, Viewport};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::reuse::WarmPage;
use super::run::Run;
use crate::chrome::blank::evaluate_on_origin;
use crate::chrome::events::TargetInfo;
use crate::chrome::scripts::{self, Extra, Host};
use crate::chrome::{BROWSER, Client};
use crate::error::Result;

/// A recorded time origin further than this from the virtual time is that of another load.
const NEAR: Millis = 1000.0;

/// Mirrors `Start` in `page/realm.ts`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Start {
    pub(super) now: Millis,
    pub(super) time_origin: Millis,
    pub(super) seed: Seed,
}

impl Run<'_, '_> {
    pub(super) fn open(&mut self, warm: Option<WarmPage>) -> Result<()> {
        match warm {
            Some(WarmPage { context, main_frame, session, kept }) => {
                kept.iter().for_each(|given| self.network.server.take_as_given(given));
                self.kept = kept;
                (self.context, self.main_frame, self.page, self.is_retired) = (context, main_frame, session, true);
                self.enter_first_tab();
                self.prepare_debugger(&self.page.clone());
            }
            None => self.open_fresh()?,
        }
        self.restore_storage()?;
        self.watch_tabs(true)?;
        let page = self.page.clone();
        self.navigate("Page.navigate", json!({ "url": self.trace.url }))?;
        self.is_opening = false;
        self.call::<IgnoredAny>(&page, "Page.resetNavigationHistory", json!({})).map(drop).or_else(Self::unless_refused)
    }

    fn open_fresh(&mut self) -> Result<()> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Created {
            browser_context_id: String,
        }
        let Created { browser_context_id } = self.connection.call(BROWSER, "Target.createBrowserContext", json!({}))?;
        self.context = browser_context_id;
        let downloads = json!({ "behavior": "deny", "browserContextId": self.context });
        self.connection.send(BROWSER, "Browser.setDownloadBehavior", downloads);
        let params = json!({ "browserContextId": self.context, "enableBeginFrameControl": self.frames.are_on_demand });
        (self.main_frame, self.page) = scripts::open_page(self.connection, params)?;
        self.enter_first_tab();
        self.prepare_page(&self.page.clone(), Host::Frame);
        // A reply from the page shows that it has taken in all of the above.
        self.resize(self.trace.environment.viewport)
    }

    fn enter_first_tab(&mut self) {
        self.sessions.insert(self.page.clone(), self.page.clone());
        self.scene.tab.clone_from(&self.page);
    }

    pub(super) fn prepare_page(&mut self, page: &str, host: Host) {
        let start = (host == Host::Tab).then(|| self.start_of("about:blank", self.now));
        self.prepare(page, host, start);
        self.connection.send(page, "Network.setCacheDisabled", json!({ "cacheDisabled": !self.may_share_page() }));
        self.connection.send(page, "Input.setInterceptDrags", json!({ "enabled": true }));
        if let points @ 1.. = self.trace.environment.touch_points {
            let touch = json!({ "enabled": true, "maxTouchPoints": points });
            self.connection.send(page, "Emulation.setTouchEmulationEnabled", touch);
        }
    }

    pub(super) fn metrics(&self, Viewport { width, height }: Viewport) -> Value {
        json!({ "width": width, "height": height, "deviceScaleFactor": self.trace.environment.pixel_ratio, "mobile": false })
    }

    pub(super) fn resize(&mut self, viewport: Viewport) -> Result<()> {
        self.on_page("Emulation.setDeviceMetricsOverride", self.metrics(viewport))
    }

    /// Takes on a frame or a worker that waits to start.
    pub(super) fn adopt(&mut self, parent: &str, session: String, target: &TargetInfo) {
        if target.r#type == "service_worker" {
            self.is_reusable = false;
            self.network.traffic.service_workers.insert(target.target_id.clone());
        }
        if let Some(host) = Host::of(target) {
            let start = (host == Host::Worker).then(|| self.start_of(&target.url, self.now));
            self.prepare(&session, host, start);
            self.network.traffic.started(&target.target_id, &session, host);
        }
        scripts::resume(self.connection, &session);
        self.sessions.insert(session, self.sessions[parent].clone());
    }

    pub(super) fn forget_session(&mut self, session: &str) {
        self.forget_tab(session);
        self.sessions.retain(|own, tab| own != session && tab != session);
        self.realms.retain(|realm| realm.id.session != session && realm.tab != session);
        self.network.traffic.forget_session(session);
    }

    /// The seed and time origin that the page or worker at `url`, asked for at `asked`, was recorded with.
    pub(super) fn start_of(&mut self, url: &str, asked: Millis) -> Start {
        let loads = &self.trace.entropy.loads;
        let essence = |url: &'_ str| {
            if url.starts_with("blob:") { "blob:" } else { url.split('#').next().unwrap_or(url) }.to_string()
        };
        let wanted = essence(url);
        let alike = (0..loads.len()).filter(|index| essence(&loads[*index].url) == wanted);
        let chosen = self.progress.choose(alike, |index| loads[index].step, &self.used_loads);
        let is_new = chosen.is_some_and(|index| self.used_loads.insert(index));
        let load = chosen.map(|index| &loads[index]);
        let recorded = load
            .map(|load| load.time_origin)
            .filter(|origin| self.plan.manner.uses_readings && (origin - asked).abs() < NEAR);
        let time_origin = recorded.unwrap_or(asked);
        // A seed that is used twice would give the same "unique" ids twice.
        let seed = load.filter(|_| is_new).map_or((self.now.to_bits() >> 8) as Seed, |load| load.seed);
        Start { now: self.now.max(time_origin), time_origin, seed }
    }

    fn prepare(&mut self, session: &str, host: Host, start: Option<Start>) {
        let mut setup = self.setup(start);
        let vocabulary = self.live.as_ref().map_or(self.network.server.vocabulary(), |live| &live.vocabulary);
        setup["vocabulary"] = if host == Host::Worker { "" } else { vocabulary }.into();
        let extra = match (&self.live, &self.watch, &self.follower) {
            (Some(_), ..) => Extra::Exploring,
            (_, Some(_), _) => Extra::Watching,
            (.., Some(_)) => Extra::Following,
            _ => Extra::Nothing,
        };
        let script = scripts::replayer(&setup, extra);
        self.begin_counting(session);
        let script = self.with_probe(session, script);
        scripts::inject(self.connection, session, host, &script);
        if host == Host::Worker {
            return;
        }
        self.prepare_debugger(session);
        let environment = &self.trace.environment;
        let media = [
            json!({ "name": "prefers-color-scheme", "value": if environment.prefers_dark { "dark" } else { "light" } }),
            json!({ "name": "prefers-reduced-motion", "value": if environment.prefers_reduced_motion { "reduce" } else { "no-preference" } }),
        ];
        let browser = json!({ "userAgent": environment.user_agent, "acceptLanguage": environment.languages.join(","), "platform": environment.platform });
        for (method, params) in [
            ("Emulation.setUserAgentOverride", browser),
            ("Emulation.setTimezoneOverride", json!({ "timezoneId": environment.time_zone })),
            ("Emulation.setLocaleOverride", json!({ "locale": environment.locale })),
            ("Emulation.setEmulatedMedia", json!({ "features": media })),
            ("Emulation.setFocusEmulationEnabled", json!({ "enabled": true })),
            // Animations then move only as the virtual clock moves them.
            ("Animation.enable", json!({})),
            ("Animation.setPlaybackRate", json!({ "playbackRate": 0 })),
            // With the overlay on, Chrome delivers a mouse move at once, and not with the next frame.
            ("DOM.enable", json!({})),
            ("Overlay.enable", json!({})),
            ("Page.setInterceptFileChooserDialog", json!({ "enabled": true })),
        ] {
            self.connection.send(session, method, params);
        }
    }

    fn setup(&self, start: Option<Start>) -> Value {
        let entropy = &self.trace.entropy;
        let gestures = self.plan.steps.iter().flat_map(|step| step.action.seeds());
        let roots: HashSet<Seed> = gestures.chain(entropy.loads.iter().map(|load| load.seed)).collect();
        let readings: Vec<_> = entropy
            .readings
            .iter()
            .filter(|reading| self.plan.manner.uses_readings && roots.contains(&reading.cause.0))
            .collect();
        let draws: Vec<_> =
            entropy.draws.iter().filter(|draw| self.may_share_page() || roots.contains(&draw.cause.0)).collect();
        let (started, watches_storage) = (self.trace.environment.started, self.plan.manner.watches_storage);
        json!({
            "readings": readings,
            "draws": draws,
            "started": started,
            "start": start,
            "watchesStorage": watches_storage,
            "drawsOnDemand": self.frames.are_on_demand,
            "hasServiceWorkers": !self.trace.script_tag && self.live.is_none(),
            "live": self.live.as_ref().map(|live| &live.wishes),
        })
    }

    fn restore_storage(&mut self) -> Result<()> {
        let storage = &self.trace.storage;
        if !storage.cookies.is_empty() {
            let cookies: Vec<_> = storage.cookies.iter().map(cookie_param).collect();
            self.call::<IgnoredAny>(
                BROWSER,
                "Storage.setCookies",
                json!({ "cookies": cookies, "browserContextId": self.context }),
            )?;
        }
        for origin in &storage.origins {
            evaluate_on_origin::<IgnoredAny>(
                self.connection,
                &self.page,
                &origin.origin,
                scripts::invocation("restoreStorage", origin),
            )?;
        }
        Ok(())
    }
}

fn cookie_param(cookie: &Cookie) -> Value {
    let mut param = json!(cookie);
    // A cookie given by its domain would reach subdomains too.
    if !cookie.domain.starts_with('.') {
        param["url"] = format!("{}://{}", if cookie.secure { "https" } else { "http" }, cookie.domain).into();
        param["domain"] = "".into();
    }
    param
}
