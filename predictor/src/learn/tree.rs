//! A decision tree, as it is used and stored.

use serde::{Deserialize, Serialize};

/// A tree with leaves of type `L`. A stored split is `[feature, threshold, below, above]`: unlike
/// indices, nested values cannot form a cycle in a damaged file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Tree<L> {
    /// Rows whose feature is at most the threshold go to the first child.
    Split(usize, f32, Box<Self>, Box<Self>),
    Leaf(L),
}

impl<L> Tree<L> {
    pub fn split(feature: usize, threshold: f32, below: Self, above: Self) -> Self {
        Self::Split(feature, threshold, Box::new(below), Box::new(above))
    }

    /// The leaf of `row`, which must have each feature that the tree [needs](Self::fits).
    pub fn leaf_of(&self, row: &[f32]) -> &L {
        let mut tree = self;
        loop {
            match tree {
                Self::Leaf(leaf) => return leaf,
                Self::Split(feature, threshold, below, above) => {
                    tree = if row[*feature] <= *threshold { below } else { above };
                }
            }
        }
    }

    /// Whether rows of this many features are enough for it.
    pub fn fits(&self, features: usize) -> bool {
        match self {
            Self::Leaf(_) => true,
            Self::Split(feature, _, below, above) => {
                *feature < features && below.fits(features) && above.fits(features)
            }
        }
    }

    pub fn leaves(&self) -> usize {
        match self {
            Self::Leaf(_) => 1,
            Self::Split(_, _, below, above) => below.leaves() + above.leaves(),
        }
    }
}
