//! Loads each script once, for all pages and threads, and decides whose code it is.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use encoding_rs::Encoding;
use jstrace_sources::is_library_address;
use oxc_span::Span;
use rustc_hash::FxHashMap;
use url::Url;

use crate::files::{Files, SourceFile, Unavailable};
use crate::flow::{Code, Function, FunctionId, Goal, Site, SiteId, SyntaxError, lower};

/// A library up to this size is followed. A larger one blurs all that passes through it, and takes minutes to do so.
const LARGEST_FOLLOWED_LIBRARY: usize = 24 << 10;
/// The parser's tree of a larger script would take gigabytes.
const LARGEST_SCRIPT: usize = 16 << 20;

pub(crate) struct Script {
    pub(crate) id: u32,
    pub(crate) file: Arc<SourceFile>,
    /// Where it is in the file. Its spans count from the start of this.
    pub(crate) range: Span,
    pub(crate) role: Role,
    pub(crate) goal: Goal,
    pub(crate) code: Code,
    pub(crate) error: Option<SyntaxError>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    App,
    /// The app's, with libraries that its source map tells apart, and that are left out.
    Bundle,
    /// Followed, with its warnings folded into the app's calls.
    Library,
    /// Only its words are known.
    Opaque,
    /// Made at run time, by `eval` or as markup.
    Made,
}

pub(crate) struct Scripts<'f> {
    pub(crate) files: &'f dyn Files,
    pub(crate) follows_small_libraries: bool,
    loaded: Mutex<Loaded>,
}

#[derive(Default)]
struct Loaded {
    scripts: Vec<Arc<Script>>,
    files: FxHashMap<Url, Result<Arc<SourceFile>, Unavailable>>,
    numbers: FxHashMap<(Url, Span), u32>,
    made: FxHashMap<(String, Goal), u32>,
}

impl<'f> Scripts<'f> {
    pub(crate) fn new(files: &'f dyn Files) -> Self {
        Self { files, follows_small_libraries: true, loaded: Mutex::default() }
    }

    fn loaded(&self) -> MutexGuard<'_, Loaded> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn all(&self) -> Vec<Arc<Script>> {
        self.loaded().scripts.clone()
    }

    pub(crate) fn page(&self, url: &Url) -> Result<Arc<SourceFile>, Unavailable> {
        let get = || self.files.get(url).map(SourceFile::page).map(Arc::new);
        self.loaded().files.entry(url.clone()).or_insert_with(get).clone()
    }

    pub(crate) fn external(
        &self,
        url: &Url,
        goal: Goal,
        of_page: &'static Encoding,
    ) -> Result<Arc<Script>, Unavailable> {
        let get = || self.files.get(url).map(|file| Arc::new(SourceFile::script(file, of_page, self.files)));
        let file = self.loaded().files.entry(url.clone()).or_insert_with(get).clone()?;
        Ok(self.within(&file, Span::new(0, file.text.len() as u32), goal))
    }

    pub(crate) fn within(&self, file: &Arc<SourceFile>, range: Span, goal: Goal) -> Arc<Script> {
        let (mut loaded, key) = (self.loaded(), (file.url.clone(), range));
        let next = loaded.scripts.len() as u32;
        let id = *loaded.numbers.entry(key).or_insert(next);
        if id == next {
            loaded.scripts.push(Arc::new(self.read(id, file.clone(), range, goal, None)));
        }
        loaded.scripts[id as usize].clone()
    }

    pub(crate) fn made(&self, text: &str, goal: Goal, base: &Url) -> Arc<Script> {
        let mut loaded = self.loaded();
        let next = loaded.scripts.len() as u32;
        let id = *loaded.made.entry((text.into(), goal)).or_insert(next);
        if id == next {
            let file = Arc::new(SourceFile::of_text(base.clone(), text.into(), encoding_rs::UTF_8));
            loaded.scripts.push(Arc::new(self.read(id, file, Span::new(0, text.len() as u32), goal, Some(Role::Made))));
        }
        loaded.scripts[id as usize].clone()
    }

    fn read(&self, id: u32, file: Arc<SourceFile>, range: Span, goal: Goal, given: Option<Role>) -> Script {
        let text = range.source_text(&file.text);
        let sources = file.sources();
        // What a map does not cover is the bundler's own.
        let is_mapped =
            |offset| sources.as_ref().is_some_and(|it| it.original(&file.place(offset)) != file.place(offset));
        let has_map = [2, 3, 4].into_iter().any(|parts| is_mapped(text.floor_char_boundary(text.len() / parts) as u32));
        let is_library = |offset| {
            has_map && (!is_mapped(offset) || sources.as_ref().is_some_and(|it| it.is_library(&file.place(offset))))
        };
        let is_marked = is_library_address(file.url.as_str()) || !has_map && looks_published(&file.url, text);
        let role = given.unwrap_or(match (is_marked, has_map) {
            (true, _) if self.follows_small_libraries && text.len() <= LARGEST_FOLLOWED_LIBRARY => Role::Library,
            (true, _) => Role::Opaque,
            (false, true) => Role::Bundle,
            (false, false) => Role::App,
        });
        let lowered = match role {
            Role::Opaque => Ok(Code::default()),
            _ if text.len() > LARGEST_SCRIPT => {
                Err(SyntaxError { message: format!("it is larger than {} MiB", LARGEST_SCRIPT >> 20), offset: None })
            }
            _ => lower(text, goal, id, &|offset| role == Role::Bundle && is_library(offset)),
        };
        let (mut code, error) = lowered.map_or_else(|error| (Code::default(), Some(error)), |code| (code, None));
        if code.functions.is_empty() {
            code.words.define_words_of(text);
        }
        drop(sources);
        Script { id, file, range, role, goal, code, error }
    }
}

/// Minified for publishing, or with the banner that publishers keep.
fn looks_published(url: &Url, text: &str) -> bool {
    let head = text.trim_start().strip_prefix("/*").and_then(|rest| rest.split("*/").next()).unwrap_or_default();
    url.path().ends_with(".min.js") || head.starts_with('!') || head.contains("@license")
}

impl Script {
    pub(crate) fn is_apps(&self) -> bool {
        matches!(self.role, Role::App | Role::Bundle)
    }

    pub(crate) fn text(&self) -> &str {
        self.range.source_text(&self.file.text)
    }

    pub(crate) fn site(&self, site: SiteId) -> &Site {
        &self.code.sites[site.index as usize]
    }

    pub(crate) fn function(&self, function: FunctionId) -> &Arc<Function> {
        &self.code.functions[function.index as usize]
    }

    pub(crate) fn sites(&self) -> impl Iterator<Item = (SiteId, &Site)> {
        self.code.sites.iter().zip(0..).map(|(site, index)| (SiteId { script: self.id, index }, site))
    }
}
