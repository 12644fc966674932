//! Random formulas, and two judges that share no code with our engines.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut::{Cnf, Lit, Var};
use varisat::ExtendFormula;

pub fn random(seed: u64) -> impl Rng {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub fn literals(count: usize, variables: usize, random: &mut impl Rng) -> Vec<Lit> {
    (0..count)
        .map(|_| Var::from_index(random.random_range(0..variables)).lit(random.random()))
        .collect()
}

/// Near the threshold, so that about half are satisfiable.
pub fn formula(variables: usize, random: &mut impl Rng) -> Cnf {
    let mut formula = Cnf::with_variables(variables);
    for _ in 0..4 * variables {
        let length = [2, 3, 3, 3, 3, 3, 3, 3, 3, 5][random.random_range(0..10)];
        formula.add_clause(&literals(length, variables, random));
    }
    formula
}

/// Pigeons in one hole fewer: hopeless for resolution from about 14 holes.
pub fn pigeonhole(holes: usize) -> Cnf {
    let sits = |pigeon: usize, hole: usize| Var::from_index(pigeon * holes + hole).lit(true);
    let mut formula = Cnf::default();
    for pigeon in 0..=holes {
        formula.add_clause(&(0..holes).map(|hole| sits(pigeon, hole)).collect::<Vec<_>>());
        for other in 0..pigeon {
            (0..holes)
                .for_each(|hole| formula.add_clause(&[!sits(pigeon, hole), !sits(other, hole)]));
        }
    }
    formula
}

pub fn varisat_satisfies(formula: &Cnf, assumptions: &[Lit]) -> bool {
    let convert = |lit: &Lit| varisat::Lit::from_dimacs(lit.to_dimacs() as isize);
    let mut solver = varisat::Solver::new();
    for clause in formula.clauses().chain(assumptions.chunks(1)) {
        solver.add_clause(&clause.iter().map(convert).collect::<Vec<_>>());
    }
    solver.solve().unwrap()
}

pub fn brute_force_satisfies(formula: &Cnf) -> bool {
    let holds = |bits: u32, lit: &Lit| (bits >> lit.var().index() & 1 == 1) == lit.is_positive();
    (0..1 << formula.variable_count())
        .any(|bits| formula.clauses().all(|clause| clause.iter().any(|lit| holds(bits, lit))))
}
