//! A string is known as a pattern: a constant in which a hole stands for any text. `card-${id}` is `card-` and a hole.

use std::sync::LazyLock;

use super::Name;

/// A character for private use, which HTML parsers pass on as it is.
pub(crate) const HOLE: char = '\u{e0ff}';
/// A loop that appends would make ever longer constants.
const LONGEST: usize = 16 << 10;

pub(crate) fn any() -> Name {
    static ANY: LazyLock<Name> = LazyLock::new(|| Name::from(&HOLE.to_string()));
    *ANY
}

pub(crate) fn is_constant(pattern: &str) -> bool {
    pattern.is_ascii() || !pattern.contains(HOLE)
}

pub(crate) fn concatenate(left: Name, right: Name) -> Name {
    if left.len() + right.len() > LONGEST {
        return any();
    }
    let right = if left.ends_with(HOLE) { right.trim_start_matches(HOLE) } else { &right };
    Name::from(&[&left, right].concat())
}

/// Whether some text fits both.
pub(crate) fn may_equal(one: &str, other: &str) -> bool {
    match (is_constant(one), is_constant(other)) {
        (true, true) => one == other,
        (true, false) => fits(other, one),
        (false, true) => fits(one, other),
        (false, false) => {
            let [(start, end), (other_start, other_end)] = [one, other].map(ends);
            (start.starts_with(other_start) || other_start.starts_with(start))
                && (end.ends_with(other_end) || other_end.ends_with(end))
        }
    }
}

fn ends(pattern: &str) -> (&str, &str) {
    (pattern.split(HOLE).next().unwrap_or_default(), pattern.rsplit(HOLE).next().unwrap_or_default())
}

fn fits(pattern: &str, text: &str) -> bool {
    let (start, end) = ends(pattern);
    let Some(mut rest) = text.strip_prefix(start).and_then(|rest| rest.strip_suffix(end)) else { return false };
    let mut middle = pattern[start.len()..pattern.len() - end.len()].split(HOLE);
    middle.all(|part| rest.split_once(part).map(|(_, after)| rest = after).is_some())
}

pub(crate) fn shown(pattern: &str) -> String {
    pattern.replace(HOLE, "…")
}

/// As JavaScript prints it, where that is simple.
pub(crate) fn of_number(number: f64) -> Name {
    let is_plain = number == 0.0 || (1e-6..1e21).contains(&number.abs());
    if is_plain { Name::from(&(number + 0.0).to_string()) } else { any() }
}
