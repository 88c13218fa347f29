//! Fetches a resource whose address a stranger's batch has named.

use std::error::Error;
use std::sync::LazyLock;
use std::time::Duration;

use reqwest::header::{ACCEPT, HeaderMap};
use reqwest::{Client, ClientBuilder, redirect};
use url::{Origin, Url};

use crate::reports::Headers;
use crate::resource::{Hop, MAX_RESOURCE_BYTES, Resource};

const MOST_HOPS: usize = 10;
const TIME_LIMIT: Duration = Duration::from_secs(20);

static CLIENT: LazyLock<reqwest::Result<Client>> =
    LazyLock::new(|| http_client().user_agent(concat!("jstrace/", env!("CARGO_PKG_VERSION"))).build());

/// Asks only `origins`, also on the way of redirects, and sends no credentials. An error says why in a few words.
pub async fn fetch_resource(url: &Url, origins: &[Origin]) -> Result<Resource, String> {
    let fetched = tokio::time::timeout(TIME_LIMIT, follow(url.clone(), origins)).await;
    fetched.unwrap_or_else(|_| Err(format!("it did not come within {} s", TIME_LIMIT.as_secs())))
}

/// Follows no redirect, keeps no cookie, and takes no proxy from the environment.
pub fn http_client() -> ClientBuilder {
    prepare_tls();
    Client::builder().no_proxy().redirect(redirect::Policy::none()).referer(false)
}

/// Must come before any HTTP client is made.
pub fn prepare_tls() {
    // It fails only where a provider is installed already.
    #[expect(deprecated, reason = "the other provider takes minutes to build")]
    drop(rustls::crypto::ring::default_provider().install_default());
}

/// Such as `Connection refused`, where the error itself says only that a request failed.
pub fn innermost_cause(error: &(dyn Error + 'static)) -> String {
    error.source().map_or_else(|| error.to_string(), innermost_cause)
}

async fn follow(mut url: Url, origins: &[Origin]) -> Result<Resource, String> {
    let client = CLIENT.as_ref().map_err(|error| innermost_cause(error))?;
    let mut hops = Vec::new();
    while hops.len() <= MOST_HOPS {
        if !matches!(url.scheme(), "http" | "https") || !origins.contains(&url.origin()) {
            let subject = if hops.is_empty() {
                "its origin".into()
            } else {
                format!("it leads to {}, which", url.origin().ascii_serialization())
            };
            return Err(format!("{subject} is not among the listed origins"));
        }
        if !url.username().is_empty() || url.password().is_some() {
            return Err("its address holds credentials".into());
        }
        let request = client.get(url.clone()).header(ACCEPT, "*/*");
        let mut response = request.send().await.map_err(|error| innermost_cause(&error))?;
        let (status, headers) = (response.status(), pairs_of(response.headers()));
        if let Some((_, location)) = headers.iter().find(|(name, _)| name == "location" && status.is_redirection()) {
            url = url.join(location).map_err(|cause| format!("it leads to no address: {cause}"))?;
            url.set_fragment(None);
            hops.push(Hop { status: status.as_u16(), headers, location: url.to_string() });
            continue;
        }
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(|error| innermost_cause(&error))? {
            body.extend(&chunk[..]);
            if body.len().max(response.content_length().unwrap_or(0) as usize) > MAX_RESOURCE_BYTES {
                return Err(format!("it is larger than {} MiB", MAX_RESOURCE_BYTES >> 20));
            }
        }
        return Ok(Resource { hops, status: status.as_u16(), headers, body });
    }
    Err(format!("it redirects more than {MOST_HOPS} times"))
}

fn pairs_of(headers: &HeaderMap) -> Headers {
    let kept = headers.iter().filter(|(name, _)| *name != "set-cookie");
    kept.map(|(name, value)| (name.to_string(), String::from_utf8_lossy(value.as_bytes()).into())).collect()
}

#[cfg(test)]
mod tests;
