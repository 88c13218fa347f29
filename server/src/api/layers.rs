//! What happens around every request.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::{Body, BodyDataStream, HttpBody, to_bytes};
use axum::extract::{DefaultBodyLimit, MatchedPath, Request};
use axum::http::{HeaderValue, header};
use axum::middleware::{Next, from_fn_with_state, map_request, map_response};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::timeout::RequestBodyTimeoutLayer;

use super::problem::{PROBLEM_TYPE, Problem};
use super::{App, Service};

/// For all but traces and batches.
const LARGEST_JSON: usize = 64 << 10;
const LONGEST_SILENCE_IN_BODY: Duration = Duration::from_secs(60);
const LONGEST_DRAIN: Duration = Duration::from_secs(5);

pub(super) fn around(router: Router<Arc<Service>>, service: &Arc<Service>) -> Router<Arc<Service>> {
    router
        .layer(DefaultBodyLimit::max(LARGEST_JSON))
        .layer(CatchPanicLayer::new())
        .layer(map_response(as_problem))
        .layer(map_response(harden))
        .layer(map_request(drain_when_dropped))
        .layer(RequestBodyTimeoutLayer::new(LONGEST_SILENCE_IN_BODY))
        .layer(CompressionLayer::new().quality(tower_http::CompressionLevel::Fastest))
        .layer(from_fn_with_state(service.clone(), observe))
}

/// The framework's own refusals are plain text, or empty.
async fn as_problem(response: Response) -> Response {
    let (status, kind) = (response.status(), response.headers().get(header::CONTENT_TYPE));
    if status.as_u16() < 400 || kind.is_some_and(|kind| kind == PROBLEM_TYPE) {
        return response;
    }
    let (parts, body) = response.into_parts();
    let text = to_bytes(body, LARGEST_JSON).await.unwrap_or_default();
    let detail = if text.is_empty() {
        "No route has this method and path. See /api/v1/openapi.json.".into()
    } else {
        String::from_utf8_lossy(&text)
    };
    let mut problem = Problem::new(status, detail).into_response();
    problem.headers_mut().extend(parts.headers.get(header::ALLOW).map(|methods| (header::ALLOW, methods.clone())));
    problem
}

/// Whatever is not our own page can hold a trace's text, and must never run as a page of this origin.
async fn harden(mut response: Response) -> Response {
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, "sandbox; default-src 'none'; frame-ancestors 'none'"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// A client that is still sending when it is refused would see a broken connection, and not the cause.
async fn drain_when_dropped(request: Request) -> Request {
    struct Unread(Option<BodyDataStream>);
    impl Drop for Unread {
        fn drop(&mut self) {
            if let Some(rest) = self.0.take() {
                tokio::spawn(tokio::time::timeout(
                    LONGEST_DRAIN,
                    rest.take_while(|chunk| std::future::ready(chunk.is_ok())).count(),
                ));
            }
        }
    }
    if request.body().is_end_stream() || request.headers().contains_key(header::EXPECT) {
        return request;
    }
    request.map(|body| {
        Body::from_stream(stream::unfold(Unread(Some(body.into_data_stream())), async |mut unread| {
            let chunk = unread.0.as_mut()?.next().await?;
            Some((chunk, unread))
        }))
    })
}

/// The query is left out: it can hold a key, or a condition with a user's text.
async fn observe(service: App, request: Request, next: Next) -> Response {
    let (method, path, started) = (request.method().clone(), request.uri().path().to_owned(), Instant::now());
    let route = request.extensions().get::<MatchedPath>().map_or("none", MatchedPath::as_str).to_owned();
    let response = next.run(request).await;
    let (status, seconds) = (response.status().as_u16(), started.elapsed().as_secs_f64());
    if !matches!(route.as_str(), "/healthz" | "/metrics") || status >= 400 {
        tracing::info!(%method, path, status, milliseconds = (seconds * 1000.0) as u64, "answered");
    }
    service.metrics.count(route, status, seconds);
    response
}
