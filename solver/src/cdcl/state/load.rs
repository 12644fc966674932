//! Takes in clauses that need no derivation: the user's, and those that a fork inherits.

use tailcut_instances::{Cnf, Lit};

use super::{Core, Header};

impl Core {
    /// Fills an empty core. The clauses are watched at the first [`Core::clean`].
    pub fn load(&mut self, formula: &Cnf) {
        assert!(formula.variable_count() <= self.variable_count());
        self.stop_watching();
        for clause in formula.clauses().filter(|clause| clause.len() == 2) {
            clause.iter().for_each(|&lit| self.binaries.reserve(lit));
        }
        self.binaries.lay_out(Lit::from_code(0));
        let mut buffer = Vec::new();
        for clause in formula.clauses() {
            self.add_input(clause, &mut buffer);
        }
    }

    /// Adds a clause of the problem, at the root level. None of its variables may be removed.
    pub fn add_input(&mut self, clause: &[Lit], buffer: &mut Vec<Lit>) {
        clause.clone_into(buffer);
        if self.is_refuted || !self.normalize(buffer) {
            return;
        }
        if buffer.len() == clause.len() {
            self.store(buffer, Header::IRREDUNDANT);
        } else {
            self.derive(buffer, Header::IRREDUNDANT);
        }
    }

    /// Adds a second copy of every clause to the proof, for a clone of this core to own.
    pub fn prove_again(&mut self) {
        if !self.proof.is_active() {
            return;
        }
        for lit in self.literals() {
            for &other in self.binaries[lit].iter().filter(|&&other| lit < other) {
                self.proof.add(&[lit, other]);
            }
        }
        let mut cursor = self.arena.cursor();
        while let Some(clause) = cursor.next(&self.arena) {
            self.proof.add(&self.arena[clause]);
        }
        self.proof.flush();
    }
}
