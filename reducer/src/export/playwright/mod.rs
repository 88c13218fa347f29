//! Writes a Playwright test that works the live app with real input, and fails while the symptom shows.

mod actions;
mod context;
mod syntax;
mod tabs;
mod touch;

use jstrace_sources::Sources;
use jstrace_trace::{Action, FIRST_TAB, RequestKind, SourcePlace, Stretch, Symptom, Trace};

use actions::Statements;
use syntax::{call, string};

use super::SHORTEST_WAIT;

/// Playwright's default limit for a whole test, in milliseconds.
const TEST_TIMEOUT: f64 = 30_000.0;
/// Errors reach the test a moment after their input is acknowledged, and Chrome holds timers back until it has drawn.
const NEXT_FRAME: &str = "page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))))";

/// For what another tab, or a frame in another process, has set off.
const CROSSING_TIME: f64 = 500.0;
/// An error that comes after the test has ended would pass for a fix, so a busy machine or server gets this long.
const LEAST_WAIT_FOR_AN_ERROR: f64 = 1500.0;

/// What differs between the kinds of symptom.
struct Check {
    title: String,
    before: Vec<String>,
    after: Vec<String>,
}

pub(super) fn write(trace: &Trace, symptom: Option<&Symptom>) -> String {
    let Check { title, before, after } = check_for(trace, symptom);
    let mut body = Statements { trace, lines: Vec::new(), page: "page".into(), tabs: Default::default() };
    let length = trace.steps.iter().map(|step| step.duration() + 100.0).sum::<f64>() + trace.tail;
    if length > TEST_TIMEOUT / 2.0 {
        body.lines.push(format!("test.setTimeout({});", (length + TEST_TIMEOUT).ceil()));
    }
    body.lines.extend(before);
    body.list_tabs();
    let uses_queue = trace.dialogs.len() > 1 || trace.steps.iter().any(|step| step.dialogs.len() > 1);
    if uses_queue {
        body.lines.push("const answers: ((dialog: Dialog) => Promise<void>)[] = [];".into());
        let source = if trace.tabs.is_empty() { "page" } else { "page.context()" };
        body.lines.push(format!("{source}.on('dialog', (dialog) => answers.shift()?.(dialog) ?? dialog.dismiss());"));
    }
    if context::has_records_that_json_cannot_hold(trace) {
        body.lines
            .push("// IndexedDB also held records with dates, maps or bytes, which are not restored here.".into());
    }
    if trace.script_tag {
        body.lines.push(
            "// Keeps jstrace's script tag from recording, and shows an error that the app reports to it.".into(),
        );
        body.run(context::STAND_IN_FOR_RECORDER);
    }
    trace
        .storage
        .origins
        .iter()
        .filter_map(context::restore_session_storage)
        .for_each(|expression| body.run(&expression));
    if !body.lines.is_empty() {
        body.lines.push(String::new());
    }

    body.expect_dialogs(&trace.dialogs, uses_queue);
    body.run(&call("page.goto", &[string(&trace.url)]));
    body.note_tabs_opened_by(None);
    let mut has_chooser = false;
    for (position, step) in trace.steps.iter().enumerate() {
        body.wait(step.pause);
        body.enter_tab(step.tab);
        body.expect_dialogs(&step.dialogs, uses_queue);
        if let Some(Action::Upload { target: None, .. }) = trace.steps.get(position + 1).map(|next| &next.action) {
            let declaration = if std::mem::replace(&mut has_chooser, true) { "" } else { "let " };
            body.lines.push(format!("{declaration}fileChooser = {}.waitForEvent('filechooser');", body.page));
        }
        body.action(&step.action);
        body.note_tabs_opened_by(Some(step.id));
    }
    body.enter_tab(FIRST_TAB);
    // The last wait is for what a new page does once it has loaded, however long a busy machine takes over that.
    if trace.exchanges.iter().any(|exchange| exchange.kind == RequestKind::Document && exchange.step.is_some()) {
        body.run("page.waitForLoadState()");
    }
    let is_spread = !trace.tabs.is_empty() || trace.has_foreign_targets();
    let tail = if is_spread { trace.tail.max(CROSSING_TIME) } else { trace.tail };
    let is_condition = matches!(symptom, Some(Symptom::When { .. }));
    body.wait(if tail < SHORTEST_WAIT || is_condition { tail } else { tail.max(LEAST_WAIT_FOR_AN_ERROR) });
    if tail < SHORTEST_WAIT {
        body.run(NEXT_FRAME);
    }
    body.lines.push(String::new());
    body.lines.extend(after);

    let body: String =
        body.lines.iter().map(|line| if line.is_empty() { "\n".into() } else { format!("  {line}\n") }).collect();
    let imports = if uses_queue { "type Dialog, expect, test" } else { "expect, test" };
    let (options, title) = (context::options(trace), string(&title));
    format!(
        "import {{ {imports} }} from '@playwright/test';\n\ntest.use({options});\n\ntest({title}, async ({{ page }}) => {{\n{body}}});\n"
    )
}

fn check_for(trace: &Trace, symptom: Option<&Symptom>) -> Check {
    let errors = |title: String, assertion: String| Check {
        title,
        before: vec![
            "const errors: string[] = [];".into(),
            if trace.tabs.is_empty() {
                "page.on('pageerror', (error) => errors.push(`${error.name}: ${error.message}`));".into()
            } else {
                "page.context().on('weberror', (thrown) => errors.push(`${thrown.error().name}: ${thrown.error().message}`));".into()
            },
        ],
        after: vec![assertion],
    };
    let error = |text: &str| {
        let title = format!(
            "does not throw: {}",
            text.lines().next().unwrap_or_default().chars().take(100).collect::<String>()
        );
        errors(title, format!("expect(errors).not.toContainEqual(expect.stringContaining({}));", string(text)))
    };
    match symptom {
        None => errors("throws no error".into(), "expect(errors).toEqual([]);".into()),
        Some(Symptom::Error { text, .. }) => error(text),
        Some(Symptom::SameError { error: same }) => error(if same.message.is_empty() { &same.name } else { &same.message }),
        Some(Symptom::When { expression }) => Check {
            title: "does not end in the faulty state".into(),
            before: Vec::new(),
            after: vec![
                format!("const faultyState = {};", string(expression.trim().trim_end_matches(';'))),
                // As in a replay, a condition that throws does not hold.
                "const isFaulty = () => page.evaluate(`(() => { try { return Boolean(${faultyState}\\n); } catch { return false; } })()`);".into(),
                "await expect.poll(isFaulty).toBe(false);".into(),
            ],
        },
        Some(Symptom::Reaches { file, line, generated: None }) => reaches(trace, file, *line),
        Some(Symptom::Reaches { file, line, generated: Some(code) }) => reaches_original(trace, file, *line, code),
    }
}

/// Looks for the line's text, and not its number, which the fix is likely to change.
fn reaches(trace: &Trace, file: &str, line: u32) -> Check {
    let scripts = trace.scripts_named(file);
    let (address, source) =
        scripts.first().map(|(address, bytes)| (*address, String::from_utf8_lossy(bytes))).unwrap_or_default();
    let lines: Vec<_> = source.lines().take(line as usize).map(str::trim).collect();
    let code = lines.last().copied().unwrap_or_default();
    let twins_before = lines.iter().filter(|other| **other == code).count().saturating_sub(1);
    let after = [
        format!("const scripts = (await page.coverage.stopJSCoverage()).filter(({{ url }}) => url.startsWith({}));", string(address)),
        "const wasRun = scripts.some(({ source = '', functions }) => {".into(),
        format!("  const line = [...source.matchAll(/\\S.*/g)].filter(([text]) => text.trim() === {})[{twins_before}];", string(code)),
        "  const around = functions.flatMap(({ ranges }) => ranges).filter((range) => line && range.startOffset <= line.index && line.index < range.endOffset);".into(),
        "  return Boolean(around.at(-1)?.count);".into(),
        "});".into(),
        "expect(wasRun).toBe(false);".into(),
    ];
    Check {
        title: format!("does not reach {file}:{line}"),
        before: vec!["await page.coverage.startJSCoverage({ resetOnNavigation: false });".into()],
        after: after.into(),
    }
}

/// The same through the live app's source maps, because a new build has other names and places.
fn reaches_original(trace: &Trace, file: &str, line: u32, code: &Stretch) -> Check {
    let sources = Sources::of(trace);
    let original = sources.original(&SourcePlace { url: code.script.clone(), line: code.line, column: code.from });
    let text = sources.text(&original.url).and_then(|text| text.lines().nth(original.line as usize - 1));
    let name = original.url.split('?').next().and_then(|address| address.rsplit('/').next()).unwrap_or(file);
    let wanted = format!(
        "const wanted = {{ file: {}, line: {line}, text: {} }};",
        string(name),
        string(text.unwrap_or_default().trim())
    );
    let check = include_str!("reaches-original.txt").lines().map(String::from);
    Check {
        title: format!("does not reach {file}:{line}"),
        before: vec!["await page.coverage.startJSCoverage({ resetOnNavigation: false });".into()],
        after: [wanted].into_iter().chain(check).collect(),
    }
}
