//! Talks to a jstrace service.

use std::io::{Read, Write};
use std::time::Duration;

use anyhow::{anyhow, bail};
use flate2::Compression;
use flate2::write::GzEncoder;
use jstrace_server::Status;
use jstrace_trace::Symptom;
use reqwest::blocking::{RequestBuilder, Response};
use reqwest::redirect::Policy;
use reqwest::{Method, StatusCode};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use url::Url;

const CONNECT_WAIT: Duration = Duration::from_secs(10);
/// The largest trace, on a slow line.
const ANSWER_WAIT: Duration = Duration::from_secs(600);
/// Just over the largest trace, so that reading it names the limit.
const LONGEST_ANSWER: u64 = 513 << 20;

pub(crate) struct Client {
    http: reqwest::blocking::Client,
    server: Url,
    token: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct Link {
    pub(crate) id: String,
    pub(crate) url: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct State {
    pub(crate) status: Status,
    pub(crate) symptom_definition: Option<Symptom>,
    pub(crate) steps: Steps,
    pub(crate) message: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct Steps {
    pub(crate) before: usize,
    pub(crate) after: Option<usize>,
}

impl Client {
    pub(crate) fn new(server: Url, token: Option<String>) -> anyhow::Result<Self> {
        jstrace_collector::prepare_tls();
        let mut http = reqwest::blocking::Client::builder().connect_timeout(CONNECT_WAIT).timeout(ANSWER_WAIT);
        if is_loopback(&server) {
            http = http.no_proxy();
        }
        Ok(Self { http: http.redirect(Policy::none()).build()?, server, token })
    }

    pub(crate) fn upload(&self, trace: Vec<u8>, query: &[(&str, String)]) -> anyhow::Result<Link> {
        self.parse(self.send(with_packed(self.request(Method::POST, "traces", query), trace)?)?)
    }

    pub(crate) fn upload_source_map(&self, app: &str, path: &str, map: Vec<u8>) -> anyhow::Result<()> {
        let request = self.request(Method::PUT, "source-maps", &[("app", app.into()), ("path", path.into())]);
        self.send(with_packed(request, map)?).map(drop)
    }

    pub(crate) fn share(&self, id: &str) -> anyhow::Result<Link> {
        self.parse(self.send(self.request(Method::POST, &format!("traces/{id}/shares"), &[]))?)
    }

    pub(crate) fn state(&self, id: &str, query: &[(&str, String)]) -> anyhow::Result<State> {
        self.parse(self.send(self.request(Method::GET, &format!("traces/{id}"), query))?)
    }

    pub(crate) fn download(&self, id: &str, file: &str, query: &[(&str, String)]) -> anyhow::Result<Vec<u8>> {
        self.send(self.request(Method::GET, &format!("traces/{id}/{file}"), query))
    }

    fn request(&self, method: Method, path: &str, query: &[(&str, String)]) -> RequestBuilder {
        let mut url = self.server.clone();
        url.set_path(&format!("/api/v1/{path}"));
        url.query_pairs_mut().clear().extend_pairs(query);
        let request = self.http.request(method, url);
        match &self.token {
            Some(token) => request.bearer_auth(token.trim()),
            None => request,
        }
    }

    fn send(&self, request: RequestBuilder) -> anyhow::Result<Vec<u8>> {
        #[derive(Deserialize)]
        struct Problem {
            detail: String,
        }
        let origin = self.origin();
        let response: Response = request.send().map_err(|error| {
            let cause = jstrace_collector::innermost_cause(&error);
            anyhow!("{origin} cannot be reached: {cause}. Check the address, and that `jstrace serve` is running.")
        })?;
        let (status, mut bytes) = (response.status(), Vec::new());
        response
            .take(LONGEST_ANSWER)
            .read_to_end(&mut bytes)
            .map_err(|cause| anyhow!("{origin} broke off its answer: {cause}."))?;
        match serde_json::from_slice(&bytes) {
            _ if status.is_success() => Ok(bytes),
            _ if status == StatusCode::UNAUTHORIZED && self.token.is_none() => {
                bail!("{origin} needs a token. Give --token, or set JSTRACE_TOKEN and JSTRACE_SERVER={origin}.")
            }
            Ok(Problem { detail }) => bail!("{origin} answered {status}: {detail}"),
            Err(_) => bail!("{origin} answered {status}, and not as a jstrace service does. Check the address."),
        }
    }

    fn parse<T: DeserializeOwned>(&self, answer: Vec<u8>) -> anyhow::Result<T> {
        let foreign = |_| anyhow!("{} did not answer as a jstrace service does. Check the address.", self.origin());
        serde_json::from_slice(&answer).map_err(foreign)
    }

    fn origin(&self) -> String {
        self.server.origin().ascii_serialization()
    }
}

fn with_packed(request: RequestBuilder, mut file: Vec<u8>) -> std::io::Result<RequestBuilder> {
    if !file.starts_with(&[0x1f, 0x8b]) {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&file)?;
        file = encoder.finish()?;
    }
    Ok(request.header("content-type", "application/gzip").body(file))
}

pub(crate) fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(url::Host::Ipv4(address)) => address.is_loopback(),
        Some(url::Host::Ipv6(address)) => address.is_loopback(),
        host => host == Some(url::Host::Domain("localhost")),
    }
}

/// The environment is read here, because clap could not say where a token came from.
pub(crate) fn token_from_environment() -> Option<String> {
    ["JSTRACE_TOKEN", "JSTRACE_ADMIN_TOKEN"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|token| !token.is_empty()))
}

pub(crate) fn parse_origin(address: &str) -> Result<Url, String> {
    let url = Url::parse(address).ok().filter(|url| matches!(url.scheme(), "http" | "https") && url.path() == "/");
    url.ok_or_else(|| "give a scheme and a host with no path, such as https://jstrace.example.com".into())
}
