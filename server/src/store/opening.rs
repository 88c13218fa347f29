//! Connects, and brings the schema up to date.

use std::fs::DirBuilder;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};
use sqlx::{ConnectOptions, Connection};

use super::session::values;
use super::{Result, Store};

const CONNECTIONS: u32 = 8;
/// After this a request gets 503.
const CONNECTION_WAIT: Duration = Duration::from_secs(5);
/// SQLite has one writer at a time, and storing the largest trace takes seconds.
const WRITER_WAIT: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub enum Database {
    /// The folder that holds it.
    Sqlite(PathBuf),
    /// A `postgres://` address.
    Postgres(String),
}

/// None of these shows the address, which can hold a password.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("{}: cannot keep the data here: {cause}. Choose another folder with --data.", folder.display())]
    Folder { folder: PathBuf, cause: String },
    #[error("DATABASE_URL must begin with postgres://. For SQLite, unset it and name a folder with --data.")]
    NotPostgres,
    #[error("cannot connect to Postgres: {0}. Check DATABASE_URL, and that the server is running.")]
    Postgres(sqlx::Error),
    #[error("the database was last used by a newer jstrace (its schema has version {0}). Upgrade this one.")]
    Newer(i64),
    #[error("the database's schema could not be brought up to date, and is as it was: {0}")]
    Migration(MigrateError),
}

impl Store {
    pub(crate) async fn open(database: &Database) -> std::result::Result<Self, OpenError> {
        let store = match database {
            Database::Sqlite(folder) => Self::sqlite(folder)
                .await
                .map_err(|cause| OpenError::Folder { folder: folder.clone(), cause: cause.to_string() })?,
            Database::Postgres(url) if url.starts_with("postgres://") || url.starts_with("postgresql://") => {
                Self::postgres(url).await.map_err(OpenError::Postgres)?
            }
            Database::Postgres(_) => return Err(OpenError::NotPostgres),
        };
        store.migrate().await.map_err(|error| match error {
            MigrateError::VersionMissing(version) => OpenError::Newer(version),
            other => OpenError::Migration(other),
        })?;
        Ok(store)
    }

    pub(crate) async fn ping(&self) -> Result<()> {
        self.session().await?.one::<(String,)>("SELECT id FROM projects LIMIT 1", values![]).await.map(drop)
    }

    pub(crate) async fn close(&self) {
        match self {
            Self::Sqlite(pool) => pool.close().await,
            Self::Postgres(pool) => pool.close().await,
        }
    }

    async fn sqlite(folder: &Path) -> Result<Self> {
        let mut builder = DirBuilder::new();
        // Traces hold what people saw and typed.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(folder)?;
        let options = SqliteConnectOptions::new()
            .filename(folder.join("jstrace.db"))
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            .pragma("journal_size_limit", "67108864")
            .busy_timeout(WRITER_WAIT)
            .disable_statement_logging();
        let pool = SqlitePoolOptions::new().max_connections(CONNECTIONS).acquire_timeout(WRITER_WAIT);
        pool.connect_with(options).await.map(Self::Sqlite)
    }

    async fn postgres(url: &str) -> Result<Self> {
        let options = PgConnectOptions::from_str(url)?.application_name("jstrace").disable_statement_logging();
        // A pool would try until its time is up, and then not say why it failed.
        let first = tokio::time::timeout(CONNECTION_WAIT, options.connect()).await;
        first.map_err(std::io::Error::from)??.close().await?;
        let pool = PgPoolOptions::new().max_connections(CONNECTIONS).acquire_timeout(CONNECTION_WAIT);
        // The best index for a list depends on how common its status or its text is.
        let settings = "SET plan_cache_mode = force_custom_plan; SET client_min_messages = warning";
        let pool = pool.after_connect(move |connection, _| {
            Box::pin(async move { sqlx::Executor::execute(connection, settings).await.map(drop) })
        });
        Ok(Self::Postgres(pool.connect_lazy_with(options)))
    }

    async fn migrate(&self) -> std::result::Result<(), MigrateError> {
        // The queue keeps its own versions under the usual name.
        let ours = |mut migrator: Migrator| {
            migrator.dangerous_set_table_name("jstrace_migrations");
            migrator
        };
        match self {
            Self::Sqlite(pool) => {
                ours(sqlx::migrate!("../migrations/sqlite")).run(pool).await?;
                SqliteStorage::migrations().run(pool).await
            }
            Self::Postgres(pool) => {
                ours(sqlx::migrate!("../migrations/postgres")).run(pool).await?;
                PostgresStorage::migrations().run(pool).await
            }
        }
    }
}
