//! Labelled runs, and counts of them.

use serde::{Deserialize, Serialize};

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
    /// Whether a run that reaches the leaf is classified as long.
    pub fn is_long(self) -> bool {
        self.long > self.short
    }

    pub(super) fn of(examples: &[&Example]) -> Self {
        let long = examples.iter().filter(|example| example.is_long).count();
        Self { short: (examples.len() - long) as u32, long: long as u32 }
    }

    pub(super) fn runs(self) -> u32 {
        self.short + self.long
    }

    pub(super) fn joined(self, other: Self) -> Self {
        Self { short: self.short + other.short, long: self.long + other.long }
    }

    /// Gini's index, weighted by the number of runs.
    pub(super) fn impurity(self) -> f64 {
        2.0 * f64::from(self.short) * f64::from(self.long) / f64::from(self.runs()).max(1.0)
    }

    /// The chance that such a run is long, by Laplace's rule.
    pub(crate) fn chance_of_long(self) -> f64 {
        (f64::from(self.long) + 1.0) / (f64::from(self.long) + f64::from(self.short) + 2.0)
    }
}
