//! What a profile of the user's holds for an app before the visit.

use std::path::Path;

use jstrace_trace::{Cookie, OriginStorage, Storage};
use serde::Deserialize;
use serde_json::json;
use url::Url;

use crate::chrome::blank::evaluate_on_origin;
use crate::chrome::scripts::{self, Host};
use crate::chrome::{BROWSER, Chrome, ChromeOptions, Client};
use crate::error::Result;

/// Uses a browser of its own, so that the visit and a test tool attached to it never see the page that does the reading.
pub(super) fn read_starting_storage(
    options: &ChromeOptions,
    profile: &Path,
    url: &Url,
) -> Result<(Storage, Vec<String>)> {
    #[derive(Deserialize)]
    struct Cookies {
        cookies: Vec<Cookie>,
    }
    #[derive(Deserialize)]
    struct Read {
        storage: OriginStorage,
        warnings: Vec<String>,
    }
    // The same kind of browser as the recording's, because the headless shell lays its profile out differently.
    let options = ChromeOptions { path: Some(options.find()?), headed: false, ..options.clone() };
    let mut chrome = Chrome::closed_off(&options, Some(profile), false)?;
    let connection = &mut chrome.connection;
    let (_, session) = scripts::open_page(connection, json!({}))?;
    scripts::inject(connection, &session, Host::Frame, &scripts::recorder());
    let origin = url.origin().ascii_serialization();
    let Read { storage, warnings } =
        evaluate_on_origin(connection, &session, &origin, scripts::invocation("readStorage", &()))?;
    let Cookies { mut cookies } = connection.call(BROWSER, "Storage.getCookies", json!({}))?;
    chrome.close();

    // A profile holds the cookies of every site that it has visited, and those are no business of this trace.
    let host = url.host_str().unwrap_or_default();
    cookies.retain(|cookie| {
        cookie.domain.trim_start_matches('.') == host
            || cookie.domain.starts_with('.') && host.ends_with(&cookie.domain)
    });
    Ok((
        Storage { cookies, origins: Some(storage).filter(|storage| !storage.is_empty()).into_iter().collect() },
        warnings,
    ))
}
