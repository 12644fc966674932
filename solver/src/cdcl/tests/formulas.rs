//! Seeded formulas with the kinds of structure that simplification acts on.

use crate::cdcl::{Options, Technique};
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Cnf, Lit, Var};

pub type Random = Xoshiro256PlusPlus;

/// A mix of circuits, parity, cardinality and plain clauses over shared variables.
pub fn structured(random: &mut Random) -> Cnf {
    let mut builder = Builder::new(random.random_range(4..60), random);
    for _ in 0..builder.random.random_range(1..4) {
        match builder.random.random_range(0..6) {
            0 | 1 => builder.miter(),
            2 => builder.parity_system(),
            3 => builder.matching(),
            4 => builder.counter(),
            _ => builder.noise(),
        }
    }
    if builder.random.random_bool(0.3) {
        builder.disguise();
    }
    builder.finish()
}

/// A few formulas that share no variable.
pub fn separate(random: &mut Random) -> Cnf {
    let mut whole = Cnf::default();
    for _ in 0..random.random_range(2..5) {
        let part =
            if random.random() { structured(random) } else { threshold(30, random.random()) };
        let offset = 2 * whole.variable_count() as u32;
        for clause in part.clauses() {
            let shifted = clause.iter().map(|lit| Lit::from_code(lit.code() + offset));
            whole.add_clause(&Vec::from_iter(shifted));
        }
    }
    whole
}

/// Uniform 3-SAT at the threshold.
pub fn threshold(variables: usize, seed: u64) -> Cnf {
    let mut random = Random::seed_from_u64(seed);
    let mut builder = Builder::new(variables, &mut random);
    for _ in 0..variables * 426 / 100 {
        let clause = builder.pick(3);
        builder.clauses.push(clause);
    }
    builder.finish()
}

/// Short intervals, any diversification, and any techniques switched off.
pub fn options(random: &mut Random) -> Options {
    let options = Options::default()
        .seed(random.random())
        .worker(random.random_range(0..6))
        .interval_divisor([30, 300, 1000, 10_000][random.random_range(0..4)]);
    let share = [0.0, 0.15, 0.5][random.random_range(0..3)];
    let disabled = Technique::ALL.iter().filter(|_| random.random_bool(share));
    disabled.fold(options, |options, &technique| options.without(technique))
}

#[derive(Clone, Copy)]
enum Gate {
    And(usize),
    Xor(usize),
    IfThenElse,
}

struct Builder<'a> {
    random: &'a mut Random,
    variables: usize,
    clauses: Vec<Vec<Lit>>,
}

impl<'a> Builder<'a> {
    fn new(variables: usize, random: &'a mut Random) -> Self {
        Self { random, variables, clauses: Vec::new() }
    }

    fn finish(mut self) -> Cnf {
        self.clauses.shuffle(self.random);
        let mut formula = Cnf::with_variables(self.variables);
        for clause in &mut self.clauses {
            clause.shuffle(self.random);
            formula.add_clause(clause);
        }
        formula
    }

    fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Var::from_index(self.variables - 1).lit(self.random.random())
    }

    /// Literals that may repeat or clash.
    fn pick(&mut self, count: usize) -> Vec<Lit> {
        (0..count)
            .map(|_| Lit::from_code(self.random.random_range(0..2 * self.variables as u32)))
            .collect()
    }

    /// Repeats or weakens clauses with a literal that only simplification or search shows to be
    /// false.
    fn disguise(&mut self) {
        let (hidden, other) = (self.fresh(), self.fresh());
        for index in 0..self.clauses.len() {
            match self.random.random_range(0..8) {
                0 => self.clauses[index].push(hidden),
                1 => self.clauses.push([&self.clauses[index][..], &[hidden]].concat()),
                _ => {}
            }
        }
        let splits = self.random.random_range(0..3);
        let rest = [self.pick(splits), vec![other]].concat();
        let start = self.clauses.len();
        self.odd(&rest);
        self.odd(&[&rest[..splits], &[!other]].concat());
        self.clauses[start..].iter_mut().for_each(|clause| clause.push(!hidden));
    }

    fn noise(&mut self) {
        let density = self.random.random_range(0.5..4.5);
        for _ in 0..(self.variables.min(120) as f64 * density) as usize {
            let length = match self.random.random_range(0..300) {
                0 => 1,
                1..15 => 2,
                15..260 => 3,
                _ => self.random.random_range(4..9),
            };
            let clause = self.pick(length);
            self.clauses.push(clause);
        }
    }

    /// Two copies of a circuit that must differ. The second is rewritten here and there, and may
    /// have a fault.
    fn miter(&mut self) {
        let inputs = self.random.random_range(4..24);
        let mut wires: Vec<_> = self.pick(inputs).into_iter().map(|lit| [lit, lit]).collect();
        for _ in 0..self.random.random_range(5..70) {
            let (gate, arity) = match self.random.random_range(0..10) {
                0..4 => (Gate::And(2), 2),
                4 => [3, 6].map(|arity| (Gate::And(arity), arity))[self.random.random_range(0..2)],
                5..7 => (Gate::Xor(2), 2),
                7 => (Gate::Xor(3), 3),
                _ => (Gate::IfThenElse, 3),
            };
            let (mut left, mut right) = (Vec::new(), Vec::new());
            for _ in 0..arity {
                let [a, b] =
                    wires[self.random.random_range(wires.len().saturating_sub(20)..wires.len())];
                let (is_negated, is_faulty) =
                    (self.random.random::<bool>(), self.random.random_bool(0.005));
                left.push(if is_negated { !a } else { a });
                right.push(if is_negated != is_faulty { !b } else { b });
            }
            let first = self.gate(gate, &left);
            let is_rewritten = self.random.random_bool(0.2);
            wires.push([
                first,
                if is_rewritten { self.rewritten(gate, &right) } else { self.gate(gate, &right) },
            ]);
        }
        let mut differs: Vec<_> =
            wires.iter().rev().take(4).map(|pair| self.gate(Gate::Xor(2), pair)).collect();
        if self.random.random() {
            differs.extend(self.pick(2));
        }
        self.clauses.push(differs);
    }

    fn gate(&mut self, gate: Gate, inputs: &[Lit]) -> Lit {
        let output = self.fresh();
        match gate {
            Gate::And(_) => {
                self.clauses.extend(inputs.iter().map(|&input| vec![!output, input]));
                self.clauses.push(inputs.iter().map(|&input| !input).chain([output]).collect());
            }
            Gate::Xor(_) => self.odd(&[inputs, &[!output]].concat()),
            Gate::IfThenElse => {
                for (condition, branch) in [(inputs[0], inputs[1]), (!inputs[0], inputs[2])] {
                    self.clauses.extend([
                        vec![!condition, !branch, output],
                        vec![!condition, branch, !output],
                    ]);
                }
            }
        }
        output
    }

    /// The same function, built from other gates.
    fn rewritten(&mut self, gate: Gate, inputs: &[Lit]) -> Lit {
        match gate {
            Gate::And(arity) | Gate::Xor(arity) => {
                let rest = self.gate(gate, &inputs[1..arity]);
                self.gate(gate, &[inputs[0], rest])
            }
            Gate::IfThenElse => {
                let then = self.gate(Gate::And(2), &[inputs[0], inputs[1]]);
                let otherwise = self.gate(Gate::And(2), &[!inputs[0], inputs[2]]);
                !self.gate(Gate::And(2), &[!then, !otherwise])
            }
        }
    }

    /// An odd number of the literals is true.
    fn odd(&mut self, literals: &[Lit]) {
        for signs in (0..1_u32 << literals.len()).filter(|signs| signs.count_ones() % 2 == 0) {
            let signed =
                |(index, &lit): (usize, &Lit)| if signs >> index & 1 == 1 { !lit } else { lit };
            self.clauses.push(literals.iter().enumerate().map(signed).collect());
        }
    }

    fn parity_system(&mut self) {
        for _ in 0..self.random.random_range(1..self.variables.min(36)) {
            let length = self.random.random_range(2..6);
            let literals = self.pick(length);
            self.odd(&literals);
        }
    }

    /// Pigeons in holes, with pairwise exclusions and a way out for some.
    fn matching(&mut self) {
        let holes = self.random.random_range(3..7);
        let pigeons = holes + self.random.random_range(0..2);
        let seats: Vec<Vec<_>> =
            (0..pigeons).map(|_| (0..holes).map(|_| self.fresh()).collect()).collect();
        for (pigeon, own) in seats.iter().enumerate() {
            let escapes = usize::from(self.random.random_bool(0.2));
            let clause = [own.clone(), self.pick(escapes)].concat();
            self.clauses.push(clause);
            for other in &seats[..pigeon] {
                self.clauses.extend(own.iter().zip(other).map(|(&a, &b)| vec![!a, !b]));
            }
        }
    }

    /// Bounds the number of true literals from both sides, with sequential counters.
    fn counter(&mut self) {
        let count = self.random.random_range(4..14);
        let mut literals = self.pick(count);
        let bound = self.random.random_range(1..count - 1);
        self.at_most(bound, &literals);
        literals.shuffle(self.random);
        let negated: Vec<_> = literals.iter().map(|&lit| !lit).collect();
        let shortfall = usize::from(self.random.random_bool(0.3));
        self.at_most(count - bound - shortfall, &negated);
    }

    fn at_most(&mut self, bound: usize, literals: &[Lit]) {
        let mut before: Vec<Lit> = Vec::new();
        for &lit in literals {
            let after: Vec<_> = (0..bound).map(|_| self.fresh()).collect();
            self.clauses.push(vec![!lit, after[0]]);
            for (index, &reached) in before.iter().enumerate() {
                self.clauses.push(vec![!reached, after[index]]);
                self.clauses.push(
                    [!reached, !lit].into_iter().chain(after.get(index + 1).copied()).collect(),
                );
            }
            before = after;
        }
    }
}
