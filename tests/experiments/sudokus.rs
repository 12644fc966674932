//! Sudokus as the instances of experiments.

use std::collections::BTreeSet;

use tailcut_predictor::RunLog;

use crate::{
    common::{LATIN_ONLY, Sandbox},
    slurm::run_with_slurm,
    stored,
};

/// Three puzzles, one a line.
const COLLECTION: &str = "1..4.4..2..3....\n.2.4.4..2.......\n..3.3..2.1......\n";

/// The name and the fingerprint of each instance in the logs.
fn logged(sandbox: &Sandbox, folder: &str) -> BTreeSet<(String, String)> {
    let runs = RunLog::at(sandbox.path(folder)).read().unwrap().into_iter();
    runs.map(|run| (run.subject.instance().into(), run.subject.fingerprint().into())).collect()
}

#[test]
fn a_sudoku_shares_neither_logs_nor_trials_with_its_latin_square() {
    let sandbox = Sandbox::new();
    sandbox.write("grid.txt", LATIN_ONLY);
    let run = |arguments: &str| sandbox.run(&format!("{arguments} --engine cdcl --runs 1"));
    assert!(run("collect grid.txt --out logs").exits(0).stderr.contains("give --sudoku"));
    run("bench grid.txt --replay logs --sudoku").fails_with("no run of it");
    assert!(!run("collect grid.txt --out logs --sudoku").exits(0).stderr.contains("--sudoku"));
    assert_eq!(logged(&sandbox, "logs").len(), 2);
    run("bench grid.txt --replay logs --sudoku").exits(0);
    run("bench --replay logs --sudoku").fails_with("reads no instance");

    for (flag, trials) in [("", 1), ("--sudoku", 2), ("--sudoku=2x2", 2)] {
        let text = run(&format!("bench grid.txt --strategy none --out trials {flag}")).exits(0);
        assert_eq!(stored(&sandbox, "trials").len(), trials);
        let advised =
            text.stdout.lines().last().unwrap().replace("tailcut solve FILE", "solve grid.txt");
        sandbox.run(&advised).exits(if flag.is_empty() { 10 } else { 20 });
    }
}

#[test]
fn shards_and_slurm_tasks_read_each_puzzle_of_a_collection_as_a_sudoku() {
    let sandbox = Sandbox::new();
    sandbox.write("in/puzzles.sdm", COLLECTION);
    let collect = |rest: &str| {
        run_with_slurm(&sandbox, &format!("collect in --engine cdcl --runs 2 {rest}"), &[]).exits(0)
    };
    collect("--latin --out latin");
    collect("--sudoku --out one");
    collect("--sudoku --out tasks --slurm 2");
    collect("--sudoku --out shards --shard 1/2");
    collect("--sudoku --out shards --shard 2/2");
    let sudokus = logged(&sandbox, "one");
    let names = Vec::from_iter(sudokus.iter().map(|(name, _)| name));
    assert_eq!(names, ["in/puzzles.sdm#1", "in/puzzles.sdm#2", "in/puzzles.sdm#3"]);
    assert!(sudokus.is_disjoint(&logged(&sandbox, "latin")));
    for folder in ["tasks", "shards"] {
        assert_eq!(stored(&sandbox, folder), stored(&sandbox, "one"));
    }
}

#[test]
fn tune_advises_a_command_that_keeps_the_boxes() {
    let sandbox = Sandbox::new();
    sandbox.write("two.txt", &COLLECTION[..34]);
    sandbox.write("grid.txt", LATIN_ONLY);
    let tuned =
        sandbox.run("tune two.txt --sudoku --engine cdcl --budget 1h --json").exits(0).json();
    let command = tuned["recommendation"]["command"].as_str().unwrap();
    sandbox.run(&command.replace("tailcut solve FILE", "solve grid.txt")).exits(20);
    sandbox.run("tune two.txt --sudoku -- true").fails_with("reads its instances itself");
}
