//! How workers differ from one another, so that they do not repeat each other's search.

use super::Mode;

/// Which variables are decided first, before any conflict has ordered them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InitialOrder {
    Highest,
    Lowest,
    Anywhere,
}

#[derive(Clone, Copy)]
pub struct Diversification {
    pub first_mode: Mode,
    /// The ticks of stable mode for each tick of focused mode.
    pub stable_share: f64,
    pub phase: bool,
    pub start: InitialOrder,
}

impl Diversification {
    pub fn of_worker(worker: usize) -> Self {
        let (first_mode, stable_share) = match worker % 4 {
            0 => (Mode::Focused, 1.0),
            1 => (Mode::Stable, 1.0),
            2 => (Mode::Stable, 8.0),
            _ => (Mode::Focused, 0.125),
        };
        let start = match worker {
            0 | 2 => InitialOrder::Highest,
            1 => InitialOrder::Lowest,
            _ => InitialOrder::Anywhere,
        };
        Self { first_mode, stable_share, phase: worker.count_ones().is_multiple_of(2), start }
    }
}
