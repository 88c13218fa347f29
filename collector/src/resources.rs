//! The scripts, styles, images and frames whose addresses the page knew, and whose bytes come from elsewhere.

use std::collections::{BTreeMap, HashMap, HashSet};

use jstrace_trace::{Answer, Assembly, Exchange, Millis, RequestKind, Response};
use url::Url;

use crate::exchanges::permission_for;
use crate::references;
use crate::reports::Role;
use crate::resource::Resource;

/// Of one visit. A development server gives an app as a file for each module.
const MOST_RESOURCES: usize = 3000;
const MOST_BYTES: usize = 128 << 20;
/// Of one resource. A replay gives later loads an earlier answer.
const MOST_USES: usize = 20;
/// Asked for at once, so that little is fetched past `MOST_BYTES`.
const MOST_WANTED: usize = 32;

/// One loading of a resource.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub(crate) at: Millis,
    pub(crate) latency: Millis,
    pub(crate) role: Role,
}

struct Entry {
    url: Url,
    uses: Vec<Use>,
    /// No page said that it loaded this, so it is not missed if it cannot be had.
    is_guess: bool,
    /// No recorder ran where this did, so what it loads must be read from its text.
    is_unwatched: bool,
    supplied: Option<Result<Resource, String>>,
}

#[derive(Default)]
pub(crate) struct Resources {
    entries: Vec<Entry>,
    by_url: HashMap<Url, usize>,
    /// The addresses whose answers the page has sent itself.
    pub(crate) recorded: HashSet<String>,
    /// A visit stays on one origin, as its session storage does.
    pub(crate) page_origin: String,
    bytes: usize,
    is_overfull: bool,
}

impl Resources {
    pub(crate) fn add(&mut self, url: Url, used: Use) {
        let Some(entry) = self.entry(url, false) else { return };
        entry.is_unwatched |= used.role != Role::File;
        entry.uses.extend((entry.uses.len() < MOST_USES).then_some(used));
        if used.role == Role::Recorder {
            // A replay offers `jstrace.report` itself.
            let headers = vec![("content-type".into(), "text/javascript".into())];
            entry.supplied = Some(Ok(Resource { status: 200, headers, ..Resource::default() }));
        }
    }

    pub(crate) fn guess(&mut self, urls: Vec<Url>, at: Millis, is_unwatched: bool) {
        for url in urls {
            if let Some(entry) = self.entry(url, true).filter(|entry| entry.uses.is_empty()) {
                entry.is_unwatched = is_unwatched;
                entry.uses.push(Use { at, latency: 0.0, role: Role::File });
            }
        }
    }

    pub(crate) fn wanted(&self) -> Vec<Url> {
        let open = self.entries.iter().filter(|entry| entry.supplied.is_none() && self.bytes < MOST_BYTES);
        open.take(MOST_WANTED).map(|entry| entry.url.clone()).collect()
    }

    pub(crate) fn supply(&mut self, url: &Url, supplied: Result<Resource, String>) {
        let Some(&index) = self.by_url.get(url) else { return };
        if let Ok(resource) = &supplied {
            let Entry { uses, is_unwatched, .. } = &self.entries[index];
            let base = resource.hops.last().and_then(|hop| Url::parse(&hop.location).ok()).unwrap_or(url.clone());
            let text = String::from_utf8_lossy(&resource.body);
            let named = match resource.kind() {
                // A page is not told what a style sheet of another origin loads.
                RequestKind::Style if *is_unwatched || base.origin().ascii_serialization() != self.page_origin => {
                    references::in_style(&base, &text)
                }
                RequestKind::Script if *is_unwatched => references::in_script(&base, &text),
                RequestKind::Document if *is_unwatched => references::in_page(&base, &text),
                _ => Vec::new(),
            };
            self.bytes += resource.body.len();
            self.guess(named, uses.first().map_or(0.0, |first| first.at), true);
        }
        self.entries[index].supplied = Some(supplied);
    }

    pub(crate) fn finish(self, assembly: &mut Assembly) {
        // By origin: how many, and the first with its cause.
        let mut missing: BTreeMap<String, (usize, String)> = BTreeMap::new();
        for Entry { url, uses, is_guess, supplied, .. } in self.entries {
            let supplied =
                supplied.unwrap_or_else(|| Err(format!("the visit has over {} MiB of resources", MOST_BYTES >> 20)));
            let flaw = match &supplied {
                Ok(Resource { status: status @ (401 | 403 | 500..), .. }) => {
                    Some(format!("its server answered {status}"))
                }
                Ok(_) => None,
                Err(cause) => Some(cause.clone()),
            };
            if let Some(cause) = flaw.filter(|_| !is_guess) {
                missing.entry(url.origin().ascii_serialization()).or_insert((0, format!("{url}: {cause}"))).0 += 1;
            }
            add_exchanges(assembly, &self.page_origin, url, &uses, supplied.ok());
        }
        assembly.warnings.extend(missing.into_iter().map(|(origin, (count, first))| match count {
            1 => format!("A replay lacks {first}."),
            _ => format!("A replay lacks {count} resources from {origin}, such as {first}."),
        }));
        if self.is_overfull {
            assembly.warnings.push(format!("Only the first {MOST_RESOURCES} scripts, styles and images are kept."));
        }
    }

    fn entry(&mut self, mut url: Url, is_guess: bool) -> Option<&mut Entry> {
        url.set_fragment(None);
        if !matches!(url.scheme(), "http" | "https") || self.recorded.contains(url.as_str()) {
            return None;
        }
        if !self.by_url.contains_key(&url) {
            if self.entries.len() == MOST_RESOURCES {
                self.is_overfull |= !is_guess;
                return None;
            }
            self.by_url.insert(url.clone(), self.entries.len());
            self.entries.push(Entry {
                url: url.clone(),
                uses: Vec::new(),
                is_guess,
                is_unwatched: false,
                supplied: None,
            });
        }
        self.entries.get_mut(self.by_url[&url])
    }
}

fn add_exchanges(assembly: &mut Assembly, page_origin: &str, url: Url, uses: &[Use], resource: Option<Resource>) {
    let kind = resource.as_ref().map(Resource::kind).unwrap_or_default();
    let hops = resource.iter().flat_map(|resource| &resource.hops).map(|hop| hop.location.as_str());
    let is_foreign = hops.chain([url.as_str()]).any(|url| !url.starts_with(&format!("{page_origin}/")));
    let mut url = String::from(url);
    let mut answers = Vec::new();
    let mut answer = |status, headers, body| {
        let mut response =
            Response { status, status_text: String::new(), headers, body: assembly.bodies.insert(body), stream: None };
        response.drop_transport_headers();
        // Those were for whoever fetched it. Many servers give permission only where a page asks for it.
        response.headers.retain(|(name, _)| name != "set-cookie" && !name.starts_with("access-control-"));
        if is_foreign {
            response.headers.extend(permission_for(page_origin));
        }
        Answer::Response(response)
    };
    match resource {
        Some(Resource { hops, status, headers, body }) => {
            for hop in hops {
                answers.push((std::mem::replace(&mut url, hop.location), answer(hop.status, hop.headers, Vec::new())));
            }
            answers.push((url, answer(status, headers, body)));
        }
        None => answers.push((url, Answer::Failed)),
    }
    for Use { at, latency, .. } in uses {
        let latency = jstrace_trace::elapsed(0.0, latency / answers.len() as Millis);
        let exchange =
            |(url, answer)| (*at, Exchange { kind, method: "GET".into(), url, latency, answer, ..Exchange::default() });
        assembly.exchanges.extend(answers.iter().cloned().map(exchange));
    }
}
