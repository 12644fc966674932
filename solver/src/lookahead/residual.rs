//! What is left of the formula at the current node.
//!
//! It is built anew at each node, without satisfied clauses and false literals. That costs less
//! than one round of look-aheads, and makes each of them faster.

use tailcut_instances::{Cnf, Lit, Var};

use super::values::Values;
use crate::lists::Lists;

/// How much more a binary clause constrains than a ternary one (Heule and van Maaren's march).
const BINARY_WEIGHT: f32 = 3.3;
/// The factor on a clause's weight for each literal past the third (Li and Anbulagan's Satz).
const LENGTH_DISCOUNT: f32 = 0.2;
/// The weight of a literal that occurs nowhere, relative to the mean.
const LEAST_WEIGHT: f32 = 0.1;

/// How many clauses and variables are still open. Restoring the counts of an earlier node reopens
/// its sets.
#[derive(Clone, Copy)]
pub(super) struct OpenCounts {
    pub clauses: usize,
    pub variables: usize,
}

/// A range of `Residual::literals`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Clause {
    start: u32,
    end: u32,
}

pub(super) struct Residual {
    /// The open clauses and variables come first. Closed ones are swapped behind them.
    clause_order: Vec<u32>,
    variable_order: Vec<Var>,
    pub open: OpenCounts,
    literals: Vec<Lit>,
    clauses: Vec<Clause>,
    /// For each literal, the rest of the clauses that hold it.
    pub binaries: Lists<Lit>,
    pub ternaries: Lists<[Lit; 2]>,
    pub longer: Lists<Clause>,
    /// For each literal, how much it constrains the formula to make it false. The mean is about 1.
    pub weights: Vec<f32>,
    pub binary_count: usize,
    /// Clauses with under two literals. Only the root has any.
    pub short: Vec<Option<Lit>>,
}

impl Residual {
    pub fn new(formula: &Cnf) -> Self {
        let variables = formula.variable_count();
        let mut residual = Self {
            clause_order: vec![0; formula.clause_count()],
            variable_order: vec![Var::from_index(0); variables],
            open: OpenCounts { clauses: 0, variables: 0 },
            literals: vec![Lit::from_code(0); formula.literal_count()],
            clauses: Vec::new(),
            binaries: Lists::new(variables),
            ternaries: Lists::new(variables),
            longer: Lists::new(variables),
            weights: vec![0.0; 2 * variables],
            binary_count: 0,
            short: Vec::new(),
        };
        residual.reopen();
        residual
    }

    /// Opens everything again, in the original order, so that a run does not depend on the last
    /// one.
    pub fn reopen(&mut self) {
        self.clause_order.iter_mut().zip(0..).for_each(|(slot, index)| *slot = index);
        self.variable_order
            .iter_mut()
            .zip(0..)
            .for_each(|(slot, index)| *slot = Var::from_index(index));
        self.open =
            OpenCounts { clauses: self.clause_order.len(), variables: self.variable_order.len() };
    }

    /// Brings everything up to date with `values`, and returns the ticks that it took.
    pub fn reduce(&mut self, formula: &Cnf, values: &Values) -> u64 {
        self.close_variables(values);
        let read = self.close_clauses(formula, values);
        self.index_clauses();
        self.weigh_literals();
        (read + 2 * self.open.variables) as u64
    }

    pub fn variables(&self) -> &[Var] {
        &self.variable_order[..self.open.variables]
    }

    #[inline]
    pub fn literals(&self, clause: Clause) -> &[Lit] {
        &self.literals[clause.start as usize..clause.end as usize]
    }

    pub fn occurs(&self, lit: Lit) -> bool {
        self.binaries[lit].len() + self.ternaries[lit].len() + self.longer[lit].len() > 0
    }

    fn close_variables(&mut self, values: &Values) {
        for index in (0..self.open.variables).rev() {
            let var = self.variable_order[index];
            if values.is_free(var) {
                self.binaries.clear(var);
                self.ternaries.clear(var);
                self.longer.clear(var);
            } else {
                self.open.variables -= 1;
                self.variable_order.swap(index, self.open.variables);
            }
        }
    }

    /// Copies what is left of each open clause, and returns how many literals it read.
    fn close_clauses(&mut self, formula: &Cnf, values: &Values) -> usize {
        self.clauses.clear();
        let (mut start, mut read) = (0, 0);
        for index in (0..self.open.clauses).rev() {
            let original = formula.clause(self.clause_order[index] as usize);
            let (mut end, mut is_satisfied) = (start, false);
            for &lit in original {
                self.literals[end as usize] = lit;
                end += u32::from(!values.is_false(lit));
                is_satisfied |= values.is_true(lit);
            }
            read += original.len();
            if is_satisfied {
                self.open.clauses -= 1;
                self.clause_order.swap(index, self.open.clauses);
            } else {
                self.clauses.push(Clause { start, end });
                start = end;
            }
        }
        read
    }

    fn index_clauses(&mut self) {
        let literals = |clause: Clause| &self.literals[clause.start as usize..clause.end as usize];
        self.short.clear();
        for &clause in &self.clauses {
            match literals(clause) {
                short @ ([] | [_]) => self.short.push(short.first().copied()),
                pair @ [_, _] => pair.iter().for_each(|&lit| self.binaries.reserve(lit)),
                triple @ [_, _, _] => triple.iter().for_each(|&lit| self.ternaries.reserve(lit)),
                longer => longer.iter().for_each(|&lit| self.longer.reserve(lit)),
            }
        }
        let variables = self.variable_order[..self.open.variables].iter().copied();
        let filler = Lit::from_code(0);
        self.binaries.lay_out(variables.clone(), filler);
        self.ternaries.lay_out(variables.clone(), [filler; 2]);
        self.longer.lay_out(variables, Clause::default());
        self.binary_count = 0;
        for &clause in &self.clauses {
            match *literals(clause) {
                [] | [_] => {}
                [a, b] => {
                    self.binaries.push(a, b);
                    self.binaries.push(b, a);
                    self.binary_count += 1;
                }
                [a, b, c] => {
                    self.ternaries.push(a, [b, c]);
                    self.ternaries.push(b, [a, c]);
                    self.ternaries.push(c, [a, b]);
                }
                ref longer => longer.iter().for_each(|&lit| self.longer.push(lit, clause)),
            }
        }
    }

    fn weigh_literals(&mut self) {
        let variables = &self.variable_order[..self.open.variables];
        let literals = variables.iter().flat_map(|var| [var.lit(true), var.lit(false)]);
        let mut total = 1.0;
        for lit in literals.clone() {
            let weight = BINARY_WEIGHT * self.binaries[lit].len() as f32
                + self.ternaries[lit].len() as f32
                + LENGTH_DISCOUNT * self.longer[lit].len() as f32;
            self.weights[lit.index()] = weight;
            total += weight;
        }
        let scale = 2.0 * variables.len() as f32 / total;
        for lit in literals {
            self.weights[lit.index()] = LEAST_WEIGHT + scale * self.weights[lit.index()];
        }
    }
}

/// The weight of a clause that a look-ahead has shortened to `length`, which is three or more.
pub(super) fn shortened_weight(length: usize) -> f32 {
    const WEIGHTS: [f32; 4] = {
        let step = LENGTH_DISCOUNT;
        [step, step * step, step * step * step, step * step * step * step]
    };
    WEIGHTS[(length - 3).min(WEIGHTS.len() - 1)]
}
