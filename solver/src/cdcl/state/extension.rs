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
    /// The ticks spent on looking through `clauses` for those to restore.
    restoring_ticks: u64,
    /// The first `root_length` literals of the trail, which every later model starts from.
    root: Assignment,
    root_length: usize,
}

impl Extension {
    /// Gives the removed variables values under which their clauses hold.
    pub fn extend(&self, model: &mut Assignment) {
        for clause in (0..self.clauses.clause_count()).rev().map(|index| self.clauses.clause(index))
        {
            if !clause.iter().any(|&lit| model.satisfies(lit)) {
                model.set(clause[0]);
            }
        }
    }
}

impl Core {
    /// Keeps a clause of a variable that is being removed. The proof must still have the clause.
    pub fn set_aside(&mut self, witness: Lit, others: &[Lit]) {
        let Extension { clauses, buffer, .. } = &mut self.extension;
        buffer.clear();
        buffer.push(witness);
        buffer.extend_from_slice(others);
        clauses.add_clause(buffer);
        if self.options.restores_variables {
            // This copy is never deleted, so it justifies the clause whenever that comes back.
            self.proof.add(buffer);
        }
    }

    /// Extends the trail, which must assign every variable left, to the first `variables`.
    pub fn model(&mut self, variables: usize) -> Assignment {
        let Extension { root, root_length, .. } = &mut self.extension;
        let (fixed, decided) = self.trail.literals().split_at(self.trail.start_of(1));
        root.grow(self.status.len());
        fixed[*root_length..].iter().for_each(|&lit| root.set(lit));
        *root_length = fixed.len();

        let mut model = root.clone();
        decided.iter().for_each(|&lit| model.set(lit));
        self.extension.extend(&mut model);
        if variables < self.variable_count() {
            return model.literals().take(variables).map(Lit::is_positive).collect();
        }
        model
    }

    /// Brings back those of `wanted` that are removed, and all that their clauses name. They are
    /// frozen, since the user is likely to name them again. Returns the variables that came back.
    pub fn restore(&mut self, wanted: impl Iterator<Item = Var>) -> Vec<Var> {
        let (mut restored, mut has_clauses) = (Vec::new(), false);
        for var in wanted {
            has_clauses |= self.status[var].is_removed && !self.status[var].is_unused;
            self.reinstate(var, true, &mut restored);
        }
        if !has_clauses {
            return restored;
        }
        let (clauses, mut buffer) = (std::mem::take(&mut self.extension.clauses), Vec::new());
        self.ticks += clauses.clause_count() as u64;
        self.extension.restoring_ticks += clauses.clause_count() as u64;
        // A pass for each of many calls would take quadratic time. So once the passes are most
        // of the work, all clauses come back.
        let restores_all = 2 * self.extension.restoring_ticks > self.ticks;
        // A clause names only variables that were removed after it, so one pass finds them all.
        for clause in clauses.clauses() {
            if self.status[clause[0].var()].is_removed && !restores_all {
                self.extension.clauses.add_clause(clause);
            } else {
                for lit in clause {
                    self.reinstate(lit.var(), !restores_all, &mut restored);
                }
                self.proof.add(clause);
                self.add_input(clause, &mut buffer);
            }
        }
        restored
    }

    fn reinstate(&mut self, var: Var, is_frozen: bool, restored: &mut Vec<Var>) {
        let status = &mut self.status[var];
        if status.is_removed {
            (status.is_removed, status.is_unused, status.is_frozen) = (false, false, is_frozen);
            self.removed -= 1;
            restored.push(var);
        }
    }
}
