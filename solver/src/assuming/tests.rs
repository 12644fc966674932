//! Systems of parity constraints beside a few clauses, whose models are found by trying every input.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng, seq::index::sample};
use tailcut_instances::{Assignment, Cnf, Lit, Problem, Var};
use tailcut_strategies::Verdict;

use super::{Enumerator, Tandem};
use crate::cdcl::{
    Options,
    tests::formulas::{self, Random},
};

const VARIABLES: usize = 12;

/// Each of `xors` lines has about half of the variables, and each clause has three.
fn system(variables: usize, xors: usize, clauses: usize, random: &mut Random) -> Cnf {
    let mut text = format!("p cnf {variables} {}\n", xors + clauses);
    for line in 0..xors + clauses {
        let length = if line < xors { variables / 2 } else { 3 };
        text += if line < xors { "x" } else { "" };
        for index in sample(random, variables, length) {
            text += &format!("{} ", Var::from_index(index).lit(random.random()));
        }
        text += "0\n";
    }
    let Ok(Problem::Cnf(formula)) = text.parse() else { panic!("{text}") };
    formula
}

/// A formula, some of its variables, and its models. The options make the turns very short.
fn case(random: &mut Random) -> (Cnf, Vec<Var>, Vec<Assignment>, Options) {
    let formula = system(VARIABLES, random.random_range(3..12), random.random_range(0..12), random);
    let share = [0.5, 1.0][random.random_range(0..2)];
    let some = (0..VARIABLES).map(Var::from_index).filter(|_| random.random_bool(share)).collect();
    let inputs =
        (0..1 << VARIABLES).map(|bits| (0..VARIABLES).map(|at| bits >> at & 1 == 1).collect());
    let models = inputs.filter(|input| formula.is_satisfied_by(input)).collect();
    (formula, some, models, formulas::options(random))
}

fn list(solver: Tandem<'_>, ticks: u64) -> Vec<Assignment> {
    let mut enumerator = Enumerator::new(solver);
    let models = std::iter::from_fn(|| enumerator.advance(ticks)).collect();
    assert!(enumerator.is_exhausted());
    models
}

#[test]
fn each_projected_model_comes_once_whichever_engine_finds_it() {
    for seed in 0..300 {
        let (formula, shown, models, options) = case(&mut Random::seed_from_u64(seed));
        let project =
            |model: &Assignment| Vec::from_iter(shown.iter().map(|&var| model.value(var)));
        let listed = list(Tandem::new(&formula, shown.clone(), options), u64::MAX);
        assert!(listed.iter().all(|model| formula.is_satisfied_by(model)), "seed {seed}");
        let mut projected = Vec::from_iter(listed.iter().map(project));
        projected.sort();
        let expected = BTreeSet::from_iter(models.iter().map(project));
        assert_eq!(projected, Vec::from_iter(expected), "seed {seed}");
    }
}

#[test]
fn a_model_obeys_the_assumptions_and_the_failed_ones_leave_none() {
    for seed in 0..100 {
        let random = &mut Random::seed_from_u64(seed);
        let (formula, assumable, models, options) = case(random);
        let mut solver = Tandem::new(&formula, assumable.clone(), options);
        let obeys = |model: &Assignment, all: &[Lit]| all.iter().all(|&lit| model.satisfies(lit));
        for _ in 0..30 {
            let chosen = |var: &Var| random.random_bool(0.4).then(|| var.lit(random.random()));
            let assumed = Vec::from_iter(assumable.iter().filter_map(chosen));
            if let Some(Verdict::Satisfiable(model)) = solver.advance(&assumed, u64::MAX) {
                assert!(formula.is_satisfied_by(&model) && obeys(&model, &assumed), "seed {seed}");
            } else {
                let failed = solver.failed_assumptions();
                assert!(failed.iter().all(|lit| assumed.contains(lit)), "seed {seed}");
                assert!(!models.iter().any(|model| obeys(model, failed)), "seed {seed}");
            }
        }
    }
}

#[test]
fn a_dense_system_is_listed_in_few_ticks() {
    let formula = system(62, 55, 0, &mut Random::seed_from_u64(1));
    for shown in [62, formula.variable_count()] {
        let all = (0..shown).map(Var::from_index).collect();
        // 55 random equations in 62 variables are nearly always independent.
        assert_eq!(list(Tandem::new(&formula, all, Options::default()), 10_000_000).len(), 1 << 7);
    }
}
