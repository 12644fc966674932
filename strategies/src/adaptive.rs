//! The adaptive strategy: a run goes on while it promises more than a fresh one.

use std::sync::Arc;

use crate::{
    Forecaster, Window,
    policy::{Checkpoint, Decision},
};

const SAMPLES_BETWEEN_DECISIONS: usize = 16;

/// The protected runs, which no forecast can cut short, are this many times shorter than all the
/// work before them. That keeps the strategy complete and bounds the cost of a bad model.
const PROTECTION_RATIO: u64 = 4;

#[derive(Clone)]
pub(crate) struct Adaptive {
    forecaster: Arc<dyn Forecaster>,
    /// The successes that the model expected of all runs so far, and their ticks.
    expected_successes: f64,
    ticks: u64,
    run_ticks: u64,
    longest_run: u64,
}

impl Adaptive {
    pub fn new(forecaster: Arc<dyn Forecaster>) -> Self {
        Self { forecaster, expected_successes: 0.0, ticks: 0, run_ticks: 0, longest_run: 0 }
    }

    pub fn begin_run(&mut self) -> Checkpoint {
        self.longest_run = self.longest_run.max(std::mem::take(&mut self.run_ticks));
        Checkpoint::Samples(SAMPLES_BETWEEN_DECISIONS)
    }

    pub fn decide(&mut self, run: Window<'_>) -> Decision {
        let elapsed = run.effort().work.ticks - self.run_ticks;
        self.run_ticks += elapsed;
        self.ticks += elapsed;
        let go_on = Decision::GoOn(Checkpoint::Samples(run.len() + SAMPLES_BETWEEN_DECISIONS));
        let Some(rate) = self.forecaster.success_rate(run) else { return go_on };
        self.expected_successes += rate * elapsed as f64;
        let is_protected = (self.ticks - self.run_ticks) / PROTECTION_RATIO > self.longest_run
            && self.run_ticks < 2 * self.longest_run;
        let is_promising = rate * self.ticks as f64 >= self.expected_successes;
        if is_protected || is_promising { go_on } else { Decision::Restart }
    }
}
