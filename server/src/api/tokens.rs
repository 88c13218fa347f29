//! Tokens, one for each person or program.

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::App;
use super::caller::{Admin, Member};
use super::problem::{Problem, Result};
use super::projects::checked_name;
use crate::store::TokenRow;
use crate::time::rfc3339;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TokenRequest {
    name: String,
    /// Whether it may manage tokens and projects.
    #[serde(default)]
    admin: bool,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Token {
    id: String,
    name: String,
    admin: bool,
    /// Absent for the token from the server's environment.
    #[schema(format = DateTime)]
    created: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct NewToken {
    #[serde(flatten)]
    about: Token,
    /// It cannot be had again.
    token: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Tokens {
    tokens: Vec<Token>,
}

/// Makes a token. For admins.
#[utoipa::path(post, path = "/api/v1/tokens", request_body = TokenRequest, responses((status = CREATED, description = "The token", body = NewToken)))]
pub(super) async fn create_token(
    service: App,
    _: Admin,
    Json(request): Json<TokenRequest>,
) -> Result<(StatusCode, Json<NewToken>)> {
    let (row, token) = service.store.add_token(checked_name(&request.name)?, request.admin).await?;
    tracing::info!(token = row.id, admin = row.is_admin, "made a token");
    Ok((StatusCode::CREATED, Json(NewToken { about: row.into(), token })))
}

/// The stored tokens, without their secrets. For admins.
#[utoipa::path(get, path = "/api/v1/tokens", responses((status = OK, description = "The tokens", body = Tokens)))]
pub(super) async fn list_tokens(service: App, _: Admin) -> Result<Json<Tokens>> {
    Ok(Json(Tokens { tokens: service.store.tokens().await?.into_iter().map(Token::from).collect() }))
}

/// Revokes a token. For admins.
#[utoipa::path(
    delete, path = "/api/v1/tokens/{id}", params(("id" = String, Path)),
    responses((status = NO_CONTENT, description = "It opens nothing now"))
)]
pub(super) async fn revoke_token(service: App, _: Admin, Path(id): Path<String>) -> Result<StatusCode> {
    if !service.store.revoke_token(&id).await? {
        return Err(Problem::no_such("token"));
    }
    tracing::info!(token = id, "revoked a token");
    Ok(StatusCode::NO_CONTENT)
}

/// The token that was sent.
#[utoipa::path(get, path = "/api/v1/me", responses((status = OK, description = "The token", body = Token)))]
pub(super) async fn get_own_token(Member(token): Member) -> Json<Token> {
    Json(token.into())
}

impl From<TokenRow> for Token {
    fn from(row: TokenRow) -> Self {
        Self {
            id: row.id,
            name: row.name,
            admin: row.is_admin,
            created: (row.created > 0).then(|| rfc3339(row.created)),
        }
    }
}
