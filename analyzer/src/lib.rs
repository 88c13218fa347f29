//! Static analysis of a web app: the errors that it can run into, and which of its events affect which.
//!
//! It does no I/O, and knows nothing of Chrome.

mod api;
mod browser;
mod builtins;
mod dependences;
mod domain;
mod files;
mod flow;
mod inferred;
mod links;
mod machine;
mod pages;
mod report;
mod scripts;
mod states;
#[cfg(test)]
mod tests;

pub use dependences::{Dependence, DependenceKind, Dependences, Event, HandlerFinder, HiddenHandler, find_dependences};
pub use files::{File, Files, Unavailable};
pub use pages::check_pages;
pub use report::{Call, Certainty, Named, Place, Report, Sites, Typed, Units, Unmodelled, Warning, WarningKind};
pub use states::{Audit, Probing, Visit};

/// The parser and the analysis recurse, also along `a + b + c`. Only the part of the stack that is used takes memory.
const STACK_BYTES: usize = 2 << 30;

/// Runs `work` on as many threads, and returns what each gave. An error says why one could not start or end.
fn with_deep_stacks<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Result<Vec<T>, String> {
    std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work);
        let started: Vec<_> = (0..threads).map(start).collect();
        let finish = |thread: std::io::Result<std::thread::ScopedJoinHandle<T>>| match thread {
            Ok(thread) => thread.join().map_err(|_| "The analysis failed. This is a fault of jstrace's.".into()),
            Err(cause) => Err(format!("The analysis could not start: {cause}.")),
        };
        Vec::from_iter(started.into_iter().map(finish)).into_iter().collect()
    })
}

fn with_deep_stack<T: Send>(work: impl Fn() -> Result<T, String> + Sync) -> Result<T, String> {
    with_deep_stacks(1, work)?.remove(0)
}
