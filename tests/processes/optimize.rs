//! `tailcut portfolio solve` on MiniZinc models: against a script that plays `minizinc`, so that the
//! course of events is known, and against the real program.

use std::{env, fs, os::unix::fs::PermissionsExt, process::Command};

use tailcut_instances::Compression;

use crate::{
    common::{Ran, Sandbox, has_program},
    watch::{AFTER, count, eventually, processes, run_logged, start},
};

/// The shortest ruler with `marks` marks and no distance twice. Those of 5 and 6 marks are 11 and 17 long.
const RULER: &str = r#"include "alldifferent.mzn";
    int: marks;
    array[1..marks] of var 0..marks * marks: at;
    constraint at[1] = 0 /\ forall(i in 2..marks)(at[i - 1] < at[i]);
    constraint alldifferent([at[j] - at[i] | i, j in 1..marks where i < j]);
    solve :: int_search(at, input_order, indomain_min) minimize at[marks];
    output ["length \(at[marks])"];"#;

const MINIMIZE_INT: &str = "var 1..99: x :: output_var;\nsolve minimize x;\n";

/// Solves [`MINIMIZE_INT`] with two solvers.
fn solve_minimum(first: &str, second: &str, flags: &str) -> Ran {
    solve_flat(MINIMIZE_INT, first, second, flags).exits(0)
}

/// Solves a flat model with two solvers, whose scripts can call `found VALUE` and `after TEXT`. The model is in `$3`.
fn solve_flat(model: &str, first: &str, second: &str, flags: &str) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("m.fzn", model);
    let script = format!("if [ $2 = first ]; then {first}; else {second}; fi");
    with_stand_in(&sandbox, &script, &format!("m.fzn {flags}"))
}

/// Runs `portfolio solve` with `script` in place of `minizinc`.
fn with_stand_in(sandbox: &Sandbox, script: &str, arguments: &str) -> Ran {
    let found = "found() { printf 'x = %s;\\n----------\\n' $1; }";
    sandbox.write("bin/minizinc", format!("#!/bin/sh\n{found}\n{AFTER}\n{script}"));
    fs::set_permissions(sandbox.path("bin/minizinc"), PermissionsExt::from_mode(0o755)).unwrap();
    sandbox
        .write("solvers.toml", "[[solver]]\nminizinc = 'first'\n[[solver]]\nminizinc = 'second'");
    let mut command = sandbox
        .command(&format!("portfolio solve {arguments} --solvers solvers.toml --timeout 60 -v"));
    let path = format!("{}:{}", sandbox.path("bin").display(), env::var("PATH").unwrap());
    command.env("PATH", path);
    run_logged(sandbox, command)
}

#[test]
fn a_stalled_solver_is_restarted_with_the_best_bound() {
    let first = "found 50; found 60; found 40; sleep 600";
    let second = "grep -q 'int_le(x,39)' $3 || sleep 600; echo =====UNSATISFIABLE=====";
    let ran = solve_minimum(first, second, "--cores 2 --restart-time 0.2");
    assert_eq!(ran.stdout, "x = 50;\n----------\nx = 40;\n----------\n==========\n");
    assert_eq!(ran.stderr.matches("first starts").count(), 1, "the leader goes on: {ran:#?}");
}

#[test]
fn a_solver_keeps_its_core_while_it_improves() {
    let is_suspended = |first: &str, waiting: &str| {
        let ran = solve_minimum(first, "sleep 600", &format!("--cores 1 --waiting-time {waiting}"));
        assert!(ran.stdout.ends_with("==========\n"), "{ran:#?}");
        ran.stderr.split_once("first finds 9").unwrap().1.contains("first is suspended")
    };
    let improves = "for x in 9 8 7 6 5 4 3 2 1; do found $x; sleep 0.1; done; echo ==========";
    assert!(!is_suspended(improves, "60"));
    let waits = "found 9; until sed -n '/finds 9/,$p' said | grep -q 'first is suspended'; do sleep 0.01; done";
    assert!(is_suspended(&format!("{waits}; echo =========="), "0"));
}

#[test]
fn a_proof_that_a_known_solution_refutes_is_not_believed() {
    let first = "found 10; after 'second claimed'; found 5; echo ==========";
    let second = "after 'first finds 10'; found 20; echo ==========";
    let ran = solve_minimum(first, second, "--cores 2 --restart-time 1h --json");
    assert!(ran.stderr.contains("second claimed a complete search"), "{ran:#?}");
    assert_eq!((&ran.json()["status"], &ran.json()["objective"]), (&"OPTIMAL".into(), &5.into()));
}

#[test]
fn finding_a_float_bound_again_proves_it_optimal() {
    let model = "var 0.5..9.5: x :: output_var;\nsolve minimize x;\n";
    // A MIP solver may miss the bound by its tolerance.
    for again in ["0.5", "0.50000001"] {
        let second =
            format!("grep -q 'float_le(x,0.5)' $3 || sleep 600; found {again}; echo ==========");
        let ran =
            solve_flat(model, "found 0.5; sleep 600", &second, "--cores 2 --restart-time 0.1");
        assert_eq!(ran.stdout, "x = 0.5;\n----------\n==========\n");
    }
    let second = "after 'first finds'; found 0.50000001; echo ==========";
    let ran = solve_flat(model, "found 0.5; sleep 600", second, "--cores 2 --restart-time 1h");
    assert_eq!(ran.stdout, "x = 0.5;\n----------\n==========\n");
}

#[test]
fn status_lines_are_passed_on() {
    for (status, code) in [
        ("UNSATISFIABLE", 0),
        ("UNBOUNDED", 0),
        ("UNSATorUNBOUNDED", 0),
        ("UNKNOWN", 0),
        ("ERROR", 1),
    ] {
        let script = format!("echo ====={status}=====");
        let ran = solve_flat(MINIMIZE_INT, &script, &script, "--cores 1").exits(code);
        assert_eq!(ran.stdout, format!("====={status}=====\n"));
    }
}

#[test]
fn unsat_or_unbounded_under_a_bound_is_settled_without_the_bound() {
    let unsure = "echo =====UNSATorUNBOUNDED=====";
    for (without_bound, end) in
        [(unsure, "=====UNBOUNDED====="), ("found 7; echo ==========", "==========")]
    {
        let second = format!(
            "if grep -q int_le $3; then touch bounded; {unsure}; \
             elif [ -e bounded ]; then {without_bound}; else sleep 600; fi"
        );
        let ran = solve_minimum("found 7; sleep 600", &second, "--cores 2 --restart-time 0.1");
        assert_eq!(ran.stdout, format!("x = 7;\n----------\n{end}\n"));
    }
}

#[test]
fn a_solver_that_takes_json_is_compiled_for_in_text() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mzn", "constraint false;");
    let script = r#"case "$*" in
        --compile*'--fzn-format fzn'*) echo 'solve satisfy;' > $5 ;;
        --compile*) echo '{ "variables": {} }' > $5 ;;
        *) echo =====UNSATISFIABLE===== ;;
    esac"#;
    assert_eq!(with_stand_in(&sandbox, script, "m.mzn").stdout, "=====UNSATISFIABLE=====\n");
}

#[test]
fn a_compressed_model_finds_its_data_and_its_includes() {
    if !has_program("minizinc") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("in/ruler.mzn", RULER);
    for (name, compression, text) in [
        ("in/model.MZN.gz", Compression::Gzip, "include \"ruler.mzn\";"),
        ("5.dzn.xz", Compression::Xz, "\u{feff}marks = 5;"),
        ("wrong.json.zst", Compression::Zstd, "{\"marks\": }"),
    ] {
        let file = fs::File::create(sandbox.path(name)).unwrap();
        compression.pack(file, |out| out.write_all(text.as_bytes())).unwrap();
    }
    let ran = sandbox.run("portfolio solve 5.dzn.xz in/model.MZN.gz --cores 1").exits(0);
    assert!(ran.stdout.ends_with("length 11\n----------\n==========\n"), "{ran:#?}");
    sandbox.run("portfolio solve in/ruler.mzn wrong.json.zst").fails_with("wrong.json.zst:");
}

#[test]
fn gecode_finds_optima_and_prints_the_models_own_output() {
    if !has_program("minizinc") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("ruler.mzn", RULER);
    sandbox.write("6.dzn", "marks = 6;");
    let ran = sandbox.run("portfolio solve 6.dzn ruler.mzn --cores 2").exits(0);
    assert!(ran.stdout.ends_with("length 17\n----------\n==========\n"), "{ran:#?}");
    let length = |line: &str| line.strip_prefix("length ")?.parse().ok();
    let lengths: Vec<u32> = ran.stdout.lines().filter_map(length).collect();
    assert!(
        lengths.len() > 1 && lengths.is_sorted_by(|earlier, later| earlier > later),
        "{ran:#?}"
    );

    for (model, output) in [
        (
            "var 1..9: x; constraint x mod 4 = 3; solve maximize 2 * x;",
            "x = 7;\n----------\n==========\n",
        ),
        ("array[1..2] of var bool: b; constraint b[1] > b[2];", "b = [true, false];\n----------\n"),
        ("var 1..3: x; var 1..3: y; constraint x < y /\\ y < x;", "=====UNSATISFIABLE=====\n"),
    ] {
        sandbox.write("m.mzn", model);
        let ran = sandbox.run("portfolio solve m.mzn --cores 1").exits(0);
        assert!(ran.stdout.ends_with(output), "{ran:#?}");
    }
    sandbox.run("portfolio solve ruler.mzn").fails_with("marks");
}

#[test]
fn gecode_finds_the_solutions_that_it_would_find_without_us() {
    if !has_program("minizinc") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("solvers.toml", "[[solver]]\nminizinc = 'gecode'");
    // With no search annotation, Gecode would branch first on a variable in as many constraints as `end`.
    let jobs = "array[1..5] of var 0..60: at; var 0..60: end;
        constraint forall(i in 1..5)(at[i] + i <= end);
        constraint forall(i in 1..4)(at[i] + i <= at[i + 1] \\/ at[i + 1] + 1 <= at[i]);";
    for goal in ["minimize end", "maximize -end", r#"minimize end; output ["\(at)"]"#] {
        sandbox.write("m.mzn", format!("{jobs} solve {goal};"));
        let mut plain = Command::new("minizinc");
        plain.args(["--solver", "gecode", "-a", "m.mzn"]).current_dir(sandbox.root());
        let plain = Ran::from(plain.output().unwrap()).exits(0).stdout;
        assert!(plain.ends_with("----------\n==========\n"), "{plain}");
        let ours = sandbox.run("portfolio solve m.mzn --solvers solvers.toml --cores 1").exits(0);
        assert_eq!(ours.stdout, plain, "{goal}");
    }
}

#[test]
fn gecode_is_suspended_and_killed_though_it_leaves_the_process_group() {
    if !has_program("minizinc") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("ruler.mzn", format!("{RULER} marks = 15;"));
    let mut child = start(sandbox.command("portfolio solve ruler.mzn --cores 1 --waiting-time 0"));
    eventually("one runs and one is suspended", || count(&sandbox, "fzn-gecode") == (1, 1));
    child.kill().unwrap();
    child.wait().unwrap();
    eventually("all are gone", || processes(&sandbox).is_empty());
}

#[test]
fn a_knowledge_base_of_models_holds_their_histories_and_gives_a_schedule() {
    if !has_program("minizinc") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("models/ruler.mzn", RULER);
    sandbox.write("models/5.dzn", "marks = 5;");
    sandbox.write("models/data/6.json", r#"{"marks": 6}"#);
    for _ in 0..2 {
        sandbox.run("portfolio build models --out models/base.json").exits(0);
    }
    let table =
        tailcut_portfolio::PerformanceTable::load(&sandbox.path("models/base.json")).unwrap();
    let runs = table.rows().iter().flat_map(|row| &row.runs);
    assert_eq!(
        runs.map(|run| run.improvements.last().unwrap().value).collect::<Vec<_>>(),
        [11.0, 11.0, 17.0, 17.0]
    );
    let instance = "models/ruler.mzn models/5.dzn --method sunny --cores 1";
    let ran = sandbox.run(&format!("portfolio schedule models/base.json {instance}")).exits(0);
    assert!(ran.stdout.contains("core 1: gecode"), "{ran:#?}");
    let ran = sandbox.run(&format!("portfolio solve {instance} --base models/base.json")).exits(0);
    assert!(ran.stdout.ends_with("length 11\n----------\n==========\n"), "{ran:#?}");
}
