//! What goes into the bug tracker.

use axum::Json;
use jstrace_reducer::BugReport;
use serde::Serialize;
use utoipa::ToSchema;

use super::caller::{Links, Seen, TracePath, WhichReduction};
use super::downloads::no_result;
use super::problem::Result;
use super::{App, Service};
use crate::details::KeptStep;
use crate::reduction::Status;

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Report {
    title: String,
    /// The symptom, the steps, the environment and the link.
    pub(super) markdown: String,
    /// Opens the project's bug tracker with a new issue, filled in. Absent where the project names none.
    pub(super) new_issue_url: Option<String>,
}

/// The result as a bug report. Without a result, the status is 409.
///
/// Its link is the share link with which it was asked for, else one that needs a token.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}/report", params(TracePath, WhichReduction),
    responses((status = OK, description = "The report", body = Report))
)]
pub(super) async fn get_report(service: App, seen: Seen, links: Links) -> Result<Json<Report>> {
    let report = report_of(&service, &seen, &links).await?;
    // Whoever has only a share link is not told where the team's tracker is.
    Ok(Json(Report { new_issue_url: report.new_issue_url.filter(|_| seen.share.is_none()), ..report }))
}

pub(super) async fn report_of(service: &Service, Seen { trace, share }: &Seen, links: &Links) -> Result<Report> {
    if trace.status != Status::Reduced {
        return Err(no_result(trace));
    }
    let details = service.details(trace).await?;
    let tracker = service.store.project(&trace.project).await?.and_then(|project| project.tracker.0);
    let report = BugReport {
        symptom: &trace.symptom_in_words().unwrap_or_default(),
        url: &trace.url,
        steps: &details.steps.iter().map(|step| step.description.clone()).collect::<Vec<_>>(),
        notes: &details.steps.iter().map(KeptStep::notes).collect::<Vec<_>>(),
        recorded_steps: Some(details.visit.len()),
        environment: &details.environment,
        warnings: &details.warnings,
        link: Some(&links.reduction(trace, share.as_deref())),
    };
    let new_issue_url = tracker.and_then(|tracker| tracker.new_issue(&report)).map(String::from);
    Ok(Report { title: report.title(), markdown: report.to_markdown(), new_issue_url })
}
