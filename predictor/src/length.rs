//! How long a run will be.
//!
//! The target is `ln(work left / work done)`. One forest gives its centre and another its spread,
//! both by a logistic likelihood in which a run that timed out counts as a lower bound. The spread
//! and the quantiles come from errors on instances that the centre was not fitted on, so the
//! intervals hold for new instances.

use serde::{Deserialize, Serialize};
use tailcut_strategies::{
    Trace, Unit, Window,
    analysis::{RunLength, Sample, Survival},
};

use crate::{
    features::mean,
    learn::{Boosting, Derivatives, FeatureMatrix, Folds, Forest, Growth},
    training_run::TrainingRun,
};

const CENTRE: Boosting =
    Boosting { rounds: 120, rate: 0.1, growth: Growth { depth: 3, least: 5.0, ridge: 10.0 } };
const SPREAD: Boosting =
    Boosting { rounds: 25, rate: 0.1, growth: Growth { depth: 2, least: 150.0, ridge: 50.0 } };

/// The scale of the likelihood that the centre is fitted by. All errors well above it have the same
/// gradient, so the centre is near the median.
const CENTRE_SCALE: f64 = 0.5;

const FOLDS: usize = 4;

/// The errors are stored as the quantiles that cut them into this many equal parts.
const QUANTILES: usize = 20;

/// The work left counts as at least this share of the work done, so that its logarithm is finite.
const NEGLIGIBLE: f64 = 0.02;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LengthModel {
    centre: Forest,
    log_spread: Forest,
    /// Quantiles of `(target − centre) / spread`.
    errors: [f64; QUANTILES - 1],
}

/// What a model expects of the whole length of a run, in the model's unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Forecast {
    done: f64,
    /// The quantiles of the target.
    targets: [f64; QUANTILES - 1],
    spread: f64,
}

/// A value or, for a run that timed out, a lower bound on it.
#[derive(Clone, Copy)]
struct Censored {
    value: f64,
    is_exact: bool,
}

impl LengthModel {
    pub fn fit(runs: &[&TrainingRun<'_>], unit: Unit) -> Self {
        let (mut rows, mut targets, mut groups) = (Vec::new(), Vec::new(), Vec::new());
        for logged in runs {
            let record = &logged.run.record;
            for seen in snapshots(logged) {
                let value = target(length_of(seen, unit), record.effort.length(unit));
                rows.push(logged.progress.measure(seen));
                targets.push(Censored { value, is_exact: record.finished });
                groups.push(logged.group);
            }
        }
        let table = FeatureMatrix::new(rows);
        let all: Vec<usize> = (0..table.len()).collect();

        let mut errors = targets.clone();
        for fold in Folds::new(&groups, FOLDS, 0).iter() {
            let centre = fit_centre(&table, &fold.fitted, &targets);
            for &row in &fold.held_out {
                errors[row].value -= centre.value_of(table.row(row));
            }
        }
        let log_spread = SPREAD.fit(&table, &all, CENTRE_SCALE.ln(), |values| {
            errors
                .iter()
                .zip(values)
                .map(|(&error, value)| spread_derivatives(error, value.exp()))
                .collect()
        });
        for (row, error) in errors.iter_mut().enumerate() {
            error.value /= log_spread.value_of(table.row(row)).exp();
        }
        Self { centre: fit_centre(&table, &all, &targets), log_spread, errors: quantiles(errors) }
    }

    /// The forecast for a run with these features that is `done` long.
    pub fn forecast(&self, features: &[f32], done: f64) -> Forecast {
        let centre = self.centre.value_of(features);
        let spread = self.log_spread.value_of(features).clamp(-10.0, 10.0).exp();
        Forecast { done, targets: self.errors.map(|error| centre + spread * error), spread }
    }

    pub fn fits(&self, features: usize) -> bool {
        self.centre.fits(features) && self.log_spread.fits(features) && self.errors.is_sorted()
    }
}

impl Forecast {
    /// The length that the run stays within with this chance, from 0 to 1.
    pub fn quantile(&self, chance: f64) -> f64 {
        let chance = chance.clamp(1e-9, 1.0 - 1e-9);
        let place = (chance * QUANTILES as f64).clamp(1.0, QUANTILES as f64 - 1.0);
        let low = (place as usize).min(QUANTILES - 2);
        let [below, above] = [self.targets[low - 1], self.targets[low]];
        let inside = below + (place - low as f64) * (above - below);
        // Past the outermost quantiles, the logistic tail takes over.
        let beyond = self.spread * (logit(chance) - logit(place / QUANTILES as f64));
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
}

/// The length of the run so far, but never zero.
pub(crate) fn length_of(seen: Window<'_>, unit: Unit) -> f64 {
    unit.round(seen.effort().length(unit)).max(1e-6)
}

fn target(done: f64, total: f64) -> f64 {
    (total / done - 1.0).max(NEGLIGIBLE).ln()
}

/// The run at its horizon, and at lengths that double from a start that differs from run to run.
fn snapshots<'a>(logged: &TrainingRun<'a>) -> impl Iterator<Item = Window<'a>> {
    let run = logged.run.record.trace.whole();
    let first = 8 + (logged.run.index % 8) as usize;
    let doubled = |&samples: &usize| Some(samples + samples.min(Trace::SAMPLES_PER_DOUBLING));
    let lengths = std::iter::successors(Some(first), doubled)
        .take_while(move |&samples| samples <= run.len());
    lengths.map(move |samples| run.first(samples)).chain(logged.at_horizon)
}

fn fit_centre(table: &FeatureMatrix, rows: &[usize], targets: &[Censored]) -> Forest {
    let base = mean(&rows.iter().map(|&row| targets[row].value).collect::<Vec<_>>());
    CENTRE.fit(table, rows, base, |centres| {
        let of_row = |(target, centre): (&Censored, &f64)| {
            let gradient =
                -slope(target.is_exact, (target.value - centre) / CENTRE_SCALE) / CENTRE_SCALE;
            // The mean curvature for errors of about 1: the true one vanishes in the tails.
            Derivatives { gradient: gradient as f32, hessian: 0.7 }
        };
        targets.iter().zip(centres).map(of_row).collect()
    })
}

/// The derivatives of an error's loss with respect to the logarithm of the spread.
fn spread_derivatives(error: Censored, spread: f64) -> Derivatives {
    /// The Fisher information of the logarithm of a logistic scale, (π² + 3) / 9.
    const INFORMATION: f32 = 1.43;
    let z = error.value / spread;
    Derivatives {
        gradient: (f64::from(error.is_exact) - z * slope(error.is_exact, z)) as f32,
        hessian: INFORMATION,
    }
}

/// The derivative at `z` of minus the logarithm of the logistic density or, for a lower bound, of
/// the logistic survival function.
fn slope(is_exact: bool, z: f64) -> f64 {
    let below = 1.0 / (1.0 + (-z).exp());
    if is_exact { 2.0 * below - 1.0 } else { below }
}

/// Upper quantiles that time-outs hide are extrapolated with the logistic distribution.
fn quantiles(errors: Vec<Censored>) -> [f64; QUANTILES - 1] {
    let as_run = |error: Censored| RunLength {
        length: error.value.clamp(-500.0, 500.0).exp(),
        finished: error.is_exact,
    };
    let survival = Survival::new(&Sample::new(errors.into_iter().map(as_run), Unit::Seconds));
    let mut shift = 0.0;
    std::array::from_fn(|place| {
        let share = (place + 1) as f64 / QUANTILES as f64;
        let quantile = survival.quantile(share).map_or(logit(share) + shift, f64::ln);
        shift = quantile - logit(share);
        quantile
    })
}

fn logit(chance: f64) -> f64 {
    (chance / (1.0 - chance)).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_and_chances_are_those_of_the_log_logistic_distribution() {
        let forecast = Forecast { done: 10.0, targets: quantiles(Vec::new()), spread: 1.0 };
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
