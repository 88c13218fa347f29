//! Live progress. It is read from the database, because the worker may be on another machine.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::{Stream, StreamExt, stream};

use super::caller::{Links, Seen, TracePath, WhichReduction};
use super::traces::TraceView;
use super::{App, Service};
use crate::store::TraceRow;

const LOOK_INTERVAL: Duration = Duration::from_millis(300);

struct Watch {
    service: Arc<Service>,
    links: Links,
    trace: TraceRow,
    sent: String,
}

/// Server-sent events, each with the trace as its data.
///
/// One comes at once, and one at each change. The stream ends after the event in which the reduction has ended, and also
/// when the trace is deleted or the server stops.
#[utoipa::path(
    get, path = "/api/v1/traces/{id}/progress", params(TracePath, WhichReduction),
    responses((status = OK, description = "The events", content_type = "text/event-stream", body = String))
)]
pub(super) async fn watch_progress(
    service: App,
    Seen { trace, .. }: Seen,
    links: Links,
) -> Sse<impl Stream<Item = Result<Event, Infallible>>> {
    let stopping = service.stopping.clone().cancelled_owned();
    let events = stream::unfold(Watch { service: service.0, links, trace, sent: String::new() }, Watch::next_change);
    Sse::new(events.map(Ok).take_until(stopping)).keep_alive(KeepAlive::default())
}

impl Watch {
    async fn next_change(mut self) -> Option<(Event, Self)> {
        loop {
            let state = serde_json::to_string(&TraceView::new(self.trace.clone(), &self.links)).ok()?;
            if state != self.sent {
                return Some((Event::default().data(&state), Self { sent: state, ..self }));
            }
            if self.trace.status.has_ended() {
                return None;
            }
            tokio::time::sleep(LOOK_INTERVAL).await;
            // The stream outlasts an outage of the database.
            if let Ok(trace) = self.service.store.trace(&self.trace.id, Some(self.trace.number)).await {
                self.trace = trace?;
            }
        }
    }
}
