//! The best sequence of cutoffs under a deadline, by dynamic programming over the time left.

use serde::Serialize;

use super::{Conditions, Expectation, Sample, Survival, expectation::NEGLIGIBLE, tidy, tuning};
use crate::{Strategy, Unit, cutoffs::Progression, strategy::Kind};

/// The deadline is cut into at most this many cells, of a round size.
const MOST_CELLS: f64 = 50_000.0;
/// The most pairs of a cell and a cutoff that are tried, which take some tens of milliseconds.
const MOST_TRIALS: usize = 16_000_000;
/// The most cutoffs that a plan lists.
const LONGEST_LISTING: usize = 50_000;

/// The best ways to spend a deadline.
#[derive(Clone, Debug, Serialize)]
pub struct DeadlinePlans {
    /// The deadline.
    pub deadline: f64,
    /// The plan with the least mean, where giving up counts as the deadline.
    #[serde(flatten)]
    pub fastest: Plan,
    /// The plan with the greatest chance of finishing.
    pub surest: Plan,
    /// One run, for comparison.
    pub without_restarts: Expectation,
}

/// A strategy for a deadline.
#[derive(Clone, Debug, Serialize)]
pub struct Plan {
    /// The strategy.
    #[serde(serialize_with = "tuning::as_spec")]
    pub strategy: Strategy,
    /// Its cutoffs, until the deadline or until it has all but surely finished.
    pub sequence: Vec<f64>,
    /// What it does on the runs that chose it.
    #[serde(flatten)]
    pub expectation: Expectation,
    /// What plans chosen in the same way did on other runs.
    pub held_out: Option<Expectation>,
}

/// What a strategy is to be best at. The mean or the chance of success breaks ties.
#[derive(Clone, Copy)]
pub(super) enum Objective {
    Mean,
    Success,
    /// The least mean for each search that finishes.
    Answers,
}

/// A mean and a chance of failure.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    mean: f64,
    failure: f64,
}

impl From<Expectation> for Cost {
    fn from(expectation: Expectation) -> Self {
        Self { mean: expectation.mean, failure: 1.0 - expectation.solve_probability }
    }
}

impl Objective {
    /// Whether `new` is better than `old` by more than rounding.
    #[inline]
    pub(super) fn prefers(self, new: Cost, old: Cost) -> bool {
        let faster = (old.mean - new.mean, 1e-11 * old.mean);
        let surer = (old.failure - new.failure, 1e-12);
        let ((first, tolerance), second) = match self {
            Self::Mean => (faster, surer),
            Self::Success => (surer, faster),
            Self::Answers => {
                let (new, old) = (new.mean * (1.0 - old.failure), old.mean * (1.0 - new.failure));
                ((old - new, 1e-11 * old), faster)
            }
        };
        first > tolerance || (first >= -tolerance && second.0 > second.1)
    }
}

impl DeadlinePlans {
    /// Whether, on held-out runs, neither plan does better than one run without restarts.
    pub fn gain_nothing(&self) -> bool {
        let single = self.without_restarts;
        let is_no_better = |plan: &Plan| {
            plan.held_out.is_some_and(|tried| {
                tried.mean >= single.mean && tried.solve_probability <= single.solve_probability
            })
        };
        single.is_known() && is_no_better(&self.fastest) && is_no_better(&self.surest)
    }

    /// The plans for one instance. None has a run that passes the censoring point.
    pub(super) fn new(sample: &Sample, survival: &Survival, conditions: Conditions) -> Self {
        let halves: Vec<_> = (sample.splits(2))
            .map(|(others, half)| (Survival::new(&others), Survival::new(&half)))
            .filter(|(others, _)| others.has_success())
            .collect();
        let plan = |objective| {
            let tried = halves.iter().map(|(others, half)| {
                tuning::expect(half, &best_strategy(others, conditions, objective), conditions)
            });
            let held_out = (halves.len() == 2).then(|| Expectation::average(tried));
            let strategy = best_strategy(survival, conditions, objective);
            let expectation = tuning::expect(survival, &strategy, conditions);
            Plan::new(strategy, &[survival], conditions, expectation, held_out)
        };
        Self {
            deadline: conditions.deadline,
            fastest: plan(Objective::Mean),
            surest: plan(Objective::Success),
            without_restarts: tuning::expect(survival, &Strategy::NONE, conditions),
        }
    }
}

impl Plan {
    pub(super) fn new(
        strategy: Strategy,
        instances: &[&Survival],
        conditions: Conditions,
        expectation: Expectation,
        held_out: Option<Expectation>,
    ) -> Self {
        let mut sequence = Vec::new();
        let mut left = conditions.deadline;
        let mut going: Vec<_> = instances.iter().map(|&survival| (survival, 1.0)).collect();
        let cutoffs = strategy.cutoffs(instances[0].unit).into_iter().flatten();
        for cutoff in cutoffs.take(LONGEST_LISTING.min(MOST_TRIALS / instances.len())) {
            if left <= 1e-11 * conditions.deadline || going.is_empty() {
                break;
            }
            sequence.push(cutoff.min(tidy(left)));
            left -= cutoff + conditions.overhead;
            going.retain_mut(|(survival, failure)| {
                *failure *= survival.step_under(cutoff).unsolved();
                *failure > NEGLIGIBLE
            });
        }
        Self { strategy, sequence, expectation, held_out }
    }
}

/// The best sequence on the grid, or a single run or a fixed cutoff that is as good. Those are
/// simpler, and win where the deadline is so far off that a cell is longer than a good cutoff.
fn best_strategy(survival: &Survival, conditions: Conditions, objective: Objective) -> Strategy {
    let limit = conditions.deadline.min(survival.censored_at());
    // The grid needs each run that does not succeed to last to its cutoff, and a failed one does not.
    let has_failures = survival.failure_chance() > 0.0;
    let most = if has_failures { 100 } else { 1000 };
    let mut cutoffs = survival.spread_cutoffs(conditions.min_cutoff, limit, most);
    cutoffs.extend(survival.optimal_cutoff(conditions).filter(|&cutoff| cutoff <= limit));
    let is_limited = (conditions.min_cutoff..conditions.deadline).contains(&limit);
    let patient = if is_limited { tuning::fixed(limit) } else { Strategy::NONE };
    let fixed = [patient].into_iter().chain(cutoffs.into_iter().rev().map(tuning::fixed));
    let sequence =
        (!has_failures).then(|| Grid::new(survival, conditions).best_sequence(objective));
    let sequence = sequence.filter(|sequence| !sequence.is_empty()).map(Progression::Cycle);
    let candidates = fixed.chain(sequence.map(|sequence| Strategy::new(Kind::Static(sequence))));
    let costs =
        candidates.map(|strategy| (tuning::expect(survival, &strategy, conditions), strategy));
    let best = costs.reduce(|a, b| if objective.prefers(b.0.into(), a.0.into()) { b } else { a });
    best.map_or(Strategy::NONE, |(_, strategy)| strategy)
}

/// The deadline in cells. Cutoffs and the overhead are rounded up to whole cells, so the best
/// sequence is exact for data with few digits, and can always be carried out.
struct Grid<'a> {
    survival: &'a Survival,
    cell: f64,
    cells: usize,
    overhead_cells: usize,
    min_cutoff: f64,
}

/// A run whose cutoff is this many cells.
#[derive(Clone, Copy)]
struct Attempt {
    cells: usize,
    cost: Cost,
}

impl<'a> Grid<'a> {
    fn new(survival: &'a Survival, conditions: Conditions) -> Self {
        let least = conditions.deadline / MOST_CELLS;
        let power = 10f64.powf(least.log10().floor());
        let multiple = [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= least).unwrap_or(10.0);
        let cell = tidy(multiple * power).max(f64::MIN_POSITIVE);
        let cell = if survival.unit == Unit::Seconds { cell } else { cell.max(1.0) };
        let cells = (conditions.deadline / cell + 1e-6) as usize;
        let overhead_cells = ((conditions.overhead / cell - 1e-6).ceil() as usize).min(cells);
        Self { survival, cell, cells, overhead_cells, min_cutoff: conditions.min_cutoff }
    }

    fn best_sequence(&self, objective: Objective) -> Vec<f64> {
        let longest = ((self.survival.censored_at() / self.cell + 1e-6) as usize).min(self.cells);
        if longest == 0 || self.cutoff(longest) < self.min_cutoff {
            return Vec::new();
        }
        let attempts = self.attempts(longest);
        // For each number of cells left: the best first run, with the cost of the whole sequence.
        let mut best = vec![Attempt { cells: 0, cost: Cost { mean: 0.0, failure: 1.0 } }];
        for left in 1..=self.cells {
            let followed = |first: Attempt| {
                let pause = self.overhead_cells.min(left - first.cells);
                let rest = best[left - first.cells - pause].cost;
                let Cost { mean, failure } = first.cost;
                let mean = mean + failure * (pause as f64 * self.cell + rest.mean);
                Attempt { cells: first.cells, cost: Cost { mean, failure: failure * rest.failure } }
            };
            let mut choice = followed(self.attempt(left.min(longest)));
            for &first in attempts.iter().take_while(|first| first.cells < left) {
                let other = followed(first);
                if objective.prefers(other.cost, choice.cost) {
                    choice = other;
                }
            }
            best.push(choice);
        }

        let mut sequence = Vec::new();
        let (mut left, mut failure) = (self.cells, 1.0);
        while left > 0 && failure > NEGLIGIBLE {
            let cutoff = self.cutoff(best[left].cells);
            // Only the last can be too short, and the deadline ends that run in any case.
            sequence.push(cutoff.max(self.min_cutoff));
            failure *= self.survival.beyond(cutoff);
            left = left.saturating_sub(best[left].cells + self.overhead_cells);
        }
        sequence
    }

    fn attempts(&self, longest: usize) -> Vec<Attempt> {
        let (limit, most) = (self.cutoff(longest), MOST_TRIALS / self.cells);
        let cutoffs = self.survival.spread_cutoffs(self.min_cutoff, limit, most);
        let cells = |cutoff: f64| ((cutoff / self.cell - 1e-6).ceil() as usize).clamp(1, longest);
        let mut cells: Vec<usize> = cutoffs.into_iter().map(cells).collect();
        cells.dedup();
        cells.into_iter().map(|cells| self.attempt(cells)).collect()
    }

    fn attempt(&self, cells: usize) -> Attempt {
        let cutoff = self.cutoff(cells);
        let step = self.survival.step_under(cutoff);
        Attempt { cells, cost: Cost { mean: step.area_to(cutoff), failure: step.beyond } }
    }

    fn cutoff(&self, cells: usize) -> f64 {
        // Dividing by a whole number gives the nearest binary number to a decimal; multiplying
        // by 0.001 does not.
        let length = match self.cell < 1.0 {
            true => cells as f64 / self.cell.recip().round(),
            false => cells as f64 * self.cell,
        };
        length.min(self.survival.censored_at())
    }
}
