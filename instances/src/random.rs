//! Ranges and shuffles over the raw generator, since those of `rand` change between its versions.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A number below `bound`, with a bias under `bound` / 2^64.
#[inline]
pub fn below(bound: usize, random: &mut impl RngCore) -> usize {
    ((u128::from(random.next_u64()) * bound as u128) >> 64) as usize
}

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    #[inline]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        below(bound, &mut self.0)
    }

    /// The numbers below `count`, in random order.
    pub(crate) fn permutation(&mut self, count: usize) -> Vec<usize> {
        let mut numbers: Vec<_> = (0..count).collect();
        for last in (1..count).rev() {
            numbers.swap(last, self.below(last + 1));
        }
        numbers
    }
}
