//! What a learned strategy asks of a model.

use crate::{Unit, Window};

/// A model's judgement of the runs of one problem.
pub trait Forecaster: Send + Sync {
    /// How long a run must be watched before [`Forecaster::is_long`] can tell.
    fn horizon(&self, unit: Unit) -> f64;

    /// Whether a run that has reached the horizon is expected to go on for long.
    fn is_long(&self, run: Window<'_>) -> bool;

    /// The chance for each tick that the run ends soon, or `None` while the model cannot tell.
    /// It may be off by a factor, as long as that is the same for all runs of the problem.
    fn success_rate(&self, run: Window<'_>) -> Option<f64>;

    /// The mean [rate](Forecaster::success_rate) of young runs of a typical problem, if it is known.
    fn typical_rate(&self) -> Option<f64> {
        None
    }

    /// Whether the problem is like those that it learned from. If not, each run is left alone
    /// for twice as long as the last.
    fn is_at_home(&self) -> bool {
        true
    }

    /// How many more ticks the run needs to search all of its tree, if that can be estimated.
    fn ticks_left_in_tree(&self, _run: Window<'_>) -> Option<f64> {
        None
    }
}
