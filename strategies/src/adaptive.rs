//! The adaptive strategy: a run goes on while it promises more than a fresh one.
//!
//! The model gives a run's hazard rate, its chance of success per tick, up to a factor that depends
//! on the problem. The rate of a fresh start is taken to be the mean rate of this problem's failed
//! runs, from their very beginning, so the factor cancels. A run is given up when its rate falls
//! below that mean.
//!
//! A run also goes on while the model gives no rate, and if it is close to the end of its tree. Two
//! rules bound the cost of a bad model. A run that should have ended several times over is given
//! up. And a growing share of all work goes to protected runs, which are not given up before a
//! length that grows geometrically. They also keep the strategy complete.

use std::sync::Arc;

use crate::{
    Forecaster, Window,
    checkpoint::{Checkpoint, Decision},
};

/// A run goes on down to this share of the mean rate, since the rates are uncertain. In replays,
/// any value from 0.8 to 1 gains about as much.
const TOLERANCE: f64 = 0.9;

/// A run goes on if the rest of its tree costs less than this many times all the work so far. On
/// unsatisfiable formulas even a model that always wants a restart then wastes about a fifth.
const WORTH_FINISHING: f64 = 4.0;

/// If the model expected this many successes of a run by now, it is wrong about the run.
const MOST_EXPECTED_SUCCESSES: f64 = 5.0;

/// Each protected run is this many times as long as the one before.
const PROTECTION_GROWTH: f64 = 1.2;
/// The same on a problem unlike the training instances, where every run but the first is protected.
const UNFAMILIAR_GROWTH: f64 = 2.0;

/// The protected share of the work tends to this, and reaches half of it after this many restarts.
const FINAL_PROTECTED_SHARE: f64 = 0.5;
const RESTARTS_TO_HALF_SHARE: f64 = 100.0;

/// All lengths are in ticks.
#[derive(Clone)]
pub(crate) struct Adaptive {
    forecaster: Arc<dyn Forecaster>,
    restarts: f64,
    /// The length of the failed runs.
    failed: f64,
    /// The successes that the model expected of them.
    expected_successes: f64,
    /// The sum of the protected lengths so far, and the last of them.
    protected: f64,
    last_protection: f64,
    run: RunForecast,
}

#[derive(Clone, Default)]
struct RunForecast {
    length: f64,
    expected_successes: f64,
    /// The length up to which those have been summed.
    rated: f64,
    /// The length before which it is not given up.
    protection: f64,
}

impl Adaptive {
    pub fn new(forecaster: Arc<dyn Forecaster>) -> Self {
        Self {
            forecaster,
            restarts: 0.0,
            failed: 0.0,
            expected_successes: 0.0,
            protected: 0.0,
            last_protection: 0.0,
            run: RunForecast::default(),
        }
    }

    pub fn begin_run(&mut self) -> Checkpoint {
        let ended = std::mem::take(&mut self.run);
        if ended.length > 0.0 {
            self.restarts += 1.0;
            self.failed += ended.length;
            self.expected_successes += ended.expected_successes;
            self.protect_if_due();
        }
        next_checkpoint(0)
    }

    pub fn decide(&mut self, run: Window<'_>) -> Decision {
        let work = run.effort().work;
        // A search that counts no ticks is measured in nodes.
        self.run.length = work.ticks.max(work.nodes).max(1) as f64;
        let go_on = Decision::GoOn(next_checkpoint(run.len()));
        if work.backtracks == 0 {
            self.run.rated = self.run.length;
            return go_on;
        }
        let Some(rate) = self.forecaster.success_rate(run) else { return go_on };
        self.run.expected_successes += rate * (self.run.length - self.run.rated);
        self.run.rated = self.run.length;

        let spent = self.failed + self.run.length;
        let is_promising = rate >= TOLERANCE * self.fresh_rate()
            && self.run.expected_successes < MOST_EXPECTED_SUCCESSES;
        let is_protected = self.run.length < self.run.protection;
        let is_nearly_done = || {
            self.forecaster
                .ticks_left_in_tree(run)
                .is_some_and(|left| left <= WORTH_FINISHING * spent)
        };
        if is_promising || is_protected || is_nearly_done() { go_on } else { Decision::Restart }
    }

    /// The rate of a fresh start. The first runs may all be poor, so the typical rate from training,
    /// if it is higher, is averaged in with the weight of one run.
    fn fresh_rate(&self) -> f64 {
        let own = (self.expected_successes + self.run.expected_successes)
            / (self.failed + self.run.length);
        let typical = self.forecaster.typical_rate().map_or(own, |typical| typical.max(own));
        let weight = 1.0 / (self.restarts + 2.0);
        own.powf(1.0 - weight) * typical.powf(weight)
    }

    fn protect_if_due(&mut self) {
        let share =
            FINAL_PROTECTED_SHARE * self.restarts / (self.restarts + RESTARTS_TO_HALF_SHARE);
        let is_unfamiliar = !self.forecaster.is_at_home();
        let growth = if is_unfamiliar { UNFAMILIAR_GROWTH } else { PROTECTION_GROWTH };
        let protection = growth * self.last_protection.max(self.failed / self.restarts);
        if is_unfamiliar || self.protected + protection <= share * self.failed {
            self.protected += protection;
            (self.last_protection, self.run.protection) = (protection, protection);
        }
    }
}

/// Checkpoints are frequent early in a run, where most restarts happen. Later they are rare enough
/// to cost almost nothing.
fn next_checkpoint(samples: usize) -> Checkpoint {
    Checkpoint::Samples(samples + (samples / 8).clamp(4, 16))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Effort, Trace, Unit, Work};

    /// Rates a run by its length alone.
    struct ByAge {
        rate: fn(f64) -> Option<f64>,
        tree: Option<f64>,
        is_at_home: bool,
    }

    impl Forecaster for ByAge {
        fn horizon(&self, _: Unit) -> f64 {
            1.0
        }

        fn is_long(&self, _: Window<'_>) -> bool {
            false
        }

        fn success_rate(&self, run: Window<'_>) -> Option<f64> {
            (self.rate)(run.effort().length(Unit::Ticks))
        }

        fn is_at_home(&self) -> bool {
            self.is_at_home
        }

        fn ticks_left_in_tree(&self, run: Window<'_>) -> Option<f64> {
            self.tree.map(|size| size - run.effort().length(Unit::Ticks))
        }
    }

    /// The length of the runs that are given up before one reaches 4,000 ticks. Each sample is a
    /// tick, and the first 20 are a dive.
    fn failed_runs(rate: fn(f64) -> Option<f64>, tree: Option<f64>) -> Vec<usize> {
        failed_runs_under(ByAge { rate, tree, is_at_home: true })
    }

    fn failed_runs_under(model: ByAge) -> Vec<usize> {
        let mut trace = Trace::with_series(0);
        for ticks in 1..=4000u64 {
            let work = Work { nodes: ticks, backtracks: ticks.saturating_sub(20), ticks };
            trace.push(Effort::new(work, None), std::iter::empty());
        }
        let mut adaptive = Adaptive::new(Arc::new(model));
        let mut failed = Vec::new();
        let mut checkpoint = adaptive.begin_run();
        while let Checkpoint::Samples(samples @ ..=4000) = checkpoint {
            checkpoint = match adaptive.decide(trace.whole().first(samples)) {
                Decision::GoOn(next) => next,
                Decision::Restart => {
                    failed.push(samples);
                    adaptive.begin_run()
                }
            };
        }
        failed
    }

    #[test]
    fn a_steady_rising_or_unknown_rate_never_restarts() {
        assert_eq!(failed_runs(|_| Some(1e-3), None), []);
        assert_eq!(failed_runs(|age| Some(1e-9 * age), None), []);
        assert_eq!(failed_runs(|_| None, None), []);
    }

    #[test]
    fn a_run_that_is_long_overdue_is_given_up() {
        let failed = failed_runs(|_| Some(0.01), None);
        assert!((520..540).contains(&failed[0]), "{failed:?}");
    }

    #[test]
    fn the_scale_of_the_rate_cancels_and_the_cut_is_near_the_best() {
        let failed = failed_runs(|age| Some(1.0 / (age * age)), None);
        assert_eq!(failed, failed_runs(|age| Some(1.0 / (age * age) / 1024.0), None));
        // (1/20 − 1/c) / c, the successes for each tick under cutoff c, is greatest at 40.
        assert!((36..=52).contains(&failed[0]), "{failed:?}");
    }

    #[test]
    fn on_an_unfamiliar_problem_each_run_is_protected_twice_as_long_as_the_last() {
        let model = ByAge { rate: |age| Some(age.powi(-8)), tree: None, is_at_home: false };
        let failed = failed_runs_under(model);
        assert!(failed.len() > 4, "{failed:?}");
        assert!((0..).zip(&failed).all(|(run, &length)| length >= failed[0] << run), "{failed:?}");
        assert!(failed.iter().sum::<usize>() < 2 * 4000 + 100, "{failed:?}");
    }

    #[test]
    fn a_hopeless_forecast_still_lets_a_long_run_finish() {
        let wasted = |tree| failed_runs(|age| Some(age.powi(-8)), tree).iter().sum::<usize>();
        // Its protection is up to 1.2 times its length, all protections add up to 6 times that, and
        // they are granted from nearly half of the work.
        assert!((4000..4000 * 15).contains(&wasted(None)), "{}", wasted(None));
        assert!(wasted(Some(4000.0)) <= 4000 / 4);
    }
}
