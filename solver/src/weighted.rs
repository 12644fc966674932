//! Local search with clause weights, after DDFW (Ishtaiwi, Thornton, Sattar and Pham 2005) and
//! TaSSAT (Chowdhury, Codel and Heule 2024).
//!
//! It flips the variable that most lowers the weight of the false clauses. Where none does, each
//! false clause takes weight from its heaviest satisfied neighbour. It cannot prove that there is no
//! solution. A node is a flip or a round of transfers, and a backtrack is the latter.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::{below, counters::random_start, lists::Lists, normalize::normalized, walk};

/// A clause gives all of an untouched weight, and of any other 7.5% plus 17.5% of the initial one.
const INITIAL_WEIGHT: i32 = 4000;
const FIXED_TRANSFER: i32 = 700;
const TRANSFER_PER_MILLE: i64 = 75;
/// One transfer in this many is from a random clause.
const RANDOM_DONOR_PERIOD: usize = 10;
/// How often a random donor is drawn before the weight is made from nothing.
const MAX_DRAWS: usize = 32;
/// A flip is the best of at most this many improving ones, so its cost does not grow with the formula.
const MAX_CANDIDATES: usize = 64;
const STEPS_BETWEEN_OBSERVATIONS: u64 = 256;

/// The local search engine with clause weights.
pub struct Weighted {
    formula: Cnf,
    occurrences: Lists<u32>,
    has_empty_clause: bool,
    random: Xoshiro256PlusPlus,
    has_begun: bool,
    values: Vec<bool>,
    states: Vec<ClauseState>,
    false_clauses: Vec<u32>,
    gains: Gains,
    best: Best,
    run_steps: u64,
    work: Work,
}

#[derive(Clone, Copy)]
struct ClauseState {
    true_count: u32,
    /// The XOR of the variables of its true literals: with one left, that variable. A false clause
    /// keeps its place in `false_clauses` here instead.
    witness: u32,
    weight: i32,
}

const UNTOUCHED: ClauseState = ClauseState { true_count: 0, witness: 0, weight: INITIAL_WEIGHT };

impl Weighted {
    /// A search of `formula` from a random assignment.
    pub fn new(formula: &Cnf, seed: u64) -> Self {
        let formula = normalized(formula);
        let has_empty_clause = formula.clauses().any(<[Lit]>::is_empty);
        Self {
            occurrences: Lists::occurrences(&formula),
            has_empty_clause,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            has_begun: false,
            values: Vec::new(),
            states: vec![UNTOUCHED; formula.clause_count()],
            false_clauses: Vec::new(),
            gains: Gains::new(0),
            best: Best { false_count: usize::MAX, values: Vec::new(), flips: Vec::new() },
            run_steps: 0,
            work: Work::default(),
            formula,
        }
    }

    /// The fewest clauses that any assignment of this run has left false.
    pub fn fewest_false(&self) -> usize {
        self.best.false_count
    }

    /// The assignment that did so.
    pub fn best(&self) -> Assignment {
        self.best.values.iter().copied().collect()
    }

    /// Goes on from `values` if they are better than any of this run, and says whether they are.
    pub fn offer(&mut self, values: &Assignment) -> bool {
        let is_false = |clause: &&[Lit]| !clause.iter().any(|&lit| values.satisfies(lit));
        let is_better = self.formula.clauses().filter(is_false).count() < self.best.false_count;
        self.work.ticks += self.formula.clause_count() as u64;
        if is_better {
            let variables = (0..self.formula.variable_count()).map(Var::from_index);
            self.start_from(variables.map(|var| values.value(var)).collect());
        }
        is_better
    }

    /// The weights stay.
    fn start_from(&mut self, values: Vec<bool>) {
        self.gains = Gains::new(values.len());
        self.false_clauses.clear();
        for ((clause, state), index) in self.formula.clauses().zip(&mut self.states).zip(0..) {
            (state.true_count, state.witness) = (0, 0);
            for lit in clause.iter().filter(|lit| values[lit.var().index()] == lit.is_positive()) {
                state.true_count += 1;
                state.witness ^= lit.var().index() as u32;
            }
            if state.true_count == 0 {
                state.witness = self.false_clauses.len() as u32;
                self.false_clauses.push(index);
                self.gains.add_to_each(clause, state.weight);
            } else if state.true_count == 1 {
                self.gains.add(state.witness as usize, -state.weight);
            }
        }
        let false_count = self.false_clauses.len();
        self.best = Best { false_count, values: values.clone(), flips: Vec::new() };
        (self.values, self.has_begun) = (values, true);
        self.work.ticks += self.formula.literal_count() as u64;
    }

    fn flip(&mut self, var: usize) {
        let lit = Var::from_index(var).lit(!self.values[var]);
        let gain = self.gains.values[var];
        let mut visits = self.occurrences[lit].len() + self.occurrences[!lit].len();
        self.values[var] = lit.is_positive();
        for &index in &self.occurrences[lit] {
            let ClauseState { true_count, mut witness, weight } = self.states[index as usize];
            if true_count == 0 {
                let moved = self.false_clauses[self.false_clauses.len() - 1];
                self.false_clauses.swap_remove(witness as usize);
                self.states[moved as usize].witness = std::mem::take(&mut witness);
                visits += self.gains.add_to_each(self.formula.clause(index as usize), -weight);
            } else if true_count == 1 {
                self.gains.add(witness as usize, weight);
            }
            self.states[index as usize] =
                ClauseState { true_count: true_count + 1, witness: witness ^ var as u32, weight };
        }
        for &index in &self.occurrences[!lit] {
            let state = &mut self.states[index as usize];
            state.true_count -= 1;
            state.witness ^= var as u32;
            if state.true_count == 0 {
                state.witness = self.false_clauses.len() as u32;
                self.false_clauses.push(index);
                visits += self.gains.add_to_each(self.formula.clause(index as usize), state.weight);
            } else if state.true_count == 1 {
                self.gains.add(state.witness as usize, -state.weight);
            }
        }
        self.gains.values[var] = -gain;
        self.best.note_flip(var, &self.values, self.false_clauses.len());
        self.work.ticks += 4 + visits as u64 / 2;
    }

    fn transfer_weights(&mut self) {
        for place in 0..self.false_clauses.len() {
            let taker = self.false_clauses[place] as usize;
            let amount = self.donor_of(taker).map_or(FIXED_TRANSFER, |donor| self.take_from(donor));
            let weight = &mut self.states[taker].weight;
            let amount = amount.min(i32::MAX - *weight);
            *weight += amount;
            self.work.ticks +=
                2 + self.gains.add_to_each(self.formula.clause(taker), amount) as u64;
        }
        self.work.backtracks += 1;
    }

    /// A satisfied clause that has weight to spare.
    fn donor_of(&mut self, taker: usize) -> Option<usize> {
        let spare = |index: usize| {
            let state = self.states[index];
            if state.true_count > 0 { state.weight } else { 0 }
        };
        let mut heaviest = (0, 0);
        if below(RANDOM_DONOR_PERIOD, &mut self.random) != 0 {
            for &lit in self.formula.clause(taker) {
                let neighbours = self.occurrences[lit].iter().map(|&index| index as usize);
                heaviest = neighbours.fold(heaviest, |best, index| best.max((spare(index), index)));
                self.work.ticks += self.occurrences[lit].len() as u64 / 6;
            }
        }
        let draws = (0..MAX_DRAWS).map(|_| below(self.states.len(), &mut self.random));
        [heaviest.1].into_iter().filter(|_| heaviest.0 > 0).chain(draws).find(|&index| {
            self.work.ticks += 1;
            spare(index) >= INITIAL_WEIGHT
        })
    }

    fn take_from(&mut self, donor: usize) -> i32 {
        let state = &mut self.states[donor];
        let amount = match state.weight {
            INITIAL_WEIGHT => INITIAL_WEIGHT,
            weight => FIXED_TRANSFER + (i64::from(weight) * TRANSFER_PER_MILLE / 1000) as i32,
        };
        state.weight -= amount;
        if state.true_count == 1 {
            self.gains.add(state.witness as usize, amount);
        }
        amount
    }
}

/// By how much a flip of each variable would lower the weight of the false clauses.
struct Gains {
    values: Vec<i64>,
    /// Every variable with a gain above 0, and some that have lost it.
    improving: Vec<u32>,
    is_listed: Vec<bool>,
}

impl Gains {
    fn new(variables: usize) -> Self {
        Self {
            values: vec![0; variables],
            improving: Vec::new(),
            is_listed: vec![false; variables],
        }
    }

    #[inline(always)]
    fn add(&mut self, var: usize, amount: i32) {
        self.values[var] += i64::from(amount);
        if amount > 0 && self.values[var] > 0 && !std::mem::replace(&mut self.is_listed[var], true)
        {
            self.improving.push(var as u32);
        }
    }

    /// Returns the clause's length.
    #[inline(always)]
    fn add_to_each(&mut self, clause: &[Lit], amount: i32) -> usize {
        clause.iter().for_each(|lit| self.add(lit.var().index(), amount));
        clause.len()
    }

    /// The best of the improving variables, from a random one on.
    fn pick(&mut self, random: &mut impl RngCore, ticks: &mut u64) -> Option<usize> {
        let mut place = below(self.improving.len().max(1), random);
        let (mut best, mut seen) = (None, 0);
        while seen < self.improving.len().min(MAX_CANDIDATES) {
            place = if place < self.improving.len() { place } else { 0 };
            let var = self.improving[place] as usize;
            if self.values[var] <= 0 {
                self.is_listed[var] = false;
                self.improving.swap_remove(place);
                continue;
            }
            best = best.filter(|&best: &usize| self.values[best] >= self.values[var]).or(Some(var));
            (place, seen) = (place + 1, seen + 1);
        }
        *ticks += seen as u64 / 3;
        best
    }
}

/// The assignment with the fewest false clauses.
struct Best {
    false_count: usize,
    values: Vec<bool>,
    /// The flips since, for as long as they are fewer than the variables.
    flips: Vec<u32>,
}

impl Best {
    fn note_flip(&mut self, var: usize, values: &[bool], false_count: usize) {
        if self.flips.len() < values.len() {
            self.flips.push(var as u32);
        }
        if false_count < self.false_count {
            if self.flips.len() == values.len() {
                self.values.copy_from_slice(values);
            }
            self.flips.drain(..).for_each(|var| self.values[var as usize] = values[var as usize]);
            self.false_count = false_count;
        }
    }
}

impl Search for Weighted {
    type Solution = Assignment;

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Assignment>> {
        if self.has_empty_clause {
            return Some(Verdict::Unsatisfiable);
        } else if !self.has_begun {
            let Self { formula, occurrences, random, work, .. } = self;
            let values = random_start(formula, occurrences, random, &mut work.ticks);
            self.start_from(values);
        }
        while !budget.is_spent_by(self.work) {
            if self.false_clauses.is_empty() {
                return Some(Verdict::Satisfiable(self.best()));
            }
            match self.gains.pick(&mut self.random, &mut self.work.ticks) {
                Some(var) => self.flip(var),
                None => self.transfer_weights(),
            }
            self.work.nodes += 1;
            self.run_steps += 1;
            if let Some(observer) = &mut observer
                && self.run_steps.is_multiple_of(STEPS_BETWEEN_OBSERVATIONS)
            {
                let readings = [self.false_clauses.len() as f64, self.fewest_false() as f64];
                observer.observe(self.work, &readings).continue_value()?;
            }
        }
        None
    }

    fn restart(&mut self, seed: u64) {
        self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
        self.states.fill(UNTOUCHED);
        (self.has_begun, self.run_steps) = (false, 0);
    }

    fn work(&self) -> Work {
        self.work
    }

    fn probes(&self) -> Vec<Probe> {
        walk::probes(&self.formula)
    }
}
