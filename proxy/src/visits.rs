//! The batches of the visits that are going on, and when each is made a trace.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use jstrace_collector::{BatchHeader, MAX_VISIT_BYTES};
use lru::LruCache;

/// Past either of these, the visit that has been still for longest is ended.
const MOST_BYTES: usize = 128 << 20;
const MOST_VISITS: usize = 1000;
/// About what a batch takes besides its bytes.
const OVERHEAD: usize = 256;
/// The last batches of a closing tab can overtake each other.
const STRAGGLERS: Duration = Duration::from_millis(300);

pub(crate) struct Visits {
    open: LruCache<String, Open>,
    /// Their pages are told to stop, and the next page begins anew.
    ended: LruCache<String, ()>,
    bytes: usize,
}

struct Open {
    own_origin: String,
    /// By name.
    batches: HashMap<String, Arc<[u8]>>,
    bytes: usize,
    /// The number and name of the last batch, and when it came.
    last: (u32, String, Instant),
    /// The batches that ask for a trace and have none yet.
    asking: Vec<(String, Instant)>,
    reported: HashSet<u32>,
}

/// A trace to make.
pub(crate) struct Order {
    pub(crate) own_origin: String,
    pub(crate) batches: Vec<Arc<[u8]>>,
    /// The name of its last batch, and when that came.
    pub(crate) last: (String, Instant),
    pub(crate) reason: Reason,
}

pub(crate) enum Reason {
    Report,
    /// It is needless unless the person did something after the batch with this number.
    End {
        last_report: Option<u32>,
    },
}

impl Default for Visits {
    fn default() -> Self {
        Self { open: LruCache::unbounded(), ended: LruCache::unbounded(), bytes: 0 }
    }
}

impl Visits {
    pub(crate) fn add(
        &mut self,
        header: BatchHeader,
        bytes: Vec<u8>,
        own_origin: String,
    ) -> (StatusCode, &'static str) {
        let (BatchHeader { visit, name, number, reports }, now, size) =
            (header, Instant::now(), bytes.len() + OVERHEAD);
        if self.bytes > 2 * MOST_BYTES || self.open.len() > 2 * MOST_VISITS {
            return (StatusCode::SERVICE_UNAVAILABLE, "The proxy is busy writing traces.");
        }
        if self.ended.contains(&visit) || self.open.peek(&visit).is_some_and(|open| open.bytes + size > MAX_VISIT_BYTES)
        {
            return (StatusCode::PAYLOAD_TOO_LARGE, "The visit has reached its limit.");
        }
        let last = (number, name.clone(), now);
        let open = self.open.get_or_insert_mut(visit, || Open {
            own_origin,
            batches: HashMap::new(),
            bytes: 0,
            last: last.clone(),
            asking: Vec::new(),
            reported: HashSet::new(),
        });
        if !open.batches.contains_key(&name) {
            open.batches.insert(name.clone(), bytes.into());
            open.bytes += size;
            self.bytes += size;
            if number > open.last.0 {
                open.last = last;
            }
            if reports && open.reported.insert(number) {
                open.asking.push((name, now));
            }
        }
        (StatusCode::ACCEPTED, "")
    }

    pub(crate) fn take_due(&mut self) -> Vec<Order> {
        let mut orders: Vec<_> = self.open.iter_mut().flat_map(|(_, open)| open.take_reports(STRAGGLERS)).collect();
        if self.bytes > MOST_BYTES || self.open.len() > MOST_VISITS {
            orders.extend(self.end_stillest());
        }
        orders
    }

    pub(crate) fn take_all(&mut self) -> Vec<Order> {
        (0..self.open.len()).flat_map(|_| self.end_stillest()).collect()
    }

    fn end_stillest(&mut self) -> Vec<Order> {
        let Some((visit, mut open)) = self.open.pop_lru() else { return Vec::new() };
        self.bytes -= open.bytes;
        self.ended.put(visit, ());
        if self.ended.len() > MOST_VISITS {
            self.ended.pop_lru();
        }
        let mut orders = open.take_reports(Duration::ZERO);
        let last_report = open.reported.iter().max().copied();
        orders.push(open.order((open.last.1.clone(), open.last.2), Reason::End { last_report }));
        orders
    }
}

impl Open {
    fn take_reports(&mut self, older_than: Duration) -> Vec<Order> {
        let due: Vec<_> = self.asking.extract_if(.., |(_, came)| came.elapsed() >= older_than).collect();
        due.into_iter().map(|last| self.order(last, Reason::Report)).collect()
    }

    fn order(&self, last: (String, Instant), reason: Reason) -> Order {
        Order { own_origin: self.own_origin.clone(), batches: self.batches.values().cloned().collect(), last, reason }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(visits: &mut Visits, visit: usize, number: u32, bytes: usize) -> u16 {
        let header = BatchHeader { visit: visit.to_string(), name: number.to_string(), number, reports: false };
        visits.add(header, vec![0; bytes], String::new()).0.as_u16()
    }

    #[test]
    fn a_visit_stops_at_its_limit_and_a_retry_does_not_count() {
        let mut visits = Visits::default();
        assert_eq!(
            [0, 0, 0, 1, 2].map(|number| add(&mut visits, 0, number, MAX_VISIT_BYTES / 3)),
            [202, 202, 202, 202, 413]
        );
    }

    #[test]
    fn the_stillest_visit_is_ended_to_make_room() {
        let mut visits = Visits::default();
        (0..MOST_VISITS).chain([0, MOST_VISITS]).for_each(|visit| assert_eq!(add(&mut visits, visit, 0, 1), 202));
        assert_eq!(visits.take_due().len(), 1);
        assert_eq!([0, 1].map(|visit| add(&mut visits, visit, 1, 1)), [202, 413]);
    }
}
