//! Merges what the machines of several realms or units have found, and makes the report of it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Call, Certainty, Placer, Report, Sites, Typed, Unmodelled, Warning, WarningKind};
use crate::flow::{SiteId, SiteKind, SyntaxError};
use crate::machine::{Findings, Machine, Verdict};
use crate::scripts::{Script, Scripts};

#[derive(Default)]
pub(crate) struct Gathered {
    pub(crate) findings: Findings,
    /// Whether every machine came to its fixpoint.
    is_partial: bool,
}

impl Gathered {
    pub(crate) fn add(&mut self, Machine { mut findings, is_out_of_time, .. }: Machine) {
        if is_out_of_time {
            // What is missing so far might have come later, unless it is a slip of the pen.
            for verdict in findings.sites.values_mut().chain(findings.remarks.values_mut()) {
                verdict.is_in_doubt = true;
                verdict.flaw.take_if(|flaw| !flaw.message.contains("Did you mean"));
            }
        }
        self.merge(Self { findings, is_partial: is_out_of_time });
    }

    pub(crate) fn merge(&mut self, Self { findings: other, is_partial }: Self) {
        let own = &mut self.findings;
        for (into, from) in [(&mut own.sites, other.sites), (&mut own.speculated, other.speculated)] {
            from.into_iter().for_each(|(site, verdict)| into.entry(site).or_default().join(verdict));
        }
        other.remarks.into_iter().for_each(|(key, verdict)| own.remarks.entry(key).or_default().join(verdict));
        for (site, inferred) in other.values.into_iter().flatten() {
            own.values.get_or_insert_default().entry(site).or_default().join(inferred);
        }
        other.unmodelled.into_iter().for_each(|(what, sites)| own.unmodelled.entry(what).or_default().extend(sites));
        own.calls.extend(other.calls);
        own.entered.extend(other.entered);
        own.entered_on_speculation.extend(other.entered_on_speculation);
        own.missing_scripts.extend(other.missing_scripts);
        own.notes.extend(other.notes);
        self.is_partial |= is_partial;
    }

    pub(crate) fn into_report(self, scripts: &Scripts) -> Report {
        let all = scripts.all();
        let (placer, findings) = (Placer::new(&all), &self.findings);
        let mut notes = Vec::from_iter(findings.notes.iter().cloned());
        let mut warnings = self.flaws(&placer);
        for script in all.iter().filter(|script| script.role != crate::scripts::Role::Made) {
            match &script.error {
                Some(SyntaxError { message, offset: Some(offset) }) => {
                    let offset = script.file.text.floor_char_boundary((script.range.start + offset) as usize) as u32;
                    warnings.push(placer.warning(
                        (&script.file, offset),
                        WarningKind::SyntaxError,
                        Certainty::Definite,
                        message.clone(),
                    ));
                }
                Some(SyntaxError { message, .. }) => {
                    notes.push(format!("{} is left out: {message}.", scripts.files.name(&script.file.url)))
                }
                None => {}
            }
        }
        for (url, (page, site, cause)) in &findings.missing_scripts {
            let at = placer
                .locate(*site)
                .unwrap_or((page, if placer.script(site.script).is_none() { site.index } else { 0 }));
            let message = format!("The script {} cannot be loaded: {cause}", scripts.files.name(url));
            warnings.push(placer.warning(at, WarningKind::MissingScript, Certainty::Definite, message));
        }
        warnings.sort();
        warnings.dedup_by(|later, earlier| later.place == earlier.place && later.kind == earlier.kind);
        notes.extend(placer.notes());

        let unmodelled = findings.unmodelled.iter().filter_map(|(what, sites)| {
            let places: BTreeSet<_> =
                sites.iter().filter_map(|site| placer.locate(*site)).map(|(file, at)| placer.place(file, at)).collect();
            Some(Unmodelled { what, count: places.len(), first: places.into_iter().next()? })
        });
        let calls = findings.calls.iter().filter(|(_, callee)| callee.index > 0).filter_map(|(caller, callee)| {
            Some(Call { caller: caller.and_then(|it| placer.function(it)), callee: placer.function(*callee)? })
        });
        let apps = Vec::from_iter(all.iter().map(AsRef::as_ref).filter(|script: &&Script| script.is_apps()));
        Report {
            warnings,
            sites: self.count_sites(&apps),
            unmodelled: unmodelled.collect(),
            notes,
            units: None,
            dead_code: in_order(
                apps.iter()
                    .filter(|_| !self.is_partial)
                    .flat_map(|it| self.dead_functions(it))
                    .filter_map(|it| placer.function(it)),
            ),
            types: in_order(self.types(&placer)),
            calls: in_order(calls),
        }
    }

    fn flaws(&self, placer: &Placer) -> Vec<Warning> {
        let Findings { sites, speculated, remarks, .. } = &self.findings;
        let guessed = speculated.iter().filter(|(site, verdict)| !sites.contains_key(site) && !verdict.can_pass);
        let all = sites
            .iter()
            .chain(remarks.iter().map(|((site, _), verdict)| (site, verdict)))
            .map(|it| (it, true))
            .chain(guessed.map(|it| (it, false)));
        let (mut all, mut told) = (Vec::from_iter(all), FxHashSet::default());
        all.sort_by_key(|((site, _), _)| **site);
        let warning = |((site, verdict), is_reached): ((&SiteId, &Verdict), bool)| {
            let flaw = verdict.flaw.as_ref().filter(|flaw| !flaw.must_be_constant || !verdict.can_pass)?;
            // That a variable may be null is said once in a function.
            let script = placer.script(site.script)?;
            let subject =
                (site.script, script.site(*site).function, script.site(*site).subject.source_text(script.text()));
            if flaw.kind == WarningKind::NullOrUndefined && verdict.can_pass && !told.insert(subject) {
                return None;
            }
            let (is, has) = if verdict.can_pass { ("may be", "may have") } else { ("is", "has") };
            let certainty = if is_reached && !verdict.can_pass { Certainty::Definite } else { Certainty::Possible };
            Some(placer.warning(
                placer.locate(*site)?,
                flaw.kind,
                certainty,
                flaw.message.replace("{is}", is).replace("{has}", has),
            ))
        };
        all.into_iter().filter_map(warning).collect()
    }

    fn count_sites(&self, apps: &[&Script]) -> Sites {
        let counts = |kind| matches!(kind, SiteKind::Variable | SiteKind::Property | SiteKind::Call);
        let sites = Vec::from_iter(apps.iter().flat_map(|script| script.sites()).filter(|(_, site)| counts(site.kind)));
        let is_safe = |site| self.findings.sites.get(site).is_some_and(|it| it.can_pass && !it.is_in_doubt);
        Sites { total: sites.len(), safe: sites.iter().filter(|(site, _)| is_safe(site)).count() }
    }

    /// The code of `finally` is there several times, so a function counts by its place.
    fn dead_functions(&self, script: &Script) -> Vec<crate::flow::FunctionId> {
        let functions = &script.code.functions;
        let live: FxHashSet<_> =
            functions.iter().filter(|it| self.findings.entered.contains(&it.id)).map(|it| it.span).collect();
        let is_outermost = |parent: u32| live.contains(&functions[parent as usize].span);
        functions
            .iter()
            .filter(|it| it.body.is_some() && !live.contains(&it.span) && it.parent.is_some_and(is_outermost))
            .map(|it| it.id)
            .collect()
    }

    /// A variable holds what it starts with, and what is assigned to it.
    fn types(&self, placer: &Placer) -> Vec<Typed> {
        let mut by_variable: FxHashMap<SiteId, crate::inferred::Inferred> = FxHashMap::default();
        for (site, inferred) in self.findings.values.iter().flatten() {
            let declaration = placer.script(site.script).and_then(|script| script.site(*site).declaration);
            if let Some(index) = declaration {
                by_variable.entry(SiteId { index, ..*site }).or_default().join(inferred.clone());
            }
        }
        by_variable
            .into_iter()
            .filter_map(|(site, it)| Some(Typed { variable: placer.site(site)?, r#type: it.to_string() }))
            .collect()
    }
}

fn in_order<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    Vec::from_iter(BTreeSet::from_iter(items))
}
