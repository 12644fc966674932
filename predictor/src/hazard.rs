//! The rate at which runs that look alike end, for the adaptive strategy.
//!
//! The model is `rate = scale of the instance × exp(forest)`. Each instance gets its own scale
//! while the forest is fitted, so the forest cannot gain by telling hard instances from easy ones:
//! it has to tell the lucky runs of one instance from the others, which is what a restart needs.

use serde::{Deserialize, Serialize};
use tailcut_strategies::Window;

use crate::{
    learn::{Boosting, Forest, Growth, Pull, Table},
    train::Observed,
};

const BOOSTING: Boosting =
    Boosting { rounds: 100, rate: 0.08, growth: Growth { depth: 3, least: 10.0, ridge: 20.0 } };

/// A run is asked whether it ends within this share of its length so far.
const OUTLOOK: f64 = 0.5;

/// Successes that are credited to each instance beforehand, so that none has a scale of zero.
const PRIOR_SUCCESSES: f64 = 0.2;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hazard(Forest);

/// What followed one look at a run.
struct Outcome {
    instance: usize,
    successes: f64,
    ticks: f64,
}

impl Hazard {
    pub fn fit(runs: &[&Observed<'_>]) -> Self {
        let (mut rows, mut outcomes) = (Vec::new(), Vec::new());
        for observed in runs {
            let record = &observed.run.record;
            for seen in looks(record.trace.whole()) {
                let elapsed = seen.effort().work.ticks;
                let left = record.effort.work.ticks.saturating_sub(elapsed).max(1) as f64;
                let outlook = OUTLOOK * elapsed.max(1) as f64;
                let successes = f64::from(record.finished && left <= outlook);
                rows.push(observed.progress.measure(seen));
                outcomes.push(Outcome {
                    instance: observed.instance,
                    successes,
                    ticks: left.min(outlook),
                });
            }
        }
        let successes: f64 = outcomes.iter().map(|outcome| outcome.successes).sum();
        let ticks: f64 = outcomes.iter().map(|outcome| outcome.ticks).sum();
        let base = (successes.max(1.0) / ticks.max(1.0)).ln();
        let all: Vec<usize> = (0..rows.len()).collect();
        Self(BOOSTING.fit(&Table::new(rows), &all, base, |values| poisson_pulls(&outcomes, values)))
    }

    /// Successes for each tick, on an instance of middling scale.
    pub fn rate(&self, features: &[f32]) -> f64 {
        self.0.value_of(features).clamp(-100.0, 0.0).exp()
    }

    pub fn fits(&self, features: usize) -> bool {
        self.0.fits(features)
    }
}

fn looks(run: Window<'_>) -> impl Iterator<Item = Window<'_>> {
    let next = |&samples: &usize| Some(samples + (samples / 8).clamp(2, 16));
    std::iter::successors(Some(2), next)
        .take_while(move |&samples| samples <= run.len())
        .map(move |samples| run.first(samples))
}

fn poisson_pulls(outcomes: &[Outcome], log_rates: &[f64]) -> Vec<Pull> {
    let expected: Vec<f64> = outcomes
        .iter()
        .zip(log_rates)
        .map(|(outcome, log_rate)| outcome.ticks * log_rate.exp())
        .collect();
    let instances = outcomes.iter().map(|outcome| outcome.instance + 1).max().unwrap_or(0);
    let (mut seen, mut foreseen) =
        (vec![PRIOR_SUCCESSES; instances], vec![PRIOR_SUCCESSES; instances]);
    for (outcome, expected) in outcomes.iter().zip(&expected) {
        seen[outcome.instance] += outcome.successes;
        foreseen[outcome.instance] += expected;
    }
    let pull = |(outcome, expected): (&Outcome, f64)| {
        let expected = expected * seen[outcome.instance] / foreseen[outcome.instance];
        Pull { force: (outcome.successes - expected) as f32, stiffness: expected as f32 }
    };
    outcomes.iter().zip(expected).map(pull).collect()
}
