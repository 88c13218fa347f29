//! Makes a trace of a reported visit. Servers do this, so that workers need no network but the database.

use std::time::Duration;

use futures_util::{StreamExt, stream};
use jstrace_collector::{Resource, Visit, fetch_resource, fetch_source_maps, named_source_maps};
use url::{Origin, Url};

use crate::reduction::Order;
use crate::store::{self, Store, VisitReport};
use crate::time::ago;
use crate::{blocking, intake};

/// A visit that kills the server must not do so for ever.
const MOST_DELIVERIES: usize = 5;
const FETCHES_AT_ONCE: usize = 6;
/// One bug brings many reports at once, and they need not each ask the app. After a release, this is how long a
/// file of the old one can get into a trace.
const FRESH_FOR: Duration = Duration::from_secs(30);

#[tracing::instrument(name = "report", skip_all, fields(project = report.project))]
pub(super) async fn assemble(store: Store, report: VisitReport, delivery: usize) -> Result<(), String> {
    let outcome = if delivery > MOST_DELIVERIES {
        Err(format!("it was tried {MOST_DELIVERIES} times"))
    } else {
        make_trace(&store, report).await.map_err(|error| error.to_string())?
    };
    match outcome {
        Ok(Some(trace)) => tracing::info!(trace, "stored a trace"),
        Ok(None) => {}
        Err(cause) => tracing::warn!(cause, "a visitor's report gave no trace"),
    }
    Ok(())
}

/// The inner error is one that another try would not mend.
async fn make_trace(store: &Store, report: VisitReport) -> store::Result<Result<Option<String>, String>> {
    let Some(project) = store.project(&report.project).await? else { return Ok(Ok(None)) };
    let origins: Vec<_> =
        project.origins.0.iter().filter_map(|origin| Some(Url::parse(origin).ok()?.origin())).collect();
    let (batches, reporting) = (store.batches(&report).await?, report.batch.clone());
    let mut visit = match blocking(move || Visit::from_batches(&batches, &reporting)).await {
        Ok(visit) => visit,
        Err(cause) => return Ok(Err(cause.to_string())),
    };
    while let wanted @ [_, ..] = &visit.wanted()[..] {
        let fetches: Vec<_> = wanted.iter().map(|url| cached_or_fetched(store, &project.id, url, &origins)).collect();
        let mut fetched = stream::iter(fetches).buffered(FETCHES_AT_ONCE);
        for url in wanted {
            let Some(resource) = fetched.next().await else { break };
            visit.supply(url, resource?);
        }
    }
    let assembled =
        blocking(|| visit.into_trace().map(|trace| (named_source_maps(&trace.exchanges, &trace.bodies), trace)));
    let (named, mut trace) = match assembled.await {
        Ok(assembled) => assembled,
        Err(cause) => return Ok(Err(cause.to_string())),
    };
    let maps = fetch_source_maps(named, &origins).await;
    let prepared = blocking(move || {
        maps.into_iter().for_each(|(script, url, map)| trace.add_source_map(script, url, map));
        let bytes = serde_json::to_vec(&trace).map_err(|cause| cause.to_string())?;
        drop(trace);
        // It is read as any upload is, because the page could have sent anything.
        intake::prepare(&bytes, "", Order::default()).map_err(|flaw| format!("the trace {flaw}"))
    });
    let source = format!("{}/{}/{}", report.project, report.visit, report.batch);
    match prepared.await {
        Ok(new) => store.add_trace(&project.id, Some(&source), &new).await.map(Ok),
        Err(cause) => Ok(Err(cause)),
    }
}

async fn cached_or_fetched(
    store: &Store,
    project: &str,
    url: &Url,
    origins: &[Origin],
) -> store::Result<Result<Resource, String>> {
    let mut stale = None;
    if origins.contains(&url.origin())
        && let Some((answer, body, fetched)) = store.resource(project, url.as_str()).await?
        && let Ok(resource) = serde_json::from_str(&answer)
    {
        let resource = Resource { body, ..resource };
        if fetched > ago(FRESH_FOR) {
            return Ok(Ok(resource));
        }
        stale = Some(resource);
    }
    match fetch_resource(url, origins).await {
        Ok(resource) => {
            let answer = serde_json::to_string(&resource).map_err(|cause| store::Error::Encode(cause.into()))?;
            store.keep_resource(project, url.as_str(), &answer, resource.body.clone()).await?;
            Ok(Ok(resource))
        }
        Err(cause) => Ok(stale.ok_or(cause)),
    }
}
