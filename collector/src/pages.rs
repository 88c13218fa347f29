//! Joins each page to the request that led to it. The page that left knows the one, and the page that came the other.

use encoding_rs::{Encoding, UTF_8};
use jstrace_trace::{Answer, Assembly, Exchange, Millis, PageError, RequestKind, Response};

use crate::exchanges::redirect;
use crate::reports::{Departure, Page};

/// A page's time begins within this of the request for it.
const SAME_NAVIGATION: Millis = 1000.0;
/// A page goes no sooner than the next has answered, and the person waits no longer for that.
const SLOWEST_SERVER: Millis = 60_000.0;

#[derive(Default)]
pub(crate) struct PageLog {
    pub(crate) pages: Vec<Page>,
    pub(crate) departures: Vec<Departure>,
    /// When the page in each frame went.
    pub(crate) ends: Vec<(String, Millis)>,
}

impl PageLog {
    pub(crate) fn first_address(&self) -> Option<&str> {
        let top = self.pages.iter().filter(|page| page.frame.is_empty());
        top.min_by(|one, other| one.at.total_cmp(&other.at)).map(|page| page.url.as_str())
    }

    /// The lines and columns of a rebuilt page are not those that the browser named.
    pub(crate) fn forget_wrong_place(&self, error: &mut PageError) {
        let is_rebuilt = |url: &str| self.pages.iter().any(|page| page.rebuilt_from.is_some() && page.url == url);
        error.place.take_if(|place| is_rebuilt(place.url.split('#').next().unwrap_or_default()));
    }

    pub(crate) fn finish(mut self, assembly: &mut Assembly) {
        for page in self.pages {
            let led_here = |departure: &Departure| {
                departure.frame == page.frame && (departure.at - page.at).abs() < SAME_NAVIGATION
            };
            // Its own request for the next page comes after it has begun.
            let is_earlier = |departure: &Departure| departure.at < page.at + page.latency;
            let departure = self.departures.iter().rposition(|each| led_here(each) && is_earlier(each));
            add_page(assembly, page, departure.map(|index| self.departures.remove(index)));
        }
        for (index, departure) in self.departures.iter().enumerate() {
            let next = self.departures[index + 1..].iter().find(|next| next.frame == departure.frame);
            let until = next.map_or(Millis::INFINITY, |next| next.at).min(departure.at + SLOWEST_SERVER);
            let has_left =
                self.ends.iter().any(|(frame, at)| *frame == departure.frame && (departure.at..until).contains(at));
            add_dead_end(assembly, departure, has_left);
        }
    }
}

fn add_page(assembly: &mut Assembly, page: Page, departure: Option<Departure>) {
    let (at, mut exchange) = match &departure {
        Some(departure) => (departure.at, request_of(assembly, departure)),
        None => (page.at, get(page.from.unwrap_or_else(|| page.url.clone()))),
    };
    if exchange.url != page.url {
        exchange = redirect(assembly, at, exchange, page.url, Vec::new());
    }
    // Without a body it is among the resources.
    let Some(body) = page.body else { return };
    let mut bytes = body.bytes().into_owned();
    if let Some(label) = page.rebuilt_from {
        // Its scripts and styles are read in the page's encoding, where they name none.
        let encoding = Encoding::for_label(label.as_bytes()).unwrap_or(UTF_8);
        bytes = encoding.encode(&String::from_utf8_lossy(&bytes)).0.into_owned();
    }
    let body = assembly.bodies.insert(bytes);
    let mut response =
        Response { status: page.status, status_text: String::new(), headers: page.headers, body, stream: None };
    response.drop_transport_headers();
    assembly.exchanges.push((at, Exchange { latency: page.latency, answer: Answer::Response(response), ..exchange }));
}

/// A request that ended in a download, was overtaken, or led to a page without the recorder.
fn add_dead_end(assembly: &mut Assembly, departure: &Departure, has_left: bool) {
    let exchange = request_of(assembly, departure);
    // A frame's next page is among the resources.
    if has_left && !departure.frame.is_empty() && departure.body.is_none() {
        return;
    }
    if has_left {
        assembly.warnings.push(format!("The page at {} has no recorder, and is replayed as empty.", exchange.url));
    }
    let (status, headers) = (if has_left { 200 } else { 204 }, vec![("content-type".into(), "text/html".into())]);
    let response = Response {
        status,
        status_text: String::new(),
        headers,
        body: assembly.bodies.insert(Vec::new()),
        stream: None,
    };
    assembly.exchanges.push((departure.at, Exchange { answer: Answer::Response(response), ..exchange }));
}

fn request_of(assembly: &mut Assembly, departure: &Departure) -> Exchange {
    let Some(body) = &departure.body else { return get(departure.url.clone()) };
    Exchange {
        method: "POST".into(),
        content_type: departure.content_type.clone(),
        body: Some(assembly.bodies.insert(body.bytes().into_owned())),
        ..get(departure.url.clone())
    }
}

fn get(url: String) -> Exchange {
    Exchange { kind: RequestKind::Document, method: "GET".into(), url, ..Exchange::default() }
}
