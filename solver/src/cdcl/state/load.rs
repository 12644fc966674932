//! Takes in clauses that need no derivation, and hands out copies of them.

use tailcut_instances::{Cnf, Lit};

use super::{Core, Header, scan_ticks};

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

    /// The irredundant clauses that the root leaves open, without their false literals.
    pub async fn open_clauses(&mut self) -> Cnf {
        let (mut clauses, mut buffer) = (Cnf::with_variables(self.variable_count()), Vec::new());
        for lit in self.literals() {
            for &other in self.binaries[lit].iter().filter(|&&other| lit < other) {
                if self.is_free(lit.var()) && self.is_free(other.var()) {
                    clauses.add_clause(&[lit, other]);
                }
            }
            self.ticks += 1 + self.binaries[lit].len() as u64 / 2;
            self.yield_if_due().await;
        }
        let mut cursor = self.arena.cursor();
        while let Some(clause) = cursor.next(&self.arena) {
            if self.arena.header(clause).is_needed() {
                self.arena[clause].clone_into(&mut buffer);
                if self.normalize(&mut buffer) {
                    clauses.add_clause(&buffer);
                }
            }
            self.ticks += 2 + scan_ticks(self.arena[clause].len());
            self.yield_if_due().await;
        }
        clauses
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
