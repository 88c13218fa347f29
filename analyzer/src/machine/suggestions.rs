//! "Did you mean", and the message for an absent property.

use super::Machine;
use crate::api;
use crate::domain::{Name, Types, Value};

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

    fn all_names(&self) -> impl Iterator<Item = Name> {
        let defined = self.loaded.values().flat_map(|script| script.code.words.defined.iter().copied());
        defined.chain(api::member_names().iter().map(|name| Name::from(*name)))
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
