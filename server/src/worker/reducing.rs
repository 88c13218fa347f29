//! One try at a reduction: claims it, has a job's process make it, and stores what came of that.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::watch;
use tokio_util::sync::CancellationToken;

use super::WorkerOptions;
use super::job::{Assignment, Verdict};
use super::supervision::{Files, Progress, supervise};
use crate::reduction::{MOST_TRIES, ReductionId, Status};
use crate::store::{Claim, Ending, FileName, Packed, Store};

/// Also how soon a worker learns that its trace was deleted, or its lease lost.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(300);
/// Keeps a fault that passes, such as a full disk, from using up all tries at once.
const SETBACK_PAUSE: Duration = Duration::from_secs(1);

type Hindrance = Box<dyn std::error::Error + Send + Sync>;

pub(super) struct Worker {
    pub(super) store: Store,
    pub(super) options: WorkerOptions,
    pub(super) stop: CancellationToken,
}

impl Worker {
    /// An error has the queue deliver the job again.
    #[tracing::instrument(name = "job", skip_all, fields(trace = reduction.trace, reduction = reduction.number))]
    pub(super) async fn reduce(self: Arc<Self>, reduction: ReductionId) -> Result<(), String> {
        let tried = self.try_once(reduction).await.map_err(|error| error.to_string());
        if let Err(error) = &tried {
            tracing::warn!(%error, "gave a reduction back to the queue");
            self.stop.run_until_cancelled(tokio::time::sleep(SETBACK_PAUSE)).await;
        }
        tried
    }

    async fn try_once(&self, reduction: ReductionId) -> Result<(), Hindrance> {
        let Some(claim) = self.store.claim(reduction).await? else { return Ok(()) };
        let started = Instant::now();
        tracing::info!(tries = claim.tries, "began a reduction");
        let (progress, mut watched) = watch::channel(None);
        let (verdict, files) = tokio::select! {
            ended = self.run(&claim, &progress) => ended?,
            () = self.report_until_lease_is_lost(&claim, &mut watched) => {
                tracing::info!("dropped a reduction that was deleted, replaced or taken over");
                return Ok(());
            }
            () = self.stop.cancelled() => {
                self.store.release(&claim, None).await?;
                return Err("the worker is stopping".into());
            }
        };
        let files =
            crate::blocking(|| files.into_iter().map(|(name, bytes)| (name, pack(name, &bytes))).collect()).await;
        let ending = match verdict {
            Verdict::Reduced { steps, replays, symptom } => Ending {
                status: Status::Reduced,
                steps: Some(steps),
                replays,
                message: None,
                symptom_words: Some(symptom),
                files,
            },
            Verdict::NotReproduced { replays, symptom, cause } => Ending {
                status: Status::NotReproduced,
                steps: None,
                replays,
                message: Some(cause),
                symptom_words: Some(symptom),
                files,
            },
            Verdict::Failed(cause) => Ending::failure(cause),
            Verdict::OutOfTime => Ending::failure(format!(
                "No result was verified within the limit of {} s (--job-seconds).",
                self.options.time_limit.as_secs()
            )),
            Verdict::Setback(cause) => {
                self.store.release(&claim, Some(&cause)).await?;
                return Err(cause.into());
            }
        };
        if self.store.finish(&claim, &ending).await? {
            let (status, seconds) = (ending.status.name(), started.elapsed().as_secs());
            tracing::info!(status, steps = ending.steps, seconds, "finished a reduction");
        }
        Ok(())
    }

    async fn run(
        &self,
        claim: &Claim,
        progress: &watch::Sender<Option<Progress>>,
    ) -> Result<(Verdict, Files), Hindrance> {
        if claim.tries > MOST_TRIES {
            let cause = claim.setback.as_deref().unwrap_or("its worker died or lost the database.");
            return Ok((
                Verdict::Failed(format!("It was tried {MOST_TRIES} times. The last time: {cause}")),
                Vec::new(),
            ));
        }
        let trace = self.store.file(&claim.reduction, FileName::Original).await?;
        let (Some(trace), Some(symptom)) = (trace, claim.symptom.clone()) else {
            return Err("the trace is gone".into());
        };
        let assignment = Assignment { symptom, method: claim.method, trace_bytes: trace.len() };
        let ended = supervise(&self.options, assignment, trace, (&self.store, &claim.reduction.trace), progress).await;
        Ok(ended.unwrap_or_else(|cause| (Verdict::Setback(format!("the job's process failed: {cause}.")), Vec::new())))
    }

    async fn report_until_lease_is_lost(&self, claim: &Claim, watched: &mut watch::Receiver<Option<Progress>>) {
        loop {
            tokio::time::sleep(PROGRESS_INTERVAL).await;
            let Some(Progress { stage, steps, replays }) = watched.borrow().clone() else { continue };
            // While the database is away the work goes on: the lease may yet hold.
            if let Ok(false) = self.store.note_progress(claim, &stage, steps, replays).await {
                return;
            }
        }
    }
}

fn pack(name: FileName, bytes: &[u8]) -> Packed {
    match (name, str::from_utf8(bytes)) {
        (FileName::Reduced, Ok(text)) => Packed::trace(text),
        _ => Packed::whole(bytes),
    }
}
