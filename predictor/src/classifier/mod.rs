//! Tells at the horizon whether a run will be long: the pipeline of Wu 2006, section 5.2.
//!
//! It balances the classes, [filters](filter) the features, picks a few by [beam search](beam),
//! and grows a [Gini tree](gini) on those, which it [prunes](prune).

mod beam;
mod example;
mod filter;
mod gini;
mod prune;

use rand::{SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use crate::learn::{Folds, Tree};
pub(crate) use example::Example;
pub use example::Tally;

const FOLDS: usize = 10;

/// The most runs of each class that are used. A tree of a few leaves gains nothing from more.
const CLASS_LIMIT: usize = 1500;

/// A tree, readable as rules.
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    /// A class, with the training runs that decided it.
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
        let candidates = filter::strong_and_distinct(&examples, names.len());
        let sets = beam::best_set_of_each_size(&examples, &candidates, &folds);
        let errors: Vec<f64> = sets.iter().map(|set| set.error).collect();
        let chosen = prune::simplest_near_best(&errors, examples.len())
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
