//! What the engines of a race have shown so far, from which its time is forecast.

use serde::{Deserialize, Serialize};
use tailcut_solver::cdcl::Statistics;
use tailcut_strategies::Work;

/// The state of one engine. Sums are over its whole search.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Signal {
    Cdcl(CdclSignal),
    Lookahead(LookaheadSignal),
    Walk(WalkSignal),
    Latin(LatinSignal),
}

/// The latest signal of each kind, at one moment. Of two tree searches, or two walks, it has the one
/// that has had more time.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    /// The ticks of all workers.
    pub ticks: u64,
    pub cdcl: Option<CdclSignal>,
    pub lookahead: Option<LookaheadSignal>,
    pub walk: Option<WalkSignal>,
    pub latin: Option<LatinSignal>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct CdclSignal {
    pub work: Work,
    pub propagations: u64,
    /// What simplification has left of the formula.
    pub variables: u64,
    pub clauses: u64,
    /// The fewest variables that were ever open at a conflict.
    pub fewest_open: u64,
    /// Sums over conflicts: of the open variables, the decision level, and the learned clause's
    /// glue, length and 2^-glue.
    pub open: u64,
    pub levels: u64,
    pub glue: u64,
    pub length: u64,
    pub strength: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct LookaheadSignal {
    pub ticks: u64,
    /// The share of its tree that is refuted.
    pub progress: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct WalkSignal {
    pub ticks: u64,
    /// The fewest clauses that were ever false.
    pub fewest_false: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct LatinSignal {
    pub ticks: u64,
    /// The fewest cells that were ever open.
    pub fewest_open: usize,
}

impl Signal {
    pub fn of_cdcl(work: Work, statistics: Statistics) -> Self {
        let conflicts = statistics.conflicts;
        Self::Cdcl(CdclSignal {
            work,
            propagations: statistics.propagations,
            variables: statistics.variables,
            clauses: statistics.clauses(),
            fewest_open: conflicts.fewest_open.unwrap_or(statistics.variables),
            open: conflicts.open,
            levels: conflicts.levels,
            glue: conflicts.glue,
            length: conflicts.length,
            strength: conflicts.strength,
        })
    }
}

impl Snapshot {
    pub fn note(&mut self, signal: Signal) {
        match signal {
            Signal::Cdcl(signal) => self.cdcl = Some(signal),
            Signal::Lookahead(signal) => {
                self.lookahead =
                    self.lookahead.filter(|old| old.ticks > signal.ticks).or(Some(signal));
            }
            Signal::Walk(signal) => {
                self.walk = self.walk.filter(|old| old.ticks > signal.ticks).or(Some(signal))
            }
            Signal::Latin(signal) => self.latin = Some(signal),
        }
    }
}
