//! Our own method: a short static schedule, and then the schedule that does best on similar instances.
//!
//! A random forest learns which features tell the solvers apart. Instead of voting for one solver, it weighs the training
//! instances by how often they share a leaf with the new one, so the schedule can hedge when the leaves disagree.
//!
//! The constants here and below were chosen on ten ASlib scenarios, which `docs/portfolios.md` names.

mod allocation;
mod similarity;

use super::greedy::Unsolved;
use crate::{
    measures::{Measures, Scorer},
    schedule::Schedule,
    settings::Resources,
    training::{Neighbour, SHORTEST, TrainingSet},
};
use allocation::Task;
use similarity::Similarity;

/// The share of the time for the static schedule. It catches the easy instances; at 6% it loses hard ones.
const PRE_SCHEDULE_SHARE: f64 = 0.015;
/// The shares of the static schedule that a solver may get.
const SLOT_SHARES: [f64; 4] = [0.125, 0.25, 0.5, 1.0];
/// The share of the time that a feature step may cost on average, beyond the cheapest step. Costlier ones did not pay.
const STEP_SHARE: f64 = 0.002;
/// How much of a run's merit is lost by taking until the limit.
const SLOWNESS_PENALTY: f64 = 0.5;
/// The neighbours' weights are raised to this power, which favours the most similar.
const SHARPNESS: f64 = 1.3;
/// A solver that timed out on a neighbour is taken to need this many times the limit.
const TIME_OUT: f64 = 4.0;
/// Each neighbour also stands, with this share of its weight, for a harder instance of its kind. So it matters who is
/// quickest even on a neighbour that every solver finds easy.
const HARDER_WEIGHT: f64 = 0.25;
/// The share of the limit that the best solver needs for that harder instance.
const HARDER_TIME: f64 = 0.2;
/// Below this share of the limit, differences between times are taken for noise.
const NOISE: f64 = 0.0005;
/// How many training instances stand in for the neighbours of an instance without features.
const STAND_INS: usize = 512;

pub struct Auto {
    pre_schedule: Schedule,
    similarity: Similarity,
}

impl Auto {
    /// The feature steps that are cheap enough, with those that they require.
    pub fn steps(training: &TrainingSet) -> Vec<usize> {
        let table = training.table;
        let total = |step: usize| training.rows.iter().map(|row| row.costs[step]).sum::<f64>();
        let own: Vec<_> =
            (0..table.steps().len()).map(|s| total(s) / training.len() as f64).collect();
        let cost = |step| table.with_required([step]).into_iter().map(|s| own[s]).sum::<f64>();
        let mut useful: Vec<_> =
            table.feature_columns().iter().map(|feature| feature.step).collect();
        useful.sort_unstable();
        useful.dedup();
        let cheapest = useful.iter().map(|&step| cost(step)).fold(f64::INFINITY, f64::min);
        useful.retain(|&step| cost(step) <= cheapest + STEP_SHARE * training.limit);
        table.with_required(useful)
    }

    pub fn new(
        training: &TrainingSet,
        features: &[usize],
        resources: Resources,
        seed: u64,
    ) -> Self {
        let similarity = Similarity::new(training, features, &targets(training), seed);
        if training.table.quality().is_some() {
            return Self { pre_schedule: Schedule::default(), similarity };
        }
        let seconds = PRE_SCHEDULE_SHARE * resources.seconds;
        let tasks = (0..training.len()).map(|instance| {
            (1.0, training.times(instance).map(move |time| rounded_up(time, seconds)))
        });
        let unsolved = Unsolved::new(training.solvers(), tasks, seconds);
        Self { pre_schedule: Schedule::new(unsolved.retain(resources.cores)), similarity }
    }

    pub fn limit_trees(&mut self, most: usize) {
        self.similarity.trees = self.similarity.trees.min(most);
    }

    pub fn pre_schedule(&self) -> &Schedule {
        &self.pre_schedule
    }

    /// The neighbours of each instance. One without any known feature has none.
    pub fn neighbourhoods(&self, instances: &[&[Option<f64>]]) -> Vec<Vec<Neighbour>> {
        self.similarity.neighbourhoods(instances)
    }
}

/// The schedule for an instance with these neighbours or, with none, for any instance.
pub fn schedule(
    training: &TrainingSet,
    neighbours: &[Neighbour],
    ranking: &[usize],
    resources: Resources,
) -> Schedule {
    if neighbours.is_empty() {
        let spread =
            training.as_neighbours().into_iter().step_by(training.len().div_ceil(STAND_INS));
        return schedule(training, &spread.collect::<Vec<_>>(), ranking, resources);
    }
    let sharpened = |&one: &Neighbour| Neighbour { weight: one.weight.powf(SHARPNESS), ..one };
    let neighbours = &Vec::from_iter(neighbours.iter().map(sharpened));
    if training.table.quality().is_some() {
        return best_in_quality(training, neighbours, ranking, resources);
    }
    let mut tasks = Vec::new();
    for &Neighbour { instance, weight, .. } in neighbours {
        tasks.push(Task { weight, times: training.times(instance).collect() });
        // Finding the best solution known counts as much as proving it.
        let row = training.rows[instance];
        if row.goal.optimizes() {
            let scorer = Scorer::new(row);
            let times = row.runs.iter().map(|run| scorer.time_to_best(run).max(SHORTEST));
            tasks.push(Task { weight, times: times.collect() });
        }
    }
    tasks.retain(|task| task.times.iter().any(|time| time.is_finite()));
    tasks.extend(Vec::from_iter(tasks.iter().map(|task| harder(task, training.limit))));
    for time in tasks.iter_mut().flat_map(|task| &mut task.times) {
        *time = time.min(TIME_OUT * training.limit);
    }
    Schedule::new(allocation::allocate(&tasks, ranking, resources))
}

/// A harder task, on which the solvers' times have the same ratios.
fn harder(task: &Task, limit: f64) -> Task {
    let times = task.times.iter().map(|time| time.max(NOISE * limit));
    let factor = (HARDER_TIME * limit / times.clone().fold(f64::INFINITY, f64::min)).max(1.0);
    Task { weight: HARDER_WEIGHT * task.weight, times: times.map(|time| factor * time).collect() }
}

/// Rounds a time up to a slot length, so that the static schedule has a few slots with slack and not many tiny ones.
fn rounded_up(time: f64, seconds: f64) -> f64 {
    SLOT_SHARES
        .iter()
        .map(|share| share * seconds)
        .find(|&slot| time <= slot)
        .unwrap_or(f64::INFINITY)
}

/// What the forest learns: each solver's merit on each instance. The instance's mean is subtracted, since its overall
/// hardness does not tell which solver to run.
fn targets(training: &TrainingSet) -> Vec<f32> {
    let merit = |measures: &Measures| match training.table.quality() {
        Some(_) => measures.score,
        None => measures.score * (1.0 - SLOWNESS_PENALTY * (measures.area / training.limit).sqrt()),
    };
    let mut targets = Vec::with_capacity(training.len() * training.solvers());
    for instance in 0..training.len() {
        let merits = training.of(instance).iter().map(merit);
        let mean = merits.clone().sum::<f64>() / training.solvers() as f64;
        targets.extend(merits.map(|merit| (merit - mean) as f32));
    }
    targets
}

/// Gives each core in turn to the solver that adds most to the best score on the neighbours.
fn best_in_quality(
    training: &TrainingSet,
    neighbours: &[Neighbour],
    ranking: &[usize],
    resources: Resources,
) -> Schedule {
    let mut reached = vec![0.0f64; neighbours.len()];
    let mut unused = ranking.to_vec();
    let mut chosen = Vec::new();
    for _ in 0..resources.cores {
        let score =
            |neighbour: &Neighbour, solver: usize| training.of(neighbour.instance)[solver].score;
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
