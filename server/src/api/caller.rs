//! Who asks, and what they may see. A handler gets a trace or a right only through one of these.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Path, Query};
use axum::http::request::Parts;
use axum::http::{StatusCode, header, uri};
use serde::Deserialize;
use utoipa::IntoParams;

use super::Service;
use super::problem::{Problem, Result};
use crate::secret::hash_of;
use crate::store::{TokenRow, TraceRow};

/// Holds a token, and so may read, upload and delete any trace.
pub(super) struct Member(pub(super) TokenRow);

/// May also manage tokens and projects.
pub(super) struct Admin;

/// The trace in the path, for a member or for whoever has its share link.
pub(super) struct Seen {
    pub(super) trace: TraceRow,
    /// The secret of the share link that was used.
    pub(super) share: Option<String>,
}

/// Makes the addresses of pages, as the caller reaches them.
pub(super) struct Links(String);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub(super) struct TracePath {
    pub(super) id: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct WhichReduction {
    /// Its number, from 1. The latest, where absent.
    reduction: Option<i64>,
}

enum Caller {
    Token(TokenRow),
    Share { trace: String, secret: String },
}

async fn identify(parts: &Parts, service: &Service) -> Result<Caller> {
    let unauthorized = |detail| Problem::new(StatusCode::UNAUTHORIZED, detail);
    let given = parts.headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let Some((_, secret)) = given.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) else {
        return Err(unauthorized("Send a token, as in `Authorization: Bearer TOKEN`."));
    };
    let secret = secret.trim();
    // The time that comparing hashes takes tells nothing of the secret.
    if service.options.admin_token.as_ref().is_some_and(|token| hash_of(token) == hash_of(secret)) {
        let token =
            TokenRow { id: "environment".into(), name: "JSTRACE_ADMIN_TOKEN".into(), is_admin: true, created: 0 };
        return Ok(Caller::Token(token));
    }
    if let Some(token) = service.store.token_with(secret).await? {
        return Ok(Caller::Token(token));
    }
    let share = service.store.share_with(secret).await?;
    let share = share.ok_or_else(|| unauthorized("This token or share link is wrong, or has been revoked."))?;
    Ok(Caller::Share { trace: share.trace, secret: secret.into() })
}

fn only_shared() -> Problem {
    Problem::new(StatusCode::FORBIDDEN, "A share link can only read its own trace. This needs a token.")
}

impl FromRequestParts<Arc<Service>> for Member {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, service: &Arc<Service>) -> Result<Self> {
        match identify(parts, service).await? {
            Caller::Token(token) => Ok(Self(token)),
            Caller::Share { .. } => Err(only_shared()),
        }
    }
}

impl FromRequestParts<Arc<Service>> for Admin {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, service: &Arc<Service>) -> Result<Self> {
        let Member(token) = Member::from_request_parts(parts, service).await?;
        token
            .is_admin
            .then_some(Self)
            .ok_or_else(|| Problem::new(StatusCode::FORBIDDEN, "This needs an admin's token."))
    }
}

impl FromRequestParts<Arc<Service>> for Seen {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, service: &Arc<Service>) -> Result<Self> {
        let caller = identify(parts, service).await?;
        let Path(TracePath { id }) =
            Path::from_request_parts(parts, service).await.map_err(|_| Problem::no_such("trace"))?;
        let share = match caller {
            Caller::Token(_) => None,
            Caller::Share { trace, secret } if trace == id => Some(secret),
            Caller::Share { .. } => return Err(only_shared()),
        };
        let Query(WhichReduction { reduction }) =
            Query::try_from_uri(&parts.uri).map_err(|cause| Problem::new(cause.status(), cause.body_text()))?;
        let trace = service.store.trace(&id, reduction).await?;
        let trace =
            trace.ok_or_else(|| Problem::no_such(if reduction.is_some() { "trace or reduction" } else { "trace" }))?;
        Ok(Self { trace, share })
    }
}

impl FromRequestParts<Arc<Service>> for Links {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, service: &Arc<Service>) -> Result<Self> {
        if let Some(url) = &service.options.public_url {
            return Ok(Self(url.origin().ascii_serialization()));
        }
        let host = parts.headers.get(header::HOST).and_then(|host| uri::Authority::try_from(host.as_bytes()).ok());
        let host = host.or_else(|| parts.uri.authority().cloned());
        let host =
            host.ok_or_else(|| Problem::new(StatusCode::BAD_REQUEST, "The request has no valid Host header."))?;
        let is_secure = parts.headers.get("x-forwarded-proto").is_some_and(|scheme| scheme == "https");
        Ok(Self(format!("{}://{host}", if is_secure { "https" } else { "http" })))
    }
}

impl Links {
    pub(super) fn trace(&self, id: &str) -> String {
        format!("{}/traces/{id}", self.0)
    }

    /// A share's secret is in the fragment, which browsers keep out of requests and logs.
    pub(super) fn reduction(&self, trace: &TraceRow, share: Option<&str>) -> String {
        let earlier =
            if trace.number < trace.reductions { format!("?reduction={}", trace.number) } else { String::new() };
        format!(
            "{}{earlier}{}",
            self.trace(&trace.id),
            share.map(|secret| format!("#share={secret}")).unwrap_or_default()
        )
    }
}
