//! Our own method: a short static schedule, and then the schedule that does best on a forest's neighbours.
//!
//! The forest learns which features tell the solvers apart. Instead of voting for one solver, it weighs the training
//! instances by how often they share a leaf with the new one, so the schedule can hedge when the leaves disagree.
//!
//! The constants here and below were chosen on six ASlib scenarios, which `docs/portfolios.md` names.

mod allocation;
mod forest;

use tailcut_strategies::portfolio::Schedule;

use super::greedy::Unsolved;
use crate::portfolio::{
    Measures, Neighbour, Resources,
    cases::{Cases, SHORTEST},
    measures::Yardstick,
};
use allocation::Task;
use forest::Forest;

/// The share of the time for the static schedule. It catches the easy instances; at 4% it loses hard ones.
const PRE_SCHEDULE_SHARE: f64 = 0.005;
/// The shares of the static schedule that a solver may get.
const RUNGS: [f64; 4] = [0.125, 0.25, 0.5, 1.0];
/// The share of the time that a feature step may cost on average, beyond the cheapest step. Dearer ones did not pay.
const STEP_SHARE: f64 = 0.002;
/// How much of a run's merit is lost by taking until the limit.
const SLOWNESS_PENALTY: f64 = 0.5;
/// How many training instances stand in for the neighbours of an instance without features.
const STAND_INS: usize = 512;

pub struct Auto {
    pre_schedule: Schedule,
    forest: Forest,
}

impl Auto {
    /// The feature steps that are cheap enough, with those that they require.
    pub fn steps(cases: &Cases) -> Vec<usize> {
        let table = cases.table;
        let total = |step: usize| cases.rows.iter().map(|row| row.costs[step]).sum::<f64>();
        let own: Vec<_> = (0..table.steps().len()).map(|s| total(s) / cases.len() as f64).collect();
        let cost = |step| table.with_required([step]).into_iter().map(|s| own[s]).sum::<f64>();
        let mut useful: Vec<_> = table.features().iter().map(|feature| feature.step).collect();
        useful.sort_unstable();
        useful.dedup();
        let cheapest = useful.iter().map(|&step| cost(step)).fold(f64::INFINITY, f64::min);
        useful.retain(|&step| cost(step) <= cheapest + STEP_SHARE * cases.limit);
        table.with_required(useful)
    }

    pub fn new(cases: &Cases, features: &[usize], resources: Resources, seed: u64) -> Self {
        let forest = Forest::new(cases, features, &targets(cases), seed);
        if cases.table.quality().is_some() {
            return Self { pre_schedule: Schedule::default(), forest };
        }
        let seconds = PRE_SCHEDULE_SHARE * resources.seconds;
        let tasks = (0..cases.len())
            .map(|case| (1.0, cases.times(case).map(move |time| on_ladder(time, seconds))));
        let unsolved = Unsolved::new(cases.solvers(), tasks, seconds);
        Self { pre_schedule: Schedule::new(unsolved.retain(resources.cores)), forest }
    }

    pub fn pre_schedule(&self) -> &Schedule {
        &self.pre_schedule
    }

    /// The neighbours of each instance. One without any known feature has none.
    pub fn neighbourhoods(&self, instances: &[&[Option<f64>]]) -> Vec<Vec<Neighbour>> {
        self.forest.neighbourhoods(instances)
    }
}

/// The schedule for an instance with these neighbours or, with none, for any instance.
pub fn schedule(
    cases: &Cases,
    neighbours: &[Neighbour],
    ranking: &[usize],
    resources: Resources,
) -> Schedule {
    if neighbours.is_empty() {
        let spread = cases.as_neighbours().into_iter().step_by(cases.len().div_ceil(STAND_INS));
        return schedule(cases, &spread.collect::<Vec<_>>(), ranking, resources);
    }
    if cases.table.quality().is_some() {
        return best_in_quality(cases, neighbours, ranking, resources);
    }
    let mut tasks = Vec::new();
    for &Neighbour { case, weight, .. } in neighbours {
        tasks.push(Task { weight, times: cases.times(case).collect() });
        // Finding the best solution known counts as much as proving it.
        let row = cases.rows[case];
        if row.goal.optimizes() {
            let yardstick = Yardstick::new(row);
            let times = row.runs.iter().map(|run| yardstick.time_to_best(run).max(SHORTEST));
            tasks.push(Task { weight, times: times.collect() });
        }
    }
    tasks.retain(|task| task.times.iter().any(|time| time.is_finite()));
    Schedule::new(allocation::lanes(&tasks, ranking, resources))
}

/// Rounds a time up to a rung of the static schedule, so that it has a few slots with some slack and not many tiny ones.
fn on_ladder(time: f64, seconds: f64) -> f64 {
    RUNGS.iter().map(|rung| rung * seconds).find(|&rung| time <= rung).unwrap_or(f64::INFINITY)
}

/// Each solver's merit on each case, less the case's mean: how hard an instance is for all says nothing of whom to run.
fn targets(cases: &Cases) -> Vec<f32> {
    let merit = |measures: &Measures| match cases.table.quality() {
        Some(_) => measures.score,
        None => measures.score * (1.0 - SLOWNESS_PENALTY * (measures.area / cases.limit).sqrt()),
    };
    let mut targets = Vec::with_capacity(cases.len() * cases.solvers());
    for case in 0..cases.len() {
        let merits = cases.of(case).iter().map(merit);
        let mean = merits.clone().sum::<f64>() / cases.solvers() as f64;
        targets.extend(merits.map(|merit| (merit - mean) as f32));
    }
    targets
}

/// One solver a core, each the one that adds most to the best score on the neighbours.
fn best_in_quality(
    cases: &Cases,
    neighbours: &[Neighbour],
    ranking: &[usize],
    resources: Resources,
) -> Schedule {
    let mut reached = vec![0.0f64; neighbours.len()];
    let mut unused = ranking.to_vec();
    let mut chosen = Vec::new();
    for _ in 0..resources.cores {
        let score = |neighbour: &Neighbour, solver: usize| cases.of(neighbour.case)[solver].score;
        let total = |solver| -> f64 {
            neighbours.iter().zip(&reached).map(|(n, r)| n.weight * r.max(score(n, solver))).sum()
        };
        let better = |a, b| if total(unused[b]) > total(unused[a]) { b } else { a };
        let solver = unused.remove((1..unused.len()).fold(0, better));
        for (reached, neighbour) in reached.iter_mut().zip(neighbours) {
            *reached = reached.max(score(neighbour, solver));
        }
        chosen.push(solver);
    }
    Schedule::race(chosen, resources.seconds)
}
