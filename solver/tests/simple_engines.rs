//! Look-ahead, the walk and parity reasoning, against brute force.

use std::ops::ControlFlow;

use rand::{Rng, SeedableRng, seq::index::sample};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_solver::{lookahead::Lookahead, parity, walk::Walk};
use tailcut_strategies::{Budget, Observer, Search, Verdict, Work};

fn random_formula(variables: usize, clauses: usize, lengths: &[usize], random: &mut Random) -> Cnf {
    let mut formula = Cnf::with_variables(variables);
    for _ in 0..clauses {
        let length = lengths[random.random_range(0..lengths.len())];
        let lit = |_| Var::from_index(random.random_range(0..variables)).lit(random.random());
        formula.add_clause(&(0..length).map(lit).collect::<Vec<_>>());
    }
    formula
}

fn has_solution(formula: &Cnf) -> bool {
    let variables = formula.variable_count();
    (0..1u32 << variables).any(|bits| {
        formula.is_satisfied_by(&(0..variables).map(|index| bits >> index & 1 == 1).collect())
    })
}

#[track_caller]
fn assert_right(verdict: Verdict<Assignment>, formula: &Cnf) {
    match verdict {
        Verdict::Satisfiable(model) => assert!(formula.is_satisfied_by(&model), "{formula:?}"),
        Verdict::Unsatisfiable => assert!(!has_solution(formula), "{formula:?}"),
    }
}

#[test]
fn lookahead_and_walk_agree_with_brute_force() {
    for seed in 0..1000 {
        let random = &mut Random::seed_from_u64(seed);
        let (lengths, density): (&[usize], _) =
            [(&[1, 2, 3, 3, 3][..], 2), (&[3], 5), (&[4, 5], 14), (&[2, 3, 7], 3)]
                [seed as usize % 4];
        let variables = random.random_range(1..=10);
        let formula = random_formula(variables, density * variables, lengths, random);
        let verdict = Lookahead::new(&formula, 0.3, seed).advance(Budget::UNLIMITED, None).unwrap();
        if verdict != Verdict::Unsatisfiable {
            let budget = Budget::UNLIMITED.until_nodes(1_000_000);
            assert_right(Walk::new(&formula, seed).advance(budget, None).unwrap(), &formula);
        }
        assert_right(verdict, &formula);
    }
}

struct PauseAlways;

impl Observer for PauseAlways {
    fn observe(&mut self, _: Work, _: &[f64]) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

fn assert_course_depends_on_seed_alone<S: Search<Solution = Assignment>>(new: impl Fn(u64) -> S) {
    let mut fresh = new(7);
    let verdict = fresh.advance(Budget::UNLIMITED, None);
    assert!(fresh.work().backtracks > 5);

    let mut used = new(8);
    used.advance(Budget::UNLIMITED.until_nodes(9), None);
    used.restart(7);
    let before = used.work();
    let sliced = std::iter::repeat(()).find_map(|()| {
        used.advance(Budget::UNLIMITED.until_ticks(used.work().ticks + 100), Some(&mut PauseAlways))
    });
    assert_eq!((sliced, used.work() - before), (verdict, fresh.work()));
}

#[test]
fn pauses_observers_and_earlier_runs_change_nothing() {
    let random = &mut Random::seed_from_u64(1);
    let (hard, easy) =
        (random_formula(120, 560, &[3], random), random_formula(300, 1100, &[3], random));
    assert_course_depends_on_seed_alone(|seed| Lookahead::new(&hard, 0.3, seed));
    assert_course_depends_on_seed_alone(|seed| Walk::new(&easy, seed));
}

#[test]
fn parity_decides_every_pure_system_and_never_errs_on_a_damaged_one() {
    for seed in 0..300 {
        let random = &mut Random::seed_from_u64(seed);
        let mut clauses: Vec<Vec<Lit>> = Vec::new();
        for _ in 0..random.random_range(1..12) {
            let (length, parity) = (random.random_range(1..=8), random.random_range(0..2));
            let scope = sample(random, 8, length);
            for signs in (0..1u32 << length).filter(|signs| signs.count_ones() % 2 == parity) {
                let lit = |(bit, index)| Var::from_index(index).lit(signs >> bit & 1 == 1);
                clauses.push(scope.iter().enumerate().map(lit).collect());
            }
        }
        for dropped in [0, 1] {
            let mut formula = Cnf::with_variables(8);
            clauses[dropped..].iter().for_each(|clause| formula.add_clause(clause));
            match parity::decide(&formula) {
                Some(verdict) => assert_right(verdict, &formula),
                None => assert_eq!(dropped, 1),
            }
        }
    }
}
