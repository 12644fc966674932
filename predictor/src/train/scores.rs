//! Scores of held-out runs, with intervals from resampling whole instances.

use std::collections::BTreeMap;

use tailcut_strategies::{
    Unit,
    analysis::{self, RunLength, Sample, Survival},
};

use super::Estimate;
use super::report::{ClassifierScores, ForecastScores, Outcome};
use crate::{Forecast, classifier::Tally};

/// Percentile intervals from fewer instances than this are far too narrow.
const FEWEST_INSTANCES: usize = 5;

/// A held-out run, and what the models predicted for it at the horizon.
pub(super) struct ScoredRun {
    pub instance: usize,
    pub is_long: bool,
    pub leaf: Tally,
    pub forecast: Forecast,
    pub length: f64,
    pub finished: bool,
    pub deadline: f64,
}

/// The runs hold both classes.
pub(super) fn classifier_scores(scored: &[ScoredRun]) -> ClassifierScores {
    let instances = by_instance(scored, |run| run);
    let pooled =
        |score: fn(&[&ScoredRun]) -> f64| estimate_share(&instances, |sample| score(&pool(sample)));
    let pairs: Vec<Pairs> = instances.iter().map(|runs| Pairs::among(runs)).collect();
    let mut within = estimate_share(&pairs, |sample| {
        sample.iter().map(|pairs| pairs.ordered).sum::<f64>()
            / sample.iter().map(|pairs| pairs.all).sum::<f64>()
    });
    if pairs.iter().filter(|pairs| pairs.all > 0.0).count() < FEWEST_INSTANCES {
        (within.low, within.high) = (0.0, 1.0);
    }
    let long = share(scored.iter().map(|run| run.is_long));
    ClassifierScores {
        accuracy: pooled(|runs| share(runs.iter().map(|run| run.is_correct()))),
        balanced_accuracy: pooled(|runs| f64::midpoint(recall(runs, false), recall(runs, true))),
        auc: pooled(|runs| Pairs::among(runs).auc()),
        within_instance_auc: Some(within).filter(|auc| !auc.value.is_nan()),
        majority_accuracy: long.max(1.0 - long),
    }
}

pub(super) fn forecast_scores(
    scored: &[ScoredRun],
    new_family_coverage: Option<Estimate>,
) -> ForecastScores {
    let coverage = coverage(scored.iter().map(|run| {
        let chance = run.forecast.chance_within(run.length);
        (run.instance, RunLength { length: chance, finished: run.finished })
    }));
    let logs = by_instance(scored, LogLengths::of);
    let [error, constant_error] = LogLengths::errors(pool(&logs.iter().collect::<Vec<_>>()));
    let error_reduction = estimate(&logs, |sample| {
        let [error, constant_error] = LogLengths::errors(pool(sample));
        1.0 - error / constant_error
    });
    let outcome = |run: &ScoredRun| Outcome {
        median: run.forecast.quantile(0.5),
        length: run.length,
        finished: run.finished,
    };
    ForecastScores {
        coverage,
        new_family_coverage,
        error,
        constant_error,
        error_reduction,
        outcomes: scored.iter().map(outcome).collect(),
    }
}

/// The share of runs inside their 80% interval. Each run comes with the group that it is resampled
/// in, and its length is given as the forecast chance of so short a run.
pub(super) fn coverage(chances: impl Iterator<Item = (usize, RunLength)>) -> Estimate {
    let mut groups: BTreeMap<usize, Vec<RunLength>> = BTreeMap::new();
    for (group, chance) in chances {
        groups.entry(group).or_default().push(chance);
    }
    estimate_share(&Vec::from_iter(groups.into_values()), |sample| {
        let chances = Survival::new(&Sample::new(pool(sample), Unit::Seconds));
        chances.beyond(0.1) - chances.beyond(0.9)
    })
}

impl ScoredRun {
    fn is_correct(&self) -> bool {
        self.leaf.is_long() == self.is_long
    }
}

fn recall(runs: &[&ScoredRun], is_long: bool) -> f64 {
    share(runs.iter().filter(|run| run.is_long == is_long).map(|run| run.is_correct()))
}

fn share(flags: impl Iterator<Item = bool>) -> f64 {
    let (set, all) = flags.fold((0.0, 0.0), |(set, all), flag| (set + f64::from(flag), all + 1.0));
    set / all
}

/// Pairs of a short and a long run.
struct Pairs {
    all: f64,
    /// Those in which the tree ranks the long one as longer. A tie counts half.
    ordered: f64,
}

impl Pairs {
    fn among(runs: &[&ScoredRun]) -> Self {
        let [mut short, long] = [false, true].map(|is_long| {
            let class = runs.iter().filter(|run| run.is_long == is_long);
            class.map(|run| run.leaf.chance_of_long()).collect::<Vec<_>>()
        });
        short.sort_by(f64::total_cmp);
        let twice_beaten = |&long: &f64| {
            short.partition_point(|&short| short < long)
                + short.partition_point(|&short| short <= long)
        };
        Self {
            all: (short.len() * long.len()) as f64,
            ordered: long.iter().map(twice_beaten).sum::<usize>() as f64 / 2.0,
        }
    }

    fn auc(&self) -> f64 {
        self.ordered / self.all
    }
}

/// Decimal logarithms of a run's forecast median and of its length. Both stop at the deadline,
/// since nothing is known past it.
#[derive(Clone, Copy)]
struct LogLengths {
    median: f64,
    length: f64,
}

impl LogLengths {
    fn of(run: &ScoredRun) -> Self {
        let capped = |length: f64| length.min(run.deadline).log10();
        Self { median: capped(run.forecast.quantile(0.5)), length: capped(run.length) }
    }

    /// The mean error of the medians, and that of the best constant for these very runs.
    fn errors(mut logs: Vec<Self>) -> [f64; 2] {
        let middle = logs.len() / 2;
        let constant =
            logs.select_nth_unstable_by(middle, |a, b| a.length.total_cmp(&b.length)).1.length;
        let error = |guess: &dyn Fn(&Self) -> f64| {
            logs.iter().map(|one| (guess(one) - one.length).abs()).sum::<f64>() / logs.len() as f64
        };
        [error(&|one| one.median), error(&|_| constant)]
    }
}

fn by_instance<'a, T>(scored: &'a [ScoredRun], view: impl Fn(&'a ScoredRun) -> T) -> Vec<Vec<T>> {
    let mut instances: BTreeMap<usize, Vec<T>> = BTreeMap::new();
    for run in scored {
        instances.entry(run.instance).or_default().push(view(run));
    }
    instances.into_values().collect()
}

fn pool<T: Copy>(instances: &[&Vec<T>]) -> Vec<T> {
    instances.iter().copied().flatten().copied().collect()
}

/// A score from too few instances, or one that most resamples leave undefined, has no interval.
fn estimate<T>(instances: &[T], score: impl Fn(&[&T]) -> f64) -> Estimate {
    let value = score(&Vec::from_iter(instances));
    if instances.len() < FEWEST_INSTANCES {
        return analysis::Estimate::point(value).into();
    }
    analysis::Estimate::by_resampling(value, instances, score).into()
}

/// The same for a share, whose widest interval is from 0 to 1.
fn estimate_share<T>(instances: &[T], score: impl Fn(&[&T]) -> f64) -> Estimate {
    let mut share = estimate(instances, score);
    if share.low == f64::NEG_INFINITY {
        [share.low, share.high] = [0.0, 1.0];
    }
    share
}
