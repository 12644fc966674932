//! Local search on any formula, after probSAT (Balint and Schöning, SAT 2012).
//!
//! It picks a false clause and flips one of its variables, the likelier the fewer clauses that
//! breaks. It cannot prove that there is no solution.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Assignment, Cnf, Lit};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::{below, counters::random_start, lists::Lists, normalize::normalized};

const FLIPS_BETWEEN_OBSERVATIONS: u64 = 256;
/// The odds of a flip are tabulated for up to this many broken clauses.
const MAX_BREAKS: usize = 31;

/// The local search engine for formulas.
pub struct Walk {
    formula: Cnf,
    occurrences: Lists<u32>,
    /// The relative chance of a flip, by the number of clauses that it breaks.
    odds: [f32; MAX_BREAKS + 1],
    random: Xoshiro256PlusPlus,
    /// Empty until the run begins.
    values: Vec<bool>,
    /// For each variable, the clauses in which it has the only true literal.
    breaks: Vec<u32>,
    states: Vec<ClauseState>,
    false_clauses: Vec<u32>,
    fewest_false: usize,
    run_flips: u64,
    work: Work,
}

#[derive(Clone, Copy, Default)]
struct ClauseState {
    true_count: u32,
    /// The XOR of the variables of its true literals: with one left, that variable. A false clause
    /// keeps its place in `false_clauses` here instead.
    witness: u32,
}

impl Walk {
    /// A search of `formula` from a random assignment.
    pub fn new(formula: &Cnf, seed: u64) -> Self {
        let formula = normalized(formula);
        let variables = formula.variable_count();
        Self {
            occurrences: Lists::occurrences(&formula),
            odds: odds(formula.literal_count() as f32 / formula.clause_count().max(1) as f32),
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            values: Vec::new(),
            breaks: vec![0; variables],
            states: vec![ClauseState::default(); formula.clause_count()],
            false_clauses: Vec::new(),
            fewest_false: usize::MAX,
            run_flips: 0,
            work: Work::default(),
            formula,
        }
    }

    /// The fewest clauses that any assignment of this run has left false.
    pub fn fewest_false(&self) -> usize {
        self.fewest_false
    }

    fn begin_run(&mut self) {
        let Self { formula, occurrences, random, work, .. } = self;
        self.values = random_start(formula, occurrences, random, &mut work.ticks);
        self.breaks.fill(0);
        self.false_clauses.clear();
        for (clause, index) in self.formula.clauses().zip(0..) {
            let mut state = ClauseState::default();
            for lit in
                clause.iter().filter(|lit| self.values[lit.var().index()] == lit.is_positive())
            {
                state.true_count += 1;
                state.witness ^= lit.var().index() as u32;
            }
            match state.true_count {
                0 => {
                    state.witness = self.false_clauses.len() as u32;
                    self.false_clauses.push(index);
                }
                1 => self.breaks[state.witness as usize] += 1,
                _ => {}
            }
            self.states[index as usize] = state;
        }
        (self.fewest_false, self.run_flips) = (self.false_clauses.len(), 0);
        self.work.ticks += self.formula.literal_count() as u64;
    }

    /// A literal of a false clause, or `None` if that clause is empty.
    fn pick(&mut self) -> Option<Lit> {
        let index = self.false_clauses[below(self.false_clauses.len(), &mut self.random)];
        let clause = self.formula.clause(index as usize);
        let odds = |lit: &Lit| {
            let breaks = self.breaks[lit.var().index()];
            // The odds must keep falling, or a variable that is in every clause is flipped often.
            let beyond = || self.odds[MAX_BREAKS] * (MAX_BREAKS as f32 / breaks as f32).powi(3);
            self.odds.get(breaks as usize).copied().unwrap_or_else(beyond)
        };
        let fraction = (self.random.next_u64() >> 40) as f32 / (1 << 24) as f32;
        let mut rest = fraction * clause.iter().map(odds).sum::<f32>();
        self.work.ticks += clause.len() as u64 / 2;
        let passed = clause.iter().filter(|lit| {
            rest -= odds(lit);
            rest >= 0.0
        });
        clause.get(passed.count()).or(clause.last()).copied()
    }

    fn make_true(&mut self, lit: Lit) {
        let var = lit.var().index();
        let false_before = self.false_clauses.len();
        self.values[var] = lit.is_positive();
        for &index in &self.occurrences[lit] {
            let ClauseState { true_count, mut witness } = self.states[index as usize];
            if true_count == 0 {
                let moved = self.false_clauses[self.false_clauses.len() - 1];
                self.false_clauses.swap_remove(witness as usize);
                self.states[moved as usize].witness = std::mem::take(&mut witness);
                self.breaks[var] += 1;
            } else {
                let is_sole = true_count == 1;
                self.breaks[if is_sole { witness as usize } else { var }] -= u32::from(is_sole);
            }
            self.states[index as usize] =
                ClauseState { true_count: true_count + 1, witness: witness ^ var as u32 };
        }
        for &index in &self.occurrences[!lit] {
            let state = &mut self.states[index as usize];
            state.true_count -= 1;
            state.witness ^= var as u32;
            if state.true_count == 0 {
                state.witness = self.false_clauses.len() as u32;
                self.false_clauses.push(index);
                self.breaks[var] -= 1;
            } else {
                let is_sole = state.true_count == 1;
                self.breaks[if is_sole { state.witness as usize } else { var }] +=
                    u32::from(is_sole);
            }
        }
        self.fewest_false = self.fewest_false.min(self.false_clauses.len());
        self.work.backtracks += u64::from(self.false_clauses.len() > false_before);
        self.work.ticks += (self.occurrences[lit].len() + self.occurrences[!lit].len()) as u64 / 2;
    }
}

/// The probes of any local search on a formula.
pub(crate) fn probes(formula: &Cnf) -> Vec<Probe> {
    let clauses = formula.clause_count() as f64;
    vec![Probe::new("false_clauses").out_of(clauses), Probe::new("fewest_false").out_of(clauses)]
}

/// The paper's best distributions: polynomial for three literals a clause, else exponential.
fn odds(mean_length: f32) -> [f32; MAX_BREAKS + 1] {
    std::array::from_fn(|breaks| match mean_length.round() as u32 {
        ..=3 => (0.9 + breaks as f32).powf(-2.06),
        4 => 2.85_f32.powi(-(breaks as i32)),
        5 => 3.7_f32.powi(-(breaks as i32)),
        6 => 5.1_f32.powi(-(breaks as i32)),
        7.. => 5.4_f32.powi(-(breaks as i32)),
    })
}

impl Search for Walk {
    type Solution = Assignment;

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Assignment>> {
        if self.values.is_empty() {
            self.begin_run();
        }
        while !budget.is_spent_by(self.work) {
            if self.false_clauses.is_empty() {
                return Some(Verdict::Satisfiable(self.values.iter().copied().collect()));
            }
            let Some(lit) = self.pick() else { return Some(Verdict::Unsatisfiable) };
            self.make_true(lit);
            self.work += Work { nodes: 1, backtracks: 0, ticks: 1 };
            self.run_flips += 1;
            if let Some(observer) = &mut observer
                && self.run_flips.is_multiple_of(FLIPS_BETWEEN_OBSERVATIONS)
            {
                let readings = [self.false_clauses.len() as f64, self.fewest_false as f64];
                if observer.observe(self.work, &readings).is_break() {
                    break;
                }
            }
        }
        None
    }

    fn restart(&mut self, seed: u64) {
        self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
        self.values.clear();
    }

    fn work(&self) -> Work {
        self.work
    }

    fn probes(&self) -> Vec<Probe> {
        probes(&self.formula)
    }
}
