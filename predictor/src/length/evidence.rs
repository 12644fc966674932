//! How far the training runs were followed, and what may lie beyond.

use serde::{Deserialize, Serialize};

use crate::training_run::TrainingRun;

/// The tail is measured from this share of the longest run on.
const TAIL_START: f64 = 1.0 / 3.0;

/// The tail index if hardly any run finished there.
const HEAVIEST_TAIL: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Evidence {
    /// The length of the longest run, finished or not.
    pub longest: f64,
    /// The index of the Pareto tail that is assumed beyond it, if any run timed out.
    pub tail_index: Option<f64>,
}

impl Evidence {
    pub fn of(runs: &[&TrainingRun<'_>]) -> Self {
        let runs = || runs.iter().map(|logged| logged.run);
        let longest = runs().map(|run| run.length()).fold(0.0, f64::max);
        let start = TAIL_START * longest;
        let tail = || runs().filter(|run| run.length() > start);
        let ended = tail().filter(|run| !run.record.timed_out()).count() as f64;
        let exposure: f64 = tail().map(|run| (run.length() / start).ln()).sum();
        // Hill's estimate for censored data, less one standard error, since a tail may grow heavier.
        let tail_index = ((ended - ended.sqrt()) / exposure).max(HEAVIEST_TAIL);
        Self { longest, tail_index: runs().any(|run| run.record.timed_out()).then_some(tail_index) }
    }
}
