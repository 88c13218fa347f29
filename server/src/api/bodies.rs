//! Large bodies wait on disk, and only a few at a time are in memory. So a slow sender holds up nobody.

use std::io::{self, Read, Seek};

use axum::body::Body;
use axum::http::{HeaderMap, StatusCode, header};
use futures_util::StreamExt;
use tokio::io::AsyncWriteExt;
use tokio::sync::OwnedSemaphorePermit;

use super::Service;
use super::problem::{Problem, Result};
use crate::blocking;

pub(super) type Room = OwnedSemaphorePermit;

/// A file with no name, so that a crash leaves nothing behind.
pub(super) struct Spooled(std::fs::File);

impl Spooled {
    pub(super) async fn receive(headers: &HeaderMap, body: Body, most_bytes: u64) -> Result<Self> {
        let too_large = || {
            let detail = format!(
                "The body is larger than the limit of {} MiB. Gzip it, or record a shorter visit.",
                most_bytes >> 20
            );
            Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
        };
        let announced = headers.get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
        if announced.is_some_and(|length: u64| length > most_bytes) {
            return Err(too_large());
        }
        let mut file = tokio::fs::File::from_std(blocking(tempfile::tempfile).await.map_err(no_disk)?);
        let (mut chunks, mut length) = (body.into_data_stream(), 0);
        while let Some(chunk) = chunks.next().await {
            let chunk =
                chunk.map_err(|_| Problem::new(StatusCode::BAD_REQUEST, "The body is cut off. Send it again."))?;
            length += chunk.len() as u64;
            if length > most_bytes {
                return Err(too_large());
            }
            file.write_all(&chunk).await.map_err(no_disk)?;
        }
        file.flush().await.map_err(no_disk)?;
        Ok(Self(file.into_std().await))
    }

    /// The room goes with the work, which runs on even if the client hangs up.
    pub(super) async fn read_in<T: Send + 'static>(
        mut self,
        room: Room,
        work: impl FnOnce(Vec<u8>) -> T + Send + 'static,
    ) -> Result<(T, Room)> {
        blocking(move || {
            let mut bytes = Vec::new();
            self.0.rewind().and_then(|()| self.0.read_to_end(&mut bytes)).map_err(no_disk)?;
            Ok((work(bytes), room))
        })
        .await
    }
}

impl Service {
    pub(super) async fn room_for_a_trace(&self) -> Result<Room> {
        self.traces_in_memory.clone().acquire_owned().await.map_err(|cause| Problem::internal(&cause))
    }

    pub(super) async fn room_for_a_batch(&self) -> Result<Room> {
        self.batches_in_memory.clone().acquire_owned().await.map_err(|cause| Problem::internal(&cause))
    }
}

fn no_disk(cause: io::Error) -> Problem {
    Problem::internal(&format!("a body could not be kept in the temporary folder: {cause}"))
}
