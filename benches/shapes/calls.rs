//! Series of incremental calls, each of which should take time in proportion to its length `n`.

use tailcut::{Incremental, Lit, Reply};

use super::formulas::Builder;

pub type Series = fn(&mut Incremental, usize);

pub const SERIES: &[(&str, Series)] = &[
    ("retired-clauses", retired_clauses),
    ("retired-variables", retired_variables),
    ("many-assumptions", many_assumptions),
    ("queries-of-eliminated-variables", queries_of_eliminated_variables),
];

/// Each call adds clauses over the same variables, under an activation literal that it then retires.
fn retired_clauses(solver: &mut Incremental, n: usize) {
    let mut builder = Builder::new();
    let variables = builder.fresh(50);
    (0..100).for_each(|_| solver.add_clause(&builder.draw::<3>(&variables)));
    for _ in 0..n / 10 {
        let clauses = [(); 10].map(|()| builder.draw(&variables));
        solve_once(solver, &clauses, builder.fresh(1)[0]);
    }
}

/// The same, but the clauses of each call have variables of their own.
fn retired_variables(solver: &mut Incremental, n: usize) {
    let mut builder = Builder::new();
    for _ in 0..n / 90 {
        let reply = solve_once(solver, &builder.planted(), builder.fresh(1)[0]);
        assert!(matches!(reply, Reply::Satisfiable(_)));
    }
}

fn solve_once(solver: &mut Incremental, clauses: &[[Lit; 3]], active: Lit) -> Reply {
    clauses.iter().for_each(|&[a, b, c]| solver.add_clause(&[a, b, c, !active]));
    let reply = solver.solve(&[active]).expect("the model is right");
    solver.add_clause(&[!active]);
    reply
}

/// Each clause has a selector of its own, as when cores are extracted. One call assumes them all.
fn many_assumptions(solver: &mut Incremental, n: usize) {
    let mut builder = Builder::new();
    let clauses: Vec<_> = (0..n / 90).flat_map(|_| builder.planted()).collect();
    let selectors = builder.fresh(clauses.len());
    for ([a, b, c], &selector) in clauses.into_iter().zip(&selectors) {
        solver.add_clause(&[a, b, c, !selector]);
    }
    assert!(matches!(solver.solve(&selectors), Ok(Reply::Satisfiable(_))));
}

/// The first call eliminates every variable, and each later one asks about two of them.
fn queries_of_eliminated_variables(solver: &mut Incremental, n: usize) {
    let literals = Builder::new().fresh(n);
    let (pairs, _) = literals.as_chunks::<2>();
    pairs.iter().for_each(|pair| solver.add_clause(pair));
    assert!(matches!(solver.solve(&[]), Ok(Reply::Satisfiable(_))));
    for &[a, b] in pairs {
        assert!(matches!(solver.solve(&[!a, !b]), Ok(Reply::Unsatisfiable(_))));
    }
}
