use std::{
    fs::File,
    io::Write,
    os::{fd::OwnedFd, unix::net::UnixStream},
    process::Command,
};

use crate::common::{Ran, Sandbox, has_program, pigeonhole, random_formula};

#[test]
fn quiet_leaves_out_the_comments_and_no_model_the_solution() {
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

#[test]
fn a_formula_is_read_from_a_socket_as_from_a_pipe() {
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    ours.write_all(b"p cnf 1 1\n-1 0\n").unwrap();
    drop(ours);
    let ran = Sandbox::new().command("").stdin(OwnedFd::from(theirs)).output().unwrap();
    assert!(Ran::from(ran).exits(10).stdout.ends_with("v -1 0\n"));
}

#[test]
fn tuning_has_no_effect_and_its_values_are_no_files() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", "p cnf 2 2\n1 0\n-2 0\n");
    for options in [
        "-P1 -O2 -L3 -t 0",
        "--no-elim --chrono=2 --plain --walkinitially --no-colors --no-lrat --witness",
        "--verb 0 --polar false --restart luby --transred 0 --maxsol 1 --random 3 -m 2 --maxtime 900",
        "-verb=0 -no-luby -rnd-freq=0.1 -cpu-lim=900 -mem-lim=9000",
    ] {
        let ran = sandbox.run(&format!("-q f.cnf {options}")).exits(10);
        assert_eq!((&*ran.stdout, &*ran.stderr), ("s SATISFIABLE\nv 1 -2 0\n", ""), "{options}");
    }
    for option in ["--witness=false", "--no-witness", "--printsol 0"] {
        assert_eq!(sandbox.run(&format!("-q {option} f.cnf")).exits(10).stdout, "s SATISFIABLE\n");
    }
    assert_eq!(sandbox.root().read_dir().unwrap().count(), 1);
    assert_eq!(sandbox.run("--banner").exits(0).stdout, sandbox.run("--version").stdout);
}

#[test]
fn what_would_change_the_answer_or_a_file_is_refused_before_anything_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", pigeonhole(2));
    for (arguments, hint) in [
        ("f.cnf --maxsol 5", "--max-solutions 5"),
        ("--lrat f.cnf proof", "only in DRAT"),
        ("--frat=1 f.cnf proof", "only in DRAT"),
        ("f.cnf proof --veripb=2", "only in DRAT"),
        ("--verb 0 f.cnf proof", "FRAT"),
        ("-verb=0 f.cnf result", "-w FILE"),
        ("f.cnf -o simplified", "does not implement `-o`"),
        ("f.cnf --dumpresult out", "does not implement"),
        ("f.cnf --partial", "does not implement"),
        ("f.cnf --no-status", "does not implement"),
        ("f.cnf --elimm=0", "does not implement"),
        ("f.cnf --maxconfl 9", "-t SECONDS"),
        ("f.cnf --count", "needs the command"),
        ("f.cnf -s 0", "a value or a file"),
        ("f.cnf --elim false", "a value or a file"),
        ("-w f.cnf f.cnf", "also an input"),
        ("-w out f.cnf out", "the same file"),
        ("-w out f.cnf -", "standard output"),
    ] {
        let ran = sandbox.run(arguments).exits(2);
        assert!(ran.stderr.contains(hint), "{arguments}: {ran:?}");
    }
    assert_eq!(
        (sandbox.root().read_dir().unwrap().count(), sandbox.read("f.cnf")),
        (1, pigeonhole(2))
    );
}

#[test]
fn the_answer_goes_to_the_file_that_w_names() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", "p cnf 2 2\n1 0\n-2 0\n");
    for (flag, answer) in [("", "s SATISFIABLE\nv 1 -2 0\n"), ("-n", "s SATISFIABLE\n")] {
        assert_eq!(sandbox.run(&format!("-w answer {flag} f.cnf")).exits(10).stdout, "");
        assert_eq!(sandbox.read("answer"), answer);
    }
}

#[test]
fn every_option_that_the_installed_solvers_list_is_known() {
    /// Those that ask for other output, or limit the work.
    const REFUSED: [&str; 6] =
        ["--maxconfl", "--dumpresult", "--nobansol", "--debuglib", "--printgatedot", "-dimacs"];
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", "p cnf 1 1\n1 0\n");
    for (solver, flag, dashes) in [
        ("cadical", "--help", "--"),
        ("cryptominisat5", "--hhelp", "--"),
        ("minisat", "--help-verb", "-"),
    ] {
        if !has_program(solver) {
            continue;
        }
        let Ran { stdout, stderr, .. } = Command::new(solver).arg(flag).output().unwrap().into();
        let help = stdout + &stderr;
        let lines = help
            .lines()
            .filter_map(|line| line.strip_prefix("  "))
            .filter(|line| line.starts_with(dashes));
        let mut names = Vec::from_iter(lines.filter_map(|line| line.split([' ', '=', ',']).next()));
        names.retain(|name| {
            !REFUSED.contains(name)
                && !["help", "version", "build", "copyright"].iter().any(|word| name.contains(word))
        });
        assert!(names.len() > 15, "{help}");
        let options = String::from_iter(names.iter().map(|name| {
            format!(
                "{name}={} ",
                if name.contains("lim") || name.contains("time") { 900 } else { 1 }
            )
        }));
        sandbox.run(&format!("{options} f.cnf")).exits(10);
    }
}
