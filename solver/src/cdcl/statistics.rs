//! Counts of what an engine holds and has done.

use super::Technique;

/// What an engine holds and has done.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The restarts that it made of its own accord.
    pub restarts: u64,
    /// The irredundant clauses of three or more literals that it holds.
    pub(crate) irredundant: u64,
    /// The learned clauses of three or more literals that it holds.
    pub(crate) learned: u64,
    /// The binary clauses that it holds.
    pub(crate) binary: u64,
    /// The clauses and units that it took from other workers.
    pub(crate) imported: u64,
    /// The variables that are neither fixed nor removed.
    pub variables: u64,
    /// The literals that it has propagated.
    pub propagations: u64,
    /// Its ticks without those of simplification.
    pub(crate) search_ticks: u64,
    /// What its conflicts were like.
    pub conflicts: ConflictSums,
    effects: [u64; Technique::ALL.len()],
}

/// Sums over all conflicts that gave a learned clause.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ConflictSums {
    /// The variables that had no value.
    pub open: u64,
    /// The fewest of those at any one conflict.
    pub fewest_open: Option<u64>,
    /// The decision level.
    pub levels: u64,
    /// The clause's glue.
    pub glue: u64,
    /// The clause's length.
    pub length: u64,
    /// 2 to the power of minus the glue: roughly the share of the search space that the clause rules out.
    pub strength: f64,
}

impl ConflictSums {
    #[inline]
    pub(super) fn add(&mut self, open: usize, level: u32, glue: u32, length: usize) {
        let open = open as u64;
        self.open += open;
        self.fewest_open = Some(self.fewest_open.map_or(open, |fewest| fewest.min(open)));
        self.levels += u64::from(level);
        self.glue += u64::from(glue);
        self.length += length as u64;
        self.strength += ((1_u64 << glue.min(62)) as f64).recip();
    }
}

impl Statistics {
    /// How often a technique had an effect.
    pub(crate) fn effects(&self, technique: Technique) -> u64 {
        self.effects[technique as usize]
    }

    /// The clauses of the formula as it has simplified it, with all binary ones.
    pub fn clauses(&self) -> u64 {
        self.irredundant + self.binary
    }

    pub(super) fn credit(&mut self, technique: Technique) {
        self.effects[technique as usize] += 1;
    }
}
