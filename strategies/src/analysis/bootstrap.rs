//! Bootstrap intervals, and the seeded randomness behind them.

use std::f64::consts::TAU;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::Serialize;

/// Enough to put ten replicates beyond each end of a 95% interval.
const REPLICATES: usize = 400;

/// A figure with its 95% bootstrap interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Estimate {
    /// The figure.
    pub value: f64,
    /// The interval's ends, if they were computed.
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    /// A figure without an interval.
    pub fn point(value: f64) -> Self {
        Self { value, interval: None }
    }

    /// The percentile interval of `replicate`, which computes the figure on a resample. A resample
    /// on which it is not a number is left out. Every call gets the same random draws.
    pub fn bootstrap(value: f64, mut replicate: impl FnMut(&mut Random) -> f64) -> Self {
        let [estimate] = Self::bootstrap_all([value], |random| [replicate(random)]);
        estimate
    }

    /// The same for several figures that come from one resample.
    pub fn bootstrap_all<const N: usize>(
        values: [f64; N],
        mut replicate: impl FnMut(&mut Random) -> [f64; N],
    ) -> [Self; N] {
        let mut random = Random::with_seed(2);
        let replicates: Vec<_> = (0..REPLICATES).map(|_| replicate(&mut random)).collect();
        std::array::from_fn(|figure| {
            let mut sorted: Vec<_> =
                replicates.iter().map(|all| all[figure]).filter(|one| !one.is_nan()).collect();
            sorted.sort_by(f64::total_cmp);
            let outside = sorted.len() / 40;
            let interval = (sorted.len() >= REPLICATES / 2)
                .then(|| [sorted[outside], sorted[sorted.len() - 1 - outside]]);
            Self { value: values[figure], interval }
        })
    }
}

/// Random draws that use only the raw generator, which is stable between versions of its crate.
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(super) fn new() -> Self {
        Self::with_seed(1)
    }

    /// The draws of a seed.
    pub fn with_seed(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Uniform between 0 and 1, and neither of them.
    pub(super) fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// A whole number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.uniform() * bound as f64) as usize
    }

    pub(super) fn normal(&mut self) -> f64 {
        (-2.0 * self.uniform().ln()).sqrt() * (TAU * self.uniform()).cos()
    }

    pub(super) fn poisson(&mut self, mean: usize) -> usize {
        let mean = mean as f64;
        if mean > 30.0 {
            return (mean + mean.sqrt() * self.normal()).round() as usize;
        }
        let (mut count, mut chance) = (0, (-mean).exp());
        let mut left = self.uniform();
        while left > chance && chance > 0.0 {
            left -= chance;
            count += 1;
            chance *= mean / count as f64;
        }
        count
    }

    /// A fold for each of `items`, with the folds as equal in size as can be.
    pub(super) fn deal(&mut self, items: usize, folds: u8) -> Vec<u8> {
        let mut dealt: Vec<u8> = (0..folds).cycle().take(items).collect();
        for last in (1..items).rev() {
            dealt.swap(last, self.below(last + 1));
        }
        dealt
    }
}
