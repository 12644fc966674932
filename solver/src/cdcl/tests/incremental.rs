//! Random sequences of calls, each answer checked against a fresh `varisat`.

use crate::cdcl::{Incremental, Options, Technique};
use rand::{Rng, SeedableRng};
use tailcut_instances::{Cnf, Lit, Var};
use tailcut_strategies::{Budget, Search, Verdict};

use super::{
    formulas::{self, Random},
    oracle::is_satisfiable,
};

#[test]
fn answers_stay_right_as_clauses_and_assumptions_come() {
    let eliminated: u64 = (0..200).map(check_call_sequence).sum();
    assert!(eliminated > 0);
}

/// Later calls name variables that earlier ones left in no clause, or that were eliminated.
#[test]
fn answers_stay_right_as_activation_literals_are_retired() {
    const VARIABLES: usize = 40;
    for seed in 0..30 {
        let random = &mut Random::seed_from_u64(seed);
        let (mut solver, mut formula) =
            (Incremental::new(formulas::options(random)), Cnf::default());
        for call in 0..60 {
            let active = Var::from_index(VARIABLES + call).lit(true);
            let first = random.random_range(0..VARIABLES - 10);
            let lit = |random: &mut Random| {
                Var::from_index(first + random.random_range(0..10)).lit(random.random())
            };
            for _ in 0..random.random_range(1..40) {
                let mut clause: Vec<_> =
                    (0..random.random_range(2..5)).map(|_| lit(random)).collect();
                if random.random_bool(0.98) {
                    clause.push(!active);
                }
                solver.add_clause(&clause);
                formula.add_clause(&clause);
            }
            check_call(&mut solver, &formula, &[active, lit(random)], u64::MAX);
            solver.add_clause(&[!active]);
            formula.add_clause(&[!active]);
        }
    }
}

#[test]
fn reported_clauses_are_short_and_implied() {
    let formula = (0..)
        .map(|seed| formulas::threshold(90, seed))
        .find(|formula| is_satisfiable(formula, &[]))
        .unwrap();
    let mut solver = Incremental::new(Options::default());
    formula.clauses().for_each(|clause| solver.add_clause(clause));
    solver.report_learned(5);
    for code in 0..20 {
        solver.assume(&[Lit::from_code(code)]);
        solver.advance(Budget::UNLIMITED, None);
    }
    let learned = solver.take_learned();
    assert!(learned.clause_count() > 0 && solver.take_learned().clause_count() == 0);
    for clause in learned.clauses() {
        let negation: Vec<_> = clause.iter().map(|&lit| !lit).collect();
        assert!(clause.len() <= 5 && !is_satisfiable(&formula, &negation));
    }
}

/// Returns how many variables were eliminated on the way.
pub fn check_call_sequence(seed: u64) -> u64 {
    let random = &mut Random::seed_from_u64(seed);
    let whole = if seed.is_multiple_of(8) {
        formulas::separate(random)
    } else {
        formulas::structured(random)
    };
    let mut clauses = whole.clauses();
    let (mut solver, mut formula) = (Incremental::new(formulas::options(random)), Cnf::default());
    for _ in 0..12 {
        let share = [0, 1, 2, 20][random.random_range(0..4)];
        for clause in clauses.by_ref().take(whole.clause_count() * share / 40) {
            solver.add_clause(clause);
            formula.add_clause(clause);
        }
        let literals = 2 * whole.variable_count() as u32 + 4;
        let assumptions: Vec<_> = (0..random.random_range(0..8))
            .map(|_| Lit::from_code(random.random_range(0..literals)))
            .collect();
        let ticks = if random.random_bool(0.2) { random.random_range(0..20_000) } else { u64::MAX };
        if !check_call(&mut solver, &formula, &assumptions, ticks) && random.random() {
            solver.restart(random.random());
        }
    }
    solver.statistics().effects(Technique::Eliminate)
}

/// Returns whether the call came to a verdict.
fn check_call(solver: &mut Incremental, formula: &Cnf, assumptions: &[Lit], ticks: u64) -> bool {
    solver.assume(assumptions);
    let budget = Budget::UNLIMITED.until_ticks(solver.work().ticks.saturating_add(ticks));
    match solver.advance(budget, None) {
        None => return false,
        Some(Verdict::Satisfiable(model)) => {
            assert!(formula.is_satisfied_by(&model));
            assert!(assumptions.iter().all(|&lit| model.satisfies(lit)));
            assert_eq!(model.literals().len(), solver.variable_count());
        }
        Some(Verdict::Unsatisfiable) => {
            let failed = solver.failed_assumptions();
            assert!(failed.iter().all(|lit| assumptions.contains(lit)));
            assert!(!is_satisfiable(formula, failed));
        }
    }
    true
}
