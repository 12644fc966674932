use std::{
    fs::{self, File},
    io,
    process::Command,
    thread,
    time::Duration,
};

use tailcut::{
    Answer, Engine, Interrupt, OnRestart, Problem, ProofFormat, Solution, Solver, Stop, Unit,
};
use tailcut_instances::{Encoding, EncodingForm, Generator, Holes};

use crate::common::{Ran, Sandbox, has_program};
use crate::formulas::{brute_force_satisfies, formula, pigeonhole, random, varisat_satisfies};

/// The bounded cutoffs are long enough for any of these problems, in every unit.
const STRATEGIES: [&str; 12] = [
    "none",
    "fixed:10M",
    "luby",
    "geometric:degree=2",
    "frisch",
    "sequence:1,2,3,10M",
    "glucose",
    "dynamic:horizon=10M",
    "hybrid:horizon=10M",
    "hybrid-fixed:horizon=10M",
    "adaptive",
    "auto",
];
const UNITS: [Unit; 4] = [Unit::Backtracks, Unit::Nodes, Unit::Ticks, Unit::Seconds];

/// A different mix of engine, strategy, unit and threads for each seed.
fn solver(seed: u64, engines: &[Engine]) -> Solver {
    let mut rest = seed as usize;
    let mut pick = |count: usize| {
        let choice = rest % count;
        rest /= count;
        choice
    };
    Solver::new()
        .strategy(STRATEGIES[pick(STRATEGIES.len())].parse().unwrap())
        .engine(engines[pick(engines.len())])
        .unit(UNITS[pick(UNITS.len())])
        .on_restart([OnRestart::Keep, OnRestart::Forget][pick(2)])
        .threads(1 + pick(3))
        .seed(seed)
}

#[track_caller]
fn assert_solves(solver: &Solver, problem: &Problem, is_satisfiable: bool) {
    let outcome = solver.solve(problem).unwrap();
    assert_eq!(outcome.warnings, Vec::<String>::new());
    match (outcome.answer, problem) {
        (Answer::Satisfiable(Solution::Model(model)), Problem::Cnf(formula)) => {
            assert!(
                formula.is_satisfied_by(&model)
                    && model.literals().len() == formula.variable_count()
            );
        }
        (Answer::Satisfiable(Solution::Square(filled)), Problem::Square(square)) => {
            square.check(&filled).unwrap()
        }
        (answer, _) => assert!(answer == Answer::Unsatisfiable && !is_satisfiable, "{solver:?}"),
    }
}

#[test]
fn every_complete_engine_under_every_strategy_agrees_with_the_judges() {
    let mut satisfiable = 0;
    for seed in 0..2592 {
        let variables = 3 + seed as usize % 61;
        let formula = formula(variables, &mut random(seed));
        let expected = varisat_satisfies(&formula, &[]);
        assert!(variables > 11 || brute_force_satisfies(&formula) == expected);
        satisfiable += usize::from(expected);
        let solver = solver(seed, &[Engine::Auto, Engine::Cdcl, Engine::Lookahead]);
        assert_solves(&solver, &formula.into(), expected);
    }
    assert!((500..2100).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn squares_and_their_encodings_are_decided_as_varisat_decides_them() {
    let mut satisfiable = 0;
    for seed in 0..288 {
        let square =
            Generator::qcp(5 + seed as usize % 7, Holes::Share(0.58)).generate(seed).unwrap();
        let encoded = Encoding::new(&square).to_cnf(EncodingForm::Extended).unwrap();
        let expected = varisat_satisfies(&encoded, &[]);
        satisfiable += usize::from(expected);
        let engines = [Engine::Auto, Engine::Cdcl, Engine::Lookahead, Engine::Local];
        let complete = if expected { &engines[..] } else { &engines[..3] };
        assert_solves(&solver(seed, complete), &square.into(), expected);
        assert_solves(&solver(seed, &engines[..3]), &encoded.into(), expected);
    }
    assert!((30..260).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn one_thread_repeats_exactly() {
    let problem = formula(170, &mut random(5)).into();
    let run = |seed| {
        let outcome = Solver::new().threads(1).seed(seed).solve(&problem).unwrap();
        (outcome.answer, outcome.stats.work, outcome.winner)
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn a_time_out_or_an_interrupt_ends_a_hopeless_search() {
    let (problem, interrupt) = (pigeonhole(40).into(), Interrupt::new());
    let solver = Solver::new().engine(Engine::Lookahead).threads(2).interrupt(interrupt.clone());
    let timed = solver.clone().timeout(Duration::from_millis(20)).solve(&problem).unwrap();
    assert_eq!(timed.answer, Answer::Unknown(Stop::Timeout));
    let interrupted = thread::scope(|scope| {
        scope.spawn(|| interrupt.raise());
        solver.solve(&problem).unwrap()
    });
    assert_eq!(interrupted.answer, Answer::Unknown(Stop::Interrupted));
}

#[test]
fn a_proof_ends_in_the_empty_clause_and_rate_accepts_it() {
    let (sandbox, formula) = (Sandbox::new(), pigeonhole(6));
    formula.write_dimacs(File::create(sandbox.path("formula.cnf")).unwrap()).unwrap();
    let problem = formula.into();
    for (format, ending) in [(ProofFormat::Text, &b"\n0\n"[..]), (ProofFormat::Binary, b"\0a\0")] {
        let file = File::create(sandbox.path("proof")).unwrap();
        let outcome = Solver::new().threads(2).solve_with_proof(&problem, file, format).unwrap();
        assert_eq!(outcome.answer, Answer::Unsatisfiable);
        assert!(fs::read(sandbox.path("proof")).unwrap().ends_with(ending));
        if has_program("rate") {
            let mut rate = Command::new("rate");
            rate.args(["formula.cnf", "proof"]).current_dir(sandbox.root());
            assert!(Ran::from(rate.output().unwrap()).stdout.contains("s VERIFIED"));
        }
    }
    let full = io::Cursor::new([0; 16]);
    let error = Solver::new().solve_with_proof(&problem, full, ProofFormat::Text).unwrap_err();
    assert!(error.to_string().contains("cannot write the proof"));
}

#[test]
fn progress_is_reported_until_the_search_stops() {
    let (problem, interrupt) = (pigeonhole(40).into(), Interrupt::new());
    let solver = Solver::new().engine(Engine::Lookahead).threads(1).interrupt(interrupt.clone());
    let mut last = None;
    let outcome = solver.solve_with_progress(&problem, |progress| {
        if progress.time_left.is_some() {
            last = Some(progress.clone());
            interrupt.raise();
        }
    });
    assert_eq!(outcome.unwrap().answer, Answer::Unknown(Stop::Interrupted));
    let last = last.unwrap();
    assert!(last.stats.work.ticks > 0 && last.time_left.unwrap().at_least() > 0.0);
}
