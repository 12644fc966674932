//! Easy formulas of odd shapes, each of which should take time in proportion to its size `n`.

use rand::{Rng, SeedableRng, seq::index::sample};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut::{Cnf, Lit, Var};

pub struct Shape {
    pub name: &'static str,
    pub is_satisfiable: bool,
    /// Local search can neither refute a formula nor leave a deep local minimum.
    pub suits_local_search: bool,
    build: fn(&mut Builder, usize),
}

pub const SHAPES: &[Shape] = &[
    Shape::sat("two-long-clauses", two_long_clauses),
    Shape::sat("exactly-one", exactly_one),
    Shape::unsat("long-clause-refuted", long_clause_refuted),
    Shape::sat("repeated-literals", repeated_literals),
    Shape::sat("repeated-clauses", repeated_clauses),
    Shape::unsat("repeated-pigeonhole", repeated_pigeonhole),
    Shape::unsat("subsumed-clauses", subsumed_clauses),
    Shape::sat("variable-in-every-clause", variable_in_every_clause),
    Shape::sat("pair-in-every-clause", pair_in_every_clause),
    Shape::sat("product-of-binaries", product_of_binaries),
    Shape::sat("components", components),
    Shape::unsat("components-one-refuted", components_one_refuted),
    Shape::sat("implication-chain", implication_chain),
    Shape::sat("equivalence-chain", equivalence_chain),
    Shape::sat("parity-chain", parity_chain),
    Shape::unsat("case-split-chain", case_split_chain),
    Shape {
        suits_local_search: false,
        ..Shape::sat("fan-into-failing-chain", fan_into_failing_chain)
    },
];

impl Shape {
    const fn sat(name: &'static str, build: fn(&mut Builder, usize)) -> Self {
        Self { name, is_satisfiable: true, suits_local_search: true, build }
    }

    const fn unsat(name: &'static str, build: fn(&mut Builder, usize)) -> Self {
        Self { name, is_satisfiable: false, suits_local_search: false, build }
    }

    /// The formula with about `n` clauses, or with clauses of `n` literals.
    pub fn formula(&self, n: usize) -> Cnf {
        let mut builder = Builder::new();
        (self.build)(&mut builder, n);
        builder.spoil_luck();
        builder.formula
    }
}

fn two_long_clauses(builder: &mut Builder, n: usize) {
    let literals = builder.fresh(n);
    builder.add(&literals);
    builder.add(&literals.iter().map(|&lit| !lit).collect::<Vec<_>>());
}

/// One long clause, and the sequential encoding of at-most-one.
fn exactly_one(builder: &mut Builder, n: usize) {
    let (chosen, seen) = (builder.fresh(n / 3), builder.fresh(n / 3 + 1));
    builder.add(&chosen);
    for (&lit, &[before, after]) in chosen.iter().zip(seen.array_windows()) {
        builder.add_all(&[[!lit, after], [!before, after], [!lit, !before]]);
    }
}

fn long_clause_refuted(builder: &mut Builder, n: usize) {
    let literals = builder.fresh(n / 2);
    builder.add(&literals);
    for (lit, other) in literals.into_iter().zip(builder.fresh(n / 2)) {
        builder.add_all(&[[!lit, other], [!lit, !other]]);
    }
}

fn repeated_literals(builder: &mut Builder, n: usize) {
    let clauses = builder.planted();
    clauses.iter().for_each(|clause| builder.add(&clause.repeat(n / clauses.len())));
}

fn repeated_clauses(builder: &mut Builder, n: usize) {
    builder.planted().iter().cycle().take(n).for_each(|clause| builder.add(clause));
}

fn repeated_pigeonhole(builder: &mut Builder, n: usize) {
    builder.pigeonhole(6).iter().cycle().take(n).for_each(|clause| builder.add(clause));
}

/// A pigeonhole formula, and many copies of its clauses with two more literals.
fn subsumed_clauses(builder: &mut Builder, n: usize) {
    let (clauses, padding) = (builder.pigeonhole(5), builder.fresh(n / 20));
    builder.add_all(&clauses);
    for clause in clauses.iter().cycle().take(n) {
        let extra: [Lit; 2] = builder.draw(&padding);
        builder.add(&[&clause[..], &extra].concat());
    }
}

/// Small components, half of which hold if a common variable is true, and half if it is false.
fn variable_in_every_clause(builder: &mut Builder, n: usize) {
    let hub = builder.fresh(1)[0];
    for &lit in [hub, !hub].iter().cycle().take(n / PLANTED_CLAUSES) {
        builder.planted().into_iter().for_each(|[a, b, c]| builder.add(&[lit, a, b, c]));
    }
}

fn pair_in_every_clause(builder: &mut Builder, n: usize) {
    let pair = builder.fresh(2);
    for lit in builder.alternating(n / 2) {
        builder.add(&[pair[0], pair[1], lit]);
    }
}

fn product_of_binaries(builder: &mut Builder, n: usize) {
    let factors = builder.fresh(3);
    for lit in builder.alternating(n / 4) {
        factors.iter().for_each(|&factor| builder.add(&[factor, lit]));
    }
}

fn components(builder: &mut Builder, n: usize) {
    for _ in 0..n / PLANTED_CLAUSES {
        let clauses = builder.planted();
        builder.add_all(&clauses);
    }
}

fn components_one_refuted(builder: &mut Builder, n: usize) {
    components(builder, n / 2);
    let clauses = builder.pigeonhole(4);
    builder.add_all(&clauses);
    components(builder, n / 2);
}

fn implication_chain(builder: &mut Builder, n: usize) {
    builder.chain(n);
}

fn equivalence_chain(builder: &mut Builder, n: usize) {
    builder.chain(n / 2).array_windows().for_each(|&[a, b]| builder.add(&[a, !b]));
}

fn parity_chain(builder: &mut Builder, n: usize) {
    let (inputs, sums) = (builder.fresh(n / 4), builder.fresh(n / 4 + 1));
    for (&a, &[b, sum]) in inputs.iter().zip(sums.array_windows()) {
        builder.add_all(&[[!a, !b, !sum], [a, b, !sum], [a, !b, sum], [!a, b, sum]]);
    }
    builder.add_all(&[[!sums[0]], [sums[n / 4]]]);
}

/// Each link follows from the one before, but only by a split on another variable.
fn case_split_chain(builder: &mut Builder, n: usize) {
    let (cases, links) = (builder.fresh(n / 2), builder.fresh(n / 2 + 1));
    for (&case, &[before, after]) in cases.iter().zip(links.array_windows()) {
        builder.add_all(&[[!before, after, case], [!before, after, !case]]);
    }
    builder.add_all(&[[links[0]], [!links[n / 2]]]);
}

/// Many literals imply the start of a long chain, whose end contradicts that start.
fn fan_into_failing_chain(builder: &mut Builder, n: usize) {
    let (fan, chain) = (builder.fresh(n / 2), builder.chain(n / 2));
    fan.iter().for_each(|&lit| builder.add(&[!lit, chain[0]]));
    let other = builder.fresh(1)[0];
    let ends = [chain[0], chain[n / 2 - 1]];
    builder.add_all(&[other, !other].map(|lit| [!ends[0], !ends[1], lit]));
}

const PLANTED_VARIABLES: usize = 20;
const PLANTED_CLAUSES: usize = 90;

pub struct Builder {
    formula: Cnf,
    variables: usize,
    random: Xoshiro256PlusPlus,
}

impl Builder {
    pub fn new() -> Self {
        Self { formula: Cnf::default(), variables: 0, random: Xoshiro256PlusPlus::seed_from_u64(1) }
    }

    /// The positive literals of new variables.
    pub fn fresh(&mut self, count: usize) -> Vec<Lit> {
        self.variables += count;
        (self.variables - count..self.variables)
            .map(|index| Var::from_index(index).lit(true))
            .collect()
    }

    /// Distinct members of `pool`, each with a random sign.
    pub fn draw<const N: usize>(&mut self, pool: &[Lit]) -> [Lit; N] {
        let indices = sample(&mut self.random, pool.len(), N);
        std::array::from_fn(|at| pool[indices.index(at)].var().lit(self.random.random()))
    }

    /// Satisfiable random clauses over a few new variables, too dense for those to be eliminated.
    pub fn planted(&mut self) -> Vec<[Lit; 3]> {
        let variables = self.fresh(PLANTED_VARIABLES);
        let model: [Lit; PLANTED_VARIABLES] = self.draw(&variables);
        let clauses = std::iter::repeat_with(|| self.draw(&variables));
        let holds = |clause: &[Lit; 3]| clause.iter().any(|lit| model.contains(lit));
        clauses.filter(holds).take(PLANTED_CLAUSES).collect()
    }

    fn add(&mut self, clause: &[Lit]) {
        self.formula.add_clause(clause);
    }

    fn add_all(&mut self, clauses: &[impl AsRef<[Lit]>]) {
        clauses.iter().for_each(|clause| self.add(clause.as_ref()));
    }

    /// New literals, each of which implies the next.
    fn chain(&mut self, count: usize) -> Vec<Lit> {
        let links = self.fresh(count);
        links.array_windows().for_each(|&[a, b]| self.add(&[!a, b]));
        links
    }

    /// New literals, of which no two neighbours are both true.
    fn alternating(&mut self, count: usize) -> Vec<Lit> {
        let literals = self.fresh(count);
        literals.array_windows().for_each(|&[a, b]| self.add(&[!a, !b]));
        literals
    }

    fn pigeonhole(&mut self, holes: usize) -> Vec<Vec<Lit>> {
        let pigeons: Vec<_> = (0..=holes).map(|_| self.fresh(holes)).collect();
        let mut clauses = pigeons.clone();
        for (index, pigeon) in pigeons.iter().enumerate() {
            for other in &pigeons[..index] {
                clauses.extend(pigeon.iter().zip(other).map(|(&a, &b)| vec![!a, !b]));
            }
        }
        clauses
    }

    /// Adds four traps, so that giving every variable one value fails, forwards and backwards.
    /// In each, the wrong value of a guard leaves all eight clauses over three variables.
    fn spoil_luck(&mut self) {
        for (guard_is_first, value) in [(true, true), (true, false), (false, true), (false, false)]
        {
            let mut variables = self.fresh(4);
            let guard = variables.remove(if guard_is_first { 0 } else { 3 }).var().lit(value);
            for signs in 0..8 {
                let [a, b, c] = [0, 1, 2].map(|at| variables[at].var().lit(signs >> at & 1 == 1));
                self.add(&[guard, a, b, c]);
            }
        }
    }
}
