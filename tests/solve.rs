//! `tailcut solve` and `tailcut cutoffs`, as a user runs them.

mod common;

use std::{
    fs::{self, File},
    io::Write,
    process::{Command, Stdio},
};

use common::{Ran, Sandbox, has_program, pigeonhole};
use serde_json::json;
use tailcut_instances::Source;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sat.cnf", "p cnf 3 3\n1 0\n-1 -2 0\n2 3 0\n");
    sandbox.write("unsat.cnf", pigeonhole(6));
    sandbox.write("hopeless.cnf", pigeonhole(30));
    sandbox
}

#[test]
fn answers_follow_the_competition() {
    let sandbox = sandbox();
    assert!(sandbox.run("solve sat.cnf").exits(10).stdout.ends_with("s SATISFIABLE\nv 1 -2 3 0\n"));
    assert!(sandbox.run("solve unsat.cnf").exits(20).stdout.ends_with("s UNSATISFIABLE\n"));
    let unknown = sandbox.run("solve hopeless.cnf --engine lookahead --timeout 50ms").exits(0);
    assert!(unknown.stdout.ends_with("c the time limit was reached\ns UNKNOWN\n"));
    sandbox.run("solve unsat.cnf --exit-zero").exits(0);
    sandbox.run("solve missing.cnf").fails_with("missing.cnf");
    sandbox.run("solve sat.cnf --strategy lubi").exits(2);
}

#[test]
fn json_has_the_promised_keys() {
    let sandbox = sandbox();
    let answer = sandbox
        .run("solve sat.cnf --json --engine cdcl --strategy luby --threads 1 --seed 7")
        .exits(10)
        .json();
    assert_eq!((&answer["status"], &answer["model"]), (&json!("SAT"), &json!([1, -2, 3])));
    assert_eq!(
        answer["winner"],
        json!({"engine": "cdcl", "strategy": "luby:scale=1,factor=2", "seed": 7})
    );
    for key in ["seconds", "restarts", "nodes", "backtracks", "ticks"] {
        assert!(answer["stats"][key].is_number(), "{key}");
    }
    sandbox.write("square.txt", "1 . .\n. . 1\n. 1 2\n");
    assert_eq!(
        sandbox.run("solve square.txt --json").exits(10).json()["square"],
        json!([[1, 2, 3], [2, 3, 1], [3, 1, 2]])
    );
}

#[test]
fn clashing_givens_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("clash.txt", "2 . .\n. . .\n2 . .\n");
    let printed = sandbox.run("solve clash.txt").exits(20).stdout;
    assert!(printed.contains("row 1") && printed.contains("row 3"), "{printed}");
}

#[test]
fn only_a_strategy_that_may_never_refute_gets_a_warning() {
    let sandbox = sandbox();
    let warns = |spec: &str| {
        sandbox
            .run(&format!("solve sat.cnf --engine lookahead --strategy {spec}"))
            .exits(10)
            .stderr
            .contains("never finish")
    };
    assert_eq!(["fixed:5", "sequence:1,2", "luby", "auto"].map(warns), [true, true, false, false]);
}

#[test]
fn rate_accepts_the_proofs() {
    if !has_program("rate") {
        return;
    }
    let sandbox = sandbox();
    sandbox.write(
        "sparse.cnf",
        "p cnf 300000 4\n7 300000 0\n-7 300000 0\n7 -300000 0\n-7 -300000 0\n",
    );
    sandbox.write("square.txt", "1 2 .\n. . 3\n. . .\n");
    sandbox.run("convert square.txt square.cnf").exits(0);
    for (problem, formula) in
        [("unsat.cnf", "unsat.cnf"), ("sparse.cnf", "sparse.cnf"), ("square.txt", "square.cnf")]
    {
        for options in [
            "--threads 1",
            "--threads 3 --proof-format binary",
            "--strategy luby --on-restart forget",
        ] {
            sandbox.run(&format!("solve {problem} --proof proof {options}")).exits(20);
            let checked: Ran = Command::new("rate")
                .args([formula, "proof"])
                .current_dir(sandbox.root())
                .output()
                .unwrap()
                .into();
            assert!(checked.exits(0).stdout.contains("s VERIFIED"), "{problem} {options}");
        }
    }
}

#[test]
fn a_proof_or_an_answer_that_cannot_be_written_is_an_error() {
    let sandbox = sandbox();
    sandbox.run("solve unsat.cnf --proof no/folder").fails_with("cannot write");
    sandbox.run("solve unsat.cnf --proof ./unsat.cnf").fails_with("also an input");
    sandbox.run("solve unsat.cnf --proof proof --engine lookahead").fails_with("writes no proof");
    assert_eq!(sandbox.read("unsat.cnf"), pigeonhole(6));
    let Ok(full) = File::create("/dev/full") else { return };
    assert_eq!(
        sandbox
            .run("solve unsat.cnf --proof /dev/full")
            .fails_with("cannot write the proof")
            .stdout,
        ""
    );
    Ran::from(sandbox.command("solve sat.cnf").stdout(full).output().unwrap())
        .fails_with("No space");
}

#[test]
fn a_proof_overwrites_only_an_earlier_proof() {
    let sandbox = sandbox();
    sandbox.run("convert sat.cnf packed.cnf.xz").exits(0);
    let others = [
        ("bare.cnf", "1 2 0\n-1 0\n"),
        ("grid", "1 .\n. 1\n"),
        ("notes.txt", "my notes\n"),
        ("odd.drat", "p cnf 1 1\n1 0\n"),
    ];
    others.iter().for_each(|(name, text)| sandbox.write(name, text));
    for name in others.map(|(name, _)| name).into_iter().chain(["sat.cnf", "packed.cnf.xz"]) {
        let before = fs::read(sandbox.path(name)).unwrap();
        sandbox.run(&format!("solve unsat.cnf --proof {name}")).fails_with("is no proof");
        assert_eq!(fs::read(sandbox.path(name)).unwrap(), before);
    }
    for name in ["p.drat", "p.txt", "p.gz", "binary --proof-format binary"] {
        for _ in 0..2 {
            sandbox.run(&format!("solve unsat.cnf --proof {name}")).exits(20);
        }
    }
}

#[test]
fn a_proof_is_whole_when_compressed_or_on_standard_output() {
    let sandbox = sandbox();
    let solve = |proof: &str| format!("solve unsat.cnf --threads 1 --proof {proof}");
    sandbox.run(&solve("plain")).exits(20);
    let proof = sandbox.read("plain");
    assert!(proof.ends_with("\n0\n"));
    for name in ["p.drat.gz", "p.drat.xz", "p.drat.zst", "p.drat.bz2"] {
        sandbox.run(&solve(name)).exits(20);
        assert_ne!(fs::read(sandbox.path(name)).unwrap(), proof.as_bytes());
        assert_eq!(Source::open(sandbox.path(name)).unwrap().into_text().unwrap(), proof);
    }
    for name in ["-", "/dev/stdout", "out"] {
        let file = File::create(sandbox.path("out")).unwrap();
        sandbox.command(&solve(name)).stdout(file).status().unwrap();
        let printed = sandbox.read("out");
        assert!(printed.starts_with(&proof) && printed.ends_with("s UNSATISFIABLE\n"), "{name}");
    }
    assert!(!sandbox.path("-").exists());
}

#[test]
fn progress_lines_replace_only_earlier_ones() {
    let sandbox = sandbox();
    sandbox.run("solve unsat.cnf --progress sat.cnf").fails_with("would destroy it");
    sandbox.run("solve unsat.cnf --proof earlier").exits(20);
    sandbox.run("solve unsat.cnf --proof earlier --progress sat.cnf").exits(1);
    assert!(sandbox.read("earlier").ends_with("0\n"));
    sandbox.run("solve unsat.cnf --progress both --proof both").fails_with("also an input");
    sandbox.write("lines", r#"{"seconds":0.5,"done":null,"remaining":{"p10":0.1,"p50":null}}"#);
    sandbox.run("solve unsat.cnf --progress lines").exits(20);
}

#[test]
fn a_time_in_a_strategy_is_in_seconds() {
    let sandbox = sandbox();
    let command = "solve unsat.cnf --engine lookahead --threads 1 --json --strategy luby:scale=1h";
    let answer = sandbox.run(command).exits(20).json();
    assert_eq!(answer["winner"]["strategy"], "luby:scale=3600s,factor=2");
    let command =
        "solve unsat.cnf --engine lookahead --threads 1 --json --strategy luby:scale=100s";
    let stats = &sandbox.run(command).exits(20).json()["stats"];
    assert!(stats["backtracks"].as_u64() > Some(100) && stats["restarts"] == 0, "{stats}");
    sandbox.run("solve sat.cnf --strategy fixed:2s --unit nodes").fails_with("is in seconds");
    sandbox.run("solve sat.cnf --timeout 1h30m").exits(10);
}

#[test]
fn a_model_chooses_its_engine() {
    let sandbox = sandbox();
    for engine in ["lookahead", "cdcl"] {
        tailcut::Model::built_in(engine).unwrap().save(sandbox.path("model.json")).unwrap();
        let answer = sandbox.run("solve unsat.cnf --model model.json --json").exits(20).json();
        assert_eq!(answer["winner"]["engine"], engine);
    }
}

#[test]
fn flags_of_output_shape_the_answer_of_a_slurm_job_and_do_not_keep_it_from_its_check() {
    let sandbox = sandbox();
    sandbox.write("square.txt", "1 . .\n. . 1\n. 1 2\n");
    let stand_ins = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/slurm");
    for file in ["sat.cnf", "square.txt"] {
        let solve = |flags: &str| {
            let mut command = sandbox.command(&format!("solve {file} --slurm 2 {flags}"));
            command.env("PATH", format!("{stand_ins}:{}", std::env::var("PATH").unwrap()));
            Ran::from(command.output().unwrap()).exits(10)
        };
        assert_eq!(solve("-n -q").stdout, "s SATISFIABLE\n");
        assert!(solve("-n").stdout.ends_with("\ns SATISFIABLE\n"));
        let answer = solve("-n --json").json();
        assert!(
            answer["status"] == "SAT" && answer["model"].is_null() && answer["square"].is_null()
        );
    }
}

#[test]
fn a_path_that_the_shell_has_split_gets_a_hint() {
    let sandbox = sandbox();
    sandbox.write("my formula.cnf", "p cnf 1 1\n1 0\n");
    sandbox.run("solve my formula.cnf").fails_with("split the path `my formula.cnf`");
}

#[test]
fn a_reader_that_leaves_early_gets_no_complaint() {
    let sandbox = sandbox();
    for command in [
        "solve sat.cnf",
        "solve sat.cnf --json",
        "solve unsat.cnf --proof -",
        "predict sat.cnf",
        "cutoffs luby",
        "generate qwh --order 9 --holes 9",
        "man",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = Ran::from(sandbox.command(command).stdout(writer).output().unwrap());
        assert!(
            !ran.stderr.contains("pipe") && !ran.stderr.contains("panic"),
            "{command}: {ran:?}"
        );
    }
}

#[test]
fn a_signal_ends_it_even_while_it_waits_for_input() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let sandbox = Sandbox::new();
        let mut child = sandbox
            .command("solve -")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        // More than a pipe holds: once it is written, the program is reading, with its handlers set.
        let mut input = child.stdin.take().unwrap();
        input.write_all("p cnf 2 999999\n".as_bytes()).unwrap();
        input.write_all("1 2 0\n".repeat(100_000).as_bytes()).unwrap();
        // SAFETY: this only sends a signal, to our own child.
        unsafe { libc::kill(child.id() as i32, signal) };
        let printed = Ran::from(child.wait_with_output().unwrap()).exits(0).stdout;
        assert!(printed.contains("backtracks") && printed.ends_with("interrupted\ns UNKNOWN\n"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_ends_in_unknown_with_its_reason() {
    let answer = sandbox()
        .run("solve hopeless.cnf --engine lookahead --memory-limit 1M --json")
        .exits(0)
        .json();
    assert_eq!(
        (&answer["status"], &answer["reason"]),
        (&json!("UNKNOWN"), &json!("the memory limit was reached"))
    );
}

#[test]
fn cutoffs_are_printed_one_a_line() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("cutoffs luby:scale=10 --count 4").exits(0).stdout, "10\n10\n20\n10\n");
    assert!(
        sandbox.run("cutoffs geometric --count 100").stdout.ends_with("\n18446744073709551615\n")
    );
    sandbox.run("cutoffs glucose").fails_with("no list of cutoffs");
}
