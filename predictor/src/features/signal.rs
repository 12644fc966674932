//! Statistics of the shape of one series (Wu 2006, section 5.2).

use std::sync::{Arc, LazyLock};

use rustfft::{Fft, FftPlanner, num_complex::Complex};
use tailcut_strategies::Trace;

/// Every series is resampled to this many points, so that runs of any length can be compared.
const POINTS: usize = 128;

/// The frequencies that count as low, not counting zero.
const LOW_FREQUENCIES: usize = 10;

/// The width of the Gaussian filter, in points. It removes the jitter between sibling nodes.
const FILTER_WIDTH: f64 = 2.0;

/// A filtered series jumps where it changes faster than a step of this share of its range would.
const JUMP: f64 = 0.05;

/// The fewest points of a flat region.
const SHORTEST_REGION: usize = 3;

static TRANSFORM: LazyLock<Arc<dyn Fft<f64>>> =
    LazyLock::new(|| FftPlanner::new().plan_fft_forward(POINTS));

/// One number about a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statistic {
    Min,
    Max,
    Mean,
    Deviation,
    Last,
    TotalPower,
    LowPower,
    FlatCount,
    FlatSpread,
    FlatLength,
}

impl Statistic {
    pub const NAMED: [(Self, &str); 10] = [
        (Self::Min, "min"),
        (Self::Max, "max"),
        (Self::Mean, "mean"),
        (Self::Deviation, "deviation"),
        (Self::Last, "last"),
        (Self::TotalPower, "total_power"),
        (Self::LowPower, "low_power"),
        (Self::FlatCount, "flat_count"),
        (Self::FlatSpread, "flat_spread"),
        (Self::FlatLength, "flat_length"),
    ];

    pub fn of(self, signal: &Signal) -> f64 {
        let points = &signal.points;
        match self {
            Self::Min => signal.min,
            Self::Max => signal.max,
            Self::Mean => mean(points),
            Self::Deviation => deviation(points),
            Self::Last => points[POINTS - 1],
            Self::TotalPower => signal.spectrum().iter().sum(),
            // A real signal has each frequency twice.
            Self::LowPower => 2.0 * signal.spectrum()[1..=LOW_FREQUENCIES].iter().sum::<f64>(),
            Self::FlatCount => signal.flat_regions().len() as f64,
            Self::FlatSpread => deviation(&signal.flat_lengths()),
            // One region over the whole run scores 1, and many short ones far less.
            Self::FlatLength => {
                let weight = |length: &f64| (4.0 * length).exp_m1() / 4f64.exp_m1();
                signal.flat_lengths().iter().map(weight).sum()
            }
        }
    }
}

/// A stretch of a run in which a series hardly moved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlatRegion {
    /// Where it starts, as a share of the observations.
    pub start: f64,
    /// Where it ends.
    pub end: f64,
    /// The mean of the series there.
    pub level: f64,
}

/// A series, evenly spaced over the observations of its run.
#[derive(Clone, Debug)]
pub struct Signal {
    points: [f64; POINTS],
    min: f64,
    max: f64,
}

impl Signal {
    /// Spreads the samples of a trace, each as wide as its bucket. No samples make a zero signal.
    pub(crate) fn from_samples(samples: &[f64]) -> Self {
        let width = |index| Trace::bucket_size(index) as f64;
        let scale = POINTS as f64 / (0..samples.len()).map(width).sum::<f64>();
        let mut points = [0.0; POINTS];
        let mut start = 0.0;
        for (index, sample) in samples.iter().enumerate() {
            let end = start + width(index) * scale;
            let covered = points.iter_mut().enumerate().take(end.ceil() as usize);
            for (place, point) in covered.skip(start as usize) {
                *point += sample * (end.min(place as f64 + 1.0) - start.max(place as f64));
            }
            start = end;
        }
        let extreme = |pick| samples.iter().copied().reduce(pick).unwrap_or(0.0);
        Self { points, min: extreme(f64::min as fn(f64, f64) -> f64), max: extreme(f64::max) }
    }

    /// Its values.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The stretches between the jumps that are left after a Gaussian filter.
    pub fn flat_regions(&self) -> Vec<FlatRegion> {
        let filtered = self.filtered();
        let steepest = JUMP * (self.max - self.min) / (FILTER_WIDTH * std::f64::consts::TAU.sqrt());
        let rounding = 1e-9 * self.max.abs();
        let mut start = 0;
        let mut regions = Vec::new();
        for stretch in filtered.chunk_by(|a, b| (a - b).abs() <= steepest + rounding) {
            let end = start + stretch.len();
            if stretch.len() >= SHORTEST_REGION {
                let share = |point| point as f64 / POINTS as f64;
                regions.push(FlatRegion {
                    start: share(start),
                    end: share(end),
                    level: mean(stretch),
                });
            }
            start = end;
        }
        regions
    }

    fn flat_lengths(&self) -> Vec<f64> {
        self.flat_regions().iter().map(|region| region.end - region.start).collect()
    }

    fn filtered(&self) -> [f64; POINTS] {
        const REACH: usize = 3 * FILTER_WIDTH as usize;
        let kernel: [f64; 2 * REACH + 1] = std::array::from_fn(|place| {
            (-0.5 * (place.abs_diff(REACH) as f64 / FILTER_WIDTH).powi(2)).exp()
        });
        let total: f64 = kernel.iter().sum();
        std::array::from_fn(|centre| {
            let point =
                |place: usize| self.points[(centre + place).saturating_sub(REACH).min(POINTS - 1)];
            kernel.iter().enumerate().map(|(place, weight)| weight * point(place)).sum::<f64>()
                / total
        })
    }

    /// The power at each frequency, scaled so that the powers add up to the mean square.
    fn spectrum(&self) -> [f64; POINTS] {
        let mut buffer = self.points.map(|point| Complex::from(point / POINTS as f64));
        TRANSFORM.process(&mut buffer);
        buffer.map(|amplitude| amplitude.norm_sqr())
    }
}

/// A value that a tree can compare and a model file can hold.
pub(super) fn finite(value: f64) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(-1e30, 1e30) as f32 }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(crate) fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values);
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    (squares / values.len().max(1) as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::{Statistic::*, *};

    fn signal(value: impl Fn(f64) -> f64) -> Signal {
        Signal::from_samples(&(0..128).map(|at| value(f64::from(at) / 128.0)).collect::<Vec<_>>())
    }

    #[track_caller]
    fn assert_near(statistic: Statistic, signal: &Signal, expected: f64, within: f64) {
        let value = statistic.of(signal);
        assert!((value - expected).abs() <= within, "{statistic:?} is {value}, not {expected}");
    }

    #[test]
    fn a_sine_has_half_its_squared_amplitude_as_power() {
        let waves = signal(|at| 5.0 + 2.0 * (TAU * 4.0 * at).sin() + 3.0 * (TAU * 32.0 * at).sin());
        assert_near(Mean, &waves, 5.0, 1e-9);
        assert_near(LowPower, &waves, 2.0, 1e-9);
        assert_near(TotalPower, &waves, 25.0 + 2.0 + 4.5, 1e-9);
        assert_near(Deviation, &waves, 6.5f64.sqrt(), 1e-9);
    }

    #[test]
    fn a_jittery_staircase_has_one_flat_region_a_step() {
        let level = |at| {
            if at < 0.25 {
                10.0
            } else if at < 0.5 {
                30.0
            } else {
                20.0
            }
        };
        let stairs = signal(|at| level(at) + (TAU * 64.0 * at).cos());
        let levels: Vec<f64> =
            stairs.flat_regions().iter().map(|flat| flat.level.round()).collect();
        assert_eq!(levels, [10.0, 30.0, 20.0]);
        assert_near(FlatSpread, &stairs, deviation(&[0.25, 0.25, 0.5]), 0.02);
        assert_near(Min, &stairs, 9.0, 1e-9);
        assert_near(Max, &stairs, 31.0, 1e-9);
        assert!(FlatLength.of(&stairs) < 0.2);
    }

    #[test]
    fn a_constant_is_one_flat_region_at_any_length() {
        for length in [1, 7, 128, 333] {
            let constant = Signal::from_samples(&vec![0.3; length]);
            assert_near(FlatCount, &constant, 1.0, 0.0);
            assert_near(FlatLength, &constant, 1.0, 1e-9);
            assert_near(Last, &constant, 0.3, 1e-9);
        }
    }

    #[test]
    fn later_samples_weigh_as_much_as_their_buckets() {
        // The 64 samples after the first 128 stand for 128 observations too.
        let samples = [vec![0.0; 128], vec![1.0; 64]].concat();
        assert_near(Mean, &Signal::from_samples(&samples), 0.5, 1e-9);
    }
}
