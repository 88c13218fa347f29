//! Puts a dependence into words. "It" is the event that depends, and "the other" the one that it depends on.

use super::facts::{Facts, Witness};
use super::naming::Naming;
use super::rules::Found;
use super::slots::{Holder, OUTCOME};
use super::{Dependence, DependenceKind};
use crate::browser::ANY;
use crate::browser::aspects::{CONTENT, PLACE};
use crate::domain::strings;
use crate::files::Files;
use crate::flow::SiteKind;
use crate::report::{Place, Placer};

pub(super) struct Wording<'w> {
    pub(super) facts: &'w Facts,
    /// By realm.
    pub(super) namings: Vec<Naming<'w>>,
    pub(super) placer: &'w Placer<'w>,
    pub(super) files: &'w dyn Files,
}

impl Wording<'_> {
    pub(super) fn dependence(&self, Found { event, on, kind, write, read }: Found) -> Dependence {
        let [write, read] = [write, read].map(|id| id.map(|id| self.facts.witnesses[id]));
        let [written_at, read_at] = [write, read].map(|witness| self.place(witness));
        let reason = match (kind, write.zip(read)) {
            (_, None) if read.is_some() => format!("It runs code that is not followed{read_at}, so this is assumed"),
            (_, None) => format!("The other runs code that is not followed{written_at}, so this is assumed"),
            (DependenceKind::Registration, _) => format!("The other registers a handler for it{written_at}"),
            (DependenceKind::Removal, _) => format!("The other removes a handler for it{written_at}"),
            (DependenceKind::Trigger, _) => format!("The other sends it{written_at}"),
            (_, Some((write, read))) => {
                let (verb, what) =
                    (if kind == DependenceKind::Control { "tests" } else { "reads" }, self.what(write, read));
                match kind {
                    DependenceKind::Target => {
                        format!("The other may change whether its element can be used{written_at}")
                    }
                    DependenceKind::Assumed => {
                        format!(
                            "It is assumed that what it reads{read_at} is what the other changes{written_at}: {what}"
                        )
                    }
                    _ => format!("It {verb} {what}{read_at}, which the other changes{written_at}"),
                }
            }
        };
        Dependence { event, on, kind, reason }
    }

    /// In brackets, after a space.
    fn place(&self, witness: Option<Witness>) -> String {
        let Some((file, offset)) = witness.and_then(|it| self.placer.locate(it.site?)) else { return String::new() };
        let place = self.placer.place(file, offset);
        format!(" ({})", Place { file: self.files.path_of(&place.file), ..place })
    }

    /// The object of a property or a method, where it is a plain name or a chain of them.
    fn subject(&self, witness: Witness) -> Option<String> {
        let (id, script) = (witness.site?, self.placer.script(witness.site?.script)?);
        let (site, is_plain) = (script.site(id), |it: char| it.is_alphanumeric() || "._$#".contains(it));
        let text = site.subject.source_text(script.text());
        let object = if site.kind == SiteKind::Call { text.rsplit_once('.')?.0 } else { text };
        (!object.is_empty() && object.chars().all(is_plain) && !["JSON", "Object", "Array"].contains(&object))
            .then(|| format!("`{object}`"))
    }

    fn what(&self, write: Witness, read: Witness) -> String {
        let Some(((holder, key), (_, other))) = read.slot.zip(write.slot) else { return String::new() };
        let key = if strings::is_constant(&key) { key } else { other };
        let name = Some(key.split(strings::HOLE).next().unwrap_or_default().trim_end_matches('.'));
        match (holder, name.filter(|it| !it.is_empty() && !it.starts_with('@'))) {
            (Holder::Object(..), Some(name)) => format!("`{name}`"),
            (Holder::Object(..), None) if key == OUTCOME => "a promise".into(),
            (Holder::Object(..), None) => {
                format!("what {} holds", self.subject(write).or(self.subject(read)).unwrap_or("an object".into()))
            }
            (Holder::Browser(state), Some(name)) => format!("`{name}` in {state}"),
            (Holder::Browser(state), None) => state.into(),
            (
                Holder::Element(realm, index) | Holder::Listeners(realm, index) | Holder::Dispatch(realm, index),
                name,
            ) => {
                let element = if index == ANY {
                    "an element".into()
                } else {
                    self.namings[realm].selectors(index, true).join(", ")
                };
                match (name, key.as_str()) {
                    (Some(name), _) => format!("`{name}` of {element}"),
                    (_, CONTENT) => format!("the content of {element}"),
                    (_, PLACE) => format!("the place of {element}"),
                    _ => format!("the state of {element}"),
                }
            }
        }
    }
}
