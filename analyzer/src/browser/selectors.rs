//! Matches selectors against elements that are known only in part, so the answer can be "maybe".

use super::aspects::CLASS;
use super::tree::{ANY, Element, Tree};
use crate::domain::{Name, strings};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    No,
    Maybe,
    Yes,
}

/// Alternatives, each a row of compounds.
#[derive(Debug, Default)]
pub(super) struct Selector(Vec<Vec<Compound>>);

#[derive(Debug, Default, Clone)]
struct Compound {
    /// What joins it to the compound before it: a space, `>`, `+` or `~`.
    combinator: char,
    tag: Option<String>,
    classes: Vec<String>,
    attributes: Vec<(Name, Option<String>)>,
    /// It asks something more, as a pseudo-class does.
    is_vague: bool,
}

impl Selector {
    pub(super) fn parse(text: &str) -> Self {
        let (mut rows, mut rest, mut combinator) = (vec![Vec::<Compound>::new()], text.trim(), Some(' '));
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            if first.is_whitespace() || ",>+~".contains(first) {
                rows.extend((first == ',').then(Vec::new));
                combinator = Some(if ">+~".contains(first) { first } else { combinator.unwrap_or(' ') });
                rest = after;
                continue;
            }
            let Some(row) = rows.last_mut() else { break };
            row.extend(combinator.take().map(|combinator| Compound { combinator, ..Compound::default() }));
            let Some(compound) = row.last_mut() else { break };
            rest = compound.take(first, rest, after);
        }
        // A hole where a tag stands may be any selector.
        let is_open =
            |row: &Vec<Compound>| row.iter().any(|it| it.tag.as_ref().is_some_and(|tag| !strings::is_constant(tag)));
        Self(if rows.iter().any(is_open) {
            vec![vec![Compound { is_vague: true, ..Compound::default() }]]
        } else {
            rows
        })
    }

    pub(super) fn with_attribute(name: &str, value: &str) -> Self {
        Self(vec![vec![Compound { attributes: vec![(name.into(), Some(value.into()))], ..Compound::default() }]])
    }

    /// The id, if that is all that it asks for.
    pub(super) fn sole_id(&self) -> Option<Name> {
        let [row] = &self.0[..] else { return None };
        let [Compound { tag: None, classes, attributes, is_vague: false, .. }] = &row[..] else { return None };
        let [(name, Some(id))] = &attributes[..] else { return None };
        (*name == "id" && classes.is_empty() && strings::is_constant(id)).then(|| id.as_str().into())
    }

    /// The attributes whose change can change what it finds. Pseudo-classes read the state of fields.
    pub(super) fn attributes(&self) -> Vec<Name> {
        let of = |it: &Compound| {
            let classes = it.classes.iter().map(|class| format!("{CLASS}.{class}").into());
            let states = ["checked", "disabled", CLASS, "value"].into_iter().filter(|_| it.is_vague).map(Name::from);
            it.attributes.iter().map(|(name, _)| *name).chain(classes).chain(states).collect::<Vec<_>>()
        };
        self.0.iter().flatten().flat_map(of).collect()
    }

    pub(super) fn asks_about_ancestors(&self) -> bool {
        self.0.iter().any(|row| row.len() > 1)
    }

    pub(super) fn fit(&self, tree: &Tree, element: usize) -> Fit {
        self.0.iter().map(|row| fit_row(row, tree, element)).max().unwrap_or(Fit::No)
    }
}

impl Tree {
    pub(crate) fn fitting(&self, selector: &str) -> Vec<usize> {
        let selector = Selector::parse(selector);
        (ANY + 1..self.elements.len()).filter(|it| selector.fit(self, *it) != Fit::No).collect()
    }
}

fn fit_row(row: &[Compound], tree: &Tree, element: usize) -> Fit {
    let Some((last, before)) = row.split_last() else { return Fit::No };
    let own = if element == ANY { Fit::Maybe } else { last.fit(&tree.elements[element], &tree.elements[ANY]) };
    if own == Fit::No || before.is_empty() {
        return own;
    }
    let mut sure =
        std::iter::successors(Some(element), |it| tree.stays(*it).then(|| tree.elements[*it].parents[0])).skip(1);
    let (reach, around) = match last.combinator {
        '>' => (1, tree.elements[element].parents.clone()),
        ' ' => (tree.elements.len(), tree.ancestors(element)),
        _ => return Fit::Maybe,
    };
    if own == Fit::Yes && sure.by_ref().take(reach).any(|it| fit_row(before, tree, it) == Fit::Yes) {
        return Fit::Yes;
    }
    // Each compound is looked for by itself, since a tree that only grows can have circles.
    let is_around = |compound: &Compound, among: &[usize]| {
        among.iter().any(|it| *it == ANY || compound.fit(&tree.elements[*it], &tree.elements[ANY]) != Fit::No)
    };
    if element == ANY || before.last().is_some_and(|it| is_around(it, &around)) { Fit::Maybe } else { Fit::No }
}

impl Compound {
    /// Takes one simple selector, and returns what follows it.
    fn take<'t>(&mut self, first: char, whole: &'t str, after: &'t str) -> &'t str {
        let word = |text: &'t str| {
            text.split_at(
                text.find(|it: char| it.is_ascii() && !it.is_alphanumeric() && !"-_".contains(it))
                    .unwrap_or(text.len()),
            )
        };
        let (name, rest) = word(after);
        match first {
            '#' => self.attributes.push(("id".into(), Some(name.into()))),
            '.' => self.classes.push(name.into()),
            '*' => return after,
            '[' => {
                let (inside, rest) = after.split_once(']').unwrap_or((after, ""));
                let (name, test) = word(inside.trim());
                let value = test.trim().strip_prefix('=').map(|value| value.trim().trim_matches(['"', '\'']));
                let value = value.filter(|value| !value.contains(['"', '\'', '\\']));
                self.is_vague |= value.is_none() && !test.is_empty();
                self.attributes.push((name.to_lowercase().into(), value.map(String::from)));
                return rest;
            }
            '(' => {
                let mut depth = 0;
                let is_end = |it| {
                    depth += i32::from(it == '(') - i32::from(it == ')');
                    depth == 0
                };
                return whole.find(is_end).map_or("", |end| &whole[end + 1..]);
            }
            _ if let (tag, rest) = word(whole)
                && !tag.is_empty() =>
            {
                self.tag = Some(tag.to_lowercase());
                return rest;
            }
            // After an escape, what came before it was only a part of a name.
            '\\' => *self = Self { combinator: self.combinator, is_vague: true, ..Self::default() },
            _ => self.is_vague = true,
        }
        rest
    }

    /// `any` has what was done to elements that are not known.
    fn fit(&self, element: &Element, any: &Element) -> Fit {
        let tag = match &self.tag {
            _ if !element.is_element() => Fit::No,
            Some(_) if element.tag.is_empty() => Fit::Maybe,
            Some(tag) if element.tag != **tag => Fit::No,
            _ => {
                if self.is_vague {
                    Fit::Maybe
                } else {
                    Fit::Yes
                }
            }
        };
        let has = |name: Name, is_met: &dyn Fn(&str) -> bool, is_lost: bool| {
            let [own, shared] = [element, any].map(|it| it.attributes.get(&name));
            let is_kept = !is_lost && own.iter().chain(&shared).all(|it| !it.may_be_replaced);
            match own.and_then(|it| it.first).filter(|first| is_met(first)) {
                Some(first)
                    if is_kept && (strings::is_constant(&first) || is_met(&first.replace(strings::HOLE, "\0"))) =>
                {
                    Fit::Yes
                }
                _ if own.iter().chain(&shared).flat_map(|it| it.patterns()).any(|it| is_met(&it)) => Fit::Maybe,
                _ => Fit::No,
            }
        };
        let exactly = |fit: Fit, wanted: &str| if strings::is_constant(wanted) { fit } else { fit.min(Fit::Maybe) };
        let classes = self.classes.iter().map(|class| {
            let is_lost =
                [element, any].iter().flat_map(|it| &it.lost_classes.strings).any(|it| strings::may_equal(it, class));
            exactly(
                has("class".into(), &|all| all.split_whitespace().any(|it| strings::may_equal(it, class)), is_lost),
                class,
            )
        });
        let attributes = self.attributes.iter().map(|(name, value)| {
            let fit = has(*name, &|it| value.as_ref().is_none_or(|value| strings::may_equal(it, value)), false);
            exactly(fit, value.as_deref().unwrap_or_default())
        });
        if tag == Fit::No { tag } else { classes.chain(attributes).fold(tag, Fit::min) }
    }
}
