//! `--slurm`, against stand-ins for Slurm's commands. `.ci/steps/cluster.sh` uses the real ones.

use std::{
    env,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use crate::{
    SMALL,
    common::{Ran, Sandbox},
    formula, stored, with_formulas,
};

fn with_slurm(sandbox: &Sandbox, arguments: &str) -> Command {
    let stand_ins = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/slurm");
    let mut command = sandbox.command(arguments);
    command.env("PATH", format!("{stand_ins}:{}", env::var("PATH").unwrap()));
    command
}

pub fn run_with_slurm(sandbox: &Sandbox, arguments: &str, more: &[&str]) -> Ran {
    with_slurm(sandbox, arguments).args(more).output().unwrap().into()
}

/// A sandbox with a formula in `a.cnf`, and a task that never leaves the queue.
fn with_endless_task() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.cnf", "p cnf 2 2\n1 0\n-2 0\n");
    sandbox.write("queue", "RUNNING\n");
    sandbox
}

fn await_text(sandbox: &Sandbox, file: &str, text: &str) {
    let appears = (0..6000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        sandbox.path(file).exists() && sandbox.read(file).contains(text)
    });
    assert!(appears, "no `{text}` in {file}");
}

fn arrays(sandbox: &Sandbox) -> Vec<String> {
    let options = sandbox.read("sbatch.log");
    options.lines().filter_map(|line| line.strip_prefix("--array=")).map(str::to_owned).collect()
}

#[test]
fn only_lost_shards_are_submitted_again_and_arguments_stay_text() {
    let sandbox = with_formulas(2);
    let odd = "it's $(touch expanded) `touch expanded`; *.cnf";
    sandbox.write(odd, formula(5, 120));
    sandbox.write("lose-2", "");
    sandbox.write("lose-4", "");
    let collect = format!("collect {SMALL} --runs 4");
    let more = [odd, "--sbatch", "--time=5 --comment='a $b'"];
    run_with_slurm(&sandbox, &format!("{collect} --out many --slurm 4"), &more).exits(0);
    run_with_slurm(&sandbox, &format!("{collect} --out one"), &[odd]).exits(0);
    assert_eq!(arrays(&sandbox), ["1-4", "2,4"]);
    assert!(sandbox.read("sbatch.log").contains("--time=5\n--comment=a $b\n"));
    assert_eq!(stored(&sandbox, "many"), stored(&sandbox, "one"));
    assert!(!sandbox.path("expanded").exists() && !sandbox.path("scancel.log").exists());
}

#[test]
fn tasks_that_always_fail_end_in_an_error() {
    let sandbox = with_formulas(1);
    sandbox.write("lose-all", "");
    let bench = format!("bench {SMALL} --out trials --slurm 2");
    run_with_slurm(&sandbox, &bench, &[]).fails_with("missing: shards 1-2 of 2");
    assert_eq!(arrays(&sandbox).len(), 3);
    let without_slurm = sandbox.command(&bench).env("PATH", sandbox.root()).output().unwrap();
    Ran::from(without_slurm).fails_with("needs Slurm's commands");
}

#[test]
fn a_race_passes_over_a_wrong_answer_and_cancels_the_rest() {
    let sandbox = with_endless_task();
    sandbox.write("lie", "s SATISFIABLE\nv -1 2 0\n");
    let ran = run_with_slurm(&sandbox, "solve a.cnf --slurm 2", &[]).exits(10);
    assert!(ran.stdout.contains("v 1 -2") && ran.stderr.contains("task 1's answer"), "{ran:?}");
    assert_eq!(sandbox.read("scancel.log"), "77\n");
}

#[test]
fn neither_quiet_nor_wait_leaves_a_job_behind() {
    let sandbox = with_endless_task();
    let mut command = with_slurm(&sandbox, "solve a.cnf --slurm 2 --sbatch=--quiet");
    Ran::from(command.env("SBATCH_WAIT", "1").output().unwrap()).exits(10);
    assert_eq!(sandbox.read("scancel.log"), "77\n");
    assert!(!sandbox.path("waiting").exists());
}

#[test]
fn ctrl_c_is_heard_while_sbatch_hangs() {
    let sandbox = with_endless_task();
    sandbox.write("wait", "");
    sandbox.write("lose-all", "");
    let mut command = with_slurm(&sandbox, "solve a.cnf --slurm 2");
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    await_text(&sandbox, "waiting", "");
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert!(ran.stdout.contains("s UNKNOWN"), "{ran:#?}");
    assert_eq!(sandbox.read("scancel.log"), "77\n");
}

#[test]
fn a_race_is_cancelled_when_we_are_killed() {
    let sandbox = with_endless_task();
    sandbox.write("lose-all", "");
    let said = std::fs::File::create(sandbox.path("said")).unwrap();
    let mut child = with_slurm(&sandbox, "solve a.cnf --slurm 2").stderr(said).spawn().unwrap();
    await_text(&sandbox, "said", "racing 2 tasks");
    child.kill().unwrap();
    child.wait().unwrap();
    await_text(&sandbox, "scancel.log", "77");
}

#[test]
fn a_killed_commands_array_is_cancelled_by_the_next_that_takes_up_its_jobs() {
    let sandbox = with_endless_task();
    sandbox.write("lose-all", "");
    let collect = "collect a.cnf --out logs";
    let follow = |flags: &str| {
        let said = std::fs::File::create(sandbox.path("said")).unwrap();
        let mut command = with_slurm(&sandbox, &format!("{collect} {flags} --slurm 2"));
        let child = command.stderr(said).spawn().unwrap();
        await_text(&sandbox, "said", "as Slurm job 77");
        child
    };
    let cancels = |flags: &str| {
        run_with_slurm(&sandbox, &format!("{collect} {flags}"), &[]).exits(0);
        std::fs::remove_file(sandbox.path("scancel.log")).is_ok()
    };
    let mut follower = follow("");
    assert!(!cancels(""), "its follower is alive");
    follower.kill().unwrap();
    follower.wait().unwrap();
    assert!(!cancels("--seed 1"), "these are other jobs");
    assert!(!cancels("--shard 1/2"), "a shard may be one of its own tasks");
    assert!(cancels(""));
    assert!(!cancels(""), "it is cancelled once");

    let mut follower = follow("--seed 2");
    follower.kill().unwrap();
    follower.wait().unwrap();
    sandbox.write("script", "/home/me/other.sh");
    assert!(!cancels("--seed 2"), "another job has its number by now");
}

#[test]
fn the_cause_of_a_failure_is_named() {
    let sandbox = with_formulas(1);
    let solve = |flags| run_with_slurm(&sandbox, &format!("solve in/0.cnf --slurm {flags}"), &[]);
    solve("1001").fails_with("MaxArraySize is 1001, so give at most 1000");
    sandbox.write("break", "error: the disk is full\n");
    solve("1 --sbatch=--output=/dev/null").fails_with("the disk is full");
    sandbox.write("lose-all", "");
    solve("1 --sbatch=-onowhere/%a").fails_with("cannot write `nowhere/%a`");
}
