//! The variables that are known so far, and the clauses that have just one that is not.

use std::collections::VecDeque;

use smallvec::SmallVec;
use tailcut_instances::{Cnf, Lit, Var};

use super::definition::{Definer, Gate};
use crate::lists::Lists;

/// Which variables count as gates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gates {
    Exact,
    /// Also those with a literal whose clauses have no other unknown variable, as in the encoding of
    /// Plaisted and Greenbaum (1986). Some model, if there is any, makes it true only where it must be.
    OneSided,
}

pub(super) struct Frontier<'a> {
    formula: &'a Cnf,
    gates: Gates,
    variables: Vec<Waiting>,
    clauses: Vec<Unknown>,
    /// The variables that may have become gates.
    queue: VecDeque<Var>,
}

/// The literals of a clause whose variables are not known.
struct Unknown {
    count: u32,
    /// The exclusive or of their codes: with one left, its code.
    codes: u32,
}

#[derive(Clone, Default)]
struct Waiting {
    is_known: bool,
    is_queued: bool,
    /// The clauses in which it is the only unknown variable, and how many of them have each sign.
    clauses: SmallVec<[u32; 4]>,
    by_sign: [u32; 2],
    /// The sum of the shares of all assignments under which each forces it. An exact gate needs 1.
    forced: f32,
}

impl<'a> Frontier<'a> {
    pub fn new(formula: &'a Cnf, gates: Gates) -> Self {
        let clauses = formula.clauses().map(|clause| Unknown {
            count: clause.len() as u32,
            codes: clause.iter().fold(0, |codes, lit| codes ^ lit.code()),
        });
        let variables = vec![Waiting::default(); formula.variable_count()];
        Self { formula, gates, variables, clauses: clauses.collect(), queue: VecDeque::new() }
    }

    pub fn is_known(&self, var: Var) -> bool {
        self.variables[var.index()].is_known
    }

    pub fn make_known(&mut self, var: Var, occurrences: &Lists<u32>) {
        self.variables[var.index()] = Waiting { is_known: true, ..Waiting::default() };
        for lit in [var.lit(true), var.lit(false)] {
            for &index in &occurrences[lit] {
                let Unknown { count, codes } = &mut self.clauses[index as usize];
                (*count, *codes) = (*count - 1, *codes ^ lit.code());
                if *count == 1 {
                    let last = Lit::from_code(*codes);
                    self.attach(index, last, occurrences);
                }
            }
        }
    }

    pub fn next_gate(
        &mut self,
        definer: &mut Definer<'_>,
        occurrences: &Lists<u32>,
    ) -> Option<Gate> {
        while let Some(var) = self.queue.pop_front() {
            self.variables[var.index()].is_queued = false;
            let gate = definer.define(var, &self.variables[var.index()].clauses).or_else(|| {
                let signs = [var.lit(true), var.lit(false)];
                let output = signs.into_iter().find(|&lit| self.is_one_sided(lit, occurrences))?;
                Some(Gate::one_sided(output, &occurrences[output]))
            });
            if gate.is_some() {
                return gate;
            }
        }
        None
    }

    /// Notes that `lit` is the last unknown one of a clause.
    fn attach(&mut self, clause: u32, lit: Lit, occurrences: &Lists<u32>) {
        let waiting = &mut self.variables[lit.var().index()];
        waiting.clauses.push(clause);
        waiting.by_sign[usize::from(lit.is_positive())] += 1;
        waiting.forced += 2.0 / (1 << self.formula.clause(clause as usize).len().min(30)) as f32;
        let may_be_exact = waiting.forced >= 1.0 && !waiting.by_sign.contains(&0);
        if !waiting.is_queued && (may_be_exact || self.is_one_sided(lit, occurrences)) {
            self.variables[lit.var().index()].is_queued = true;
            self.queue.push_back(lit.var());
        }
    }

    fn is_one_sided(&self, lit: Lit, occurrences: &Lists<u32>) -> bool {
        let attached = self.variables[lit.var().index()].by_sign[usize::from(lit.is_positive())];
        self.gates == Gates::OneSided && attached as usize == occurrences[lit].len()
    }
}
