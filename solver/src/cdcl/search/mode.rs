//! Alternates between focused and stable mode, also called UNSAT and SAT mode (Oh 2015).

use super::diversification::Diversification;
use crate::cdcl::{
    Options,
    schedule::{Growth, Schedule},
};

/// The conflicts of the first turn.
const INTERVAL: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Restarts often and follows the latest conflicts. Good at refuting.
    Focused,
    /// Restarts seldom and steers towards the longest consistent trail. Good at finding models.
    Stable,
}

/// The first mode gets a growing number of conflicts, and the other the ticks that those took.
#[derive(Clone)]
pub struct ModeSchedule {
    diversification: Diversification,
    schedule: Schedule,
    started_at: u64,
    /// During a turn of the second mode, the ticks at which it ends.
    ends_at: Option<u64>,
}

impl ModeSchedule {
    pub fn new(
        diversification: Diversification,
        conflicts: u64,
        ticks: u64,
        options: &Options,
    ) -> Self {
        let schedule = Schedule::new(INTERVAL, Growth::LinearLog(4), conflicts, options);
        Self { diversification, schedule, started_at: ticks, ends_at: None }
    }

    #[inline]
    pub fn is_over(&self, conflicts: u64, ticks: u64) -> bool {
        self.ends_at.map_or(self.schedule.is_due(conflicts), |end| ticks >= end)
    }

    /// How many turns both modes have had.
    pub fn rounds(&self) -> u64 {
        self.schedule.count()
    }

    /// Begins the next turn, and returns whose it is.
    pub fn pass(&mut self, conflicts: u64, ticks: u64) -> Mode {
        let spent = (ticks - std::mem::replace(&mut self.started_at, ticks)) as f64;
        if self.ends_at.take().is_some() {
            self.schedule.advance(conflicts);
            return self.diversification.first_mode;
        }
        let (mode, share) = match self.diversification.first_mode {
            Mode::Focused => (Mode::Stable, self.diversification.stable_share),
            Mode::Stable => (Mode::Focused, self.diversification.stable_share.recip()),
        };
        self.ends_at = Some(ticks + (spent * share) as u64);
        mode
    }
}
