//! The strategy to use, by the trials on held-out instances.

use std::path::PathBuf;

use serde_json::{Value, json};
use tailcut_strategies::analysis::Estimate;

use super::target::Target;
use crate::app::experiment::{
    bench::{Comparison, Measure, StrategyResult},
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
    pub(crate) logged_runs: usize,
    /// The seconds at which those were given up.
    pub(crate) logged_deadline: f64,
}

impl Recommendation {
    /// It takes the lowest PAR-2 among the strategies that clearly beat `none`, and otherwise `none`.
    pub(super) fn new(
        comparison: Comparison,
        target: &dyn Target,
        model: Option<PathBuf>,
        logged_runs: usize,
        logged_deadline: f64,
    ) -> Self {
        let par2 = |&place: &usize| comparison.results[place].trials.mean(Measure::Par2);
        let is_clear_gain = |&place: &usize| {
            let ratio = comparison.results[place]
                .trials
                .ratio_to(&comparison.baseline().trials, Measure::Par2);
            ratio.interval().is_some_and(|[_, high]| high < 1.0)
        };
        let gaining = (0..comparison.results.len()).filter(is_clear_gain);
        let chosen = gaining.min_by(|a, b| par2(a).total_cmp(&par2(b))).unwrap_or(0);
        let strategy = &comparison.results[chosen].strategy;
        let model = model.filter(|_| strategy.is_learned());
        let usage = target.usage(strategy, model.as_deref());
        Self { comparison, chosen, model, usage, logged_runs, logged_deadline }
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

    /// The static strategy of the lowest PAR-2, if a learned one was chosen.
    pub(crate) fn best_static(&self) -> Option<&StrategyResult> {
        let ranking = self.comparison.ranking().into_iter();
        ranking.filter(|_| self.model.is_some()).find(|result| !result.strategy.is_learned())
    }

    /// The object of `bench`, with three more keys.
    pub(crate) fn to_json(&self) -> Value {
        let ratio = self.ratio_to(self.comparison.baseline());
        let mut object = self.comparison.to_json();
        object["logged_runs"] = self.logged_runs.into();
        object["logged_deadline"] = self.logged_deadline.into();
        object["recommendation"] = json!({
            "strategy": self.chosen().spec,
            "model": self.model.as_ref().map(|path| path.to_string_lossy()),
            "command": self.usage,
            "gain": 1.0 - ratio.value,
            "gain_interval": ratio.interval().map(|[low, high]| [1.0 - high, 1.0 - low]),
        });
        object
    }
}
