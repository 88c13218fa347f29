//! Links that open one trace, read-only, with no token.

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::App;
use super::caller::{Links, Member, Seen, TracePath, WhichReduction};
use super::problem::{Problem, Result};
use super::reports::{Report, report_of};
use crate::reduction::Status;
use crate::store::ShareRow;
use crate::time::rfc3339;

#[derive(Serialize, ToSchema)]
pub(super) struct Share {
    id: String,
    #[schema(format = DateTime)]
    created: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct NewShare {
    #[serde(flatten)]
    share: Share,
    /// It cannot be had again. What follows `#share=` serves as a bearer token for this trace's `GET` routes.
    url: String,
    /// With this link in it. Absent while there is no result.
    report: Option<Report>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Shares {
    shares: Vec<Share>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub(super) struct SharePath {
    id: String,
    share: String,
}

/// Makes a share link.
#[utoipa::path(
    post, path = "/api/v1/traces/{id}/shares", params(TracePath, WhichReduction),
    responses((status = CREATED, description = "The link", body = NewShare))
)]
pub(super) async fn create_share(
    service: App,
    Member(token): Member,
    seen: Seen,
    links: Links,
) -> Result<(StatusCode, Json<NewShare>)> {
    let (share, secret) = service.store.add_share(seen.trace.id.clone()).await?;
    tracing::info!(trace = share.trace, share = share.id, token = token.id, "made a share link");
    let url = links.reduction(&seen.trace, Some(&secret));
    let seen = Seen { share: Some(secret), ..seen };
    let report =
        if seen.trace.status == Status::Reduced { Some(report_of(&service, &seen, &links).await?) } else { None };
    Ok((StatusCode::CREATED, Json(NewShare { share: share.into(), url, report })))
}

/// The share links of a trace, without their secrets.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}/shares", params(TracePath), responses((status = OK, description = "The links", body = Shares))
)]
pub(super) async fn list_shares(service: App, _: Member, Seen { trace, .. }: Seen) -> Result<Json<Shares>> {
    Ok(Json(Shares { shares: service.store.shares(&trace.id).await?.into_iter().map(Share::from).collect() }))
}

/// Revokes a share link.
#[utoipa::path(
    delete, path = "/api/v1/traces/{id}/shares/{share}", params(SharePath),
    responses((status = NO_CONTENT, description = "It opens nothing now"))
)]
pub(super) async fn revoke_share(service: App, _: Member, Path(path): Path<SharePath>) -> Result<StatusCode> {
    let was_there = service.store.revoke_share(&path.id, &path.share).await?;
    was_there.then_some(StatusCode::NO_CONTENT).ok_or_else(|| Problem::no_such("share link"))
}

impl From<ShareRow> for Share {
    fn from(row: ShareRow) -> Self {
        Self { id: row.id, created: rfc3339(row.created) }
    }
}
