//! The browser: a page's elements, lookups, events, and the properties and functions that have effects.
//!
//! The tree lies outside the heap and only grows: it has each element that may exist, under each parent that it may
//! have. What is sure to be there is told by what scripts have not touched.

mod attributes;
mod custom;
mod effects;
mod events;
mod functions;
mod loading;
mod lookups;
mod markup;
mod nodes;
mod properties;
mod selectors;
mod tree;

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use url::Url;

pub(crate) use markup::{Markup, PageScript};
pub(crate) use tree::{ANY, Attribute, DOCUMENT, Element, Source, Tree};

use crate::domain::Name;
use crate::files::SourceFile;
use crate::flow::{Goal, SiteId};

/// What is read or written of an element, besides its attributes and properties.
pub(crate) mod aspects {
    /// Its children and its text.
    pub(crate) const CONTENT: &str = "@content";
    /// Whether it is in the page, and where.
    pub(crate) const PLACE: &str = "@place";
    /// Its size and position, which any change to the page may move.
    pub(crate) const LAYOUT: &str = "@layout";
    /// One class is such as `class.open`, and the styles with one first word are such as `style.border`.
    pub(crate) const CLASS: &str = "class";
    pub(crate) const STYLE: &str = "style";
}

/// The state that is in no object of the page.
pub(crate) mod outside {
    pub(crate) const ABORT_SIGNALS: &str = "an abort signal";
    pub(crate) const ADDRESS: &str = "the address";
    pub(crate) const CANVAS: &str = "a canvas";
    pub(crate) const CLIPBOARD: &str = "the clipboard";
    pub(crate) const DATABASE: &str = "the database";
    pub(crate) const FOCUS: &str = "the focus or the selection";
    pub(crate) const MESSAGES: &str = "the messages";
    pub(crate) const MODAL_DIALOG: &str = "a modal dialog";
    pub(crate) const SERVER: &str = "the server's state";
    pub(crate) const STORAGE: &str = "the storage";
}

/// A page, a frame or a worker.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Realm {
    Page(Url),
    Worker { script: Url, is_module: bool },
}

pub(crate) struct Page {
    /// The markup, or the worker's script.
    pub(crate) file: Arc<SourceFile>,
    pub(crate) base: Url,
    pub(crate) tree: Tree,
    /// The frames and workers that it starts.
    pub(crate) realms: BTreeSet<Realm>,
    /// A script is missing or broken, so any name may be defined.
    pub(crate) lacks_code: bool,
    /// A library runs that is not followed.
    pub(crate) has_unknown_code: bool,
    /// The ids that are looked up, each with the place that names it.
    pub(crate) wanted_ids: BTreeSet<(SiteId, Name)>,
    /// Absent for a page.
    worker: Option<Goal>,
    import_map: Vec<(String, String)>,
    /// The last element that the parser has got to, while a script holds it up.
    parsed_until: Option<usize>,
    /// The classes of custom elements, by tag.
    pub(crate) definitions: FxHashMap<Name, crate::domain::Value>,
    sent_events: FxHashSet<Name>,
    /// Whether the events that neither the browser nor a script is known to send come too.
    expects_strange_events: bool,
}

impl Page {
    pub(crate) fn new(file: Arc<SourceFile>, worker: Option<Goal>) -> Self {
        Self {
            base: file.url.clone(),
            file,
            tree: Tree::new(),
            realms: BTreeSet::new(),
            lacks_code: false,
            has_unknown_code: false,
            wanted_ids: BTreeSet::new(),
            worker,
            import_map: Vec::new(),
            parsed_until: None,
            definitions: FxHashMap::default(),
            sent_events: FxHashSet::default(),
            expects_strange_events: false,
        }
    }

    pub(crate) fn is_document(&self) -> bool {
        self.worker.is_none()
    }

    pub(crate) fn global_interface(&self) -> &'static str {
        if self.worker.is_some() { "DedicatedWorkerGlobalScope" } else { "Window" }
    }

    pub(crate) fn resolve_module(&self, specifier: &str, importer: &Url) -> Option<Url> {
        let fits = |key: &str| key == specifier || key.ends_with('/') && specifier.starts_with(key);
        if let Some((key, address)) =
            self.import_map.iter().filter(|(key, _)| fits(key)).max_by_key(|(key, _)| key.len())
        {
            return self.base.join(&[address, &specifier[key.len()..]].concat()).ok();
        }
        let is_relative = ["/", "./", "../"].iter().any(|start| specifier.starts_with(start));
        if is_relative { importer.join(specifier).ok() } else { Url::parse(specifier).ok() }
    }
}
