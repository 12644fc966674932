//! Logging runs.

use std::{fs, os::unix::fs::MetadataExt, process::Command};

use serde_json::Value;

use crate::{
    SMALL,
    common::{Ran, TAILCUT, has_program},
    formula, stored, with_formulas,
};

#[test]
fn the_summary_counts_what_the_files_hold() {
    let sandbox = with_formulas(6);
    let ran = sandbox.run(&format!("collect {SMALL} --runs 4 --horizon 12 --out logs --json"));
    let mut ends = [0; 3];
    for text in stored(&sandbox, "logs").values() {
        let record = &serde_json::from_str::<Value>(text).unwrap()["record"];
        let backtracks = record["effort"]["backtracks"].as_u64().unwrap();
        assert_eq!(record["finished"], backtracks < 20);
        ends[usize::from(backtracks >= 12) + usize::from(backtracks >= 20)] += 1;
    }
    assert!(ends.iter().all(|&count| count > 0) && ends.iter().sum::<u64>() == 24, "{ends:?}");
    let summary = ran.exits(0).json();
    assert_eq!(
        ["before_horizon", "after_horizon", "timed_out"].map(|key| summary[key].clone()),
        ends
    );
}

#[test]
fn shards_add_up_to_one_machines_logs_and_the_missing_are_named() {
    let sandbox = with_formulas(3);
    let collect = |rest: &str| sandbox.run(&format!("collect {SMALL} --runs 5 {rest}"));
    let whole = collect("--out one").exits(0);

    assert!(collect("--out many --shard 2/4").exits(0).stderr.contains("shards 1,3-4 of 4"));
    collect("--out many --shard 4/4").exits(0);
    collect("--out many --merge 4").fails_with("shards 1,3 of 4");
    collect("--out many --shard 1/4").exits(0);
    assert_eq!(collect("--out many --shard 3/4").exits(0).stdout, whole.stdout);
    assert_eq!(stored(&sandbox, "many"), stored(&sandbox, "one"));

    let inodes = || {
        let files = fs::read_dir(sandbox.path("many")).unwrap();
        Vec::from_iter(files.map(|file| file.unwrap().metadata().unwrap().ino()))
    };
    let before = inodes();
    collect("--out many --shard 2/4").exits(0);
    assert_eq!(collect("--out many --merge 4").exits(0).stdout, whole.stdout);
    assert_eq!(inodes(), before);
}

#[test]
fn gnu_parallel_runs_shards_and_races_seeds() {
    if !has_program("parallel") {
        return;
    }
    let sandbox = with_formulas(3);
    let parallel = |options: &str, command: &str| -> Ran {
        let mut parallel = Command::new("parallel");
        parallel.current_dir(sandbox.root()).env("HOME", sandbox.root());
        parallel.args(options.split(' ')).arg(TAILCUT).args(command.split(' '));
        parallel.output().unwrap().into()
    };
    sandbox.run(&format!("collect {SMALL} --out one")).exits(0);
    parallel("-q -j3", &format!("collect {SMALL} --out many --shard {{}}/3 ::: 1 2 3")).exits(0);
    assert_eq!(stored(&sandbox, "many"), stored(&sandbox, "one"));

    let race = "solve in/0.cnf --threads 1 --exit-zero --seed {} ::: 1 2 3";
    let answer = parallel("-q --halt now,success=1", race).exits(0).stdout;
    // Another seed may answer before it is stopped.
    let verdicts: Vec<_> = answer.lines().filter(|line| line.starts_with("s ")).collect();
    assert!(
        !verdicts.is_empty() && verdicts.iter().all(|&line| line == "s SATISFIABLE"),
        "{answer}"
    );
}

#[test]
fn a_cut_file_and_a_changed_instance_are_run_again() {
    let sandbox = with_formulas(1);
    let collect = || sandbox.run(&format!("collect {SMALL} --runs 2 --out logs")).exits(0);
    collect();
    let whole = stored(&sandbox, "logs");
    let (name, text) = whole.first_key_value().unwrap();
    sandbox.write(&format!("logs/{name}"), &text[..text.len() / 2]);
    assert!(collect().stderr.contains("going on from 1 of 2 runs"));
    assert_eq!(stored(&sandbox, "logs"), whole);

    sandbox.write("in/0.cnf", formula(99, 120));
    collect();
    assert_eq!(stored(&sandbox, "logs").len(), 4);
}

#[test]
fn clause_learning_look_ahead_and_local_search_log_in_every_unit() {
    let sandbox = with_formulas(0);
    sandbox.run("generate qwh --order 12 --holes 60% --count 2 --out in").exits(0);
    for engine in ["auto", "cdcl", "lookahead", "local"] {
        for unit in ["backtracks", "nodes", "ticks", "seconds"] {
            let flags = format!("--engine {engine} --unit {unit} --out {engine}-{unit}");
            let summary =
                sandbox.run(&format!("collect in --runs 1 --json {flags}")).exits(0).json();
            assert_eq!((&summary["runs"], &summary["unit"]), (&2.into(), &unit.into()));
        }
    }
}

#[test]
fn mistakes_are_named_before_any_run() {
    let sandbox = with_formulas(2);
    sandbox.write("bad/x.cnf", "p cnf 1 1\n1 x 0\n");
    sandbox.write("empty/notes.md", "");
    for (arguments, hint) in [
        ("in bad --out logs", "x.cnf"),
        ("in empty --out logs", "holds no instance"),
        ("in absent --out logs", "absent"),
        ("- --out logs", "not a pipe"),
        ("in --out logs --horizon 9 --deadline 9", "before the deadline"),
        ("in --out logs --runs 1e12", "limit"),
        ("in --out in/0.cnf", "cannot write"),
    ] {
        sandbox.run(&format!("collect {arguments}")).fails_with(hint);
    }
    for usage in ["--runs 0", "--shard 0/2", "--shard 1/2 --slurm 2", "--sbatch=-N1", "--threads 0"]
    {
        sandbox.run(&format!("collect in --out logs {usage}")).exits(2);
    }
    assert!(stored(&sandbox, "logs").is_empty());
}
