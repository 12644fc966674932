//! How an engine is set up.

use super::{Proof, Technique};

/// Who decides when to restart, and so what
/// [`Search::restart`](tailcut_strategies::Search::restart) does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Restarts {
    /// The engine restarts as it likes. `restart` is a cold one: it forgets the order, the phases
    /// and the learned clauses, and keeps only the simplified formula with its units and binary
    /// clauses.
    #[default]
    Own,
    /// The engine never restarts by itself, and `restart` only backtracks. Whatever must begin at
    /// the root, such as simplification, waits for a restart.
    External,
}

/// The settings of a [`Cdcl`](super::Cdcl) engine.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) seed: u64,
    pub(super) restarts: Restarts,
    pub(super) worker: usize,
    pub(super) proof: Option<Proof>,
    pub(crate) interval_divisor: u64,
    /// Whether the proof must allow for eliminated variables to come back.
    pub(super) restores_variables: bool,
    /// Whether more calls will follow, most of them too short to repay any simplification.
    pub(super) is_incremental: bool,
    /// A bit for each technique that is switched off.
    disabled: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            restarts: Restarts::Own,
            worker: 0,
            proof: None,
            interval_divisor: 1,
            restores_variables: false,
            is_incremental: false,
            disabled: 0,
        }
    }
}

impl Options {
    /// Seeds the first run.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Says who restarts.
    #[must_use]
    pub fn restarts(self, restarts: Restarts) -> Self {
        Self { restarts, ..self }
    }

    /// Picks the mode, phase and order of worker number `worker`. Number 0 is the best on its own.
    #[cfg(test)]
    pub(crate) fn worker(self, worker: usize) -> Self {
        Self { worker, ..self }
    }

    /// Writes a DRAT proof. Engines may share one only if they are [forks](super::Cdcl::fork).
    #[must_use]
    pub fn proof(self, proof: Proof) -> Self {
        Self { proof: Some(proof), ..self }
    }

    /// Switches a technique off.
    #[must_use]
    pub fn without(self, technique: Technique) -> Self {
        Self { disabled: self.disabled | 1 << technique as u32, ..self }
    }

    /// Divides every interval by `factor`, so that tests meet every technique on small formulas.
    #[cfg(test)]
    pub(crate) fn interval_divisor(self, factor: u64) -> Self {
        Self { interval_divisor: factor.max(1), ..self }
    }

    /// Whether later clauses or assumptions may name any variable.
    pub(super) fn is_extensible(&self) -> bool {
        self.is_incremental || self.restores_variables
    }

    /// Whether a technique is on.
    #[inline]
    pub(crate) fn uses(&self, technique: Technique) -> bool {
        self.disabled & 1 << technique as u32 == 0
    }
}
