//! Beam search over sets of features, each scored by the cross-validated error of a Gini tree.
//!
//! That is some ten thousand trees, so they are grown from histograms.

use std::collections::BTreeSet;

use super::example::Example;
use crate::learn::{Derivatives, FeatureMatrix, Folds, Growth};

/// The thesis's width and number of epochs.
const WIDTH: usize = 10;
const LARGEST_SET: usize = 7;

const GROWTH: Growth = Growth { depth: 3, least: 3.0, ridge: 0.0 };

#[derive(Clone)]
pub(super) struct FeatureSet {
    pub features: Vec<usize>,
    pub error: f64,
}

/// The best set of one of the `candidates`, the best of two, and so on.
pub(super) fn best_set_of_each_size(
    examples: &[&Example],
    candidates: &[usize],
    folds: &Folds,
) -> Vec<FeatureSet> {
    let table =
        FeatureMatrix::new(examples.iter().map(|example| example.features.clone()).collect());
    let of_row = |example: &&Example| Derivatives {
        gradient: if example.is_long { -1.0 } else { 1.0 },
        hessian: 1.0,
    };
    let derivatives: Vec<Derivatives> = examples.iter().map(of_row).collect();
    let score = |features: Vec<usize>| {
        let mut mistakes = 0;
        for fold in folds.iter() {
            let tree = GROWTH.grow(&table, &derivatives, &features, &mut fold.fitted.clone());
            let is_wrong =
                |&&row: &&usize| (*tree.leaf_of(table.row(row)) > 0.0) != examples[row].is_long;
            mistakes += fold.held_out.iter().filter(is_wrong).count();
        }
        FeatureSet { features, error: mistakes as f64 / examples.len() as f64 }
    };

    let mut beam = vec![FeatureSet { features: Vec::new(), error: 0.5 }];
    let mut best = Vec::new();
    for _ in 0..LARGEST_SET.min(candidates.len()) {
        beam = extensions(&beam, candidates).into_iter().map(score).collect();
        beam.sort_by(|a, b| a.error.total_cmp(&b.error));
        beam.truncate(WIDTH);
        best.push(beam[0].clone());
    }
    best
}

/// Each set that has one feature more than a set of the beam.
fn extensions(beam: &[FeatureSet], candidates: &[usize]) -> BTreeSet<Vec<usize>> {
    let mut sets = BTreeSet::new();
    for FeatureSet { features, .. } in beam {
        for &candidate in candidates {
            if let Err(place) = features.binary_search(&candidate) {
                sets.insert([&features[..place], &[candidate], &features[place..]].concat());
            }
        }
    }
    sets
}
