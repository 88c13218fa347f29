//! A bug report for a tracker. All text from a trace passes through `inline` or `unformatted`.

use std::fmt::Write;

use jstrace_trace::{Environment, printable};

/// GitHub takes 256 characters, GitLab and Jira 255.
const TITLE_LENGTH: usize = 120;

pub struct BugReport<'a> {
    pub symptom: &'a str,
    /// Where the visit began.
    pub url: &'a str,
    pub steps: &'a [String],
    /// For each step, its handlers and why it is needed.
    pub notes: &'a [Vec<String>],
    /// Of the visit that the steps were cut from, if that is known.
    pub recorded_steps: Option<usize>,
    pub environment: &'a Environment,
    pub warnings: &'a [String],
    /// The page on which the trace can be seen.
    pub link: Option<&'a str>,
}

impl BugReport<'_> {
    pub fn title(&self) -> String {
        let symptom = printable(self.symptom);
        symptom.char_indices().nth(TITLE_LENGTH).map_or(symptom.clone(), |(end, _)| format!("{}…", &symptom[..end]))
    }

    pub fn to_markdown(&self) -> String {
        let mut text =
            format!("### Symptom\n\n{}\n\n### Steps to reproduce\n\nOpen {}.\n\n", code(self.symptom), code(self.url));
        for (position, step) in self.steps.iter().enumerate() {
            let marker = format!("{}. ", position + 1);
            _ = writeln!(text, "{marker}{}", inline(step));
            for note in self.notes.get(position).into_iter().flatten() {
                _ = writeln!(text, "{}- {}", " ".repeat(marker.len()), inline(note));
            }
        }
        text = format!("{}{}\n\n### Environment\n\n", text.trim_end(), self.provenance());
        for (name, value) in self.facts() {
            _ = writeln!(text, "- {name}: {}", inline(&value));
        }
        if !self.warnings.is_empty() {
            text += "\n### Warnings\n\n";
            self.warnings.iter().for_each(|warning| _ = writeln!(text, "- {}", inline(warning)));
        }
        if let Some(link) = self.link {
            _ = writeln!(
                text,
                "\n[Screenshots, the trace and a failing test](<{}>)",
                link.replace(['<', '>', '\n'], "")
            );
        }
        text
    }

    /// In Jira's own markup.
    pub fn to_jira(&self) -> String {
        let steps = self.steps.iter().zip(1..).map(|(step, number)| format!("{number}. {step}"));
        let steps = unformatted([format!("Open {}", self.url)].into_iter().chain(steps));
        let facts = unformatted(self.facts().into_iter().map(|(name, value)| format!("{name}: {value}")));
        let symptom = unformatted([self.symptom.into()].into_iter());
        let (provenance, link) = (self.provenance(), self.link.unwrap_or_default());
        format!(
            "h3. Symptom\n{symptom}\nh3. Steps to reproduce\n{steps}{provenance}\nh3. Environment\n{facts}\n{link}\n"
        )
    }

    fn provenance(&self) -> String {
        let sentence = |count| {
            let noun = if count == 1 { "step" } else { "steps" };
            format!("\n\njstrace cut a visit of {count} {noun} to this, and verified it in a fresh browser.")
        };
        self.recorded_steps.map(sentence).unwrap_or_default()
    }

    pub(super) fn facts(&self) -> [(&'static str, String); 4] {
        let Environment { viewport, pixel_ratio, locale, time_zone, .. } = self.environment;
        [
            ("Browser", browser_of(self.environment)),
            ("Viewport", format!("{}x{}, pixel ratio {pixel_ratio}", viewport.width, viewport.height)),
            ("Locale", locale.clone()),
            ("Time zone", time_zone.clone()),
        ]
    }
}

/// Such as `Chrome 156 on Linux x86_64`.
pub fn browser_of(environment: &Environment) -> String {
    // Each browser also names those after it.
    let marks =
        [("Edg/", "Edge"), ("OPR/", "Opera"), ("Firefox/", "Firefox"), ("Chrome/", "Chrome"), ("Version/", "Safari")];
    let named = marks.into_iter().find_map(|(mark, name)| {
        let (_, version) = environment.user_agent.split_once(mark)?;
        Some(format!("{name} {} on {}", version.split(['.', ' ']).next()?, environment.platform))
    });
    named.unwrap_or_else(|| environment.user_agent.clone())
}

/// Backslashes would stop Markdown, but not a tracker's mentions, issue numbers and links. Only code stops all.
fn inline(text: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || " \",.'()+/?-".contains(character);
    let is_harmless = text.chars().all(is_plain) && text.starts_with(char::is_alphabetic) && !text.contains("www.");
    if is_harmless { text.into() } else { code(text) }
}

fn code(text: &str) -> String {
    let text = printable(text);
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, padding) = ("`".repeat(longest_run + 1), if longest_run > 0 || text.is_empty() { " " } else { "" });
    format!("{fence}{padding}{text}{padding}{fence}")
}

/// Jira has no escape within such a block, so a space keeps a brace from ending it.
fn unformatted(lines: impl Iterator<Item = String>) -> String {
    let unbraced = |line: String| {
        let line = printable(&line);
        if line.to_lowercase().contains("{noformat") { line.replace('{', "{ ") } else { line }
    };
    format!("{{noformat}}\n{}\n{{noformat}}", lines.map(unbraced).collect::<Vec<_>>().join("\n"))
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser, Tag};

    use super::*;

    const MARKUP: [&str; 8] = [
        "Type \"<img src=x onerror=alert(1)>\"",
        "[click](javascript:alert(1)) ![x](http://a/x.png)",
        "`` ``` `",
        "one\n\n# two",
        "**bold** _it_ ~~gone~~ | a | b |",
        "1. nested",
        "- item",
        "{noformat}h1. loud",
    ];

    fn report_of<'a>(text: &'a [String], environment: &'a Environment) -> BugReport<'a> {
        let (symptom, url) = (&text[0], &text[0]);
        BugReport {
            symptom,
            url,
            steps: text,
            notes: &[],
            recorded_steps: Some(9),
            environment,
            warnings: text,
            link: None,
        }
    }

    fn structure(markdown: &str) -> Vec<Tag<'_>> {
        let tag_of = |event| match event {
            Event::Start(tag) => Some(tag),
            Event::Html(html) | Event::InlineHtml(html) => panic!("{html} became HTML"),
            _ => None,
        };
        Parser::new_ext(markdown, Options::all()).filter_map(tag_of).collect()
    }

    #[test]
    fn markup_in_a_trace_stays_text() {
        let plain = report_of(&["Plain".into()], &Environment::default()).to_markdown();
        for markup in MARKUP {
            let environment =
                Environment { user_agent: markup.into(), locale: markup.into(), ..Environment::default() };
            let text = [markup.to_string()];
            let report = report_of(&text, &environment);
            let markdown = report.to_markdown();
            assert_eq!(structure(&markdown), structure(&plain), "{markdown}");
            let is_whole = |event: &Event| *event == Event::Code(printable(markup).into());
            assert_eq!(Parser::new(&markdown).filter(is_whole).count(), 6, "{markdown}");
            assert_eq!(report.to_jira().matches("{noformat}").count(), 6);
        }
    }

    #[test]
    fn mentions_and_issue_numbers_become_code_and_ordinary_steps_do_not() {
        assert_eq!(inline("Type \"@all fixes #1\""), "`Type \"@all fixes #1\"`");
        assert_eq!(inline("Click the \"Save\" button"), "Click the \"Save\" button");
    }
}
