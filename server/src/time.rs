//! Moments, as the database holds them and as the API shows them.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// Milliseconds since 1970.
pub(crate) type Moment = i64;

pub(crate) fn now() -> Moment {
    UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as Moment)
}

pub(crate) fn ago(span: Duration) -> Moment {
    now().saturating_sub(span.as_millis().try_into().unwrap_or(Moment::MAX))
}

pub(crate) fn rfc3339(moment: Moment) -> String {
    let time: SystemTime = UNIX_EPOCH + Duration::from_millis(moment.max(0) as u64);
    humantime::format_rfc3339_millis(time).to_string()
}
