//! Searches whose runs may fail.
//!
//! A failed run is over, and the next one starts at once. So a run that does not succeed has no
//! fixed length, and what depends on the total so far has no closed form: the effect of a deadline,
//! and the winner of a race. Those two are simulated, with a fixed seed.

use super::{Conditions, Expectation, RunLength, Sample, Survival, bootstrap::Random};
use crate::Strategy;

/// A strategy is followed this many times, or until it has taken the second number of runs in all.
/// Few will do, since each time covers every point at which the search may succeed.
const PATHS: usize = 128;
const RUNS_IN_ALL_PATHS: usize = 1 << 12;
/// What a search does after this many runs counts as unknown.
const RUNS_IN_A_PATH: usize = 1 << 14;
/// A path ends once the chance of getting so far is below this.
const NEGLIGIBLE: f64 = 1e-7;
/// The searches that are drawn for a race. The greater number is four times the largest race.
const SEARCHES: std::ops::RangeInclusive<usize> = 20..=4096;

impl Survival {
    /// What a static strategy is expected to do by a deadline.
    pub(super) fn expect_with_failures(
        &self,
        strategy: &Strategy,
        conditions: Conditions,
    ) -> Option<Expectation> {
        let (mut random, mut paths, mut runs) = (Random::new(), Vec::new(), 0);
        while paths.len() < PATHS && runs < RUNS_IN_ALL_PATHS {
            let cutoffs = strategy.cutoffs(self.unit)?.take(RUNS_IN_A_PATH).inspect(|_| runs += 1);
            paths.push(self.follow(cutoffs, conditions, &mut random));
        }
        let expectation = Expectation::average(paths.into_iter());
        Some(Expectation { mean: expectation.mean.min(conditions.deadline), ..expectation })
    }

    /// Draws only runs that do not succeed, and weighs each by the chance that the search gets to it.
    fn follow(
        &self,
        cutoffs: impl Iterator<Item = f64>,
        conditions: Conditions,
        random: &mut Random,
    ) -> Expectation {
        let (mut total, mut chance, mut left) = (Expectation::default(), 1.0, conditions.deadline);
        for cutoff in cutoffs {
            let cutoff = cutoff.min(left);
            let (run, failure) = self.expect_run(cutoff, 0.0);
            total = total.plus(chance, run);
            chance *= failure;
            let (share, step) = (random.uniform() * failure, self.step_under(cutoff));
            let failing = || self.steps[self.steps.partition_point(|s| s.failed <= share)].length;
            let length = if share < step.failed { failing() } else { cutoff };
            let pause = conditions.overhead.min(left - length);
            total.mean += chance * pause;
            left -= length + pause;
            if left <= 0.0 || chance < NEGLIGIBLE {
                return total;
            }
        }
        Expectation { unknown_probability: total.unknown_probability + chance, ..total }
    }

    /// The lengths of whole searches under a fixed cutoff, from about `runs` simulated runs. A search
    /// ends where one of its runs passes the censoring point. Some run must be able to succeed.
    pub(super) fn of_searches(&self, cutoff: f64, overhead: f64, runs: usize) -> Self {
        let steps = &self.steps[..self.steps_under(cutoff)];
        let searches = (runs as f64 * self.step_under(cutoff).solved()) as usize;
        let mut random = Random::new();
        let search = |_| {
            let mut total = 0.0;
            loop {
                let share = random.uniform();
                match steps.get(steps.partition_point(|step| step.beyond > share)) {
                    Some(step) if step.is_success => break total + step.length,
                    Some(step) => total += step.length + overhead,
                    None if cutoff > self.censored_at() => break total + self.longest(),
                    None => total += cutoff + overhead,
                }
            }
        };
        let lengths = (0..searches.clamp(*SEARCHES.start(), *SEARCHES.end())).map(search);
        Self::new(&Sample::new(
            lengths.map(|length| RunLength { length, finished: true }),
            self.unit,
        ))
    }
}
