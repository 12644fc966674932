//! Look-ahead and the two local searches, against brute force.

use std::ops::ControlFlow;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tailcut_instances::{Assignment, Cnf, Var};
use tailcut_solver::{
    cdcl::{Cdcl, Options},
    lookahead::Lookahead,
    walk::Walk,
    weighted::Weighted,
};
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
fn they_agree_with_brute_force() {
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
            assert_right(Weighted::new(&formula, seed).advance(budget, None).unwrap(), &formula);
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
    assert_course_depends_on_seed_alone(|seed| Weighted::new(&easy, seed));
}

#[test]
fn the_two_sides_of_an_exchange_of_phases_take_up_a_solution() {
    let random = &mut Random::seed_from_u64(2);
    let planted: Assignment = (0..3000).map(|_| random.random::<bool>()).collect();
    let mut formula = Cnf::default();
    // Clauses that the opposite assignment satisfies too give no hint of either.
    for clause in random_formula(3000, 17_000, &[3], random).clauses() {
        if (1..3).contains(&clause.iter().filter(|&&lit| planted.satisfies(lit)).count()) {
            formula.add_clause(clause);
        }
    }
    let (first, later) =
        (Budget::UNLIMITED.until_nodes(500), Budget::UNLIMITED.until_backtracks(4000));
    let mut weighted = Weighted::new(&formula, 1);
    assert_eq!(weighted.advance(first, None), None);
    let false_in_best = formula
        .clauses()
        .filter(|clause| !clause.iter().any(|&lit| weighted.best().satisfies(lit)));
    assert_eq!(false_in_best.count(), weighted.fewest_false());
    assert!(!weighted.offer(&Assignment::default()) && weighted.offer(&planted));
    assert_eq!(weighted.advance(later, None), Some(Verdict::Satisfiable(planted.clone())));

    let [mut alone, mut helped] = [(); 2].map(|()| Cdcl::new(&formula, Options::default()));
    assert!(helped.trade_phases(&mut Some(planted)).is_some());
    assert_eq!(alone.advance(later, None), None);
    assert_right(helped.advance(later, None).unwrap(), &formula);
}
