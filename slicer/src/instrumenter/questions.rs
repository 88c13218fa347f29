//! Answers what the page asks while it runs.

use serde::Deserialize;
use serde_json::{Value, json};

use super::made::Made;
use super::scripts::Origin;
use super::{Instrumenter, before};
use crate::rewrite::{Complaint, Goal, Misuse};

/// Mirrors `page/driver.ts`.
#[derive(Debug, Clone, Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Question {
    /// The rewritten text of a classic script.
    Script { source: String },
    /// The rewritten text of a module.
    Module { source: String },
    /// The rewritten text of code that sees the scope around it.
    Eval { source: String },
    /// The rewritten text of a script element, a worker or markup.
    Made(Made),
    /// The page runs code whose text it cannot hand over.
    Unread { page: String },
    /// A worklet is about to load this script. It has no hooks, so it must get the original.
    Worklet { url: String },
    /// The original text between two sites.
    Original { start: u32, end: u32 },
    /// What V8 would say of the original code at a site.
    Complaint { site: u32, misuse: Misuse },
    /// The value of an `integrity`, translated.
    Integrity { digests: String },
}

impl Instrumenter {
    /// The answer is `null` for code that cannot be rewritten, and for sites that are not known.
    pub fn answer(&mut self, question: Question) -> Value {
        match question {
            Question::Script { source } => json!(self.rewritten(&source, Goal::Script)),
            Question::Module { source } => json!(self.rewritten(&source, Goal::Module)),
            Question::Eval { source } => json!(self.rewritten(&source, Goal::Eval)),
            Question::Made(made) => json!(self.remake(&made)),
            Question::Unread { page } => {
                self.note_made(&page, "its text cannot be read or replaced");
                Value::Null
            }
            Question::Worklet { url } => {
                self.worklets.insert(before(&url, &['#']).into());
                Value::Null
            }
            Question::Original { start, end } => json!(self.original_text(start, end)),
            Question::Complaint { site, misuse } => json!(self.complaint(site, misuse)),
            Question::Integrity { digests } => json!(self.translate(&digests)),
        }
    }

    fn rewritten(&mut self, source: &str, goal: Goal) -> Option<&str> {
        let script = self.scripts.add(source, goal, None, Origin::default()).ok()?;
        Some(&self.scripts[script].rewritten.text)
    }

    fn original_text(&self, start: u32, end: u32) -> Option<&str> {
        let (script, offset) = self.scripts.at(start)?;
        script.source[offset..].get(..end.checked_sub(start)? as usize)
    }

    fn complaint(&self, site: u32, misuse: Misuse) -> Option<&Complaint> {
        let (script, offset) = self.scripts.at(site)?;
        script.rewritten.complaints.get(&(offset as u32, misuse))
    }
}
