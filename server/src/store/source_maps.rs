//! Source maps that an app does not publish.

use super::packing::{gunzip, gzip};
use super::session::values;
use super::{Result, Store};
use crate::time::now;

impl Store {
    /// In place of one with the same path.
    pub(crate) async fn keep_source_map(&self, app: &str, path: &str, map: Vec<u8>) -> Result<()> {
        let (name, packed) = (path.rsplit('/').next(), crate::blocking(move || gzip(&map)).await);
        let insert = "INSERT INTO source_maps (app, name, path, gzip, created) VALUES ($1, $2, $3, $4, $5)
                      ON CONFLICT (app, name, path) DO UPDATE SET gzip = $4, created = $5";
        self.session().await?.execute(insert, values![app, name, path, &packed[..], now()]).await.map(drop)
    }

    pub(crate) async fn delete_source_map(&self, app: &str, path: &str) -> Result<bool> {
        let delete = "DELETE FROM source_maps WHERE app = $1 AND path = $2";
        Ok(self.session().await?.execute(delete, values![app, path]).await? > 0)
    }

    /// The paths and texts of the maps that have one of these file names, for the app of a trace.
    pub(crate) async fn source_maps_named(&self, trace: &str, names: &[String]) -> Result<Vec<(String, Vec<u8>)>> {
        let select =
            "SELECT path, gzip FROM source_maps WHERE app = (SELECT app FROM traces WHERE id = $1) AND name = $2
                      ORDER BY created DESC LIMIT 8";
        let (mut session, mut packed) = (self.session().await?, Vec::<(String, Vec<u8>)>::new());
        for name in names {
            packed.extend(session.all(select, values![trace, name]).await?);
        }
        drop(session);
        crate::blocking(|| packed.into_iter().map(|(path, map)| Ok((path, gunzip(&map)?))).collect()).await
    }
}
