use std::{fs::File, process::Command};

use crate::common::{Ran, Sandbox, has_program, pigeonhole, random_formula};

#[test]
fn quiet_and_no_model_leave_what_kissat_leaves() {
    let sandbox = Sandbox::new();
    sandbox.write("formula", "p cnf 2 2\n1 0\n-2 0\n");
    assert!(sandbox.run("formula").exits(10).stdout.starts_with("c "));
    assert_eq!(sandbox.run("-q formula").exits(10).stdout, "s SATISFIABLE\nv 1 -2 0\n");
    assert_eq!(
        sandbox.run("formula -n --quiet --sat --seed=3").exits(10).stdout,
        "s SATISFIABLE\n"
    );

    let piped =
        sandbox.command("-q -n").stdin(File::open(sandbox.path("formula")).unwrap()).output();
    assert_eq!(Ran::from(piped.unwrap()).exits(10).stdout, "s SATISFIABLE\n");
}

#[test]
fn a_second_file_takes_the_proof() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", pigeonhole(5));
    for flags in ["", "--no-binary"] {
        sandbox.run(&format!("{flags} f.cnf proof")).exits(20);
        let is_binary = std::fs::read(sandbox.path("proof")).unwrap().contains(&0);
        assert_eq!(is_binary, flags.is_empty());
        if has_program("rate") {
            let mut rate = Command::new("rate");
            let check =
                rate.args(["--skip-unit-deletions", "f.cnf", "proof"]).current_dir(sandbox.root());
            assert!(Ran::from(check.output().unwrap()).exits(0).stdout.contains("s VERIFIED"));
        }
    }
}

#[test]
fn both_ways_to_give_a_time_limit_work() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.cnf", random_formula(2000, 10_000));
    for flags in ["-t 1", "--time=1"] {
        assert_eq!(sandbox.run(&format!("-q {flags} hard.cnf")).exits(0).stdout, "s UNKNOWN\n");
    }
}

#[test]
fn a_limit_that_cannot_be_kept_is_refused_and_a_mistyped_command_is_no_file() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("--conflicts=10 f.cnf").exits(2).stderr.contains("-t SECONDS"));
    assert!(sandbox.run("slove f.cnf").exits(2).stderr.contains("'solve'"));
}
