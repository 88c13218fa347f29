//! An app's files, from a server or from a folder.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use jstrace_analyzer::{File, Files, Unavailable};
use jstrace_collector::{MAX_RESOURCE_BYTES, fetch_resource};
use jstrace_sources::{WantedMap, wanted_maps};
use jstrace_trace::{Answer, Environment, Exchange, Millis, RequestKind, Response, Trace};
use percent_encoding::percent_decode_str;
use url::Url;
use walkdir::WalkDir;

/// The address under which a folder is analysed. No such host can exist.
const FOLDER: &str = "http://folder.invalid/";
/// A page's script can name ever more frames and modules.
const MOST_FILES: usize = 5000;
/// How long the timers of a folder's page get to set it up.
const LOAD_MILLISECONDS: Millis = 500.0;

pub struct Site {
    /// The pages to begin with.
    pub pages: Vec<Url>,
    folder: Option<PathBuf>,
    fetched: Mutex<HashMap<Url, Result<File, Unavailable>>>,
}

impl Site {
    /// An error is a sentence.
    pub fn at(url: Url) -> Result<Self, String> {
        let site = Self { pages: vec![url.clone()], folder: None, fetched: Mutex::default() };
        let page = site.get(&url).map_err(|(Unavailable::Missing(cause) | Unavailable::OutOfReach(cause))| {
            format!("{url} cannot be read: {cause}.")
        })?;
        match page.headers.iter().find(|(name, _)| name == "content-type") {
            Some((_, kind)) if !kind.contains("html") => {
                Err(format!("{url} is {kind}, and no HTML page. Give the page that uses it."))
            }
            _ => Ok(site),
        }
    }

    /// All pages of a folder, or one page with the folder that it is in. An error is a sentence.
    pub fn in_folder(path: &Path) -> Result<Self, String> {
        let is_page = |path: &Path| {
            path.extension().is_some_and(|it| it.eq_ignore_ascii_case("html") || it.eq_ignore_ascii_case("htm"))
        };
        let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
        let is_own = |entry: &walkdir::DirEntry| {
            entry.depth() == 0
                || entry.file_name() != "node_modules" && !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let mut pages = Vec::new();
        for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_own) {
            let entry = entry.map_err(|cause| {
                format!(
                    "{} cannot be read: {}.",
                    cause.path().unwrap_or(path).display(),
                    jstrace_collector::innermost_cause(&cause)
                )
            })?;
            let mut url = Url::parse(FOLDER).map_err(|cause| cause.to_string())?;
            if let (Ok(within), Ok(mut segments)) = (entry.path().strip_prefix(folder), url.path_segments_mut()) {
                segments.pop().extend(within.iter().map(|part| part.to_string_lossy()));
            }
            pages.extend((is_page(entry.path()) && entry.path().is_file()).then_some(url));
        }
        if pages.is_empty() {
            let what = if path.is_dir() { "has no HTML page" } else { "is no HTML page" };
            return Err(format!("{} {what}. The analysis begins at a page, and follows its scripts.", path.display()));
        }
        Ok(Self { pages, folder: Some(folder.into()), fetched: Mutex::default() })
    }

    /// For a folder, which no server has: a visit that loads a page from the files that have been read so far.
    pub(crate) fn as_trace(&self, page: &Url) -> Option<Trace> {
        self.folder.as_ref()?;
        let (locale, time_zone) = ("en-US".to_string(), "UTC".into());
        let environment = Environment {
            pixel_ratio: 1.0,
            languages: vec![locale.clone()],
            locale,
            time_zone,
            ..Environment::default()
        };
        let mut trace = Trace { url: page.to_string(), environment, tail: LOAD_MILLISECONDS, ..Trace::default() };
        let fetched = self.fetched.lock().unwrap_or_else(PoisonError::into_inner).clone();
        for File { url, bytes, .. } in fetched.into_values().flatten() {
            let (kind, media) = match url.path().rsplit('.').next().map(str::to_lowercase).as_deref() {
                Some("html" | "htm") => (RequestKind::Document, "text/html"),
                Some("css") => (RequestKind::Style, "text/css"),
                _ => (RequestKind::Script, "text/javascript"),
            };
            let charset = if str::from_utf8(&bytes).is_ok() { "; charset=utf-8" } else { "" };
            let (headers, body) =
                (vec![("content-type".into(), format!("{media}{charset}"))], trace.bodies.insert(bytes));
            let answer =
                Answer::Response(Response { status: 200, status_text: String::new(), headers, body, stream: None });
            trace.exchanges.push(Exchange {
                kind,
                method: "GET".into(),
                url: url.into(),
                answer,
                ..Exchange::default()
            });
        }
        for wanted in wanted_maps(&trace.exchanges, &trace.bodies) {
            if let Some((url, bytes)) = self.source_map(&wanted) {
                trace.add_source_map(wanted.script, url, bytes);
            }
        }
        Some(trace)
    }

    fn read(folder: &Path, url: &Url) -> Result<File, Unavailable> {
        if !url.as_str().starts_with(FOLDER) {
            return Err(Unavailable::OutOfReach("it is not in the folder".into()));
        }
        let within = percent_decode_str(url.path().trim_start_matches('/')).decode_utf8_lossy();
        if !Path::new(&*within).components().all(|part| matches!(part, std::path::Component::Normal(_))) {
            return Err(Unavailable::OutOfReach("it is not in the folder".into()));
        }
        let path = Some(folder.join(&*within))
            .filter(|path| !path.is_dir())
            .unwrap_or_else(|| folder.join(&*within).join("index.html"));
        if !path.is_file() {
            return Err(Unavailable::Missing("there is no such file".into()));
        }
        let limited = |reader: &mut dyn Read| {
            let mut bytes = Vec::new();
            reader
                .take(MAX_RESOURCE_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
                .map_err(|cause| Unavailable::OutOfReach(cause.to_string()))?;
            let too_large = || Unavailable::OutOfReach(format!("it is larger than {} MiB", MAX_RESOURCE_BYTES >> 20));
            Some(bytes).filter(|bytes| bytes.len() <= MAX_RESOURCE_BYTES).ok_or_else(too_large)
        };
        let bytes =
            limited(&mut std::fs::File::open(path).map_err(|cause| Unavailable::OutOfReach(cause.to_string()))?)?;
        // Builds for static hosts keep gzip under the plain name.
        let bytes = if bytes.starts_with(&[0x1f, 0x8b]) {
            limited(&mut flate2::read::MultiGzDecoder::new(&bytes[..]))?
        } else {
            bytes
        };
        Ok(File { url: url.clone(), headers: Vec::new(), bytes })
    }

    /// It asks what a browser would, and follows redirects within the host.
    fn fetch(&self, url: &Url) -> Result<File, Unavailable> {
        let mut secure = url.clone();
        secure.set_scheme("https").ok();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(|cause| Unavailable::OutOfReach(cause.to_string()))?;
        let resource =
            runtime.block_on(fetch_resource(url, &[url.origin(), secure.origin()])).map_err(Unavailable::OutOfReach)?;
        let url = resource.hops.last().and_then(|hop| Url::parse(&hop.location).ok()).unwrap_or(url.clone());
        match resource.status {
            200..300 => Ok(File { url, headers: resource.headers, bytes: resource.body }),
            status @ (404 | 410) => Err(Unavailable::Missing(format!("the server answered {status}"))),
            status => Err(Unavailable::OutOfReach(format!("the server answered {status}"))),
        }
    }
}

impl Files for Site {
    fn get(&self, url: &Url) -> Result<File, Unavailable> {
        let mut fetched = self.fetched.lock().unwrap_or_else(PoisonError::into_inner);
        if fetched.len() >= MOST_FILES {
            return Err(Unavailable::OutOfReach(format!("the site has more than {MOST_FILES} files")));
        }
        let get = || self.folder.as_ref().map_or_else(|| self.fetch(url), |folder| Self::read(folder, url));
        fetched.entry(url.clone()).or_insert_with(get).clone()
    }

    fn source_map(&self, WantedMap { script, url }: &WantedMap) -> Option<(String, Vec<u8>)> {
        let url = url.as_ref().filter(|url| Url::parse(script).is_ok_and(|script| script.origin() == url.origin()))?;
        self.get(url).ok().map(|map| (url.to_string(), map.bytes))
    }

    fn path_of(&self, file: &str) -> String {
        let Some(folder) = &self.folder else { return file.into() };
        let path = folder.join(&*percent_decode_str(file).decode_utf8_lossy());
        if path.is_file() {
            path.strip_prefix(".").unwrap_or(&path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
        } else {
            file.into()
        }
    }

    fn name(&self, url: &Url) -> String {
        url.as_str().strip_prefix(FOLDER).map_or(url.to_string(), |file| self.path_of(file))
    }
}
