//! Cross-validates a method.

mod folds;
mod simulation;
mod summary;

pub use folds::Folds;
use simulation::Simulation;
pub use summary::{Evaluation, Summary};

use crate::{
    measures::Measures,
    selector::{SelectError, Selector},
    settings::{Method, Resources, Settings},
    table::{Goal, InstanceRow, PerformanceTable},
    training::TrainingSet,
};

/// How many instances get their neighbours at once. It bounds the forest's memory.
const BATCH: usize = 256;

/// Cross-validates a method: each instance is scheduled by the method as fitted to the other folds, and the schedule is
/// simulated with the table's run times. The time for the features counts against the instance.
///
/// The [crate's example](crate) shows a call.
pub fn evaluate(
    table: &PerformanceTable,
    folds: &Folds,
    settings: impl Into<Settings>,
    resources: Resources,
) -> Result<Evaluation, SelectError> {
    let settings = settings.into();
    let limit = resources.usable(table)?.seconds;
    if limit > table.cutoff() {
        return Err(SelectError::BeyondCutoff(table.cutoff()));
    }
    if folds.0.len() != table.rows().len() {
        return Err(SelectError::OtherFolds);
    }
    let all = TrainingSet::new(table, table.rows().iter().collect(), limit);
    let virtual_best: Vec<_> =
        (0..all.len()).map(|instance| simulation::virtual_best(&all, instance)).collect();
    let mut portfolio = virtual_best.clone();
    if settings.method != Method::VirtualBest {
        let rows = || table.rows().iter().zip(&folds.0);
        for fold in folds.names() {
            for goal in [Goal::Satisfy, Goal::Minimize] {
                let (tested, results): (Vec<_>, Vec<_>) = (rows().zip(&mut portfolio))
                    .filter(|((row, f), _)| **f == fold && row.goal.optimizes() == goal.optimizes())
                    .map(|((row, _), result)| (row, result))
                    .unzip();
                if tested.is_empty() {
                    continue;
                }
                let training = rows().filter(|&(_, &f)| f != fold).map(|(row, _)| row);
                let selector = Selector::from_rows(table, training, settings, goal, resources)?;
                let simulated =
                    tested.chunks(BATCH).flat_map(|rows| test(table, &selector, rows, limit));
                results
                    .into_iter()
                    .zip(simulated)
                    .for_each(|(result, measures)| *result = measures);
            }
        }
    }
    Ok(Evaluation::new(&all, settings.method, resources.cores, portfolio, virtual_best))
}

fn test(
    table: &PerformanceTable,
    selector: &Selector,
    rows: &[&InstanceRow],
    limit: f64,
) -> Vec<Measures> {
    let features: Vec<_> = rows.iter().map(|row| &row.features[..]).collect();
    let pre_schedule = selector.pre_schedule();
    let simulate = |(row, neighbours): (&&InstanceRow, Vec<_>)| {
        if table.quality().is_some() {
            return simulation::of_whole_runs(
                row,
                &selector.schedule_for(&neighbours, limit),
                limit,
            );
        }
        let simulation = Simulation::new(
            row,
            selector.ranking(),
            selector.cores,
            &pre_schedule,
            &selector.steps,
        );
        let schedule = selector.schedule_for(&neighbours, limit - simulation.start());
        simulation.finish(&schedule, limit)
    };
    rows.iter().zip(selector.neighbourhoods(&features)).map(simulate).collect()
}
