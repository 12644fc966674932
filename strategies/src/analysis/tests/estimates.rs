//! Estimates from random samples: they find what is there, and do not find what is not.

use super::*;

const NEVER: f64 = f64::INFINITY;

fn draws(count: usize, seed: u64, draw: impl Fn(&mut Random) -> f64) -> Vec<f64> {
    let mut random = Random::with_seed(seed);
    (0..count).map(|_| draw(&mut random)).collect()
}

fn exponential(random: &mut Random) -> f64 {
    -random.uniform().ln()
}

fn analyze(sample: &Sample) -> InstanceAnalysis {
    InstanceAnalysis::new(sample, Conditions::default(), &[])
}

#[test]
fn kaplan_meier_passes_a_timed_out_run_on_to_the_longer_ones() {
    let runs = [(1.0, true), (2.0, false), (3.0, true), (3.0, false), (5.0, true), (8.0, false)];
    let runs = runs.map(|(length, finished)| RunLength { length, finished });
    let survival = Survival::new(&Sample::new(runs, Unit::Seconds));
    let by_hand = [(2.9, 5.0 / 6.0), (3.0, 5.0 / 6.0 * 0.75), (8.0, 5.0 / 6.0 * 0.75 * 0.5)];
    for (cutoff, beyond) in by_hand {
        assert_near(survival.beyond(cutoff), beyond, 1e-12);
    }
    assert_eq!((survival.censored_at(), survival.quantile(0.5)), (8.0, Some(5.0)));
    assert_eq!(survival.quantile(0.9), None);
}

#[test]
fn nothing_is_claimed_past_the_censoring_point() {
    let sample = sample(repeated(&[(1.0, 10), (NEVER, 10)]), 10.0);
    let analysis = InstanceAnalysis::new(&sample, conditions(25.0, 0.0), &[]);
    assert_eq!(
        (analysis.advice.summary.mean, analysis.advice.summary.censored_at),
        (None, Some(10.0))
    );
    let plans = analysis.advice.deadline.unwrap();
    assert_near(plans.without_restarts.unknown_probability, 0.5, 1e-12);
    assert_near(plans.without_restarts.mean, 5.5, 1e-12);
    assert!(plans.fastest.expectation.is_known() && plans.surest.expectation.is_known());
}

#[test]
fn a_counted_run_needs_a_cutoff_above_its_length() {
    let runs = repeated(&[(3.0, 10), (1000.0, 10)]).into_iter();
    let sample =
        Sample::new(runs.map(|length| RunLength { length, finished: true }), Unit::Backtracks);
    let analysis = analyze(&sample);
    assert_eq!(analysis.advice.strategy.to_string(), "fixed:4");
    // One failed run of 4 is expected, and then one of 3.
    assert_near(analysis.advice.summary.mean_with_restarts.unwrap(), 7.0, 1e-12);
    assert_eq!(expect(&analysis.survival, "fixed:3", Conditions::default()).mean, NEVER);
}

#[test]
fn each_law_is_recognised_with_a_third_of_its_runs_timed_out() {
    type Draw = fn(&mut Random) -> f64;
    let laws: [(Distribution, f64, Draw); 3] = [
        (Distribution::Pareto, 0.8, |random| 50.0 * random.uniform().powf(-1.0 / 0.8)),
        (Distribution::Weibull, 0.6, |random| 50.0 * exponential(random).powf(1.0 / 0.6)),
        (Distribution::Lognormal, 2.0, |random| 50.0 * (2.0 * random.normal()).exp()),
    ];
    for (law, shape, draw) in laws {
        let lengths = draws(20_000, 1, draw);
        let limit = curve(&lengths).quantile(2.0 / 3.0).unwrap();
        let fit = Fit::all(&sample(lengths, limit))[0];
        assert_eq!(fit.law, law);
        assert_near(fit.shape.value / shape, 1.0, 0.03);
        assert_near(fit.scale.value, 50.0, 2.5);
        assert!(fit.largest_gap < 0.02);
    }
}

#[test]
fn the_tail_index_and_its_interval_survive_time_outs() {
    let covered = (0..100).filter(|&seed| {
        let lengths = draws(2000, seed, |random| random.uniform().powf(-1.0 / 0.7));
        let tail = Tail::of([&sample(lengths, 100.0)], true).unwrap();
        assert_near(tail.index.value, 0.7, 0.2);
        tail.index.interval().is_some_and(|[low, high]| (low..high).contains(&0.7))
    });
    assert!((88..100).contains(&covered.count()));
}

/// How many of 100 samples show a gain.
fn gains_shown(runs: usize, draw: impl Fn(&mut Random) -> f64) -> usize {
    let shows = |&seed: &u64| {
        let sample = sample(draws(runs, seed, &draw), NEVER);
        HeldOut::of_optimal_cutoff(&sample, Conditions::default(), true).shows_gain()
    };
    (0..100).filter(shows).count()
}

#[test]
fn memoryless_runs_seldom_show_a_gain_and_heavy_tailed_ones_mostly_do() {
    let shown = [20, 200].map(|runs| gains_shown(runs, exponential));
    assert!(shown.iter().all(|&shown| shown <= 5), "{shown:?}");
    let shown = gains_shown(100, |random| random.uniform().powf(-1.0 / 0.5));
    assert!(shown >= 95, "{shown}");
}

#[test]
fn a_rare_short_run_sets_the_cutoff_only_if_luck_cannot_explain_it() {
    let mut lengths = draws(500, 1, |random| 1000.0 + 100.0 * exponential(random));
    lengths.push(1.0);
    assert!(curve(&lengths).optimal_cutoff(Conditions::default()) > Some(1000.0));
    lengths.extend([1.0; 9]);
    assert_eq!(curve(&lengths).optimal_cutoff(Conditions::default()), Some(1.0));
}

#[test]
fn racing_speeds_up_as_the_least_of_n_predicts() {
    // The least of N runs of 1 + Exp(1) has the mean 1 + 1 / N.
    let analysis = analyze(&sample(draws(50_000, 1, |random| 1.0 + exponential(random)), NEVER));
    assert_eq!(analysis.advice.finding, Finding::RestartsDoNotHelp);
    assert_eq!(analysis.advice.racing.last().unwrap().copies, 1024);
    for race in &analysis.advice.racing {
        assert_near(race.speedup, 2.0 / (1.0 + 1.0 / race.copies as f64), 0.02);
    }
    assert_near(analysis.shortest_possible.unwrap(), 1.0, 1e-3);
    let [low, high] = analysis.mean_interval.unwrap();
    assert_near(high - low, 2.0 * 1.96 / 50_000f64.sqrt(), 0.003);
}

fn family(instances: u64, limit: f64, draw: impl Fn(&mut Random) -> f64) -> FamilyAnalysis {
    let instance = |seed: u64| {
        let scale = 1.2f64.powi(seed as i32);
        sample(draws(30, seed, |random| scale * draw(random)), limit)
    };
    FamilyAnalysis::new(
        &(0..instances).map(instance).collect::<Vec<_>>(),
        conditions(1e7, 0.0),
        &[],
    )
}

#[test]
fn instances_of_different_difficulty_do_not_make_restarts_help() {
    let analysis = family(50, NEVER, |random| 1.0 + random.uniform());
    assert!(analysis.pooled.held_out.unwrap().gain.value > 10.0);
    assert_eq!(
        (analysis.advice.finding, analysis.advice.strategy),
        (Finding::RestartsDoNotHelp, Strategy::NONE)
    );
    assert_near(
        analysis.advice.summary.mean_with_restarts.unwrap(),
        analysis.advice.summary.mean.unwrap(),
        1e-6,
    );
    assert!(analysis.advice.summary.tail_index > Some(10.0));
}

#[test]
fn memoryless_families_seldom_show_a_gain() {
    for (instances, runs) in [(2, 10), (8, 5), (30, 10)] {
        let helps = |&family: &u64| {
            let instance = |i| sample(draws(runs, 100 * family + i, exponential), NEVER);
            let samples: Vec<_> = (0..instances).map(instance).collect();
            FamilyAnalysis::new(&samples, Conditions::default(), &[]).advice.finding
                == Finding::RestartsHelp
        };
        let shown = (0..20).filter(helps).count();
        assert!(shown <= 1, "{instances} × {runs}: {shown}");
    }
}

#[test]
fn more_answers_are_a_gain_even_if_most_searches_still_time_out() {
    // One run in twenty ends at 10, so restarts help, though under half of the searches finish.
    let instance = sample(repeated(&[(10.0, 2), (NEVER, 38)]), 100.0);
    let analysis = FamilyAnalysis::new(&vec![instance; 40], Conditions::default(), &[]);
    assert!(analysis.advice.summary.held_out.unwrap().gain.value > 5.0);
}

#[test]
fn heavy_tails_within_instances_do() {
    for instances in [3, 40] {
        let analysis = family(instances, 1e6, |random| random.uniform().powf(-1.0 / 0.3));
        assert_eq!(analysis.advice.finding, Finding::RestartsHelp);
        assert!(analysis.advice.strategy.is_complete());
        assert!(analysis.advice.deadline.unwrap().surest.expectation.solve_probability > 0.999);
    }
}

#[test]
fn no_cutoff_below_the_least_is_advised_or_planned() {
    let sample = sample(repeated(&[(1.0, 40), (8.0, 10), (1000.0, 50)]), NEVER);
    let conditions = Conditions { min_cutoff: 5.0, deadline: 23.0, overhead: 0.0 };
    let advice = InstanceAnalysis::new(&sample, conditions, &[]).advice;
    // At 5 an answer costs (0.4 + 3) / 0.4 = 8.5, and at 8 it costs (0.4 + 4.8) / 0.5 = 10.4.
    assert_eq!(
        (advice.strategy.to_string(), advice.summary.optimal_cutoff),
        ("fixed:5".into(), Some(1.0))
    );
    let plans = advice.deadline.unwrap();
    for plan in [plans.fastest, plans.surest] {
        assert!(plan.strategy.cutoffs(Unit::Seconds).unwrap().take(9).all(|cutoff| cutoff >= 5.0));
    }
}
