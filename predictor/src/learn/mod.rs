//! Trees, and the ways to grow them, that know nothing of runs.

mod boost;
mod folds;
mod grow;
mod table;
mod tree;

pub(crate) use boost::{Boosting, Forest};
pub(crate) use folds::Folds;
pub(crate) use grow::{Growth, Pull};
pub(crate) use table::Table;
pub(crate) use tree::Tree;
