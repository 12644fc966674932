//! Drops the features that are weak, and those that correlate with a stronger one.

use super::example::Example;
use crate::features::{deviation, mean};

/// Of two features that correlate more than this, only the stronger stays. It is the thesis's value.
const CORRELATION_LIMIT: f64 = 0.65;

/// A feature with less than this share of the best Fisher score is too weak.
const WEAKNESS_LIMIT: f64 = 0.01;

/// The beam search takes time in proportion to the features that stay.
const MOST_KEPT: usize = 24;

/// The features worth searching among, the strongest first.
pub(super) fn strong_and_distinct(examples: &[&Example], features: usize) -> Vec<usize> {
    let columns: Vec<Vec<f64>> =
        (0..features).map(|feature| standardized_ranks(examples, feature)).collect();
    let scores: Vec<f64> = columns.iter().map(|column| fisher_score(examples, column)).collect();
    let best = scores.iter().copied().fold(0.0, f64::max);
    let mut order: Vec<usize> =
        (0..features).filter(|&feature| scores[feature] > WEAKNESS_LIMIT * best).collect();
    order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    let mut kept: Vec<usize> = Vec::new();
    for feature in order {
        let repeats = |&other: &usize| {
            correlation(&columns[feature], &columns[other]).abs() > CORRELATION_LIMIT
        };
        if kept.len() < MOST_KEPT && !kept.iter().any(repeats) {
            kept.push(feature);
        }
    }
    kept
}

/// A tree sees only the order of values, so the filter uses ranks too: some features span many
/// orders of magnitude, and one outlier would decide a correlation.
fn standardized_ranks(examples: &[&Example], feature: usize) -> Vec<f64> {
    let values: Vec<f32> = examples.iter().map(|example| example.features[feature]).collect();
    let mut sorted = values.clone();
    sorted.sort_unstable_by(f32::total_cmp);
    let rank = |&value: &f32| {
        (sorted.partition_point(|&other| other < value)
            + sorted.partition_point(|&other| other <= value)) as f64
    };
    let ranks: Vec<f64> = values.iter().map(rank).collect();
    let (centre, spread) = (mean(&ranks), deviation(&ranks).max(f64::MIN_POSITIVE));
    ranks.iter().map(|rank| (rank - centre) / spread).collect()
}

/// The scatter between the classes over the scatter within them.
fn fisher_score(examples: &[&Example], column: &[f64]) -> f64 {
    let [short, long] = [false, true].map(|is_long| {
        let class = examples.iter().zip(column).filter(|(example, _)| example.is_long == is_long);
        class.map(|(_, &value)| value).collect::<Vec<_>>()
    });
    // The floor keeps a perfect feature from making all others look weak.
    let within = (deviation(&short).powi(2) + deviation(&long).powi(2)).max(0.1);
    (mean(&short) - mean(&long)).powi(2) / within
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constant_correlated_and_useless_features_are_dropped() {
        let example = |run: u16| {
            let (is_long, noise) = (run % 2 == 1, f32::from(run / 2));
            let shift = f32::from(is_long);
            let (strong, other) = (noise + 60.0 * shift, noise * 37.0 % 100.0 + 20.0 * shift);
            Example {
                features: vec![1.0, noise + 50.0 * shift, strong, noise % 2.0, other],
                is_long,
                group: 0,
            }
        };
        let examples: Vec<Example> = (0..200).map(example).collect();
        assert_eq!(strong_and_distinct(&examples.iter().collect::<Vec<_>>(), 5), [2, 4]);
    }
}
