//! Scores trials, with paired bootstrap intervals.
//!
//! Trials of one instance are alike, so a resample draws whole instances. It draws the same ones
//! for every strategy, so an instance that is hard for all does not widen the interval of a ratio.

use serde::Serialize;
use tailcut_strategies::analysis::Estimate;

use super::source::Trial;

/// Percentile intervals from fewer instances or seeds than this are far too narrow.
const FEWEST_GROUPS: usize = 5;

/// One strategy's trials: a row for each instance, and in it a trial for each seed.
#[derive(Clone, Debug)]
pub(crate) struct Trials(pub(super) Vec<Vec<Trial>>);

/// What a resample draws, and so what the intervals generalize to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Resampled {
    /// Other instances of the same kind.
    Instances,
    /// Other seeds on these instances, which are too few to generalize from.
    Seeds,
    /// There are too few of both.
    Nothing,
}

/// A number that describes a trial.
#[derive(Clone, Copy)]
pub(crate) enum Measure {
    Solved,
    Length,
    /// The length, twice over for a time-out.
    Par2,
    Seconds,
    Restarts,
}

impl Measure {
    fn of(self, trial: &Trial) -> f64 {
        match self {
            Self::Solved => f64::from(trial.solved),
            Self::Par2 if !trial.solved => 2.0 * trial.length,
            Self::Length | Self::Par2 => trial.length,
            Self::Seconds => trial.seconds.unwrap_or(f64::NAN),
            Self::Restarts => trial.restarts as f64,
        }
    }
}

impl Trials {
    /// From trials that went round some `instances` in turn, and stopped anywhere. Seeds can only be
    /// resampled if every instance has them all, so with few instances a last part round is left out.
    pub(crate) fn dealt(trials: impl ExactSizeIterator<Item = Trial>, instances: usize) -> Self {
        let instances = instances.min(trials.len());
        let spare = if instances < FEWEST_GROUPS { trials.len() % instances } else { 0 };
        let (mut rows, kept) = (vec![Vec::new(); instances], trials.len() - spare);
        for (place, trial) in trials.take(kept).enumerate() {
            rows[place % instances].push(trial);
        }
        Self(rows)
    }

    /// The number of instances, and the most trials of one.
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.0.len(), self.0.first().map_or(0, Vec::len))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Trial> {
        self.0.iter().flatten()
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    pub(crate) fn solved(&self) -> usize {
        self.iter().filter(|trial| trial.solved).count()
    }

    /// How many used a logged run twice.
    pub(crate) fn reusing_runs(&self) -> usize {
        self.iter().filter(|trial| trial.reused_runs).count()
    }

    pub(crate) fn mean(&self, measure: Measure) -> f64 {
        mean(self.iter().map(|trial| measure.of(trial)))
    }

    pub(crate) fn mean_by_instance(&self, measure: Measure) -> Vec<f64> {
        self.0.iter().map(|row| mean(row.iter().map(|trial| measure.of(trial)))).collect()
    }

    /// The mean, with its interval.
    pub(crate) fn estimate(&self, measure: Measure) -> Estimate {
        self.paired(self, measure, |own, _| own)
    }

    /// The mean divided by that of `other`, with its interval.
    pub(crate) fn ratio_to(&self, other: &Self, measure: Measure) -> Estimate {
        self.paired(other, measure, |own, others| if own == others { 1.0 } else { own / others })
    }

    pub(crate) fn resampled(&self) -> Resampled {
        match self.shape() {
            (FEWEST_GROUPS.., _) => Resampled::Instances,
            (_, FEWEST_GROUPS..) => Resampled::Seeds,
            _ => Resampled::Nothing,
        }
    }

    fn paired(&self, other: &Self, measure: Measure, figure: impl Fn(f64, f64) -> f64) -> Estimate {
        let value = figure(self.mean(measure), other.mean(measure));
        let pairs = Vec::from_iter(self.groups(measure).into_iter().zip(other.groups(measure)));
        Estimate::by_resampling(value, &pairs, |drawn| {
            let (own, others) =
                (drawn.iter().map(|pair| &pair.0), drawn.iter().map(|pair| &pair.1));
            figure(Group::mean(own), Group::mean(others))
        })
    }

    /// Each instance or each seed, whichever a resample draws.
    fn groups(&self, measure: Measure) -> Vec<Group> {
        let of_instance = |row: &Vec<Trial>| Group::of(row.iter(), measure);
        let of_seed = |run: usize| Group::of(self.0.iter().map(|row| &row[run]), measure);
        match self.resampled() {
            Resampled::Instances => self.0.iter().map(of_instance).collect(),
            Resampled::Seeds => (0..self.0[0].len()).map(of_seed).collect(),
            Resampled::Nothing => Vec::new(),
        }
    }
}

/// Trials that a resample draws together.
#[derive(Clone, Copy)]
struct Group {
    sum: f64,
    count: f64,
}

impl Group {
    fn of<'a>(trials: impl ExactSizeIterator<Item = &'a Trial>, measure: Measure) -> Self {
        Self { count: trials.len() as f64, sum: trials.map(|trial| measure.of(trial)).sum() }
    }

    fn mean<'a>(groups: impl Iterator<Item = &'a Self> + Clone) -> f64 {
        groups.clone().map(|group| group.sum).sum::<f64>()
            / groups.map(|group| group.count).sum::<f64>()
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    fn trials(instances: usize, runs: usize, mut length: impl FnMut(usize) -> f64) -> Trials {
        let trial =
            |length| Trial { solved: true, length, restarts: 0, seconds: None, reused_runs: false };
        Trials((0..instances).map(|row| (0..runs).map(|_| trial(length(row))).collect()).collect())
    }

    #[test]
    fn a_time_out_counts_once_in_the_mean_and_twice_in_par2() {
        let mut trials = trials(2, 1, |row| [10.0, 100.0][row]);
        trials.0[1][0].solved = false;
        assert_eq!(
            [Measure::Solved, Measure::Length, Measure::Par2].map(|x| trials.mean(x)),
            [0.5, 55.0, 105.0]
        );
        assert_eq!(trials.estimate(Measure::Par2).interval(), None);
    }

    #[test]
    fn pairing_cancels_the_differences_between_instances() {
        let slow = trials(12, 1, |row| (1 << row) as f64);
        let fast = trials(12, 1, |row| (1 << row) as f64 / 2.0);
        let [low, high] = slow.estimate(Measure::Par2).interval().unwrap();
        assert!(high > 4.0 * low);
        assert_eq!(fast.ratio_to(&slow, Measure::Par2).interval(), Some([0.5, 0.5]));
    }

    #[test]
    fn about_95_of_100_intervals_hold_the_true_mean_though_runs_of_an_instance_are_alike() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
        let covering = (0..200).filter(|_| {
            let hardness: Vec<f64> =
                (0..40).map(|_| f64::from(random.random_range(0..=100))).collect();
            let estimate = trials(40, 5, |row| hardness[row]).estimate(Measure::Length);
            estimate.interval().is_some_and(|[low, high]| (low..=high).contains(&50.0))
        });
        assert!((178..=198).contains(&covering.count()));
    }
}
