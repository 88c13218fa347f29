//! Tests the analysis against the browser: each value and call of a replay must lie within what was inferred.

use std::time::Duration;

use serde::Deserialize;
use url::Url;

use crate::domain::{Types, strings};
use crate::flow::{FunctionId, SiteId};
use crate::inferred::{Inferred, Shape};
use crate::pages::gather_pages;
use crate::report::Placer;
use crate::scripts::Scripts;

/// An analysis that is cut short claims nothing, so there would be nothing to test.
const TIME_FOR_A_PAGE: Duration = Duration::from_secs(120);

#[derive(Debug, Default)]
pub struct Audit {
    /// How many distinct ones the replay saw.
    pub values: usize,
    pub calls: usize,
    /// The values at sites where the analysis says only "unknown", which any value lies within.
    pub unknown: usize,
    /// What the analysis had ruled out, in sentences.
    pub breaches: Vec<String>,
}

/// Mirrors `checker/page/probe.ts`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Message {
    Saw {
        script: u32,
        site: u32,
        value: Witness,
    },
    /// The caller is a site.
    Called {
        script: u32,
        function: u32,
        from: Option<(u32, u32)>,
    },
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Witness {
    Undefined,
    Null,
    Boolean(bool),
    /// Absent where JSON has no such number.
    Number(Option<f64>),
    String(String),
    Bigint,
    Symbol,
    Function(Option<(u32, u32)>),
    Array,
    Object,
}

pub(super) fn audit(scripts: &Scripts, pages: &[Url], messages: &[String]) -> Result<Audit, String> {
    let findings = gather_pages(scripts, pages, TIME_FOR_A_PAGE, true)?.findings;
    let (all, values, mut audit) = (scripts.all(), findings.values.unwrap_or_default(), Audit::default());
    let placer = Placer::new(&all);
    let site_of = |(script, index): (u32, u32)| placer.script(script)?.code.sites.get(index as usize);
    let span_of =
        |id: FunctionId| Some((id.script, placer.script(id.script)?.code.functions.get(id.index as usize)?.span));
    for message in
        std::collections::BTreeSet::from_iter(messages).into_iter().filter_map(|text| serde_json::from_str(text).ok())
    {
        match message {
            Message::Saw { script, site, value } if site_of((script, site)).is_some() => {
                let (site, unreached) = (SiteId { script, index: site }, Inferred::default());
                let inferred = values.get(&site).unwrap_or(&unreached);
                audit.values += 1;
                audit.unknown += usize::from(inferred.primitives.may_be(Types::UNKNOWN));
                let place = placer.site(site).filter(|_| !admits(inferred, &value, &span_of));
                audit
                    .breaches
                    .extend(place.map(|it| format!("{}: {} was {value:?}, and not [{inferred}]", it.place, it.name)));
            }
            Message::Called { script, function, from }
                if let Some(callee) = span_of(FunctionId { script, index: function }) =>
            {
                audit.calls += 1;
                let caller =
                    from.and_then(|site| span_of(FunctionId { script: site.0, index: site_of(site)?.function }));
                // What a library or the browser calls during a call is known as called from outside.
                let is_known = |(own, called): &(Option<FunctionId>, FunctionId)| {
                    span_of(*called) == Some(callee)
                        && (caller.is_none() || own.is_none_or(|own| span_of(own) == caller))
                };
                let place = placer
                    .function(FunctionId { script, index: function })
                    .filter(|_| !findings.calls.iter().any(is_known));
                audit.breaches.extend(
                    place.map(|it| format!("{}: {} was called in a way that was ruled out", it.place, it.name)),
                );
            }
            _ => {}
        }
    }
    Ok(audit)
}

fn admits<Place: PartialEq>(inferred: &Inferred, seen: &Witness, place_of: &impl Fn(FunctionId) -> Place) -> bool {
    let (value, has) =
        (&inferred.primitives, |is_wanted: &dyn Fn(&Shape) -> bool| inferred.shapes.iter().any(is_wanted));
    match seen {
        Witness::Undefined => value.may_be(Types::ANY_UNDEFINED),
        Witness::Null => value.may_be(Types::ANY_NULL),
        _ if value.may_be(Types::UNKNOWN) => true,
        Witness::Function(Some((script, index))) => has(
            &|it| matches!(it, Shape::Function(id, _) if place_of(*id) == place_of(FunctionId { script: *script, index: *index })),
        ),
        Witness::Function(None) => has(&|it| matches!(it, Shape::Function(..) | Shape::OtherFunction)),
        _ if value.may_be(Types::DATA) => true,
        Witness::Boolean(truth) => value.may_be(if *truth { Types::TRUE } else { Types::FALSE }),
        Witness::Number(number) => {
            value.may_be(Types::NUMBER) && value.number.is_none_or(|own| number.unwrap_or(own) == own)
        }
        Witness::String(text) => value.strings.iter().any(|pattern| strings::may_equal(pattern, text)),
        Witness::Bigint => value.may_be(Types::BIGINT),
        Witness::Symbol => value.may_be(Types::SYMBOL),
        Witness::Array => has(&|it| *it == Shape::Array),
        Witness::Object => has(&|it| matches!(it, Shape::Object(_))),
    }
}
