//! Repeatable measures of effort, and limits on them.

use std::ops::{Add, AddAssign, Sub};

use serde::{Deserialize, Serialize};

/// Effort spent by a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Work {
    /// Choices made: decisions, or the moves of a local search.
    pub nodes: u64,
    /// Dead ends met: conflicts, or the uphill moves of a local search.
    pub backtracks: u64,
    /// An estimate of memory accesses. The engines of tailcut spend about 10^8 a second.
    /// A search with no better estimate counts one for each node.
    pub ticks: u64,
}

impl Work {
    /// The ticks that stand for a second where no clock was read.
    pub const TICKS_PER_SECOND: u64 = 100_000_000;
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            nodes: self.nodes.saturating_add(other.nodes),
            backtracks: self.backtracks.saturating_add(other.backtracks),
            ticks: self.ticks.saturating_add(other.ticks),
        }
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Work {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            nodes: self.nodes.saturating_sub(other.nodes),
            backtracks: self.backtracks.saturating_sub(other.backtracks),
            ticks: self.ticks.saturating_sub(other.ticks),
        }
    }
}

/// The total work at which a search must pause. The first of its three limits to be reached counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(Work);

impl Budget {
    /// No limit.
    pub const UNLIMITED: Self =
        Self(Work { nodes: u64::MAX, backtracks: u64::MAX, ticks: u64::MAX });

    /// This budget, ending at `nodes` in all at the latest.
    pub fn until_nodes(self, nodes: u64) -> Self {
        Self(Work { nodes: nodes.min(self.0.nodes), ..self.0 })
    }

    /// This budget, ending at `backtracks` in all at the latest.
    pub fn until_backtracks(self, backtracks: u64) -> Self {
        Self(Work { backtracks: backtracks.min(self.0.backtracks), ..self.0 })
    }

    /// This budget, ending at `ticks` in all at the latest.
    pub fn until_ticks(self, ticks: u64) -> Self {
        Self(Work { ticks: ticks.min(self.0.ticks), ..self.0 })
    }

    /// Whether a search that has done `work` must pause.
    #[inline]
    pub fn is_spent_by(&self, work: Work) -> bool {
        work.ticks >= self.0.ticks
            || work.backtracks >= self.0.backtracks
            || work.nodes >= self.0.nodes
    }

    /// How much of each measure is left after `work`.
    #[inline]
    pub fn left_after(&self, work: Work) -> Work {
        self.0 - work
    }
}
