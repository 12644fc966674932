//! Cuts a full tree back to the size that cross-validation supports.

use super::{
    example::{Example, Tally},
    gini::full_tree,
};
use crate::learn::{Folds, Tree};

/// A larger tree is too long for a person to read.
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

/// The first of `errors`, each measured on `count` runs, within a standard error of the lowest.
pub(super) fn simplest_near_best(errors: &[f64], count: usize) -> Option<usize> {
    let best = errors.iter().copied().reduce(f64::min)?;
    let slack = (best * (1.0 - best) / count.max(1) as f64).sqrt();
    errors.iter().position(|&error| error <= best + slack)
}

/// The tree without the splits whose two sides give the same class.
fn merged(tree: Tree<Tally>) -> Tree<Tally> {
    let Tree::Split(feature, threshold, below, above) = tree else { return tree };
    match (merged(*below), merged(*above)) {
        (Tree::Leaf(below), Tree::Leaf(above)) if below.is_long() == above.is_long() => {
            Tree::Leaf(below.joined(above))
        }
        (below, above) => Tree::split(feature, threshold, below, above),
    }
}

/// Joins the two leaves of the weakest split, repeatedly, until `leaves` are left.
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
        let joined = below.joined(above);
        return Some((joined.impurity() - below.impurity() - above.impurity(), joined, tree));
    }
    let Tree::Split(_, _, below, above) = tree else { return None };
    [below, above]
        .into_iter()
        .filter_map(|child| weakest_split(child))
        .min_by(|a, b| a.0.total_cmp(&b.0))
}
