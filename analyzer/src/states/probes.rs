//! Puts probes into the app's own functions. `checker/page/probe.ts` is what they call.
//!
//! ```js
//! function add(item) { list.push($(item)); }
//! function add(item) {;P.enter(0,1,()=>[()=>this,()=>item,()=>list,()=>$]);try{ list.push(P.gave(0,7,$(item)));
//! }finally{P.leave()}/*@0.1*/}
//! ```

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use oxc_span::Span;
use rustc_hash::FxHashSet;

use crate::api;
use crate::domain::{Name, ScopeId};
use crate::flow::{Body, Function, Goal, SiteKind, Variable, lower};
use crate::scripts::Script;

const PROBE: &str = "__jstraceProbe";
const MOST_VARIABLES: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Probing {
    /// The state at the entry of each handler, and what calls give.
    States,
    /// The value at each site, and each call of the app's functions.
    Values,
}

/// What a function's probe reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    This,
    Parameter(Name),
    Captured(ScopeId, Name),
    Global(Name),
}

pub(super) fn roots_of(function: &Function) -> Vec<Root> {
    let is_browsers = |name: &Name| {
        [api::GLOBALS, "Window"].iter().any(|it| api::interface(it).is_some_and(|it| it.member(name).is_some()))
    };
    let used = function
        .outer
        .iter()
        .map(|(variable, _)| variable)
        .filter(|it| !matches!(it, Variable::Global(name) if is_browsers(name)));
    let outer = used.chain(&function.visible).filter_map(|variable| match *variable {
        Variable::Captured(scope, name, _) => Some(Root::Captured(scope, name)),
        Variable::Global(name) => Some(Root::Global(name)),
        _ => None,
    });
    let (own, mut seen) = (function.parameters.iter().map(|(name, ..)| Root::Parameter(*name)), FxHashSet::default());
    [Root::This].into_iter().chain(own).chain(outer).filter(|root| seen.insert(*root)).take(MOST_VARIABLES).collect()
}

/// Text to put around a span. Of two on one span, the earlier goes outside.
type Wrapping = (Span, String, String);

pub(super) fn probed_files(scripts: &[Arc<Script>], probing: Probing) -> HashMap<String, String> {
    let mut probed: Vec<_> =
        scripts.iter().filter(|it| it.is_apps() && it.error.is_none() && it.goal != Goal::Handler).collect();
    probed.sort_by_key(|script| Reverse(script.range.start));
    let mut files = HashMap::new();
    for script in probed {
        // In a block, a function may not have the name of a `var`. Such a script does without `try`.
        let attempts =
            [true, false].into_iter().map(|may_nest| wrapped(script.text(), wrappings(script, probing, may_nest)));
        let text = attempts.into_iter().find(|text| lower(text, script.goal, 0, &|_| true).is_ok());
        let file: &mut String = files.entry(script.file.url.to_string()).or_insert_with(|| script.file.text.clone());
        text.inspect(|text| file.replace_range(script.range.start as usize..script.range.end as usize, text));
    }
    files
}

fn wrappings(script: &Script, probing: Probing, may_nest: bool) -> Vec<Wrapping> {
    let (id, mut seen, mut all) = (script.id, FxHashSet::default(), Vec::new());
    for function in script.code.functions.iter().filter(|it| it.body.is_some() && seen.insert(it.span)) {
        let index = function.id.index;
        let read = |root: &Root| match root {
            Root::This => "()=>this".into(),
            Root::Parameter(name) | Root::Captured(_, name) | Root::Global(name) => format!("()=>{name}"),
        };
        let enter = || {
            format!(
                "{PROBE}.enter({id},{index},()=>[{}])",
                Vec::from_iter(roots_of(function).iter().map(read)).join(",")
            )
        };
        let (start, end) = match probing {
            Probing::Values => (format!(";{PROBE}.entered({id},{index});"), String::new()),
            // One that pauses is off the stack meanwhile, so what it calls counts as entered from outside.
            _ if function.is_async || function.is_generator || !may_nest => {
                (format!(";{};{PROBE}.leave();", enter()), String::new())
            }
            _ => (format!(";{};try{{", enter()), format!("}}finally{{{PROBE}.leave()}}")),
        };
        all.extend(function.body.map(|body| match body {
            Body::Statements(span) => (span, start, format!("{end}/*@{id}.{index}*/")),
            Body::Expression(span) => (span, format!("{{{start}return("), format!("){end}/*@{id}.{index}*/}}")),
        }));
    }
    for (site, it) in script.sites() {
        let is_call = it.kind == SiteKind::Call && it.is_plain_value;
        // A call that pauses among its arguments would stay on the probe's stack.
        let pauses = || ["await", "yield"].iter().any(|word| it.whole.source_text(script.text()).contains(word));
        let (start, end) = match probing {
            Probing::States if is_call => (format!(" {PROBE}.gave({id},{},", site.index), ")"),
            Probing::Values if is_call && !pauses() => {
                (format!(" {PROBE}.saw({id},{0},({PROBE}.calls({id},{0}),", site.index), "))")
            }
            Probing::Values if it.is_plain_value => (format!(" {PROBE}.saw({id},{},", site.index), ")"),
            _ => continue,
        };
        all.push((it.whole, start, end.into()));
    }
    all
}

fn wrapped(text: &str, wrappings: Vec<Wrapping>) -> String {
    let mut pieces = Vec::new();
    for ((span, start, end), order) in wrappings.into_iter().zip(0i64..) {
        let length = i64::from(span.size());
        if length == 0 {
            pieces.push(((span.start, true, 0, order), start + &end));
        } else {
            pieces.extend([((span.start, true, -length, order), start), ((span.end, false, length, -order), end)]);
        }
    }
    pieces.sort();
    let (mut result, mut copied) = (String::new(), 0);
    for ((offset, ..), piece) in pieces {
        result.extend([&text[copied..offset as usize], &piece]);
        copied = offset as usize;
    }
    result + &text[copied..]
}
