//! Rates, counted in each server's memory. A minute's allowance may be used at once.

use std::hash::Hash;
use std::net::IpAddr;
use std::num::NonZeroU32;

use axum::http::StatusCode;
use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};

use super::ApiOptions;
use super::problem::{Problem, Result};

/// One address gets this part of a project's batches, so that it cannot shut all other visitors out.
const ADDRESS_SHARE: u32 = 10;
/// Past this many keys, those that have their whole allowance again are forgotten.
const KEYS_KEPT: usize = 50_000;

pub(super) struct Limits {
    pub(super) uploads: Limit<String>,
    pub(super) reports: Limit<String>,
    pub(super) batches: Limit<String>,
    pub(super) batches_by_address: Limit<IpAddr>,
}

pub(super) struct Limit<Key: Hash + Eq + Clone> {
    limiter: DefaultKeyedRateLimiter<Key>,
    a_minute: NonZeroU32,
    counted: &'static str,
}

impl Limits {
    pub(super) fn new(options: &ApiOptions) -> Self {
        let by_address = NonZeroU32::new(options.batches_a_minute.get() / ADDRESS_SHARE).unwrap_or(NonZeroU32::MIN);
        Self {
            uploads: Limit::new(options.uploads_a_minute, "uploads and reductions for this token"),
            reports: Limit::new(options.reports_a_minute, "reports for this project"),
            batches: Limit::new(options.batches_a_minute, "batches for this project"),
            batches_by_address: Limit::new(by_address, "batches from this address"),
        }
    }
}

impl<Key: Hash + Eq + Clone> Limit<Key> {
    fn new(a_minute: NonZeroU32, counted: &'static str) -> Self {
        Self { limiter: RateLimiter::keyed(Quota::per_minute(a_minute)), a_minute, counted }
    }

    pub(super) fn take(&self, key: &Key) -> Result<()> {
        if self.limiter.len() % KEYS_KEPT == KEYS_KEPT - 1 {
            self.limiter.retain_recent();
        }
        self.limiter.check_key(key).map_err(|refusal| {
            let detail =
                format!("Too many {}: the limit is {} a minute. Try again later.", self.counted, self.a_minute);
            let wait = refusal.wait_time_from(self.limiter.clock().now());
            Problem::new(StatusCode::TOO_MANY_REQUESTS, detail).retry_after(wait)
        })
    }
}
