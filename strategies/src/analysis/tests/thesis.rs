//! The examples and theorems of chapters 3 and 4 of Wu's thesis.

use proptest::prelude::*;

use super::{Strategy, *};

const NEVER: f64 = f64::INFINITY;

#[test]
fn the_best_cutoffs_on_pareto_distributions_are_the_known_ones() {
    for (alpha, cutoff, mean) in [(0.5, 2.914, 5.828), (1.5, 3.418, 2.279)] {
        let survival = curve(&pareto(alpha, 200_000));
        let found = survival.optimal_cutoff(Conditions::default()).unwrap();
        assert_near(found, cutoff, 1e-3);
        assert_near(survival.mean_with_cutoff(found, 0.0), mean, 1e-3);
        // Theorem 3.3: the least mean is the inverse of the hazard, which is α / t.
        assert_near(survival.mean_with_cutoff(found, 0.0), found / alpha, 2e-3);
    }
}

#[test]
fn theorems_4_1_and_4_2_give_the_mean_on_pareto_and_put_its_least_between_2_and_4() {
    for alpha in [0.2, 0.7, 1.1, 1.9, 2.5, 4.0] {
        let survival = curve(&pareto(alpha, 50_000));
        for t in [1.5f64, 3.0, 40.0] {
            let mean =
                t * (alpha * t.powf(alpha - 1.0) - 1.0) / (t.powf(alpha) - 1.0) / (alpha - 1.0);
            assert_near(survival.mean_with_cutoff(t, 0.0) / mean, 1.0, 1e-3);
        }
        let best = survival.optimal_cutoff(Conditions::default()).unwrap();
        assert!(alpha > 2.0 || (2.0..=4.0).contains(&best), "{alpha}: {best}");
        let loss = survival.mean_with_cutoff(3.0, 0.0) - survival.mean_with_cutoff(best, 0.0);
        assert!(alpha < 2.0 || loss < 0.268);
    }
}

#[test]
fn theorem_4_3_geometric_cutoffs_can_lose_without_bound() {
    for doublings in [10, 20, 40] {
        let survival = curve(&[1.0, 2f64.powi(doublings)]);
        assert_near(expect(&survival, "fixed:1", Conditions::default()).mean, 2.0, 1e-12);
        // Run i is reached with chance 2^-i and costs (1 + 2^i) / 2.
        let mean = expect(&survival, "geometric", Conditions::default()).mean;
        assert_near(mean, f64::from(doublings + 3) / 2.0, 0.01);
    }
}

/// The chance that a search on Pareto runs is still going at each of `totals`, which a simulation
/// confirms.
fn tail_under(spec: &str, alpha: f64, totals: [f64; 3]) -> [f64; 3] {
    let (lengths, mut random) = (pareto(alpha, 100_000), Random::new());
    let (survival, strategy) = (curve(&lengths), spec.parse().unwrap());
    totals.map(|total| {
        let conditions = conditions(total, 0.0);
        let tail = 1.0 - expect(&survival, spec, conditions).solve_probability;
        let mut fails =
            || search(&lengths, &strategy, Unit::Seconds, conditions, &mut random).is_none();
        let simulated = (0..20_000).filter(|_| fails()).count() as f64 / 20_000.0;
        assert_near(simulated, tail, 4.0 * (tail / 20_000.0).sqrt() + 1e-4);
        tail
    })
}

#[test]
fn theorem_4_4_bounds_the_tail_under_geometric_cutoffs() {
    // The proof takes i runs to be over at r^i, where they are over at the sum of their cutoffs.
    // The bound holds from there, which for r = 2 is less than twice as late.
    let (alpha, totals) = (0.5, [8.0, 50.0, 400.0]);
    let tails = tail_under("geometric:scale=2", alpha, totals.map(|t| 2.0 * t));
    for (t, tail) in totals.into_iter().zip(tails) {
        assert!(tail <= f64::powf(t, -alpha / 2.0 * t.log2() + alpha / 2.0), "{t}: {tail}");
    }
}

#[test]
fn theorem_4_5_polynomial_exponents_remove_the_heavy_tail_too() {
    // After cutoffs 2^(i²) up to i = n, the tail is 2^(-α Σ i²): its logarithm grows as n³, which
    // is (log t)^(3/2).
    let tails = tail_under("geometric:degree=2", 0.5, [19.0, 531.0, 66_067.0]);
    for (tail, squares) in tails.into_iter().zip([5.0, 14.0, 30.0]) {
        assert_near(tail.log2(), -0.5 * squares, 0.01);
    }
}

#[test]
fn theorems_4_6_to_4_8_give_the_mean_with_a_deadline_and_an_overhead() {
    let lengths = [1.0, 2.0, 2.0, 5.0, 9.0, 30.0, 30.0, 200.0];
    let survival = curve(&lengths);
    let cdf =
        |t: u32| lengths.iter().filter(|&&length| length <= f64::from(t)).count() as f64 / 8.0;
    let one_run = |t: u32| f64::from(t) - (1..t).map(cdf).sum::<f64>();
    for (t, deadline, overhead) in [(2, 7, 0.0), (5, 23, 0.0), (5, 23, 3.0), (9, 100, 0.5)] {
        let (n, rest, spec) = (deadline / t, deadline % t, format!("fixed:{t}"));
        let endless = one_run(t) / cdf(t) + overhead * (1.0 - cdf(t)) / cdf(t);
        assert_near(expect(&survival, &spec, conditions(NEVER, overhead)).mean, endless, 1e-9);
        assert_near(survival.mean_with_cutoff(t.into(), overhead), endless, 1e-9);

        // The thesis does not count the overhead towards the deadline.
        let found = expect(
            &survival,
            &spec,
            conditions(f64::from(deadline) + f64::from(n) * overhead, overhead),
        );
        let all_fail = (1.0 - cdf(t)).powi(n as i32);
        assert_near(found.mean, endless * (1.0 - all_fail) + all_fail * one_run(rest), 1e-9);
        assert_near(found.solve_probability, 1.0 - all_fail + all_fail * cdf(rest), 1e-12);
    }
    assert!(
        survival.optimal_cutoff(conditions(NEVER, 20.0))
            > survival.optimal_cutoff(Conditions::default())
    );
}

#[test]
fn theorems_4_9_and_4_10_bound_the_waste_below_the_shortest_run() {
    // So few runs finish that a search all but surely lasts until its deadline.
    let survival = curve(&repeated(&[(20.0, 1), (1e9, 999_999)]));
    let levels_below = 20f64.log2().ceil();
    // Luby's sequence up to its first 2^10 spends 2^10 on each of 11 levels.
    let deadline = 11.0 * 1024.0;
    let share = expect(&survival, "luby", conditions(deadline, 0.0)).wasted / deadline;
    assert_near(share, levels_below / 11.0, 1e-3);
    assert!((1.0..=2.0).contains(&(share * deadline.log2() / levels_below)));

    let wasted = expect(&survival, "geometric", conditions(deadline, 0.0)).wasted;
    assert_eq!(wasted, 1.0 + 2.0 + 4.0 + 8.0 + 16.0);
    assert!(wasted <= 2f64.powf(levels_below + 1.0) - 1.0);
}

#[test]
fn in_example_4_1_the_fastest_plan_is_not_the_surest() {
    let sample = sample(repeated(&[(1.0, 1), (100.0, 99)]), NEVER);
    let analysis = InstanceAnalysis::new(&sample, conditions(200.0, 0.0), &[]);
    assert_eq!(analysis.advice.summary.optimal_cutoff, Some(100.0));
    let DeadlinePlans { fastest, surest, .. } = analysis.advice.deadline.unwrap();
    assert_eq!((fastest.sequence, surest.strategy), (vec![1.0; 200], Strategy::NONE));
    assert_eq!(expect(&analysis.survival, "fixed:100", conditions(200.0, 0.0)), surest.expectation);
    assert_near(fastest.expectation.mean, 86.60, 5e-3);
    assert_near(fastest.expectation.solve_probability, 0.866, 5e-4);
    assert_near(surest.expectation.mean, 99.01, 1e-9);
    assert_near(surest.expectation.solve_probability, 1.0, 1e-12);
}

#[test]
fn the_deadline_examples_have_their_known_means_at_any_scale() {
    for scale in [1.0, 0.1, 1e6] {
        let plan = |counts: &[(f64, usize)], deadline: f64| {
            let lengths = repeated(counts).into_iter().map(|length| length * scale);
            let sample = sample(lengths.map(tidy), tidy(deadline * scale));
            let conditions = conditions(tidy(deadline * scale), 0.0);
            InstanceAnalysis::new(&sample, conditions, &[]).advice.deadline.unwrap().fastest
        };
        let rising = plan(&[(2.0, 4), (3.0, 1), (NEVER, 5)], 5.0);
        assert_near(rising.expectation.mean / scale, 3.56, 1e-9);
        assert_eq!(rising.sequence, [2.0, 3.0].map(|cutoff| tidy(cutoff * scale)));
        let falling = plan(&[(1.0, 1), (2.0, 3), (4.0, 16)], 11.0);
        assert_near(falling.expectation.mean / scale, 3.55, 1e-9);
    }
    let survival = curve(&repeated(&[(1.0, 1), (2.0, 3), (4.0, 16)]));
    assert_near(expect(&survival, "sequence:4,4,2,1", conditions(11.0, 0.0)).mean, 3.55, 1e-9);
}

#[test]
fn every_static_strategy_agrees_with_a_simulation() {
    const SEARCHES: usize = 5000;
    let lengths = [0.0, 3.0, 4.0, 4.0, 9.0, 16.0, 27.0, 50.0, 64.0, 300.0, 300.0, 2000.0];
    let specs = "none fixed:4 luby luby:scale=3,factor=3 geometric:factor=1.3 frisch \
                 sequence:4,1,9 hybrid-fixed:horizon=16";
    let mut random = Random::new();
    for unit in [Unit::Seconds, Unit::Backtracks] {
        let runs = lengths.map(|length| RunLength { length, finished: true });
        let survival = Survival::new(&Sample::new(runs, unit));
        for conditions in [
            conditions(NEVER, 0.0),
            conditions(NEVER, 5.0),
            conditions(27.0, 0.0),
            conditions(50.0, 2.0),
        ] {
            for spec in specs.split(' ') {
                let strategy: Strategy = spec.parse().unwrap();
                let ends: Vec<_> = (0..SEARCHES)
                    .map(|_| search(&lengths, &strategy, unit, conditions, &mut random))
                    .collect();
                let mean_of = |f: &dyn Fn(Option<f64>) -> f64| {
                    ends.iter().map(|&end| f(end)).sum::<f64>() / SEARCHES as f64
                };
                let mean = mean_of(&|end| end.unwrap_or(conditions.deadline));
                let variance = mean_of(&|end| (end.unwrap_or(conditions.deadline) - mean).powi(2));
                let found = expect(&survival, spec, conditions);
                assert_near(found.mean, mean, 4.5 * (variance / SEARCHES as f64).sqrt());
                assert_near(
                    found.solve_probability,
                    mean_of(&|end| end.map_or(0.0, |_| 1.0)),
                    0.03,
                );
            }
        }
    }
}

#[test]
fn a_trillion_cutoffs_of_luby_take_no_time() {
    // The first cutoff of 2^40 comes after 40 × 2^40 of shorter ones.
    let found = expect(&curve(&[2f64.powi(40)]), "luby", Conditions::default());
    assert_eq!((found.mean, found.wasted), (41.0 * 2f64.powi(40), 40.0 * 2f64.powi(40)));
}

/// The least mean and the least chance of failure over all sequences of whole cutoffs.
fn exhaustive(lengths: &[u32], left: u32, overhead: u32, strict: bool) -> (f64, f64) {
    let options = (1..=left).map(|cutoff| {
        let share = |sum: u32| f64::from(sum) / lengths.len() as f64;
        let fails = |length: u32| length > cutoff || (strict && length == cutoff);
        let failure = share(lengths.iter().map(|&length| u32::from(fails(length))).sum());
        let spent = share(lengths.iter().map(|&length| length.min(cutoff)).sum());
        let pause = overhead.min(left - cutoff);
        let rest = exhaustive(lengths, left - cutoff - pause, overhead, strict);
        (spent + failure * (f64::from(pause) + rest.0), failure * rest.1)
    });
    options.reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))).unwrap_or((0.0, 1.0))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_sequence_beats_the_plans(
        lengths in prop::collection::vec(1..15u32, 1..9),
        deadline in 1..13u32,
        overhead in 0..3u32,
        strict: bool,
    ) {
        let runs = lengths.iter().map(|&length| RunLength { length: length.into(), finished: true });
        let sample = Sample::new(runs, if strict { Unit::Nodes } else { Unit::Seconds });
        let conditions = conditions(deadline.into(), overhead.into());
        let plans = DeadlinePlans::new(&sample, &Survival::new(&sample), conditions);
        let (mean, failure) = exhaustive(&lengths, deadline, overhead, strict);
        assert_near(plans.fastest.expectation.mean, mean, 1e-9);
        assert_near(plans.surest.expectation.solve_probability, 1.0 - failure, 1e-9);
    }

    #[test]
    fn restarts_help_exactly_where_more_is_left_than_a_fresh_run_takes(
        lengths in prop::collection::vec(1.0..10f64, 2..30),
        overhead in 0.0..5f64,
    ) {
        let survival = curve(&lengths.iter().map(|length| length.exp()).collect::<Vec<_>>());
        let mean = survival.mean_at_least(0.0);
        for (cutoff, _) in survival.points() {
            if let Some(left) = survival.mean_left_at(cutoff, 0.0) {
                prop_assert_eq!(left > mean + overhead, survival.mean_with_cutoff(cutoff, overhead) < mean);
            }
        }
    }

    #[test]
    fn luby_in_blocks_equals_luby_cutoff_by_cutoff(
        lengths in prop::collection::vec(1.0..200f64, 1..6),
        deadline in 1..400u32,
        overhead in 0..3u32,
    ) {
        let luby: Strategy = "luby".parse().unwrap();
        let listed: Vec<_> = luby.cutoffs(Unit::Seconds).unwrap().take(400).map(|c| c.to_string()).collect();
        let (survival, conditions) = (curve(&lengths), conditions(deadline.into(), overhead.into()));
        let one_by_one = expect(&survival, &format!("sequence:{}", listed.join(",")), conditions);
        assert_near(expect(&survival, "luby", conditions).mean, one_by_one.mean, 1e-9);
    }
}
