//! `tailcut run`

use std::{
    collections::HashSet,
    fs::{self, File},
    io::Write,
    process::Stdio,
};

use tailcut_predictor::{LoggedRun, RunLog};

use crate::{
    common::{Ran, Sandbox},
    watch::{eventually, signal},
};

fn script(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("job.sh", text);
    sandbox
}

fn column(log: &str, index: usize) -> Vec<&str> {
    log.lines().skip(1).map(|row| row.split(',').nth(index).unwrap()).collect()
}

#[test]
fn only_the_winner_is_heard_and_every_run_is_logged() {
    let sandbox = script(
        "echo out $1; echo err $TAILCUT_SEED >&2
         case $(wc -l < times.csv) in 1) sleep 600 ;; 2) exit 3 ;; *) exit 10 ;; esac",
    );
    let command =
        "run --strategy sequence:0.2,600,600 --threads 1 --log times.csv -- sh job.sh {seed}";
    let ran = sandbox.run(command).exits(10);
    let log = sandbox.read("times.csv");
    assert_eq!(column(&log, 3), ["cutoff", "exit 3", "exit 10"]);
    assert_eq!(column(&log, 1), ["0", "0", "1"]);
    let seed = column(&log, 2)[2];
    assert_eq!((ran.stdout, ran.stderr), (format!("out {seed}\n"), format!("err {seed}\n")));
}

#[test]
fn workers_run_at_the_same_time() {
    let sandbox = script("touch at.$1; until [ $(ls at.* | wc -l) = 3 ]; do sleep 0.01; done");
    sandbox.run("run --strategy none --threads 3 --timeout 60 -- sh job.sh {seed}").exits(0);
}

#[test]
fn a_seed_repeats_the_seeds_and_a_log_grows() {
    let sandbox = Sandbox::new();
    for seed in ["--seed 5", "--seed 5", "", ""] {
        sandbox
            .run(&format!("run --strategy none --threads 1 --repeat 3 --log log {seed} true"))
            .exits(0);
    }
    let log = sandbox.read("log");
    let seeds = column(&log, 2);
    assert_eq!((seeds.len(), &seeds[..3]), (12, &seeds[3..6]));
    assert_eq!(seeds.iter().collect::<HashSet<_>>().len(), 9);
}

#[test]
fn much_output_on_both_streams_arrives_whole() {
    let sandbox =
        script("head -c 3000000 /dev/zero >&2; head -c 5000000 /dev/zero; echo x >/dev/stderr");
    let ran = sandbox.run("run --strategy none --threads 2 -- sh job.sh");
    assert_eq!((ran.code, ran.stdout.len(), ran.stderr.len()), (Some(0), 5_000_000, 3_000_002));
}

#[test]
fn every_run_reads_the_whole_input() {
    let sandbox = script("if mkdir first 2>/dev/null; then head -c 100000; exit 1; fi; cat");
    let input: String = (0..100_000).map(|number| format!("{number}\n")).collect();
    sandbox.write("input", &input);
    let mut command = sandbox.command("run --strategy none --threads 3 -- sh job.sh");
    let ran =
        Ran::from(command.stdin(File::open(sandbox.path("input")).unwrap()).output().unwrap());
    assert!(ran.code == Some(0) && ran.stdout == input);
}

#[test]
fn an_input_that_never_ends_holds_nothing_up() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("run -- head -n 1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"first\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"first\n");
}

#[test]
fn arguments_reach_the_program_as_they_are() {
    let sandbox = Sandbox::new();
    let text = "$(touch made); * {x} 'a b'";
    let ran = Ran::from(sandbox.command("run -- echo").arg(text).output().unwrap()).exits(0);
    assert_eq!(ran.stdout, format!("{text}\n"));
}

#[test]
fn a_command_that_always_fails_is_given_up_with_its_last_words() {
    let sandbox = script("echo no such flag >&2; exit 3");
    sandbox
        .run("run --max-failures 4 -- sh job.sh")
        .fails_with("code 3\n    no such flag")
        .fails_with("4 failed runs in a row");
    sandbox
        .run("run --runs 2 -- sh job.sh")
        .fails_with("every run has failed")
        .fails_with("no such flag");
    sandbox.run("run --success 2,3 -- sh job.sh").exits(3);
    sandbox.run("run --success 10 --max-failures 1 -- true").fails_with("code 0");
}

#[test]
fn the_memory_limit_counts_grandchildren() {
    // `tail` keeps all of a line that does not end.
    let sandbox = script("(head -c 100000000 /dev/zero; sleep 600) | tail -n 1");
    let command =
        "run --strategy none --threads 1 --memory-limit 30M --max-failures 1 -- sh job.sh";
    sandbox.run(command).fails_with("passed its memory limit");
}

#[test]
fn mistakes_are_named_before_anything_runs() {
    let sandbox = script("touch ran");
    sandbox.run("run -- /nowhere/minisat").fails_with("apt-get install minisat");
    sandbox.run("run -- ./job.sh").fails_with("not an executable file");
    sandbox.run("run --strategy glucose -- sh job.sh").fails_with("luby");
    sandbox.run("run --log job.sh -- true").fails_with("log to another");
    sandbox.write("empty", "");
    for command in ["sh job.sh ./empty", "sh job.sh --input=empty"] {
        sandbox.run(&format!("run --log empty -- {command}")).fails_with("also an input");
    }
    assert_eq!(sandbox.read("empty"), "");
    sandbox.run("run").exits(2);
    assert_eq!(sandbox.read("job.sh"), "touch ran");
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("run -- echo answer");
    let full = File::options().write(true).open("/dev/full").unwrap();
    Ran::from(command.stdout(full).output().unwrap()).fails_with("No space left");
}

#[test]
fn our_flags_after_the_program_get_a_warning_unless_dashes_come_first() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("run echo {seed} --timeout 2 --threads=1").exits(0);
    assert!(ran.stderr.contains("`echo` gets `--timeout` and `--threads=1`"), "{ran:#?}");
    assert!(ran.stdout.ends_with(" --timeout 2 --threads=1\n"), "{ran:#?}");
    for command in ["-- echo --timeout 2", "echo --seed={seed} --other", "echo --seed {seed}"] {
        assert_eq!(sandbox.run(&format!("run {command}")).exits(0).stderr, "");
    }
}

#[test]
fn cutting_off_every_run_is_reported_on_the_way_and_at_the_end() {
    let sandbox = Sandbox::new();
    let said = File::create(sandbox.path("said")).unwrap();
    let mut command = sandbox.command("run --strategy fixed:20ms --threads 1 -- sleep 600");
    let mut child = command.stdin(Stdio::null()).stderr(said).spawn().unwrap();
    let warning = "`fixed:0.02s` has cut off every run, the longest after 0.02 s";
    eventually("it warns", || sandbox.read("said").contains(warning));
    signal(child.id(), "INT");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(sandbox.read("said").matches(warning).count(), 2);

    let ran = sandbox.run("run --strategy fixed:600 --timeout 0.1 -- sleep 600").exits(124);
    assert!(ran.stderr.contains("`fixed:600s`") && !ran.stderr.contains("cut off"), "{ran:#?}");
}

#[test]
fn a_log_on_standard_output_is_not_overwritten() {
    let sandbox = Sandbox::new();
    for name in ["-", "/dev/stdout", "all"] {
        let mut command =
            sandbox.command(&format!("run --strategy none --threads 1 --log {name} -- echo won"));
        assert!(
            command.stdout(File::create(sandbox.path("all")).unwrap()).status().unwrap().success()
        );
        let all = sandbox.read("all");
        assert!(all.starts_with("time,solved,") && all.ends_with("exit 0\nwon\n"), "{all}");
    }
}

#[test]
fn failed_runs_count_among_the_runs_and_are_logged_as_failed() {
    // Only every fourth run succeeds.
    let sandbox = script("echo >> runs; exit $(($(wc -l < runs) % 4 != 0))");
    let run = "run --strategy none --threads 1 --runs 10 --max-failures 4";
    sandbox.run(&format!("{run} --log times.csv --log-dir logs -- sh job.sh")).exits(0);
    assert_eq!(sandbox.read("runs").len(), 10);
    let succeeds = Vec::from_iter((1..=10).map(|run| run % 4 == 0));
    let endings = succeeds.iter().map(|&succeeds| if succeeds { "exit 0" } else { "exit 1" });
    assert_eq!(column(&sandbox.read("times.csv"), 3), Vec::from_iter(endings));

    let log = RunLog::at(sandbox.path("logs"));
    assert_eq!(log.files().unwrap().len(), 10);
    for (file, succeeds) in log.files().unwrap().iter().zip(succeeds) {
        let record = LoggedRun::load(file).unwrap().record;
        assert_eq!((record.finished, record.failed), (succeeds, !succeeds));
        // A reader of version 1 knows no failures, and must refuse them.
        assert_eq!(fs::read_to_string(file).unwrap().contains(r#""version":1,"#), succeeds);
    }

    let replay = "bench --replay logs --deadline 1h --strategy none --json";
    let none = &sandbox.run(replay).exits(0).json()["strategies"][0];
    // Beginning at each run in turn, a success comes after 3, 2, 1, 0, 3, 2, 1, 0, 5 and 4 failures.
    assert_eq!((&none["solved"], &none["restarts"]), (&10.into(), &2.1.into()));
}
