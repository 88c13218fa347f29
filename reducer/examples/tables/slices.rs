//! Table 5 of the JSTrace paper, with its formulas, and two more columns.

use anyhow::{Context, Result};
use jstrace_reducer::{Kept, Slices, survey_slices};
use jstrace_replayer::{ChromeOptions, Plan, Replayer};

use crate::{Case, print_head, print_row};

const TITLES: [&str; 14] = [
    "Case",
    "All",
    "Expected",
    "Handler/R",
    "JS/R",
    "CG DOM/R",
    "FG DOM/R",
    "Rules/R",
    "Weak/R",
    "Steps",
    "Rate1",
    "Rate2",
    "Improvement",
    "Rate of steps",
];

pub(crate) fn print(cases: &[Case], chrome: &ChromeOptions) -> Result<()> {
    print_head(&TITLES);
    let mut sums = [0.0; 4];
    for Case { name, trace, shortest, symptom } in cases {
        let expected = Replayer::new(shortest, chrome.clone()).replay(&Plan::faithful(shortest, None))?.events;
        let slices = survey_slices(trace, symptom.clone(), chrome)?;
        let Slices { all, closures, weak } = slices.with_context(|| format!("{name} does not show its bug"))?;
        let [.., fine, _] = closures;
        let rates = [
            share_dropped(all.events, fine.events, expected),
            share_dropped(all.events, weak.events, expected),
            share_dropped(fine.events, weak.events, expected),
            share_dropped(all.steps, weak.steps, shortest.steps.len()),
        ];
        sums.iter_mut().zip(rates).for_each(|(sum, rate)| *sum += rate);

        let mut cells = vec![name.clone(), all.events.to_string(), expected.to_string()];
        cells.extend(closures.into_iter().chain([weak]).map(events_and_verdict));
        cells.push(format!("{} → {}", all.steps, weak.steps));
        cells.extend(rates.map(percent));
        print_row(&cells);
    }
    let mut cells = vec!["Average".into()];
    cells.resize(TITLES.len() - sums.len(), String::new());
    cells.extend(sums.map(|sum| percent(sum / cases.len() as f64)));
    print_row(&cells);
    Ok(())
}

/// Of what is needless. Fewer than are needed count as no better than all of it.
fn share_dropped(before: usize, after: usize, needed: usize) -> f64 {
    if before <= needed { 0.0 } else { (before as f64 - after.max(needed) as f64) / (before - needed) as f64 }
}

fn events_and_verdict(Kept { events, reproduced, .. }: Kept) -> String {
    format!("{events}/{}", if reproduced { "Y" } else { "N" })
}

fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}
