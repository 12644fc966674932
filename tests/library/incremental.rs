use std::thread;

use rand::Rng;
use tailcut::{Cnf, Incremental, Limits, Reply, Stop, Var};

use crate::formulas::{literals, pigeonhole, random, varisat_satisfies};

#[test]
fn random_sequences_of_calls_agree_with_varisat() {
    let (mut models, mut cores) = (0, 0);
    for seed in 0..60 {
        let random = &mut random(seed);
        let (mut solver, mut formula) = (Incremental::with_seed(seed), Cnf::default());
        solver.report_learned(3);
        let most_variables = if seed % 10 == 0 { 180 } else { 50 };
        for round in 1..=12 {
            let variables = most_variables * (12 + round) / 24;
            for _ in 0..most_variables / 3 {
                let clause = literals(3, variables, random);
                solver.add_clause(&clause);
                formula.add_clause(&clause);
            }
            if random.random_bool(0.3) {
                let limits = Limits::new().ticks(random.random_range(0..5000));
                solver.solve_within(&literals(2, variables, random), limits).unwrap();
            }
            let assumptions = literals(random.random_range(0..6), variables + 1, random);
            match solver.solve(&assumptions).unwrap() {
                Reply::Satisfiable(model) => {
                    assert!(
                        formula.is_satisfied_by(&model)
                            && assumptions.iter().all(|&lit| model.satisfies(lit))
                    );
                    models += 1;
                }
                Reply::Unsatisfiable(failed) => {
                    assert!(failed.iter().all(|lit| assumptions.contains(lit)));
                    assert!(!varisat_satisfies(&formula, &failed), "seed {seed}");
                    cores += usize::from(!failed.is_empty());
                }
                Reply::Unknown(stop) => panic!("{stop}"),
            }
            for clause in solver.take_learned().clauses().take(2) {
                assert!(!varisat_satisfies(
                    &formula,
                    &clause.iter().map(|&lit| !lit).collect::<Vec<_>>()
                ));
            }
        }
    }
    assert!(models > 100 && cores > 50, "{models} {cores}");
}

#[test]
fn limits_and_interrupts_stop_a_call_and_leave_the_solver_usable() {
    let mut solver = Incremental::new();
    pigeonhole(20).clauses().for_each(|clause| solver.add_clause(clause));
    assert_eq!(
        solver.solve_within(&[], Limits::new().backtracks(50)).unwrap(),
        Reply::Unknown(Stop::WorkLimit)
    );
    assert_eq!(solver.stats().work.backtracks, 50);

    let interrupt = solver.interrupt();
    thread::spawn(move || interrupt.raise());
    assert_eq!(solver.solve(&[]).unwrap(), Reply::Unknown(Stop::Interrupted));

    solver.interrupt().clear();
    solver.add_clause(&[]);
    assert_eq!(solver.solve(&[]).unwrap(), Reply::Unsatisfiable(Vec::new()));
}

#[test]
fn a_preferred_solution_is_the_one_that_is_found() {
    for seed in 0..20 {
        let random = &mut random(seed);
        let planted: Vec<_> =
            (0..300).map(|index| Var::from_index(index).lit(random.random())).collect();
        let mut solver = Incremental::with_seed(seed);
        for clause in (0..1000).map(|_| literals(3, 300, random)) {
            if clause.iter().any(|lit| planted.contains(lit)) {
                solver.add_clause(&clause);
            }
        }
        // An earlier call leaves phases of its own.
        solver.solve(&[!planted[0]]).unwrap();
        planted.iter().for_each(|&lit| solver.prefer(lit));
        let Reply::Satisfiable(model) = solver.solve(&[]).unwrap() else { panic!("seed {seed}") };
        assert_eq!(Vec::from_iter(model.literals()), planted);
    }
}
