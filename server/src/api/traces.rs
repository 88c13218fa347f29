//! One trace.

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use jstrace_trace::Symptom;
use serde::Serialize;
use utoipa::ToSchema;

use super::App;
use super::caller::{Links, Member, Seen, TracePath, WhichReduction};
use super::problem::{Problem, Result};
use crate::reduction::{LevelName, MOST_TRIES, Status, StrategyName};
use crate::store::TraceRow;
use crate::time::rfc3339;

/// A trace, with the state of one of its reductions.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = Trace)]
pub(super) struct TraceView {
    id: String,
    /// Its page.
    url: String,
    /// As given with the upload. It may be empty.
    name: String,
    project: String,
    /// The origin at which the visit began.
    app: String,
    start_url: String,
    /// The same for traces with the same error.
    group: String,
    #[schema(format = DateTime)]
    created: String,
    /// How many reductions it has had.
    reductions: i64,
    /// The number of the reduction that the other fields are about, from 1.
    reduction: i64,
    status: Status,
    /// In words. Absent where there is none to look for.
    symptom: Option<String>,
    /// As the trace format has it.
    #[schema(value_type = Option<Object>)]
    symptom_definition: Option<Symptom>,
    strategy: StrategyName,
    level: LevelName,
    steps: Steps,
    /// While it runs: `replay`, `slice`, `search`, `simplify`, `verify` or `explain`.
    stage: Option<String>,
    replays: i64,
    tries: i64,
    /// Why there is no result, or why the last try ended.
    message: Option<String>,
    #[schema(format = DateTime)]
    finished: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Steps {
    before: i64,
    /// Of the result; while it runs, of the best so far.
    after: Option<i64>,
}

/// A trace and its status.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}", params(TracePath, WhichReduction),
    responses((status = OK, description = "The trace", body = TraceView))
)]
pub(super) async fn get_trace(Seen { trace, .. }: Seen, links: Links) -> Json<TraceView> {
    Json(TraceView::new(trace, &links))
}

/// Deletes a trace with its results and share links, and stops its reduction.
#[utoipa::path(
    delete, path = "/api/v1/traces/{id}", params(TracePath), responses((status = NO_CONTENT, description = "It is gone"))
)]
pub(super) async fn delete_trace(
    service: App,
    Member(token): Member,
    Path(path): Path<TracePath>,
) -> Result<StatusCode> {
    if !service.store.delete_trace(&path.id).await? {
        return Err(Problem::no_such("trace"));
    }
    tracing::info!(trace = path.id, token = token.id, "deleted a trace");
    Ok(StatusCode::NO_CONTENT)
}

impl TraceView {
    pub(super) fn new(row: TraceRow, links: &Links) -> Self {
        Self {
            url: links.reduction(&row, None),
            symptom: row.symptom_in_words(),
            id: row.id,
            name: row.name,
            project: row.project,
            app: row.app,
            start_url: row.url,
            group: row.error_group,
            created: rfc3339(row.created),
            reductions: row.reductions,
            reduction: row.number,
            status: row.status,
            symptom_definition: row.symptom.0,
            strategy: row.method.0.strategy,
            level: row.method.0.level,
            steps: Steps { before: row.recorded_steps, after: row.steps },
            stage: row.stage,
            replays: row.replays,
            tries: row.tries.min(MOST_TRIES),
            message: row.message,
            finished: row.finished.map(rfc3339),
        }
    }
}
