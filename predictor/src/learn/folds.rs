//! Splits for cross-validation that keep each group of rows together.

use rand::{SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The rows to fit on, and those to score on.
#[derive(Clone, Debug)]
pub(crate) struct Fold {
    pub fitted: Vec<usize>,
    pub held_out: Vec<usize>,
}

/// Folds in which each row is held out once.
#[derive(Clone, Debug)]
pub(crate) struct Folds(Vec<Fold>);

impl Folds {
    /// Deals the groups at random into `count` folds, or into one each if they are fewer. `groups`
    /// has the group of each row.
    pub fn new(groups: &[usize], count: usize, seed: u64) -> Self {
        let mut distinct = groups.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let count = count.min(distinct.len());
        let mut dealt: Vec<usize> = (0..distinct.len()).map(|place| place % count).collect();
        dealt.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let fold_of = |row: usize| dealt[distinct.partition_point(|&group| group < groups[row])];
        let fold = |fold| {
            let (held_out, fitted) = (0..groups.len()).partition(|&row| fold_of(row) == fold);
            Fold { fitted, held_out }
        };
        Self((0..count).map(fold).collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Fold> {
        self.0.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_is_held_out_once_and_never_beside_its_group() {
        let groups: Vec<usize> = (0..100).map(|row| row * 7 % 13 * 5).collect();
        let mut held_out = Vec::new();
        for fold in Folds::new(&groups, 4, 1).iter() {
            let is_fitted = |group| fold.fitted.iter().any(|&row| groups[row] == group);
            assert!(fold.held_out.iter().all(|&row| !is_fitted(groups[row])));
            held_out.extend(fold.held_out.clone());
        }
        held_out.sort_unstable();
        assert_eq!(held_out, (0..100).collect::<Vec<_>>());
    }
}
