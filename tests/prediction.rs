//! `train` and `predict`, from the command line.

mod common;

use std::{fs, sync::LazyLock};

use common::{Sandbox, log_moody_runs, pigeonhole, random_formula};
use serde_json::Value;

/// A folder with logs and a model, and what `train --json` printed.
static TRAINED: LazyLock<(Sandbox, Value)> = LazyLock::new(|| {
    let sandbox = Sandbox::new();
    sandbox.run("generate qwh --order 22 --holes 200 --balanced --count 12 --out train").exits(0);
    fs::rename(
        sandbox.path("train").read_dir().unwrap().next().unwrap().unwrap().path(),
        sandbox.path("train/<b>.pls"),
    )
    .unwrap();
    sandbox
        .run("collect train --engine lookahead --runs 6 --horizon 2 --deadline 30 --out logs")
        .exits(0);
    let scores = sandbox.run("train logs --out model.json --json").exits(0).json();
    (sandbox, scores)
});

#[test]
fn train_finds_a_planted_signal_and_scores_noise_as_chance() {
    let train = |tells| {
        let sandbox = Sandbox::new();
        log_moody_runs(&sandbox, 2, tells);
        let ran = sandbox.run("train logs --out model.json --html model.html --json").exits(0);
        (ran.json(), sandbox.read("model.html"))
    };
    let [(signal, page), (noise, _)] = [true, false].map(train);
    for key in ["accuracy", "balanced_accuracy", "auc", "within_instance_auc"] {
        assert!(signal[key].as_f64().unwrap() > 0.99, "{key} in {signal}");
        assert!((0.35..0.65).contains(&noise[key].as_f64().unwrap()), "{key} in {noise}");
    }
    let counts = ["runs", "timed_out", "short", "long", "leaves"].map(|key| signal[key].clone());
    assert_eq!(counts, [192, 96, 96, 96, 2]);
    let feature = signal["features"][0].as_str().unwrap();
    assert!(feature.starts_with("gloom.") && page.contains(feature) && page.contains("<svg"));
    assert!(page.contains("&lt;b&gt;") && !page.contains("<b>1"));
}

#[test]
fn the_tree_of_an_engine_is_chosen_from_200_features() {
    let (_, scores) = &*TRAINED;
    assert!(scores["leaves"].as_u64().unwrap() >= 2 && scores["runs"] == 72, "{scores}");
    assert!(scores["selection"]["measured"].as_u64().unwrap() >= 200);
}

#[test]
fn train_refuses_bad_paths_and_useless_logs() {
    let (sandbox, _) = &*TRAINED;
    sandbox.run("train train --out other.json").fails_with("holds no logged run");
    sandbox.run("train logs --out missing/other.json").fails_with("missing/other.json");
    sandbox.run("train logs --out other.json --html ./other.json").fails_with("same file");
    sandbox.run("train logs --out other.json --horizon 1k").fails_with("shorter horizon");
    assert!(!sandbox.path("other.json").exists());
}

#[test]
fn a_probe_that_ends_the_run_reports_what_solve_does() {
    let (sandbox, _) = &*TRAINED;
    let predicted = sandbox
        .run("predict train/<b>.pls --model model.json --seed 4 --probe 1M --json")
        .exits(0)
        .json();
    let solved = sandbox
        .run("solve train/<b>.pls --engine lookahead --strategy none --threads 1 --seed 4 --json")
        .json();
    assert_eq!(
        (&predicted["solved_while_probing"], &predicted["status"]),
        (&true.into(), &"SAT".into())
    );
    assert_eq!(predicted["total"]["p50"].as_f64(), solved["stats"]["backtracks"].as_f64());
    assert_eq!(predicted["unlike_training"], Value::Array(Vec::new()));
}

#[test]
fn a_trial_run_given_as_a_time_is_not_a_count() {
    let (sandbox, _) = &*TRAINED;
    sandbox.write("few-pigeons.cnf", pigeonhole(6));
    let is_solved = |length: &str| {
        let command = format!("predict few-pigeons.cnf --model model.json --json --probe {length}");
        sandbox.run(&command).exits(0).json()["solved_while_probing"] == true
    };
    assert_eq!(["60", "60s"].map(is_solved), [false, true]);
}

#[test]
fn a_strange_problem_gets_a_forecast_and_a_warning() {
    let (sandbox, _) = &*TRAINED;
    sandbox.write("pigeons.cnf", pigeonhole(6));
    let ran = sandbox.run("predict pigeons.cnf --model model.json --timeout 1h --json").exits(0);
    assert!(ran.stderr.contains("unlike the model's training data"), "{ran:?}");
    let predicted = ran.json();
    let total = ["p10", "p50", "p90"].map(|key| predicted["total"][key].as_f64().unwrap());
    assert!(total.is_sorted() && total[0] >= 2.0 && total[0] < total[2], "{predicted}");
    assert!(predicted["chance_within_timeout"].as_f64().unwrap() < 0.9, "{predicted}");
    sandbox
        .run("predict pigeons.cnf --model model.json --engine cdcl")
        .fails_with("probes of `lookahead`");
}

#[test]
fn auto_is_adaptive_with_a_model_of_look_ahead_that_advises_restarts() {
    let sandbox = Sandbox::new();
    sandbox.run("generate qwh --order 10 --holes 60 --out in").exits(0);
    let square = sandbox.path("in").read_dir().unwrap().next().unwrap().unwrap().path();
    fs::rename(square, sandbox.path("square.pls")).unwrap();
    for name in ["lookahead", "cdcl"] {
        tailcut::Model::built_in(name).unwrap().save(sandbox.path(name)).unwrap();
    }
    for engine in ["--engine cdcl", "--engine cdcl --strategy luby"] {
        sandbox
            .run(&format!("solve square.pls --model lookahead {engine}"))
            .fails_with("probes of `lookahead`");
    }
    let unused = sandbox.run("solve square.pls --engine cdcl --model cdcl").exits(10);
    assert!(unused.stderr.contains("decides no restart"), "{unused:?}");
    for (model, strategy) in [("--model lookahead", "adaptive"), ("", "auto")] {
        let command = format!("solve square.pls --engine lookahead --json {model}");
        assert_eq!(sandbox.run(&command).exits(10).json()["winner"]["strategy"], strategy);
    }
}

#[test]
fn the_built_in_models_of_three_engines_give_forecasts_and_serve_adaptive() {
    let sandbox = Sandbox::new();
    let square = sandbox.run("generate qwh --order 24 --holes 230 --balanced").stdout;
    sandbox.write("square.pls", square);
    sandbox.write("formula.cnf", random_formula(200, 800));
    for engine in ["lookahead", "cdcl --on-restart forget", "local"] {
        for file in ["square.pls", "formula.cnf"] {
            let flags = format!("{file} --engine {engine} --json");
            // So short a trial run leaves the forecast to the model.
            let predicted = sandbox.run(&format!("predict {flags} --probe 2")).exits(0).json();
            let total = ["p10", "p50", "p90"].map(|key| predicted["total"][key].as_f64().unwrap());
            assert_eq!(predicted["solved_while_probing"], false, "{flags}");
            assert!(total[0] >= 2.0 && total.is_sorted_by(|a, b| a < b), "{flags}: {predicted}");
            let solved = sandbox.run(&format!("solve {flags} --strategy adaptive --threads 1"));
            assert_eq!(solved.exits(10).json()["winner"]["strategy"], "adaptive");
        }
    }
}

#[test]
fn with_no_engine_the_forecast_is_of_the_whole_mix_and_claims_no_upper_end() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.cnf", random_formula(2000, 10_000));
    let predict = "predict hard.cnf --probe 3000 --timeout 20";
    let predicted = sandbox.run(&format!("{predict} --threads 2 --json")).exits(0).json();
    assert_eq!((&predicted["engine"], &predicted["assumes"]), (&"auto".into(), &Value::Null));
    let seconds = ["p10", "p50", "p90"].map(|key| predicted["seconds"][key].as_f64().unwrap());
    assert!(seconds.is_sorted() && seconds[2] > 30.0 * seconds[0], "{predicted}");
    assert!(predicted["known_until"].as_f64() >= Some(seconds[0]), "{predicted}");
    assert!(predicted["chance_within_timeout"].as_f64().unwrap() < 0.9, "{predicted}");
    let text = sandbox.run(predict).exits(0).stdout;
    assert!(text.contains("at least") && text.contains("no upper end known"), "{text}");
}

#[test]
fn local_search_is_forecast_only_if_there_is_a_solution() {
    let sandbox = Sandbox::new();
    sandbox.write("pigeons.cnf", pigeonhole(9));
    let square = sandbox.run("generate qwh --order 50 --holes 750 --balanced").stdout;
    sandbox.write("square.pls", square);
    for arguments in ["square.pls", "pigeons.cnf --engine local"] {
        let text =
            sandbox.run(&format!("predict {arguments} --probe 200 --timeout 1h")).exits(0).stdout;
        assert_eq!(text.matches("if there is a solution").count(), 2, "{text}");
    }
}
