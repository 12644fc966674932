//! A logged run as the models learn from it.

use std::collections::BTreeMap;

use tailcut_strategies::Window;

use crate::{
    classifier::Example, features::ProgressFeatures, log::LoggedRun, novelty::TrainingRanges,
};

/// With fewer families than this, their errors say too little about a new one.
const FEWEST_FAMILIES: usize = 3;

pub(crate) struct TrainingRun<'a> {
    pub run: &'a LoggedRun,
    /// Instances are numbered from 0.
    pub instance: usize,
    pub family: usize,
    /// Runs of one group are held out together. A group is an instance, or a single run.
    pub group: usize,
    pub progress: ProgressFeatures,
    /// Its trace up to the horizon, if it got that far.
    pub at_horizon: Option<Window<'a>>,
    /// Its features at the horizon and its class, if the class is known.
    pub example: Option<Example>,
}

/// The runs of each family, in their order, if there are enough families to hold them out.
pub(crate) fn by_family<'a, 'b>(
    runs: impl Iterator<Item = &'a TrainingRun<'b>>,
) -> Option<Vec<Vec<&'a TrainingRun<'b>>>> {
    let mut families: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for logged in runs {
        families.entry(logged.family).or_default().push(logged);
    }
    (families.len() >= FEWEST_FAMILIES).then(|| families.into_values().collect())
}

pub(crate) fn ranges_of(runs: &[&TrainingRun<'_>]) -> TrainingRanges {
    TrainingRanges::of(runs.iter().map(|logged| &logged.run.subject))
}
