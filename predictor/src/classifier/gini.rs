//! Grows the thesis's tree with `smartcore`: each split is the one that lowers Gini's index most.
//!
//! Its classifier can miss the best split among tied values. Its regressor does not, and on a target
//! of 0 and 1 the squared error is half of Gini's index.

use serde::Deserialize;
use smartcore::{
    linalg::basic::matrix::DenseMatrix,
    tree::decision_tree_regressor::{DecisionTreeRegressor, DecisionTreeRegressorParameters},
};

use super::example::{Example, Tally};
use crate::learn::Tree;

const DEPTH: u16 = 6;
const SMALLEST_LEAF: usize = 3;

/// A node as `smartcore` serializes it, which is the only way to read one.
#[derive(Deserialize)]
struct Node {
    split_feature: usize,
    split_value: Option<f64>,
    true_child: Option<usize>,
    false_child: Option<usize>,
}

/// The unpruned tree over `features`, whose values are finite.
pub(super) fn full_tree(examples: &[&Example], features: &[usize]) -> Tree<Tally> {
    if examples.is_empty() || features.is_empty() {
        return Tree::Leaf(Tally::of(examples));
    }
    let nodes =
        grow(examples, features).expect("the pinned `smartcore` fits any table with a cell");
    subtree(&nodes, 0, examples, features)
}

fn grow(examples: &[&Example], features: &[usize]) -> Option<Vec<Node>> {
    let row =
        |example: &&Example| features.iter().map(|&f| f64::from(example.features[f])).collect();
    let rows = DenseMatrix::from_2d_vec(&examples.iter().map(row).collect()).ok()?;
    let targets = Vec::from_iter(examples.iter().map(|example| f64::from(example.is_long)));
    // It counts the leaves as a level, and breaks ties between features at random.
    let parameters = DecisionTreeRegressorParameters { seed: Some(0), ..Default::default() }
        .with_max_depth(DEPTH + 1)
        .with_min_samples_leaf(SMALLEST_LEAF);
    let tree = serde_json::to_value(DecisionTreeRegressor::fit(&rows, &targets, parameters).ok()?);
    Vec::deserialize(&tree.ok()?["tree_regressor"]["nodes"]).ok()
}

/// The tree under a node, with the examples that reach each leaf counted.
fn subtree(nodes: &[Node], node: usize, examples: &[&Example], features: &[usize]) -> Tree<Tally> {
    let (Node { split_feature, split_value, true_child, false_child }, all) =
        (&nodes[node], Tally::of(examples));
    let split = split_value.zip(true_child.zip(*false_child)).filter(|_| all.impurity() > 0.0);
    let Some((midpoint, (first, second))) = split else { return Tree::Leaf(all) };
    // The midpoint of adjacent floats may round up to the greater.
    let nearest = midpoint as f32;
    let threshold = if f64::from(nearest) > midpoint { nearest.next_down() } else { nearest };
    let feature = features[*split_feature];
    let (below, above): (Vec<_>, Vec<_>) =
        examples.iter().partition(|example| example.features[feature] <= threshold);
    let below = subtree(nodes, first, &below, features);
    Tree::split(feature, threshold, below, subtree(nodes, second, &above, features))
}

#[cfg(test)]
mod tests {
    use rand::{SeedableRng, seq::SliceRandom};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    fn runs(count: usize, value: f32, is_long: bool) -> Vec<Example> {
        vec![Example { features: vec![value], is_long, group: 0 }; count]
    }

    fn tree(examples: &[Example]) -> Tree<Tally> {
        full_tree(&Vec::from_iter(examples), &[0])
    }

    fn leaf(short: u32, long: u32) -> Tree<Tally> {
        Tree::Leaf(Tally { short, long })
    }

    #[test]
    fn tied_values_are_split_in_whatever_order_the_runs_come() {
        let mut examples = [runs(29, 0.0, false), runs(7, 0.0, true), runs(22, 1.0, true)].concat();
        for seed in 0..50 {
            examples.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
            assert_eq!(tree(&examples), Tree::split(0, 0.5, leaf(29, 7), leaf(0, 22)));
        }
    }

    #[test]
    fn adjacent_floats_are_told_apart() {
        for low in [1f32, 1f32.next_up()] {
            let examples = [runs(3, low, false), runs(3, low.next_up(), true)].concat();
            assert_eq!(tree(&examples), Tree::split(0, low, leaf(3, 0), leaf(0, 3)));
        }
    }

    #[test]
    fn the_tree_is_as_deep_as_allowed() {
        let stripes = (0..200_u8).flat_map(|value| runs(3, value.into(), value % 2 == 0));
        fn depth(tree: &Tree<Tally>) -> u16 {
            let Tree::Split(.., below, above) = tree else { return 0 };
            1 + depth(below).max(depth(above))
        }
        assert_eq!(depth(&tree(&Vec::from_iter(stripes))), DEPTH);
    }

    #[test]
    fn no_leaf_is_too_small() {
        assert_eq!(tree(&[runs(9, 0.0, false), runs(2, 1.0, true)].concat()), leaf(9, 2));
    }
}
