//! Fetches the source maps that a visit's scripts name.

use std::time::Duration;

use futures_util::{StreamExt, stream};
use jstrace_sources::wanted_maps;
use jstrace_trace::{Bodies, Exchange};
use url::{Origin, Url};

use crate::fetch_resource;

const FETCHES_AT_ONCE: usize = 6;
/// For all of them. Whoever has ended a recording is waiting.
const TIME_LIMIT: Duration = Duration::from_secs(15);
const MOST_BYTES: usize = 128 << 20;

/// The address of a script, that of its map, and the map.
pub type FetchedMap = (String, String, Vec<u8>);

/// A map that cannot be had is missed only where a place in its script is shown, and gets its warning there.
pub async fn fetch_source_maps(named: Vec<(String, Url)>, origins: &[Origin]) -> Vec<FetchedMap> {
    let fetch = |(script, url): (String, Url)| async move { (fetch_resource(&url, origins).await, script, url) };
    let fetched = stream::iter(named).map(fetch).buffer_unordered(FETCHES_AT_ONCE);
    let mut fetched = std::pin::pin!(fetched.take_until(tokio::time::sleep(TIME_LIMIT)));
    let (mut maps, mut bytes) = (Vec::new(), 0);
    while let Some((resource, script, url)) = fetched.next().await {
        let Some(resource) = resource.ok().filter(|resource| resource.status == 200) else { continue };
        bytes += resource.body.len();
        if bytes > MOST_BYTES {
            break;
        }
        maps.push((script, url.into(), resource.body));
    }
    maps
}

/// Each script that names a map, with the map's address.
pub fn named_source_maps<'a>(exchanges: impl IntoIterator<Item = &'a Exchange>, bodies: &Bodies) -> Vec<(String, Url)> {
    wanted_maps(exchanges, bodies).into_iter().filter_map(|map| Some((map.script, map.url?))).collect()
}

/// Blocks. It asks only the origins that the scripts themselves came from.
pub fn fetch_source_maps_beside_scripts(named: Vec<(String, Url)>) -> Vec<FetchedMap> {
    let origins: Vec<_> = named.iter().filter_map(|(script, _)| Some(Url::parse(script).ok()?.origin())).collect();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.map(|runtime| runtime.block_on(fetch_source_maps(named, &origins))).unwrap_or_default()
}
