//! Addresses that open a bug tracker's form for a new issue, filled in.

use jstrace_reducer::BugReport;
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

/// Servers commonly refuse a request line over 8 KB, and a login page nests this address in its own.
const LONGEST_ADDRESS: usize = 6000;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tracker {
    kind: TrackerKind,
    /// GitHub and GitLab: the repository's page. Jira: the site, with the ids of the project and the issue type, as in
    /// `https://jira.example.com/?pid=10000&issuetype=10004`.
    url: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TrackerKind {
    GitHub,
    GitLab,
    Jira,
}

impl Tracker {
    /// The empty form, or why there is none.
    pub(crate) fn form(&self) -> Result<Url, String> {
        let mut url = Url::parse(&self.url).map_err(|cause| format!("the tracker's address is not valid: {cause}"))?;
        if !matches!(url.scheme(), "http" | "https") {
            return Err("the tracker's address must begin with https:// or http://".into());
        }
        let has = |name| url.query_pairs().any(|(other, _)| other == name);
        if self.kind == TrackerKind::Jira && !(has("pid") && has("issuetype")) {
            return Err("a Jira address needs the ids of the project and the issue type: ?pid=…&issuetype=…".into());
        }
        let (known_endings, form): (&[&str], _) = match self.kind {
            TrackerKind::GitHub => (&["/new", "/issues", ".git"], "/issues/new"),
            TrackerKind::GitLab => (&["/new", "/issues", "/-", ".git"], "/-/issues/new"),
            TrackerKind::Jira => {
                (&["/CreateIssueDetails!init.jspa", "/secure"], "/secure/CreateIssueDetails!init.jspa")
            }
        };
        let root = known_endings
            .iter()
            .fold(url.path().trim_end_matches('/'), |path, ending| path.strip_suffix(ending).unwrap_or(path));
        url.set_path(&format!("{root}{form}"));
        url.set_fragment(None);
        Ok(url)
    }

    pub(crate) fn new_issue(&self, report: &BugReport) -> Option<Url> {
        let form = self.form().ok()?;
        let (title, body, text) = match self.kind {
            TrackerKind::GitHub => ("title", "body", report.to_markdown()),
            TrackerKind::GitLab => ("issue[title]", "issue[description]", report.to_markdown()),
            TrackerKind::Jira => ("summary", "description", report.to_jira()),
        };
        let filled = |text: &str| {
            let mut url = form.clone();
            url.query_pairs_mut().append_pair(title, &report.title()).append_pair(body, text);
            url
        };
        let whole = Some(filled(&text)).filter(|url| url.as_str().len() <= LONGEST_ADDRESS);
        Some(whole.unwrap_or_else(|| filled(&format!("The steps are at {}", report.link.unwrap_or_default()))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_form_is_found_from_any_address_that_people_copy() {
        use TrackerKind::*;
        for (kind, given, form) in [
            (GitHub, "https://h/o/r", "https://h/o/r/issues/new"),
            (GitHub, "https://h/o/r.git", "https://h/o/r/issues/new"),
            (GitHub, "https://h/o/r/issues/new?labels=bug", "https://h/o/r/issues/new?labels=bug"),
            (GitLab, "https://h/g/s/r/-/issues/", "https://h/g/s/r/-/issues/new"),
            (Jira, "https://h/?pid=1&issuetype=2", "https://h/secure/CreateIssueDetails!init.jspa?pid=1&issuetype=2"),
        ] {
            assert_eq!(Tracker { kind, url: given.into() }.form().map(String::from), Ok(form.into()));
        }
        for (kind, given) in [(GitHub, "javascript:alert(1)"), (GitLab, "h/r"), (Jira, "https://h/browse/A")] {
            assert!(Tracker { kind, url: given.into() }.form().is_err(), "{given}");
        }
    }
}
