//! Adds, finds and deletes traces. Every transaction locks a trace's row first, and its groups last.

use jstrace_trace::Symptom;
use sqlx::{AssertSqlSafe, FromRow};

use super::session::{Session, values};
use super::{FileName, Json, Packed, Result, Store};
use crate::grouping::{group_of, search_text};
use crate::reduction::{Method, Order, ReductionId, Status};
use crate::secret::new_id;
use crate::time::{Moment, now};

pub(super) const COLUMNS: &str =
    "t.serial, t.id, t.project, t.name, t.url, t.app, t.steps AS recorded_steps, t.created,
    t.reduction AS reductions, t.error_group, r.number, r.symptom, r.symptom_words, r.method, r.status, r.tries, r.stage, r.steps,
    r.replays, r.message, r.finished";

pub(crate) struct NewTrace {
    pub(crate) name: String,
    pub(crate) url: String,
    pub(crate) app: String,
    pub(crate) steps: i64,
    pub(crate) order: Order,
    pub(crate) file: Packed,
}

/// A trace with one of its reductions.
#[derive(Debug, Clone, FromRow)]
pub(crate) struct TraceRow {
    pub(crate) serial: i64,
    pub(crate) id: String,
    pub(crate) project: String,
    pub(crate) name: String,
    pub(crate) url: String,
    pub(crate) app: String,
    pub(crate) recorded_steps: i64,
    pub(crate) created: Moment,
    pub(crate) reductions: i64,
    pub(crate) error_group: String,
    pub(crate) number: i64,
    #[sqlx(try_from = "String")]
    pub(crate) symptom: Json<Option<Symptom>>,
    symptom_words: Option<String>,
    #[sqlx(try_from = "String")]
    pub(crate) method: Json<Method>,
    #[sqlx(try_from = "String")]
    pub(crate) status: Status,
    pub(crate) tries: i64,
    pub(crate) stage: Option<String>,
    pub(crate) steps: Option<i64>,
    pub(crate) replays: i64,
    pub(crate) message: Option<String>,
    pub(crate) finished: Option<Moment>,
}

impl TraceRow {
    pub(crate) fn symptom_in_words(&self) -> Option<String> {
        self.symptom_words.clone().or_else(|| self.symptom.0.as_ref().map(Symptom::to_string))
    }

    pub(crate) fn reduction(&self) -> ReductionId {
        ReductionId { trace: self.id.clone(), number: self.number }
    }
}

impl Store {
    /// Queues its first reduction too. Returns its id, or nothing where `source` has given a trace before.
    pub(crate) async fn add_trace(
        &self,
        project: &str,
        source: Option<&str>,
        new: &NewTrace,
    ) -> Result<Option<String>> {
        let NewTrace { name, url, app, steps, order, file } = new;
        let reduction = ReductionId { trace: new_id(), number: 1 };
        let (group, search) = (group_of(app, order.symptom.as_ref()), search_text(order.symptom.as_ref(), url, name));
        let mut session = self.transaction().await?;
        let insert = "INSERT INTO traces (id, project, name, url, app, steps, source, created, reduction, status, error_group, search)
                      VALUES ($1, $2, $3, $4, $5, $6, $7, $8, 1, 'queued', $9, $10) ON CONFLICT (source) DO NOTHING";
        let row = values![&reduction.trace, project, name, url, app, *steps, source, now(), &group, &search];
        if session.execute(insert, row).await? == 0 {
            return Ok(None);
        }
        session.add_file(&reduction, FileName::Original, file).await?;
        session.add_reduction(&reduction, order).await?;
        session.resize_group(&group, app, 1).await?;
        session.commit().await?;
        Ok(Some(reduction.trace))
    }

    /// With its latest reduction, unless another is named.
    pub(crate) async fn trace(&self, id: &str, reduction: Option<i64>) -> Result<Option<TraceRow>> {
        let select = format!(
            "SELECT {COLUMNS} FROM traces t JOIN reductions r ON r.trace = t.id AND r.number = COALESCE($2, t.reduction)
             WHERE t.id = $1"
        );
        self.session().await?.one(AssertSqlSafe(select), values![id, reduction]).await
    }

    /// Returns whether there was one.
    pub(crate) async fn delete_trace(&self, id: &str) -> Result<bool> {
        let mut session = self.transaction().await?;
        let hashes: Vec<(String,)> =
            session.all("SELECT DISTINCT hash FROM file_bodies WHERE trace = $1", values![id]).await?;
        let delete = "DELETE FROM traces WHERE id = $1 RETURNING error_group, app";
        let Some((group, app)) = session.one::<(String, String)>(delete, values![id]).await? else { return Ok(false) };
        session.resize_group(&group, &app, -1).await?;
        session.commit().await?;
        let mut session = self.session().await?;
        for (hash,) in hashes {
            session.drop_body_if_unused(&hash).await?;
        }
        Ok(true)
    }
}

impl Session {
    /// After a trace has joined or left it.
    pub(super) async fn resize_group(&mut self, group: &str, app: &str, by: i64) -> Result<()> {
        let count = "INSERT INTO error_groups (id, app, size, latest) VALUES ($1, $2, $3, 0)
                     ON CONFLICT (id) DO UPDATE SET size = error_groups.size + $3";
        self.execute(count, values![group, app, by]).await?;
        self.execute("DELETE FROM error_groups WHERE id = $1 AND size = 0", values![group]).await?;
        let lead =
            "UPDATE error_groups SET latest = (SELECT max(serial) FROM traces WHERE error_group = $1) WHERE id = $1";
        self.execute(lead, values![group]).await.map(drop)
    }
}
