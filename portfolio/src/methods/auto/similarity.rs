//! Finds an instance's neighbours: the training instances that most often share its leaf in a random forest.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;
use tailcut_predictor::ExtraTrees;

use crate::training::{Neighbour, TrainingSet};

/// Small tables gain from many trees. Large ones get fewer, to keep a schedule within about 10 ms.
const TREES: (usize, usize) = (24, 300);
const INSTANCES_IN_ALL_TREES: usize = 120_000;
/// Only the heaviest neighbours are kept, which bounds the time for a schedule.
const MOST_NEIGHBOURS: usize = 64;

pub struct Similarity {
    forest: ExtraTrees,
    /// The table's index of each feature of the forest.
    features: Vec<usize>,
    pub trees: usize,
    seed: u64,
}

impl Similarity {
    /// `targets` has one number for each training instance and solver.
    pub fn new(training: &TrainingSet, features: &[usize], targets: &[f32], seed: u64) -> Self {
        let mut columns: Vec<_> =
            features.iter().map(|&feature| (feature, Vec::with_capacity(training.len()))).collect();
        for row in &training.rows {
            for (feature, values) in &mut columns {
                values.push(coordinate(&row.features, *feature));
            }
        }
        columns.retain(|(_, values)| values.iter().any(|&value| value != values[0]));
        let (features, columns) = columns.into_iter().unzip();
        let trees = (INSTANCES_IN_ALL_TREES / training.len()).clamp(TREES.0, TREES.1);
        Self {
            forest: ExtraTrees::new(columns, targets, training.solvers()),
            features,
            trees,
            seed,
        }
    }

    /// The neighbours of each instance, heaviest first.
    pub fn neighbourhoods(&self, instances: &[&[Option<f64>]]) -> Vec<Vec<Neighbour>> {
        let query = |values: &&[Option<f64>]| {
            self.features.iter().map(|&feature| coordinate(values, feature)).collect()
        };
        let queries: Vec<Vec<f32>> = instances.iter().map(query).collect();
        let weights = self.forest.weights(&queries, self.trees, self.seed);
        let neighbours = |(query, weights): (&Vec<f32>, Vec<f32>)| {
            // The trees would take an instance without any known feature for a very small one.
            if query.iter().all(|value| value.is_infinite()) {
                Vec::new()
            } else {
                heaviest(&weights)
            }
        };
        queries.iter().zip(weights).map(neighbours).collect()
    }
}

fn heaviest(weights: &[f32]) -> Vec<Neighbour> {
    let neighbour = |(instance, &weight): (_, &f32)| Neighbour {
        instance,
        weight: weight.into(),
        distance: None,
    };
    let met = weights.iter().enumerate().filter(|&(_, &weight)| weight > 0.0);
    let mut neighbours: Vec<_> = met.map(neighbour).collect();
    // Ties are broken by a hash. By index, they would all go to the first family of a sorted table.
    let hash =
        |neighbour: &Neighbour| SplitMix64::seed_from_u64(neighbour.instance as u64).next_u64();
    neighbours.sort_by(|a, b| b.weight.total_cmp(&a.weight).then_with(|| hash(a).cmp(&hash(b))));
    neighbours.truncate(MOST_NEIGHBOURS);
    neighbours
}

/// A missing value is below all others, so that a split can set it apart.
fn coordinate(features: &[Option<f64>], feature: usize) -> f32 {
    let value = features.get(feature).copied().flatten();
    value.map_or(f32::NEG_INFINITY, |value| (value as f32).clamp(f32::MIN, f32::MAX))
}
