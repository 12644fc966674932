//! Commands that are stopped midway.

use std::{
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{
    SMALL,
    common::{Ran, Sandbox},
    formula, repeatable, stored, with_formulas,
};

fn start(sandbox: &Sandbox, arguments: &str) -> Child {
    sandbox.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Waits until `holds`, or the child has ended.
fn wait_until(child: &mut Child, holds: impl Fn() -> bool) {
    while !holds() && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_micros(200));
    }
}

/// Kills the command again and again, each time at a random moment after it has stored something
/// new in `folder`. No stored file may ever be lost, changed or cut.
fn kill_repeatedly(sandbox: &Sandbox, arguments: &str, folder: &str) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(9);
    let mut killed = 0;
    for _ in 0..8 {
        let before = stored(sandbox, folder);
        let mut child = start(sandbox, arguments);
        wait_until(&mut child, || stored(sandbox, folder).len() > before.len());
        thread::sleep(Duration::from_micros(random.next_u64() % 5000));
        child.kill().unwrap();
        killed += usize::from(child.wait().unwrap().code().is_none());
        let after = stored(sandbox, folder);
        assert!(before.iter().all(|(name, text)| after.get(name) == Some(text)));
        for text in after.values() {
            serde_json::from_str::<serde_json::Value>(text).unwrap();
        }
    }
    assert!(killed > 0, "the command always ended before it was killed");
}

#[test]
fn collect_survives_kill_9() {
    let sandbox = with_formulas(6);
    let collect = |folder: &str| format!("collect {SMALL} --runs 20 --out {folder}");
    kill_repeatedly(&sandbox, &collect("killed"), "killed");
    sandbox.run(&collect("killed")).exits(0);
    sandbox.run(&collect("calm")).exits(0);
    assert_eq!(stored(&sandbox, "killed"), stored(&sandbox, "calm"));
}

#[test]
fn bench_survives_kill_9() {
    let sandbox = with_formulas(6);
    let bench = format!("bench {SMALL} --strategy none --strategy luby:1..8 --runs 6 --json");
    kill_repeatedly(&sandbox, &format!("{bench} --out trials"), "trials");
    let resumed = sandbox.run(&format!("{bench} --out trials")).exits(0).json();
    assert_eq!(repeatable(resumed), repeatable(sandbox.run(&bench).exits(0).json()));
}

#[test]
fn a_killed_training_leaves_the_old_model_or_the_new() {
    let sandbox = with_formulas(10);
    sandbox.run(&format!("collect {SMALL} --horizon 4 --out logs")).exits(0);
    let began = Instant::now();
    sandbox.run("train logs --out new.json").exits(0);
    let (duration, new) = (began.elapsed(), sandbox.read("new.json"));
    for moment in [0.3, 0.9, 1.0] {
        sandbox.write("model.json", "old");
        let mut child = start(&sandbox, "train logs --out model.json");
        let began = Instant::now();
        // The first sign of writing is the likeliest moment for harm.
        let entries = || sandbox.root().read_dir().unwrap().count();
        wait_until(&mut child, || {
            began.elapsed() > duration.mul_f64(moment) || (entries() > 4 && moment == 1.0)
        });
        child.kill().unwrap();
        child.wait().unwrap();
        assert!([new.as_str(), "old"].contains(&sandbox.read("model.json").as_str()));
    }
}

#[test]
fn an_interrupt_ends_a_long_run_and_stores_none_of_it() {
    for command in ["collect", "bench --strategy none"] {
        let sandbox = with_formulas(1);
        sandbox.write("in/endless.cnf", formula(0, 2000));
        let flags = "in --engine lookahead --runs 1 --deadline 1e12 --threads 1 --out kept";
        let mut child = start(&sandbox, &format!("{command} {flags}"));
        wait_until(&mut child, || !stored(&sandbox, "kept").is_empty());
        thread::sleep(Duration::from_millis(100));
        Command::new("sh").args(["-c", "kill -INT $0", &child.id().to_string()]).status().unwrap();
        Ran::from(child.wait_with_output().unwrap()).fails_with("interrupted with 1 of 2");
        assert_eq!(stored(&sandbox, "kept").len(), 1);
    }
}
