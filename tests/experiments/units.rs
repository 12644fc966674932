//! A time implies seconds, is an error beside another unit, and prints as a time.

use crate::{SMALL, common::Sandbox, stored, with_formulas};

#[test]
fn cutoffs_keep_their_unit() {
    let cutoffs = |flags: &str| Sandbox::new().run(&format!("cutoffs {flags} --count 3"));
    assert_eq!(cutoffs("luby:500ms").exits(0).stdout, "0.5s\n0.5s\n1s\n");
    assert_eq!(cutoffs("luby:500ms --unit seconds").exits(0).stdout, "0.5\n0.5\n1\n");
    cutoffs("fixed:2s --unit nodes").fails_with("is in seconds");
}

#[test]
fn collect_reads_a_time_as_seconds() {
    let sandbox = with_formulas(1);
    let collect = |flags: &str| {
        sandbox.run(&format!("collect in --engine lookahead --runs 1 --out logs {flags}"))
    };
    assert!(collect("--deadline 1min").exits(0).stdout.contains("timed out at 60s"));
    let summary = collect("--horizon 500ms --json").exits(0).json();
    assert_eq!((&summary["unit"], &summary["horizon"]), (&"seconds".into(), &0.5.into()));
    collect("--deadline 10s --unit backtracks").fails_with("--deadline: `10s` is in seconds");
    collect("--horizon 20 --deadline 10s").fails_with("horizon (20s)");
}

#[test]
fn bench_reads_a_time_as_seconds() {
    let sandbox = with_formulas(2);
    let bench = |flags: &str| sandbox.run(&format!("bench in --engine lookahead --runs 1 {flags}"));
    let timed = bench("--deadline 1min --strategy luby:100 --json").exits(0);
    assert!(timed.stderr.contains("`luby:scale=100s,factor=2` never restarts"), "{timed:?}");
    assert_eq!(
        (&timed.json()["unit"], &timed.json()["deadline"]),
        (&"seconds".into(), &60.0.into())
    );
    for strategy in ["fixed:2s", "fixed:1s..4s", "optimal-fixed --deadline 8s"] {
        let comparison = bench(&format!("--strategy {strategy} --json")).exits(0).json();
        assert_eq!(comparison["unit"], "seconds");
        assert!(comparison["best"].as_str().unwrap().ends_with('s'), "{comparison}");
    }
    for flags in ["--deadline 1min", "--strategy fixed:2s", "--strategy luby:1s/2s"] {
        bench(&format!("{flags} --unit ticks")).fails_with("is in seconds");
    }

    sandbox.run(&format!("collect {SMALL} --runs 1 --out logs")).exits(0);
    bench("--replay logs --strategy fixed:2s").fails_with("hold no times");
}

#[test]
fn stored_trials_name_their_strategy_as_the_first_release_did() {
    let sandbox = with_formulas(1);
    for flags in ["fixed:2 --unit seconds", "fixed:2s"] {
        sandbox.run(&format!("bench in --runs 1 --out trials --strategy {flags}")).exits(0);
        let trials = Vec::from_iter(stored(&sandbox, "trials").into_values());
        assert!(trials.len() == 1 && trials[0].contains(r#""strategy":"fixed:2""#), "{trials:?}");
    }
}

#[test]
fn the_advised_command_repeats_the_trial() {
    let sandbox = with_formulas(1);
    for engine in ["lookahead --top 50%", "cdcl --on-restart forget --without vivify"] {
        let bench = format!(
            "bench in --engine {engine} --runs 1 --unit nodes --deadline 1M --strategy luby:9"
        );
        let text = sandbox.run(&bench).exits(0).stdout;
        let command = text.lines().last().unwrap().replace("tailcut solve FILE", "solve in/0.cnf");
        let answer = sandbox.run(&format!("{command} --threads 1 --json")).json();
        let comparison = sandbox.run(&format!("{bench} --json")).json();
        assert_eq!(answer["stats"]["nodes"].as_f64(), comparison["strategies"][0]["mean"].as_f64());
    }
}
