//! Expected values come from the thesis, from closed forms, from exhaustive search or from a
//! simulation that shares nothing with the code under test.

mod estimates;
mod programs;
mod thesis;

use rand::Rng;

use super::{bootstrap::Random, *};
use crate::{Strategy, Unit};

/// Runs of these lengths, which time out at `limit`.
fn sample(lengths: impl IntoIterator<Item = f64>, limit: f64) -> Sample {
    let run = |length: f64| RunLength { length: length.min(limit), finished: length <= limit };
    Sample::new(lengths.into_iter().map(run), Unit::Seconds)
}

/// Each length as often as is said.
fn repeated(counts: &[(f64, usize)]) -> Vec<f64> {
    counts.iter().flat_map(|&(length, count)| vec![length; count]).collect()
}

/// Evenly spaced quantiles of the Pareto distribution that starts at 1.
fn pareto(alpha: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| ((i as f64 + 0.5) / count as f64).powf(-1.0 / alpha)).collect()
}

fn curve(lengths: &[f64]) -> Survival {
    Survival::new(&sample(lengths.iter().copied(), f64::INFINITY))
}

fn conditions(deadline: f64, overhead: f64) -> Conditions {
    Conditions { deadline, overhead, min_cutoff: 0.0 }
}

fn expect(survival: &Survival, spec: &str, conditions: Conditions) -> Expectation {
    survival.expect(&spec.parse().unwrap(), conditions).unwrap()
}

/// The total of one search that draws its runs from `lengths`, if it finishes by the deadline.
fn search(
    lengths: &[f64],
    strategy: &Strategy,
    unit: Unit,
    conditions: Conditions,
    random: &mut Random,
) -> Option<f64> {
    let mut spent = 0.0;
    for cutoff in strategy.cutoffs(unit).unwrap() {
        let (length, cutoff) = (
            lengths[random.random_range(0..lengths.len())],
            cutoff.min(conditions.deadline - spent),
        );
        if length < cutoff || (length == cutoff && unit == Unit::Seconds) {
            return Some(spent + length);
        }
        spent += cutoff + conditions.overhead;
        if spent >= conditions.deadline {
            break;
        }
    }
    None
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance}");
}
