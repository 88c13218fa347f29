//! What the analysis has seen at each site, over all the times that it came there.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use oxc_span::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use url::Url;

use super::{Kind, Machine, NOWHERE};
use crate::domain::{Types, Value, strings};
use crate::files::SourceFile;
use crate::flow::{FunctionId, Site, SiteId};
use crate::inferred::Inferred;
use crate::report::WarningKind;
use crate::scripts::Role;

const LONGEST_QUOTE: usize = 48;

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) sites: FxHashMap<SiteId, Verdict>,
    /// Of code that nothing is known to call.
    pub(crate) speculated: FxHashMap<SiteId, Verdict>,
    /// Flaws that do not stop the code at their site, such as an id that no element has.
    pub(crate) remarks: FxHashMap<(SiteId, WarningKind), Verdict>,
    /// Present where they are asked for.
    pub(crate) values: Option<FxHashMap<SiteId, Inferred>>,
    /// The caller is absent for the browser.
    pub(crate) calls: FxHashSet<(Option<FunctionId>, FunctionId)>,
    pub(crate) entered: FxHashSet<FunctionId>,
    pub(crate) entered_on_speculation: FxHashSet<FunctionId>,
    pub(crate) unmodelled: BTreeMap<&'static str, BTreeSet<SiteId>>,
    /// With the page, and the import or else the offset in the page that names them, and the cause.
    pub(crate) missing_scripts: BTreeMap<Url, (Arc<SourceFile>, SiteId, String)>,
    pub(crate) notes: BTreeSet<String>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Verdict {
    pub(crate) can_pass: bool,
    pub(crate) is_in_doubt: bool,
    /// Whether the code has come to an end here.
    pub(crate) has_stopped: bool,
    pub(crate) flaw: Option<Flaw>,
}

#[derive(Debug, Clone)]
pub(crate) struct Flaw {
    pub(crate) kind: WarningKind,
    /// `{is}` in it becomes "is" or "may be".
    pub(crate) message: String,
    /// Whether it is no flaw after all, if the site can pass at another time.
    pub(crate) must_be_constant: bool,
}

impl Verdict {
    pub(crate) fn join(&mut self, other: Self) {
        self.can_pass |= other.can_pass;
        self.is_in_doubt |= other.is_in_doubt;
        self.has_stopped |= other.has_stopped;
        self.flaw = self.flaw.take().or(other.flaw);
    }
}

impl Machine<'_> {
    fn verdict(&mut self) -> &mut Verdict {
        let Findings { sites, speculated, .. } = &mut self.findings;
        if self.is_speculating { speculated } else { sites }.entry(self.site).or_default()
    }

    pub(crate) fn pass(&mut self, is_proven: bool) {
        self.verdict().can_pass = true;
        if !is_proven {
            self.doubt();
        }
    }

    pub(crate) fn doubt(&mut self) {
        self.verdict().is_in_doubt = true;
        self.may_throw();
    }

    pub(crate) fn fail(&mut self, kind: WarningKind, message: impl FnOnce(&mut Self) -> String) {
        self.doubt();
        // That the object may be null matters less than that it lacks the property when it is not.
        let gives_way = |flaw: &Flaw| {
            flaw.must_be_constant || (flaw.kind, kind) == (WarningKind::NullOrUndefined, WarningKind::AbsentProperty)
        };
        if self.verdict().flaw.as_ref().is_none_or(gives_way) {
            self.verdict().flaw = Some(Flaw { kind, message: message(self), must_be_constant: false });
        }
    }

    pub(super) fn fail_unless_it_passes(&mut self, kind: WarningKind, message: impl FnOnce(&mut Self) -> String) {
        if self.verdict().flaw.is_none() {
            self.verdict().flaw = Some(Flaw { kind, message: message(self), must_be_constant: true });
        }
    }

    /// A flaw of the call at hand that is reported where it shows each time, and `None` for a time when it does not.
    pub(crate) fn remark(&mut self, site: SiteId, kind: WarningKind, flaw: Option<String>) {
        let verdict = self.findings.remarks.entry((site, kind)).or_default();
        verdict.can_pass |= flaw.is_none();
        verdict.flaw = flaw.map(|message| Flaw { kind, message, must_be_constant: true }).or(verdict.flaw.take());
    }

    /// After a site that fails, the code goes on with an unknown value only once it is plain that it always fails.
    /// Until then a later round may bring what it lacks, and the unknown value would have spread for nothing.
    pub(super) fn recover(&mut self, is_hopeless: bool) -> Value {
        self.fold_into_caller();
        if is_hopeless || self.forgiven.contains(&self.site) {
            return Value::unknown();
        }
        self.verdict().has_stopped = true;
        Value::default()
    }

    /// The app's own call is the place to report what fails in a library, or in code that `eval` made.
    fn fold_into_caller(&mut self) {
        let role_at = |site: SiteId| self.loaded.get(&site.script).map(|script| script.role);
        let is_apps = |site: &SiteId| matches!(role_at(*site), Some(Role::App | Role::Bundle));
        let Some(call) = self.stack.iter().rev().map(|it| it.site).find(is_apps).filter(|_| !is_apps(&self.site))
        else {
            return;
        };
        let place = if role_at(self.site) == Some(Role::Made) { "the code that this runs" } else { "the library" };
        let (Some(flaw), false) = (self.verdict().flaw.clone(), self.is_speculating || self.is_in_try) else { return };
        let message = format!("In {place}, {}", flaw.message);
        let verdict = self.findings.remarks.entry((call, flaw.kind)).or_default();
        (verdict.can_pass, verdict.flaw) = (true, Some(Flaw { message, must_be_constant: false, ..flaw }));
    }

    pub(crate) fn unmodelled(&mut self, what: &'static str) {
        if !self.is_speculating {
            self.findings.unmodelled.entry(what).or_default().insert(self.site);
            self.note(super::Mode::Write, super::Place::Unknown);
        }
    }

    pub(super) fn missing_script(&mut self, url: &Url, cause: &str) {
        self.findings.missing_scripts.entry(url.clone()).or_insert((self.page.file.clone(), self.site, cause.into()));
    }

    pub(super) fn note_call(&mut self, callee: FunctionId) {
        if self.is_speculating {
            self.findings.entered_on_speculation.insert(callee);
            return;
        }
        self.findings.entered.insert(callee);
        self.findings.calls.insert((self.stack.last().map(|caller| caller.function), callee));
    }

    pub(super) fn infer(&mut self, value: &Value) {
        if self.findings.values.is_some() && !self.is_speculating && self.site != NOWHERE {
            let inferred = Inferred::of(value, self);
            self.findings.values.get_or_insert_default().entry(self.site).or_default().join(inferred);
        }
    }

    /// A part of the site at hand, as the source has it.
    pub(crate) fn quote(&self, part: fn(&Site) -> Span) -> String {
        let text = self.loaded.get(&self.site.script).map_or("", |it| part(it.site(self.site)).source_text(it.text()));
        let tail = &text[text.ceil_char_boundary(text.len().saturating_sub(LONGEST_QUOTE))..];
        format!(
            "`{}{}`",
            if tail.len() < text.len() { "…" } else { "" },
            tail.split_whitespace().collect::<Vec<_>>().join(" ")
        )
    }

    /// Such as "a string or undefined".
    pub(crate) fn describe(&self, value: &Value) -> String {
        let types = [
            (Types::ANY_UNDEFINED, "undefined"),
            (Types::ANY_NULL, "null"),
            (Types::BOOLEAN, "a boolean"),
            (Types::NUMBER | Types::BIGINT, "a number"),
            (Types::SYMBOL, "a symbol"),
            (Types::DATA, "plain data"),
        ];
        let loud =
            Some(value.clone().without(Types::QUIET_NULLISH)).filter(|it| !it.is_bottom()).unwrap_or(value.clone());
        let mut words: Vec<_> =
            types.into_iter().filter(|(types, _)| loud.may_be(*types)).map(|(_, word)| word.into()).collect();
        words.extend(match value.strings[..] {
            [] => None,
            [text] if strings::is_constant(&text) && text.len() < LONGEST_QUOTE => {
                Some(format!("the string {:?}", &*text))
            }
            _ => Some("a string".into()),
        });
        for address in &value.objects {
            let word = match self.kind(*address) {
                Kind::Array => "an array",
                Kind::Promise => "a promise",
                Kind::Element(_) => "an element",
                kind if kind.is_callable() => "a function",
                _ => "an object",
            };
            words.extend((!words.iter().any(|it| it == word)).then(|| word.into()));
        }
        words.join(" or ")
    }
}
