//! Congruence closure (Biere, Fazekas, Fleury and Froleyks 2024): gates that compute the same
//! function of equivalent inputs have equivalent outputs. This decides miters of like circuits.
//!
//! Each equivalence is added as two binary clauses, and no clause is rewritten. So propagation
//! evaluates any gate from the representatives of its inputs, and a split on those proves each
//! step.

use std::collections::{HashMap, VecDeque, hash_map::Entry};

use tailcut_instances::{Lit, Var};

use super::{
    classes::Classes,
    gates::{self, Gate, Inputs, Kind, MAX_ARITY},
};
use crate::cdcl::{
    Technique,
    deadline::Deadline,
    state::{Core, Header, Pool, Value},
};
use crate::truth_table::COLUMNS;

/// A gate with more inputs is visited only when no other is waiting. Otherwise a chain of merges
/// below it would have it read once for each of its inputs.
const MAX_EAGER_INPUTS: usize = 32;
/// The closure is of little use unless it is finished, so it has no share of the search. It may
/// spend this many ticks on each input of a gate, which is enough for dozens of visits.
const TICKS_PER_INPUT: u64 = 256;

/// A function in a form that is the same for all gates that compute it.
#[derive(PartialEq, Eq, Hash)]
enum Function {
    /// Depends on each of these sorted positive literals, and is false if they all are.
    TruthTable(Inputs, u64),
    WideAnd(Inputs),
}

pub async fn close(core: &mut Core, deadline: Deadline) {
    let gates = gates::extract(core, deadline).await;
    if gates.is_empty() {
        return;
    }
    let mut closure = Closure {
        classes: Classes::new(core),
        readers: Pool::new(core.variable_count()),
        known: HashMap::with_capacity(gates.len()),
        queue: (0..gates.len() as u32).collect(),
        wide_queue: VecDeque::new(),
        is_queued: vec![true; gates.len()],
    };
    for (index, gate) in gates.iter().enumerate() {
        gate.inputs.iter().for_each(|lit| closure.readers.push(lit.var().lit(true), index as u32));
        core.ticks += 2 * gate.inputs.len() as u64;
        core.yield_if_due().await;
    }
    let mut units_seen = core.trail.literals().len();
    let inputs: u64 = gates.iter().map(|gate| gate.inputs.len() as u64).sum();
    let deadline = core.deadline_in(TICKS_PER_INPUT * inputs);
    while core.may_go_on(deadline).await
        && let Some(index) = closure.next(&gates)
    {
        closure.is_queued[index as usize] = false;
        closure.visit(core, &gates, index);
        core.trail.literals()[units_seen..].iter().for_each(|lit| closure.wake_readers(lit.var()));
        units_seen = core.trail.literals().len();
    }
}

struct Closure {
    classes: Classes,
    /// For each positive literal, the gates that have its variable as an input.
    readers: Pool<u32>,
    /// A gate that computes each function, and the literal that has its value.
    known: HashMap<Function, (u32, Lit)>,
    queue: VecDeque<u32>,
    wide_queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Closure {
    fn next(&mut self, gates: &[Gate]) -> Option<u32> {
        while let Some(index) = self.queue.pop_front() {
            if gates[index as usize].inputs.len() <= MAX_EAGER_INPUTS {
                return Some(index);
            }
            self.wide_queue.push_back(index);
        }
        self.wide_queue.pop_front()
    }

    fn visit(&mut self, core: &mut Core, gates: &[Gate], index: u32) {
        let gate = &gates[index as usize];
        core.ticks += 16 + 2 * gate.inputs.len() as u64;
        let (function, output) = self.function_of(core, gate);
        match &function {
            Function::TruthTable(inputs, _) if inputs.is_empty() => {
                if !core.trail.is_false(output) {
                    core.credit(Technique::Congruence);
                    derive_by_cases(core, vec![!output], &self.cases(core, &[gate]));
                }
            }
            Function::TruthTable(inputs, _) if inputs.len() == 1 => {
                self.merge(core, [output, inputs[0]], &[gate])
            }
            _ => match self.known.entry(function) {
                Entry::Occupied(entry) => {
                    let &(twin, its_output) = entry.get();
                    self.merge(core, [output, its_output], &[gate, &gates[twin as usize]]);
                }
                Entry::Vacant(entry) => drop(entry.insert((index, output))),
            },
        }
    }

    /// What a gate now computes, and its output in the sign that equals that.
    fn function_of(&self, core: &Core, gate: &Gate) -> (Function, Lit) {
        let mut inputs: Inputs =
            gate.inputs.iter().map(|&lit| self.classes.representative(lit)).collect();
        if gate.kind == Kind::And {
            inputs.retain(|lit| !core.trail.is_true(*lit));
            inputs.sort_unstable();
            inputs.dedup();
            if inputs.iter().any(|&lit| core.trail.is_false(lit))
                || inputs.windows(2).any(|pair| pair[0] == !pair[1])
            {
                return (Function::TruthTable(Inputs::new(), 0), gate.output);
            } else if inputs.len() > MAX_ARITY {
                return (Function::WideAnd(inputs), gate.output);
            }
        }
        let mut support = open_variables(core, inputs.iter().copied());
        let mut table = evaluate(core, gate.kind, &inputs, &support);
        let matters =
            |&position: &usize| (table ^ table >> (1 << position)) & !COLUMNS[position] != 0;
        let relevant: Inputs =
            (0..support.len()).filter(matters).map(|position| support[position]).collect();
        if relevant.len() < support.len() {
            support = relevant;
            table = evaluate(core, gate.kind, &inputs, &support);
        }
        match table & 1 {
            0 => (Function::TruthTable(support, table), gate.output),
            _ => (Function::TruthTable(support, !table), !gate.output),
        }
    }

    fn merge(&mut self, core: &mut Core, pair: [Lit; 2], gates: &[&Gate]) {
        let [first, second] = pair.map(|lit| self.classes.representative(lit));
        let is_settled =
            !core.trail.is_open(first.var()) && core.trail.value(first) == core.trail.value(second);
        if first == second || is_settled {
            return;
        }
        core.credit(Technique::Congruence);
        let cases = self.cases(core, gates);
        derive_by_cases(core, vec![!first, second], &cases);
        derive_by_cases(core, vec![first, !second], &cases);
        if !core.is_refuted() && core.trail.is_open(first.var()) {
            let mut moved = Vec::new();
            self.classes.merge(first, second, |var| moved.push(var));
            moved.into_iter().for_each(|var| self.wake_readers(var));
        }
    }

    /// The variables that the proof must split on. Conjunctions need none, since propagation
    /// suffices.
    fn cases(&self, core: &Core, gates: &[&Gate]) -> Inputs {
        if gates.iter().all(|gate| gate.kind == Kind::And) {
            return Inputs::new();
        }
        let inputs = gates.iter().flat_map(|gate| &gate.inputs);
        open_variables(core, inputs.map(|&lit| self.classes.representative(lit)))
    }

    fn wake_readers(&mut self, var: Var) {
        for &index in &self.readers[var.lit(true)] {
            if !std::mem::replace(&mut self.is_queued[index as usize], true) {
                self.queue.push_back(index);
            }
        }
    }
}

/// The distinct open variables, as sorted positive literals.
fn open_variables(core: &Core, literals: impl Iterator<Item = Lit>) -> Inputs {
    let mut open: Inputs = literals
        .map(Lit::var)
        .filter(|&var| core.trail.is_open(var))
        .map(|var| var.lit(true))
        .collect();
    open.sort_unstable();
    open.dedup();
    open
}

/// The truth table of a gate over `support`. Other open variables count as false.
fn evaluate(core: &Core, kind: Kind, inputs: &[Lit], support: &[Lit]) -> u64 {
    let column = |lit: Lit| {
        let positive = lit.var().lit(true);
        let bits = match core.trail.value(positive) {
            Value::True => u64::MAX,
            _ => support
                .iter()
                .position(|&known| known == positive)
                .map_or(0, |position| COLUMNS[position]),
        };
        if lit.is_positive() { bits } else { !bits }
    };
    match kind {
        Kind::And => inputs.iter().fold(u64::MAX, |table, &lit| table & column(lit)),
        Kind::Xor => inputs.iter().fold(0, |table, &lit| table ^ column(lit)),
        Kind::IfThenElse => {
            column(inputs[0]) & column(inputs[1]) | !column(inputs[0]) & column(inputs[2])
        }
    }
}

/// Adds a clause that propagation confirms under each assignment to the variables of `cases`.
fn derive_by_cases(core: &mut Core, mut clause: Vec<Lit>, cases: &[Lit]) {
    if core.is_refuted() || !core.normalize(&mut clause) {
        return;
    }
    let is_case =
        |lit: &Lit| core.proof.is_active() && clause.iter().all(|own| own.var() != lit.var());
    let cases = open_variables(core, cases.iter().copied().filter(is_case));
    conclude(core, &mut clause, &cases, &|core, clause| {
        core.derive(clause, Header::IRREDUNDANT);
    });
    core.propagate_root();
}

/// Proves the clause with each sign of the first case added, calls `add`, and deletes those lemmas.
fn conclude(
    core: &mut Core,
    clause: &mut Vec<Lit>,
    cases: &[Lit],
    add: &dyn Fn(&mut Core, &[Lit]),
) {
    let Some((&case, rest)) = cases.split_first() else { return add(core, clause) };
    for lit in [case, !case] {
        clause.push(lit);
        conclude(core, clause, rest, &|core, lemma| core.proof.add(lemma));
        clause.pop();
    }
    add(core, clause);
    for lit in [case, !case] {
        clause.push(lit);
        core.proof.delete(clause);
        clause.pop();
    }
}
