//! "Did you mean", and the message for an absent property.

use super::findings::Flaw;
use super::{Machine, Verdict};
use crate::api;
use crate::domain::{Name, Types, Value};
use crate::report::WarningKind;

/// How far around a site to look for the names of local variables, in bytes.
const NEAR: usize = 1500;

/// The closest of the names, if it is close enough to be a slip.
pub(crate) fn closest(wrong: &str, names: impl IntoIterator<Item = Name>) -> Option<Name> {
    let (allowed, lower) = (1 + usize::from(wrong.len() > 7), wrong.to_lowercase());
    let near = names
        .into_iter()
        .filter(|name| *name != wrong && name.len().abs_diff(wrong.len()) <= allowed && name.len() > 2);
    let ranked = near.map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name));
    ranked.filter(|(distance, _)| *distance <= allowed).min().map(|(_, name)| name)
}

/// Goes at the end of a message.
pub(crate) fn advice(wrong: &str, names: impl IntoIterator<Item = Name>) -> String {
    closest(wrong, names).map_or(String::new(), |name| format!(". Did you mean `{name}`?"))
}

/// A letter too many, too few or out of place. Many real words differ by one other letter, or by an ending.
fn is_slip(written: &str, meant: &str) -> bool {
    const SHORTEST: usize = 4;
    let is_inflected = |long: &str, short: &str| {
        long.strip_prefix(short)
            .is_some_and(|ending| ending.ends_with(|it: char| it.is_ascii_digit() || "sdry".contains(it)))
    };
    written.len().min(meant.len()) >= SHORTEST
        && written.len().abs_diff(meant.len()) <= 1
        && strsim::osa_distance(written, meant) == 1
        && strsim::hamming(written, meant) != Ok(1)
        && written.chars().next() == meant.chars().next()
        && !is_inflected(written, meant)
        && !is_inflected(meant, written)
}

impl Machine<'_> {
    pub(super) fn absent_property(&mut self, receiver: &Value, name: Name) -> String {
        let names = self.names_of(receiver);
        let is_loose = receiver.may_be(Types::UNKNOWN) || receiver.objects.iter().any(|it| self.is_any_element(*it));
        let advice = Some(advice(&name, names)).filter(|it| !it.is_empty() || !is_loose);
        let advice = advice.unwrap_or_else(|| self::advice(&name, self.all_names()));
        let subject = self.quote(|site| site.subject);
        if receiver.may_be(Types::UNKNOWN) {
            return format!("No script and no built-in has a method `{name}`{advice}");
        }
        format!("{subject} {{has}} no property `{name}`{advice}")
    }

    /// Even what is not known can have a method only if some script or the browser defines it. A library may put a
    /// name together, so the name must also be near a known one.
    pub(super) fn is_nobodys(&self, receiver: &Value, name: Name) -> bool {
        receiver.may_be(Types::UNKNOWN)
            && !self.page.lacks_code
            && !api::member_names().contains(&*name)
            && !self.has_word(|it| &it.defined, name)
            && !self.has_word(|it| &it.tested, name)
            && closest(&name, self.all_names()).is_some()
    }

    /// Plain data and what is not known may have any property. But a name that stands only here, and is a letter off
    /// from one that the app uses elsewhere, is likely a slip.
    pub(super) fn remark_on_slip(&mut self, name: Name) {
        let apps = || self.loaded.values().filter(|script| script.is_apps()).map(|script| &script.code.words);
        let is_lone = apps().filter_map(|words| words.used.get(&name)).sum::<usize>() == 1;
        if !is_lone
            || self.page.lacks_code
            || api::member_names().contains(&*name)
            || self.has_word(|it| &it.defined, name)
        {
            return;
        }
        let known = self.findings.remarks.contains_key(&(self.site, WarningKind::AbsentProperty));
        let names = apps().filter(|_| !known).flat_map(|words| words.used.keys().chain(&words.defined));
        let flaw = names.filter(|meant| is_slip(&name, meant)).min().map(|meant| Flaw {
            kind: WarningKind::AbsentProperty,
            message: format!("Nothing else names a property `{name}`. Did you mean `{meant}`?"),
            must_be_constant: false,
        });
        let verdict = Verdict { can_pass: true, flaw, ..Verdict::default() };
        self.findings.remarks.entry((self.site, WarningKind::AbsentProperty)).or_insert(verdict);
    }

    fn all_names(&self) -> impl Iterator<Item = Name> {
        let defined = self.loaded.values().flat_map(|script| script.code.words.defined.iter().copied());
        defined.chain(api::member_names().iter().map(|name| Name::from(name)))
    }

    /// The variables that are declared near the site at hand.
    pub(super) fn names_near_site(&self) -> Vec<Name> {
        let Some(script) = self.loaded.get(&self.site.script) else { return Vec::new() };
        let here = script.site(self.site).focus.start;
        let is_near = |site: &&crate::flow::Site| {
            site.kind == crate::flow::SiteKind::Binding && site.focus.start.abs_diff(here) < NEAR as u32
        };
        script.code.sites.iter().filter(is_near).map(|site| site.focus.source_text(script.text()).into()).collect()
    }
}
