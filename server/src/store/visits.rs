//! The batches that script tags send, and the resources that are fetched for them.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::packing::{gunzip, gzip};
use super::session::values;
use super::{Job, Result, Store};
use crate::secret::hash_of;
use crate::time::{Moment, now};

/// Batches that were sent before a report can still be on their way.
const STRAGGLERS: Duration = Duration::from_secs(2);

pub(crate) struct Batch<'a> {
    pub(crate) project: &'a str,
    pub(crate) visit: &'a str,
    pub(crate) name: &'a str,
    pub(crate) reports: bool,
    pub(crate) content: &'a [u8],
}

#[derive(PartialEq)]
pub(crate) enum BatchFate {
    Kept,
    VisitIsFull,
}

/// A page has asked for a trace of its visit, up to this batch.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct VisitReport {
    pub(crate) project: String,
    pub(crate) visit: String,
    pub(crate) batch: String,
}

impl Job for VisitReport {
    const QUEUE: &'static str = "reports";
}

impl Store {
    /// A batch that comes twice is kept once.
    pub(crate) async fn add_batch(&self, batch: Batch<'_>, most_bytes: usize) -> Result<BatchFate> {
        let Batch { project, visit, name, reports, content } = batch;
        let id = format!("{project}/{visit}");
        let mut session = self.transaction().await?;
        let grow = "INSERT INTO visits (id, bytes, updated) VALUES ($1, $2, $3)
                    ON CONFLICT (id) DO UPDATE SET bytes = visits.bytes + $2, updated = $3 RETURNING bytes";
        let held: Option<(i64,)> = session.one(grow, values![&id, content.len() as i64, now()]).await?;
        let insert = "INSERT INTO batches (visit, name, content) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
        if session.execute(insert, values![&id, name, content]).await? == 0 {
            return Ok(BatchFate::Kept);
        }
        if held.is_some_and(|(bytes,)| bytes > most_bytes as i64) {
            return Ok(BatchFate::VisitIsFull);
        }
        if reports {
            let report = VisitReport { project: project.into(), visit: visit.into(), batch: name.into() };
            session.enqueue(&report, STRAGGLERS).await?;
        }
        session.commit().await.map(|()| BatchFate::Kept)
    }

    pub(crate) async fn batches(&self, report: &VisitReport) -> Result<Vec<Vec<u8>>> {
        let id = format!("{}/{}", report.project, report.visit);
        let batches: Vec<(Vec<u8>,)> =
            self.session().await?.all("SELECT content FROM batches WHERE visit = $1", values![&id]).await?;
        Ok(batches.into_iter().map(|(content,)| content).collect())
    }

    /// Its answer, its body, and when it was fetched.
    pub(crate) async fn resource(&self, project: &str, url: &str) -> Result<Option<(String, Vec<u8>, Moment)>> {
        let select = "SELECT answer, gzip, fetched FROM resources JOIN bodies USING (hash) WHERE id = $1";
        let row: Option<(String, Vec<u8>, Moment)> =
            self.session().await?.one(select, values![&resource_id(project, url)]).await?;
        let Some((answer, body, fetched)) = row else { return Ok(None) };
        Ok(Some((answer, crate::blocking(move || gunzip(&body)).await?, fetched)))
    }

    pub(crate) async fn keep_resource(&self, project: &str, url: &str, answer: &str, body: Vec<u8>) -> Result<()> {
        let (hash, body) = crate::blocking(move || (hash_of(&body), gzip(&body))).await;
        let mut session = self.transaction().await?;
        session.add_body(&hash, &body).await?;
        let insert = "INSERT INTO resources (id, answer, hash, fetched) VALUES ($1, $2, $3, $4)
                      ON CONFLICT (id) DO UPDATE SET answer = $2, hash = $3, fetched = $4";
        session.execute(insert, values![&resource_id(project, url), answer, &hash, now()]).await?;
        session.commit().await
    }
}

fn resource_id(project: &str, url: &str) -> String {
    hash_of(format!("{project} {url}"))
}
