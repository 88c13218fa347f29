//! Deletes what is old or unused, a little at a time, so that uploads go on meanwhile.

use std::time::Duration;

use super::session::values;
use super::{Result, Store};
use crate::time::ago;

/// A visit that has sent nothing for this long will not be reported.
const VISITS_IDLE: Duration = Duration::from_secs(4 * 3600);
/// Past this the oldest go early, so that a public key cannot fill the disk.
const VISITS_BYTES: i64 = 4 << 30;
const RESOURCES_KEPT: Duration = Duration::from_secs(24 * 3600);

impl Store {
    /// Returns how many it deleted.
    pub(crate) async fn expire_traces(&self, kept_for: Duration) -> Result<usize> {
        let mut deleted = 0;
        loop {
            let select = "SELECT id FROM traces WHERE created < $1 LIMIT 100";
            let old: Vec<(String,)> = self.session().await?.all(select, values![ago(kept_for)]).await?;
            if old.is_empty() {
                return Ok(deleted);
            }
            for (id,) in old {
                deleted += usize::from(self.delete_trace(&id).await?);
            }
        }
    }

    pub(crate) async fn expire_visits(&self) -> Result<()> {
        let select =
            "SELECT id FROM (SELECT id, updated, sum(bytes) OVER (ORDER BY updated DESC) AS held FROM visits) visits
                      WHERE updated < $1 OR held > $2";
        let mut session = self.session().await?;
        for (id,) in session.all::<(String,)>(select, values![ago(VISITS_IDLE), VISITS_BYTES]).await? {
            session.execute("DELETE FROM visits WHERE id = $1", values![&id]).await?;
        }
        drop(session);
        self.tidy_queue().await
    }

    /// Reads the whole index of bodies, so it is for now and then.
    pub(crate) async fn expire_bodies(&self) -> Result<()> {
        let mut session = self.session().await?;
        session.execute("DELETE FROM resources WHERE fetched < $1", values![ago(RESOURCES_KEPT)]).await?;
        let select = "SELECT hash FROM bodies b WHERE NOT EXISTS (SELECT 1 FROM file_bodies WHERE hash = b.hash)
                      AND NOT EXISTS (SELECT 1 FROM resources WHERE hash = b.hash)";
        for (hash,) in session.all::<(String,)>(select, values![]).await? {
            session.drop_body_if_unused(&hash).await?;
        }
        Ok(())
    }
}
