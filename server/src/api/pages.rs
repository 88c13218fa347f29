//! The web UI and the other files that are built into the binary.

use std::sync::Arc;

use axum::Router;
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::map_response;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get};

use super::Service;
use crate::secret::hash_of;

/// Only our own files run. Screenshots are fetched with the token, and shown from memory.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";
const SCRIPT: &str = "text/javascript; charset=utf-8";

pub(super) fn routes() -> Router<Arc<Service>> {
    let page = file("text/html; charset=utf-8", include_str!("../../../web-ui/index.html"));
    Router::new()
        .route("/", page.clone())
        .route("/settings", page.clone())
        .route("/traces/{id}", page)
        .route("/assets/main.js", file(SCRIPT, include_str!(concat!(env!("OUT_DIR"), "/main.js"))))
        .route("/assets/main.css", file("text/css; charset=utf-8", include_str!(concat!(env!("OUT_DIR"), "/main.css"))))
        .route("/recorder.js", recorder())
        .route("/api/v1/openapi.json", get(async || ([(header::CONTENT_TYPE, "application/json")], super::openapi())))
}

/// It holds up the parsing of each page of an app, so a browser may use its copy while it asks for a new one.
fn recorder() -> MethodRouter<Arc<Service>> {
    let for_any_page = async |response: Response| {
        let headers = [
            ("cache-control", "public, max-age=600, stale-while-revalidate=86400"),
            ("access-control-allow-origin", "*"),
            ("cross-origin-resource-policy", "cross-origin"),
        ];
        (headers, response)
    };
    file(SCRIPT, jstrace_collector::RECORDER).layer(map_response(for_any_page))
}

fn file(kind: &'static str, text: &'static str) -> MethodRouter<Arc<Service>> {
    let tag = format!("W/\"{}\"", &hash_of(text)[..16]);
    get(async move |request: HeaderMap| {
        let is_cached = request.get(header::IF_NONE_MATCH).is_some_and(|cached| *cached == tag);
        let headers = [
            (header::CONTENT_TYPE, kind),
            (header::ETAG, &tag),
            (header::CACHE_CONTROL, "no-cache"),
            (header::CONTENT_SECURITY_POLICY, POLICY),
        ];
        if is_cached { (StatusCode::NOT_MODIFIED, headers).into_response() } else { (headers, text).into_response() }
    })
}
