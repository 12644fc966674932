//! `--engine cubes`: its progress, checkpoints, shards and proofs, as a user meets them.

mod common;

use std::{
    fs,
    path::PathBuf,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use common::{Ran, Sandbox, has_program, pigeonhole};
use serde_json::Value;

/// Without factoring, pigeonhole formulas are hard enough to be split.
const CUBES: &str = "--engine cubes --without factor";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("unsat.cnf", pigeonhole(8));
    sandbox.write("hopeless.cnf", pigeonhole(14));
    sandbox
}

fn files(sandbox: &Sandbox, folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(sandbox.path(folder)).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn cubes(sandbox: &Sandbox, folder: &str) -> Vec<Value> {
    let text: String = files(sandbox, folder)
        .iter()
        .map(|file| fs::read_to_string(file).unwrap() + "\n")
        .collect();
    let lines = text.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    lines.filter_map(|line| line.get("cube").cloned()).collect()
}

/// Kills `command` as soon as `is_ready` holds.
fn run_until(sandbox: &Sandbox, command: &str, is_ready: impl Fn() -> bool) {
    let mut child = sandbox.command(command).stdout(Stdio::null()).spawn().unwrap();
    let became_ready = (0..60_000).any(|_| {
        thread::sleep(Duration::from_millis(2));
        is_ready()
    });
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(became_ready);
}

#[test]
fn a_killed_run_goes_on_and_repeats_no_cube() {
    let sandbox = sandbox();
    let solve = format!("solve unsat.cnf {CUBES} --threads 2 --checkpoint saved --json");
    run_until(&sandbox, &solve, || cubes(&sandbox, "saved").len() >= 3);
    sandbox.run(&solve).exits(20);
    let all = cubes(&sandbox, "saved");
    assert!(all.iter().enumerate().all(|(index, cube)| !all[..index].contains(cube)));
    assert_eq!(sandbox.run(&solve).exits(20).json()["stats"]["backtracks"], 0);
    sandbox
        .run(&format!("solve hopeless.cnf {CUBES} --checkpoint saved"))
        .fails_with("another formula");
    sandbox.run("solve unsat.cnf --checkpoint saved").fails_with("--engine cubes");
}

#[test]
fn a_checkpoint_of_version_1_opens_and_a_changed_line_is_not_believed() {
    let sandbox = sandbox();
    let text = include_str!("fixtures/checkpoint-v1.cubes.jsonl");
    let solve = |folder: &str, text: &str| {
        sandbox.write(&format!("{folder}/a.cubes.jsonl"), text);
        sandbox.run(&format!("solve unsat.cnf {CUBES} --threads 1 --json --checkpoint {folder}"))
    };
    let whole = solve("whole", text).exits(20);
    assert_eq!((whole.stderr.as_str(), &whole.json()["stats"]["backtracks"]), ("", &0.into()));
    assert_eq!(
        solve("crlf", &format!("\u{feff}{}", text.replace('\n', "\r\n"))).exits(20).stderr,
        ""
    );

    // The empty cube would mean that there is no solution at all.
    let lines: String = text.split_inclusive('\n').take(2).collect();
    let changed = solve("changed", &lines.replace("\"cube\":[", "\"cube\":[],\"was\":[")).exits(20);
    assert!(changed.stderr.contains("line 2 is damaged"), "{changed:?}");
    assert!(changed.json()["stats"]["backtracks"].as_u64() > Some(1000));
    let cut = solve("cut", &text[..text.len() - 9]).exits(20);
    assert!(cut.stderr.is_empty() && cut.json()["stats"]["nodes"] != 0);
    solve("newer", &text.replace("\"version\":1", "\"version\":2")).fails_with("newer tailcut");
}

#[test]
fn only_the_last_shard_says_unsatisfiable() {
    let sandbox = sandbox();
    sandbox.write("unsat.cnf", pigeonhole(9));
    let solve = format!("solve unsat.cnf {CUBES} --checkpoint saved");
    let first = sandbox.run(&format!("{solve} --shard 2/2 --threads 2")).exits(0);
    assert!(first.stdout.contains("shard 2/2 holds no solution"), "{first:?}");
    sandbox.run(&format!("{solve} --shard 1/2 --threads 1")).exits(20);
}

#[test]
fn rate_accepts_one_proof_from_several_threads() {
    if !has_program("rate") {
        return;
    }
    let sandbox = sandbox();
    sandbox.run(&format!("solve unsat.cnf {CUBES} --threads 3 --proof proof")).exits(20);
    let rate =
        Command::new("rate").args(["unsat.cnf", "proof"]).current_dir(sandbox.root()).output();
    assert!(Ran::from(rate.unwrap()).stdout.contains("s VERIFIED"));
    sandbox.run("solve unsat.cnf --engine cubes --proof proof --checkpoint saved").exits(2);
    sandbox.run("solve unsat.cnf --engine cubes --strategy luby").fails_with("no restarts");
}

#[test]
fn a_hopeless_formula_gets_its_estimate_from_samples() {
    let sandbox = sandbox();
    let last_line = || {
        let text = fs::read_to_string(sandbox.path("lines")).ok()?;
        serde_json::from_str::<Value>(text.lines().last()?)
            .ok()
            .filter(|line| line["done"].is_number())
    };
    let solve = format!("solve hopeless.cnf {CUBES} --progress lines");
    run_until(&sandbox, &solve, || last_line().is_some());
    let line = last_line().unwrap();
    let left = ["p10", "p50", "p90"].map(|key| line["remaining"][key].as_f64().unwrap());
    assert!(
        left.is_sorted() && line["seconds"].is_number() && line["done"].as_f64() < Some(0.5),
        "{line}"
    );

    let predicted =
        sandbox.run(&format!("predict hopeless.cnf {CUBES} --probe 100k --json")).exits(0).json();
    assert_eq!((&predicted["assumes"], &predicted["probed"]), (&"UNSAT".into(), &100_000.0.into()));
    assert!(predicted["total"]["p50"].as_f64() > Some(2e6), "{predicted}");
}
