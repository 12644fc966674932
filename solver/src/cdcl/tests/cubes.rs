//! Cube and conquer with budgets so small that even tiny formulas are split many times.
//!
//! `TAILCUT_FUZZ_SECONDS` makes the first test run that long.

use std::{env, time::Instant};

use crate::{
    cdcl::{Options, ProofFormat},
    cubes::{CubeSearch, Cubes, Refuted},
};
use rand::{Rng, SeedableRng};
use tailcut_instances::{Assignment, Cnf};
use tailcut_strategies::{Budget, Search, Verdict};

use super::{
    formulas::{self, Random},
    oracle::{Rate, is_satisfiable},
};

const MIN_CASES: u64 = 200;

/// The workers of one process. They take turns on one thread, so that a failure can be repeated.
struct Machine {
    cubes: Cubes,
    workers: Vec<CubeSearch>,
}

impl Machine {
    /// A machine that has made its first cubes, or the verdict that came before.
    fn start(
        formula: &Cnf,
        options: &Options,
        known: &[Refuted],
        first_cubes: usize,
        random: &mut Random,
    ) -> Result<Self, Verdict<Assignment>> {
        let cubes = Cubes::new();
        known.iter().for_each(|cube| cubes.adopt(cube));
        let mut first = CubeSearch::new(formula, options.clone(), cubes.clone(), first_cubes);
        while !first.is_prepared() {
            turn(&mut first, random).map_or(Ok(()), Err)?;
        }
        Ok(Self { cubes, workers: first.fork(random.random_range(1..=3), random.random()) })
    }

    fn turn(&mut self, random: &mut Random) -> Option<Verdict<Assignment>> {
        let index = random.random_range(0..self.workers.len());
        turn(&mut self.workers[index], random)
    }

    fn finish(&mut self, random: &mut Random) -> Verdict<Assignment> {
        std::iter::repeat_with(|| self.turn(random)).flatten().next().unwrap()
    }
}

fn turn(worker: &mut CubeSearch, random: &mut Random) -> Option<Verdict<Assignment>> {
    let ticks = worker.work().ticks + random.random_range(1..3000);
    worker.advance(Budget::UNLIMITED.until_ticks(ticks), None)
}

fn case(seed: u64, random: &mut Random) -> (Cnf, Options) {
    let formula = match random.random_range(0..8) {
        0..4 => formulas::threshold(random.random_range(50..120), seed),
        4 => formulas::separate(random),
        _ => formulas::structured(random),
    };
    (formula, formulas::options(random).interval_divisor(random.random_range(500..20_000)))
}

#[track_caller]
fn assert_right(verdict: &Verdict<Assignment>, formula: &Cnf, seed: u64) {
    match verdict {
        Verdict::Satisfiable(model) => assert!(formula.is_satisfied_by(model), "case {seed}"),
        Verdict::Unsatisfiable => assert!(!is_satisfiable(formula, &[]), "case {seed}"),
    }
}

#[test]
fn answers_proofs_and_refuted_cubes_hold() {
    let seconds = env::var("TAILCUT_FUZZ_SECONDS").map_or(0, |value| value.parse().unwrap());
    let (rate, start, mut split_proofs) = (Rate::find(), Instant::now(), 0);
    for seed in (0..).take_while(|&seed| seed < MIN_CASES || start.elapsed().as_secs() < seconds) {
        let random = &mut Random::seed_from_u64(seed);
        let (formula, options) = case(seed, random);
        let proof = rate.as_ref().map(|rate| rate.new_proof(ProofFormat::Binary));
        let options = proof.iter().cloned().fold(options, Options::proof);
        let (verdict, refuted) = match Machine::start(&formula, &options, &[], 0, random) {
            Ok(mut machine) => (machine.finish(random), machine.cubes.take_refuted()),
            Err(verdict) => (verdict, Vec::new()),
        };
        assert_right(&verdict, &formula, seed);
        if verdict != Verdict::Unsatisfiable {
            assert!(
                refuted.iter().all(|refuted| !is_satisfiable(&formula, &refuted.cube)),
                "case {seed}"
            );
            continue;
        }
        split_proofs += usize::from(refuted.len() > 3);
        if let Some((rate, proof)) = rate.as_ref().zip(proof) {
            proof.finish().unwrap();
            rate.check(&formula, random.random())
                .unwrap_or_else(|report| panic!("case {seed}: {report}"));
        }
    }
    assert!(split_proofs > 20, "{split_proofs}");
}

#[test]
fn a_search_goes_on_from_the_cubes_of_others_with_other_splits() {
    let mut resumed = 0;
    for seed in 0..100 {
        let random = &mut Random::seed_from_u64(seed);
        let (formula, options) = case(seed, random);
        let mut known = Vec::new();
        for other in 1..=2 {
            let Ok(mut machine) =
                Machine::start(&formula, &options.clone().seed(other), &[], 0, random)
            else {
                continue;
            };
            (0..10).find_map(|_| machine.turn(random));
            known.extend(machine.cubes.take_refuted());
        }
        resumed += usize::from(!known.is_empty());
        let machine = Machine::start(&formula, &options, &known, 0, random);
        let verdict = machine.map_or_else(|verdict| verdict, |mut machine| machine.finish(random));
        assert_right(&verdict, &formula, seed);
    }
    assert!(resumed > 20, "{resumed}");
}

#[test]
fn parts_cover_everything_together_and_not_before() {
    let random = &mut Random::seed_from_u64(1);
    let formulas = (0..).map(|seed| formulas::threshold(130, seed));
    let options = Options::default().interval_divisor(1000);
    for formula in formulas.filter(|formula| !is_satisfiable(formula, &[])).take(3) {
        let merged = Cubes::new();
        for part in 0..3 {
            assert!(!merged.are_all_refuted());
            let Ok(mut machine) = Machine::start(&formula, &options, &[], 9, random) else {
                panic!()
            };
            machine.cubes.keep_part(part, 3);
            while !machine.cubes.is_part_done() {
                assert_eq!(machine.turn(random), None);
            }
            machine.cubes.take_refuted().iter().for_each(|cube| merged.adopt(cube));
        }
        assert!(merged.are_all_refuted());
    }
}

#[test]
fn the_estimate_after_a_fifth_of_the_work_is_near_the_truth() {
    let random = &mut Random::seed_from_u64(2);
    let formulas = (0..).map(|seed| formulas::threshold(210, seed));
    let mut ratios = Vec::new();
    for formula in formulas.take(8) {
        let options = Options::default().interval_divisor(30);
        let Ok(mut machine) = Machine::start(&formula, &options, &[], 0, random) else { continue };
        let mut estimates = Vec::new();
        let verdict = loop {
            estimates.extend(machine.cubes.ticks_left());
            if let Some(verdict) = machine.turn(random) {
                break verdict;
            }
        };
        if verdict == Verdict::Unsatisfiable {
            let total = estimates.last().unwrap().spent;
            let early = estimates.iter().find(|estimate| estimate.spent >= total / 5.0).unwrap();
            ratios.push(early.p50 / (total - early.spent));
        }
    }
    assert!(
        ratios.len() >= 2 && ratios.iter().all(|ratio| (0.33..3.0).contains(ratio)),
        "{ratios:?}"
    );
}
