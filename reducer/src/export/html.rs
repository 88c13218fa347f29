//! Writes one file that needs nothing else: the steps, their pictures, their causes and the source.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use jstrace_replayer::Picture;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::BugReport;
use crate::explanation::{Cause, Explanation, Place};

/// The file has no script, and this keeps it so whatever a trace holds.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub(super) fn write(report: &BugReport, explanation: &Explanation, pictures: &[Picture]) -> String {
    let picture_after = |steps| pictures.iter().find(|picture| picture.after == steps);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="content-security-policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (report.title()) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body { main {
                h1 { (report.symptom) }
                @if let Some(place) = &explanation.thrown_at { (source("Thrown at", place, true)) }
                h2 { "Steps" }
                p { "Open " code { (report.url) } "." }
                ol {
                    @for (position, step) in report.steps.iter().enumerate() {
                        li {
                            h3 { (step) }
                            @if let Some(cause) = explanation.causes.get(position) { (reasons(cause)) }
                            @if let Some(picture) = picture_after(position) { (figure(picture, "The page before this step")) }
                        }
                    }
                }
                @if let Some(picture) = picture_after(report.steps.len()) {
                    h2 { "At the end" }
                    (figure(picture, "The page after the last step"))
                }
                h2 { "Environment" }
                dl { @for (name, value) in report.facts() { dt { (name) } dd { (value) } } }
                @if !report.warnings.is_empty() {
                    h2 { "Warnings" }
                    ul { @for warning in report.warnings { li { (warning) } } }
                }
            } }
        }
    };
    page.into_string() + "\n"
}

fn reasons(cause: &Cause) -> Markup {
    html! {
        p { (cause.reason) }
        @for handler in &cause.handlers { (source(&format!("Handler of {}: {},", handler.event, handler.name), &handler.source, false)) }
        @if let Some(place) = &cause.written_at { (source("Written at", place, false)) }
        @if let Some(place) = &cause.read_at { (source("Read at", place, false)) }
    }
}

fn source(label: &str, place: &Place, is_open: bool) -> Markup {
    html! {
        @if let Some(excerpt) = &place.excerpt {
            details open[is_open] {
                summary { (label) " " code { (place) } }
                pre tabindex="0" {
                    @for (text, number) in excerpt.lines.iter().zip(excerpt.first_line..) {
                        @if number == place.line { mark data-line=(number) { (text) } } @else { span data-line=(number) { (text) } }
                    }
                }
            }
        } @else {
            p { (label) " " code { (place) } }
        }
    }
}

fn figure(picture: &Picture, description: &str) -> Markup {
    let percent = |part: f64| format!("{:.2}%", part * 100.0);
    html! {
        figure {
            img src={ "data:image/jpeg;base64," (BASE64_STANDARD.encode(&picture.jpeg)) } alt=(description);
            @if let Some([left, top, width, height]) = picture.target.map(|area| area.map(percent)) {
                span.target style={ "left:" (left) ";top:" (top) ";width:" (width) ";height:" (height) } {}
            }
        }
    }
}
