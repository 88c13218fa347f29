//! Table 6 of the JSTrace paper, and how its figures grow with the trace.

use anyhow::Result;
use jstrace_reducer::{Cost, Overhead, survey_overhead};
use jstrace_replayer::ChromeOptions;

use crate::{Case, print_head, print_row};

const LONG_ROUNDS: usize = 10;

pub(crate) fn print(cases: &[Case], chrome: &ChromeOptions) -> Result<()> {
    print_head(&["Case", "Plain (s)", "Plain (MB)", "Sliced (s)", "Time", "Sliced (MB)", "Heap"]);
    for Case { name, trace, symptom, .. } in cases {
        let Overhead { plain, instrumented } = survey_overhead(trace, symptom.clone(), 1, chrome)?;
        let [_, time, heap] = ratios(instrumented, plain);
        let [(plain_time, plain_heap), (sliced_time, sliced_heap)] = [plain, instrumented]
            .map(|cost| (format!("{:.1}", cost.seconds), format!("{:.1}", cost.heap_bytes as f64 / 1e6)));
        print_row(&[name, &plain_time, &plain_heap, &sliced_time, &time, &sliced_heap, &heap]);
    }
    Ok(())
}

pub(crate) fn print_growth(cases: &[Case], chrome: &ChromeOptions) -> Result<()> {
    print_head(&["Case", "Steps made", "Plain time", "Sliced time", "Plain heap", "Sliced heap"]);
    for Case { name, trace, symptom, .. } in cases {
        let short = survey_overhead(trace, symptom.clone(), 1, chrome)?;
        let long = survey_overhead(trace, symptom.clone(), LONG_ROUNDS, chrome)?;
        let [_, plain_time, plain_heap] = ratios(long.plain, short.plain);
        let [steps, time, heap] = ratios(long.instrumented, short.instrumented);
        print_row(&[name, &steps, &plain_time, &time, &plain_heap, &heap]);
    }
    Ok(())
}

/// Of steps, time and heap.
fn ratios(cost: Cost, base: Cost) -> [String; 3] {
    let heap = cost.heap_bytes as f64 / base.heap_bytes as f64;
    [cost.steps as f64 / base.steps as f64, cost.seconds / base.seconds, heap].map(|ratio| format!("{ratio:.1}×"))
}
