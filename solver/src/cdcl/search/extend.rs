//! Takes in the clauses and assumptions of an incremental call, and keeps as much of the trail as it can
//! (Hickey and Bacchus 2019; Nadel 2022).
//!
//! Calls tend to differ little: in their last assumptions, or by a clause that rules out the last model.

use std::cmp::Reverse;

use tailcut_instances::{Cnf, Lit};

use super::Searcher;
use crate::cdcl::state::Header;

impl Searcher {
    /// Adds variables and clauses, and replaces the assumptions.
    pub fn extend(&mut self, variables: usize, clauses: &Cnf, assumptions: &[Lit]) {
        let mut shared =
            self.assumptions.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        if self.assumptions != assumptions {
            self.keep_at_most(shared as u32);
        }
        self.collect_explanations();
        if self.core.is_purge_due() {
            self.backtrack(0);
            self.gauss.iter_mut().for_each(|gauss| gauss.disown_explanations());
            self.core.purge().into_iter().for_each(|var| self.order.remove(var));
            // It may have removed the variable of an assumption.
            shared = 0;
        }
        self.order.grow(self.core.variable_count(), variables);
        self.core.grow(variables);
        self.phases.grow(variables);
        self.phases.unpin();
        let named = clauses.clauses().flatten().chain(&assumptions[shared..]).map(|lit| lit.var());
        assert!(named.clone().all(|var| var.index() < variables));
        if named.clone().any(|var| self.core.status[var].is_removed) {
            self.backtrack(0);
            self.core.restore(named).into_iter().for_each(|var| self.order.insert(var));
        }
        let mut buffer = Vec::new();
        clauses.clauses().for_each(|clause| self.add_clause(clause, &mut buffer));
        assumptions[shared..].iter().for_each(|lit| self.core.status[lit.var()].is_frozen = true);
        assumptions.clone_into(&mut self.assumptions);
        self.failed.clear();
    }

    /// Goes back until the clause has two literals to watch, or as a unit has no value.
    fn add_clause(&mut self, clause: &[Lit], buffer: &mut Vec<Lit>) {
        if self.core.trail.level() == 0 {
            return self.core.add_input(clause, buffer);
        }
        clause.clone_into(buffer);
        if !self
            .core
            .normalize_by(buffer, |trail, lit| trail.is_true(lit) && trail.level_of(lit) == 0)
        {
            return;
        }
        self.core.drop_implied(buffer);
        let trail = &self.core.trail;
        let falsified_at =
            |lit: &Lit| if trail.is_false(*lit) { trail.level_of(*lit) } else { u32::MAX };
        let first_to_undo = match buffer[..] {
            [] => 1,
            [unit] if trail.is_open(unit.var()) => u32::MAX,
            [unit] => trail.level_of(unit),
            _ => falsified_at(
                buffer.select_nth_unstable_by_key(1, |lit| Reverse(falsified_at(lit))).1,
            ),
        };
        self.keep_at_most(first_to_undo - 1);
        self.core.derive(buffer, Header::IRREDUNDANT);
    }

    pub(super) fn keep_at_most(&mut self, levels: u32) {
        if levels < self.core.trail.level() {
            self.backtrack(levels);
        }
    }
}
