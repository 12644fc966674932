//! A length model for problems of families that it has never seen, on any features.
//!
//! Families differ so much that errors are several times those within one. So its trees are few and
//! small, and its spread and quantiles come only from errors on held-out families, as in
//! cross-conformal prediction (Vovk 2015), with Kaplan–Meier for the runs that timed out.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    calibration::{Censored, HeldOutError, Quantiles},
    forecast::{Forecast, target},
    loss::{centre_derivatives, spread_derivatives},
};
use crate::learn::{Boosting, FeatureMatrix, Folds, Forest, Growth};

const CENTRE: Boosting =
    Boosting { rounds: 120, rate: 0.03, growth: Growth { depth: 3, least: 0.65, ridge: 0.2 } };
const SPREAD: Boosting =
    Boosting { rounds: 60, rate: 0.08, growth: Growth { depth: 2, least: 25.0, ridge: 15.0 } };
/// About the scale of the errors, in natural logarithms.
const SCALE: f64 = 2.0;
const FOLDS: usize = 6;

/// A run at one moment, and how it ended. Lengths may be in any one unit.
#[derive(Clone, Debug)]
pub struct Example {
    /// What was known then.
    pub features: Vec<f32>,
    /// A first guess of `ln(length left / length so far)`, which the trees correct.
    pub guess: f64,
    /// Its length so far.
    pub done: f64,
    /// Its whole length, which is a lower bound unless it finished.
    pub total: f64,
    /// Whether it found an answer.
    pub finished: bool,
    /// The number of its family.
    pub family: usize,
    /// The number of the collection that it comes from. The lower tail must hold in each.
    pub source: usize,
    /// How much it counts.
    pub weight: f64,
}

/// Forecasts the length of a run from plain features.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GeneralModel {
    centre: Forest,
    log_spread: Forest,
    /// Quantiles of `(target − centre) / spread` on a new family.
    errors: Quantiles,
}

impl GeneralModel {
    /// The examples must be of two families or more.
    pub fn fit(examples: &[Example]) -> Self {
        let matrix = FeatureMatrix::new(examples.iter().map(|one| one.features.clone()).collect());
        let families: Vec<usize> = examples.iter().map(|one| one.family).collect();
        let (folds, all) = (Folds::new(&families, FOLDS, 0), Vec::from_iter(0..examples.len()));
        let targets: Vec<Censored> = (examples.iter())
            .map(|one| Censored {
                value: target(one.done, one.total) - one.guess,
                is_exact: one.finished,
            })
            .collect();
        let fit_centre = |rows: &[usize]| {
            CENTRE.fit(&matrix, rows, 0.0, |centres| {
                let of_row = |row: usize| centre_derivatives(targets[row], centres[row], SCALE);
                all.iter().map(|&row| of_row(row).weighted(examples[row].weight)).collect()
            })
        };

        let mut errors = targets.clone();
        for fold in folds.iter() {
            let centre = fit_centre(&fold.fitted);
            fold.held_out
                .iter()
                .for_each(|&row| errors[row].value -= centre.value_of(matrix.row(row)));
        }
        let fit_spread = |rows: &[usize]| {
            SPREAD.fit(&matrix, rows, SCALE.ln(), |values| {
                let of_row = |row: usize| spread_derivatives(errors[row], values[row].exp());
                all.iter().map(|&row| of_row(row).weighted(examples[row].weight)).collect()
            })
        };

        let mut by_source: BTreeMap<usize, Vec<HeldOutError>> = BTreeMap::new();
        for fold in folds.iter() {
            let log_spread = fit_spread(&fold.fitted);
            for &row in &fold.held_out {
                let value = errors[row].value / log_spread.value_of(matrix.row(row)).exp();
                let (group, weight) = (examples[row].family, examples[row].weight);
                by_source.entry(examples[row].source).or_default().push(HeldOutError {
                    error: Censored { value, ..errors[row] },
                    group,
                    weight,
                });
            }
        }
        let pooled = Quantiles::for_new_group(by_source.values().flatten().copied().collect());
        let errors = by_source
            .into_values()
            .map(Quantiles::for_new_group)
            .fold(pooled, Quantiles::with_lower_tail_of);
        Self { centre: fit_centre(&all), log_spread: fit_spread(&all), errors }
    }

    /// The forecast for a run that is `done` long. Its spread is multiplied by `widening`.
    pub fn forecast(&self, features: &[f32], guess: f64, done: f64, widening: f64) -> Forecast {
        let spread = widening * self.log_spread.value_of(features).exp();
        let centre = guess + self.centre.value_of(features);
        Forecast::new(done, self.errors.scaled(centre, spread), spread)
    }

    /// Whether it asks for no more than this many features.
    pub fn fits(&self, features: usize) -> bool {
        self.centre.fits(features) && self.log_spread.fits(features)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// A feature tells part of the length. The rest is a secret of the family, or luck.
    fn examples(families: std::ops::Range<usize>, deadline: f64) -> Vec<Example> {
        let mut examples = Vec::new();
        for family in families {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(family as u64);
            let (name, secret) = (random.random::<f32>(), random.random_range(-2.0..2.0));
            for _ in 0..6 {
                let size: f64 = random.random_range(0.0..6.0);
                let total = 1.0 + (size + secret + random.random_range(-0.5..0.5)).exp();
                let (features, finished) = (vec![size as f32, name], total < deadline);
                let total = total.min(deadline);
                examples.push(Example {
                    features,
                    guess: 3.0,
                    done: 1.0,
                    total,
                    finished,
                    family,
                    source: 0,
                    weight: 1.0,
                });
            }
        }
        examples
    }

    #[test]
    fn intervals_hold_on_new_families_although_many_runs_timed_out() {
        let model = GeneralModel::fit(&examples(0..60, 100.0));
        let new = examples(100..300, f64::INFINITY);
        let chance =
            |one: &Example| model.forecast(&one.features, 3.0, 1.0, 1.0).chance_within(one.total);
        let share = |is_outside: fn(f64) -> bool| {
            new.iter().filter(|one| is_outside(chance(one))).count() as f64 / new.len() as f64
        };
        let outside = [share(|chance| chance < 0.1), share(|chance| chance > 0.9)];
        assert!((0.03..0.15).contains(&outside[0]) && outside[1] < 0.15, "{outside:?}");
        let median = |size| model.forecast(&[size, 0.5], 3.0, 1.0, 1.0).quantile(0.5);
        assert!(median(5.0) > 10.0 * median(1.0));
    }
}
