//! A circuit in one kind of node, `a ∧ b ⊕ c`, which needs no branch to compute. One makes a conjunction
//! or an exclusive or, and two an if-then-else.

use std::ops::Not;

use rustc_hash::FxHashMap;
use tailcut_instances::{Assignment, Lit, Var};

use crate::{
    circuit::{Circuit, Gate},
    coroutine::Meter,
    truth_table::COLUMNS,
};

/// A node's value, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Signal {
    pub node: u32,
    pub is_negated: bool,
}

const FALSE: Signal = Signal { node: 0, is_negated: false };
const TRUE: Signal = Signal { node: 0, is_negated: true };

impl Signal {
    fn negated_if(self, negates: bool) -> Self {
        Self { is_negated: self.is_negated != negates, ..self }
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// The operands `a`, `b` and `c`, of which the last is never negated.
pub(super) type Node = [Signal; 3];

pub(super) struct Network {
    /// The constant false, the inputs, and then nodes that read only earlier ones.
    pub nodes: Vec<Node>,
    pub input_count: usize,
    /// For each node, a bit for each input that it depends on.
    pub supports: Vec<u128>,
    /// The inputs are a solution if all of these are true.
    pub conditions: Vec<Signal>,
    /// The signal of each variable.
    signals: Vec<Signal>,
    known: FxHashMap<Node, u32>,
}

impl Network {
    pub async fn of(circuit: &Circuit<'_>, meter: &mut Meter) -> Self {
        let (formula, input_count) = (circuit.formula, circuit.inputs.len());
        let mut network = Self {
            nodes: vec![[FALSE; 3]; 1 + input_count],
            input_count,
            supports: [0].into_iter().chain((0..input_count).map(|input| 1 << input)).collect(),
            conditions: Vec::new(),
            signals: vec![FALSE; formula.variable_count()],
            known: FxHashMap::default(),
        };
        for (input, node) in circuit.inputs.iter().zip(1..) {
            network.signals[input.index()] = Signal { node, is_negated: false };
        }
        let mut always_holds = vec![false; formula.clause_count()];
        for gate in &circuit.gates {
            let output = network.gate(circuit, gate);
            network.signals[gate.output.var().index()] =
                output.negated_if(!gate.output.is_positive());
            gate.forcing().iter().for_each(|&index| always_holds[index as usize] = true);
            for (clause, &index) in circuit.clauses(gate.opposing()).zip(gate.opposing()) {
                let clashes = |other: &[Lit]| {
                    clause
                        .iter()
                        .any(|&lit| lit != !gate.output && other.binary_search(&!lit).is_ok())
                };
                always_holds[index as usize] = circuit.clauses(gate.forcing()).all(clashes);
            }
            meter.spend(circuit.clauses(&gate.clauses).map(|clause| 4 * clause.len()).sum()).await;
        }
        for (clause, _) in formula.clauses().zip(always_holds).filter(|(_, holds)| !holds) {
            let is_false = network.none_of(clause.iter().copied());
            network.conditions.extend((is_false != FALSE).then_some(!is_false));
            meter.spend(8 * clause.len()).await;
        }
        network.known = FxHashMap::default();
        network
    }

    /// The value of every variable, from a bit for each input.
    pub fn model(&self, inputs: u128) -> Assignment {
        let mut values = vec![false];
        values.extend((0..self.input_count).map(|input| inputs >> input & 1 == 1));
        let value =
            |values: &[bool], signal: Signal| values[signal.node as usize] != signal.is_negated;
        for node in &self.nodes[values.len()..] {
            let [a, b, c] = node.map(|signal| value(&values, signal));
            values.push((a & b) ^ c);
        }
        self.signals.iter().map(|&signal| value(&values, signal)).collect()
    }

    fn gate(&mut self, circuit: &Circuit<'_>, gate: &Gate) -> Signal {
        let forcing = circuit.clauses(gate.forcing());
        let forcing =
            forcing.map(|clause| clause.iter().copied().filter(|&lit| lit != gate.output));
        let mut fanins: Vec<Var> = forcing.clone().flatten().map(Lit::var).collect();
        fanins.sort_unstable();
        fanins.dedup();
        if gate.forcing().len() == 1 || fanins.len() > COLUMNS.len() {
            return !forcing.fold(TRUE, |none_forces, others| {
                let forces = self.none_of(others);
                self.node(none_forces, !forces, FALSE)
            });
        }
        let column = |lit: Lit| {
            let column = COLUMNS[fanins.partition_point(|&var| var < lit.var())];
            if lit.is_positive() { column } else { !column }
        };
        let table =
            forcing.fold(0, |table, others| table | !others.fold(0, |any, lit| any | column(lit)));
        let fanins: Vec<Signal> = fanins.iter().map(|var| self.signals[var.index()]).collect();
        self.function(table, &fanins)
    }

    fn none_of(&mut self, literals: impl Iterator<Item = Lit>) -> Signal {
        let mut negations: Vec<Signal> = literals
            .map(|lit| self.signals[lit.var().index()].negated_if(lit.is_positive()))
            .collect();
        negations.sort_unstable();
        negations.into_iter().fold(TRUE, |all, next| self.node(all, next, FALSE))
    }

    /// Davio's expansion, `f = x ∧ (f₀ ⊕ f₁) ⊕ f₀`, on the literal that leaves the fewest fanins.
    fn function(&mut self, table: u64, fanins: &[Signal]) -> Signal {
        let cofactor = |table: u64, fanin: usize, value: bool| {
            let half = if value { table >> (1 << fanin) } else { table } & !COLUMNS[fanin];
            half | half << (1 << fanin)
        };
        let difference =
            |table, fanin| cofactor(table, fanin, false) ^ cofactor(table, fanin, true);
        let support = |table| (0..fanins.len()).filter(move |&fanin| difference(table, fanin) != 0);
        let expansions = support(table).flat_map(|fanin| [false, true].map(|value| (fanin, value)));
        let cost = |&(fanin, value): &(usize, bool)| {
            support(cofactor(table, fanin, value)).count()
                + support(difference(table, fanin)).count()
        };
        let Some((fanin, value)) = expansions.min_by_key(cost) else {
            return FALSE.negated_if(table != 0);
        };
        let [change, base] = [difference(table, fanin), cofactor(table, fanin, value)]
            .map(|part| self.function(part, fanins));
        self.node(fanins[fanin].negated_if(value), change, base)
    }

    /// The signal of `a ∧ b ⊕ c`. It makes no node twice, and none that is trivial.
    fn node(&mut self, a: Signal, b: Signal, c: Signal) -> Signal {
        let (a, b) = (a.min(b), a.max(b));
        if a == FALSE || a == !b {
            return c;
        } else if a == b && a != TRUE {
            return self.node(TRUE, b, c);
        } else if a == TRUE && (b.node == 0 || c.node == 0 || b.node == c.node) {
            let node = b.node ^ c.node;
            return Signal { node, is_negated: b.is_negated != c.is_negated };
        } else if c == FALSE
            && let Some([condition, then, otherwise]) = self.as_if_then_else(!a, !b)
        {
            let change = self.node(TRUE, then, otherwise);
            return !self.node(condition, change, otherwise);
        }
        let operands = [a, b, Signal { is_negated: false, ..c }];
        let node = *self.known.entry(operands).or_insert_with(|| {
            self.supports
                .push(operands.iter().fold(0, |all, own| all | self.supports[own.node as usize]));
            self.nodes.push(operands);
            self.nodes.len() as u32 - 1
        });
        Signal { node, is_negated: c.is_negated }
    }

    /// The condition and the branches, if the two are conjunctions with a signal and with its negation.
    fn as_if_then_else(&self, one: Signal, other: Signal) -> Option<[Signal; 3]> {
        let conjuncts = |signal: Signal| {
            let [a, b, c] = self.nodes[signal.node as usize];
            (!signal.is_negated && c == FALSE && a != FALSE).then_some([[a, b], [b, a]])
        };
        let (one, other) = (conjuncts(one)?, conjuncts(other)?);
        one.into_iter().find_map(|[condition, then]| {
            other
                .iter()
                .find(|[first, _]| *first == !condition)
                .map(|&[_, otherwise]| [condition, then, otherwise])
        })
    }
}
