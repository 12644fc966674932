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

    /// The chance that such a run is long, by Laplace's rule.
    pub(crate) fn chance_of_long(self) -> f64 {
        (f64::from(self.long) + 1.0) / (f64::from(self.long) + f64::from(self.short) + 2.0)
    }
}
