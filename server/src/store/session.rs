//! Runs the same SQL on either database. Users' text reaches it only as an argument.

use sqlx::pool::PoolConnection;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{Arguments, Database, Encode, FromRow, Postgres, SqlSafeStr, Sqlite, Transaction, Type};

use super::{Error, Result, Store};

/// A transaction that is dropped is rolled back.
pub(super) enum Session {
    Sqlite(Held<Sqlite>),
    Postgres(Held<Postgres>),
}

pub(super) enum Held<DB: Database> {
    Connection(PoolConnection<DB>),
    Transaction(Transaction<'static, DB>),
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Flag(bool),
    Number(Option<i64>),
    Text(Option<&'a str>),
    Bytes(&'a [u8]),
}

pub(super) trait Row: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin {}
impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Row for T {}

/// The values of `$1`, `$2` and so on.
macro_rules! values {
    ($($value:expr),* $(,)?) => { &[$($crate::store::session::Value::from($value)),*] };
}
pub(super) use values;

impl Store {
    pub(super) async fn session(&self) -> Result<Session> {
        Ok(match self {
            Self::Sqlite(pool) => Session::Sqlite(Held::Connection(pool.acquire().await?)),
            Self::Postgres(pool) => Session::Postgres(Held::Connection(pool.acquire().await?)),
        })
    }

    pub(super) async fn transaction(&self) -> Result<Session> {
        Ok(match self {
            // SQLite waits for the write lock only if that is asked for before the first read.
            Self::Sqlite(pool) => Session::Sqlite(Held::Transaction(pool.begin_with("BEGIN IMMEDIATE").await?)),
            Self::Postgres(pool) => Session::Postgres(Held::Transaction(pool.begin().await?)),
        })
    }
}

impl Session {
    /// Returns how many rows it changed.
    pub(super) async fn execute(&mut self, sql: &'static str, values: &[Value<'_>]) -> Result<u64> {
        Ok(match self {
            Self::Sqlite(held) => {
                sqlx::query_with(sql, arguments::<Sqlite>(values)?).execute(held.connection()).await?.rows_affected()
            }
            Self::Postgres(held) => {
                sqlx::query_with(sql, arguments::<Postgres>(values)?).execute(held.connection()).await?.rows_affected()
            }
        })
    }

    pub(super) async fn all<T: Row>(&mut self, sql: impl SqlSafeStr, values: &[Value<'_>]) -> Result<Vec<T>> {
        match self {
            Self::Sqlite(held) => {
                sqlx::query_as_with(sql, arguments::<Sqlite>(values)?).fetch_all(held.connection()).await
            }
            Self::Postgres(held) => {
                sqlx::query_as_with(sql, arguments::<Postgres>(values)?).fetch_all(held.connection()).await
            }
        }
    }

    pub(super) async fn one<T: Row>(&mut self, sql: impl SqlSafeStr, values: &[Value<'_>]) -> Result<Option<T>> {
        Ok(self.all(sql, values).await?.pop())
    }

    pub(super) async fn commit(self) -> Result<()> {
        match self {
            Self::Sqlite(Held::Transaction(transaction)) => transaction.commit().await,
            Self::Postgres(Held::Transaction(transaction)) => transaction.commit().await,
            Self::Sqlite(Held::Connection(_)) | Self::Postgres(Held::Connection(_)) => Ok(()),
        }
    }
}

impl<DB: Database> Held<DB> {
    pub(super) fn connection(&mut self) -> &mut DB::Connection {
        match self {
            Self::Connection(connection) => connection,
            Self::Transaction(transaction) => transaction,
        }
    }
}

fn arguments<'a, DB: Database>(values: &[Value<'a>]) -> Result<DB::Arguments>
where
    bool: Encode<'a, DB> + Type<DB>,
    Option<i64>: Encode<'a, DB> + Type<DB>,
    Option<&'a str>: Encode<'a, DB> + Type<DB>,
    &'a [u8]: Encode<'a, DB> + Type<DB>,
{
    let mut arguments = DB::Arguments::default();
    for value in values {
        let added = match *value {
            Value::Flag(flag) => arguments.add(flag),
            Value::Number(number) => arguments.add(number),
            // Postgres refuses the character. Stored text never has it, so this finds nothing, as it should.
            Value::Text(Some(text)) if text.contains('\0') => arguments.add(Some("\u{fffd}")),
            Value::Text(text) => arguments.add(text),
            Value::Bytes(bytes) => arguments.add(bytes),
        };
        added.map_err(Error::Encode)?;
    }
    Ok(arguments)
}

macro_rules! value_from {
    ($($kind:ty: |$given:ident| $value:expr;)*) => {
        $(impl<'a> From<$kind> for Value<'a> {
            fn from($given: $kind) -> Self {
                $value
            }
        })*
    };
}

value_from! {
    bool: |flag| Self::Flag(flag);
    i64: |number| Self::Number(Some(number));
    Option<i64>: |number| Self::Number(number);
    &'a str: |text| Self::Text(Some(text));
    &'a String: |text| Self::Text(Some(text));
    Option<&'a str>: |text| Self::Text(text);
    &'a [u8]: |bytes| Self::Bytes(bytes);
}
