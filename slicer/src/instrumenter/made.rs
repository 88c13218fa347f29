//! Rewrites the scripts and the markup that a page makes while it runs. Its policies are fixed by then, so what they
//! would refuse once it is rewritten stays as it is.

use serde::Deserialize;

use super::pages::Source;
use super::scripts::Origin;
use super::{Instrumenter, digests};
use crate::rewrite::Goal;

#[derive(Debug, Clone, Deserialize)]
pub struct Made {
    form: Form,
    source: String,
    /// The URL of the page or worker that made it.
    pub(super) page: String,
    /// The policies in that page's markup, and the script's `integrity`.
    checks: Vec<String>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Form {
    Script,
    Module,
    Markup,
}

impl Instrumenter {
    pub(super) fn remake(&mut self, made: &Made) -> Option<String> {
        match made.form {
            Form::Script => self.remake_script(made, &made.source, Goal::Script),
            Form::Module => self.remake_script(made, &made.source, Goal::Module),
            Form::Markup => {
                let (text, _) = self.rewrite_markup(Source::Made(made), &made.source);
                self.obstacle(made, &made.source).is_none().then_some(text)
            }
        }
    }

    pub(super) fn remake_script(&mut self, made: &Made, source: &str, goal: Goal) -> Option<String> {
        if let Some(cause) = self.obstacle(made, source) {
            self.note_made(&made.page, cause);
            return None;
        }
        self.rewrite_made(&made.page, source, goal)
    }

    pub(super) fn rewrite_made(&mut self, page: &str, source: &str, goal: Goal) -> Option<String> {
        let added = self.scripts.add(source, goal, None, Origin::default());
        let script = added.map_err(|cause| self.note_made(page, &cause)).ok()?;
        Some(self.scripts[script].rewritten.text.clone())
    }

    pub(super) fn note_made(&mut self, page: &str, cause: &str) {
        self.note_uninstrumented(page, format!("a script that it makes: {cause}"));
    }

    fn obstacle(&self, made: &Made, source: &str) -> Option<&'static str> {
        self.policies.iter().chain(&made.checks).find_map(|check| {
            if check.to_ascii_lowercase().contains("require-trusted-types-for") {
                return Some("Trusted Types allow no other text");
            }
            digests::names(check, source).then_some("it is checked against its digest")
        })
    }
}
