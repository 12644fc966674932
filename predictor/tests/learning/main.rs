//! Trains on a simulated search whose truth is known, and uses the model as a solver would.

mod files;
mod intervals;
mod simulation;

use std::sync::LazyLock;

use tailcut_predictor::{LoggedRun, ModelError, Protocol, Subject, TrainError, Trainer, Training};
use tailcut_strategies::{Driver, Forecaster, Probe, Replayed, Unit, replay};

use simulation::{DEADLINE, Signal, Simulated, logs};

static OF_LUCK: LazyLock<Training> = LazyLock::new(|| train(logs(Signal::Luck, 0..24, 12)));

fn train(runs: Vec<LoggedRun>) -> Training {
    Trainer::default().train(runs).unwrap()
}

/// The mean backtracks of a strategy on new instances, with twice the limit for a failure.
fn cost(strategy: &str, signal: Signal) -> f64 {
    const LIMIT: f64 = 50.0 * DEADLINE;
    let solve = |instance| {
        let search = Simulated::new(signal, instance);
        let policy = OF_LUCK.model.policy(&strategy.parse().unwrap(), &search.subject()).unwrap();
        let mut driver = Driver::new(search, policy, instance);
        driver.solve_within(LIMIT).map_or(2.0 * LIMIT, |_| driver.effort().length(Unit::Backtracks))
    };
    (100..200).map(solve).sum::<f64>() / 100.0
}

#[test]
fn a_planted_signal_is_found() {
    let Training { model, report, .. } = &*OF_LUCK;
    assert!(model.features()[0].starts_with("hint."), "{:?}", model.features());
    assert!(report.classifier.accuracy.value > 0.9, "{:?}", report.classifier);
    assert!(report.classifier.within_instance_auc.unwrap().low > 0.85, "{:?}", report.classifier);
}

#[test]
fn labels_that_owe_nothing_to_the_probes_score_as_chance() {
    let report = train(logs(Signal::None, 0..120, 12)).report;
    let scores = report.classifier;
    for score in [scores.balanced_accuracy, scores.auc, scores.within_instance_auc.unwrap()] {
        assert!((score.value - 0.5).abs() < 0.06, "{scores:?}");
    }
    assert!(report.forecast.error_reduction.value < 0.05, "{:?}", report.forecast.error_reduction);
}

#[test]
fn scores_from_one_instance_rule_nothing_out() {
    let report =
        Trainer::default().split_by_run().train(logs(Signal::Luck, 0..1, 60)).unwrap().report;
    for score in [report.classifier.auc, report.classifier.within_instance_auc.unwrap()] {
        assert_eq!([score.low, score.high], [0.0, 1.0]);
    }
    assert_eq!(report.forecast.error_reduction.high, f64::INFINITY);
}

#[test]
fn knowing_hard_instances_is_not_knowing_lucky_runs() {
    let Training { model, report, .. } = train(logs(Signal::Hardness, 0..60, 6));
    let scores = report.classifier;
    assert!(scores.auc.low > 0.8, "{scores:?}");
    assert!((scores.within_instance_auc.unwrap().value - 0.5).abs() < 0.1, "{scores:?}");
    assert!(report.forecast.error_reduction.low > 0.3, "{:?}", report.forecast.error_reduction);

    // The intervals hold for whole runs of new instances, though many training runs timed out.
    assert!(report.timed_out > report.runs / 10);
    let endless = Protocol::new(Unit::Backtracks, 1.0, f64::INFINITY);
    let is_covered = |&instance: &u64| {
        let search = Simulated::new(Signal::Hardness, instance);
        let subject = search.subject();
        let run = endless.record(&subject, search, instance).0;
        let forecast =
            model.forecaster(&subject).unwrap().forecast(run.record.trace.whole().first(8));
        (forecast.quantile(0.1)..forecast.quantile(0.9)).contains(&run.length())
    };
    let covered = (100..500).filter(is_covered).count();
    assert!((280..360).contains(&covered), "{covered} of 400");
}

#[test]
fn learned_restarts_beat_static_ones_where_runs_show_their_luck() {
    let best_static =
        ["luby:scale=100", "geometric", "fixed:200"].map(|spec| cost(spec, Signal::Luck));
    let best_static = best_static.into_iter().fold(f64::MAX, f64::min);
    let adaptive = cost("adaptive", Signal::Luck);
    assert!(adaptive < 0.7 * best_static, "{adaptive} against {best_static}");
    assert!(cost("dynamic", Signal::Luck) < cost("none", Signal::Luck) / 10.0);
}

#[test]
fn a_model_that_is_always_wrong_costs_a_bounded_factor() {
    let [adaptive, luby] =
        ["adaptive", "luby:scale=100"].map(|spec| cost(spec, Signal::Misleading));
    assert!(adaptive < 10.0 * luby, "{adaptive} against {luby}");
}

#[test]
fn runs_that_fail_early_are_restarted_and_are_no_time_outs() {
    // An unlucky run crashes after 50 backtracks, sooner than most lucky ones finish.
    let crashing = |mut run: LoggedRun| {
        if !run.record.finished {
            let instance = run.protocol.seed;
            let mut early = run.protocol;
            early.deadline = 50.0;
            let search = Simulated::new(Signal::Luck, instance);
            run.record = early.record(&run.subject, search, run.index).0.record;
            run.record.failed = true;
        }
        run
    };
    let runs = Vec::from_iter(logs(Signal::Luck, 0..24, 12).into_iter().map(crashing));
    let Training { model, report, .. } = train(runs.clone());
    let failed = runs.iter().filter(|run| run.record.failed).count();
    assert!(failed > 150 && report.long >= failed, "{failed} failed, {} long", report.long);
    assert_eq!((report.failed, report.timed_out), (failed, 0));
    for run in runs {
        let seen = run.record.trace.whole().at_horizon(10.0, Unit::Backtracks);
        assert_eq!(model.forecaster(&run.subject).unwrap().is_long(seen), run.record.failed);
    }
}

#[test]
fn a_replay_decides_as_a_live_run_does() {
    for strategy in ["hybrid", "adaptive"] {
        for instance in 50..60 {
            let search = Simulated::new(Signal::Luck, instance);
            let policy =
                OF_LUCK.model.policy(&strategy.parse().unwrap(), &search.subject()).unwrap();
            let runs = logs(Signal::Luck, instance..instance + 1, 40);
            let mut driver = Driver::new(search, policy.clone(), instance);
            let is_solved = driver.solve_within(DEADLINE).is_some();
            match replay(policy, runs.iter().map(|run| &run.record), DEADLINE) {
                Replayed::Solved { length, restarts, .. } => {
                    assert!(is_solved);
                    assert_eq!(
                        (length, restarts),
                        (driver.effort().length(Unit::Backtracks), driver.restarts())
                    );
                }
                other => assert_eq!((other, is_solved), (Replayed::TimedOut, false)),
            }
        }
    }
}

#[test]
fn the_order_and_repetition_of_runs_change_nothing() {
    let runs = logs(Signal::Luck, 0..24, 12);
    assert_eq!(train(runs.iter().rev().chain(&runs).cloned().collect()).model, OF_LUCK.model);
}

#[test]
fn a_model_knows_its_probes_and_its_instances() {
    let model = &OF_LUCK.model;
    let other = Subject::new("x", "other", &[Probe::new("hint")]);
    assert!(matches!(model.forecaster(&other), Err(ModelError::OtherProbes { .. })));

    let [known, new] = [3, 99].map(|instance| Simulated::new(Signal::Luck, instance).subject());
    assert!(model.was_trained_on(&known) && !model.was_trained_on(&new));
    assert_eq!(model.novelties(&new), []);
    let large = new.with_features([("size", 500.0)]);
    assert_eq!(
        model.novelties(&large)[0].to_string(),
        "its size is 500, and the training problems had 100 to 109"
    );
}

#[test]
fn useless_logs_get_advice() {
    let advice = |trainer: Trainer, runs| trainer.train(runs).unwrap_err().to_string();
    let (plain, runs) = (Trainer::default(), logs(Signal::Luck, 0..8, 6));
    let timed_out = runs.iter().filter(|run| !run.record.finished).cloned().collect();
    let mut mixed = runs.clone();
    mixed[5].protocol.horizon = 3.0;
    for (message, hint) in [
        (advice(plain.horizon(1e6), runs), "shorter horizon"),
        (advice(plain, timed_out), "easier instances"),
        (advice(plain, logs(Signal::Luck, 0..2, 30)), "more instances"),
        (advice(plain, mixed), "mix horizons (10 backtracks and 3 backtracks)"),
    ] {
        assert!(message.contains(hint), "{message}");
    }
    assert_eq!(plain.train(Vec::new()).unwrap_err(), TrainError::NoRuns);
}
