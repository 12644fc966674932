//! Records single runs, and replays a policy on them instead of searching again.

use serde::{Deserialize, Serialize};

use crate::{
    Driver, Effort, Policy, Search, Trace, Unit, Verdict,
    checkpoint::{Checkpoint, Decision},
};

/// No program starts and fails in fewer seconds than this.
const SHORTEST_FAILURE: f64 = 1e-4;

/// One run without restarts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunRecord {
    /// Whether it reached a verdict.
    pub finished: bool,
    /// Whether it ended by itself without a verdict, as in a crash, so that only a restart could succeed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub failed: bool,
    /// Its length.
    pub effort: Effort,
    /// Its probes.
    pub trace: Trace,
}

impl RunRecord {
    /// Whether it was stopped from outside, so that its length is only a lower bound.
    pub fn timed_out(&self) -> bool {
        !self.finished && !self.failed
    }
}

/// Runs `search` once from `seed`, until its verdict or until it is `deadline` long. The record
/// holds times only if the unit is seconds, so that in the other units it repeats exactly.
pub fn record_run<S: Search>(
    search: S,
    seed: u64,
    unit: Unit,
    deadline: f64,
) -> (RunRecord, Option<Verdict<S::Solution>>) {
    let mut driver = Driver::with_first_seed(search, Policy::never(unit), seed, seed).recording();
    let verdict = driver.solve_within(deadline);
    let Effort { work, seconds } = driver.effort();
    let record = RunRecord {
        finished: verdict.is_some(),
        failed: false,
        effort: Effort::new(work, seconds.filter(|_| unit == Unit::Seconds)),
        trace: driver.recorded().cloned().unwrap_or_default(),
    };
    (record, verdict)
}

/// What a policy would have done.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Replayed {
    /// It reached a verdict.
    Solved {
        /// The length of all its runs.
        length: f64,
        /// The number of runs that failed, or that it abandoned.
        restarts: u64,
    },
    /// It reached the deadline.
    TimedOut,
    /// It would have needed more runs, or more of one, than were logged.
    BeyondLog,
}

/// Replays `policy` on logged runs of one problem, taken in order, up to a total of `deadline`.
///
/// In nodes and backtracks this is exactly what a [`Driver`] does with the same seeds. In ticks and
/// seconds a live run overshoots each cutoff by a part of a step. A run that failed costs its length,
/// and the next one follows under any policy.
pub fn replay<'a>(
    mut policy: Policy,
    runs: impl IntoIterator<Item = &'a RunRecord>,
    deadline: f64,
) -> Replayed {
    let unit = policy.unit();
    let mut spent = 0.0;
    for (restarts, run) in (0..).zip(runs) {
        let (length, trace) = (run.effort.length(unit), run.trace.whole());
        let mut checkpoint = policy.begin_run(&[]);
        spent += loop {
            let reached_at = match checkpoint {
                Checkpoint::Length(cutoff) => Some(cutoff).filter(|&cutoff| cutoff <= length),
                Checkpoint::Samples(samples) => {
                    (samples <= trace.len()).then(|| trace.first(samples).effort().length(unit))
                }
                Checkpoint::Trigger => return Replayed::BeyondLog,
            };
            if spent + reached_at.unwrap_or(length) >= deadline {
                return Replayed::TimedOut;
            }
            let Some(reached_at) = reached_at else {
                if run.failed {
                    // If failures cost nothing, an endless supply of them would never reach the deadline.
                    break unit.round(length).max(SHORTEST_FAILURE);
                }
                let solved = Replayed::Solved { length: spent + length, restarts };
                return if run.finished { solved } else { Replayed::BeyondLog };
            };
            match policy.decide(checkpoint, trace) {
                Decision::GoOn(next) => checkpoint = next,
                Decision::Restart => break reached_at,
            }
        };
    }
    Replayed::BeyondLog
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Work;

    fn run(backtracks: u64, finished: bool, failed: bool) -> RunRecord {
        let effort = Effort::new(Work { backtracks, ..Work::default() }, None);
        RunRecord { finished, failed, effort, trace: Trace::default() }
    }

    #[test]
    fn a_failed_run_is_over_and_one_that_timed_out_is_not() {
        let (failure, time_out, success) =
            (run(7, false, true), run(7, false, false), run(3, true, false));
        for (strategy, first, expected) in [
            ("none", &failure, Replayed::Solved { length: 10.0, restarts: 1 }),
            ("none", &time_out, Replayed::BeyondLog),
            ("fixed:5", &failure, Replayed::Solved { length: 8.0, restarts: 1 }),
        ] {
            let policy = Policy::new(&strategy.parse().unwrap(), Unit::Backtracks).unwrap();
            assert_eq!(replay(policy, [first, &success], 100.0), expected, "{strategy}");
        }
    }

    #[test]
    fn failures_of_no_length_reach_the_deadline() {
        let (policy, failure) = (Policy::never(Unit::Backtracks), run(0, false, true));
        assert_eq!(replay(policy, std::iter::repeat_n(&failure, 200), 100.0), Replayed::TimedOut);
    }
}
