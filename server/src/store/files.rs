//! The files of a trace and its reductions, and the bodies that they share.

use super::session::{Session, values};
use super::{Packed, Result, Store};
use crate::reduction::ReductionId;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum FileName {
    Original,
    Reduced,
    Details,
    Playwright,
    Devtools,
    Html,
    Screenshot(usize),
}

impl FileName {
    /// The `reduction` and `name` of its row.
    fn key(self, reduction: i64) -> (i64, String) {
        match self {
            Self::Original => (0, "original".into()),
            Self::Reduced => (reduction, "reduced".into()),
            Self::Details => (reduction, "details".into()),
            Self::Playwright => (reduction, "playwright".into()),
            Self::Devtools => (reduction, "devtools".into()),
            Self::Html => (reduction, "html".into()),
            Self::Screenshot(number) => (reduction, format!("screenshot-{number}")),
        }
    }
}

impl Store {
    pub(crate) async fn file(&self, of: &ReductionId, name: FileName) -> Result<Option<Vec<u8>>> {
        let (reduction, name) = name.key(of.number);
        let key = values![&of.trace, reduction, &name];
        let mut session = self.session().await?;
        // The file is read last, so that one that is deleted meanwhile is missing, and not full of holes.
        let places = "SELECT place, hash, gzip FROM file_bodies JOIN bodies USING (hash)
                      WHERE trace = $1 AND reduction = $2 AND name = $3 ORDER BY place";
        let file = "SELECT gzip FROM files WHERE trace = $1 AND reduction = $2 AND name = $3";
        let mut packed = Packed::default();
        for (place, hash, gzip) in session.all::<(i64, String, Vec<u8>)>(places, key).await? {
            packed.places.push((place, hash.clone()));
            packed.bodies.insert(hash, gzip);
        }
        let Some((gzip,)) = session.one(file, key).await? else { return Ok(None) };
        drop(session);
        packed.gzip = gzip;
        Ok(Some(crate::blocking(move || packed.unpack()).await?))
    }
}

impl Session {
    pub(super) async fn add_file(&mut self, of: &ReductionId, name: FileName, file: &Packed) -> Result<()> {
        let (reduction, name) = name.key(of.number);
        let insert = "INSERT INTO files (trace, reduction, name, gzip) VALUES ($1, $2, $3, $4)";
        self.execute(insert, values![&of.trace, reduction, &name, &file.gzip[..]]).await?;
        for (hash, gzip) in &file.bodies {
            self.add_body(hash, gzip).await?;
        }
        for (place, hash) in &file.places {
            let insert = "INSERT INTO file_bodies (trace, reduction, name, place, hash) VALUES ($1, $2, $3, $4, $5)";
            self.execute(insert, values![&of.trace, reduction, &name, *place, hash]).await?;
        }
        Ok(())
    }

    pub(super) async fn add_body(&mut self, hash: &str, gzip: &[u8]) -> Result<()> {
        // The lock keeps a body that is there from being dropped as unused before this transaction refers to it.
        let find = match self {
            Self::Sqlite(_) => "SELECT hash FROM bodies WHERE hash = $1",
            Self::Postgres(_) => "SELECT hash FROM bodies WHERE hash = $1 FOR KEY SHARE",
        };
        while self.one::<(String,)>(find, values![hash]).await?.is_none() {
            self.execute("INSERT INTO bodies (hash, gzip) VALUES ($1, $2) ON CONFLICT DO NOTHING", values![hash, gzip])
                .await?;
        }
        Ok(())
    }

    /// Not for a transaction: where another has just begun to use the body, the foreign key refuses, and it stays.
    pub(super) async fn drop_body_if_unused(&mut self, hash: &str) -> Result<()> {
        let delete = "DELETE FROM bodies WHERE hash = $1 AND NOT EXISTS (SELECT 1 FROM file_bodies WHERE hash = $1)
                      AND NOT EXISTS (SELECT 1 FROM resources WHERE hash = $1)";
        match self.execute(delete, values![hash]).await {
            Err(sqlx::Error::Database(error)) if error.is_foreign_key_violation() => Ok(()),
            other => other.map(drop),
        }
    }
}
