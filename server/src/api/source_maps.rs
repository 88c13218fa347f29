//! Source maps that an app does not publish. Workers use them, and no route gives them out.

use axum::body::Body;
use axum::extract::Query;
use axum::http::{HeaderMap, StatusCode};
use jstrace_sources::check_map;
use serde::Deserialize;
use utoipa::IntoParams;

use super::App;
use super::bodies::Spooled;
use super::caller::Member;
use super::problem::{Problem, Result};
use super::projects::checked_origin;

const LONGEST_PATH: usize = 500;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct MapName {
    /// The origin at which its traces begin, such as `https://shop.example`.
    app: String,
    /// Its path within the build, such as `assets/main-1f3a.js.map`.
    path: String,
}

/// Stores a source map for later reductions, in place of one with the same path.
#[utoipa::path(
    put, path = "/api/v1/source-maps", params(MapName),
    request_body(description = "The map, plain or gzipped", content(("application/json"), ("application/gzip"))),
    responses((status = NO_CONTENT, description = "It is stored"))
)]
pub(super) async fn put_source_map(
    service: App,
    _: Member,
    Query(name): Query<MapName>,
    headers: HeaderMap,
    body: Body,
) -> Result<StatusCode> {
    let app = checked_origin(&name.app)?;
    if name.path.is_empty() || name.path.len() + app.len() > LONGEST_PATH || name.path.contains(char::is_control) {
        return Err(Problem::invalid(format!("`path` must be one line, and with `app` at most {LONGEST_PATH} bytes.")));
    }
    let spooled = Spooled::receive(&headers, body, service.options.most_upload_bytes).await?;
    let (map, _room) = spooled.read_in(service.room_for_a_trace().await?, |map| check_map(&map).map(|()| map)).await?;
    let map = map.map_err(|cause| Problem::invalid(format!("The source map {cause}.")))?;
    service.store.keep_source_map(&app, &name.path, map).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Deletes a source map. The results that were made with it stay as they are.
#[utoipa::path(delete, path = "/api/v1/source-maps", params(MapName), responses((status = NO_CONTENT, description = "It is gone")))]
pub(super) async fn delete_source_map(service: App, _: Member, Query(name): Query<MapName>) -> Result<StatusCode> {
    let was_there = service.store.delete_source_map(&checked_origin(&name.app)?, &name.path).await?;
    was_there.then_some(StatusCode::NO_CONTENT).ok_or_else(|| Problem::no_such("source map"))
}
