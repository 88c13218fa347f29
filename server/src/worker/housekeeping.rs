//! Retention. Every server does it, which does no harm.

use std::time::Duration;

use tokio::time::{MissedTickBehavior, interval};

use crate::store::{Result, Store};

const ROUND: Duration = Duration::from_secs(60);
const ROUNDS_BETWEEN_SWEEPS: u64 = 60;

/// Never returns. It can be dropped at any point.
pub(crate) async fn keep_house(store: Store, traces_kept_for: Option<Duration>) {
    let mut rounds = interval(ROUND);
    rounds.set_missed_tick_behavior(MissedTickBehavior::Delay);
    for round in 0.. {
        rounds.tick().await;
        if let Err(error) = tidy(&store, traces_kept_for, round % ROUNDS_BETWEEN_SWEEPS == 0).await {
            tracing::warn!(%error, "old data could not be deleted");
        }
    }
}

async fn tidy(store: &Store, traces_kept_for: Option<Duration>, sweeps: bool) -> Result<()> {
    if let Some(kept_for) = traces_kept_for
        && let traces @ 1.. = store.expire_traces(kept_for).await?
    {
        tracing::info!(traces, "deleted old traces");
    }
    store.expire_visits().await?;
    if sweeps { store.expire_bodies().await } else { Ok(()) }
}
