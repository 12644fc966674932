//! The strategy to use, by the trials on held-out instances.
//!
//! A trial of `none` that timed out might have gone on for any time, so its scores can only flatter it.

use std::path::PathBuf;

use serde_json::{Value, json};
use tailcut_strategies::analysis::Estimate;

use super::target::Target;
use crate::app::experiment::{
    bench::{Comparison, Measure, StrategyResult, Trials},
    usage::model_flag,
};

pub(crate) struct Recommendation {
    /// Its baseline is `none`.
    pub(crate) comparison: Comparison,
    chosen: usize,
    /// The model, if the chosen strategy needs it.
    model: Option<PathBuf>,
    /// A shell command that uses the chosen strategy on `FILE`.
    pub(crate) usage: String,
    pub(crate) logs: LogSummary,
}

/// How the logged runs ended.
#[derive(Clone, Copy)]
pub(crate) struct LogSummary {
    pub(crate) runs: usize,
    pub(crate) failed: usize,
    pub(crate) timed_out: usize,
    /// The seconds at which they were given up.
    pub(crate) deadline: f64,
}

impl Recommendation {
    pub(super) fn new(
        comparison: Comparison,
        target: &dyn Target,
        model: Option<PathBuf>,
        logs: LogSummary,
    ) -> Self {
        let chosen = choose(&comparison);
        let strategy = &comparison.results[chosen].strategy;
        let model = model.filter(|_| strategy.is_learned());
        let usage = target.usage(strategy, model.as_deref());
        Self { comparison, chosen, model, usage, logs }
    }

    pub(crate) fn chosen(&self) -> &StrategyResult {
        &self.comparison.results[self.chosen]
    }

    /// `--strategy`, and `--model` if it needs one.
    pub(crate) fn flags(&self) -> String {
        let strategy = format!("--strategy {}", self.chosen().strategy);
        Vec::from_iter([strategy].into_iter().chain(self.model.as_deref().map(model_flag)))
            .join(" ")
    }

    /// The chosen strategy's PAR-2 as a share of that of `other`.
    pub(crate) fn ratio_to(&self, other: &StrategyResult) -> Estimate {
        self.chosen().trials.ratio_to(&other.trials, Measure::Par2)
    }

    /// How many times as fast as `none` the chosen strategy is at least, if `none` timed out. Those
    /// time-outs count as the deadline, while the strategy pays for its own in its time per success.
    pub(crate) fn least_speedup(&self) -> Option<f64> {
        let (trials, none) = (&self.chosen().trials, &self.comparison.baseline().trials);
        let time_per_success = trials.mean(Measure::Length) / trials.mean(Measure::Solved);
        (self.chosen > 0 && none.solved() < none.count())
            .then(|| none.mean(Measure::Length) / time_per_success)
    }

    /// The static strategy of the lowest PAR-2, if a learned one was chosen.
    pub(crate) fn best_static(&self) -> Option<&StrategyResult> {
        let ranking = self.comparison.ranking().into_iter();
        ranking.filter(|_| self.model.is_some()).find(|result| !result.strategy.is_learned())
    }

    /// The object of `bench`, with three more keys.
    pub(crate) fn to_json(&self) -> Value {
        let ratio = self.ratio_to(self.comparison.baseline());
        let mut object = self.comparison.to_json();
        object["logged_runs"] = self.logs.runs.into();
        object["logged_deadline"] = self.logs.deadline.into();
        object["recommendation"] = json!({
            "strategy": self.chosen().spec,
            "model": self.model.as_ref().map(|path| path.to_string_lossy()),
            "command": self.usage,
            "gain": 1.0 - ratio.value,
            "gain_interval": ratio.interval().map(|[low, high]| [1.0 - high, 1.0 - low]),
            "least_speedup": self.least_speedup(),
        });
        object
    }
}

/// The place of the lowest PAR-2 among the strategies that clearly beat `none`, in PAR-2 or in trials
/// solved. Failing that, one that leads in both, since `none` may be far worse than it looks.
fn choose(comparison: &Comparison) -> usize {
    let none = &comparison.baseline().trials;
    let interval = |trials: &Trials, measure| trials.ratio_to(none, measure).interval();
    let is_clearly_better = |trials: &Trials| {
        interval(trials, Measure::Par2).is_some_and(|[_, high]| high < 1.0)
            || interval(trials, Measure::Solved).is_some_and(|[low, _]| low > 1.0)
    };
    let leads = |trials: &Trials| {
        trials.solved() > none.solved() && trials.mean(Measure::Par2) < none.mean(Measure::Par2)
    };
    let ranking = comparison.ranking();
    let first = |holds: &dyn Fn(&StrategyResult) -> bool| ranking.iter().find(|one| holds(one));
    let chosen = first(&|one| is_clearly_better(&one.trials))
        // Cutoffs that grow lose little if the lead was chance.
        .or_else(|| first(&|one| leads(&one.trials) && one.strategy.is_complete()))
        .or_else(|| first(&|one| leads(&one.trials)));
    let place = |chosen: &&StrategyResult| {
        comparison.results.iter().position(|one| std::ptr::eq(one, *chosen))
    };
    chosen.and_then(place).unwrap_or(0)
}
