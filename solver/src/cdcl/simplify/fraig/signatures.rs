//! Sorts variables into classes that no simulation has told apart, up to negation.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashMap;
use tailcut_instances::{Lit, Var};
use tailcut_strategies::run_seed;

use crate::{below, circuit::Circuit, coroutine::Meter};

/// The words of random assignments with which it begins.
const RANDOM_WORDS: usize = 8;
/// Sweeping is not worth setting up unless one gate in this many looks like another.
const GATES_PER_LOOKALIKE: usize = 100;
const TICKS_PER_GATE: usize = 2;

/// What a variable seems to equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Partner {
    Constant(bool),
    Literal(Lit),
}

/// A hash of all the values that a variable has had, negated if the first was true. That of a
/// constant is 0.
#[derive(Clone, Copy, Default)]
struct Signature {
    is_negated: bool,
    /// As of the random assignments, which makes it a key that never changes.
    first: u64,
    latest: u64,
}

pub struct Signatures<'a> {
    circuit: &'a Circuit<'a>,
    signatures: Vec<Signature>,
    values: Vec<u64>,
    /// The variables that were inserted, by their first signature.
    classes: FxHashMap<u64, Vec<Var>>,
    random: Xoshiro256PlusPlus,
}

impl<'a> Signatures<'a> {
    pub async fn new(circuit: &'a Circuit<'a>, meter: &mut Meter) -> Self {
        let variables = circuit.formula.variable_count();
        let mut this = Self {
            circuit,
            signatures: vec![Signature::default(); variables],
            values: vec![0; variables],
            classes: FxHashMap::default(),
            random: Xoshiro256PlusPlus::seed_from_u64(0),
        };
        for word in 0..RANDOM_WORDS {
            this.randomize_inputs();
            circuit.simulate(&mut this.values);
            for (signature, values) in this.signatures.iter_mut().zip(&this.values) {
                signature.is_negated |= word == 0 && values & 1 == 1;
            }
            this.note_values(meter).await;
        }
        this.signatures.iter_mut().for_each(|signature| signature.first = signature.latest);
        circuit.inputs.iter().for_each(|&input| this.insert(input));
        this
    }

    pub fn suggests_merges(&self) -> bool {
        let gates = self.circuit.gates.iter();
        let mut keys: Vec<u64> =
            gates.map(|gate| self.signatures[gate.output.var().index()].first).collect();
        keys.sort_unstable();
        let lookalikes = keys.array_windows().filter(|[a, b]| a == b && *a != 0).count();
        lookalikes * GATES_PER_LOOKALIKE > keys.len()
    }

    /// Makes a variable a partner for later ones.
    pub fn insert(&mut self, var: Var) {
        self.classes.entry(self.signatures[var.index()].first).or_default().push(var);
    }

    pub fn partner_of(&self, var: Var) -> Option<Partner> {
        let own = self.signatures[var.index()];
        if own.latest == 0 {
            return Some(Partner::Constant(own.is_negated));
        }
        self.classes.get(&own.first)?.iter().find_map(|other| {
            let Signature { is_negated, latest, .. } = self.signatures[other.index()];
            (latest == own.latest)
                .then(|| Partner::Literal(other.lit(is_negated == own.is_negated)))
        })
    }

    /// Simulates these values of some inputs, and 63 assignments that differ from them in one.
    pub async fn refine(&mut self, inputs: &[Lit], meter: &mut Meter) {
        self.randomize_inputs();
        for lit in inputs {
            self.values[lit.var().index()] = if lit.is_positive() { u64::MAX } else { 0 };
        }
        for bit in (1..64).filter(|_| !inputs.is_empty()) {
            self.values[inputs[below(inputs.len(), &mut self.random)].var().index()] ^= 1 << bit;
        }
        self.circuit.simulate(&mut self.values);
        self.note_values(meter).await;
    }

    fn randomize_inputs(&mut self) {
        for input in &self.circuit.inputs {
            self.values[input.index()] = self.random.next_u64();
        }
    }

    async fn note_values(&mut self, meter: &mut Meter) {
        for (signature, &values) in self.signatures.iter_mut().zip(&self.values) {
            let values = if signature.is_negated { !values } else { values };
            if signature.latest | values != 0 {
                signature.latest = run_seed(signature.latest, values);
            }
        }
        meter.spend(TICKS_PER_GATE * self.circuit.gates.len() + self.values.len() / 4).await;
    }
}
