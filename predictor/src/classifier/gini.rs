//! Grows the thesis's tree: each split is the one, of all thresholds, that lowers Gini's index most.
//!
//! `smartcore` 0.7 grows such trees too, but where values tie it can pass over the best split.

use super::example::{Example, Tally};
use crate::learn::Tree;

const DEPTH: usize = 6;
const SMALLEST_LEAF: u32 = 3;

struct Split {
    feature: usize,
    threshold: f32,
    impurity: f64,
}

/// The unpruned tree over `features`.
pub(super) fn full_tree(examples: &[&Example], features: &[usize]) -> Tree<Tally> {
    subtree(examples, features, DEPTH)
}

fn subtree(examples: &[&Example], features: &[usize], depth: usize) -> Tree<Tally> {
    let all = Tally::of(examples);
    let may_split = depth > 0 && all.impurity() > 0.0;
    let splits = features.iter().filter(|_| may_split).filter_map(|&one| best_split(examples, one));
    let Some(Split { feature, threshold, .. }) = purest(splits) else { return Tree::Leaf(all) };
    let (below, above): (Vec<_>, Vec<_>) =
        examples.iter().partition(|example| example.features[feature] <= threshold);
    let [below, above] = [below, above].map(|side| subtree(&side, features, depth - 1));
    Tree::split(feature, threshold, below, above)
}

fn best_split(examples: &[&Example], feature: usize) -> Option<Split> {
    let mut sorted = examples.to_vec();
    sorted.sort_by(|a, b| a.features[feature].total_cmp(&b.features[feature]));
    let (all, mut below) = (Tally::of(examples), Tally::default());
    purest(sorted.windows(2).filter_map(|pair| {
        below = below.joined(Tally::of(&pair[..1]));
        let above = Tally { short: all.short - below.short, long: all.long - below.long };
        let (last, next) = (pair[0].features[feature], pair[1].features[feature]);
        (last < next && below.runs().min(above.runs()) >= SMALLEST_LEAF).then(|| Split {
            feature,
            // The midpoint of adjacent floats may round up to the greater.
            threshold: last.midpoint(next).min(next.next_down()),
            impurity: below.impurity() + above.impurity(),
        })
    }))
}

fn purest(splits: impl Iterator<Item = Split>) -> Option<Split> {
    splits.min_by(|a, b| a.impurity.total_cmp(&b.impurity))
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
    fn no_leaf_is_too_small() {
        assert_eq!(tree(&[runs(9, 0.0, false), runs(2, 1.0, true)].concat()), leaf(9, 2));
    }
}
