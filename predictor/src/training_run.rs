//! A logged run as the models learn from it.

use tailcut_strategies::Window;

use crate::{classifier::Example, features::ProgressFeatures, log::LoggedRun};

pub(crate) struct TrainingRun<'a> {
    pub run: &'a LoggedRun,
    /// Instances are numbered from 0.
    pub instance: usize,
    /// Runs of one group are held out together. A group is an instance, or a single run.
    pub group: usize,
    pub progress: ProgressFeatures,
    /// Its trace up to the horizon, if it got that far.
    pub at_horizon: Option<Window<'a>>,
    /// Its features at the horizon and its class, if the class is known.
    pub example: Option<Example>,
}
