//! Passes a request to the app, and its answer back as it comes, keeping a copy.

use std::sync::Arc;

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{Extension, Request, State};
use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE, LOCATION};
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use hyper::upgrade::OnUpgrade;
use hyper_util::rt::TokioIo;
use jstrace_collector::{MAX_RESOURCE_BYTES, Resource, innermost_cause};

use crate::cache::{Cached, Change};
use crate::endpoints::OwnOrigin;
use crate::headers::{Purpose, Site, pairs_of};
use crate::injection::{Injector, worker_with_recorder};
use crate::{Shared, random_name};

pub(crate) async fn forward(
    State(shared): State<Arc<Shared>>,
    Extension(OwnOrigin(own)): Extension<OwnOrigin>,
    request: Request,
) -> Response {
    let site = Site { own, upstream: shared.upstream.clone() };
    let purpose = Purpose::of(request.headers());
    pass(shared, &site, request, purpose).await.unwrap_or_else(|error| {
        let cause = innermost_cause(&error);
        let advice =
            format!("jstrace proxy could not reach {}: {cause}. Check that the app is running.", site.upstream);
        match purpose {
            // A script must see the network error that it would have seen. To a browser, this redirect is one.
            Purpose::Data => (StatusCode::TEMPORARY_REDIRECT, [(LOCATION, "about:blank")], advice).into_response(),
            _ => (StatusCode::BAD_GATEWAY, advice).into_response(),
        }
    })
}

async fn pass(shared: Arc<Shared>, site: &Site, request: Request, purpose: Purpose) -> reqwest::Result<Response> {
    let (mut asked, body) = request.into_parts();
    let path = asked.uri.path_and_query().map(|path| path.as_str()).filter(|path| path.starts_with('/'));
    let url = format!("{}{}", site.upstream, path.unwrap_or("/"));
    let mut request =
        shared.client.request(asked.method.clone(), url).headers(site.for_upstream(&asked.headers, purpose));
    if !body.is_end_stream() {
        request = request.body(reqwest::Body::wrap_stream(body.into_data_stream()));
    }
    let answer = request.send().await?;
    let status = answer.status();
    if let Some(browser) = asked.extensions.remove::<OnUpgrade>().filter(|_| status == StatusCode::SWITCHING_PROTOCOLS)
    {
        let headers = answer.headers().clone();
        tokio::spawn(join(browser, answer));
        return Ok((status, headers).into_response());
    }

    let id = random_name();
    let mut headers = site.for_browser(answer.headers(), purpose, &id);
    let reason = answer.extensions().get::<hyper::ext::ReasonPhrase>().cloned().map(Extension);
    let has = |name, start: &str| {
        headers.get(name).is_some_and(|value| value.as_bytes().to_ascii_lowercase().starts_with(start.as_bytes()))
    };
    let has_body = asked.method != Method::HEAD && !matches!(status.as_u16(), 204..=206 | 300..=399);
    let is_page = purpose == Purpose::Page
        && has_body
        && has("content-type", "text/html")
        && !has("content-disposition", "attachment");
    let is_kept = is_page
        || asked.method == Method::GET
            && !matches!(status.as_u16(), 206 | 304)
            && !has(CONTENT_TYPE.as_str(), "text/event-stream");
    let copy = is_kept.then(|| Resource {
        status: status.as_u16(),
        headers: pairs_of(answer.headers()),
        ..Resource::default()
    });
    let mut relay =
        Relay { shared, length: answer.content_length(), answer, copy, page: None, injector: None, served: Vec::new() };

    let body = if purpose == Purpose::Worker && status == StatusCode::OK {
        headers.remove(CONTENT_LENGTH);
        relay.whole_worker().await?.into()
    } else {
        if is_page {
            headers.remove(CONTENT_LENGTH);
            relay.shared.cache.page_began(&id);
            (relay.injector, relay.page) = (Some(Injector::new(site, &relay.shared.key, &id)), Some(id));
        }
        relay.into_body()
    };
    Ok((status, reason, headers, body).into_response())
}

/// The page records what a WebSocket says, so here it is only bytes.
async fn join(browser: OnUpgrade, answer: reqwest::Response) {
    if let (Ok(browser), Ok(mut app)) = tokio::join!(browser, answer.upgrade()) {
        drop(tokio::io::copy_bidirectional(&mut TokioIo::new(browser), &mut app).await);
    }
}

/// An answer on its way.
struct Relay {
    shared: Arc<Shared>,
    answer: reqwest::Response,
    length: Option<u64>,
    /// Absent where it is not kept, or has grown too large.
    copy: Option<Resource>,
    /// The id of a page.
    page: Option<String>,
    injector: Option<Injector>,
    served: Vec<u8>,
}

impl Relay {
    fn into_body(self) -> Body {
        Body::from_stream(stream::try_unfold(Some(self), async |relay| {
            let Some(mut relay) = relay else { return reqwest::Result::Ok(None) };
            let chunk = relay.answer.chunk().await?;
            let (is_last, chunk) = (chunk.is_none(), chunk.unwrap_or_default());
            Ok(Some((relay.pass_on(chunk, is_last), (!is_last).then_some(relay))))
        }))
    }

    fn pass_on(&mut self, mut chunk: Bytes, is_last: bool) -> Bytes {
        self.copy.take_if(|copy| copy.body.len() + chunk.len() > MAX_RESOURCE_BYTES);
        self.copy.iter_mut().for_each(|copy| copy.body.extend_from_slice(&chunk));
        if let Some(injector) = &mut self.injector {
            let mut served = injector.write(&chunk);
            served.extend(self.injector.take_if(|_| is_last).map(Injector::end).unwrap_or_default());
            self.served.extend(if self.copy.is_some() { &served[..] } else { &[] });
            chunk = served.into();
        }
        if is_last {
            let served = std::mem::take(&mut self.served);
            self.keep(if self.page.is_some() { Change::Rewritten(served) } else { Change::None });
        }
        chunk
    }

    /// Whether the script is strict must be known before its first byte is sent.
    async fn whole_worker(mut self) -> reqwest::Result<Vec<u8>> {
        let mut script = Vec::new();
        while let Some(chunk) = self.answer.chunk().await? {
            script.extend(self.pass_on(chunk, false));
        }
        self.keep(Change::LineAdded);
        Ok(worker_with_recorder(&script))
    }

    fn keep(&mut self, change: Change) {
        let Some(resource) = self.copy.take() else { return };
        let cached = Cached::new(resource, change);
        for key in self.page.iter().map(String::as_str).chain([self.answer.url().as_str()]) {
            self.shared.cache.insert(key, cached.clone());
        }
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        match &self.page {
            Some(id) => self.shared.cache.page_ended(id),
            // A body of known length is not asked for its end.
            None if self.copy.as_ref().map(|copy| copy.body.len() as u64) == self.length => self.keep(Change::None),
            None => {}
        }
    }
}
