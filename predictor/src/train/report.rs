//! What a training found, for people to read.

use std::collections::BTreeSet;

use serde::Serialize;
use tailcut_strategies::analysis;

use super::data::TrainingData;
use crate::{
    classifier::Selection,
    features::{Signal, recorded_signal},
    training_run::TrainingRun,
};

/// A score with its 95% interval.
// `analysis::Estimate` computes it. This type stays because it was released from this crate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The score.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl From<analysis::Estimate> for Estimate {
    fn from(estimate: analysis::Estimate) -> Self {
        Self { value: estimate.value, low: estimate.low, high: estimate.high }
    }
}

/// How many runs of each class are shown.
const PROFILES_PER_CLASS: usize = 2;

/// The data of a training, and the scores of held-out runs that outlasted the horizon.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The number of instances.
    pub instances: usize,
    /// The number of families.
    #[doc(hidden)]
    pub families: usize,
    /// The number of runs.
    pub runs: usize,
    /// How many of those timed out.
    pub timed_out: usize,
    /// How many failed.
    pub failed: usize,
    /// How many outlasted the horizon and were short.
    pub short: usize,
    /// How many outlasted it and were long, or failed.
    pub long: usize,
    /// The length from which a run counts as long.
    pub long_after: f64,
    /// How the tree's features were chosen.
    pub selection: Selection,
    /// How well the tree tells short runs from long ones.
    pub classifier: ClassifierScores,
    /// How well lengths are forecast.
    pub forecast: ForecastScores,
    /// A few runs up to the horizon.
    pub profiles: Vec<Profile>,
}

/// How well short runs are told from long ones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassifierScores {
    /// The share of runs that were classified correctly.
    pub accuracy: Estimate,
    /// The accuracy of always naming the commoner class.
    pub majority_accuracy: f64,
    /// The mean of the two classes' accuracies. Chance is 0.5.
    pub balanced_accuracy: Estimate,
    /// How often a long run looks longer than a short one. Chance is 0.5.
    pub auc: Estimate,
    /// The same for two runs of one instance, if an instance has both kinds. Only this matters
    /// for restarts.
    pub within_instance_auc: Option<Estimate>,
}

/// How well the whole length of a run is forecast at the horizon.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ForecastScores {
    /// The share of runs inside their 80% interval, by Kaplan–Meier where runs timed out.
    pub coverage: Estimate,
    /// The same with whole families held out, if there are enough of them.
    #[doc(hidden)]
    pub new_family_coverage: Option<Estimate>,
    /// The mean distance of the median from the length in powers of ten, both capped at the deadline.
    pub error: f64,
    /// The same for the best constant guess.
    pub constant_error: f64,
    /// The share of the constant's error that the model saves.
    pub error_reduction: Estimate,
    /// Each run.
    #[serde(skip)]
    pub outcomes: Vec<Outcome>,
}

/// A forecast beside the real length.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The forecast length.
    pub median: f64,
    /// The real one, or the length at which the run was given up.
    pub length: f64,
    /// Whether the run ended by itself.
    pub finished: bool,
}

/// One series of one run up to the horizon: its depth, or else its first probe.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// The run's instance.
    pub instance: String,
    /// Whether the run was long.
    pub is_long: bool,
    /// The name of the series.
    pub series: String,
    /// Its values.
    pub signal: Signal,
}

impl Report {
    pub(super) fn new(
        data: &TrainingData<'_>,
        selection: Selection,
        classifier: ClassifierScores,
        forecast: ForecastScores,
    ) -> Self {
        let long = data.examples().filter(|example| example.is_long).count();
        Self {
            instances: data.runs.last().map_or(0, |last| last.instance + 1),
            families: BTreeSet::from_iter(data.runs.iter().map(|logged| logged.family)).len(),
            runs: data.runs.len(),
            timed_out: data.runs.iter().filter(|logged| logged.run.record.timed_out()).count(),
            failed: data.runs.iter().filter(|logged| logged.run.record.failed).count(),
            short: data.examples().count() - long,
            long,
            long_after: data.long_after,
            selection,
            classifier,
            forecast,
            profiles: profiles(data),
        }
    }
}

/// The first short and long run of the first instances that have both, or else of any.
fn profiles(data: &TrainingData<'_>) -> Vec<Profile> {
    let mut instances: Vec<Vec<Profile>> = (data.runs.chunk_by(|a, b| a.instance == b.instance))
        .map(|runs| {
            [false, true].iter().filter_map(|&is_long| first_profile(runs, is_long)).collect()
        })
        .collect();
    instances.sort_by_key(|profiles| std::cmp::Reverse(profiles.len()));
    let mut shown = [0, 0];
    let has_room = |profile: &Profile| {
        shown[usize::from(profile.is_long)] += 1;
        shown[usize::from(profile.is_long)] <= PROFILES_PER_CLASS
    };
    instances.into_iter().flatten().filter(has_room).collect()
}

fn first_profile(runs: &[TrainingRun<'_>], is_long: bool) -> Option<Profile> {
    let is_of_class = |logged: &&TrainingRun<'_>| {
        logged.example.as_ref().is_some_and(|example| example.is_long == is_long)
    };
    let TrainingRun { run, at_horizon, .. } = runs.iter().find(is_of_class)?;
    let index = run.subject.series_index("depth").unwrap_or(0);
    Some(Profile {
        instance: run.subject.instance().to_owned(),
        is_long,
        series: run.subject.series()[index].name.clone(),
        signal: recorded_signal((*at_horizon)?, index),
    })
}
