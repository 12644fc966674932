use rustsat::{
    clause,
    encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer},
    instances::BasicVarManager,
    lit,
    solvers::{LimitConflicts, Solve, SolveIncremental, SolveStats, SolverResult},
    types::{Lit, TernaryVal, Var},
};
use tailcut::RustsatSolver;

#[test]
fn a_totalizer_finds_the_smallest_vertex_cover_of_a_cycle() {
    const VERTICES: u32 = 11;
    let chosen: Vec<Lit> = (0..VERTICES).map(Lit::positive).collect();
    let mut solver = RustsatSolver::default();
    solver.extend(
        (0..VERTICES).map(|at| clause![Lit::positive(at), Lit::positive((at + 1) % VERTICES)]),
    );
    let mut variables = BasicVarManager::from_next_free(Var::new(VERTICES));
    let mut totalizer: Totalizer = chosen.iter().copied().collect();
    let smallest = (0..).find(|&bound| {
        totalizer.encode_ub_change(bound..=bound, &mut solver, &mut variables).unwrap();
        let assumptions = totalizer.enforce_ub(bound).unwrap();
        let result = solver.solve_assumps(&assumptions).unwrap();
        assert!(result == SolverResult::Sat || solver.core().unwrap() == [!assumptions[0]]);
        result == SolverResult::Sat
    });
    assert_eq!(smallest, Some(6));
    assert_eq!(
        chosen.iter().filter(|&&lit| solver.lit_val(lit).unwrap() == TernaryVal::True).count(),
        6
    );
    assert_eq!((solver.n_sat_solves(), solver.n_unsat_solves()), (1, 6));
}

#[test]
fn values_and_cores_are_refused_in_the_wrong_state() {
    let mut solver = RustsatSolver::default();
    solver.add_unit(lit![0]).unwrap();
    assert!(solver.lit_val(lit![0]).is_err());
    solver.limit_conflicts(Some(0)).unwrap();
    assert_eq!(solver.solve().unwrap(), SolverResult::Interrupted);
    solver.limit_conflicts(None).unwrap();
    assert_eq!(solver.solve().unwrap(), SolverResult::Sat);
    assert!(solver.core().is_err());
    assert!(solver.add_unit(Lit::positive(1 << 29)).is_err());
}
