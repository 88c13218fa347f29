//! For whoever runs the service. Neither route needs a token, and neither shows more than counts.

use axum::Json;
use axum::http::header;
use axum::response::IntoResponse;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use serde::Serialize;
use utoipa::ToSchema;

use super::App;
use super::problem::{Problem, Result};
use crate::reduction::Status;

type Labels<const COUNT: usize> = [(&'static str, String); COUNT];

pub(super) struct Metrics {
    requests: Family<Labels<2>, Counter>,
    seconds: Family<Labels<1>, Histogram, fn() -> Histogram>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Health {
    /// Always `ok`.
    status: &'static str,
}

/// Whether the server answers and reaches its database. If not, the status is 503.
#[utoipa::path(get, path = "/healthz", security(()), responses((status = OK, description = "It does", body = Health)))]
pub(super) async fn check_health(service: App) -> Result<Json<Health>> {
    service.store.ping().await?;
    Ok(Json(Health { status: "ok" }))
}

/// Metrics for Prometheus.
#[utoipa::path(get, path = "/metrics", security(()), responses((status = OK, description = "OpenMetrics text", body = String)))]
pub(super) async fn get_metrics(service: App) -> Result<impl IntoResponse> {
    let mut registry = Registry::with_prefix("jstrace");
    registry.register("requests", "Requests that this server has answered", service.metrics.requests.clone());
    registry.register("request_seconds", "Time until the answer began", service.metrics.seconds.clone());
    let (counts, is_up) = (service.store.count_by_status().await, Gauge::<i64>::default());
    is_up.set(counts.is_ok().into());
    registry.register("database_up", "Whether the database answers", is_up);
    if let Ok(counts) = counts {
        let traces = Family::<Labels<1>, Gauge>::default();
        for (status, count) in Status::ALL.map(|status| (status.name().into(), 0)).into_iter().chain(counts) {
            traces.get_or_create(&[("status", status)]).set(count);
        }
        registry.register("traces", "Traces in the database", traces);
    }
    let mut text = String::new();
    encode(&mut text, &registry).map_err(|cause| Problem::internal(&cause))?;
    Ok(([(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text))
}

impl Metrics {
    pub(super) fn count(&self, route: String, status: u16, seconds: f64) {
        self.seconds.get_or_create(&[("route", route.clone())]).observe(seconds);
        self.requests.get_or_create(&[("route", route), ("status", status.to_string())]).inc();
    }
}

impl Default for Metrics {
    fn default() -> Self {
        let from_4_ms_to_16_s = || Histogram::new(exponential_buckets(0.004, 4.0, 7));
        Self { requests: Family::default(), seconds: Family::new_with_constructor(from_4_ms_to_16_s) }
    }
}
