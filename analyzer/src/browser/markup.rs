//! Parses HTML into the tree, and finds a page's scripts.

use oxc_span::Span;
use scraper::{ElementRef, Html, Node};

use super::tree::{Attribute, DOCUMENT, Source, Tree};
use crate::domain::{Name, strings};
use crate::flow::Goal;

/// Browsers flatten what is deeper than 512, and the parser's time grows with the square of the depth.
const DEEPEST_MARKUP: usize = 5000;
const LARGEST_PAGE: usize = 16 << 20;
/// Their end tags may be left out, or do not exist.
const UNCLOSED: &str = "area base br col dd dt embed hr img input li link meta option p source td th tr track wbr";

#[derive(Default)]
pub(crate) struct Markup {
    pub(crate) scripts: Vec<PageScript>,
    pub(crate) import_map: Vec<(String, String)>,
    /// Attributes such as `onclick`: the element, the event, and where the code is.
    pub(crate) handlers: Vec<(usize, Name, Option<Span>)>,
}

pub(crate) struct PageScript {
    pub(crate) element: usize,
    pub(crate) goal: Goal,
    pub(crate) address: Option<Name>,
    /// The script, or its address.
    pub(crate) range: Span,
    pub(crate) is_deferred: bool,
}

impl Markup {
    /// An error goes on a sentence that begins with the page.
    pub(crate) fn parse(text: &str, tree: &mut Tree) -> Result<Self, String> {
        if text.len() > LARGEST_PAGE {
            return Err(format!("is larger than {} MiB", LARGEST_PAGE >> 20));
        }
        if nests_too_deep(text) {
            return Err(format!("nests deeper than {DEEPEST_MARKUP} elements"));
        }
        let (html, mut markup, mut cursor) = (Html::parse_document(text), Self::default(), 0);
        // The parser gives no places, but keeps the order, and leaves code as it is.
        let mut locate = |before: &str, part: &str| {
            let from = cursor + find_ignoring_case(&text[cursor..], before)?;
            let start = from + text[from..].find(part)?;
            cursor = start + part.len();
            Some(Span::new(start as u32, cursor as u32))
        };
        tree.build(html.root_element(), DOCUMENT, Source::Page, &mut |index, element, tree| {
            for (name, code) in element.value().attrs() {
                let event = name.strip_prefix("on").filter(|_| tree.elements[index].interface.member(name).is_some());
                markup.handlers.extend(event.map(|event| (index, event.into(), place_of_handler(text, event, code))));
            }
            if element.value().name() == "script" {
                markup.take_script(index, element, &mut locate);
            }
        });
        Ok(markup)
    }

    fn take_script(&mut self, index: usize, element: ElementRef, locate: &mut impl FnMut(&str, &str) -> Option<Span>) {
        let (text, address) = (element.text().collect::<String>(), element.attr("src"));
        let goal = match element.attr("type").unwrap_or_default().trim().to_lowercase().as_str() {
            "module" => Goal::Module,
            "importmap" => {
                let map: serde_json::Value = serde_json::from_str(&text).unwrap_or_default();
                let imports = map["imports"].as_object().into_iter().flatten();
                return self
                    .import_map
                    .extend(imports.filter_map(|(key, to)| Some((key.clone(), to.as_str()?.into()))));
            }
            kind if kind.is_empty() || kind.ends_with("javascript") || kind.ends_with("ecmascript") => Goal::Script,
            _ => return,
        };
        let range = locate("<script", address.unwrap_or(&text)).unwrap_or_default();
        let is_deferred =
            goal == Goal::Module || address.is_some() && element.attr("defer").or(element.attr("async")).is_some();
        let is_inert = element.ancestors().any(|it| it.value().is_fragment()) || element.attr("nomodule").is_some();
        self.scripts.extend((!is_inert).then(|| PageScript {
            element: index,
            goal,
            address: address.map(Name::from),
            range,
            is_deferred,
        }));
    }
}

/// Where the code of a handler's attribute is. Nothing, if it is written with entities.
fn place_of_handler(text: &str, event: &str, code: &str) -> Option<Span> {
    let is_value = |start: &usize| {
        let before =
            text[..*start].trim_end_matches(['"', '\'']).trim_end().strip_suffix('=').unwrap_or_default().trim_end();
        before.get(before.len().saturating_sub(event.len())..).is_some_and(|name| name.eq_ignore_ascii_case(event))
    };
    let start = text.match_indices(code).map(|(start, _)| start).find(is_value)?;
    Some(Span::sized(start as u32, code.len() as u32))
}

/// Markup without its text, so that what differs only in words makes no further elements.
pub(super) fn skeleton(markup: &str) -> Name {
    let mut parts = markup.split('<');
    let hole_in = |text: &str| if strings::is_constant(text) { String::new() } else { strings::HOLE.into() };
    let start = parts.next().map(hole_in).unwrap_or_default();
    let without_text = |part: &str| match part.rsplit_once('>') {
        Some((tag, text)) => format!("<{tag}>{}", hole_in(text)),
        None => format!("<{part}"),
    };
    Name::from(&(start + &parts.map(without_text).collect::<String>()))
}

fn find_ignoring_case(text: &str, part: &str) -> Option<usize> {
    text.as_bytes().windows(part.len()).position(|window| window.eq_ignore_ascii_case(part.as_bytes()))
}

fn nests_too_deep(text: &str) -> bool {
    let step = |depth: &mut usize, tag: &str| {
        let name = tag.trim_start_matches('/').split(|it: char| !it.is_ascii_alphanumeric()).next().unwrap_or_default();
        let is_empty = tag.split('>').next().is_some_and(|inside| inside.ends_with('/'));
        if !name.is_empty() && !is_empty && !UNCLOSED.split(' ').any(|it| it.eq_ignore_ascii_case(name)) {
            *depth = if tag.starts_with('/') { depth.saturating_sub(1) } else { *depth + 1 };
        }
        Some(*depth)
    };
    // In a script, `a<b` is no tag.
    let outside_scripts =
        text.split("<script").map(|part| part.split_once("</script").map_or(part, |(_, after)| after));
    outside_scripts.flat_map(|part| part.split('<').skip(1)).scan(0, step).any(|depth| depth > DEEPEST_MARKUP)
}

impl Tree {
    fn build(
        &mut self,
        element: ElementRef,
        parent: usize,
        source: Source,
        visit: &mut dyn FnMut(usize, ElementRef, &Self),
    ) -> usize {
        let index = self.add(element.value().name().to_lowercase().into(), source);
        self.link(parent, index);
        for (name, value) in element.value().attrs() {
            self.elements[index].attributes.insert(name.into(), Attribute::written(value));
            // A hole among the attributes may be any of them.
            self.elements[index].has_unknown_content |= !strings::is_constant(name);
        }
        let is_inert = element.ancestors().any(|it| it.value().is_fragment());
        if let Some(id) = element.attr("id").filter(|_| source == Source::Page && !is_inert) {
            self.ids.entry(id.into()).or_insert(index);
        }
        visit(index, element, self);
        let (mut holder, mut nodes) = (index, element.children());
        if let Some(content) = element.first_child().filter(|it| it.value().is_fragment()) {
            (holder, nodes) = (self.add("#fragment".into(), source), content.children());
            (self.elements[index].inner_root, self.elements[holder].host) = (Some(holder), Some(index));
        }
        for node in nodes {
            if let Some(child) = ElementRef::wrap(node) {
                let child = self.build(child, holder, source, visit);
                self.elements[holder].first_children.push(child);
            }
            self.elements[holder].has_unknown_content |=
                matches!(node.value(), Node::Text(text) if !strings::is_constant(text));
        }
        if parent == DOCUMENT {
            self.elements[DOCUMENT].first_children.push(index);
        }
        index
    }

    /// Adds the elements of a piece of markup, unless the element has had that piece before.
    pub(super) fn add_fragment(&mut self, parent: usize, markup: Name) {
        if self.fragments.contains_key(&(parent, markup)) {
            return;
        }
        // In a template any element may come first, even a row of a table.
        let html = Html::parse_fragment(&format!("<template>{markup}</template>"));
        let content = html.root_element().first_child().and_then(|template| template.first_child());
        let mut roots = Vec::new();
        for node in content.into_iter().flat_map(|content| content.children()) {
            roots.extend(ElementRef::wrap(node).map(|it| self.build(it, parent, Source::Markup, &mut |_, _, _| {})));
            self.elements[parent].has_unknown_content |=
                matches!(node.value(), Node::Text(text) if !strings::is_constant(text));
        }
        self.fragments.insert((parent, markup), roots);
    }
}
