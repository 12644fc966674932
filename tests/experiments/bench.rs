//! Comparing strategies.

use std::{fs::File, process::Stdio};

use serde_json::Value;

use crate::{
    SMALL,
    common::{Ran, Sandbox, random_formula},
    formula, repeatable, stored, with_formulas,
};

/// The columns of a CSV file that a replay shares with a live comparison.
fn trials(sandbox: &Sandbox, name: &str) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_path(sandbox.path(name)).unwrap();
    reader.records().map(|row| row.unwrap().iter().take(7).map(str::to_owned).collect()).collect()
}

#[test]
fn a_replay_agrees_with_live_runs_trial_for_trial() {
    let sandbox = with_formulas(0);
    for seed in 0..12 {
        sandbox.write(&format!("in/{seed:02}.cnf"), formula(seed, 120));
    }
    sandbox.run(&format!("collect {SMALL} --runs 20 --horizon 4 --out logs")).exits(0);
    sandbox.run("train logs --out model.json").exits(0);
    let strategies =
        "none fixed:5 luby geometric frisch sequence:2,7 dynamic hybrid hybrid-fixed adaptive auto";
    let flags = format!(
        "--runs 1 --model model.json --strategy {}",
        strategies.replace(' ', " --strategy ")
    );

    let live = sandbox.run(&format!("bench {SMALL} {flags} --csv live.csv")).exits(0);
    sandbox.run(&format!("bench --replay logs {flags} --csv replay.csv")).exits(0);
    let live_trials = trials(&sandbox, "live.csv");
    assert_eq!(live_trials, trials(&sandbox, "replay.csv"));
    let solved_by_restart = live_trials.iter().filter(|row| row[3] == "true" && row[6] != "0");
    assert!(solved_by_restart.count() > 5 && live_trials.iter().any(|row| row[3] == "false"));
    assert!(live.stderr.contains("trained on 12 instances scored here"), "{live:?}");
}

#[test]
fn scores_follow_from_the_trials_and_a_trial_is_what_solve_does() {
    let sandbox = with_formulas(5);
    let flags = "--strategy luby:scale=2 --strategy none --runs 2 --seed 7 --json --csv all.csv";
    let comparison = sandbox.run(&format!("bench {SMALL} {flags}")).exits(0).json();
    let (mut solved, mut total) = (0, 0.0);
    for row in &trials(&sandbox, "all.csv")[..10] {
        let solve = format!("solve {} --seed {} --strategy luby:scale=2", row[1], row[2]);
        let answer = sandbox.run(&format!("{solve} --engine lookahead --threads 1 --json")).json();
        let backtracks = answer["stats"]["backtracks"].as_f64().unwrap();
        assert_eq!(row[4], backtracks.min(20.0).to_string());
        solved += u32::from(backtracks < 20.0);
        total += backtracks.min(20.0);
    }
    let luby = &comparison["strategies"][0];
    assert_eq!(
        (&luby["spec"], &luby["solved"], &luby["runs"]),
        (&"luby:scale=2".into(), &solved.into(), &10.into())
    );
    assert_eq!(luby["mean"], total / 10.0);
    assert_eq!(luby["par2"], (total + 20.0 * f64::from(10 - solved)) / 10.0);
    assert!(luby["mean_seconds"].as_f64().unwrap() > 0.0);
    assert!(luby["par2_ratio_to"]["none"]["interval"].is_array());
}

#[test]
fn a_grid_is_tuned_on_instances_that_are_not_scored() {
    let sandbox = with_formulas(9);
    let tuned = sandbox.run(&format!("bench {SMALL} --runs 2 --strategy fixed:1/4/20 --json"));
    let tuned = tuned.exits(0).json();
    let names =
        |key: &str| Vec::from_iter(tuned[key].as_array().unwrap().iter().filter_map(Value::as_str));
    let (tuning, scored) = (names("tuning_instances"), names("instances"));
    assert_eq!((tuning.len(), scored.len()), (3, 6));
    assert!(tuning.iter().all(|name| !scored.contains(name)));

    let plain = |instances: &[&str], strategies: &str| {
        let flags = format!("--engine lookahead --deadline 20 --runs 2 --json {strategies}");
        sandbox.run(&format!("bench {} {flags}", instances.join(" "))).exits(0).json()
    };
    let winner = plain(&tuning, "--strategy fixed:1 --strategy fixed:4 --strategy fixed:20");
    let winner = winner["best"].as_str().unwrap();
    assert_eq!(tuned["strategies"][0]["spec"], winner);
    let alone = plain(&scored, &format!("--strategy {winner}"));
    assert_eq!(tuned["strategies"][0]["par2"], alone["strategies"][0]["par2"]);
}

#[test]
fn a_replay_finds_the_optimal_fixed_cutoff_and_never_passes_the_logged_deadline() {
    let sandbox = with_formulas(8);
    sandbox.run(&format!("collect {SMALL} --out logs")).exits(0);
    let usual = sandbox.run("bench --replay logs --json").exits(0).json();
    assert_eq!(usual["strategies"][3]["tuning"]["grid"], "optimal-fixed");

    let fixed = sandbox.run("bench in --replay logs --strategy fixed:10 --strategy none --json");
    let fixed = fixed.exits(0).json();
    for strategy in fixed["strategies"].as_array().unwrap() {
        assert!(
            fixed["optimal_fixed_in_hindsight"]["par2"].as_f64().unwrap()
                <= strategy["par2"].as_f64().unwrap()
        );
    }
    sandbox.run("bench --replay logs --deadline 21").fails_with("past a deadline of 20 backtracks");
    sandbox.run("bench --replay logs --unit nodes --deadline 1k").fails_with("past a deadline");
    sandbox.run("bench --replay logs --strategy glucose").fails_with("compare it live");
    sandbox.run("bench --replay logs --engine local").fails_with("no run of `local`");
    sandbox.run("bench --replay logs --tune-on logs").fails_with("both tuned on and scored");
    sandbox.write("new.cnf", formula(99, 120));
    sandbox.run("bench new.cnf --replay logs").fails_with("new.cnf");
}

#[test]
fn shards_of_a_tuned_comparison_merge_in_two_passes() {
    let sandbox = with_formulas(6);
    let flags = "--runs 2 --strategy none --strategy luby:1..4 --json";
    let bench = |rest: &str| sandbox.run(&format!("bench {SMALL} {flags} {rest}"));
    let whole = repeatable(bench("").exits(0).json());
    bench("--shard 1/2").fails_with("needs --out");
    for shard in ["1/2", "2/2"] {
        assert_eq!(bench(&format!("--out trials --shard {shard}")).exits(0).stdout, "");
    }
    bench("--out trials --merge 2").fails_with("shard 1 of 2");
    bench("--out trials --shard 1/2").exits(0);
    assert_eq!(repeatable(bench("--out trials --merge 2").exits(0).json()), whole);
}

#[test]
fn kept_trials_serve_only_the_same_conditions_and_a_damaged_one_is_refused() {
    let sandbox = with_formulas(1);
    let bench = |rest: &str| sandbox.run(&format!("bench in --out trials --strategy none {rest}"));
    for (flags, files) in [
        ("--engine cdcl --runs 2", 2),
        ("--engine cdcl --runs 3", 3),
        ("--engine cdcl --runs 1 --seed 2", 3),
        ("--engine cdcl --runs 1 --on-restart forget", 4),
        ("--engine cdcl --runs 1 --deadline 5", 5),
        ("--engine lookahead --runs 1", 6),
    ] {
        bench(flags).exits(0);
        assert_eq!(stored(&sandbox, "trials").len(), files, "{flags}");
    }
    for (name, text) in stored(&sandbox, "trials") {
        sandbox.write(&format!("trials/{name}"), text.replace("\"length\":", "\"length\":-1"));
    }
    bench("--engine cdcl --runs 1").fails_with("damaged");
}

#[test]
fn without_a_model_a_learned_strategy_follows_the_engines_built_in_one() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.cnf", random_formula(150, 750));
    for (engine, model) in [("cdcl", "cdcl"), ("lookahead", "lookahead"), ("local", "walk")] {
        let model = tailcut::Model::built_in(model).unwrap();
        model.save(sandbox.path("model.json")).unwrap();
        let deadline = 3.0 * model.horizon(tailcut::Unit::Ticks);
        let flags = format!("--unit ticks --deadline {deadline} --runs 1 --strategy hybrid --json");
        let [built_in, given] = ["", "--model model.json"].map(|model| {
            let ran = sandbox.run(&format!("bench hard.cnf --engine {engine} {flags} {model}"));
            ["restarts", "mean"].map(|key| ran.json()["strategies"][0][key].as_f64().unwrap())
        });
        assert!(built_in == given && given[0] > 0.0, "{engine}: {built_in:?}, {given:?}");
    }
}

#[test]
fn the_default_strategies_restart_well_before_the_deadline() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.cnf", random_formula(1000, 5000));
    for (deadline, scale) in [("50ms", "0.0005"), ("2M --unit ticks", "20000")] {
        let ran = sandbox.run(&format!("bench hard.cnf --runs 1 --deadline {deadline} --json"));
        assert_eq!(ran.stderr, "");
        let specs = [0, 1, 2].map(|place| ran.json()["strategies"][place]["spec"].clone());
        let growing = ["luby", "geometric"].map(|name| format!("{name}:scale={scale}"));
        assert_eq!(specs, ["none", &growing[0], &growing[1]]);
    }
}

#[test]
fn strategies_that_never_restarted_are_not_ranked() {
    let sandbox = with_formulas(1);
    let bench = |scale: &str| {
        let flags = format!("--deadline 1M --runs 1 --strategy none --strategy luby:{scale}");
        sandbox.run(&format!("bench in --engine lookahead {flags}")).exits(0).stdout
    };
    let said = ["100k", "1"].map(|scale| bench(scale).contains("the same search"));
    assert_eq!(said, [true, false]);
}

#[test]
fn a_name_is_no_formula_in_the_csv_and_no_markup_in_the_page() {
    let sandbox = Sandbox::new();
    sandbox.write("=<b>.cnf", formula(1, 50));
    sandbox.run("bench =<b>.cnf --engine lookahead --csv out.csv --html out.html").exits(0);
    assert_eq!(trials(&sandbox, "out.csv")[0][1], "./=<b>.cnf");
    let page = sandbox.read("out.html");
    assert!(page.contains("<svg") && page.contains("geometric") && !page.contains("=<b>"));
}

#[test]
fn outputs_are_checked_first_and_a_full_disk_is_an_error() {
    let sandbox = with_formulas(1);
    let bench = |rest: &str| sandbox.run(&format!("bench {SMALL} --out trials {rest}"));
    bench("--csv in/0.cnf").fails_with("also an input");
    sandbox.write("times.csv", "seed,seconds\n1,2.5\n");
    sandbox.write("other.cnf", "1 0\n");
    bench("--csv times.csv").fails_with("would destroy");
    bench("--html other.cnf").fails_with("would destroy");
    bench("--csv -").fails_with("name a file");
    bench("--html absent/page.html").fails_with("cannot write");
    bench("--csv same --html ./same").fails_with("two outputs");
    bench("--strategy optimal-fixed").fails_with("an instance each");
    assert!(stored(&sandbox, "trials").is_empty());
    for _ in 0..2 {
        bench("--csv own --html page").exits(0);
    }

    if cfg!(target_os = "linux") {
        let full = File::options().write(true).open("/dev/full").unwrap();
        bench("--csv /dev/full").fails_with("cannot write");
        let mut command = sandbox.command(&format!("bench {SMALL}"));
        Ran::from(command.stdout(Stdio::from(full)).output().unwrap()).fails_with("No space");
    }
}
