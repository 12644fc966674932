//! Logged runs made ready for learning: with their features and classes, and checked to be enough.

use std::collections::BTreeSet;

use tailcut_strategies::Unit;

use super::error::TrainError;
use crate::{
    LoggedRun, Subject,
    classifier::Example,
    features::{HorizonFeature, ProgressFeatures},
    length::length_of,
    model::Horizon,
    novelty::TrainingRanges,
    training_run::TrainingRun,
};

/// The scores come from a cross-validation with this many folds.
pub(super) const FOLDS: usize = 4;

/// The fewest short runs, and the fewest long ones, from which a tree is grown.
const SMALLEST_CLASS: usize = 5;

pub(super) struct TrainingData<'a> {
    pub runs: Vec<TrainingRun<'a>>,
    pub unit: Unit,
    pub horizon: f64,
    /// The length from which a run is long.
    pub long_after: f64,
    pub ranges: TrainingRanges,
    pub feature_names: Vec<String>,
}

impl<'a> TrainingData<'a> {
    /// `runs` are sorted, not empty, and of one engine and unit.
    pub fn new(
        runs: &'a [LoggedRun],
        horizon: f64,
        long_after: Option<f64>,
        splits_by_run: bool,
        family_of: impl Fn(&Subject) -> usize,
    ) -> Result<Self, TrainError> {
        if let Some(run) = runs.iter().find(|run| !run.is_consistent()) {
            return Err(TrainError::Inconsistent { instance: run.subject.instance().to_owned() });
        }
        let (series, unit) = (runs[0].subject.series(), runs[0].protocol.unit);
        if series.is_empty() {
            return Err(TrainError::NoProbes);
        }
        let long_after = long_after.unwrap_or_else(|| start_of_longest_third(runs, horizon));
        let ranges = TrainingRanges::of(runs.iter().map(|run| &run.subject));
        let mut prepared = Vec::new();
        let instances = runs.chunk_by(|a, b| a.subject.fingerprint() == b.subject.fingerprint());
        for (instance, runs) in instances.enumerate() {
            let subject = &runs[0].subject;
            let family = family_of(subject);
            let features: Vec<HorizonFeature> = HorizonFeature::catalogue(subject.series())
                .into_iter()
                .map(|(_, feature)| feature)
                .collect();
            let progress = ProgressFeatures::new(subject, ranges.instance_features());
            for run in runs {
                let group = if splits_by_run { prepared.len() } else { instance };
                let at_horizon = (run.length() >= horizon)
                    .then(|| run.record.trace.whole().at_horizon(horizon, unit));
                let example = at_horizon.zip(is_long(run, long_after)).map(|(seen, is_long)| {
                    Example { features: HorizonFeature::measure(&features, seen), is_long, group }
                });
                prepared.push(TrainingRun {
                    run,
                    instance,
                    family,
                    group,
                    progress: progress.clone(),
                    at_horizon,
                    example,
                });
            }
        }
        let feature_names =
            HorizonFeature::catalogue(series).into_iter().map(|(name, _)| name).collect();
        let data = Self { runs: prepared, unit, horizon, long_after, ranges, feature_names };
        data.check_sufficient()?;
        Ok(data)
    }

    pub fn examples(&self) -> impl Iterator<Item = &Example> {
        self.runs.iter().filter_map(|logged| logged.example.as_ref())
    }

    pub fn horizon_in_each_unit(&self) -> Horizon {
        Horizon::new(|unit| {
            let seen = self.runs.iter().filter_map(|logged| logged.at_horizon);
            let mut lengths: Vec<f64> = seen.map(|seen| length_of(seen, unit)).collect();
            lengths.sort_by(f64::total_cmp);
            if unit == self.unit { self.horizon } else { lengths[lengths.len() / 2] }
        })
    }

    fn check_sufficient(&self) -> Result<(), TrainError> {
        let outlasting = self.runs.iter().filter(|logged| logged.at_horizon.is_some()).count();
        let needed = 3 * SMALLEST_CLASS;
        if outlasting < needed {
            let Self { horizon, unit, .. } = *self;
            return Err(TrainError::TooFewRuns {
                outlasting,
                runs: self.runs.len(),
                needed,
                horizon,
                unit,
            });
        }
        let long = self.examples().filter(|example| example.is_long).count();
        let short = self.examples().count() - long;
        if short.min(long) < SMALLEST_CLASS {
            let remedy = if short < long {
                "on easier instances or with a later deadline"
            } else {
                "on harder instances or with a later deadline"
            };
            return Err(TrainError::OneClass { short, long, needed: SMALLEST_CLASS, remedy });
        }
        let found = self.examples().map(|example| example.group).collect::<BTreeSet<_>>().len();
        if found < FOLDS {
            Err(TrainError::TooFewInstances { found, needed: FOLDS })
        } else {
            Ok(())
        }
    }
}

/// The length that a third of the runs past the horizon reach. If a third timed out, it is the deadline.
/// A run that failed would never have finished, so it ranks with the longest.
fn start_of_longest_third(runs: &[LoggedRun], horizon: f64) -> f64 {
    let outlasting = || runs.iter().filter(|run| run.length() >= horizon);
    let capped = |run: &LoggedRun| run.length().min(run.protocol.deadline);
    let longest = outlasting().map(capped).fold(0.0, f64::max);
    let mut lengths: Vec<f64> =
        outlasting().map(|run| if run.record.failed { longest } else { capped(run) }).collect();
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() * 2 / 3).copied().unwrap_or(horizon)
}

/// Whether a restart is due. `None` for a run that was given up too early to tell.
fn is_long(run: &LoggedRun, long_after: f64) -> Option<bool> {
    let is_long = run.record.failed || run.length() >= long_after;
    (is_long || run.record.finished).then_some(is_long)
}
