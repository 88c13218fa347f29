//! Draws the dependences. An arrow leads from an event to one that depends on it.

use jstrace_analyzer::{Dependence, DependenceKind, Dependences};
use jstrace_trace::printable;
use maud::html;

/// In pixels. The font is one of fixed width, so a label's width follows from its length.
const ROW: usize = 44;
const BOX_HEIGHT: usize = 26;
const CHARACTER: usize = 8;
const MARGIN: usize = 20;
const LEGEND_WIDTH: usize = 130;

/// `labels` has one for each event.
pub fn to_dot(dependences: &Dependences, labels: &[String]) -> String {
    let quoted = |text: &str| {
        format!("\"{}\"", printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
    };
    let nodes = labels.iter().enumerate().map(|(number, label)| format!("  {number} [label={}];\n", quoted(label)));
    let edges = dependences.direct.iter().map(|Dependence { event, on, kind, reason }| {
        let style = if *kind == DependenceKind::Assumed { "dashed" } else { "solid" };
        let (colour, reason) = (colour_of(*kind), quoted(reason));
        format!("  {on} -> {event} [label=\"{kind}\", color=\"{colour}\", style={style}, tooltip={reason}];\n")
    });
    format!("digraph dependences {{\n  rankdir=LR;\n  node [shape=box];\n{}}}\n", String::from_iter(nodes.chain(edges)))
}

/// The events stand in a column. Arrows that lead down are on its right, and the others on its left.
pub fn to_svg(dependences: &Dependences, labels: &[String]) -> String {
    let labels = Vec::from_iter(labels.iter().map(|label| as_xml_text(label)));
    let box_width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0) * CHARACTER + MARGIN;
    let bulge_of = |it: &Dependence| ROW + (it.event.abs_diff(it.on) * ROW).isqrt() * 6;
    let side = dependences.direct.iter().map(bulge_of).max().unwrap_or(0) + MARGIN;
    let mut kinds = Vec::from_iter(dependences.direct.iter().map(|it| it.kind));
    kinds.sort();
    kinds.dedup();
    let (width, height) = (2 * side + box_width + LEGEND_WIDTH, labels.len().max(kinds.len()) * ROW + MARGIN);
    let middle_of = |row: usize| MARGIN + row * ROW + BOX_HEIGHT / 2;
    let curve_of = |it: &Dependence| {
        let (edge, bend) = if it.on < it.event {
            (side + box_width, side + box_width + bulge_of(it))
        } else {
            (side, side - bulge_of(it))
        };
        let (from, to) = (middle_of(it.on) + BOX_HEIGHT / 4, middle_of(it.event) - BOX_HEIGHT / 4);
        format!("M {edge} {from} C {bend} {from}, {bend} {to}, {edge} {to}")
    };
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) font-family="monospace" font-size="13" {
            rect width="100%" height="100%" fill="white" {}
            @for (row, kind) in kinds.iter().enumerate() {
                marker id=(kind) markerWidth="8" markerHeight="8" refX="7" refY="4" orient="auto" markerUnits="userSpaceOnUse" {
                    path d="M 0 0 L 8 4 L 0 8 z" fill=(colour_of(*kind)) {}
                }
                text x=(width - LEGEND_WIDTH) y=(middle_of(row)) fill=(colour_of(*kind)) { "→ " (kind) }
            }
            @for it in &dependences.direct {
                path d=(curve_of(it)) fill="none" stroke=(colour_of(it.kind)) stroke-width="1.5"
                    stroke-dasharray=[(it.kind == DependenceKind::Assumed).then_some("4")] marker-end={ "url(#" (it.kind) ")" } {
                    title { (labels[it.event]) " depends on " (labels[it.on]) ". " (as_xml_text(&it.reason)) }
                }
            }
            @for (row, label) in labels.iter().enumerate() {
                rect x=(side) y=(MARGIN + row * ROW) width=(box_width) height=(BOX_HEIGHT) rx="4" fill="#f6f8fa" stroke="#57606a" {}
                text x=(side + MARGIN / 2) y=(middle_of(row)) dominant-baseline="central" { (label) }
            }
        }
    };
    picture.into_string() + "\n"
}

/// XML has no way to write most control characters, nor these two.
fn as_xml_text(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn colour_of(kind: DependenceKind) -> &'static str {
    match kind {
        DependenceKind::Registration => "#1a7f37",
        DependenceKind::Removal => "#cf222e",
        DependenceKind::Trigger => "#8250df",
        DependenceKind::Control => "#bc4c00",
        DependenceKind::Data => "#0969da",
        DependenceKind::Target => "#1b7c83",
        DependenceKind::Assumed => "#6e7781",
    }
}
