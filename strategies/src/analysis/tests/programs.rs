//! Advice on simulated programs that fail or outlast their limit, scored by running the programs.

use super::*;

/// The length of a run, and whether it then has an answer.
type Program = fn(&mut Random) -> (f64, bool);

/// It succeeds once in ten runs. No cutoff can help.
const FAILING: Program = |random| (2.0 + random.uniform(), random.uniform() < 0.1);
/// A run that does not succeed within 2 fails at 30, so the best cutoff is 2.
const FAILING_LATE: Program = |random| match random.uniform() < 0.4 {
    true => (1.0 + random.uniform(), true),
    false => (30.0, false),
};
/// Most runs fail at once, and the others succeed late. No cutoff can help.
const FAILING_EARLY: Program = |random| match random.uniform() < 0.7 {
    true => (0.1, false),
    false => (10.0 + random.uniform(), true),
};
/// A third of the runs take 20, so the best cutoff is 0.5.
const STALLING: Program =
    |random| (if random.uniform() < 0.35 { 20.0 } else { 0.1 + 0.4 * random.uniform() }, true);
/// Runs succeed, fail and stall, so the best cutoff is about 2.
const MIXED: Program = |random| match random.uniform() {
    ..0.3 => (2.0 * random.uniform(), false),
    ..0.7 => (1.0 + random.uniform(), true),
    _ => (200.0, true),
};
/// Every cutoff loses.
const STEADY: Program = |random| (1.0 + random.uniform(), true);

fn measure(program: Program, runs: usize, limit: f64, seed: u64) -> Sample {
    let mut random = Random::with_seed(seed);
    let runs = Vec::from_iter((0..runs).map(|_| program(&mut random)));
    let (failed, others): (Vec<_>, Vec<_>) =
        runs.into_iter().partition(|run| !run.1 && run.0 <= limit);
    sample(others.iter().map(|run| run.0), limit).with_failures(failed.iter().map(|run| run.0))
}

/// The totals of many searches. Each is infinite if it does not finish by the deadline.
fn searches(program: Program, strategy: &Strategy, conditions: Conditions) -> Vec<f64> {
    let mut random = Random::with_seed(99);
    let search = |_| {
        let mut spent = 0.0;
        for cutoff in strategy.cutoffs(Unit::Seconds).unwrap() {
            let (length, is_solved) = program(&mut random);
            spent += length.min(cutoff);
            if spent > conditions.deadline {
                break;
            } else if is_solved && length <= cutoff {
                return spent;
            }
            spent += conditions.overhead;
        }
        f64::INFINITY
    };
    (0..20_000).map(search).collect()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn true_mean(program: Program, strategy: &Strategy) -> f64 {
    mean(searches(program, strategy, Conditions::default()).into_iter())
}

fn advise(sample: &Sample) -> Advice {
    InstanceAnalysis::new(sample, Conditions::default(), &[]).advice
}

#[test]
fn the_advice_is_near_the_best_strategy() {
    for (program, limit, best, finding) in [
        (FAILING, 100.0, "none", Finding::RestartOnFailure),
        (FAILING_EARLY, 100.0, "none", Finding::RestartOnFailure),
        (FAILING_LATE, 100.0, "fixed:2", Finding::RestartsHelp),
        (STALLING, 1.5, "fixed:0.5", Finding::RestartsHelp),
        (MIXED, 10.0, "fixed:2", Finding::RestartsHelp),
        (STEADY, 100.0, "none", Finding::RestartsDoNotHelp),
    ] {
        let least = true_mean(program, &best.parse().unwrap());
        for seed in 0..10 {
            let advice = advise(&measure(program, 100, limit, seed));
            assert_eq!(advice.finding, finding, "{best}, seed {seed}");
            assert!(true_mean(program, &advice.strategy) < 1.25 * least, "{}", advice.strategy);
        }
    }
}

#[test]
fn a_short_limit_understates_the_gain_and_never_rules_it_out() {
    let plain = true_mean(STALLING, &Strategy::NONE);
    for (limit, seed) in [0.3, 0.6, 1.5, 5.0].into_iter().flat_map(|l| (0..5).map(move |s| (l, s)))
    {
        let advice = advise(&measure(STALLING, 60, limit, seed));
        assert!([Finding::RestartsHelp, Finding::Unclear].contains(&advice.finding));
        assert!(advice.unsolved.hides_tail());
        let gain = plain / true_mean(STALLING, &advice.best_fixed.unwrap().strategy);
        assert!(gain > advice.summary.held_out.unwrap().gain.value, "{limit}, seed {seed}");
    }
}

#[test]
fn a_short_limit_does_not_make_restarts_help_a_steady_program() {
    for (limit, seed) in [1.2, 1.5, 1.9].into_iter().flat_map(|l| (0..10).map(move |s| (l, s))) {
        assert_eq!(advise(&measure(STEADY, 60, limit, seed)).strategy, Strategy::NONE);
    }
}

#[test]
fn means_and_chances_with_failures_are_those_of_the_program() {
    for program in [FAILING, FAILING_EARLY, MIXED] {
        let survival = Survival::new(&measure(program, 50_000, 1000.0, 1));
        for spec in ["none", "fixed:12", "luby:scale=2", "geometric:scale=1,factor=1.5"] {
            for conditions in [conditions(f64::INFINITY, 0.5), conditions(15.0, 0.5)] {
                let totals = searches(program, &spec.parse().unwrap(), conditions);
                let found = expect(&survival, spec, conditions);
                let solved = mean(totals.iter().map(|total| f64::from(total.is_finite())));
                assert_near(found.solve_probability, solved, 0.05);
                let spent = mean(totals.iter().map(|total| total.min(conditions.deadline)));
                assert_near(found.mean / spent, 1.0, 0.06);
            }
        }
    }
}

#[test]
fn racing_a_failing_program_gains_nearly_in_proportion() {
    let advice = advise(&measure(FAILING, 20_000, 100.0, 1));
    assert_near(advice.summary.mean.unwrap(), 25.0, 1.5);
    let totals = searches(FAILING, &Strategy::NONE, Conditions::default());
    for race in &advice.racing[1..4] {
        let winners = totals.chunks(race.copies).map(|all| all.iter().copied().fold(1e9, f64::min));
        assert_near(race.speedup * mean(winners) / 25.0, 1.0, 0.08);
    }
}

#[test]
fn a_family_tells_failures_from_time_outs() {
    let family = |programs: &[Program]| {
        let samples =
            programs.iter().zip(0..).map(|(&program, seed)| measure(program, 40, 100.0, seed));
        FamilyAnalysis::new(&Vec::from_iter(samples), Conditions::default(), &[]).advice
    };
    assert_eq!(family(&[FAILING_EARLY; 4]).finding, Finding::RestartOnFailure);
    let mut programs = [FAILING_LATE; 5];
    programs[0] = |_| (1.0, false);
    let advice = family(&programs);
    let gain = true_mean(FAILING_LATE, &Strategy::NONE) / true_mean(FAILING_LATE, &advice.strategy);
    assert!(gain > 4.0, "{}", advice.strategy);
    // A steady instance says nothing against restarts on the other.
    assert_ne!(family(&[STALLING, STEADY]).finding, Finding::RestartsDoNotHelp);
}
