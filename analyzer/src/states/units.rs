//! A unit is one function with the states in which it was entered for one event and target. Each is analysed alone.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::probes::{Root, roots_of};
use super::samples::{Samples, Snapshot};
use crate::browser::Page;
use crate::files::SourceFile;
use crate::flow::Function;
use crate::machine::Machine;
use crate::pages::past_failures;
use crate::report::{Gathered, Placer, Report, Units};
use crate::scripts::{Script, Scripts};
use crate::with_deep_stacks;

const TIME_FOR_A_UNIT: Duration = Duration::from_secs(4);
/// How many states of other functions lend their variables to one that never ran.
const MOST_LENT_STATES: usize = 6;

struct Unit<'s> {
    function: Arc<Function>,
    /// Absent for a function that no unit has reached.
    occasion: Option<(&'s str, &'s str)>,
    states: Vec<(Vec<Root>, &'s Snapshot)>,
}

pub(super) fn check(
    scripts: &Scripts,
    page: &Arc<SourceFile>,
    samples: &Samples,
    time: Duration,
    infers: bool,
) -> Result<Report, String> {
    let (all, deadline) = (scripts.all(), Instant::now() + time);
    let entered = samples.entries.iter().map(|((id, event, target), states)| {
        let function = all[id.script as usize].function(*id).clone();
        Unit {
            states: states.iter().map(|state| (roots_of(&function), state)).collect(),
            function,
            occasion: Some((event, target)),
        }
    });
    let entered: Vec<_> = entered.collect();
    let run = |units: &[Unit]| {
        let next = AtomicUsize::new(0);
        with_deep_stacks(std::thread::available_parallelism().map_or(1, usize::from), || {
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .map_while(|index| Some((index, units.get(index)?)));
            Vec::from_iter(
                taken.map(|(index, unit)| (index, analyse(unit, (scripts, page, samples), deadline, infers))),
            )
        })
        .map(|results| std::collections::BTreeMap::from_iter(results.into_iter().flatten()))
    };

    let (mut gathered, mut late) = (Gathered::default(), Vec::new());
    for (index, (found, is_late)) in run(&entered)? {
        gathered.merge(found);
        late.extend(is_late.then_some(&entered[index]));
    }
    loop {
        let idle = idle_units(&all, &gathered, &entered);
        if idle.is_empty() || Instant::now() > deadline {
            break;
        }
        gathered.findings.entered_on_speculation.extend(idle.iter().map(|unit| unit.function.id));
        run(&idle)?.into_values().for_each(|(found, _)| gathered.merge(found));
    }
    let placer = Placer::new(&all);
    let late = late.iter().map(|unit| name_of(unit, &placer)).collect();
    Ok(Report { units: Some(Units { total: entered.len(), late }), ..gathered.into_report(scripts) })
}

/// Returns what it found, and whether it passed its limit.
fn analyse(
    unit: &Unit,
    (scripts, page, samples): (&Scripts, &Arc<SourceFile>, &Samples),
    deadline: Instant,
    infers: bool,
) -> (Gathered, bool) {
    let (mut gathered, limit) =
        (Gathered::default(), deadline.saturating_duration_since(Instant::now()).min(TIME_FOR_A_UNIT));
    if limit.is_zero() {
        return (gathered, true);
    }
    let machine = past_failures(
        limit,
        |deadline| Machine::new(scripts, Page::new(page.clone(), None), deadline),
        |machine| {
            machine.loaded = scripts.all().into_iter().map(|script| (script.id, script)).collect();
            (machine.is_speculating, machine.findings.values) =
                (unit.occasion.is_none(), infers.then(Default::default));
            let this = machine.start_from(samples, &unit.states);
            machine.run_alone(|machine| machine.run_function(&unit.function, this));
            machine.run_event_loop();
            machine.judge_ids();
            Ok(())
        },
    );
    let is_late = machine.as_ref().is_ok_and(|machine| machine.is_out_of_time);
    machine.into_iter().for_each(|machine| gathered.add(machine));
    (gathered, is_late)
}

/// The outermost functions that nothing has reached yet, with their variables as other functions saw them.
fn idle_units<'s>(scripts: &[Arc<Script>], gathered: &Gathered, entered: &[Unit<'s>]) -> Vec<Unit<'s>> {
    let is_idle = |it: &Function| {
        !gathered.findings.entered.contains(&it.id) && !gathered.findings.entered_on_speculation.contains(&it.id)
    };
    let mut units = Vec::new();
    for functions in scripts.iter().filter(|script| script.is_apps()).map(|script| &script.code.functions) {
        for function in functions
            .iter()
            .filter(|it| is_idle(it) && it.parent.is_none_or(|parent| !is_idle(&functions[parent as usize])))
        {
            let mut wanted = roots_of(function);
            wanted.retain(|root| matches!(root, Root::Captured(..) | Root::Global(_)));
            let mut states = Vec::new();
            for (roots, state) in entered.iter().rev().filter_map(|unit| unit.states.last()) {
                if states.len() < MOST_LENT_STATES && roots.iter().any(|root| wanted.contains(root)) {
                    wanted.retain(|root| !roots.contains(root));
                    // The other function's own `this` and parameters go where no code reads them.
                    let lent = |root: &Root| {
                        if let Root::This | Root::Parameter(_) = root { Root::Parameter("".into()) } else { *root }
                    };
                    states.push((roots.iter().map(lent).collect(), *state));
                }
            }
            units.push(Unit { function: function.clone(), occasion: None, states });
        }
    }
    units
}

fn name_of(unit: &Unit, placer: &Placer) -> String {
    let function =
        placer.function(unit.function.id).map_or("a function".into(), |it| format!("{} ({})", it.name, it.place));
    match unit.occasion {
        Some((event, target)) if !event.is_empty() => format!("{function}, for {event} on {target}"),
        _ => function,
    }
}
