//! Applies a policy to a run that no [`Driver`](crate::Driver) can pause, such as another process.

use crate::{
    Effort, Policy, Probe, RunRecord,
    checkpoint::{Checkpoint, Decision},
    recorder::Recorder,
};

/// One run, recorded and judged as its observations come in. Efforts count from its start.
pub struct Watch {
    policy: Policy,
    checkpoint: Checkpoint,
    recorder: Recorder,
}

impl Watch {
    /// Begins the next run of `policy`, which must be [replayable](Policy::is_replayable).
    pub fn begin(mut policy: Policy, probes: &[Probe]) -> Self {
        Self { checkpoint: policy.begin_run(probes), policy, recorder: Recorder::new(probes) }
    }

    /// Takes one value for each probe.
    pub fn observe(&mut self, effort: Effort, values: &[f64]) {
        self.recorder.record(values, || effort);
    }

    /// The length at which the policy wants to see the run, even if nothing is observed until then.
    pub fn due(&self) -> f64 {
        match self.checkpoint {
            Checkpoint::Length(length) => length,
            Checkpoint::Samples(_) | Checkpoint::Trigger => f64::INFINITY,
        }
    }

    /// Decides at each checkpoint that a run of this `length` has reached.
    pub fn wants_restart(&mut self, length: f64) -> bool {
        let trace = self.recorder.trace().whole();
        while match self.checkpoint {
            Checkpoint::Samples(samples) => samples <= trace.len(),
            _ => self.due() <= length,
        } {
            match self.policy.decide(self.checkpoint, trace) {
                Decision::GoOn(next) => self.checkpoint = next,
                Decision::Restart => return true,
            }
        }
        false
    }

    /// The record of the run, and the policy for the next one.
    pub fn end(self, finished: bool, effort: Effort) -> (RunRecord, Policy) {
        let trace = self.recorder.trace().clone();
        (RunRecord { finished, failed: false, effort, trace }, self.policy)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{Forecaster, Unit, Window, Work};

    /// Calls a run long as soon as it has seen any of it.
    struct Gloomy;

    impl Forecaster for Gloomy {
        fn horizon(&self, _: Unit) -> f64 {
            1.0
        }

        fn is_long(&self, run: Window<'_>) -> bool {
            !run.is_empty()
        }

        fn success_rate(&self, _: Window<'_>) -> Option<f64> {
            None
        }
    }

    #[test]
    fn a_first_report_that_comes_after_the_horizon_still_counts() {
        let policy =
            Policy::with_forecaster(&"dynamic".parse().unwrap(), Unit::Seconds, Arc::new(Gloomy));
        let mut watch = Watch::begin(policy, &[Probe::new("gloom")]);
        watch.observe(Effort::new(Work::default(), Some(2.0)), &[1.0]);
        assert!(watch.wants_restart(2.1));
    }
}
