//! Unit propagation by counting each clause's false literals. It is slower than watching literals,
//! but one descent takes linear time whatever the shape of the formula.

use rand::RngCore;
use tailcut_instances::{Cnf, Lit, Var};

use crate::lists::Lists;

/// A partial assignment of a formula that has no literal twice in a clause.
pub(crate) struct Counters {
    values: Vec<Option<bool>>,
    counts: Vec<Count>,
    pub trail: Vec<Lit>,
    /// Clauses that had no true literal and at most one open one, when they were last changed.
    units: Vec<u32>,
    /// Clauses that have got their first false literal. The owner may empty this list.
    pub shortened: Vec<u32>,
    pub ticks: u64,
}

#[derive(Clone, Copy)]
struct Count {
    true_literals: u32,
    not_false: u32,
}

/// A clause has no literal left that could be true.
pub(crate) struct Conflict;

impl Counters {
    /// An empty assignment, with the formula's unit clauses waiting to be propagated.
    pub fn new(formula: &Cnf) -> Self {
        let count = |clause: &[Lit]| Count { true_literals: 0, not_false: clause.len() as u32 };
        let units = formula.clauses().zip(0..).filter(|(clause, _)| clause.len() < 2);
        Self {
            values: vec![None; formula.variable_count()],
            counts: formula.clauses().map(count).collect(),
            trail: Vec::new(),
            units: units.map(|(_, index)| index).collect(),
            shortened: Vec::new(),
            ticks: formula.clause_count() as u64,
        }
    }

    pub fn is_open(&self, var: Var) -> bool {
        self.values[var.index()].is_none()
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.var().index()] == Some(lit.is_positive())
    }

    pub fn is_satisfied(&self, clause: u32) -> bool {
        self.counts[clause as usize].true_literals > 0
    }

    /// Makes an open literal true.
    pub fn assign(&mut self, lit: Lit, formula: &Cnf, occurrences: &Lists<u32>) {
        self.values[lit.var().index()] = Some(lit.is_positive());
        self.trail.push(lit);
        for &clause in &occurrences[lit] {
            self.counts[clause as usize].true_literals += 1;
        }
        for &clause in &occurrences[!lit] {
            let count = &mut self.counts[clause as usize];
            count.not_false -= 1;
            if count.true_literals == 0 && count.not_false < 2 {
                self.units.push(clause);
            } else if count.not_false as usize + 1 == formula.clause(clause as usize).len() {
                self.shortened.push(clause);
            }
        }
        self.ticks += 2 + (occurrences[lit].len() + occurrences[!lit].len()) as u64 / 2;
    }

    /// Assigns what the trail implies, up to a conflict. Another call goes on past that conflict.
    pub fn propagate(&mut self, formula: &Cnf, occurrences: &Lists<u32>) -> Result<(), Conflict> {
        while let Some(index) = self.units.pop() {
            if !self.is_satisfied(index) {
                let clause = formula.clause(index as usize);
                self.ticks += 1 + clause.len() as u64 / 8;
                let &open = clause.iter().find(|lit| self.is_open(lit.var())).ok_or(Conflict)?;
                self.assign(open, formula, occurrences);
            }
        }
        Ok(())
    }

    /// Frees all but the first `kept` literals of the trail, which must have been propagated.
    pub fn backtrack(&mut self, kept: usize, occurrences: &Lists<u32>) {
        self.units.clear();
        self.shortened.clear();
        for lit in self.trail.drain(kept..) {
            self.values[lit.var().index()] = None;
            for &clause in &occurrences[lit] {
                self.counts[clause as usize].true_literals -= 1;
            }
            for &clause in &occurrences[!lit] {
                self.counts[clause as usize].not_false += 1;
            }
            self.ticks += 1 + (occurrences[lit].len() + occurrences[!lit].len()) as u64 / 4;
        }
    }
}

/// Random values for local search to start from. They are taken as decisions, and what unit
/// propagation makes of them is kept, conflicts or not. Flips would need quadratic time to settle a
/// chain of implications.
pub(crate) fn random_start(
    formula: &Cnf,
    occurrences: &Lists<u32>,
    random: &mut impl RngCore,
    ticks: &mut u64,
) -> Vec<bool> {
    let mut values: Vec<bool> =
        (0..formula.variable_count()).map(|_| random.next_u64() >> 63 == 1).collect();
    if formula.clauses().any(|clause| clause.len() <= 2) {
        let mut counters = Counters::new(formula);
        for (index, &value) in values.iter().enumerate() {
            while counters.propagate(formula, occurrences).is_err() {}
            if counters.is_open(Var::from_index(index)) {
                counters.assign(Var::from_index(index).lit(value), formula, occurrences);
            }
        }
        counters.trail.iter().for_each(|lit| values[lit.var().index()] = lit.is_positive());
        *ticks += counters.ticks;
    }
    values
}
