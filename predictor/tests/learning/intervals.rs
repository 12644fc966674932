//! The intervals of forecasts hold for problems that the model has not seen.

use std::ops::Range;

use tailcut_predictor::{Forecast, LoggedRun, Model, Subject, Trainer};
use tailcut_strategies::Unit;

use crate::{
    OF_LUCK,
    simulation::{DEADLINE, Signal, logs},
    train,
};

fn at_horizon(model: &Model, subject: &Subject, run: &LoggedRun) -> Forecast {
    let seen = run.record.trace.whole().before(run.protocol.horizon, Unit::Backtracks);
    model.forecaster(subject).unwrap().forecast(seen)
}

/// The shares of `runs` that end before their p10 and after their p90.
fn misses(model: &Model, runs: &[LoggedRun]) -> [f64; 2] {
    let mut misses = [0.0; 2];
    for run in runs {
        let forecast = at_horizon(model, &run.subject, run);
        misses[0] += f64::from(run.length() < forecast.quantile(0.1));
        misses[1] += f64::from(run.length() > forecast.quantile(0.9));
    }
    misses.map(|count| count / runs.len() as f64)
}

#[test]
fn intervals_from_a_few_instances_hold_for_new_ones() {
    const MODELS: u64 = 8;
    let new = logs(Signal::HiddenHardness, 1000..1100, 1);
    for instances in [5, 12] {
        let (mut early, mut late) = (0.0, 0.0);
        for first in (0..MODELS).map(|model| model * instances) {
            let model = train(logs(Signal::HiddenHardness, first..first + instances, 4)).model;
            let [before, after] = misses(&model, &new).map(|share| share / MODELS as f64);
            (early, late) = (early + before, late + after);
        }
        assert!(early.max(late) <= 0.15 && early + late <= 0.2, "{instances}: {early}, {late}");
    }
}

/// Runs of a family whose lengths are `factor` times the usual ones, and which has this `kind`.
fn family(instances: Range<u64>, kind: f64, factor: u64) -> Vec<LoggedRun> {
    let mut runs = logs(Signal::HiddenHardness, instances, 3);
    for run in &mut runs {
        run.subject = run.subject.clone().with_features([("kind", kind)]);
        run.record.effort.work.backtracks *= factor;
    }
    runs
}

#[test]
fn a_new_family_gets_the_errors_of_held_out_families() {
    let families =
        [(0..12, 1.0, 1), (12..24, 2.0, 1000), (24..36, 3.0, 10), (36..48, 4.0, 100_000)];
    let runs = families.map(|(instances, kind, factor)| family(instances, kind, factor)).concat();
    let family_of =
        |subject: &Subject| subject.instance()["instance ".len()..].parse::<usize>().unwrap() / 12;
    let by_family = Trainer::default().train_on_families(runs.clone(), family_of).unwrap();
    let pooled = train(runs);
    assert!(by_family.report.forecast.new_family_coverage.is_some());
    assert!(pooled.report.forecast.new_family_coverage.is_none());

    // Its kind lies within the training range, next to that of a far easier family.
    let new = family(100..120, 1.2, 1000);
    assert!(misses(&pooled.model, &new)[1] > 0.5);
    assert!(misses(&by_family.model, &new)[1] <= 0.15);

    let known = &family(101..102, 3.0, 10)[0];
    let forecast = |model| at_horizon(model, &known.subject, known);
    assert_eq!(forecast(&by_family.model), forecast(&pooled.model));
}

#[test]
fn the_further_a_problem_is_from_the_training_range_the_wider_its_interval() {
    let stored = Model::parse("stored", include_str!("../fixtures/model.json")).unwrap();
    let run = &logs(Signal::Luck, 3..4, 1)[0];
    let of_size =
        |size| at_horizon(&stored, &run.subject.clone().with_features([("size", size)]), run);
    let [usual, larger, largest] = [103.0, 150.0, 400.0].map(of_size);
    assert!(larger.quantile(0.9) > 10.0 * usual.quantile(0.9));
    assert!(largest.quantile(0.9) > 1e4 * larger.quantile(0.9));
    assert!(largest.quantile(0.1) <= usual.quantile(0.1));
    assert!(usual.reach().is_infinite() && largest.reach() < 2.0 * usual.quantile(0.9));
}

#[test]
fn evidence_ends_where_the_training_runs_were_given_up() {
    let endless =
        logs(Signal::Luck, 99..100, 9).into_iter().find(|run| !run.record.finished).unwrap();
    let forecast = at_horizon(&OF_LUCK.model, &endless.subject, &endless);
    assert_eq!(forecast.reach(), DEADLINE);
    assert!(forecast.quantile(0.9) > 1000.0 * DEADLINE, "{forecast:?}");

    let finished = logs(Signal::HiddenHardness, 0..12, 4);
    let model = train(finished.clone()).model;
    assert_eq!(at_horizon(&model, &finished[0].subject, &finished[0]).reach(), f64::INFINITY);
    let outlasting =
        model.forecaster(&endless.subject).unwrap().forecast(endless.record.trace.whole());
    assert!(outlasting.reach() <= DEADLINE && outlasting.quantile(0.9) > 5.0 * DEADLINE);
}
