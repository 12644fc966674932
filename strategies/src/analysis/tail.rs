//! The tail index: α where the chance of outlasting t falls as t^-α.
//!
//! This is Hill's estimator with censoring. Past a threshold, the logarithm of a Pareto run is
//! exponential with rate α, so α is the runs that finished there over the logarithmic time that
//! all runs spent there. Each instance has its own threshold, so their scales do not matter.

use serde::Serialize;

use super::{Estimate, Sample, sample::Group};

/// With fewer finished runs in the tail, the interval spans more than a factor of six.
const FEWEST_RUNS: usize = 5;

/// The far end of the run times.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Tail {
    /// The tail index. Below 2 a Pareto tail has no variance, and below 1 no mean.
    #[serde(serialize_with = "Estimate::as_value_and_interval")]
    pub index: Estimate,
    /// The finished runs that it rests on.
    pub finished: usize,
    /// The share of all runs that lie past the threshold. Time-outs push it above a tenth, and the
    /// index then describes the body rather than the tail.
    pub share: f64,
}

/// What a tail index and its interval say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    /// So many runs timed out that the index describes the body of the distribution.
    Hidden,
    /// The index is below 1.
    VeryHeavy,
    /// It is below 2.
    Heavy,
    /// It is above 2.
    Light,
    /// Its interval holds 2.
    Unclear,
}

impl Tail {
    /// How heavy it is.
    pub fn weight(&self) -> Weight {
        // Past its 70th percentile, even an exponential distribution has an index below 2.
        const LARGEST_SHARE: f64 = 0.25;
        match self.index {
            _ if self.share > LARGEST_SHARE => Weight::Hidden,
            Estimate { high, .. } if high < 1.0 => Weight::VeryHeavy,
            Estimate { high, .. } if high < 2.0 => Weight::Heavy,
            Estimate { low, .. } if low > 2.0 => Weight::Light,
            _ => Weight::Unclear,
        }
    }

    pub(super) fn of<'a>(
        samples: impl IntoIterator<Item = &'a Sample>,
        with_interval: bool,
    ) -> Option<Self> {
        let (mut excesses, mut runs, mut unit) = (Vec::new(), 0, None);
        for sample in samples {
            let Some(threshold) = threshold(sample) else { continue };
            let past = sample.groups.iter().filter(|group| group.length > threshold);
            excesses.extend(past.map(|t| Group { length: (t.length / threshold).ln(), ..*t }));
            runs += sample.runs();
            unit = Some(sample.unit);
        }
        let excesses = Sample::from_groups(excesses, unit?);
        let finished = excesses.over();
        if finished < FEWEST_RUNS {
            return None;
        }
        let mut index = Estimate::point(rate(&excesses));
        if with_interval {
            let coarse = excesses.coarse();
            index = Estimate::bootstrap(index.value, |random| rate(&coarse.resampled(random)));
        }
        Some(Self { index, finished, share: excesses.runs() as f64 / runs as f64 })
    }
}

/// The length that the longest tenth of the finished runs exceed. Of more than 10,000 it takes a
/// smaller share, since the law holds only in the limit.
fn threshold(sample: &Sample) -> Option<f64> {
    let finished = sample.over() as f64;
    let wanted = (finished / 10.0).min(finished.powf(0.75)).round() as usize;
    let mut longer = 0;
    let at = sample.groups_over().rev().find(|group| {
        longer += group.count;
        longer > wanted
    })?;
    (wanted > 0 && at.length > 0.0).then_some(at.length)
}

fn rate(excesses: &Sample) -> f64 {
    let exposure: f64 = excesses.groups.iter().map(|t| t.count as f64 * t.length).sum();
    excesses.over() as f64 / exposure
}
