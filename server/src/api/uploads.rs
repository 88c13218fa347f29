//! The routes that start a reduction.

use axum::Json;
use axum::body::{Body, Bytes};
use axum::extract::Query;
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use jstrace_trace::{Flaw, Symptom, parse_trace};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::App;
use super::bodies::Spooled;
use super::caller::{Links, Member, Seen, TracePath};
use super::problem::{Problem, Result};
use crate::reduction::{LevelName, Method, Order, StrategyName};
use crate::store::{FileName, Project};
use crate::{blocking, intake};

const LONGEST_NAME: usize = 200;

/// At most one of `error`, `when` and `reaches`.
#[derive(Default, Deserialize, IntoParams, ToSchema)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct ReductionRequest {
    /// An uncaught error that contains this text.
    error: Option<String>,
    /// A JavaScript expression that is true in the page once the bug has struck.
    when: Option<String>,
    /// A line that is run, such as `cart.js:41`.
    reaches: Option<String>,
    strategy: Option<StrategyName>,
    level: Option<LevelName>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Filing {
    /// Shown with the trace, and searched. At most 200 characters.
    name: Option<String>,
    /// A project's id. Where absent, the first project that lists the trace's origin, else `default`.
    project: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Queued {
    id: String,
    /// The trace's page.
    url: String,
    /// The number of the reduction, from 1.
    reduction: i64,
}

type Created = (StatusCode, [(HeaderName, String); 1], Json<Queued>);

/// Stores a trace and starts its reduction.
///
/// With no symptom, it is the one stored in the trace, else the trace's last uncaught error.
#[utoipa::path(
    post, path = "/api/v1/traces", params(ReductionRequest, Filing),
    request_body(description = "The trace file, plain or gzipped", content(("application/json"), ("application/gzip"))),
    responses((status = CREATED, description = "It is stored", body = Queued))
)]
pub(super) async fn upload_trace(
    service: App,
    Member(token): Member,
    links: Links,
    Query(Filing { name, project }): Query<Filing>,
    Query(mut query): Query<serde_json::Map<String, serde_json::Value>>,
    headers: HeaderMap,
    body: Body,
) -> Result<Created> {
    service.limits.uploads.take(&token.id)?;
    // The rest of the query must all be known: a misspelt symptom would have another bug reduced.
    query.retain(|field, _| field != "name" && field != "project");
    let name = name.unwrap_or_default();
    if name.chars().count() > LONGEST_NAME {
        return Err(Problem::invalid(format!("The name is longer than {LONGEST_NAME} characters.")));
    }
    let request: ReductionRequest = serde_json::from_value(query.into())
        .map_err(|cause| Problem::invalid(format!("The query is not valid: {cause}.")))?;
    let order = request.into_order()?;
    let projects = service.store.projects().await?;
    if project.as_ref().is_some_and(|id| !projects.iter().any(|project| project.id == *id)) {
        return Err(Problem::invalid("No project has this id. GET /api/v1/projects lists them."));
    }

    if headers.get(header::CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/")) {
        let detail = "The body is a form. Send the trace itself, as `curl --data-binary @trace.json` does.";
        return Err(Problem::new(StatusCode::BAD_REQUEST, detail));
    }
    let spooled = Spooled::receive(&headers, body, service.options.most_upload_bytes).await?;
    let room = service.room_for_a_trace().await?;
    let (prepared, _room) = spooled.read_in(room, move |bytes| intake::prepare(&bytes, &name, order)).await?;
    let new = prepared?;
    let listing = projects.iter().find(|project| project.origins.0.contains(&new.app)).map(|project| &project.id);
    let project = project.as_ref().or(listing).map_or(Project::DEFAULT, String::as_str);
    let id = service.store.add_trace(project, None, &new).await?.unwrap_or_default();
    tracing::info!(trace = id, token = token.id, steps = new.steps, "stored a trace");
    Ok(created(id, 1, &links))
}

/// Reduces a trace again.
///
/// With no symptom, it is that of the latest reduction. One that is under way ends. Earlier results stay.
#[utoipa::path(
    post, path = "/api/v1/traces/{id}/reductions", params(TracePath), request_body = Option<ReductionRequest>,
    responses((status = CREATED, description = "It is queued", body = Queued))
)]
pub(super) async fn reduce_again(
    service: App,
    Member(token): Member,
    Seen { trace, .. }: Seen,
    links: Links,
    body: Bytes,
) -> Result<Created> {
    service.limits.uploads.take(&token.id)?;
    let request = if body.is_empty() { Ok(ReductionRequest::default()) } else { serde_json::from_slice(&body) };
    let mut order =
        request.map_err(|cause| Problem::invalid(format!("The body is not valid: {cause}.")))?.into_order()?;
    order.symptom = match order.symptom {
        None => trace.symptom.0.clone(),
        Some(error @ Symptom::Error { .. }) => {
            let room = service.room_for_a_trace().await?;
            let bytes = service.store.file(&trace.reduction(), FileName::Original).await?.unwrap_or_default();
            let pinned = move || (parse_trace(&bytes).map(|original| intake::symptom_in(&original, Some(error))), room);
            blocking(pinned).await.0?
        }
        other => other,
    };
    if order.symptom.is_none() {
        return Err(Problem::invalid(
            "The trace has no uncaught error. Say what shows the bug, with `when` or `reaches`.",
        ));
    }
    let number = service.store.reduce_again(&trace, &order).await?.ok_or_else(|| Problem::no_such("trace"))?;
    Ok(created(trace.id, number, &links))
}

fn created(id: String, reduction: i64, links: &Links) -> Created {
    let location = [(header::LOCATION, format!("/api/v1/traces/{id}"))];
    (StatusCode::CREATED, location, Json(Queued { url: links.trace(&id), id, reduction }))
}

impl ReductionRequest {
    fn into_order(self) -> Result<Order> {
        let [error, when, reaches] =
            [self.error, self.when, self.reaches].map(|text| text.filter(|text| !text.is_empty()));
        let symptom = match (error, when, reaches) {
            (None, None, None) => None,
            (Some(text), None, None) => Some(Symptom::Error { text, like: None }),
            (None, Some(expression), None) => Some(Symptom::When { expression }),
            (None, None, Some(place)) => {
                Some(Symptom::reaching(&place).map_err(|advice| Problem::invalid(format!("`reaches`: {advice}.")))?)
            }
            _ => return Err(Problem::invalid("Give only one of `error`, `when` and `reaches`.")),
        };
        if self.strategy == Some(StrategyName::Search) && self.level.is_some() {
            return Err(Problem::invalid("The strategy `search` takes no slice, so it has no `level`."));
        }
        let method = Method { strategy: self.strategy.unwrap_or_default(), level: self.level.unwrap_or_default() };
        Ok(Order { symptom, method })
    }
}

impl From<Flaw> for Problem {
    fn from(flaw: Flaw) -> Self {
        let status = match flaw {
            Flaw::Unreadable(cause) => return Self::internal(&cause),
            Flaw::TooLarge | Flaw::GzipBomb(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Flaw::Har | Flaw::Flow | Flaw::Foreign | Flaw::Newer(_) | Flaw::TooDeep | Flaw::Invalid(_) => {
                StatusCode::UNPROCESSABLE_ENTITY
            }
            _ => StatusCode::BAD_REQUEST,
        };
        Self::new(status, format!("The file {flaw}"))
    }
}
