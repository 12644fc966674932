//! The horizon, the deadline, the scale and the number of trials where the user gives none.

use tailcut_strategies::{Unit, Work};

use crate::{Engine, app::number::significant};

/// The horizon as a share of the deadline: early enough for a dozen restarts to fit.
const HORIZON_SHARE: f64 = 0.05;

/// The first cutoff of a growing strategy as a share of the deadline. Luby's then makes some 50 runs.
const SCALE_SHARE: f64 = 0.01;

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

/// The scale of a growing strategy, where its own of 1 does not suit the deadline: a second may be
/// all of it, and a tick is less than one step.
pub(super) fn scale(deadline: f64, unit: Unit) -> Option<f64> {
    let scale = unit.round(significant(deadline * SCALE_SHARE, 2));
    (unit == Unit::Ticks || scale < 1.0 && scale.is_normal()).then_some(scale)
}

/// The live trials of a strategy on each instance: three, or enough to make ten in all.
pub(super) fn trials(instances: usize) -> u64 {
    10_u64.div_ceil(instances as u64).max(3)
}
