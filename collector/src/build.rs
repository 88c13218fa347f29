//! The pages, scripts and styles of a running build, under the addresses that a trace has for them.

use std::collections::HashMap;

use jstrace_trace::Response;
use tokio::runtime::Runtime;
use url::{Position, Url};

use crate::{Resource, fetch_resource};

pub struct Build {
    /// Where the visit began, and where that page is in the build.
    recorded: Url,
    start: Url,
    runtime: Runtime,
    fetched: HashMap<Url, Result<Resource, String>>,
}

impl Build {
    /// An `address` with no path stands for the app's origin. Fails if the build does not serve the first page.
    pub fn reach(recorded: &Url, address: &Url) -> Result<Self, String> {
        let start = if address.path() == "/" { moved(recorded, address) } else { address.clone() };
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(|cause| cause.to_string())?;
        let mut build = Self { recorded: recorded.clone(), start: start.clone(), runtime, fetched: HashMap::new() };
        match build.fetch(start.clone()) {
            Ok(Resource { status: ..400, .. }) => Ok(build),
            Ok(Resource { status, .. }) => Err(format!("{start} answered {status}")),
            Err(cause) => Err(format!("{start} could not be had: {cause}")),
        }
    }

    /// Nothing for an address of another origin, which the trace answers. It only ever sends `GET`.
    pub fn file(&mut self, address: &str) -> Option<Result<(Response, Vec<u8>), String>> {
        let url = self.in_build(Url::parse(address).ok()?)?;
        let Resource { hops, status, headers, body } = match self.fetch(url.clone()) {
            Ok(resource) => resource,
            Err(cause) => return Some(Err(format!("{url} could not be had: {cause}"))),
        };
        let (status, headers, body) = match hops
            .first()
            .and_then(|hop| Some((hop.status, Url::parse(&hop.location).ok()?)))
        {
            Some((status, to)) => (status, vec![("location".into(), moved(&to, &self.recorded).into())], Vec::new()),
            None => (status, headers, body),
        };
        let mut response = Response { status, status_text: String::new(), headers, body: String::new(), stream: None };
        response.drop_transport_headers();
        Some(Ok((response, body)))
    }

    fn in_build(&self, url: Url) -> Option<Url> {
        if url.origin() != self.recorded.origin() {
            return (url.origin() == self.start.origin()).then_some(url);
        }
        let mut url = moved(&url, &self.start);
        // A build under another path names its own files by that path, or relative to the page.
        let [old, new] = [&self.recorded, &self.start].map(|page| &page.path()[..=page.path().rfind('/').unwrap_or(0)]);
        let path = match url.path().strip_prefix(old) {
            _ if url.path() == self.recorded.path() => self.start.path().into(),
            Some(rest) if new.len() < old.len() || !url.path().starts_with(new) => format!("{new}{rest}"),
            _ => url.path().into(),
        };
        url.set_path(&path);
        Some(url)
    }

    fn fetch(&mut self, mut url: Url) -> Result<Resource, String> {
        url.set_fragment(None);
        let fetch = |url: &Url| self.runtime.block_on(fetch_resource(url, &[self.start.origin()]));
        self.fetched.entry(url).or_insert_with_key(fetch).clone()
    }
}

fn moved(url: &Url, to: &Url) -> Url {
    Url::parse(&format!("{}{}", to.origin().ascii_serialization(), &url[Position::BeforePath..]))
        .unwrap_or_else(|_| to.clone())
}
