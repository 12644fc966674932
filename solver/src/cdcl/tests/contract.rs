//! What `Search` and the proof promise, apart from right answers.

use std::{
    io,
    ops::ControlFlow,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use crate::cdcl::{Cdcl, Options, Proof, ProofFormat, Restarts, Technique};
use tailcut_instances::{Cnf, Lit, Var};
use tailcut_strategies::{Budget, Observer, Search, Verdict, Work};

use super::{
    formulas::threshold,
    oracle::{Rate, is_satisfiable},
};

/// Pauses the search at every observation.
#[derive(Default)]
struct Interrupter(Vec<Vec<f64>>);

impl Observer for Interrupter {
    fn observe(&mut self, _: Work, values: &[f64]) -> ControlFlow<()> {
        self.0.push(values.to_vec());
        ControlFlow::Break(())
    }
}

fn unsatisfiable(variables: usize) -> Cnf {
    (0..)
        .map(|seed| threshold(variables, seed))
        .find(|formula| !is_satisfiable(formula, &[]))
        .unwrap()
}

#[test]
fn pauses_and_observers_do_not_change_the_course() {
    for seed in 0..6 {
        let (formula, options) =
            (threshold(150, seed), Options::default().seed(seed).interval_divisor(50));
        let (mut straight, mut paused) =
            (Cdcl::new(&formula, options.clone()), Cdcl::new(&formula, options));
        let expected = straight.advance(Budget::UNLIMITED, None);
        let (mut observer, mut verdict) = (Interrupter::default(), None);
        while verdict.is_none() {
            verdict = paused.advance(
                Budget::UNLIMITED.until_ticks(paused.work().ticks + 100),
                Some(&mut observer),
            );
        }
        assert_eq!((verdict, paused.work()), (expected, straight.work()));
        assert_eq!(observer.0.len() as u64, paused.work().backtracks);
        assert!(observer.0.iter().all(|values| values.len() == paused.probes().len()));
    }
}

#[test]
fn a_run_finishes_exactly_when_it_is_shorter_than_the_cutoff() {
    for seed in 0..6 {
        let formula = threshold(100, seed);
        let finishes =
            |budget| Cdcl::new(&formula, Options::default()).advance(budget, None).is_some();
        let mut engine = Cdcl::new(&formula, Options::default());
        engine.advance(Budget::UNLIMITED, None);
        let Work { nodes, backtracks, .. } = engine.work();
        for (slack, expected) in [(0, false), (1, true)] {
            assert_eq!(finishes(Budget::UNLIMITED.until_nodes(nodes + slack)), expected);
            assert_eq!(finishes(Budget::UNLIMITED.until_backtracks(backtracks + slack)), expected);
        }
    }
}

#[test]
fn simplification_pauses_within_two_million_ticks_of_the_budget() {
    let mut engine = Cdcl::new(&threshold(100_000, 1), Options::default());
    let mut pauses = 0;
    loop {
        let limit = engine.work().ticks + 1;
        let is_done = engine.simplify(Budget::UNLIMITED.until_ticks(limit));
        assert!(engine.work().ticks < limit + 2_000_000);
        if is_done {
            break;
        }
        pauses += 1;
    }
    assert!(pauses > 30);
}

#[test]
fn the_first_restart_only_seeds() {
    let formula = unsatisfiable(120);
    for restarts in [Restarts::Own, Restarts::External] {
        let work = |built_with, restarted_with: Option<u64>| {
            let mut engine =
                Cdcl::new(&formula, Options::default().restarts(restarts).seed(built_with));
            restarted_with.into_iter().for_each(|seed| engine.restart(seed));
            engine.advance(Budget::UNLIMITED, None);
            engine.work()
        };
        assert_eq!(work(1, Some(2)), work(2, None));
        assert_ne!(work(1, None), work(2, None));
    }
}

#[test]
fn only_a_cold_restart_forgets_the_learned_clauses() {
    for (restarts, keeps) in [(Restarts::Own, false), (Restarts::External, true)] {
        let mut engine = Cdcl::new(&threshold(400, 1), Options::default().restarts(restarts));
        assert_eq!(engine.advance(Budget::UNLIMITED.until_backtracks(500), None), None);
        assert_eq!(engine.statistics().restarts == 0, keeps);
        engine.restart(7);
        engine.advance(Budget::UNLIMITED.until_backtracks(501), None);
        assert_eq!(engine.statistics().learned > 400, keeps);
        assert_eq!(engine.statistics().learned <= 1, !keeps);
    }
}

#[test]
fn workers_on_threads_write_one_valid_proof() {
    let (Some(rate), formula) = (Rate::find(), unsatisfiable(170)) else { return };
    let (proof, is_over) = (rate.new_proof(ProofFormat::Binary), &AtomicBool::new(false));
    let workers =
        Cdcl::new(&formula, Options::default().interval_divisor(20).proof(proof.clone())).fork(4);
    thread::scope(|scope| {
        for mut worker in workers {
            scope.spawn(move || {
                while !is_over.load(Ordering::Relaxed) {
                    let budget = Budget::UNLIMITED.until_ticks(worker.work().ticks + 100_000);
                    is_over.fetch_or(worker.advance(budget, None).is_some(), Ordering::Relaxed);
                }
            });
        }
    });
    proof.finish().unwrap();
    assert_eq!(rate.check(&formula, false), Ok(()));
    assert!(rate.check(&threshold(170, 1000), false).is_err());
}

#[test]
fn the_proof_of_a_renumbered_formula_fits_the_original() {
    let (Some(rate), mut sparse) = (Rate::find(), Cnf::default()) else { return };
    for clause in unsatisfiable(80).clauses() {
        let spread = |lit: &Lit| Lit::from_dimacs(lit.to_dimacs() * 1000).unwrap();
        sparse.add_clause(&clause.iter().map(spread).collect::<Vec<_>>());
    }
    let (dense, renumbering) = sparse.renumbered().unwrap();
    let proof = rate.new_proof(ProofFormat::Text).renumbered(renumbering);
    Cdcl::new(&dense, Options::default().proof(proof.clone())).advance(Budget::UNLIMITED, None);
    proof.finish().unwrap();
    assert_eq!(rate.check(&sparse, false), Ok(()));
}

#[test]
fn a_proof_that_cannot_be_written_is_an_error() {
    let proof = Proof::new(io::Cursor::new([0; 64]), ProofFormat::Text);
    let mut engine = Cdcl::new(&unsatisfiable(80), Options::default().proof(proof.clone()));
    assert_eq!(engine.advance(Budget::UNLIMITED, None), Some(Verdict::Unsatisfiable));
    assert!(proof.has_failed());
    assert_eq!(proof.finish().unwrap_err().kind(), io::ErrorKind::WriteZero);
}

#[test]
fn factoring_copes_with_binary_clauses_that_a_late_unit_repeats() {
    let mut clauses = vec![vec![1, 2], vec![1, -2]];
    for (factor, quotient) in (3..7).flat_map(|factor| (7..11).map(move |other| (factor, other))) {
        clauses.extend([vec![factor, quotient], vec![-1, factor, quotient]]);
    }
    let mut formula = Cnf::default();
    for clause in clauses {
        formula.add_clause(&clause.into_iter().filter_map(Lit::from_dimacs).collect::<Vec<_>>());
    }
    let others = Technique::ALL.iter().filter(|&&technique| technique != Technique::Factor);
    let mut engine =
        Cdcl::new(&formula, others.copied().fold(Options::default(), Options::without));
    let verdict = engine.advance(Budget::UNLIMITED, None);
    assert!(
        matches!(verdict, Some(Verdict::Satisfiable(model)) if formula.is_satisfied_by(&model))
    );
    assert_eq!(engine.statistics().effects(Technique::Factor), 1);
}

#[test]
fn a_large_formula_loses_its_repeated_clauses_before_the_search() {
    let (original, mut repeated) = (threshold(150, 1), Cnf::default());
    original.clauses().cycle().take(400_000).for_each(|clause| repeated.add_clause(clause));
    let mut engine = Cdcl::new(&repeated, Options::default().without(Technique::Eliminate));
    engine.simplify(Budget::UNLIMITED);
    assert!(engine.statistics().irredundant <= original.clause_count() as u64);
}

/// Each clause gets hundreds of literals that are false in every model, but not by propagation.
#[test]
fn huge_clauses_survive_learning_shortening_and_collection() {
    const PADDING: std::ops::Range<usize> = 50..320;
    for seed in 0..8 {
        let (original, mut padded) = (threshold(PADDING.start, seed), Cnf::default());
        let padding: Vec<_> = PADDING.map(|index| Var::from_index(index).lit(true)).collect();
        for (index, clause) in original.clauses().enumerate() {
            padded.add_clause(&[clause, &padding[index % 30..]].concat());
        }
        for &lit in &padding {
            let case = Var::from_index(padded.variable_count()).lit(true);
            [case, !case].into_iter().for_each(|case| padded.add_clause(&[!lit, case]));
        }
        let unwanted =
            [Technique::Lucky, Technique::Subsume, Technique::Backbone, Technique::FailedLiterals];
        let options =
            unwanted.into_iter().fold(Options::default().interval_divisor(1000), Options::without);
        match Cdcl::new(&padded, options).advance(Budget::UNLIMITED, None).unwrap() {
            Verdict::Satisfiable(model) => assert!(padded.is_satisfied_by(&model)),
            Verdict::Unsatisfiable => assert!(!is_satisfiable(&original, &[])),
        }
    }
}

#[test]
fn the_empty_formula_holds_and_the_empty_clause_does_not() {
    let mut formula = Cnf::default();
    let solve =
        |formula: &Cnf| Cdcl::new(formula, Options::default()).advance(Budget::UNLIMITED, None);
    assert!(matches!(solve(&formula), Some(Verdict::Satisfiable(_))));
    formula.add_clause(&[]);
    assert_eq!(solve(&formula), Some(Verdict::Unsatisfiable));
}

#[test]
fn an_unknown_technique_is_refused_with_the_choices() {
    assert_eq!("Reuse-Trail".parse(), Ok(Technique::ReuseTrail));
    let message = "vivification".parse::<Technique>().unwrap_err().to_string();
    assert!(message.contains("`vivification`") && message.contains("vivify"), "{message}");
}
