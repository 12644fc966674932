//! `--slurm`, against stand-ins for Slurm's commands. `.ci/steps/cluster.sh` uses the real ones.

use std::env;

use crate::{
    SMALL,
    common::{Ran, Sandbox},
    formula, stored, with_formulas,
};

fn run_with_slurm(sandbox: &Sandbox, arguments: &str, more: &[&str]) -> Ran {
    let stand_ins = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/slurm");
    let path = format!("{stand_ins}:{}", env::var("PATH").unwrap());
    sandbox.command(arguments).args(more).env("PATH", path).output().unwrap().into()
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
    let sandbox = Sandbox::new();
    sandbox.write("a.cnf", "p cnf 2 2\n1 0\n-2 0\n");
    sandbox.write("lie", "s SATISFIABLE\nv -1 2 0\n");
    sandbox.write("queue", "RUNNING\n");
    let ran = run_with_slurm(&sandbox, "solve a.cnf --slurm 2", &[]).exits(10);
    assert!(ran.stdout.contains("v 1 -2") && ran.stderr.contains("task 1's answer"), "{ran:?}");
    assert_eq!(sandbox.read("scancel.log"), "77\n");
}
