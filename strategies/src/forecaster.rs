//! What a learned strategy asks of a model.

use crate::{Unit, Window};

/// A model's predictions about the runs of one problem.
pub trait Forecaster: Send + Sync {
    /// The length of a run at which [`Forecaster::is_long`] is asked.
    fn horizon(&self, unit: Unit) -> f64;

    /// Whether a run that has reached the horizon is expected to go on for long.
    fn is_long(&self, run: Window<'_>) -> bool;

    /// The run's chance of success per tick, or `None` if it is too early to say.
    /// It may be off by a factor, as long as that is the same for all runs of the problem.
    fn success_rate(&self, run: Window<'_>) -> Option<f64>;

    /// The mean [rate](Forecaster::success_rate) of young runs of a typical problem, if it is known.
    fn typical_rate(&self) -> Option<f64> {
        None
    }

    /// Whether the problem is like those that it learned from. If not, the adaptive strategy lets
    /// each run last twice as long as the last.
    fn is_at_home(&self) -> bool {
        true
    }

    /// How many more ticks the run needs to search all of its tree, if that can be estimated.
    fn ticks_left_in_tree(&self, _run: Window<'_>) -> Option<f64> {
        None
    }
}
