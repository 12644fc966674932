//! Commands that are stopped midway.

use std::{
    os::unix::process::ExitStatusExt,
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use signal_hook::consts::SIGXFSZ;

use crate::{
    SMALL,
    common::{Ran, Sandbox, TAILCUT},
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
    kill_while_writing(&sandbox, &format!("{} --seed 1 --threads 1", collect("killed")));
    assert!(leftovers(&sandbox, "killed") > 0);
    sandbox.run(&collect("killed")).exits(0);
    assert_eq!(leftovers(&sandbox, "killed"), 0);
    sandbox.run(&collect("calm")).exits(0);
    assert_eq!(stored(&sandbox, "killed"), stored(&sandbox, "calm"));
}

#[test]
fn bench_survives_kill_9() {
    let sandbox = with_formulas(6);
    let bench = format!("bench {SMALL} --strategy none --strategy luby:1..8 --runs 6 --json");
    kill_repeatedly(&sandbox, &format!("{bench} --out trials"), "trials");
    sandbox.write("trials/.k1LLed.tmp", r#"{"format":"tailcut-tri"#);
    let resumed = sandbox.run(&format!("{bench} --out trials")).exits(0).json();
    assert_eq!(leftovers(&sandbox, "trials"), 0);
    assert_eq!(repeatable(resumed), repeatable(sandbox.run(&bench).exits(0).json()));
}

/// Has the system kill the command in the middle of writing its first file of more than 512 bytes.
fn kill_while_writing(sandbox: &Sandbox, arguments: &str) {
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -c 0; ulimit -f 1; exec "$@""#, "sh", TAILCUT]);
    let ran = shell.args(arguments.split(' ')).current_dir(sandbox.root()).output().unwrap();
    assert_eq!(ran.status.signal(), Some(SIGXFSZ), "{ran:?}");
}

fn leftovers(sandbox: &Sandbox, folder: &str) -> usize {
    let files = sandbox.path(folder).read_dir().unwrap().map(|file| file.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|ending| ending == "tmp")).count()
}

#[test]
fn a_training_that_is_killed_while_it_writes_leaves_the_old_model() {
    let sandbox = with_formulas(10);
    sandbox.run(&format!("collect {SMALL} --horizon 4 --out logs")).exits(0);
    tailcut::Model::built_in("cdcl").unwrap().save(sandbox.path("model.json")).unwrap();
    let (old, train) = (sandbox.read("model.json"), "train logs --out model.json");
    kill_while_writing(&sandbox, train);
    assert!(sandbox.read("model.json") == old && leftovers(&sandbox, ".") == 1);
    sandbox.run(train).exits(0);
    assert!(sandbox.read("model.json") != old && leftovers(&sandbox, ".") == 0);
}

#[test]
fn tune_goes_on_in_the_folder_that_it_was_killed_in_and_clears_it() {
    let sandbox = with_formulas(2);
    let tune = "tune in --engine lookahead --budget 1h --threads 1";
    kill_while_writing(&sandbox, tune);
    assert_eq!(leftovers(&sandbox, "tuned/logs"), 1);
    let ran = sandbox.run(tune).exits(0);
    assert!(ran.stderr.contains("going on from") && !sandbox.path("tuned-2").exists(), "{ran:#?}");
    assert_eq!(leftovers(&sandbox, "tuned/logs"), 0);
    assert!(!sandbox.path("tuned/unfinished.json").exists());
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
