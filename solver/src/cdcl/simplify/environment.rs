//! The environment of a variable in SAT sweeping: the clauses near it, with a small solver of their
//! own.
//!
//! What that solver learns follows by propagation from the whole formula too. It is written to the
//! proof only when an answer is used.

use rand::RngCore;
use tailcut_instances::{Lit, Var};

use super::clauses::Clauses;
use crate::cdcl::{
    Options, Technique,
    proof::ProofWriter,
    search::{Analyzer, Queue, Usage, assert_clause, asserting_level},
    state::Core,
};

/// A query is given up after this many conflicts.
const MAX_CONFLICTS: usize = 1000;

#[derive(PartialEq, Eq)]
pub enum Satisfiability {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

/// Its literals are local: variable `n` stands for `variables[n]` of the formula.
pub struct Environment {
    inner: Core,
    variables: Vec<Var>,
    clauses: Clauses,
    queue: Queue,
    analyzer: Analyzer,
    usage: Usage,
    lemmas: Clauses,
    /// How many lemmas the proof has.
    proved: usize,
}

impl Environment {
    /// `lemmas` are those of `clauses` that are not in the formula, but follow from it.
    pub fn new(variables: Vec<Var>, clauses: Clauses, lemmas: Clauses) -> Self {
        let options = Options::default().without(Technique::Shrink);
        let mut inner = Core::new(variables.len(), options, ProofWriter::default());
        let mut buffer = Vec::new();
        clauses.iter().for_each(|clause| inner.add_input(clause, &mut buffer));
        inner.ticks += 200 + 8 * clauses.len() as u64;
        let queue = Queue::new(variables.len(), inner.variables().rev());
        let (analyzer, usage) = Default::default();
        Self { inner, variables, clauses, queue, analyzer, usage, lemmas, proved: 0 }
    }

    /// The literal of the formula that a local one stands for.
    pub fn outer(&self, lit: Lit) -> Lit {
        self.variables[lit.var().index()].lit(lit.is_positive())
    }

    /// Searches with random phases, so that successive models tell many variables apart.
    pub fn solve(
        &mut self,
        outer: &mut Core,
        assumptions: &[Lit],
        random: &mut impl RngCore,
    ) -> Satisfiability {
        self.backtrack(0);
        let answer = self.search(assumptions, random);
        outer.ticks += std::mem::take(&mut self.inner.ticks);
        answer
    }

    /// The literals of the latest model.
    pub fn model(&self) -> &[Lit] {
        self.inner.trail.literals()
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.inner.trail.is_true(lit)
    }

    /// For each variable, whether the latest model would still be one with that variable flipped.
    pub fn flippable(&mut self) -> Vec<bool> {
        let mut is_flippable = vec![true; self.variables.len()];
        for clause in self.clauses.iter() {
            let mut satisfying = clause.iter().filter(|&&lit| self.is_true(lit));
            if let (Some(only), None) = (satisfying.next(), satisfying.next()) {
                is_flippable[only.var().index()] = false;
            }
        }
        self.inner.ticks += self.clauses.len() as u64;
        is_flippable
    }

    /// Writes to the proof the lemmas that the answers so far depend on.
    pub fn justify(&mut self, outer: &mut Core) {
        if outer.proof.is_active() {
            let unproved = self.lemmas.iter().skip(self.proved);
            unproved.for_each(|lemma| outer.proof.add(&self.translate(lemma)));
            self.proved = self.lemmas.len();
        }
    }

    /// Takes its lemmas out of the proof again.
    pub fn close(self, outer: &mut Core) {
        let proved = self.lemmas.iter().take(self.proved).filter(|lemma| lemma.len() > 1);
        proved.for_each(|lemma| outer.proof.delete(&self.translate(lemma)));
    }

    fn translate(&self, clause: &[Lit]) -> Vec<Lit> {
        clause.iter().map(|&lit| self.outer(lit)).collect()
    }

    fn search(&mut self, assumptions: &[Lit], random: &mut impl RngCore) -> Satisfiability {
        for _ in 0..MAX_CONFLICTS {
            let conflict = loop {
                if self.inner.is_refuted() {
                    return Satisfiability::Unsatisfiable;
                } else if let Err(conflict) = self.inner.propagate() {
                    break conflict;
                }
                let trail = &mut self.inner.trail;
                match assumptions.get(trail.level() as usize) {
                    Some(&lit) if trail.is_false(lit) => return Satisfiability::Unsatisfiable,
                    Some(&lit) => trail.decide(lit),
                    None => match self.queue.next(trail) {
                        Some(var) => trail.decide(var.lit(random.next_u32() & 1 == 0)),
                        None => return Satisfiability::Satisfiable,
                    },
                }
            };
            if self.inner.trail.level() == 0 {
                self.inner.refute();
                return Satisfiability::Unsatisfiable;
            }
            let glue = self.analyzer.analyze(&mut self.inner, conflict, &mut self.usage);
            self.queue.bump(&self.analyzer.analyzed);
            self.analyzer.clear();
            self.backtrack(asserting_level(&self.inner, &self.analyzer.clause));
            assert_clause(&mut self.inner, &self.analyzer.clause, glue);
            self.lemmas.push(self.analyzer.clause.iter().copied());
        }
        Satisfiability::Unknown
    }

    fn backtrack(&mut self, level: u32) {
        self.inner.trail.backtrack_with(level, |lit| self.queue.release(lit.var()));
    }
}
