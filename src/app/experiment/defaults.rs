//! The horizon, the deadline and the number of trials where the user gives none.

use tailcut_strategies::{Unit, Work};

use crate::Engine;

/// The horizon as a share of the deadline: early enough for a dozen restarts to fit.
const HORIZON_SHARE: f64 = 0.05;

/// Up to about a second on a Latin square of order 37 with a third of its cells open, so that 600
/// runs take a few minutes.
pub(super) fn deadline(engine: Engine, unit: Unit) -> f64 {
    let (backtracks, nodes) = match engine {
        Engine::Lookahead => (500.0, 1000.0),
        Engine::Local | Engine::Weighted => (200_000.0, 10_000_000.0),
        _ => (20_000.0, 100_000.0),
    };
    match unit {
        Unit::Backtracks => backtracks,
        Unit::Nodes => nodes,
        Unit::Seconds => 1.0,
        _ => Work::TICKS_PER_SECOND as f64,
    }
}

pub(crate) fn horizon(deadline: f64) -> f64 {
    deadline * HORIZON_SHARE
}

/// The live trials of a strategy on each instance: three, or enough to make ten in all.
pub(super) fn trials(instances: usize) -> u64 {
    10_u64.div_ceil(instances as u64).max(3)
}
