//! Takes out of a result all that its replay does not use: answers, socket messages, tabs, storage and random values.

use std::collections::HashSet;

use jstrace_replayer::{GivenAnswer, StorageArea, Usage};
use jstrace_trace::{Answer, Exchange, FIRST_TAB, Socket, Storage, Trace};

/// `usage` is from a replay of `whole`, which watched its storage.
pub(super) fn pruned(whole: &Trace, usage: &Usage) -> Trace {
    let mut trace = whole.clone();
    trace.exchanges = usage.answers.iter().map(|given| as_given(&mut trace, given)).collect();
    let used_part = |(index, messages): &(usize, Vec<usize>)| {
        let socket = &whole.sockets[*index];
        Socket {
            messages: messages.iter().map(|message| socket.messages[*message].clone()).collect(),
            ..socket.clone()
        }
    };
    trace.sockets = usage.sockets.iter().map(used_part).collect();
    trace.tabs = usage.tabs.iter().map(|id| whole.tabs[*id as usize - 1].clone()).collect();
    for step in &mut trace.steps {
        step.tab = usage.tabs.iter().zip(1..).find(|(id, _)| **id == step.tab).map_or(FIRST_TAB, |(_, id)| id);
    }
    keep_what_was_read(&mut trace.storage, usage);

    let served: HashSet<_> = trace.exchanges.iter().map(|exchange| without_query(&exchange.url)).collect();
    trace.source_maps.retain(|script, _| served.contains(without_query(script)));
    let gestures = trace.steps.iter().flat_map(|step| step.action.seeds());
    let roots: HashSet<_> = gestures.chain(trace.entropy.loads.iter().map(|load| load.seed)).collect();
    trace.entropy.draws.retain(|draw| roots.contains(&draw.cause.0));
    trace.entropy.readings.retain(|reading| roots.contains(&reading.cause.0));
    trace.drop_unused_bodies();
    trace
}

/// The writes that were dropped are no longer there to adjust an answer by, so it is stored as it was given.
fn as_given(trace: &mut Trace, given: &GivenAnswer) -> Exchange {
    let mut exchange = trace.exchanges[given.exchange].clone();
    if exchange.step != given.step {
        (exchange.step, exchange.after) = (given.step, 0.0);
    }
    if let (Some(body), Answer::Response(response)) = (&given.mended, &mut exchange.answer) {
        response.body = trace.bodies.insert(body.clone());
    }
    exchange
}

/// Cookies stay: the server reads them, which no replay shows, and an export needs them on the live app.
fn keep_what_was_read(storage: &mut Storage, usage: &Usage) {
    for stored in &mut storage.origins {
        let was_read = |area, name: &str| usage.has_read(&stored.origin, area, name);
        stored.local.retain(|name, _| was_read(StorageArea::Local, name));
        stored.session.retain(|name, _| was_read(StorageArea::Session, name));
        stored.databases.retain(|database| was_read(StorageArea::Databases, &database.name));
    }
    storage.origins.retain(|stored| !stored.is_empty());
}

fn without_query(url: &str) -> &str {
    url.split(['?', '#']).next().unwrap_or(url)
}
