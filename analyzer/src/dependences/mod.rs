//! Which events of a page can affect which.
//!
//! The abstract interpreter says what each task reads and writes, and what points to what. `facts.rs` turns that into
//! relations, and `rules.rs` derives the dependences from them.

mod constants;
mod events;
mod facts;
mod fields;
mod naming;
mod reasons;
mod rules;
mod slots;

use std::time::Duration;

use jstrace_trace::SourcePlace;
use serde::Serialize;
use url::Url;

use crate::files::Files;
use crate::machine::Machine;
use crate::pages::each_realm;
use crate::report::Placer;
use crate::scripts::Scripts;
use crate::with_deep_stack;
use facts::Facts;

/// Any two may depend on each other, and a list of millions helps nobody.
const MOST_EVENTS: usize = 2000;

#[derive(Debug, Default)]
pub struct Dependences {
    pub events: Vec<Event>,
    /// At most one for a pair, in the order of `events`.
    pub direct: Vec<Dependence>,
    /// The events that write to one place, as positions in `events`, the lower first. An event is paired with itself
    /// if it writes at all, since it may stand for several elements.
    pub conflicts: Vec<(usize, usize)>,
    /// Whether little or nothing is ruled out, because much of the code was not followed.
    pub is_everything: bool,
    /// The constants of the app's own scripts. Those that it compares something with come first.
    pub strings: Vec<String>,
    pub numbers: Vec<f64>,
    /// What was left out, in sentences.
    pub notes: Vec<String>,
}

/// An event of one type at, or inside, any element that fits a selector. It includes the listeners that it bubbles to,
/// and the timers and requests that they start. An element may fit several selectors.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Event {
    /// The page or the frame.
    pub page: Url,
    /// `html` for the document and the window. In a shadow tree, it begins inside that tree.
    pub selector: String,
    /// Such as `click`, or `*` for any.
    pub r#type: String,
}

/// The positions are in `Dependences::events`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Dependence {
    pub event: usize,
    pub on: usize,
    pub kind: DependenceKind,
    /// A sentence, with the places in the source.
    pub reason: String,
}

/// Of several that hold for one pair, the earliest is told.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum DependenceKind {
    /// The other event gives it a handler.
    Registration,
    Removal,
    /// The other event sends it.
    Trigger,
    /// It tests what the other writes.
    Control,
    Data,
    /// The other event may add, show, hide, disable or focus its element.
    Target,
    /// The analysis cannot rule it out.
    Assumed,
}

/// A function of the app's that a library calls for an event.
#[derive(Debug, Clone)]
pub struct HiddenHandler {
    pub selector: String,
    pub event: String,
    /// Where it begins in the original file.
    pub source: SourcePlace,
}

/// Finds the hidden handlers of a page that runs a library. An error is a sentence.
pub type HandlerFinder<'f> = &'f (dyn Fn(&Url) -> Result<Vec<HiddenHandler>, String> + Sync);

/// A page that takes longer than `time` has all its dependences assumed. An error is a sentence.
pub fn find_dependences(
    files: &dyn Files,
    pages: &[Url],
    find_handlers: HandlerFinder,
    time: Duration,
) -> Result<Dependences, String> {
    with_deep_stack(|| {
        let (scripts, mut machines) = (Scripts::new(files), Vec::new());
        let prepare = |machine: &mut Machine| machine.accesses = Some(Default::default());
        let mut notes = each_realm(&scripts, pages, time, prepare, |machine| machines.push(machine))?;
        let all = scripts.all();
        let (placer, mut facts) = (Placer::new(&all), Facts::default());
        for machine in &machines {
            let url = &machine.page.file.url;
            let hidden = (machine.page.has_unknown_code && pages.contains(url)).then(|| find_handlers(url));
            let hidden = hidden.transpose().inspect_err(|cause| {
                notes.push(format!("The handlers that libraries hide in {} are missing: {cause}", files.name(url)));
            });
            facts.add_realm(machine, events::of_page(machine, &hidden.ok().flatten().unwrap_or_default(), &placer));
            notes.extend(machine.findings.notes.iter().cloned());
            let missing = machine.findings.missing_scripts.iter();
            notes.extend(missing.map(|(url, (.., cause))| format!("{} is left out: {cause}.", files.name(url))));
        }
        for (script, error) in all.iter().filter_map(|it| Some((it, it.error.as_ref().filter(|_| it.is_apps())?))) {
            notes.push(format!("A script of {} is left out: {}.", files.name(&script.file.url), error.message));
        }
        if facts.events.len() > MOST_EVENTS {
            return Err(format!("There are {} events, and at most {MOST_EVENTS} can be compared.", facts.events.len()));
        }
        let derived = rules::derive(std::mem::take(&mut facts.relations));
        let namings = machines.iter().map(naming::Naming::new).collect();
        let wording = reasons::Wording { facts: &facts, namings, placer: &placer, files };
        let direct = derived.dependences.into_iter().map(|found| wording.dependence(found)).collect();
        let (strings, numbers) = constants::of(&all, &machines);
        let is_everything = machines.iter().any(events::runs_unknown_code) || derived.opaque * 2 > facts.events.len();
        Ok(Dependences {
            events: facts.events,
            direct,
            conflicts: derived.conflicts,
            is_everything,
            strings,
            numbers,
            notes,
        })
    })
}

impl std::fmt::Display for DependenceKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}
