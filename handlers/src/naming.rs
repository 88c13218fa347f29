//! Gives a function the name and the place that its author knows.

use jstrace_slicer::{Instrumenter, Place};
use jstrace_sources::Sources;
use jstrace_trace::SourcePlace;

use crate::Handler;

const ANONYMOUS: &str = "(anonymous)";

pub(crate) fn handler(event: &str, site: u32, instrumenter: &Instrumenter, sources: &Sources) -> Option<Handler> {
    let function = instrumenter.function_at(site)?;
    let generated = source_place(function.start);
    let source = sources.original(&generated);
    // A minifier drops the names that nothing uses, and moves a function to its only use.
    let written = (source != generated).then(|| sources.text(&source.url)).flatten();
    let written = written.and_then(|text| name_written_at(text, &source));
    let mapped = || function.name.map(|(name, place)| sources.name_at(&source_place(place)).unwrap_or(name));
    Some(Handler { event: event.into(), name: written.or_else(mapped).unwrap_or_else(|| ANONYMOUS.into()), source })
}

fn source_place(Place { url, line, column }: Place) -> SourcePlace {
    SourcePlace { url, line, column }
}

/// Reads `function name` at a place, or `const name =` before it. The text may be in any language that compiles to
/// JavaScript, so it is not parsed.
fn name_written_at(text: &str, place: &SourcePlace) -> Option<String> {
    let line = text.lines().nth(place.line.checked_sub(1)? as usize)?;
    let (before, after) = line.split_at(line.char_indices().nth(place.column.checked_sub(1)? as usize)?.0);
    let name_after = |text: &'_ str, keyword: &str| {
        let rest = text.trim_start().strip_prefix(keyword)?.trim_start();
        let end = rest.find(|it: char| !it.is_alphanumeric() && !"_$".contains(it)).filter(|end| *end > 0)?;
        Some((rest[..end].to_string(), rest[end..].to_string()))
    };
    let declared = || {
        let before = before.trim_start().trim_start_matches("export ");
        let (name, rest) = ["const ", "let ", "var "].iter().find_map(|keyword| name_after(before, keyword))?;
        // One call may come between, as in `const save = memoise(() => …)`, but no markup and no other argument.
        let value = rest.split_once('=')?.1;
        (!value.contains(['{', '[', ',', '=', ';', ')']) && value.matches('(').count() <= 1).then_some(name)
    };
    name_after(after.trim_start_matches("async "), "function ").map(|(name, _)| name).or_else(declared)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_read_from_the_original_text() {
        for (marked, name) in [
            ("  ^async function save(event) {", Some("save")),
            ("export const größe: Handler = ^(event) => {", Some("größe")),
            ("const save = React.useCallback(^() => {", Some("save")),
            ("const row = <li onClick={^() => pick(id)} />;", None),
            ("const stop = on('click', ^function () {", None),
        ] {
            let column = marked.chars().position(|it| it == '^').expect("a mark") as u32 + 1;
            let place = SourcePlace { url: String::new(), line: 2, column };
            assert_eq!(name_written_at(&format!("\n{}", marked.replace('^', "")), &place).as_deref(), name, "{marked}");
        }
    }
}
