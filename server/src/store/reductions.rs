//! The life of a reduction. Each try takes a new lease, and every later write must hold it.

use std::time::Duration;

use jstrace_trace::{Symptom, printable};

use super::session::{Session, values};
use super::{FileName, Job, Json, Packed, Result, Store, TraceRow, to_json};
use crate::grouping::{group_of, search_text};
use crate::reduction::{Method, Order, ReductionId, Status};
use crate::secret::new_id;
use crate::time::now;

const NO_SYMPTOM: &str =
    "The trace has no uncaught error to look for. Reduce it again, with a condition or a line that shows the bug.";
const REPLACED: &str = "A later reduction of this trace took its place.";

impl Job for ReductionId {
    const QUEUE: &'static str = "reductions";
}

pub(crate) struct Claim {
    pub(crate) reduction: ReductionId,
    lease: String,
    pub(crate) symptom: Option<Symptom>,
    pub(crate) method: Method,
    /// With this one.
    pub(crate) tries: i64,
    /// Why the try before this one ended, if it could say.
    pub(crate) setback: Option<String>,
}

pub(crate) struct Ending {
    pub(crate) status: Status,
    pub(crate) steps: Option<i64>,
    pub(crate) replays: i64,
    pub(crate) message: Option<String>,
    pub(crate) symptom_words: Option<String>,
    pub(crate) files: Vec<(FileName, Packed)>,
}

impl Ending {
    pub(crate) fn failure(message: String) -> Self {
        Self {
            status: Status::Failed,
            steps: None,
            replays: 0,
            message: Some(message),
            symptom_words: None,
            files: Vec::new(),
        }
    }
}

impl Store {
    /// Ends the one that is under way, if any. Returns the new one's number, or nothing if the trace is gone.
    pub(crate) async fn reduce_again(&self, trace: &TraceRow, order: &Order) -> Result<Option<i64>> {
        let (id, symptom) = (&trace.id, order.symptom.as_ref());
        let mut session = self.transaction().await?;
        let count = "UPDATE traces SET reduction = reduction + 1 WHERE id = $1 RETURNING reduction, error_group";
        let Some((number, old_group)) = session.one::<(i64, String)>(count, values![id]).await? else {
            return Ok(None);
        };
        let replace = "UPDATE reductions SET status = 'failed', lease = NULL, stage = NULL, steps = NULL, message = $2, finished = $3
                       WHERE trace = $1 AND finished IS NULL";
        session.execute(replace, values![id, REPLACED, now()]).await?;
        session.add_reduction(&ReductionId { trace: id.clone(), number }, order).await?;

        let (group, search) = (group_of(&trace.app, symptom), search_text(symptom, &trace.url, &trace.name));
        session
            .execute("UPDATE traces SET error_group = $2, search = $3 WHERE id = $1", values![id, &group, &search])
            .await?;
        if group != old_group {
            let mut changes = [(group, 1), (old_group, -1)];
            changes.sort();
            for (group, by) in changes {
                session.resize_group(&group, &trace.app, by).await?;
            }
        }
        session.commit().await.map(|()| Some(number))
    }

    /// Nothing, if it has ended or is gone.
    pub(crate) async fn claim(&self, reduction: ReductionId) -> Result<Option<Claim>> {
        #[derive(sqlx::FromRow)]
        struct Claimed {
            #[sqlx(try_from = "String")]
            symptom: Json<Option<Symptom>>,
            #[sqlx(try_from = "String")]
            method: Json<Method>,
            tries: i64,
            message: Option<String>,
        }
        let lease = new_id();
        let mut session = self.transaction().await?;
        session.show_status(&reduction, Status::Running).await?;
        let claim = "UPDATE reductions SET status = 'running', lease = $3, tries = tries + 1, stage = NULL, steps = NULL, replays = 0
                     WHERE trace = $1 AND number = $2 AND finished IS NULL RETURNING symptom, method, tries, message";
        let claimed = session.one(claim, values![&reduction.trace, reduction.number, &lease]).await?;
        let Some(Claimed { symptom, method, tries, message }) = claimed else { return Ok(None) };
        session.commit().await?;
        Ok(Some(Claim { reduction, lease, symptom: symptom.0, method: method.0, tries, setback: message }))
    }

    /// Returns whether the lease still holds, as do the two below.
    pub(crate) async fn note_progress(&self, claim: &Claim, stage: &str, steps: i64, replays: i64) -> Result<bool> {
        let update = "UPDATE reductions SET stage = $4, steps = $5, replays = $6 WHERE trace = $1 AND number = $2 AND lease = $3";
        let row = values![&claim.reduction.trace, claim.reduction.number, &claim.lease, stage, steps, replays];
        Ok(self.session().await?.execute(update, row).await? > 0)
    }

    /// Gives it back for another try. Without a setback the worker is stopping, and this try does not count.
    pub(crate) async fn release(&self, claim: &Claim, setback: Option<&str>) -> Result<bool> {
        let (setback, uncounted) = (setback.map(printable), i64::from(setback.is_none()));
        let mut session = self.transaction().await?;
        session.show_status(&claim.reduction, Status::Queued).await?;
        let update = "UPDATE reductions SET status = 'queued', lease = NULL, stage = NULL, steps = NULL, message = $4, tries = tries - $5
                      WHERE trace = $1 AND number = $2 AND lease = $3";
        let row = values![&claim.reduction.trace, claim.reduction.number, &claim.lease, setback.as_deref(), uncounted];
        if session.execute(update, row).await? == 0 {
            return Ok(false);
        }
        session.commit().await.map(|()| true)
    }

    pub(crate) async fn finish(&self, claim: &Claim, ending: &Ending) -> Result<bool> {
        let (Claim { reduction, lease, .. }, Ending { status, steps, replays, message, symptom_words, files }) =
            (claim, ending);
        let message = message.as_deref().map(printable);
        let words = symptom_words.as_ref().map(|words| words.replace('\0', "\u{fffd}"));
        let mut session = self.transaction().await?;
        session.show_status(reduction, *status).await?;
        let update = "UPDATE reductions SET status = $4, lease = NULL, stage = NULL, steps = $5, replays = $6, message = $7, finished = $8,
                      symptom_words = $9
                      WHERE trace = $1 AND number = $2 AND lease = $3";
        let row = values![
            &reduction.trace,
            reduction.number,
            lease,
            status.name(),
            *steps,
            *replays,
            message.as_deref(),
            now(),
            words.as_deref()
        ];
        if session.execute(update, row).await? == 0 {
            return Ok(false);
        }
        for (name, file) in files {
            session.add_file(reduction, *name, file).await?;
        }
        session.commit().await.map(|()| true)
    }
}

impl Session {
    pub(super) async fn add_reduction(&mut self, reduction: &ReductionId, order: &Order) -> Result<()> {
        let (status, message, finished) = match order.symptom {
            Some(_) => (Status::Queued, None, None),
            None => (Status::NotReproduced, Some(NO_SYMPTOM), Some(now())),
        };
        let (symptom, method) = (to_json(&order.symptom)?, to_json(&order.method)?);
        let insert = "INSERT INTO reductions (trace, number, symptom, method, status, tries, replays, message, created, finished)
                      VALUES ($1, $2, $3, $4, $5, 0, 0, $6, $7, $8)";
        let row =
            values![&reduction.trace, reduction.number, &symptom, &method, status.name(), message, now(), finished];
        self.execute(insert, row).await?;
        self.show_status(reduction, status).await?;
        if status.has_ended() { Ok(()) } else { self.enqueue(reduction, Duration::ZERO).await }
    }

    async fn show_status(&mut self, reduction: &ReductionId, status: Status) -> Result<()> {
        let update = "UPDATE traces SET status = $3 WHERE id = $1 AND reduction = $2";
        self.execute(update, values![&reduction.trace, reduction.number, status.name()]).await.map(drop)
    }
}
