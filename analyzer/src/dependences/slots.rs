//! The places that events read and write, named alike for all realms.

use super::events::element_of;
use super::fields;
use crate::api;
use crate::browser::aspects::{CLASS, LAYOUT, PLACE, STYLE};
use crate::browser::{ANY, Tree};
use crate::domain::{Key, Name, Origin, Slot as Inner, strings};
use crate::machine::{Machine, Mode, Place};

/// The items of a list or a collection, and their number.
const ITEMS: &str = "@items";
/// Whether a promise is settled.
pub(super) const OUTCOME: &str = "@outcome";
/// All that decides whether a person can get at an element.
pub(super) const REACH: &str = "@reach";
/// Classes and styles are kept in the order in which they were added. Nothing reads this, so it only makes conflicts.
const ORDER: &str = "@order";
const HIDING_ATTRIBUTES: [&str; 8] = ["disabled", "draggable", "hidden", "inert", "open", "popover", "readonly", PLACE];
/// The first words of the styles that move and hide nothing.
const PAINT: [&str; 6] = ["background", "color", "cursor", "fill", "outline", "stroke"];

/// Each but the last has the number of its realm first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    /// Without an origin, any object.
    Object(usize, Option<Origin>),
    Element(usize, usize),
    /// Those of an element, by the type of their event.
    Listeners(usize, usize),
    /// The events that scripts send to an element, by their type.
    Dispatch(usize, usize),
    Browser(&'static str),
}

/// The key is a pattern.
pub(super) type Slot = (Holder, Name);

impl Holder {
    /// The one that stands for any of its sort.
    pub(super) fn vague(self) -> Option<Self> {
        match self {
            Self::Object(realm, _) => Some(Self::Object(realm, None)),
            Self::Element(realm, _) => Some(Self::Element(realm, ANY)),
            Self::Listeners(realm, _) => Some(Self::Listeners(realm, ANY)),
            Self::Dispatch(realm, _) => Some(Self::Dispatch(realm, ANY)),
            Self::Browser(_) => None,
        }
    }
}

pub(super) struct Realm<'m> {
    pub(super) number: usize,
    pub(super) machine: &'m Machine<'m>,
    pub(super) tree: &'m Tree,
    /// All the text that its style sheets may be in. Absent if some cannot be read.
    styles: Option<String>,
}

impl<'m> Realm<'m> {
    pub(super) fn new(number: usize, machine: &'m Machine<'m>) -> Self {
        Self { number, machine, tree: &machine.page.tree, styles: styles_of(machine) }
    }

    pub(super) fn slots(&self, mode: Mode, place: Place) -> Vec<Slot> {
        let of_target = |holder: fn(usize, usize) -> Holder, target, r#type| {
            Vec::from_iter(element_of(self.machine, target).map(|it| (holder(self.number, it), r#type)))
        };
        match place {
            Place::Heap(origin, key) => Vec::from_iter(key_of(key).map(|key| (self.object(origin), key))),
            Place::Anywhere(name) => {
                let is_of_element = api::interface("Node").is_some_and(|it| !it.members_of_subtypes(&name).is_empty());
                let of_element = (is_of_element || !strings::is_constant(&name)).then(|| self.page_as_a_whole());
                let of_object = key_of(Key::Named(name)).map(|key| (Holder::Object(self.number, None), key));
                of_object.into_iter().chain(of_element).collect()
            }
            Place::Element(_, key) if key == LAYOUT => vec![self.page_as_a_whole()],
            Place::Element(index, key) => {
                let key = if key == CLASS || key == STYLE { format!("{key}.{}", strings::HOLE).into() } else { key };
                let mut all = vec![(index, key)];
                if mode != Mode::Read {
                    all.extend(fields::changed_with(self.tree, index, key));
                    all.extend(self.may_hide(key).then(|| (index, REACH.into())));
                    all.extend(key.contains('.').then(|| (index, ORDER.into())));
                }
                all.into_iter().map(|(index, key)| (Holder::Element(self.number, index), key)).collect()
            }
            Place::Browser(state, key) => vec![(Holder::Browser(state), key)],
            Place::Registration(target, r#type) | Place::Removal(target, r#type) => {
                of_target(Holder::Listeners, target, r#type)
            }
            Place::Event(target, r#type) => of_target(Holder::Dispatch, target, r#type),
            Place::Unknown => Vec::new(),
        }
    }

    pub(super) fn object(&self, origin: Origin) -> Holder {
        Holder::Object(self.number, Some(origin))
    }

    pub(super) fn page_as_a_whole(&self) -> Slot {
        (Holder::Element(self.number, ANY), strings::any())
    }

    fn may_hide(&self, key: Name) -> bool {
        let is_styled = |mark: String| self.styles.as_ref().is_none_or(|styles| styles.contains(&mark));
        match key.split_once('.') {
            Some((STYLE, word)) => !PAINT.contains(&word),
            Some((CLASS, class)) => is_styled(format!(".{}", class.split(strings::HOLE).next().unwrap_or_default())),
            _ => HIDING_ATTRIBUTES.contains(&key.as_str()) || !key.starts_with('@') && is_styled(format!("[{key}")),
        }
    }
}

fn key_of(key: Key) -> Option<Name> {
    match key {
        Key::Named(name) if name == "length" || name.parse::<u32>().is_ok() => Some(ITEMS.into()),
        Key::Named(name) => Some(name),
        Key::Slot(Inner::Elements) => Some(ITEMS.into()),
        Key::Slot(Inner::Others) => Some(strings::any()),
        Key::Slot(Inner::Target) => Some(OUTCOME.into()),
        _ => None,
    }
}

fn styles_of(machine: &Machine) -> Option<String> {
    let (page, mut styles) = (&machine.page, String::new());
    let made = machine.loaded.values().flat_map(|it| &it.code.words.strings).filter(|it| it.contains('{'));
    let written = page.file.text.split("<style").skip(1).filter_map(|rest| rest.split("</style").next());
    styles.extend(written.chain(made.map(|it| it.as_str())));
    for link in page.tree.elements.iter().filter(|it| it.written("rel").is_some_and(|it| it.contains("stylesheet"))) {
        let sheet = machine.scripts.files.get(&page.base.join(&link.written("href")?).ok()?).ok()?;
        styles += &encoding_rs::UTF_8.decode(&sheet.bytes).0;
    }
    Some(styles).filter(|it| !it.contains("@import"))
}
