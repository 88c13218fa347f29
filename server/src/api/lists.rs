//! Lists of traces, newest first.

use axum::Json;
use axum::extract::Query;
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::{IntoParams, ToSchema};

use super::App;
use super::caller::{Links, Member};
use super::problem::{Problem, Result};
use super::traces::TraceView;
use crate::reduction::Status;
use crate::store::Filter;

const USUAL_PAGE: i64 = 50;
const LARGEST_PAGE: i64 = 200;
const LONGEST_TEXT: usize = 500;
const MOST_APPS: i64 = 1000;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Paging {
    /// From 1 to 200. 50, where absent.
    limit: Option<i64>,
    /// The `next` of the page before.
    cursor: Option<String>,
    /// An origin, such as `https://shop.example`.
    app: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Search {
    status: Option<Status>,
    /// A part of the symptom, the start address or the name, in any case.
    text: Option<String>,
    group: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct TracePage {
    traces: Vec<TraceView>,
    /// Absent on the last page.
    next: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct GroupPage {
    groups: Vec<Group>,
    /// Absent on the last page.
    next: Option<String>,
}

/// The traces of one app that have the same error.
#[derive(Serialize, ToSchema)]
struct Group {
    id: String,
    traces: i64,
    latest: TraceView,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Apps {
    /// Origins, at most 1,000.
    apps: Vec<String>,
}

/// Traces, newest first.
#[utoipa::path(
    get, path = "/api/v1/traces", params(Search, Paging), responses((status = OK, description = "A page", body = TracePage))
)]
pub(super) async fn list_traces(
    service: App,
    _: Member,
    links: Links,
    Query(search): Query<Search>,
    Query(paging): Query<Paging>,
) -> Result<Json<TracePage>> {
    let ((before, limit), app) = (paging.bounds()?, paging.app());
    let text = search.text.as_deref().map(str::trim).filter(|text| !text.is_empty());
    if text.is_some_and(|text| text.chars().count() > LONGEST_TEXT) {
        return Err(Problem::invalid(format!("`text` is longer than {LONGEST_TEXT} characters.")));
    }
    let filter = Filter { status: search.status, app: app.as_deref(), group: search.group.as_deref(), text };
    let mut rows = service.store.traces(filter, before, limit + 1).await?;
    let next = cut_to_page(&mut rows, limit).map(|last| last.serial.to_string());
    Ok(Json(TracePage { traces: rows.into_iter().map(|row| TraceView::new(row, &links)).collect(), next }))
}

/// Groups of traces with the same error, by their newest trace.
#[utoipa::path(get, path = "/api/v1/groups", params(Paging), responses((status = OK, description = "A page", body = GroupPage)))]
pub(super) async fn list_groups(
    service: App,
    _: Member,
    links: Links,
    Query(paging): Query<Paging>,
) -> Result<Json<GroupPage>> {
    let (before, limit) = paging.bounds()?;
    let mut rows = service.store.groups(paging.app().as_deref(), before, limit + 1).await?;
    let next = cut_to_page(&mut rows, limit).map(|last| last.latest.serial.to_string());
    let groups = rows.into_iter().map(|row| Group {
        id: row.latest.error_group.clone(),
        traces: row.size,
        latest: TraceView::new(row.latest, &links),
    });
    Ok(Json(GroupPage { groups: groups.collect(), next }))
}

/// The apps that have traces.
#[utoipa::path(get, path = "/api/v1/apps", responses((status = OK, description = "Their origins", body = Apps)))]
pub(super) async fn list_apps(service: App, _: Member) -> Result<Json<Apps>> {
    Ok(Json(Apps { apps: service.store.apps(MOST_APPS).await? }))
}

/// Returns the page's last row, if there are more.
fn cut_to_page<Row>(rows: &mut Vec<Row>, limit: i64) -> Option<&Row> {
    let has_more = rows.len() > limit as usize;
    rows.truncate(limit as usize);
    rows.last().filter(|_| has_more)
}

impl Paging {
    fn bounds(&self) -> Result<(i64, i64)> {
        let before = self.cursor.as_deref().filter(|cursor| !cursor.is_empty()).map_or(Ok(i64::MAX), str::parse);
        let before = before.map_err(|_| Problem::invalid("`cursor` must be the `next` of an earlier page."))?;
        match self.limit.unwrap_or(USUAL_PAGE) {
            limit @ 1..=LARGEST_PAGE => Ok((before, limit)),
            _ => Err(Problem::invalid(format!("`limit` must be from 1 to {LARGEST_PAGE}."))),
        }
    }

    /// Any address of the app will do.
    fn app(&self) -> Option<String> {
        let app = self.app.as_ref().filter(|app| !app.is_empty())?;
        Some(Url::parse(app).map_or(app.clone(), |url| url.origin().ascii_serialization()))
    }
}
