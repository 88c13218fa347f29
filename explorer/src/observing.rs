//! Dependences as the slicer sees them in one run, for an app whose scripts the static analysis cannot see through.

use jstrace_replayer::{ChromeOptions, Error, Plan, Replayer, record_moves};
use jstrace_trace::Symptom;

use crate::Options;
use crate::search::{Run, Search};

/// Each is recorded in real time.
const MOST_MOVES: usize = 20;

/// Returns how many it saw.
pub(crate) fn observe(
    search: &mut Search,
    run: &Run,
    options: &Options,
    chrome: &ChromeOptions,
) -> Result<usize, Error> {
    let made = &run.made[..run.made.len().min(MOST_MOVES)];
    let (trace, makers) = record_moves(chrome, &options.url, (run.loading, made), &options.avoid)?;
    let mut replayer = Replayer::new(&trace, chrome.clone());
    let mut instrumenter = replayer.instrumenter(&Symptom::When { expression: "false".into() });
    let dependences = replayer.follow(&Plan::faithful(&trace, None).cheap(), &mut instrumenter)?.graph.dependences();
    let family = |step: usize| Some(search.moves[*run.ids.get(*makers.get(step)?)?].family);
    let between_moves =
        dependences.iter().filter(|dependence| makers.get(dependence.step) != makers.get(dependence.on));
    let pairs = Vec::from_iter(between_moves.filter_map(|it| family(it.step).zip(family(it.on))));
    pairs.iter().for_each(|(family, on)| search.relation.observe(*family, *on));
    Ok(pairs.len())
}
