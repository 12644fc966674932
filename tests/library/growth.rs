//! Work grows in proportion to size, on the formulas and calls of the `shapes` benchmark.

#[path = "../../benches/shapes/calls.rs"]
mod calls;
#[path = "../../benches/shapes/formulas.rs"]
mod formulas;

use tailcut::{Answer, Engine, Incremental, Limits, Lit, Problem, Reply, Solver, Stop, Var};

const SIZES: [usize; 2] = [4_000, 40_000];

/// Some searches waste a fixed number of ticks before they change course. `allowance` covers those.
#[track_caller]
fn assert_linear(name: &str, [small, large]: [u64; 2], allowance: u64) {
    assert!(large <= 20 * small + allowance, "{name}: {small} ticks, then {large}");
}

fn assert_every_shape_is_linear(engine: Engine, allowance: u64) {
    let is_decided = |shape: &&formulas::Shape| shape.suits_local_search || engine != Engine::Local;
    for shape in formulas::SHAPES.iter().filter(is_decided) {
        let ticks = SIZES.map(|size| {
            let problem = Problem::Cnf(shape.formula(size));
            let outcome = Solver::new().engine(engine).threads(1).solve(&problem).unwrap();
            assert_eq!(outcome.answer != Answer::Unsatisfiable, shape.is_satisfiable);
            outcome.stats.work.ticks
        });
        assert_linear(shape.name, ticks, allowance);
    }
}

#[test]
fn clause_learning_is_linear_on_every_shape() {
    assert_every_shape_is_linear(Engine::Cdcl, 1_000_000);
}

#[test]
fn lookahead_is_linear_on_every_shape() {
    assert_every_shape_is_linear(Engine::Lookahead, 20_000_000);
}

#[test]
fn local_search_is_linear_on_every_shape_that_suits_it() {
    assert_every_shape_is_linear(Engine::Local, 1_000_000);
}

/// One search of all 3,000 components takes about 60 ticks for each literal.
#[test]
fn separate_components_take_few_ticks_each() {
    for shape in formulas::SHAPES.iter().filter(|shape| shape.name.starts_with("components")) {
        let formula = shape.formula(270_000);
        let allowed = 25 * formula.literal_count() as u64;
        let outcome = Solver::new().engine(Engine::Cdcl).threads(1).solve(&formula.into()).unwrap();
        assert_eq!(outcome.answer != Answer::Unsatisfiable, shape.is_satisfiable);
        assert!(outcome.stats.work.ticks < allowed, "{}: {:?}", shape.name, outcome.stats);
    }
}

#[test]
fn every_series_of_calls_is_linear() {
    for (name, series) in calls::SERIES {
        let ticks = SIZES.map(|size| {
            let mut solver = Incremental::new();
            series(&mut solver, size);
            solver.stats().work.ticks
        });
        assert_linear(name, ticks, 0);
    }
}

/// The assumptions falsify the clause from its start, past any position that 16 bits could hold.
#[test]
fn a_very_long_clause_is_read_about_once_and_its_work_can_be_limited() {
    let clause: Vec<Lit> = (0..200_000).map(|index| Var::from_index(index).lit(true)).collect();
    let assumptions: Vec<Lit> = clause.iter().map(|&lit| !lit).collect();
    let mut solver = Incremental::new();
    solver.add_clause(&clause);
    let reply = solver.solve_within(&assumptions, Limits::new().ticks(10_000)).unwrap();
    assert_eq!(reply, Reply::Unknown(Stop::WorkLimit));
    assert_eq!(solver.solve(&assumptions).unwrap(), Reply::Unsatisfiable(assumptions));
    assert!(solver.stats().work.ticks < 100 * clause.len() as u64);
}
