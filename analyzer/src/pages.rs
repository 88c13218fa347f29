//! Analyses whole pages, with the frames and workers that they start.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use jstrace_sources::short_path;
use rustc_hash::FxHashSet;
use url::Url;

use crate::browser::{Page, Realm};
use crate::files::{Files, Unavailable};
use crate::flow::Goal;
use crate::links::with_linked_pages;
use crate::machine::{Findings, Machine};
use crate::report::{Gathered, Report};
use crate::scripts::Scripts;
use crate::with_deep_stack;

/// For all pages. A frame may name ever new addresses.
const TIME_FOR_ALL: Duration = Duration::from_secs(120);
/// Each run gets past the sites at which the one before it always failed.
const MOST_RUNS: usize = 5;

/// A page that takes longer than `time` has nothing proven. `infers` asks for `Report::types`. An error is a sentence.
pub fn check_pages(files: &dyn Files, pages: &[Url], time: Duration, infers: bool) -> Result<Report, String> {
    with_deep_stack(|| {
        let scripts = Scripts::new(files);
        Ok(gather_pages(&scripts, &with_linked_pages(&scripts, pages), time, infers)?.into_report(&scripts))
    })
}

pub(crate) fn gather_pages(scripts: &Scripts, pages: &[Url], time: Duration, infers: bool) -> Result<Gathered, String> {
    let mut gathered = Gathered::default();
    let prepare = |machine: &mut Machine| machine.findings.values = infers.then(Default::default);
    let notes = each_realm(scripts, pages, time, prepare, |mut machine| {
        machine.judge_ids();
        machine.judge_guards();
        machine.speculate();
        gathered.add(machine);
    })?;
    gathered.findings.notes.extend(notes);
    Ok(gathered)
}

/// Gives the machine of each realm to `take`, once it is at its fixpoint. Returns notes of what was left out.
pub(crate) fn each_realm<'s>(
    scripts: &'s Scripts<'s>,
    pages: &[Url],
    limit: Duration,
    prepare: impl Fn(&mut Machine),
    mut take: impl FnMut(Machine<'s>),
) -> Result<Vec<String>, String> {
    let mut waiting: Vec<_> = pages.iter().rev().cloned().map(Realm::Page).collect();
    let (mut seen, mut notes, began) = (BTreeSet::from_iter(waiting.clone()), Vec::new(), Instant::now());
    while let Some(realm) = waiting.pop() {
        let (Realm::Page(url) | Realm::Worker { script: url, .. }) = &realm;
        let is_in_time = (began.elapsed() < TIME_FOR_ALL).then_some(()).ok_or("was not reached in time".into());
        match is_in_time.and_then(|()| run_realm(scripts, &realm, limit, &prepare)) {
            Ok(mut machine) => {
                waiting.extend(machine.page.realms.iter().filter(|it| seen.insert((*it).clone())).cloned());
                if machine.is_out_of_time {
                    let (name, limit) = (short_path(url.as_str()), limit.as_secs_f64());
                    machine.findings.notes.insert(format!(
                        "The analysis of {name} did not end within {limit} s, so nothing in it is proven."
                    ));
                }
                take(machine);
            }
            Err(cause) if pages == [url.clone()] => return Err(format!("{} {cause}.", scripts.files.name(url))),
            Err(cause) => notes.push(format!("{} is left out: it {cause}.", scripts.files.name(url))),
        }
    }
    Ok(notes)
}

/// An error goes on a sentence that begins with the realm's file.
fn run_realm<'s>(
    scripts: &'s Scripts<'s>,
    realm: &Realm,
    limit: Duration,
    prepare: &impl Fn(&mut Machine),
) -> Result<Machine<'s>, String> {
    let (file, goal) = match realm {
        Realm::Page(url) => (scripts.page(url), None),
        Realm::Worker { script, is_module } => {
            let goal = if *is_module { Goal::Module } else { Goal::Script };
            (scripts.external(script, goal, encoding_rs::UTF_8).map(|script| script.file.clone()), Some(goal))
        }
    };
    let file = file
        .map_err(|(Unavailable::Missing(cause) | Unavailable::OutOfReach(cause))| format!("cannot be read: {cause}"))?;
    past_failures(
        limit,
        |deadline| Machine::new(scripts, Page::new(file.clone(), goal), deadline),
        |machine| {
            prepare(machine);
            machine.run_realm()
        },
    )
}

/// The code after a site that always fails is reached only in a further run, which forgives that site.
pub(crate) fn past_failures<'s>(
    limit: Duration,
    start: impl Fn(Instant) -> Machine<'s>,
    run: impl Fn(&mut Machine<'s>) -> Result<(), String>,
) -> Result<Machine<'s>, String> {
    let (began, mut forgiven) = (Instant::now(), FxHashSet::default());
    let mut last: Option<Machine> = None;
    for _ in 0..MOST_RUNS {
        let mut machine = start(began + limit);
        machine.forgiven.clone_from(&forgiven);
        run(&mut machine)?;
        if machine.is_out_of_time && last.is_some() {
            break;
        }
        let (Findings { sites, .. }, known) = (&mut machine.findings, forgiven.len());
        sites.iter_mut().filter(|(site, _)| forgiven.contains(*site)).for_each(|(_, verdict)| verdict.can_pass = false);
        forgiven.extend(
            sites.iter().filter(|(_, verdict)| verdict.has_stopped && !verdict.can_pass).map(|(site, _)| *site),
        );
        last = Some(machine);
        if forgiven.len() == known || began.elapsed() > limit / 4 {
            break;
        }
    }
    last.ok_or_else(|| "was not analysed".into())
}
