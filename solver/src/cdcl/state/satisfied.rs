//! Purges the clauses that units have satisfied, between incremental calls.
//!
//! A user who retires activation literals leaves ever more dead clauses and variables behind.
//! [`Core::clean`] visits every variable that there has ever been. A purge visits only the clauses
//! that are stored, so it can run often, and a call costs what its live clauses do.

use tailcut_instances::{Lit, Var};

use super::{ClauseRef, Core, scan_ticks};

/// A purge waits for this many ticks of search for each unit of [`Core::size`].
const TICKS_PER_SIZE: u64 = 4;

/// The number of fixed variables, and the ticks, at the end of a purge.
#[derive(Clone, Copy, Default)]
pub struct Purge {
    fixed: usize,
    ticks: u64,
}

impl Core {
    pub fn is_purge_due(&self) -> bool {
        // A fork counts its ticks from 0 again, and so purges at its first chance.
        self.is_watching
            && self.trail.fixed() > self.last_purge.fixed
            && self.ticks.wrapping_sub(self.last_purge.ticks) >= TICKS_PER_SIZE * self.size()
    }

    /// Deletes the satisfied clauses, at the root level. Removes and returns the variables that
    /// this leaves in no clause.
    pub fn purge(&mut self) -> Vec<Var> {
        self.propagate_root();
        if self.is_refuted {
            return Vec::new();
        }
        let mut touched = self.purge_binaries();
        self.purge_arena(&mut touched);
        self.last_purge = Purge { fixed: self.trail.fixed(), ticks: self.ticks };
        self.remove_unused(touched)
    }

    /// Returns the literals that have lost a clause.
    fn purge_binaries(&mut self) -> Vec<Lit> {
        let units = &self.trail.literals()[self.last_purge.fixed..];
        let partners = units.iter().flat_map(|&unit| &self.binaries[unit]);
        let mut touched: Vec<Lit> = partners.chain(units).copied().collect();
        touched.sort_unstable();
        touched.dedup();
        let mut buffer = Vec::new();
        touched.iter().for_each(|&lit| self.clean_binaries_of(lit, &mut buffer));
        touched
    }

    fn purge_arena(&mut self, touched: &mut Vec<Lit>) {
        for clause in self.arena.all() {
            self.arena[clause][..2].iter().for_each(|&lit| self.watches.truncate(lit, 0));
        }
        let mut cursor = self.arena.cursor();
        while let Some(clause) = cursor.next(&self.arena) {
            let literals = &self.arena[clause];
            self.ticks += 1 + scan_ticks(literals.len());
            if literals.iter().any(|&lit| self.trail.is_true(lit)) {
                touched.extend_from_slice(literals);
                self.delete(clause);
            }
        }
        self.compact_from(ClauseRef::FIRST);
    }

    fn remove_unused(&mut self, touched: Vec<Lit>) -> Vec<Var> {
        let mut unused: Vec<Var> = touched.into_iter().map(Lit::var).collect();
        unused.iter().for_each(|var| self.seen[var.lit(true)] = true);
        for clause in self.arena.all() {
            self.arena[clause].iter().for_each(|lit| self.seen[lit.var().lit(true)] = false);
        }
        unused.retain(|&var| {
            std::mem::take(&mut self.seen[var.lit(true)])
                && self.is_free(var)
                && !self.status[var].is_kept
                && self.binaries[var.lit(true)].is_empty()
                && self.binaries[var.lit(false)].is_empty()
        });
        for &var in &unused {
            self.status[var].is_frozen = false;
            self.remove_variable(var);
            self.status[var].is_unused = true;
        }
        unused
    }
}
