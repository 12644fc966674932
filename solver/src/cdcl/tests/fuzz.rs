//! Structured formulas under random options, with intervals so short that every technique fires.
//!
//! `TAILCUT_FUZZ_SECONDS` makes it run that long, and `TAILCUT_FUZZ_SEED` sets the first case.

use std::{
    env,
    panic::{AssertUnwindSafe, catch_unwind},
    time::Instant,
};

use crate::cdcl::{Cdcl, ProofFormat, Restarts, Statistics, Technique};
use rand::{Rng, SeedableRng};
use tailcut_strategies::{Budget, Search, Verdict};

use super::{
    formulas::{self, Random},
    incremental::check_call_sequence,
    oracle::{Rate, is_satisfiable},
};

const MIN_CASES: u64 = 300;
/// In a long run, one case in this many is also a sequence of incremental calls.
const INCREMENTAL_PERIOD: u64 = 4;

#[test]
fn answers_hold_and_every_technique_fires() {
    let setting = |name| env::var(name).map_or(0, |value| value.parse::<u64>().expect(name));
    let (first, seconds) = (setting("TAILCUT_FUZZ_SEED"), setting("TAILCUT_FUZZ_SECONDS"));
    let (rate, start) = (Rate::find(), Instant::now());
    let (mut effects, mut imported, mut verdicts) = (vec![0; Technique::ALL.len()], 0, [0; 2]);
    for seed in
        (first..).take_while(|seed| seed - first < MIN_CASES || start.elapsed().as_secs() < seconds)
    {
        let case = AssertUnwindSafe(|| {
            if seconds > 0 && seed % INCREMENTAL_PERIOD == 0 {
                check_call_sequence(seed);
            }
            check_case(seed, rate.as_ref())
        });
        let (has_model, statistics) =
            catch_unwind(case).unwrap_or_else(|_| panic!("case {seed} failed"));
        verdicts[usize::from(has_model)] += 1;
        imported += statistics.imported;
        for (sum, &technique) in effects.iter_mut().zip(Technique::ALL) {
            *sum += statistics.effects(technique);
        }
    }
    let effects: Vec<_> = Technique::ALL.iter().zip(effects).collect();
    eprintln!(
        "{} refuted, {} satisfied, {imported} imported, {effects:?}",
        verdicts[0], verdicts[1]
    );
    assert!(effects.iter().all(|&(_, count)| count > 0), "a technique never fired");
    assert!(imported > 0 && verdicts.iter().all(|&count| count > MIN_CASES / 10));
}

/// Workers take turns on one thread, so that a failure can be repeated.
fn check_case(seed: u64, rate: Option<&Rate>) -> (bool, Statistics) {
    let random = &mut Random::seed_from_u64(seed);
    let formula = match random.random_range(0..8) {
        0 => formulas::threshold(random.random_range(40..130), seed),
        1 => formulas::separate(random),
        _ => formulas::structured(random),
    };
    let restarts = if random.random_bool(0.8) { Restarts::Own } else { Restarts::External };
    let mut options = formulas::options(random).restarts(restarts);
    let format = [ProofFormat::Text, ProofFormat::Binary][random.random_range(0..2)];
    let proof = rate.map(|rate| rate.new_proof(format));
    if let Some(proof) = &proof {
        options = options.proof(proof.clone());
    }
    let mut workers =
        Cdcl::new(&formula, options.clone()).fork([1, 1, 2, 3][random.random_range(0..4)]);
    let mut turn = 0;
    let (verdict, statistics) = loop {
        turn += 1;
        let index = random.random_range(0..workers.len());
        let worker = &mut workers[index];
        let budget = Budget::UNLIMITED
            .until_backtracks(worker.work().backtracks + random.random_range(1..=5 + turn));
        if let Some(verdict) = worker.advance(budget, None) {
            break (verdict, worker.statistics());
        }
        if restarts == Restarts::External || random.random_bool(0.05) {
            worker.restart(random.random());
        }
    };
    for &technique in Technique::ALL {
        assert!(
            options.uses(technique) || statistics.effects(technique) == 0,
            "{technique} is off"
        );
    }
    match (&verdict, rate.zip(proof)) {
        (Verdict::Satisfiable(model), _) => assert!(formula.is_satisfied_by(model)),
        (Verdict::Unsatisfiable, None) => assert!(!is_satisfiable(&formula, &[])),
        (Verdict::Unsatisfiable, Some((rate, proof))) => {
            proof.finish().unwrap();
            rate.check(&formula, random.random()).unwrap_or_else(|report| panic!("{report}"));
        }
    }
    (verdict != Verdict::Unsatisfiable, statistics)
}
