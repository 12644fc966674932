//! Tunes the static strategies by drawing from the lengths of logged runs.
//!
//! A run that was given up counts as one that never ends. That is unfair to long cutoffs, so no scale
//! beyond the logs' is tried, and `none` is always compared live. A run that failed costs its length.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_predictor::LoggedRun;
use tailcut_strategies::{Strategy, Unit};

use crate::app::experiment::bench::{ScaleGrid, Tuning};

const SCALES: ScaleGrid = ScaleGrid { ratio: std::f64::consts::SQRT_2, count: 15 };

/// The kinds of strategy that compete for one place among the finalists, with `{}` for the scale.
/// A fixed cutoff is often the quickest, and growing ones are safe on a harder instance.
const GROUPS: [(&str, &[&str]); 2] = [
    ("fixed", &["fixed:{}s"]),
    (
        "growing",
        &["luby:scale={}s", "geometric:scale={}s,factor=1.1", "geometric:scale={}s,factor=1.5"],
    ),
];

/// The trials from which a strategy's PAR-2 is estimated.
const TRIALS: usize = 4000;

/// A trial that needs more runs than this has timed out. It bounds the work for a far deadline.
const MOST_RESTARTS: usize = 1000;

/// A trial is long enough for the best static strategy to solve this share, and for this many runs
/// of the best fixed cutoff. Where most runs are quick, the share alone would leave no time for a
/// restart, and so `none` would look as good even if its other runs never end.
const MOST_SOLVED: f64 = 0.9;
const FEWEST_RUNS: f64 = 4.0;

pub(super) struct LoggedLengths {
    /// The runs of each instance.
    instances: Vec<Vec<Run>>,
    cutoff: f64,
}

#[derive(Clone, Copy)]
struct Run {
    /// Infinite, if it was given up.
    seconds: f64,
    succeeds: bool,
}

impl LoggedLengths {
    /// `runs` were given up at `cutoff`. There is at least one.
    pub(super) fn new(runs: &[LoggedRun], cutoff: f64) -> Self {
        let mut instances: BTreeMap<&str, Vec<Run>> = BTreeMap::new();
        for run in runs {
            let seconds = if run.record.timed_out() { f64::INFINITY } else { run.length() };
            let succeeds = run.record.finished;
            instances.entry(run.subject.fingerprint()).or_default().push(Run { seconds, succeeds });
        }
        Self { instances: instances.into_values().collect(), cutoff }
    }

    /// The strategy of the lowest PAR-2 in each group.
    pub(super) fn best_strategies(&self, deadline: f64) -> Vec<(Strategy, Tuning)> {
        let successes = self.instances.iter().flatten().filter(|run| run.succeeds);
        let shortest = successes.map(|run| run.seconds).fold(self.cutoff, f64::min);
        // A scale far below every success only wastes runs, and takes the longest to simulate.
        let mut scales = SCALES.below(self.cutoff, Unit::Seconds);
        scales.retain(|&scale| scale >= shortest / 2.0);
        let best_of = |(group, kinds): (&str, &[&str])| {
            let specs = kinds
                .iter()
                .flat_map(|kind| scales.iter().map(|scale| kind.replace("{}", &scale.to_string())));
            let scored = specs.filter_map(|spec| spec.parse().ok()).map(|strategy| {
                let par2 = self.par2(&strategy, deadline);
                (strategy, par2)
            });
            let tuning = Tuning { grid: group.to_owned(), par2s: scored.collect() };
            Some((tuning.best()?.0.clone(), tuning))
        };
        GROUPS.into_iter().filter_map(best_of).collect()
    }

    /// The time that the best of them need to show their worth, and at most `longest`.
    pub(super) fn time_for_a_trial(&self, longest: f64) -> f64 {
        let quantile = |(strategy, _): &(Strategy, Tuning)| {
            let mut lengths = Vec::from_iter(self.trials(strategy, longest));
            lengths.sort_by(f64::total_cmp);
            lengths[(MOST_SOLVED * TRIALS as f64) as usize]
        };
        let best = self.best_strategies(longest);
        let fixed = best.first().and_then(|(fixed, _)| fixed.cutoffs(Unit::Seconds)?.next());
        let solves_most = best.iter().map(quantile).fold(longest, f64::min);
        solves_most.max(FEWEST_RUNS * fixed.unwrap_or(0.0)).min(longest)
    }

    fn par2(&self, strategy: &Strategy, deadline: f64) -> f64 {
        let par2 = |length: f64| if length < deadline { length } else { 2.0 * deadline };
        self.trials(strategy, deadline).map(par2).sum::<f64>() / TRIALS as f64
    }

    /// The length of each trial, which is infinite for a time-out. Every strategy draws the same runs.
    fn trials(&self, strategy: &Strategy, deadline: f64) -> impl Iterator<Item = f64> {
        (0..TRIALS).zip(self.instances.iter().cycle()).map(move |(trial, runs)| {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(trial as u64);
            let mut spent = 0.0;
            for cutoff in strategy.cutoffs(Unit::Seconds).into_iter().flatten().take(MOST_RESTARTS)
            {
                let Run { seconds, succeeds } = runs[random.random_range(0..runs.len())];
                spent += seconds.min(cutoff);
                if spent >= deadline {
                    break;
                } else if succeeds && seconds <= cutoff {
                    return spent;
                }
            }
            f64::INFINITY
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_fixed_cutoff_is_just_above_the_lucky_runs() {
        // One run in four takes 0.1 s, and another takes 0.9 s.
        let runs = [0.1, 0.9, f64::INFINITY, f64::INFINITY]
            .map(|seconds| Run { seconds, succeeds: seconds.is_finite() });
        let lengths = LoggedLengths { instances: vec![runs.into()], cutoff: 1.0 };
        let (fixed, tuning) = &lengths.best_strategies(100.0)[0];
        assert_eq!(fixed.to_string(), "fixed:0.12s");
        // Three restarts are expected before the success.
        assert!((tuning.best().unwrap().1 - (3.0 * 0.12 + 0.1)).abs() < 0.02);
        // 0.75⁹ is the first power below a tenth, but 0.75⁸ is just above it.
        assert!((0.93..1.07).contains(&lengths.time_for_a_trial(100.0)));
    }

    #[test]
    fn a_failure_costs_its_own_length_and_not_the_cutoff() {
        let runs =
            vec![Run { seconds: 0.1, succeeds: false }, Run { seconds: 0.9, succeeds: true }];
        let lengths = LoggedLengths { instances: vec![runs], cutoff: 1.0 };
        // One failure is expected before the success.
        assert!((lengths.par2(&"fixed:1s".parse().unwrap(), 100.0) - 1.0).abs() < 0.02);
    }
}
