//! The events of one page, and the tasks that each runs at once.

use std::collections::{BTreeMap, BTreeSet};

use jstrace_sources::short_path;
use rustc_hash::FxHashMap;

use super::naming::Naming;
use super::{HiddenHandler, fields};
use crate::browser::{ANY, DOCUMENT};
use crate::domain::{Name, Origin, Types, strings};
use crate::flow::FunctionId;
use crate::machine::{Job, Kind, ListenerOption, Machine, TaskId};
use crate::report::Placer;

/// They follow from what a script has done, and so count towards the event that ran it.
const CONSEQUENCES: &str = "DOMContentLoaded animationend animationiteration animationstart error load message \
    messageerror readystatechange slotchange transitioncancel transitionend transitionrun transitionstart \
    unhandledrejection";
const NOT_BUBBLING: &str =
    "blur cancel close focus invalid mouseenter mouseleave pointerenter pointerleave scroll scrollend toggle";

#[derive(Default)]
pub(super) struct PageEvent {
    pub(super) selector: String,
    pub(super) r#type: Name,
    pub(super) elements: BTreeSet<usize>,
    /// Its own listeners, and those on its way.
    pub(super) tasks: BTreeSet<TaskId>,
    /// Whether it runs code of which no task is known.
    pub(super) is_opaque: bool,
}

/// Such code may listen for anything.
pub(super) fn runs_unknown_code(machine: &Machine) -> bool {
    machine.page.has_unknown_code || machine.page.lacks_code || machine.is_out_of_time
}

/// The window counts as the document.
pub(super) fn element_of(machine: &Machine, origin: Origin) -> Option<usize> {
    match machine.kind_of(origin) {
        Kind::Element(index) => Some(*index),
        Kind::Global if machine.page.is_document() => Some(DOCUMENT),
        _ => None,
    }
}

/// In the order of the markup.
pub(super) fn of_page(machine: &Machine, hidden: &[HiddenHandler], placer: &Placer) -> Vec<PageEvent> {
    let (naming, mut events) = (Naming::new(machine), BTreeMap::new());
    for (id, task) in machine.tasks.all.iter().enumerate() {
        let Job::Listener { event, target } = task.job else { continue };
        if CONSEQUENCES.split(' ').any(|it| event == it) {
            continue;
        }
        let targets = &task.values[1];
        let known = targets.objects.iter().filter_map(|it| element_of(machine, it.origin));
        for element in known.chain(targets.may_be(Types::UNKNOWN).then_some(ANY)) {
            for selector in naming.selectors(element, target.is_some()) {
                add(&mut events, selector, event, [element]).tasks.insert(id);
            }
        }
    }
    for (element, r#type) in fields::events_of_browser(&machine.page.tree) {
        naming.selectors(element, true).into_iter().for_each(|it| _ = add(&mut events, it, r#type, [element]));
    }
    let links = fields::links_within_page(&machine.page.tree);
    if !links.is_empty() {
        add(&mut events, fields::LINKS_WITHIN_PAGE.into(), "click".into(), links);
    }
    add_hidden(&mut events, machine, hidden, placer);

    let mut events = Vec::from_iter(events.into_values());
    events.sort_by_key(|event| event.elements.first().copied().unwrap_or(usize::MAX));
    add_listeners_on_the_way(&mut events, machine);
    if runs_unknown_code(machine) && machine.page.is_document() {
        events.push(PageEvent {
            selector: "*".into(),
            r#type: strings::any(),
            is_opaque: true,
            ..PageEvent::default()
        });
    }
    events
}

type Events = BTreeMap<(String, Name), PageEvent>;

fn add(
    events: &mut Events,
    selector: String,
    r#type: Name,
    elements: impl IntoIterator<Item = usize>,
) -> &mut PageEvent {
    let event =
        events.entry((selector.clone(), r#type)).or_insert(PageEvent { selector, r#type, ..Default::default() });
    event.elements.extend(elements);
    event
}

/// A function that a library was given has a task already, which no event was known to run.
fn add_hidden(events: &mut Events, machine: &Machine, hidden: &[HiddenHandler], placer: &Placer) {
    let mut tasks: FxHashMap<FunctionId, Vec<TaskId>> = FxHashMap::default();
    for (id, task) in machine.tasks.all.iter().enumerate().filter(|_| !hidden.is_empty()) {
        let is_of_function = matches!(task.job, Job::Escaped | Job::Listener { .. });
        for address in task.values.first().filter(|_| is_of_function).into_iter().flat_map(|it| &it.objects) {
            if let Kind::Function(function) = machine.kind(*address) {
                tasks.entry(function.id).or_default().push(id);
            }
        }
    }
    let functions =
        machine.loaded.values().filter(|_| !hidden.is_empty()).flat_map(|it| it.code.functions.iter().skip(1));
    let places = Vec::from_iter(functions.filter_map(|it| Some((placer.function(it.id)?.place, it.id))));
    for HiddenHandler { selector, event, source } in hidden {
        // The two analyses may differ on where a method begins.
        let on_line = places.iter().filter(|(it, _)| it.line == source.line && it.file == short_path(&source.url));
        let function = on_line.min_by_key(|(it, _)| it.column.abs_diff(source.column));
        let own = function.and_then(|(_, id)| tasks.get(id)).map_or(&[][..], Vec::as_slice);
        if own.is_empty() || own.iter().any(|id| machine.tasks.all[*id].job == Job::Escaped) {
            let event = add(events, selector.clone(), event.as_str().into(), machine.page.tree.fitting(selector));
            event.tasks.extend(own);
            event.is_opaque |= own.is_empty();
        }
    }
}

fn add_listeners_on_the_way(events: &mut [PageEvent], machine: &Machine) {
    let options = machine.accesses.iter().flat_map(|it| &it.options);
    let captured = Vec::from_iter(options.filter(|it| it.2 == ListenerOption::Capture).map(|(_, r#type, _)| *r#type));
    let mut at: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (position, event) in events.iter().enumerate().filter(|(_, it)| !it.tasks.is_empty() || it.is_opaque) {
        event.elements.iter().for_each(|element| at.entry(*element).or_default().push(position));
    }
    let met_by = |event: &PageEvent| {
        let travels = NOT_BUBBLING.split(' ').all(|it| event.r#type != it) || captured.contains(&event.r#type);
        let around = event.elements.iter().filter(|_| travels).flat_map(|it| machine.page.tree.ancestors(*it));
        let mut way = BTreeSet::from_iter(around);
        if way.contains(&ANY) {
            way.extend(at.keys());
        }
        way.extend(event.elements.iter().copied().chain([ANY]));
        let others = way.iter().filter_map(|element| at.get(element)).flatten().map(|position| &events[*position]);
        let others = Vec::from_iter(others.filter(|other| strings::may_equal(&other.r#type, &event.r#type)));
        (others.iter().flat_map(|it| it.tasks.iter().copied()).collect(), others.iter().any(|it| it.is_opaque))
    };
    let met: Vec<(Vec<TaskId>, bool)> = events.iter().map(met_by).collect();
    for (event, (tasks, is_opaque)) in events.iter_mut().zip(met) {
        event.tasks.extend(tasks);
        event.is_opaque |= is_opaque || machine.is_out_of_time;
    }
}
