//! Makes the trace of a visit, as if it had been to the app itself.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use jstrace_collector::{BadVisit, Hop, Resource, Visit, fetch_resource, unpack_batch};
use jstrace_trace::{Symptom, Trace};
use regex::{Captures, Regex};
use url::Url;

use crate::cache::{Cached, Change};
use crate::visits::{Order, Reason};
use crate::{Shared, places};

/// Timers may still have run after a page's last batch. A longer tail would only slow every replay.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);
const MOST_HOPS: usize = 20;

/// Nothing, where the visit has a trace for its end already.
pub(crate) async fn make(shared: &Shared, order: Order) -> Result<Option<Trace>, BadVisit> {
    let Order { own_origin, batches, last: (name, came), reason } = order;
    let rename = renamer(&own_origin, &shared.upstream);
    let mut visit = Visit::from_unpacked(batches.iter().map(|bytes| Ok(rename(&unpack_batch(bytes)?))), &name)?;
    if let Reason::End { last_report } = reason {
        if last_report.is_some() && visit.last_act() <= last_report {
            return Ok(None);
        }
        visit.prolong(came.elapsed().min(LONGEST_SILENCE).as_millis() as f64);
    }
    while let wanted @ [_, ..] = visit.wanted().as_slice() {
        let resources = join_all(wanted.iter().map(|url| find(shared, url.clone(), came))).await;
        wanted.iter().zip(resources).for_each(|(url, resource)| visit.supply(url, resource));
    }
    let mut trace = visit.into_trace()?;
    let symptom = if let Some(Symptom::SameError { error }) = &mut trace.symptom { Some(error) } else { None };
    for error in trace.errors.iter_mut().chain(symptom) {
        error.place = error.place.take().and_then(|place| places::in_original(place, &shared.cache, came));
    }
    Ok(Some(trace))
}

/// From the cache, or else from its server: the browser did not ask the proxy for what is on other origins.
async fn find(shared: &Shared, mut url: Url, visited: Instant) -> Result<Resource, String> {
    let mut hops = Vec::new();
    while let Some(cached) = shared.cache.get(url.as_str(), visited).filter(|_| hops.len() < MOST_HOPS) {
        let Resource { status, headers, .. } = &cached.resource;
        let location = headers.iter().find(|(name, _)| name == "location" && (300..400).contains(status));
        let Some(next) = location.and_then(|(_, location)| url.join(location).ok()) else {
            return Ok(after(hops, cached.resource.clone()));
        };
        hops.push(Hop { status: *status, headers: headers.clone(), location: next.to_string() });
        url = next;
    }
    let options = &shared.options;
    let named = options.listen.ip().is_loopback().then(|| url.origin());
    let origins: Vec<_> = options.origins.iter().cloned().chain([options.upstream.origin()]).chain(named).collect();
    let resource = fetch_resource(&url, &origins).await?;
    shared.cache.insert(url.as_str(), Cached::new(resource.clone(), Change::None));
    Ok(after(hops, resource))
}

fn after(hops: Vec<Hop>, resource: Resource) -> Resource {
    Resource { hops: [hops, resource.hops].concat(), ..resource }
}

/// Puts the app's origin in the place of the proxy's: in addresses, in those of sockets, and within queries.
fn renamer(own: &str, upstream: &str) -> impl Fn(&str) -> String + use<> {
    let spellings = |origin: &str| {
        let host = origin.split_once("://").map_or(origin, |(_, host)| host).to_string();
        let encoded = url::form_urlencoded::byte_serialize(origin.as_bytes()).collect();
        [origin.to_string(), origin.replacen("http", "ws", 1), encoded, host]
    };
    // Without a port, the host alone could be an ordinary word.
    let pairs = spellings(own).into_iter().zip(spellings(upstream));
    let names: HashMap<_, _> = pairs.filter(|(name, _)| name.contains([':', '%'])).collect();
    let any = Vec::from_iter(names.keys().map(|name| regex::escape(name))).join("|");
    // With more digits it is another port.
    let pattern = Regex::new(&format!("(?:{any})(?::?[0-9]+)?")).expect("the names are escaped");
    move |json| {
        let renamed = |found: &Captures| names.get(&found[0]).map_or(&found[0], String::as_str).to_string();
        pattern.replace_all(json, renamed).into_owned()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_proxy_is_renamed_and_other_ports_are_not() {
        let rename = super::renamer("http://127.0.0.1:400", "https://app.example");
        assert_eq!(
            rename(
                "http://127.0.0.1:400/a ws://127.0.0.1:400 ?to=http%3A%2F%2F127.0.0.1%3A400%2F http://127.0.0.1:4001"
            ),
            "https://app.example/a wss://app.example ?to=https%3A%2F%2Fapp.example%2F http://127.0.0.1:4001"
        );
    }
}
