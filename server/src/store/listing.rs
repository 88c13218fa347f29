//! Lists, newest first. A page begins at a serial and not at an offset, and each filter has an index.

use sqlx::{AssertSqlSafe, FromRow};

use super::session::{Value, values};
use super::traces::COLUMNS;
use super::{Result, Store, TraceRow};
use crate::grouping::searchable;
use crate::reduction::Status;

const LATEST_REDUCTION: &str = "JOIN reductions r ON r.trace = t.id AND r.number = t.reduction";
/// The text indexes are of trigrams.
const SHORTEST_INDEXED: usize = 3;

#[derive(Default)]
pub(crate) struct Filter<'a> {
    pub(crate) status: Option<Status>,
    pub(crate) app: Option<&'a str>,
    pub(crate) group: Option<&'a str>,
    pub(crate) text: Option<&'a str>,
}

#[derive(FromRow)]
pub(crate) struct GroupRow {
    pub(crate) size: i64,
    #[sqlx(flatten)]
    pub(crate) latest: TraceRow,
}

impl Store {
    pub(crate) async fn traces(&self, filter: Filter<'_>, before: i64, limit: i64) -> Result<Vec<TraceRow>> {
        let text = filter.text.map(searchable);
        let uses_fts = matches!(self, Self::Sqlite(_))
            && filter.group.is_none()
            && text.as_ref().is_some_and(|text| text.chars().count() >= SHORTEST_INDEXED);
        // SQLite's text index gives its matches in order only as the outer table.
        let (source, serial, text_test, pattern) = if uses_fts {
            let phrase = text.map(|text| format!("\"{}\"", text.replace('"', "\"\"")));
            ("trace_search s CROSS JOIN traces t ON t.serial = s.rowid", "s.rowid", "s.search MATCH $", phrase)
        } else {
            let escaped =
                text.map(|text| format!("%{}%", text.replace('!', "!!").replace('%', "!%").replace('_', "!_")));
            ("traces t", "t.serial", "t.search LIKE $ ESCAPE '!'", escaped)
        };
        let mut select = format!("SELECT {COLUMNS} FROM {source} {LATEST_REDUCTION} WHERE {serial} < $1");
        let mut arguments = values![before, limit].to_vec();
        for (test, value) in [
            ("t.status = $", filter.status.map(Status::name)),
            ("t.app = $", filter.app),
            ("t.error_group = $", filter.group),
            (text_test, pattern.as_deref()),
        ] {
            if value.is_some() {
                arguments.push(Value::Text(value));
                select += &format!(" AND {}", test.replace('$', &format!("${}", arguments.len())));
            }
        }
        select += &format!(" ORDER BY {serial} DESC LIMIT $2");
        self.session().await?.all(AssertSqlSafe(select), &arguments).await
    }

    pub(crate) async fn groups(&self, app: Option<&str>, before: i64, limit: i64) -> Result<Vec<GroupRow>> {
        let of_app = if app.is_some() { "app = $3" } else { "CAST($3 AS TEXT) IS NULL" };
        let select = format!(
            "SELECT g.size, {COLUMNS}
             FROM (SELECT size, latest FROM error_groups WHERE latest < $1 AND {of_app} ORDER BY latest DESC LIMIT $2) g
             JOIN traces t ON t.serial = g.latest {LATEST_REDUCTION} ORDER BY g.latest DESC"
        );
        self.session().await?.all(AssertSqlSafe(select), values![before, limit, app]).await
    }

    /// Leaps through the index from one app to the next, where `DISTINCT` would read all of it.
    pub(crate) async fn apps(&self, limit: i64) -> Result<Vec<String>> {
        let select = "WITH RECURSIVE apps (app) AS (
                          SELECT min(app) FROM error_groups
                          UNION ALL SELECT (SELECT min(app) FROM error_groups WHERE app > apps.app) FROM apps WHERE app IS NOT NULL
                      ) SELECT app FROM apps WHERE app IS NOT NULL LIMIT $1";
        let apps: Vec<(String,)> = self.session().await?.all(select, values![limit]).await?;
        Ok(apps.into_iter().map(|(app,)| app).collect())
    }

    pub(crate) async fn count_by_status(&self) -> Result<Vec<(String, i64)>> {
        self.session().await?.all("SELECT status, count(*) FROM traces GROUP BY status", values![]).await
    }
}
