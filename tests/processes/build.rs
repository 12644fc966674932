//! `tailcut portfolio build`, and solving by what it has measured.

use std::{fs, thread, time::Duration};

use tailcut_portfolio::{PerformanceTable, Status};

use crate::{
    common::{LATIN_ONLY, Sandbox},
    samples::{RIGHT, scripts},
    watch::{AFTER, eventually, processes, run_logged, start},
};

const BUILD: &str = "portfolio build in --solvers solvers.toml --out base.json";

/// Adds the instances `in/NUMBER.cnf`, with that many clauses besides two. All have the model -1 2.
fn add_instances(sandbox: &Sandbox, numbers: impl IntoIterator<Item = usize>) {
    for number in numbers {
        let text = format!("p cnf 2 {}\n1 2 0\n-1 0\n{}", number + 2, "2 0\n".repeat(number));
        sandbox.write(&format!("in/{number:03}.cnf"), text);
    }
}

/// Two solvers that note each run in the file `calls`, and an instance for each number.
fn counting(instances: usize) -> Sandbox {
    let script = format!("echo >> calls; sleep 0.02; {RIGHT}");
    let sandbox = scripts(&[("first", "", &script), ("second", "", &script)]);
    add_instances(&sandbox, 0..instances);
    sandbox
}

fn calls(sandbox: &Sandbox) -> usize {
    fs::read(sandbox.path("calls")).map_or(0, |calls| calls.len())
}

fn statuses(sandbox: &Sandbox) -> Vec<Status> {
    let table = PerformanceTable::load(&sandbox.path("base.json")).unwrap();
    table.rows().iter().flat_map(|row| &row.runs).map(|run| run.status).collect()
}

fn stored_runs(sandbox: &Sandbox) -> Vec<std::path::PathBuf> {
    let files = fs::read_dir(sandbox.path("base.runs"))
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    files
        .filter(|file| {
            file.to_string_lossy().contains("-run-") && file.extension().unwrap() == "json"
        })
        .collect()
}

#[test]
fn time_outs_wrong_answers_and_unreadable_instances_are_told_apart() {
    let sandbox = scripts(&[
        ("honest", "", RIGHT),
        ("liar", "", "echo v 1 2 0"),
        ("denier", "", "echo s UNSATISFIABLE; exit 20"),
    ]);
    add_instances(&sandbox, [0]);
    sandbox.write("in/broken.cnf", "p cnf 1 1\nword 0\n");
    let ran = sandbox.run(&format!("{BUILD} --timeout 600 --threads 4")).exits(0);
    assert_eq!(statuses(&sandbox), [Status::Solved, Status::Failed, Status::Failed]);
    assert!(
        ran.stderr.contains("left out in/broken.cnf")
            && ran.stderr.contains("denier failed in 1 run"),
        "{ran:#?}"
    );
    let sandbox = scripts(&[("slow", "", "sleep 600")]);
    add_instances(&sandbox, [0]);
    sandbox.run(&format!("{BUILD} --timeout 0.1")).exits(0);
    assert_eq!(statuses(&sandbox), [Status::Timeout]);
}

#[test]
fn only_what_is_new_changed_or_cut_short_is_measured_again() {
    let sandbox = counting(2);
    let calls_after_build = |flags: &str| {
        sandbox.run(&format!("{BUILD} {flags}")).exits(0);
        calls(&sandbox)
    };
    assert_eq!([calls_after_build(""), calls_after_build("")], [4, 4]);
    add_instances(&sandbox, [2]);
    assert_eq!(calls_after_build(""), 6);
    fs::write(&stored_runs(&sandbox)[0], "{\"format\":").unwrap();
    assert_eq!(calls_after_build(""), 7);
    sandbox.write("in/000.cnf", "p cnf 2 1\n2 0\n");
    assert_eq!(calls_after_build(""), 9);
    sandbox.write("solvers.toml", sandbox.read("solvers.toml") + "args = ['--flag']");
    assert_eq!([calls_after_build(""), calls_after_build("--runs 2")], [12, 18]);
}

#[test]
fn being_killed_at_any_moment_loses_no_finished_run() {
    let sandbox = counting(12);
    let build = format!("{BUILD} --threads 2");
    fs::create_dir(sandbox.path("tmp")).unwrap();
    let mut finished = Vec::new();
    for delay in [0, 7, 19, 31, 43] {
        let before = calls(&sandbox);
        let mut command = sandbox.command(&build);
        command.env("TMPDIR", sandbox.path("tmp"));
        let mut child = start(command);
        eventually("a solver runs", || {
            calls(&sandbox) > before || child.try_wait().unwrap().is_some()
        });
        thread::sleep(Duration::from_millis(delay));
        child.kill().unwrap();
        child.wait().unwrap();
        eventually("all are gone", || processes(&sandbox).is_empty());
        assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0);
        finished = stored_runs(&sandbox)
            .into_iter()
            .map(|file| (fs::read(&file).unwrap(), file))
            .collect();
    }
    let before = calls(&sandbox);
    sandbox.run(&build).exits(0);
    assert_eq!(calls(&sandbox) - before, 24 - finished.len());
    assert!(finished.iter().all(|(contents, file)| fs::read(file).unwrap() == *contents));
    assert_eq!(statuses(&sandbox), [Status::Solved; 24]);
}

#[test]
fn shards_share_the_work_and_the_last_one_writes_the_table() {
    let sandbox = counting(4);
    for _ in 0..2 {
        let ran = sandbox.run(&format!("{BUILD} --shard 1/3")).exits(0);
        assert!(ran.stderr.contains("missing") && !sandbox.path("base.json").exists(), "{ran:#?}");
    }
    sandbox.run(&format!("{BUILD} --shard 3/3")).exits(0);
    sandbox.run(&format!("{BUILD} --merge 3")).fails_with("shard 2 of 3");
    sandbox.run(&format!("{BUILD} --shard 2/3")).exits(0);
    assert_eq!((calls(&sandbox), statuses(&sandbox)), (8, vec![Status::Solved; 8]));
}

#[test]
fn the_schedule_follows_the_instances_features() {
    let only = |test: &str| format!("[ $(wc -l < $1) {test} 50 ] || exit 1; {RIGHT}");
    let sandbox = scripts(&[("small", "", &only("-lt")), ("large", "", &only("-ge"))]);
    add_instances(&sandbox, [1, 2, 3, 4, 100, 110, 120, 130]);
    sandbox.run(&format!("{BUILD} --threads 4")).exits(0);
    // Now each answers if the schedule opens with it.
    for name in ["small", "large"] {
        sandbox.write(&format!("{name}.sh"), format!("{AFTER}; after 'schedule: {name}'; {RIGHT}"));
    }
    add_instances(&sandbox, [5, 140]);
    for (instance, solver) in [("005", "small"), ("140", "large")] {
        let flags = "--solvers solvers.toml --base base.json --method sunny --cores 1 --json -v";
        let command = sandbox.command(&format!("portfolio solve in/{instance}.cnf {flags}"));
        assert_eq!(run_logged(&sandbox, command).exits(10).json()["winner"]["solver"], solver);
    }
    sandbox.run("portfolio solve a.cnf --base base.json").fails_with("knows none of the solvers");
    sandbox.run("portfolio solve a.cnf --method sunny").fails_with("--base");
}

#[test]
fn each_puzzle_is_measured_and_a_sudoku_apart_from_its_latin_square() {
    let sandbox = Sandbox::new();
    sandbox.write("solvers.toml", "[[solver]]\nengine = 'cdcl'");
    sandbox.write("grid.txt", LATIN_ONLY);
    sandbox.write("sudoku.txt", LATIN_ONLY);
    sandbox.write("two.txt", "1..4.4..2..3....\n..123...........\n");
    let mut seen = Vec::new();
    for (arguments, has_solution) in [
        ("grid.txt", &[true][..]),
        ("sudoku.txt", &[false]),
        ("grid.txt --sudoku", &[false]),
        ("two.txt --sudoku", &[false, true]),
    ] {
        sandbox.run(&BUILD.replace(" in ", &format!(" {arguments} "))).exits(0);
        let new =
            Vec::from_iter(stored_runs(&sandbox).into_iter().filter(|run| !seen.contains(run)));
        let is_sat = |run| fs::read_to_string(run).unwrap().contains(r#""has_solution":true"#);
        let mut found = Vec::from_iter(new.iter().map(is_sat));
        found.sort();
        assert_eq!(found, has_solution, "{arguments}");
        assert_eq!(statuses(&sandbox), vec![Status::Solved; found.len()]);
        seen.extend(new);
    }
    assert!(sandbox.read("base.json").contains("two.txt#2"));

    let schedule = "portfolio schedule base.json two.txt";
    sandbox.run(&format!("{schedule} --sudoku")).fails_with("it holds 2 Sudokus");
    sandbox.run(&format!("{schedule} --sudoku --puzzle 2")).exits(0);
}

#[test]
fn a_table_is_imported() {
    let sandbox = Sandbox::new();
    sandbox.write("times.csv", "instance,solver,time\na,x,1\na,y,10\nb,x,10\nb,y,2\n");
    sandbox.run("portfolio build times.csv --cutoff 10 --out base.json").exits(0);
    assert_eq!(
        statuses(&sandbox),
        [Status::Solved, Status::Timeout, Status::Timeout, Status::Solved]
    );
    sandbox
        .run("portfolio build times.csv --cutoff 10 --out times.csv")
        .fails_with("also an input");
}

#[test]
fn mistakes_are_named_before_anything_is_measured() {
    let sandbox = counting(1);
    let build = "portfolio build in --solvers solvers.toml --out";
    sandbox.run(&format!("{build} in/000.cnf")).fails_with("also an input");
    sandbox.run(&format!("{build} solvers.toml")).fails_with("also an input");
    sandbox.run(&format!("{build} a.cnf")).fails_with("not a knowledge base");
    sandbox.run(&format!("{build} base.runs")).fails_with("the same name");
    sandbox.run(&format!("{build} nowhere/base.json")).fails_with("cannot write");
    sandbox.write(
        "solvers.toml",
        sandbox.read("solvers.toml") + "[[solver]]\ncommand = ['/nowhere/cadical']",
    );
    sandbox.run(BUILD).fails_with("apt-get install cadical");
    assert_eq!(calls(&sandbox), 0);
}
