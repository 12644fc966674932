//! The folds of a cross-validation.

use rand::{SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::table::PerformanceTable;

/// Which fold each instance of a table is tested in.
#[derive(Clone, Debug)]
pub struct Folds(pub(super) Vec<u32>);

impl Folds {
    /// The folds that come with `table`, if every instance has one and there are at least two.
    pub fn of(table: &PerformanceTable) -> Option<Self> {
        let folds = Self(table.rows().iter().map(|row| row.fold).collect::<Option<_>>()?);
        (folds.count() > 1).then_some(folds)
    }

    /// `count` random folds, each with its share of satisfaction and of optimization instances.
    pub fn random(table: &PerformanceTable, count: u32, seed: u64) -> Self {
        let mut order: Vec<_> = (0..table.rows().len()).collect();
        order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        order.sort_by_key(|&row| table.rows()[row].goal.optimizes());
        let mut folds = vec![0; order.len()];
        for (row, fold) in order.into_iter().zip((0..count).cycle()) {
            folds[row] = fold;
        }
        Self(folds)
    }

    /// The number of folds.
    pub fn count(&self) -> usize {
        self.names().len()
    }

    pub(super) fn names(&self) -> Vec<u32> {
        let mut names = self.0.clone();
        names.sort_unstable();
        names.dedup();
        names
    }
}
