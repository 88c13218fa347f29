//! The proxy's own addresses: the recorder, its batches, and the bytes of each page. All else is forwarded.

use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Extension, Path, Request, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, HOST, ORIGIN};
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use jstrace_collector::{MAX_BATCH_BYTES, RECORDER, read_batch};
use url::{Host, Url};

use crate::forwarding::forward;
use crate::{FOLDER, Shared, lock};

/// The origin under which the browser knows the proxy.
#[derive(Clone)]
pub(crate) struct OwnOrigin(pub(crate) String);

pub(crate) fn router(shared: Arc<Shared>) -> Router {
    let recorder = ([(CONTENT_TYPE, "text/javascript; charset=utf-8"), (CACHE_CONTROL, "no-cache")], RECORDER);
    Router::new()
        .route(&format!("{FOLDER}recorder.js"), get(recorder))
        .route(&format!("{FOLDER}api/v1/batches"), post(take_batch).layer(DefaultBodyLimit::max(MAX_BATCH_BYTES)))
        .route(&format!("{FOLDER}pages/{{id}}"), get(give_page))
        .fallback(forward)
        .layer(middleware::from_fn_with_state(shared.clone(), find_own_origin))
        .with_state(shared)
}

/// Another site can make its own name lead to loopback. The app could not tell, since it is sent its usual name.
async fn find_own_origin(State(shared): State<Arc<Shared>>, mut request: Request, next: Next) -> Response {
    let host = request.headers().get(HOST).and_then(|host| host.to_str().ok());
    let Some(own) = host.and_then(|host| Url::parse(&format!("http://{host}")).ok()) else {
        return (StatusCode::BAD_REQUEST, "The request names no host.").into_response();
    };
    if let Some(Host::Domain(name)) = own.host()
        && shared.options.listen.ip().is_loopback()
        && name.rsplit('.').next() != Some("localhost")
        && shared.options.upstream.host_str() != Some(name)
    {
        let advice = format!("jstrace proxy does not answer to this name. Open http://{}.", shared.options.listen);
        return (StatusCode::FORBIDDEN, advice).into_response();
    }
    request.extensions_mut().insert(OwnOrigin(own.origin().ascii_serialization()));
    next.run(request).await
}

async fn take_batch(
    State(shared): State<Arc<Shared>>,
    Extension(OwnOrigin(own)): Extension<OwnOrigin>,
    uri: axum::http::Uri,
    headers: HeaderMap,
    bytes: Bytes,
) -> Response {
    if headers.get(ORIGIN).is_none_or(|origin| *origin != own) {
        return (StatusCode::FORBIDDEN, "Batches are taken only from the proxy's own pages.").into_response();
    }
    if uri.query().and_then(|query| query.strip_prefix("key=")) != Some(&shared.key) {
        return (StatusCode::UNAUTHORIZED, "The page is from an earlier run of the proxy. Load it again.")
            .into_response();
    }
    match tokio::task::block_in_place(|| read_batch(&bytes)) {
        Ok(header) => lock(&shared.visits).add(header, bytes.to_vec(), own).into_response(),
        Err(cause) => (StatusCode::BAD_REQUEST, cause.to_string()).into_response(),
    }
}

async fn give_page(State(shared): State<Arc<Shared>>, Path(id): Path<String>) -> Response {
    // The cache's other keys are addresses, whose answers may be somebody else's.
    let is_id = id.bytes().all(|byte| byte.is_ascii_hexdigit());
    let Some(page) = shared.cache.page(&id).await.filter(|_| is_id) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let acts_on_arrival = |name: &str| matches!(name, "set-cookie" | "clear-site-data" | "link");
    let headers = page.resource.headers.iter().filter(|(name, _)| !acts_on_arrival(name));
    let headers = headers
        .filter_map(|(name, value)| Some((HeaderName::try_from(name).ok()?, HeaderValue::try_from(value).ok()?)));
    (headers.collect::<HeaderMap>(), page.resource.body.clone()).into_response()
}
