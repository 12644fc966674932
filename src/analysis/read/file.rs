//! Takes one solver's runs out of a table of results.

use std::collections::{BTreeMap, HashSet};

use tailcut_instances::sheet::SheetError;
use tailcut_predictor::{
    ResultOptions,
    results::{Outcome, Purpose, Results, Run},
};

use super::select::{Selection, choose, select};
use crate::analysis::{
    error::Fault,
    times::{RunTimes, TimedRun},
};

/// Reads text whose lines end in `\n`.
pub(super) fn read(
    text: &str,
    options: &ResultOptions,
    selection: &Selection,
) -> Result<RunTimes, Fault> {
    let mut results = Results::parse(text, options, Purpose::Restarts)?;
    let solvers = results.solvers.iter().map(String::as_str);
    let engine = choose("engine", solvers, selection.engine.as_deref())?.to_owned();
    results.runs.retain(|run| results.solvers[run.solver] == engine);
    refuse_unknown_lengths(&results, &engine)?;

    let mut instances = BTreeMap::<_, Vec<_>>::new();
    for &Run { instance, cost, outcome, .. } in &results.runs {
        if let Some(length) = cost {
            instances
                .entry(&*results.instances[instance])
                .or_default()
                .push(TimedRun { length, outcome });
        }
    }
    if instances.is_empty() {
        return Err(Fault::NoRuns);
    }
    let mut times = select(&engine, instances, results.measure.clone(), selection)?;
    let doubts = [untimed_failures(&results), same_seeds(&results.runs), lookalikes(&times)];
    if let Some(unused) = results.unused_columns() {
        // One of them may mark time-outs.
        match results.marks_outcomes {
            true => results.notes.push(unused),
            false => results
                .warnings
                .push(unused + "; to mark time-outs, use --status-column or --limit"),
        }
    }
    times.warnings = results.warnings.into_iter().chain(doubts.into_iter().flatten()).collect();
    Ok(RunTimes { reading: Some(results.reading), notes: results.notes, ..times })
}

/// Leaving such a run out would make the others look luckier than they are.
fn refuse_unknown_lengths(results: &Results, engine: &str) -> Result<(), SheetError> {
    let error = |row, problem: &str| Err(results.sheet.row(row).error(problem));
    if let Some(gap) = results.gaps.iter().find(|gap| results.solvers[gap.solver] == engine) {
        return error(
            gap.row,
            "a time is missing: write `timeout` if the run timed out, or remove it",
        );
    }
    match results.runs.iter().find(|run| run.cost.is_none() && run.outcome == Outcome::TimedOut) {
        Some(run) => error(
            run.row,
            "a timed-out run needs its time: write it as in >3600, or add --limit 3600",
        ),
        None => Ok(()),
    }
}

fn untimed_failures(results: &Results) -> Option<String> {
    let mut untimed = results.runs.iter().filter(|run| run.cost.is_none());
    let line = results.sheet.row(untimed.next()?.row).line();
    Some(format!("line {line}: failed runs without a time are left out: {}", 1 + untimed.count()))
}

/// A warning if most runs repeat the seed of another run on their instance.
fn same_seeds(runs: &[Run]) -> Option<String> {
    let mut seen = HashSet::new();
    let repeats =
        runs.iter().filter(|run| run.seed.is_some() && !seen.insert((run.instance, run.seed)));
    (2 * repeats.count() >= runs.len()).then(|| {
        "most runs repeat a seed, and a restart draws a new one; \
         if they are of different problems, name their column with --instance-column"
            .to_owned()
    })
}

/// A warning if two names differ only in case, spaces or accents, as after a slip in typing or in
/// encoding.
fn lookalikes(times: &RunTimes) -> Option<String> {
    let mut seen = BTreeMap::new();
    times.instances.iter().find_map(|(name, _)| {
        let plain = name.replace(|c: char| !c.is_ascii_graphic(), "").to_ascii_lowercase();
        let other =
            seen.insert(plain, name).filter(|_| name.contains(|c: char| c.is_ascii_graphic()))?;
        Some(format!("{other:?} and {name:?} look alike, but count as two instances"))
    })
}
