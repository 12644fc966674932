//! The clauses of removed variables, which extend a model of the rest to the whole formula.
//!
//! Each is stored with a witness, the literal of the variable that it was removed with. Going from
//! the newest clause to the oldest and making the witness true wherever a clause is false yields a
//! model (Järvisalo, Heule and Biere 2012). All clauses of a variable are kept, so that it can be
//! restored when the user names it again (Fazekas, Biere and Scholl 2019).

use tailcut_instances::{Assignment, Cnf, Lit, Var};

use super::Core;

#[derive(Clone, Default)]
pub struct Extension {
    /// The witness of each clause is its first literal.
    clauses: Cnf,
    buffer: Vec<Lit>,
}

impl Extension {
    pub fn push(&mut self, witness: Lit, others: &[Lit]) {
        self.buffer.clear();
        self.buffer.push(witness);
        self.buffer.extend_from_slice(others);
        self.clauses.add_clause(&self.buffer);
    }
}

impl Core {
    /// Extends the trail, which must assign every variable left, to the first `variables`.
    pub fn model(&self, variables: usize) -> Assignment {
        let mut values: Vec<_> =
            self.variables().map(|var| self.trail.is_true(var.lit(true))).collect();
        let clauses = &self.extension.clauses;
        for clause in (0..clauses.clause_count()).rev().map(|index| clauses.clause(index)) {
            if clause.iter().all(|lit| values[lit.var().index()] != lit.is_positive()) {
                values[clause[0].var().index()] = clause[0].is_positive();
            }
        }
        values.into_iter().take(variables).collect()
    }

    /// Brings back those of `wanted` that are removed, and all that their clauses name.
    /// They stay for good, since the user is likely to name them again. Returns whether there were any.
    pub fn restore(&mut self, wanted: impl Iterator<Item = Var>) -> bool {
        let removed_before = self.removed;
        wanted.for_each(|var| self.reinstate(var));
        if self.removed == removed_before {
            return false;
        }
        // A clause names only variables that were removed after it, so one pass finds them all.
        let (clauses, mut buffer) = (std::mem::take(&mut self.extension.clauses), Vec::new());
        for clause in clauses.clauses() {
            if self.status[clause[0].var()].is_removed {
                self.extension.clauses.add_clause(clause);
            } else {
                clause.iter().for_each(|lit| self.reinstate(lit.var()));
                self.add_input(clause, &mut buffer);
            }
        }
        self.ticks += clauses.clause_count() as u64;
        true
    }

    fn reinstate(&mut self, var: Var) {
        let status = &mut self.status[var];
        if status.is_removed {
            (status.is_removed, status.is_frozen) = (false, true);
            self.removed -= 1;
        }
    }
}
