//! Projects: the origins that an app records from, its public key, and its bug tracker.

use sqlx::FromRow;

use super::session::values;
use super::{Json, Result, Store, to_json};
use crate::secret::new_secret;
use crate::time::now;
use crate::tracker::Tracker;

#[derive(Clone, FromRow)]
pub(crate) struct Project {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) public_key: String,
    #[sqlx(try_from = "String")]
    pub(crate) origins: Json<Vec<String>>,
    #[sqlx(try_from = "String")]
    pub(crate) tracker: Json<Option<Tracker>>,
}

impl Project {
    /// The id of the project that is always there, and has the traces of origins that no other lists.
    pub(crate) const DEFAULT: &str = "default";

    pub(crate) fn new(id: String, name: String) -> Self {
        Self { id, name, public_key: Self::new_key(), origins: Json(Vec::new()), tracker: Json(None) }
    }

    pub(crate) fn new_key() -> String {
        new_secret("jsk")
    }
}

impl Store {
    /// Leaves one with the same id as it is.
    pub(crate) async fn add_project(&self, project: &Project) -> Result<()> {
        let insert =
            "INSERT INTO projects (id, name, public_key, origins, tracker, created) VALUES ($1, $2, $3, $4, $5, $6)
                      ON CONFLICT DO NOTHING";
        let (origins, tracker) = (to_json(&project.origins.0)?, to_json(&project.tracker.0)?);
        let row = values![&project.id, &project.name, &project.public_key, &origins, &tracker, now()];
        self.session().await?.execute(insert, row).await.map(drop)
    }

    /// All but its key, so that an edit cannot bring back one that was replaced meanwhile.
    pub(crate) async fn update_project(&self, project: &Project) -> Result<()> {
        let update = "UPDATE projects SET name = $2, origins = $3, tracker = $4 WHERE id = $1";
        let (origins, tracker) = (to_json(&project.origins.0)?, to_json(&project.tracker.0)?);
        self.session().await?.execute(update, values![&project.id, &project.name, &origins, &tracker]).await.map(drop)
    }

    pub(crate) async fn replace_key(&self, project: &str) -> Result<()> {
        let update = "UPDATE projects SET public_key = $2 WHERE id = $1";
        self.session().await?.execute(update, values![project, &Project::new_key()]).await.map(drop)
    }

    /// Its traces go to the default project.
    pub(crate) async fn delete_project(&self, id: &str) -> Result<()> {
        let mut session = self.transaction().await?;
        session.execute("UPDATE traces SET project = $2 WHERE project = $1", values![id, Project::DEFAULT]).await?;
        session.execute("DELETE FROM projects WHERE id = $1", values![id]).await?;
        session.commit().await
    }

    pub(crate) async fn projects(&self) -> Result<Vec<Project>> {
        self.session()
            .await?
            .all("SELECT id, name, public_key, origins, tracker FROM projects ORDER BY created", values![])
            .await
    }

    pub(crate) async fn project(&self, id: &str) -> Result<Option<Project>> {
        let select = "SELECT id, name, public_key, origins, tracker FROM projects WHERE id = $1";
        self.session().await?.one(select, values![id]).await
    }

    pub(crate) async fn project_with_key(&self, key: &str) -> Result<Option<Project>> {
        let select = "SELECT id, name, public_key, origins, tracker FROM projects WHERE public_key = $1";
        self.session().await?.one(select, values![key]).await
    }
}
