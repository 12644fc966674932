//! The final tree: grown by `smartcore`, then cut back to the size that cross-validation supports.

use serde::Deserialize;
use smartcore::{
    linalg::basic::matrix::DenseMatrix,
    tree::decision_tree_classifier::{DecisionTreeClassifier, DecisionTreeClassifierParameters},
};

use super::{Example, Tally, simplest_near_best};
use crate::learn::{Folds, Tree};

const DEPTH: u16 = 6;
const SMALLEST_LEAF: usize = 3;

/// More rules than this are no longer read.
const MOST_LEAVES: usize = 16;

/// A tree over `features`. It has two leaves or more, unless the examples cannot be split.
pub(super) fn pruned_tree(examples: &[&Example], features: &[usize], folds: &Folds) -> Tree<Tally> {
    let mut errors = [0.0; MOST_LEAVES - 1];
    for fold in folds.iter() {
        let fitted: Vec<_> = fold.fitted.iter().map(|&row| examples[row]).collect();
        let mut tree = full_tree(&fitted, features);
        for leaves in (2..=MOST_LEAVES).rev() {
            prune(&mut tree, leaves);
            let held_out = fold.held_out.iter().map(|&row| examples[row]);
            let wrong = held_out.filter(|run| tree.leaf_of(&run.features).is_long() != run.is_long);
            errors[leaves - 2] += wrong.count() as f64 / examples.len() as f64;
        }
    }
    let mut tree = full_tree(examples, features);
    prune(&mut tree, 2 + simplest_near_best(&errors, examples.len()).unwrap_or(0));
    match tree {
        Tree::Split(feature, threshold, below, above) => {
            Tree::split(feature, threshold, merged(*below), merged(*above))
        }
        leaf => leaf,
    }
}

/// The tree without the splits whose two sides give the same verdict.
fn merged(tree: Tree<Tally>) -> Tree<Tally> {
    let Tree::Split(feature, threshold, below, above) = tree else { return tree };
    match (merged(*below), merged(*above)) {
        (Tree::Leaf(below), Tree::Leaf(above)) if below.is_long() == above.is_long() => {
            Tree::Leaf(joined(below, above))
        }
        (below, above) => Tree::split(feature, threshold, below, above),
    }
}

fn joined(a: Tally, b: Tally) -> Tally {
    Tally { short: a.short + b.short, long: a.long + b.long }
}

/// The part of `smartcore`'s tree that is needed. Its fields are private, but it serializes them.
#[derive(Default, Deserialize)]
struct Grown {
    nodes: Vec<GrownNode>,
}

#[derive(Deserialize)]
struct GrownNode {
    split_feature: usize,
    split_value: Option<f64>,
    true_child: Option<usize>,
    false_child: Option<usize>,
}

fn full_tree(examples: &[&Example], features: &[usize]) -> Tree<Tally> {
    grow(examples, features).unwrap_or_default().subtree(0, examples, features)
}

/// `None` if there is nothing to split: no run, no feature or one class.
fn grow(examples: &[&Example], features: &[usize]) -> Option<Grown> {
    let row = |example: &&Example| {
        features.iter().map(|&feature| f64::from(example.features[feature])).collect()
    };
    let rows = DenseMatrix::from_2d_vec(&examples.iter().map(row).collect()).ok()?;
    let labels: Vec<u8> = examples.iter().map(|example| u8::from(example.is_long)).collect();
    let limits = DecisionTreeClassifierParameters::default()
        .with_max_depth(DEPTH)
        .with_min_samples_leaf(SMALLEST_LEAF);
    let tree = DecisionTreeClassifier::fit(&rows, &labels, limits).ok()?;
    serde_json::to_value(&tree).and_then(serde_json::from_value).ok()
}

impl Grown {
    /// Our own form of the tree under `node`, with the `examples` that reach it counted.
    fn subtree(&self, node: usize, examples: &[&Example], features: &[usize]) -> Tree<Tally> {
        let Some(&GrownNode {
            split_feature,
            split_value: Some(threshold),
            true_child: Some(first),
            false_child: Some(second),
        }) = self.nodes.get(node)
        else {
            let long = examples.iter().filter(|example| example.is_long).count();
            return Tree::Leaf(Tally { short: (examples.len() - long) as u32, long: long as u32 });
        };
        let (feature, threshold) = (features[split_feature], threshold as f32);
        let (below, above): (Vec<_>, Vec<_>) =
            examples.iter().partition(|example| example.features[feature] <= threshold);
        Tree::split(
            feature,
            threshold,
            self.subtree(first, &below, features),
            self.subtree(second, &above, features),
        )
    }
}

/// Joins the two leaves whose split does least, again and again, until `leaves` are left.
fn prune(tree: &mut Tree<Tally>, leaves: usize) {
    for _ in leaves..tree.leaves() {
        if let Some((_, joined, split)) = weakest_split(tree) {
            *split = Tree::Leaf(joined);
        }
    }
}

/// Among the splits into two leaves, the one that removes least impurity, with that amount and the
/// leaf that would replace it.
fn weakest_split(tree: &mut Tree<Tally>) -> Option<(f64, Tally, &mut Tree<Tally>)> {
    if let Tree::Split(_, _, below, above) = tree
        && let (&Tree::Leaf(below), &Tree::Leaf(above)) = (&**below, &**above)
    {
        let joined = joined(below, above);
        return Some((impurity(joined) - impurity(below) - impurity(above), joined, tree));
    }
    let Tree::Split(_, _, below, above) = tree else { return None };
    [below, above]
        .into_iter()
        .filter_map(|child| weakest_split(child))
        .min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Gini's index, weighted by the number of runs.
fn impurity(Tally { short, long }: Tally) -> f64 {
    2.0 * f64::from(short) * f64::from(long) / f64::from(short + long).max(1.0)
}
