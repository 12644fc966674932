//! How well a run did: its time and, for optimization, the score and area of sunny-cp.

use crate::table::{Goal, Improvement, InstanceRow, SolverRun};

/// PAR10 counts an unsolved instance as ten times the limit.
pub(crate) const PENALTY: f64 = 10.0;
/// Solutions that are not proven optimal are scaled to this range, in both score and area.
const UNPROVEN: (f64, f64) = (0.25, 0.75);

/// How well a solver or a schedule did on one instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measures {
    /// The time to the final answer, infinite if there was none.
    pub seconds: f64,
    /// 1 for a final answer, 0 for nothing, and from 0.25 to 0.75 for a solution by its value.
    pub score: f64,
    /// The time until the final answer, where a second with a solution counts from 0.25 to 0.75 by its value.
    pub area: f64,
    /// The value of the best solution.
    pub value: Option<f64>,
}

/// The least and the greatest of some costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CostRange {
    pub best: f64,
    pub worst: f64,
}

impl CostRange {
    pub const EMPTY: Self = Self { best: f64::INFINITY, worst: f64::NEG_INFINITY };

    pub fn of(costs: impl Iterator<Item = f64>) -> Self {
        costs.fold(Self::EMPTY, Self::including)
    }

    pub fn including(self, cost: f64) -> Self {
        Self { best: self.best.min(cost), worst: self.worst.max(cost) }
    }

    /// Where `cost` lies, from 0 at the best to 1 at the worst or beyond.
    pub fn badness(self, cost: f64) -> f64 {
        if cost <= self.best {
            0.0
        } else {
            ((cost - self.best) / (self.worst - self.best)).min(1.0)
        }
    }
}

/// Scores runs on one instance, relative to the best and the worst solution that any solver found.
pub(crate) struct Scorer {
    goal: Goal,
    /// The costs of the solvers' last solutions.
    finals: CostRange,
    /// The costs of all their solutions.
    all: CostRange,
}

impl Scorer {
    pub fn new(row: &InstanceRow) -> Self {
        let cost = |found: &Improvement| row.goal.as_cost(found.value);
        let finals = row.runs.iter().filter_map(|run| run.improvements.last());
        let all = row.runs.iter().flat_map(|run| &run.improvements);
        Self {
            goal: row.goal,
            finals: CostRange::of(finals.map(cost)),
            all: CostRange::of(all.map(cost)),
        }
    }

    /// Measures `run` as if it had been stopped at `limit`.
    pub fn measure(&self, run: &SolverRun, limit: f64) -> Measures {
        let seconds = run.solving_time(limit);
        let end = seconds.min(limit);
        let (mut area, mut clock, mut height) = (0.0, 0.0, 1.0);
        let (low, high) = UNPROVEN;
        let mut best: Option<f64> = None;
        for found in run.improvements.iter().take_while(|found| found.seconds <= limit) {
            let now = found.seconds.min(end);
            area += height * (now - clock);
            clock = now;
            let cost = self.goal.as_cost(found.value).min(best.unwrap_or(f64::INFINITY));
            height = low + (high - low) * self.all.badness(cost);
            best = Some(cost);
        }
        area += height * (end - clock);
        let score = self.score_of(seconds.is_finite(), best);
        Measures { seconds, score, area, value: best.map(|cost| self.goal.as_cost(cost)) }
    }

    /// Only the score, which is quicker. It assumes that each solution of `run` improves on the last.
    pub fn score(&self, run: &SolverRun, limit: f64) -> f64 {
        let found = run.improvements.partition_point(|found| found.seconds <= limit);
        let best = run.improvements[..found].last().map(|last| self.goal.as_cost(last.value));
        self.score_of(run.solving_time(limit).is_finite(), best)
    }

    fn score_of(&self, solved: bool, cost: Option<f64>) -> f64 {
        let (low, high) = UNPROVEN;
        let unproven = |cost| high - (high - low) * self.finals.badness(cost);
        if solved { 1.0 } else { cost.map_or(0.0, unproven) }
    }

    /// When `run` had a solution as good as any solver's, or the final answer. Infinite if it never did.
    pub fn time_to_best(&self, run: &SolverRun) -> f64 {
        let best = run.improvements.iter().find(|i| self.goal.as_cost(i.value) <= self.finals.best);
        best.map_or(f64::INFINITY, |found| found.seconds).min(run.solving_time(f64::INFINITY))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Status;

    #[test]
    fn scores_and_areas_follow_the_definitions_in_both_directions() {
        for (goal, sign) in [(Goal::Minimize, 1.0), (Goal::Maximize, -1.0)] {
            let run = |status, seconds, found: &[(f64, f64)]| {
                let found = found.iter().map(|&(t, value)| (t, sign * value).into());
                SolverRun::new(status, seconds).with_improvements(found)
            };
            let runs = vec![
                run(Status::Solved, 50.0, &[(10.0, 60.0), (30.0, 10.0)]),
                run(Status::Timeout, 100.0, &[(20.0, 20.0)]),
                run(Status::Timeout, 100.0, &[(60.0, 30.0)]),
                run(Status::Timeout, 100.0, &[]),
            ];
            let row = InstanceRow { goal, runs, ..InstanceRow::default() };
            let scorer = Scorer::new(&row);
            let measured = row.runs.iter().map(|run| scorer.measure(run, 100.0));
            let measured: Vec<_> =
                measured.map(|m| (m.score, (m.area * 1e6).round() / 1e6)).collect();
            assert_eq!(measured, [(1.0, 30.0), (0.5, 48.0), (0.25, 78.0), (0.0, 100.0)]);
            assert_eq!(scorer.measure(&row.runs[0], 40.0).score, 0.75);
            assert_eq!(scorer.time_to_best(&row.runs[0]), 30.0);
        }
    }
}
