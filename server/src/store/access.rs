//! Tokens and share links. Only their hashes are stored.

use sqlx::FromRow;

use super::session::values;
use super::{Result, Store};
use crate::secret::{hash_of, new_id, new_secret};
use crate::time::{Moment, now};

#[derive(FromRow)]
pub(crate) struct TokenRow {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) is_admin: bool,
    pub(crate) created: Moment,
}

#[derive(FromRow)]
pub(crate) struct ShareRow {
    pub(crate) id: String,
    pub(crate) trace: String,
    pub(crate) created: Moment,
}

impl Store {
    /// Returns its secret too, which cannot be had again.
    pub(crate) async fn add_token(&self, name: String, is_admin: bool) -> Result<(TokenRow, String)> {
        let (token, secret) = (TokenRow { id: new_id(), name, is_admin, created: now() }, new_secret("jst"));
        let insert = "INSERT INTO tokens (id, name, hash, is_admin, created) VALUES ($1, $2, $3, $4, $5)";
        let hash = hash_of(&secret);
        self.session().await?.execute(insert, values![&token.id, &token.name, &hash, is_admin, token.created]).await?;
        Ok((token, secret))
    }

    /// Makes one only if there is no admin's token. The fixed id lets just one of several new servers do so.
    pub(crate) async fn add_first_token(&self) -> Result<Option<String>> {
        let secret = new_secret("jst");
        let insert =
            "INSERT INTO tokens (id, name, hash, is_admin, created) SELECT 'first', 'First token', $1, TRUE, $2
                      WHERE NOT EXISTS (SELECT 1 FROM tokens WHERE is_admin) ON CONFLICT DO NOTHING";
        let added = self.session().await?.execute(insert, values![&hash_of(&secret), now()]).await?;
        Ok((added > 0).then_some(secret))
    }

    pub(crate) async fn token_with(&self, secret: &str) -> Result<Option<TokenRow>> {
        let select = "SELECT id, name, is_admin, created FROM tokens WHERE hash = $1";
        self.session().await?.one(select, values![&hash_of(secret)]).await
    }

    pub(crate) async fn tokens(&self) -> Result<Vec<TokenRow>> {
        self.session().await?.all("SELECT id, name, is_admin, created FROM tokens ORDER BY created", values![]).await
    }

    pub(crate) async fn revoke_token(&self, id: &str) -> Result<bool> {
        Ok(self.session().await?.execute("DELETE FROM tokens WHERE id = $1", values![id]).await? > 0)
    }

    pub(crate) async fn add_share(&self, trace: String) -> Result<(ShareRow, String)> {
        let (share, secret) = (ShareRow { id: new_id(), trace, created: now() }, new_secret("jss"));
        let insert = "INSERT INTO shares (id, trace, hash, created) VALUES ($1, $2, $3, $4)";
        self.session()
            .await?
            .execute(insert, values![&share.id, &share.trace, &hash_of(&secret), share.created])
            .await?;
        Ok((share, secret))
    }

    pub(crate) async fn share_with(&self, secret: &str) -> Result<Option<ShareRow>> {
        self.session()
            .await?
            .one("SELECT id, trace, created FROM shares WHERE hash = $1", values![&hash_of(secret)])
            .await
    }

    pub(crate) async fn shares(&self, trace: &str) -> Result<Vec<ShareRow>> {
        let select = "SELECT id, trace, created FROM shares WHERE trace = $1 ORDER BY created";
        self.session().await?.all(select, values![trace]).await
    }

    pub(crate) async fn revoke_share(&self, trace: &str, id: &str) -> Result<bool> {
        Ok(self.session().await?.execute("DELETE FROM shares WHERE trace = $1 AND id = $2", values![trace, id]).await?
            > 0)
    }
}
