//! Recovers the circuit that a formula encodes.
//!
//! A variable is a gate if some of its clauses, whose other variables are all known already, force
//! its value under every assignment to those. Where no variable is, one is made an input. So in
//! every model exact gates are functions of the inputs, however badly those were chosen.

mod definition;
mod frontier;

use tailcut_instances::{Cnf, Lit, Var};

use self::{definition::Definer, frontier::Frontier};
pub(crate) use self::{
    definition::{Gate, MAX_FANIN},
    frontier::Gates,
};
use crate::{coroutine::Meter, lists::Lists, xors};

/// Ten times what a circuit takes. Other formulas may have a variable tested for each of its clauses.
const MAX_TICKS_PER_LITERAL: u64 = 150;

pub(crate) struct Circuit<'a> {
    pub formula: &'a Cnf,
    pub inputs: Vec<Var>,
    /// Each reads only inputs and earlier gates.
    pub gates: Vec<Gate>,
}

impl<'a> Circuit<'a> {
    pub fn clauses(&self, indices: &[u32]) -> impl Iterator<Item = &'a [Lit]> + Clone {
        indices.iter().map(|&index| self.formula.clause(index as usize))
    }

    /// The variables that a gate reads, some more than once.
    pub fn fanins(&self, gate: &Gate) -> impl Iterator<Item = Var> {
        let variables = self.clauses(&gate.clauses).flatten().map(|lit| lit.var());
        variables.filter(|&var| var != gate.output.var())
    }

    /// Computes the gates from the inputs. Each variable has a word, for 64 assignments at once.
    pub fn simulate(&self, values: &mut [u64]) {
        let mask = |lit: Lit| u64::from(lit.is_positive()).wrapping_sub(1);
        for gate in &self.gates {
            let forces = |clause: &[Lit]| {
                let others = clause.iter().filter(|&&lit| lit != gate.output);
                !others.fold(0, |any, &lit| any | values[lit.var().index()] ^ mask(lit))
            };
            let forced = self.clauses(gate.forcing()).fold(0, |any, clause| any | forces(clause));
            values[gate.output.var().index()] = forced ^ mask(gate.output);
        }
    }
}

/// How inputs are chosen. The order must hold every variable.
#[derive(Clone, Copy)]
pub(crate) enum Choice<'a> {
    InOrder(&'a [Var]),
    /// Those that look least like outputs first, and among them in this order.
    ByRole(&'a [Var]),
}

/// How likely a variable is to be an input, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Undefined,
    /// Any variable of a parity constraint is a function of the others.
    InParity,
    Output,
}

/// What all attempts on one formula share. No clause may have a variable twice.
pub(crate) struct Extractor<'a> {
    formula: &'a Cnf,
    occurrences: Lists<u32>,
    is_parity: Vec<bool>,
    roles: Vec<Option<Role>>,
    definer: Definer<'a>,
    gates: Gates,
}

impl<'a> Extractor<'a> {
    pub async fn new(formula: &'a Cnf, gates: Gates, meter: &mut Meter) -> Self {
        let is_parity = xors::clause_mask(formula, &xors::find(formula));
        meter.spend(xors::TICKS_PER_CLAUSE * formula.clause_count()).await;
        let occurrences = Lists::occurrences(formula);
        meter.spend(formula.literal_count()).await;
        let roles = vec![None; formula.variable_count()];
        Self { formula, occurrences, is_parity, roles, definer: Definer::new(formula), gates }
    }

    pub fn degree(&self, var: Var) -> usize {
        self.occurrences[var.lit(true)].len() + self.occurrences[var.lit(false)].len()
    }

    /// The circuit, if it has at most `max_inputs`.
    pub async fn extract(
        &mut self,
        choice: Choice<'_>,
        max_inputs: usize,
        meter: &mut Meter,
    ) -> Option<Circuit<'a>> {
        let size = self.formula.literal_count();
        let deadline = meter.ticks + MAX_TICKS_PER_LITERAL * size as u64;
        let mut frontier = Frontier::new(self.formula, self.gates);
        let mut circuit = Circuit { formula: self.formula, inputs: Vec::new(), gates: Vec::new() };
        meter.spend(size / 2).await;
        let (order, roles) = match choice {
            Choice::InOrder(order) => (order, &[Role::Output][..]),
            Choice::ByRole(order) => (order, &[Role::Undefined, Role::InParity, Role::Output][..]),
        };
        for &role in roles {
            for &input in order {
                if frontier.is_known(input)
                    || self.degree(input) == 0
                    || role < Role::Output && role < self.role(input)
                {
                    continue;
                }
                circuit.inputs.push(input);
                let mut next = Some(input);
                while let Some(var) = next {
                    frontier.make_known(var, &self.occurrences);
                    let gate = frontier.next_gate(&mut self.definer, &self.occurrences);
                    next = gate.as_ref().map(|gate| gate.output.var());
                    circuit.gates.extend(gate);
                    meter.spend(4 + self.degree(var) + self.definer.take_ticks()).await;
                    (circuit.inputs.len() <= max_inputs && meter.ticks <= deadline).then_some(())?;
                }
            }
        }
        Some(circuit)
    }

    fn role(&mut self, var: Var) -> Role {
        if let Some(role) = self.roles[var.index()] {
            return role;
        }
        let clauses =
            self.occurrences[var.lit(true)].iter().chain(&self.occurrences[var.lit(false)]);
        let directed: Vec<u32> =
            clauses.copied().filter(|&index| !self.is_parity[index as usize]).collect();
        let role = match self.definer.define(var, &directed) {
            Some(_) => Role::Output,
            None if directed.len() < self.degree(var) => Role::InParity,
            None => Role::Undefined,
        };
        *self.roles[var.index()].insert(role)
    }
}
