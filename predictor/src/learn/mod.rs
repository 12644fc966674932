//! Decision trees and ensembles of them, on plain rows of numbers.
//!
//! One [grower](grow) builds them all. [`histogram`] gives it the splits for [boosting](boost), and [`extra_trees`]
//! those for a random forest.

mod boost;
mod extra_trees;
mod folds;
mod grow;
mod histogram;
mod matrix;
mod tree;

pub(crate) use boost::{Boosting, Forest};
pub use extra_trees::ExtraTrees;
pub(crate) use folds::Folds;
pub(crate) use histogram::{Derivatives, Growth};
pub(crate) use matrix::FeatureMatrix;
pub(crate) use tree::Tree;
