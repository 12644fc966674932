//! The distribution of a run's whole length.

use super::{
    calibration::{QUANTILES, Quantiles, logit, share},
    evidence::Evidence,
};
use crate::novelty::Distance;

/// How far p90 rises, in natural logarithms, for each unit of [`Distance`]. Run time is exponential
/// in size, so a problem that is twice as large may take 10,000 times as long.
const GROWTH: f64 = 14.0;

/// Distances count up to this, which is 15 powers of ten.
const FARTHEST: f64 = 2.5;

/// A p90 that was raised by more than this factor is a guess rather than a finding.
const TRUSTED_RISE: f64 = 10.0;

/// A run that has outlasted all training runs is as likely as not to last as long again.
const AGE_TAIL_INDEX: f64 = 1.0;

/// The work left counts as at least this share of the work done, so that its logarithm is finite.
const NEGLIGIBLE: f64 = 0.02;

/// What a model expects of the whole length of a run, in the model's unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Forecast {
    done: f64,
    /// The quantiles of `ln(work left / work done)`.
    targets: Quantiles,
    /// The least scale of the logistic tails past the outermost quantiles.
    spread: f64,
    reach: f64,
}

impl Forecast {
    pub(super) fn new(done: f64, targets: Quantiles, spread: f64) -> Self {
        Self { done, targets, spread, reach: f64::INFINITY }
    }

    /// The length that the run stays within with this chance, from 0 to 1.
    pub fn quantile(&self, chance: f64) -> f64 {
        let chance = chance.clamp(1e-9, 1.0 - 1e-9);
        let place = (chance * QUANTILES as f64).clamp(1.0, QUANTILES as f64 - 1.0);
        let low = (place as usize).min(QUANTILES - 2);
        let [below, above] = [self.targets.0[low - 1], self.targets.0[low]];
        let inside = below + (place - low as f64) * (above - below);
        let tail = self.spread.max(self.targets.scale());
        let beyond = tail * (logit(chance) - logit(place / QUANTILES as f64));
        self.done * (1.0 + (inside + beyond).min(100.0).exp())
    }

    /// The chance that the run is at most `length` long.
    pub fn chance_within(&self, length: f64) -> f64 {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..30 {
            let middle = f64::midpoint(low, high);
            *if self.quantile(middle) <= length { &mut low } else { &mut high } = middle;
        }
        low
    }

    /// The whole length beyond which the model has no evidence, so that later quantiles are only
    /// extrapolated. It is infinite if the 80% interval rests on runs that finished, and never
    /// less than the length so far.
    #[doc(hidden)]
    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// The same with a tail that is no lighter than a Pareto tail where the training runs end.
    /// The forests saw only runs that end sooner, and would expect the end too soon.
    pub(super) fn limited_to(mut self, evidence: Evidence) -> Self {
        let has_outlasted = self.done > evidence.longest;
        let Some(index) = evidence.tail_index.or(has_outlasted.then_some(AGE_TAIL_INDEX)) else {
            return self;
        };
        let known = evidence.longest.max(self.done);
        let beyond = 1.0 - self.chance_within(known);
        for (place, quantile) in self.targets.0.iter_mut().enumerate() {
            let rarity = beyond / (1.0 - share(place));
            if rarity > 1.0 {
                *quantile =
                    quantile.max(target(self.done, known * rarity.powf(index.recip())).min(100.0));
            }
        }
        let reach = if self.quantile(0.9) > known { known } else { f64::INFINITY };
        Self { reach, ..self }
    }

    /// The same for a problem that lies so far outside the training range.
    pub(super) fn widened(self, distance: Distance) -> Self {
        let [down, up] = [distance.easier, distance.harder].map(|far| GROWTH * far.min(FARTHEST));
        let trusted = if up > TRUSTED_RISE.ln() { self.quantile(0.9) } else { f64::INFINITY };
        let targets = self.targets.widened(down, up);
        Self { targets, reach: self.reach.min(trusted), ..self }
    }
}

/// What the forests predict.
pub(super) fn target(done: f64, total: f64) -> f64 {
    (total / done - 1.0).max(NEGLIGIBLE).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_and_chances_are_those_of_the_log_logistic_distribution() {
        let forecast = Forecast::new(10.0, Quantiles::logistic(), 1.0);
        // With odds of 9 to 1, at most 9 times the work done is left.
        for (chance, total) in
            [(0.5, 20.0), (0.9, 100.0), (0.99, 1000.0), (0.01, 10.0 + 10.0 / 99.0)]
        {
            assert!((forecast.quantile(chance) / total - 1.0).abs() < 1e-6, "{chance}");
            assert!((forecast.chance_within(total) - chance).abs() < 1e-6, "{total}");
        }
        assert_eq!(forecast.chance_within(10.0), 0.0);
    }
}
