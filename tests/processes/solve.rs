//! `tailcut portfolio solve` on formulas and squares, with shell scripts for solvers that misbehave.

use std::{
    fs::{self, File},
    os::unix::fs::symlink,
};

use crate::{
    common::{LATIN_ONLY, Ran, Sandbox, TAILCUT, has_program},
    samples::{FORMULA, RIGHT, pigeonhole, scripts},
    watch::{count, eventually, processes, start},
};

const SOLVE: &str = "portfolio solve a.cnf --solvers solvers.toml --timeout 60";

#[test]
fn the_built_in_portfolio_solves_formulas_and_squares() {
    let sandbox = Sandbox::new();
    sandbox.write("a.cnf", FORMULA);
    sandbox.write("holes.cnf", pigeonhole(4));
    sandbox.write("square.txt", "1 . .\n. . 1\n. . 2\n");
    let mut piped = sandbox.command("portfolio solve - --cores 1");
    let ran = Ran::from(piped.stdin(File::open(sandbox.path("a.cnf")).unwrap()).output().unwrap());
    assert!(ran.exits(10).stdout.ends_with("s SATISFIABLE\nv -1 2 0\n"));
    sandbox.run("portfolio solve holes.cnf --cores 2").exits(20);
    let answer = sandbox.run("portfolio solve square.txt --json --exit-zero").exits(0).json();
    assert_eq!(answer["square"], serde_json::json!([[1, 2, 3], [2, 3, 1], [3, 1, 2]]));
}

#[test]
fn our_engines_and_other_solvers_get_a_sudokus_boxes() {
    let sandbox = Sandbox::new();
    sandbox.write("grid.txt", LATIN_ONLY);
    sandbox.write("sudoku.txt", LATIN_ONLY);
    symlink("grid.txt", sandbox.path("sudoku-link.txt")).unwrap();
    symlink("sudoku.txt", sandbox.path("link.txt")).unwrap();
    for solver in ["engine = 'cdcl'", &format!("command = ['{TAILCUT}']")] {
        sandbox.write("solvers.toml", format!("[[solver]]\n{solver}"));
        let solve =
            |rest: &str| sandbox.run(&format!("portfolio solve --solvers solvers.toml {rest}"));
        assert!(solve("grid.txt").exits(10).stderr.contains("give --sudoku"));
        for (arguments, code) in [
            ("grid.txt --sudoku", 20),
            ("sudoku.txt", 20),
            ("sudoku.txt --latin", 10),
            ("sudoku-link.txt", 20),
            ("link.txt", 10),
        ] {
            solve(arguments).exits(code);
        }
    }
    sandbox.run("portfolio solve m.mzn --sudoku").fails_with("does not apply");
}

#[test]
fn a_wrong_answer_is_not_believed_and_its_time_goes_to_the_next() {
    let sandbox = scripts(&[
        ("liar", "pre-schedule = 600", "echo s SATISFIABLE; echo v 1 2 0; exit 10"),
        ("mute", "pre-schedule = 600", "echo s SATISFIABLE; exit 10"),
        ("crash", "pre-schedule = 600", "echo s UNSATISFIABLE; echo oops >&2; kill -ABRT $$"),
        ("muddled", "pre-schedule = 600", "echo s UNSATISFIABLE; exit 1"),
        (
            "hog",
            "pre-schedule = 600\nmemory-limit = '30M'",
            "(head -c 100000000 /dev/zero; sleep 600) | tail",
        ),
        ("honest", "", RIGHT),
    ]);
    let ran = sandbox.run(&format!("{SOLVE} --cores 1 --json")).exits(10);
    assert_eq!(ran.json()["winner"]["solver"], "honest");
    for warning in [
        "liar gave a wrong answer: clause 2",
        "mute said SAT, but gave no model",
        "crash died of SIGABRT\n    oops",
        "muddled said UNSAT, but exited with code 1",
        "hog passed its memory limit",
    ] {
        assert!(ran.stderr.contains(warning), "no `{warning}` in {ran:#?}");
    }
}

#[test]
fn with_no_solver_left_the_answer_is_unknown_or_an_error() {
    let ran = scripts(&[("meek", "", "echo s UNKNOWN")]).run(SOLVE).exits(0);
    assert!(ran.stdout.ends_with("s UNKNOWN\n"));
    scripts(&[("broken", "", "exit 3")]).run(SOLVE).fails_with("every solver has failed");
}

#[test]
fn a_suspended_solver_is_resumed_rather_than_started_again() {
    let waiter = format!("echo >> starts; until [ -e passed ]; do sleep 0.01; done; {RIGHT}");
    let passer = "until [ -e starts ]; do sleep 0.01; done; touch passed; sleep 600";
    let sandbox = scripts(&[("waiter", "", &waiter), ("passer", "", passer)]);
    let ran = sandbox.run(&format!("{SOLVE} --cores 1 --verbose")).exits(10);
    assert!(ran.stderr.contains("waiter resumes"), "{ran:#?}");
    assert_eq!(sandbox.read("starts"), "\n");
}

#[test]
fn being_killed_leaves_no_suspended_solver_and_no_file() {
    let sleeper = "setsid sleep 600 & wait";
    let sandbox = scripts(&[("first", "", sleeper), ("second", "", sleeper)]);
    fs::create_dir(sandbox.path("tmp")).unwrap();
    let mut command = sandbox.command(&format!("{SOLVE} --cores 1"));
    command.env("TMPDIR", sandbox.path("tmp"));
    let mut child = start(command);
    eventually("one runs and one is suspended", || count(&sandbox, "sleep") == (1, 1));
    assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 1);
    child.kill().unwrap();
    child.wait().unwrap();
    eventually("all are gone", || processes(&sandbox).is_empty());
    assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0);
}

#[test]
fn a_time_out_is_unknown_and_leaves_nothing() {
    let sandbox = scripts(&[("first", "", "sleep 600"), ("second", "", "sleep 600")]);
    let ran = sandbox
        .run("portfolio solve a.cnf --solvers solvers.toml --cores 1 --timeout 0.4")
        .exits(0);
    assert!(ran.stdout.ends_with("c the time limit was reached\ns UNKNOWN\n"), "{ran:#?}");
    assert_eq!(processes(&sandbox).len(), 0);
}

#[test]
fn a_missing_program_is_named_with_its_package() {
    let sandbox = scripts(&[("honest", "", RIGHT)]);
    let missing = "[[solver]]\ncommand = ['no-such-solver']\npackage = 'solvers-extra'\n";
    sandbox.write("alone.toml", missing);
    sandbox.write("solvers.toml", sandbox.read("solvers.toml") + missing);
    let hint = "`no-such-solver`: it is not on the PATH; install the package `solvers-extra`";
    sandbox.run("portfolio solve a.cnf --solvers alone.toml").fails_with(hint);
    assert!(sandbox.run(SOLVE).exits(10).stderr.contains(hint));
}

#[test]
fn real_solvers_answer_formulas_and_squares() {
    let sandbox = Sandbox::new();
    // CaDiCaL by itself refuses this file, for its header and for its line ends.
    let name = "-a b; $(c).cnf";
    sandbox.write(name, "\u{feff}p cnf 1 1\r1 2 0\r-1 0\r");
    sandbox.write("holes.cnf", pigeonhole(4));
    sandbox.write("square.pls", sandbox.run("generate qwh --order 10 --holes 60").exits(0).stdout);
    for (program, arguments) in [
        ("cadical", "'--seed={seed}'"),
        ("minisat", "'-rnd-seed={seed}', '{instance}', '{result}'"),
        ("cryptominisat5", "'--random', '{seed}'"),
    ] {
        if has_program(program) {
            sandbox
                .write("solvers.toml", format!("[[solver]]\ncommand = ['{program}', {arguments}]"));
            let solve = "portfolio solve --solvers solvers.toml --cores 1 --";
            let ran = Ran::from(sandbox.command(solve).arg(name).output().unwrap());
            assert!(ran.exits(10).stdout.ends_with("v -1 2 0\n"));
            sandbox.run(&format!("{solve} holes.cnf")).exits(20);
            sandbox.write("answer", sandbox.run(&format!("{solve} square.pls")).exits(10).stdout);
            sandbox.run("check square.pls answer").exits(0);
        }
    }
}

#[test]
fn a_path_that_the_shell_has_split_is_recognised() {
    let sandbox = Sandbox::new();
    for name in ["my big file.cnf", "my model.mzn", "a.cnf"] {
        sandbox.write(name, FORMULA);
    }
    sandbox.run("portfolio solve my big file.cnf").fails_with("quotes: \"my big file.cnf\"");
    sandbox.run("portfolio solve d.dzn my model.mzn").fails_with("quotes: \"my model.mzn\"");
    sandbox.run("portfolio solve no such.cnf").fails_with("no: there is no such file");
    sandbox.run("portfolio solve a.cnf a.cnf").fails_with("one problem at a time");
}
