//! Tells at the horizon whether a run will be long: the pipeline of Wu 2006, section 5.2.
//!
//! It balances the classes, [filters](filter) the features, picks a few by [beam search](beam),
//! and fits and [prunes](prune) a Gini tree on those.

mod beam;
mod filter;
mod prune;

use rand::{SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use crate::learn::{Folds, Tree};

const FOLDS: usize = 10;

/// The most runs of each class that are used. A tree of a few leaves gains nothing from more.
const CLASS_LIMIT: usize = 1500;

/// A run that outlasted the horizon.
#[derive(Clone, Debug)]
pub(crate) struct Example {
    pub features: Vec<f32>,
    pub is_long: bool,
    /// Runs of one group are never on both sides of a split.
    pub group: usize,
}

/// The training runs that reached a leaf.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// The short ones.
    pub short: u32,
    /// The long ones.
    pub long: u32,
}

impl Tally {
    /// Whether a run that reaches the leaf is called long.
    pub fn is_long(self) -> bool {
        self.long > self.short
    }

    /// The chance that such a run is long, by Laplace's rule.
    pub(crate) fn chance_of_long(self) -> f64 {
        (f64::from(self.long) + 1.0) / (f64::from(self.long) + f64::from(self.short) + 2.0)
    }
}

/// A tree, readable as rules.
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    /// A verdict.
    Leaf(Tally),
    /// A question about the run.
    Split {
        /// The feature that it asks about.
        feature: String,
        /// The greatest value that counts as below.
        threshold: f32,
        /// What follows for those values.
        below: Box<Rule>,
        /// What follows for the others.
        above: Box<Rule>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Classifier {
    /// The names of the features that the tree asks about, in the order of its indices.
    pub features: Vec<String>,
    pub tree: Tree<Tally>,
}

/// What the selection of features found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Selection {
    /// How many features were measured.
    pub measured: usize,
    /// How many passed the filter.
    pub filtered: usize,
    /// The lowest cross-validated error with one feature, with two, and so on. The search chose
    /// these sets for their errors, so they are optimistic.
    pub errors: Vec<f64>,
    /// The size that was chosen.
    pub chosen: usize,
}

impl Classifier {
    pub fn fit(examples: &[&Example], names: &[String], seed: u64) -> (Self, Selection) {
        let examples = balanced(examples, seed);
        let groups: Vec<usize> = examples.iter().map(|example| example.group).collect();
        let folds = Folds::new(&groups, FOLDS, seed);
        let candidates = filter::distinct_and_telling(&examples, names.len());
        let sets = beam::best_set_of_each_size(&examples, &candidates, &folds);
        let errors: Vec<f64> = sets.iter().map(|set| set.error).collect();
        let chosen = simplest_near_best(&errors, examples.len())
            .map_or(&[][..], |size| &sets[size].features);
        let tree = prune::pruned_tree(&examples, chosen, &folds);
        let mut features = Vec::new();
        let tree = renumbered(tree, names, &mut features);
        let selection = Selection {
            measured: names.len(),
            filtered: candidates.len(),
            errors,
            chosen: chosen.len(),
        };
        (Self { features, tree }, selection)
    }

    pub fn rules(&self) -> Rule {
        self.rule_of(&self.tree)
    }

    fn rule_of(&self, tree: &Tree<Tally>) -> Rule {
        match tree {
            Tree::Leaf(tally) => Rule::Leaf(*tally),
            Tree::Split(feature, threshold, below, above) => Rule::Split {
                feature: self.features[*feature].clone(),
                threshold: *threshold,
                below: Box::new(self.rule_of(below)),
                above: Box::new(self.rule_of(above)),
            },
        }
    }
}

/// As many short runs as long ones, drawn at random.
fn balanced<'a>(examples: &[&'a Example], seed: u64) -> Vec<&'a Example> {
    let mut shuffled = examples.to_vec();
    shuffled.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let (long, short): (Vec<_>, Vec<_>) = shuffled.into_iter().partition(|example| example.is_long);
    long.into_iter().zip(short).take(CLASS_LIMIT).flat_map(<[_; 2]>::from).collect()
}

/// The first of `errors`, each measured on `count` runs, within a standard error of the lowest.
fn simplest_near_best(errors: &[f64], count: usize) -> Option<usize> {
    let best = errors.iter().copied().reduce(f64::min)?;
    let slack = (best * (1.0 - best) / count.max(1) as f64).sqrt();
    errors.iter().position(|&error| error <= best + slack)
}

/// The tree with its features numbered as they come, and their names added to `used`.
fn renumbered(tree: Tree<Tally>, names: &[String], used: &mut Vec<String>) -> Tree<Tally> {
    let Tree::Split(feature, threshold, below, above) = tree else { return tree };
    let place = used.iter().position(|name| *name == names[feature]).unwrap_or_else(|| {
        used.push(names[feature].clone());
        used.len() - 1
    });
    Tree::split(place, threshold, renumbered(*below, names, used), renumbered(*above, names, used))
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    /// Runs with 20 features of noise, of which number 11 is a copy of number 3.
    fn examples(is_long: impl Fn(&[f32]) -> bool) -> Vec<Example> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
        let example = |run: usize| {
            let mut features: Vec<f32> = (0..20).map(|_| random.random()).collect();
            features[11] = 2.0 * features[3];
            Example { is_long: is_long(&features), features, group: run / 10 }
        };
        (0..600).map(example).collect()
    }

    fn fit(examples: &[Example]) -> Classifier {
        let names: Vec<String> = (0..20).map(|feature| format!("f{feature}")).collect();
        Classifier::fit(&examples.iter().collect::<Vec<_>>(), &names, 0).0
    }

    #[test]
    fn a_rule_of_two_features_comes_back_as_three_leaves() {
        let mut classifier = fit(&examples(|features| features[3] > 0.4 && features[7] > 0.5));
        classifier.features.sort();
        assert!(classifier.features == ["f3", "f7"] || classifier.features == ["f11", "f7"]);
        assert_eq!(classifier.tree.leaves(), 3);
    }

    #[test]
    fn one_class_gives_one_leaf() {
        assert_eq!(fit(&examples(|_| true)).tree.leaves(), 1);
    }
}
