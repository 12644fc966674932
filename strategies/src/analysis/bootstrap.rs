//! Percentile bootstrap intervals, and the seeded random draws behind them.

use std::f64::consts::TAU;

use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Serialize, Serializer, ser::SerializeStruct};

/// Enough to put ten replicates beyond each end of a 95% interval.
const REPLICATES: usize = 400;

/// A figure with its 95% bootstrap interval. Where the data give no interval, its ends are infinite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Estimate {
    /// The ends of the interval, if there is one.
    pub fn interval(self) -> Option<[f64; 2]> {
        Some([self.low, self.high]).filter(|&ends| ends != [f64::NEG_INFINITY, f64::INFINITY])
    }

    /// A figure without an interval.
    #[doc(hidden)]
    pub fn point(value: f64) -> Self {
        Self { value, low: f64::NEG_INFINITY, high: f64::INFINITY }
    }

    /// `value`, with the interval of `figure` over resamples of `items`, drawn with replacement.
    /// Lists of one length get the same draws, so their figures are paired.
    #[doc(hidden)]
    pub fn by_resampling<T>(value: f64, items: &[T], figure: impl Fn(&[&T]) -> f64) -> Self {
        if items.is_empty() {
            return Self::point(value);
        }
        Self::bootstrap(value, |random| {
            let draw = |_| &items[random.random_range(0..items.len())];
            figure(&Vec::from_iter(items.iter().map(draw)))
        })
    }

    /// `value`, with the interval of `replicate`, which computes the figure on one resample. A
    /// replicate that is NaN is left out, and if most are, there is no interval.
    pub(super) fn bootstrap(value: f64, mut replicate: impl FnMut(&mut Random) -> f64) -> Self {
        let [estimate] = Self::bootstrap_all([value], |random| [replicate(random)]);
        estimate
    }

    /// The same for several figures that come from one resample.
    pub(super) fn bootstrap_all<const N: usize>(
        values: [f64; N],
        mut replicate: impl FnMut(&mut Random) -> [f64; N],
    ) -> [Self; N] {
        let mut random = Random::with_seed(2);
        let replicates: Vec<_> = (0..REPLICATES).map(|_| replicate(&mut random)).collect();
        std::array::from_fn(|figure| {
            let value = values[figure];
            let mut sorted: Vec<_> =
                replicates.iter().map(|all| all[figure]).filter(|one| !one.is_nan()).collect();
            if sorted.len() < REPLICATES / 2 {
                return Self::point(value);
            }
            sorted.sort_by(f64::total_cmp);
            let outside = sorted.len() / 40;
            Self { value, low: sorted[outside], high: sorted[sorted.len() - 1 - outside] }
        })
    }

    /// Writes `{value, interval}`, the form that an estimate has in the JSON of an analysis.
    pub(super) fn as_value_and_interval<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut fields = out.serialize_struct("Estimate", 2)?;
        fields.serialize_field("value", &self.value)?;
        fields.serialize_field("interval", &self.interval())?;
        fields.end()
    }
}

/// A seeded generator, with the distributions that `rand` lacks.
pub(super) struct Random(Xoshiro256PlusPlus);

impl RngCore for Random {
    fn next_u32(&mut self) -> u32 {
        self.0.next_u32()
    }

    fn next_u64(&mut self) -> u64 {
        self.0.next_u64()
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }
}

impl Random {
    pub(super) fn new() -> Self {
        Self::with_seed(1)
    }

    pub(super) fn with_seed(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Uniform in the open interval from 0 to 1.
    pub(super) fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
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
            dealt.swap(last, self.random_range(0..=last));
        }
        dealt
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `rand` does not promise the same ranges in every version, and published figures rest on them.
    #[test]
    fn a_draw_from_a_range_is_the_scaled_raw_number() {
        let (mut ranged, mut raw) = (Random::new(), Random::new());
        for bound in 1..1000_usize {
            assert_eq!(ranged.random_range(0..bound), (raw.uniform() * bound as f64) as usize);
        }
    }

    #[test]
    fn the_interval_of_a_mean_is_two_standard_errors_each_way() {
        let coins = Vec::from_iter((0..400).map(|toss| f64::from(toss % 2)));
        let mean = |drawn: &[&f64]| drawn.iter().copied().sum::<f64>() / 400.0;
        let Estimate { low, high, .. } = Estimate::by_resampling(0.5, &coins, mean);
        // The standard error is 0.5 / √400.
        assert!((low - 0.451).abs() < 0.01 && (high - 0.549).abs() < 0.01, "{low} to {high}");
        assert_eq!(Estimate::by_resampling(0.5, &coins, |_| f64::NAN).interval(), None);
        assert_eq!(Estimate::by_resampling(0.5, &[], mean).interval(), None);
    }
}
