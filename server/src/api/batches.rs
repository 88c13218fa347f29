//! What script tags send. The key is public, so all that it can do is add to a visit, at a limited rate.

use std::net::{IpAddr, Ipv6Addr, SocketAddr};

use axum::body::Body;
use axum::extract::{ConnectInfo, Query};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use jstrace_collector::{MAX_BATCH_BYTES, MAX_VISIT_BYTES, read_batch};
use serde::Deserialize;
use utoipa::IntoParams;

use super::bodies::Spooled;
use super::problem::{Problem, Result};
use super::{App, Service};
use crate::store::{Batch, BatchFate};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Key {
    /// A project's public key.
    #[serde(default)]
    key: String,
}

/// Takes a batch from `/recorder.js`, whose format is private to the two.
#[utoipa::path(
    post, path = "/api/v1/batches", params(Key), security(()),
    request_body(content(("application/octet-stream"))),
    responses((status = ACCEPTED, description = "It is kept"))
)]
pub(super) async fn take_batch(
    service: App,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    Query(Key { key }): Query<Key>,
    headers: HeaderMap,
    body: Body,
) -> impl IntoResponse {
    // Any page may read why it was refused. No answer holds more than that.
    let cors = [(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"), (header::ACCESS_CONTROL_EXPOSE_HEADERS, "retry-after")];
    (cors, keep(&service, peer.ip(), &key, &headers, body).await.map(|()| StatusCode::ACCEPTED))
}

async fn keep(service: &Service, peer: IpAddr, key: &str, headers: &HeaderMap, body: Body) -> Result<()> {
    let forwarded = last_forwarded(headers).filter(|_| service.options.is_behind_proxy);
    service.limits.batches_by_address.take(&subscriber(forwarded.unwrap_or(peer)))?;
    let project = service.store.project_with_key(key).await?;
    let project = project
        .ok_or_else(|| Problem::new(StatusCode::UNAUTHORIZED, "No project has this key. Check the tag's data-key."))?;
    let origin = headers.get(header::ORIGIN).and_then(|origin| origin.to_str().ok()).unwrap_or_default();
    if !project.origins.0.iter().any(|listed| listed == origin) {
        let detail = format!("The project does not list the origin {origin:?}. Add it in the service's settings.");
        return Err(Problem::new(StatusCode::FORBIDDEN, detail));
    }
    service.limits.batches.take(&project.id)?;

    let spooled = Spooled::receive(headers, body, MAX_BATCH_BYTES as u64).await?;
    let room = service.room_for_a_batch().await?;
    let ((read, content), _room) = spooled.read_in(room, |content| (read_batch(&content), content)).await?;
    let read = read.map_err(|cause| Problem::new(StatusCode::BAD_REQUEST, format!("Refused: {cause}.")))?;
    if read.reports {
        service.limits.reports.take(&project.id)?;
    }
    let batch =
        Batch { project: &project.id, visit: &read.visit, name: &read.name, reports: read.reports, content: &content };
    match service.store.add_batch(batch, MAX_VISIT_BYTES).await? {
        BatchFate::Kept => Ok(()),
        BatchFate::VisitIsFull => {
            let detail = format!("A visit can hold at most {} MiB.", MAX_VISIT_BYTES >> 20);
            Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail))
        }
    }
}

/// The one that our own proxy added. Those before it are whatever the client sent.
fn last_forwarded(headers: &HeaderMap) -> Option<IpAddr> {
    headers.get_all("x-forwarded-for").iter().next_back()?.to_str().ok()?.rsplit(',').next()?.trim().parse().ok()
}

/// With IPv6, one subscriber has all addresses that share their first half.
fn subscriber(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}
