//! Notices a search that would never reach a deadline in backtracks.
//!
//! A local search counts its uphill moves as backtracks, and on some formulas, such as the
//! pigeonhole formula, it makes none: it walks one plateau for ever.

use tailcut_strategies::{Unit, Work};

/// A few seconds of moves. Normally a backtrack comes every few dozen moves.
const NODES_WITHOUT_BACKTRACK: u64 = 20_000_000;

pub(super) struct StallWatch {
    unit: Unit,
    /// The work when a backtrack was last seen.
    mark: Work,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "{0}: the search has stopped backtracking, so its deadline may never come: use --unit nodes"
)]
pub(super) struct Stalled(pub(super) String);

impl StallWatch {
    pub(super) fn new(unit: Unit) -> Self {
        Self { unit, mark: Work::default() }
    }

    pub(super) fn has_stalled(&mut self, now: Work) -> bool {
        if now.backtracks != self.mark.backtracks {
            self.mark = now;
        }
        self.unit == Unit::Backtracks && (now - self.mark).nodes > NODES_WITHOUT_BACKTRACK
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_stretch_without_backtracks_is_a_stall() {
        let stalls = |unit| {
            let mut watch = StallWatch::new(unit);
            [(15, 0), (30, 1), (45, 1), (60, 1)].map(|(millions, backtracks)| {
                watch.has_stalled(Work { nodes: millions * 1_000_000, backtracks, ticks: 0 })
            })
        };
        assert_eq!(stalls(Unit::Backtracks), [false, false, false, true]);
        assert_eq!(stalls(Unit::Nodes), [false; 4]);
    }
}
