//! The files of a trace. Whatever holds a trace's own text is an attachment.

use axum::Json;
use axum::extract::{Path, Query};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::caller::{Links, Seen, TracePath, WhichReduction};
use super::problem::{Problem, Result};
use super::{App, Service, reports};
use crate::details::Details;
use crate::reduction::Status;
use crate::store::{FileName, TraceRow};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ExportQuery {
    /// `playwright`, where absent.
    #[param(inline)]
    format: Option<Format>,
}

#[derive(Clone, Copy, Default, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Format {
    #[default]
    Playwright,
    Devtools,
    Markdown,
    Html,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub(super) struct ScreenshotPath {
    /// As `details` has it.
    number: usize,
}

/// The trace as it was uploaded, in UTF-8 and unpacked.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}/original", params(TracePath),
    responses((status = OK, description = "A trace file", body = Object))
)]
pub(super) async fn get_original(service: App, Seen { trace, .. }: Seen) -> Result<Response> {
    let _room = service.room_for_a_trace().await?;
    Ok(attachment(&trace, "json", "application/json", service.file(&trace, FileName::Original).await?))
}

/// The reduced trace. Without one, the status is 409.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}/reduced", params(TracePath, WhichReduction),
    responses((status = OK, description = "A trace file", body = Object))
)]
pub(super) async fn get_reduced(service: App, Seen { trace, .. }: Seen) -> Result<Response> {
    let _room = service.room_for_a_trace().await?;
    Ok(attachment(&trace, "reduced.json", "application/json", service.file(&trace, FileName::Reduced).await?))
}

/// The result as a test, a flow or a bug report. Without one, the status is 409.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}/export", params(TracePath, ExportQuery, WhichReduction),
    responses((status = OK, description = "The file", body = String))
)]
pub(super) async fn get_export(
    service: App,
    seen: Seen,
    links: Links,
    Query(query): Query<ExportQuery>,
) -> Result<Response> {
    let trace = &seen.trace;
    Ok(match query.format.unwrap_or_default() {
        Format::Playwright => {
            attachment(trace, "spec.ts", "text/plain; charset=utf-8", service.file(trace, FileName::Playwright).await?)
        }
        Format::Devtools => {
            attachment(trace, "flow.json", "application/json", service.file(trace, FileName::Devtools).await?)
        }
        // Under its own type a browser could be led to show it as a page of ours.
        Format::Html => {
            attachment(trace, "html", "application/octet-stream", service.file(trace, FileName::Html).await?)
        }
        Format::Markdown => {
            let report = reports::report_of(&service, &seen, &links).await?;
            attachment(trace, "md", "text/markdown; charset=utf-8", report.markdown.into())
        }
    })
}

/// The steps, the visit and the graph, once the status is `reduced` or `not_reproduced`. Without them, the status is 409.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}/details", params(TracePath, WhichReduction),
    responses((status = OK, description = "The details", body = Details))
)]
pub(super) async fn get_details(service: App, Seen { trace, .. }: Seen) -> Result<Json<Details>> {
    service.details(&trace).await.map(Json)
}

/// The page before one of the steps that are left, or after the last.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}/screenshots/{number}", params(TracePath, ScreenshotPath, WhichReduction),
    responses((status = OK, description = "The picture", content_type = "image/jpeg"))
)]
pub(super) async fn get_screenshot(
    service: App,
    Seen { trace, .. }: Seen,
    Path(path): Path<ScreenshotPath>,
) -> Result<Response> {
    let jpeg = service.file(&trace, FileName::Screenshot(path.number)).await?;
    Ok(([(header::CONTENT_TYPE, "image/jpeg")], jpeg).into_response())
}

pub(super) fn no_result(trace: &TraceRow) -> Problem {
    let cause = match trace.status {
        Status::Queued | Status::Running => "The reduction has not ended yet.",
        _ => trace.message.as_deref().unwrap_or_default(),
    };
    Problem::new(StatusCode::CONFLICT, format!("There is no result. {cause}"))
}

fn attachment(trace: &TraceRow, extension: &str, kind: &str, bytes: Vec<u8>) -> Response {
    let disposition = format!("attachment; filename=\"trace-{}.{extension}\"", trace.id);
    ([(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, &disposition)], bytes).into_response()
}

impl Service {
    pub(super) async fn details(&self, trace: &TraceRow) -> Result<Details> {
        serde_json::from_slice(&self.file(trace, FileName::Details).await?).map_err(|cause| Problem::internal(&cause))
    }

    async fn file(&self, trace: &TraceRow, name: FileName) -> Result<Vec<u8>> {
        let missing = || {
            if trace.status == Status::Reduced || name == FileName::Original {
                Problem::no_such("file")
            } else {
                no_result(trace)
            }
        };
        self.store.file(&trace.reduction(), name).await?.ok_or_else(missing)
    }
}
