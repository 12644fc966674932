//! Gradient boosting for any loss. `smartcore` has none that takes censored runs.

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use super::{
    histogram::{Derivatives, Growth},
    matrix::FeatureMatrix,
    tree::Tree,
};

/// Each tree sees this share of the features and of the rows, which is quicker and overfits less.
const FEATURE_SHARE: f64 = 0.3;
const ROW_SHARE: f64 = 0.6;

/// Leaves are rounded to multiples of one over this, to keep model files short.
const LEAF_RESOLUTION: f32 = 1e4;

/// A sum of trees.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Forest {
    base: f64,
    trees: Vec<Tree<f32>>,
}

impl Forest {
    pub fn value_of(&self, row: &[f32]) -> f64 {
        self.base + self.trees.iter().map(|tree| f64::from(*tree.leaf_of(row))).sum::<f64>()
    }

    pub fn fits(&self, features: usize) -> bool {
        self.trees.iter().all(|tree| tree.fits(features))
    }
}

/// How a forest is grown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boosting {
    pub rounds: usize,
    /// The share of each tree's Newton step that is taken.
    pub rate: f32,
    pub growth: Growth,
}

impl Boosting {
    /// Fits `rows` of the matrix, starting from `base`. Given the current prediction of each row of the
    /// matrix, `derivatives` gives those of its loss.
    pub fn fit(
        self,
        matrix: &FeatureMatrix,
        rows: &[usize],
        base: f64,
        mut derivatives: impl FnMut(&[f64]) -> Vec<Derivatives>,
    ) -> Forest {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let features = matrix.varying_features();
        let feature_count = (features.len() as f64 * FEATURE_SHARE).ceil() as usize;
        let mut values = vec![base; matrix.len()];
        let mut trees = Vec::new();
        for _ in 0..self.rounds {
            let features: Vec<_> =
                features.choose_multiple(&mut random, feature_count).copied().collect();
            let mut sample: Vec<_> =
                rows.iter().copied().filter(|_| random.random_bool(ROW_SHARE)).collect();
            let mut tree = self.growth.grow(matrix, &derivatives(&values), &features, &mut sample);
            self.shrink(&mut tree);
            for &row in rows {
                values[row] += f64::from(*tree.leaf_of(matrix.row(row)));
            }
            if tree != Tree::Leaf(0.0) {
                trees.push(tree);
            }
        }
        Forest { base, trees }
    }

    fn shrink(self, tree: &mut Tree<f32>) {
        /// A Newton step on a nearly flat loss would overshoot.
        const LONGEST_STEP: f32 = 3.0;
        match tree {
            Tree::Leaf(step) => {
                let shrunk = step.clamp(-LONGEST_STEP, LONGEST_STEP) * self.rate;
                *step = (shrunk * LEAF_RESOLUTION).round() / LEAF_RESOLUTION;
            }
            Tree::Split(_, _, below, above) => {
                self.shrink(below);
                self.shrink(above);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squared_loss_recovers_an_interaction() {
        let grid = (0..400).map(|cell| [cell % 20, cell / 20, cell % 3, cell % 7, 7]);
        let matrix =
            FeatureMatrix::new(grid.map(|row| row.map(|value| value as f32).to_vec()).collect());
        let truth = |row: &[f32]| if row[0] > 9.0 && row[1] > 4.0 { 2.0 } else { -1.0 };
        let boosting = Boosting {
            rounds: 600,
            rate: 0.3,
            growth: Growth { depth: 2, least: 1.0, ridge: 0.0 },
        };
        let forest = boosting.fit(&matrix, &(0..400).collect::<Vec<_>>(), 0.0, |values| {
            let of_row = |(row, value)| Derivatives {
                gradient: (value - truth(matrix.row(row))) as f32,
                hessian: 1.0,
            };
            values.iter().copied().enumerate().map(of_row).collect()
        });
        for row in (0..400).map(|row| matrix.row(row)) {
            assert!((forest.value_of(row) - truth(row)).abs() < 0.1, "{row:?}");
        }
    }
}
