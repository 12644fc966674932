//! Our own method: a short static schedule, and then the schedule that does best on a forest's neighbours.
//!
//! The forest learns which features tell the solvers apart. Instead of voting for one solver, it weighs the training
//! instances by how often they share a leaf with the new one, so the schedule can hedge when the leaves disagree.

mod allocation;
mod forest;

use tailcut_strategies::portfolio::{Lane, Schedule};

use super::{greedy::Unsolved, with_idle_cores_filled};
use crate::portfolio::{
    Neighbour, Resources,
    cases::{Cases, SHORTEST},
    measures::Yardstick,
};
use allocation::Task;
use forest::Forest;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

pub struct Auto {
    pre_schedule: Schedule,
    forest: Forest,
}

impl Auto {
    /// The feature steps that are cheap enough. The cheapest always is.
    pub fn steps(cases: &Cases) -> Vec<usize> {
        let mean_cost = |step: usize| {
            cases.rows.iter().map(|row| row.costs[step]).sum::<f64>() / cases.len() as f64
        };
        let costs: Vec<_> = (0..cases.table.steps().len()).map(mean_cost).collect();
        let with_required =
            |step| cases.table.with_required([step]).into_iter().map(|s| costs[s]).sum();
        let costs: Vec<f64> = (0..costs.len()).map(with_required).collect();
        let cheapest = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let affordable = cheapest + knob("COST", 0.005) * cases.limit;
        cases.table.with_required((0..costs.len()).filter(|&step| costs[step] <= affordable))
    }

    pub fn new(cases: &Cases, features: &[usize], resources: Resources, seed: u64) -> Self {
        let seconds = knob("PRE", 0.01) * resources.seconds;
        let pre_schedule = if cases.table.quality().is_some() {
            Schedule::default()
        } else {
            let tasks = (0..cases.len()).map(|case| (1.0, cases.times(case)));
            Schedule::new(Unsolved::new(cases.solvers(), tasks, seconds).retain(resources.cores))
        };
        let (slope, centre) = (knob("SLOPE", 0.5), knob("CENTRE", 1.0));
        let power = knob("POWER", 0.5);
        let mut targets = Vec::with_capacity(cases.len() * cases.solvers());
        for case in 0..cases.len() {
            let merits = cases.of(case).iter().map(|m| match cases.table.quality() {
                Some(_) => m.score,
                None => m.score * (1.0 - slope * (m.area / cases.limit).powf(power)),
            });
            let mean = merits.clone().sum::<f64>() / cases.solvers() as f64;
            targets.extend(merits.map(|merit| (merit - centre * mean) as f32));
        }
        Self { pre_schedule, forest: Forest::new(cases, features, &targets, seed) }
    }

    pub fn pre_schedule(&self) -> &Schedule {
        &self.pre_schedule
    }

    pub fn neighbourhoods(&self, instances: &[&[Option<f64>]]) -> Vec<Vec<Neighbour>> {
        self.forest.neighbourhoods(instances)
    }

    pub fn schedule(
        &self,
        cases: &Cases,
        neighbours: &[Neighbour],
        ranking: &[usize],
        resources: Resources,
    ) -> Schedule {
        if cases.table.quality().is_some() {
            return best_in_quality(cases, neighbours, ranking, resources);
        }
        let head_starts: Vec<_> =
            (0..cases.solvers()).map(|s| self.pre_schedule.given_to(s)).collect();
        let mut tasks = Vec::new();
        let easy = knob("EASY", 0.3);
        let sharp = knob("SHARP", 1.0);
        for neighbour in neighbours {
            let mut add = |times: Vec<f64>| {
                let presolved = times.iter().zip(&head_starts).any(|(time, given)| time <= given);
                let weight = neighbour.weight.powf(sharp) * if presolved { easy } else { 1.0 };
                if times.iter().any(|time| time.is_finite()) {
                    tasks.push(Task { weight, times });
                }
            };
            add(cases.times(neighbour.case).collect());
            let row = cases.rows[neighbour.case];
            if row.goal.optimizes() {
                let yardstick = Yardstick::new(row);
                add(row.runs.iter().map(|run| yardstick.time_to_best(run).max(SHORTEST)).collect());
            }
        }
        let lanes: Vec<Lane> = allocation::lanes(&tasks, ranking, resources);
        with_idle_cores_filled(lanes, ranking, resources)
    }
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
