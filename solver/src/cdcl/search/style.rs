//! How racers differ from one another.

use super::Mode;

/// Which variables are decided first, before any conflict has ordered them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Highest,
    Lowest,
    Anywhere,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub first_mode: Mode,
    /// The ticks of stable mode for each tick of focused mode.
    pub stable_share: f64,
    pub phase: bool,
    pub start: Start,
}

impl Style {
    pub fn of_racer(racer: usize) -> Self {
        let (first_mode, stable_share) = match racer % 4 {
            0 => (Mode::Focused, 1.0),
            1 => (Mode::Stable, 1.0),
            2 => (Mode::Stable, 8.0),
            _ => (Mode::Focused, 0.125),
        };
        let start = match racer {
            0 | 2 => Start::Highest,
            1 => Start::Lowest,
            _ => Start::Anywhere,
        };
        Self { first_mode, stable_share, phase: racer.count_ones().is_multiple_of(2), start }
    }
}
