//! `collect`, `train` and `bench`, on one machine and on many.

mod bench;
mod collect;
#[path = "../common/mod.rs"]
mod common;
mod kills;
mod slurm;
mod sudokus;
mod train;
mod tune;
mod units;

use std::{collections::BTreeMap, fmt::Write, fs};

use common::Sandbox;
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

/// The instances of [`with_formulas`], and a deadline that some of their runs miss.
const SMALL: &str = "in --engine lookahead --deadline 20";

/// A sandbox whose folder `in` holds random 3-SAT formulas that take some tens of backtracks.
fn with_formulas(count: u64) -> Sandbox {
    let sandbox = Sandbox::new();
    for seed in 0..count {
        sandbox.write(&format!("in/{seed}.cnf"), formula(seed, 120));
    }
    sandbox
}

fn formula(seed: u64, variables: u64) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let clauses = variables * 41 / 10;
    let mut text = format!("p cnf {variables} {clauses}\n");
    for _ in 0..clauses {
        for _ in 0..3 {
            let sign = ["", "-"][random.next_u64() as usize % 2];
            write!(text, "{sign}{} ", 1 + random.next_u64() % variables).unwrap();
        }
        text.push_str("0\n");
    }
    text
}

/// The stored files of a folder, by name.
fn stored(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, String> {
    let entries = fs::read_dir(sandbox.path(folder)).into_iter().flatten();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names = names.filter(|name| name.ends_with(".json"));
    names.map(|name| (name.clone(), sandbox.read(&format!("{folder}/{name}")))).collect()
}

/// The scores of a comparison, without the one that does not repeat.
fn repeatable(mut comparison: Value) -> Value {
    for strategy in comparison["strategies"].as_array_mut().unwrap() {
        strategy.as_object_mut().unwrap().remove("mean_seconds");
    }
    comparison
}
