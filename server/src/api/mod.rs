//! The routes. Each handler stands under its request and response types, which give the OpenAPI text.

mod batches;
mod bodies;
mod caller;
mod downloads;
mod health;
mod layers;
mod limits;
mod lists;
mod pages;
mod problem;
mod progress;
mod projects;
mod reports;
mod shares;
mod source_maps;
mod tokens;
mod traces;
mod uploads;

use std::num::NonZeroU32;
use std::sync::Arc;

use axum::Router;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use url::Url;
use utoipa::OpenApi;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::store::Store;

/// A trace is in memory about four times over while it is checked, so this bounds the server's memory.
const TRACES_IN_MEMORY: usize = 2;
const BATCHES_IN_MEMORY: usize = 4;

pub struct ApiOptions {
    /// Accepted beside the stored tokens, and not stored.
    pub admin_token: Option<String>,
    /// The origin in links. Where absent, that of each request.
    pub public_url: Option<Url>,
    /// Whether the last address in `X-Forwarded-For` is the visitor's.
    pub is_behind_proxy: bool,
    pub most_upload_bytes: u64,
    /// For each token.
    pub uploads_a_minute: NonZeroU32,
    /// For each project's public key.
    pub reports_a_minute: NonZeroU32,
    pub batches_a_minute: NonZeroU32,
}

struct Service {
    store: Store,
    options: ApiOptions,
    limits: limits::Limits,
    traces_in_memory: Arc<Semaphore>,
    batches_in_memory: Arc<Semaphore>,
    metrics: health::Metrics,
    stopping: CancellationToken,
}

type App = axum::extract::State<Arc<Service>>;

#[derive(OpenApi)]
#[openapi(
    info(title = "jstrace", version = "1", description = "Upload a trace, and get the few steps that show its bug."),
    security(("token" = [])),
    components(schemas(problem::ProblemBody))
)]
struct Api;

pub(crate) fn routes(store: Store, options: ApiOptions, stopping: CancellationToken) -> Router {
    let service = Arc::new(Service {
        store,
        limits: limits::Limits::new(&options),
        options,
        traces_in_memory: Arc::new(Semaphore::new(TRACES_IN_MEMORY)),
        batches_in_memory: Arc::new(Semaphore::new(BATCHES_IN_MEMORY)),
        metrics: health::Metrics::default(),
        stopping,
    });
    let (router, _) = described_routes().split_for_parts();
    layers::around(router.merge(pages::routes()), &service).with_state(service)
}

pub fn openapi() -> String {
    let mut api = described_routes().into_openapi();
    api.info.license = None;
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    api.components.get_or_insert_default().add_security_scheme("token", bearer);
    problem::describe_in(&mut api);
    api.to_pretty_json().unwrap_or_default() + "\n"
}

fn described_routes() -> OpenApiRouter<Arc<Service>> {
    OpenApiRouter::with_openapi(Api::openapi())
        .routes(routes!(uploads::upload_trace, lists::list_traces))
        .routes(routes!(traces::get_trace, traces::delete_trace))
        .routes(routes!(uploads::reduce_again))
        .routes(routes!(progress::watch_progress))
        .routes(routes!(downloads::get_original))
        .routes(routes!(downloads::get_reduced))
        .routes(routes!(downloads::get_export))
        .routes(routes!(downloads::get_details))
        .routes(routes!(downloads::get_screenshot))
        .routes(routes!(reports::get_report))
        .routes(routes!(shares::create_share, shares::list_shares))
        .routes(routes!(shares::revoke_share))
        .routes(routes!(source_maps::put_source_map, source_maps::delete_source_map))
        .routes(routes!(batches::take_batch))
        .routes(routes!(lists::list_groups))
        .routes(routes!(lists::list_apps))
        .routes(routes!(projects::create_project, projects::list_projects))
        .routes(routes!(projects::update_project, projects::delete_project))
        .routes(routes!(projects::replace_key))
        .routes(routes!(tokens::create_token, tokens::list_tokens))
        .routes(routes!(tokens::revoke_token))
        .routes(routes!(tokens::get_own_token))
        .routes(routes!(health::check_health))
        .routes(routes!(health::get_metrics))
}
