//! The horizon and the deadline where the user gives none.

use tailcut_strategies::{Unit, Work};

use crate::Engine;

/// A model judges a run at this share of the deadline.
const HORIZON_SHARE: f64 = 0.05;

/// About a second on a Latin square of order 37, in whichever unit. At that deadline 600 runs take a
/// few minutes, and `lookahead` both finishes and fails often enough to learn from.
pub(super) fn deadline(engine: Engine, unit: Unit) -> f64 {
    match (unit, engine) {
        (Unit::Seconds, _) => 1.0,
        (Unit::Backtracks | Unit::Nodes, Engine::Lookahead) => 2000.0,
        (Unit::Backtracks | Unit::Nodes, Engine::Local) => 1e6,
        (Unit::Backtracks | Unit::Nodes, _) => 50_000.0,
        _ => Work::TICKS_PER_SECOND as f64,
    }
}

pub(super) fn horizon(deadline: f64) -> f64 {
    deadline * HORIZON_SHARE
}
