//! `tailcut run` on commands that print probes, and `tailcut tune` on such a command.

use std::fs;

use serde_json::{Value, json};

use crate::common::{Ran, Sandbox, log_moody_runs};

/// Succeeds soon with an even seed, and shows that in its probe. With an odd one it never ends.
const MOODY: &str = r#"
    gloom=$(($1 % 2)) bursts=0
    while [ $gloom = 1 ] || [ $((bursts += 1)) -le 4 ]; do
        for line in 0 1 2 3 4; do echo "c probe gloom=$gloom"; done
        sleep 0.01
    done
    echo "solved $2""#;

fn script(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("job.sh", text);
    sandbox
}

fn logged(sandbox: &Sandbox, folder: &str) -> Vec<Value> {
    let mut files = Vec::from_iter(
        fs::read_dir(sandbox.path(folder)).unwrap().map(|file| file.unwrap().path()),
    );
    files.sort();
    files.iter().map(|file| serde_json::from_slice(&fs::read(file).unwrap()).unwrap()).collect()
}

#[test]
fn probe_lines_are_logged_and_left_out_of_the_output() {
    let sandbox = script(
        "echo first; echo probe fixed=2/8 backtracks=$TAILCUT_PROBES left=7
         echo % probe fixed=3/8 backtracks=5 new=1; echo probe failed; printf last",
    );
    let ran = sandbox.run("run --strategy none --runs 1 --log-dir logs -- sh job.sh").exits(0);
    assert_eq!(ran.stdout, "first\nprobe failed\nlast");
    assert!(ran.stderr.contains("`new` is ignored"), "{ran:#?}");
    let [run] = &logged(&sandbox, "logs")[..] else { panic!() };
    assert_eq!(
        run["subject"]["series"],
        json!([{"name": "fixed", "whole": 8.0}, {"name": "left"}])
    );
    let trace = &run["record"]["trace"];
    assert_eq!(
        (&trace["series"], &trace["backtracks"]),
        (&json!([[2.0, 3.0], [7.0, 7.0]]), &json!([1, 5]))
    );
}

#[test]
fn patterns_pick_probes_out_of_a_usual_log_and_leave_it_whole() {
    let sandbox = script("echo level:4 >&2; echo glue:9 >&2; echo level:6 >&2");
    let run = r"run --strategy none --runs 1 --log-dir logs --watch level:(?<level>\d+) --watch glue:(?<glue>.*)";
    assert_eq!(
        sandbox.run(&format!("{run} -- sh job.sh")).exits(0).stderr,
        "level:4\nglue:9\nlevel:6\n"
    );
    let series = &logged(&sandbox, "logs")[0]["record"]["trace"]["series"];
    assert_eq!(*series, json!([[0.0, 9.0, 9.0], [4.0, 4.0, 6.0]]));
    sandbox.run(&format!("{run} -- echo glue:high")).fails_with("finds `high` for `glue`");
}

#[test]
fn an_instance_is_known_by_the_content_of_its_files() {
    let sandbox = script("echo probe a=1");
    for (name, content) in [("a", "1"), ("b", "1"), ("c", "2")] {
        sandbox.write(name, content);
        sandbox
            .run(&format!("run --runs 1 --log-dir logs -- sh job.sh {{seed}} --in={name}"))
            .exits(0);
    }
    let [a, b, c] =
        &Vec::from_iter(logged(&sandbox, "logs").into_iter().map(|run| run["subject"].clone()))[..]
    else {
        panic!()
    };
    assert!(a["fingerprint"] == b["fingerprint"] && a["fingerprint"] != c["fingerprint"]);
    assert_eq!((&c["instance"], &c["engine"]), (&json!("c"), &json!("command sh")));
}

/// With `model.json`, trained on runs like those of `MOODY`.
fn trained() -> Sandbox {
    let sandbox = script(MOODY);
    log_moody_runs(&sandbox, 2, true);
    sandbox.run("train logs --out model.json").exits(0);
    sandbox
}

#[test]
fn a_model_trained_on_logged_runs_gives_up_the_runs_that_would_never_end() {
    let sandbox = trained();
    for strategy in ["adaptive", "dynamic"] {
        let run = format!("run --strategy {strategy} --model model.json --threads 1 --seed 9");
        let flags = format!("--timeout 600 --repeat 6 --log {strategy}.csv");
        let ran = sandbox.run(&format!("{run} {flags} -- sh job.sh {{seed}} new"));
        assert_eq!(ran.exits(0).stdout, "solved new\n");
        // One worker gets past a run with an odd seed only by giving it up.
        let log = sandbox.read(&format!("{strategy}.csv"));
        assert!(log.contains("cutoff") && log.matches("exit 0").count() == 6, "{log}");
    }
    sandbox
        .run("run --model model.json -- echo probe joy=1")
        .fails_with("(gloom), not on those of");
    sandbox.run("run --model model.json --strategy luby -- true").fails_with("uses no model");
}

#[test]
fn a_run_that_hangs_is_given_up_and_a_quiet_last_phase_still_ends() {
    let sandbox = trained();
    sandbox.write("job.sh", "mkdir first && last=600; echo probe gloom=0; sleep ${last:-1}");
    sandbox.run("run --model model.json --threads 1 --timeout 300 -- sh job.sh").exits(0);
}

#[test]
fn a_program_that_is_slow_to_start_is_learned_from_its_first_line() {
    let sandbox = Sandbox::new();
    log_moody_runs(&sandbox, 20, true);
    let ran = sandbox.run("train logs --horizon 0.01 --out model.json").exits(0);
    assert!(ran.stdout.contains("if gloom."), "{ran:#?}");
}

#[test]
fn a_program_that_restarts_in_place_is_started_once() {
    let sandbox = script(
        "echo >> starts; run=0; trap 'run=$((run + 1))' USR1
         while [ $run -lt 3 ]; do echo probe run=$run number=$run; sleep 0.01; done; echo done",
    );
    let command = "run --in-place --strategy sequence:0.05,0.05,0.05,60 --threads 1 --log-dir logs";
    assert_eq!(sandbox.run(&format!("{command} -- sh job.sh")).exits(0).stdout, "done\n");
    assert_eq!(sandbox.read("starts"), "\n");
    let runs = logged(&sandbox, "logs");
    assert_eq!(runs.len(), 4);
    for run in runs {
        let numbers = run["record"]["trace"]["series"][0].as_array().cloned().unwrap_or_default();
        assert!(numbers.iter().all(|number| number.as_f64() == run["index"].as_f64()), "{run}");
        assert_eq!(numbers.is_empty(), run["index"] == 3);
        assert_eq!(run["record"]["finished"], run["index"] == 3);
    }
    sandbox.run("run --in-place -- echo probe a=1").fails_with("must number the runs");
}

#[test]
fn what_cannot_be_watched_or_learned_is_named() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("run --log-dir logs -- true").exits(0).stderr.contains("printed no probe"));
    sandbox.run("run --strategy adaptive -- true").fails_with("log runs with --log-dir");
    sandbox.run("run --watch (?<a>1) -- true").fails_with("--watch needs --log-dir");
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/predictor/models/cdcl.json");
    let ran =
        Ran::from(sandbox.command("run --model").args([model, "--", "true"]).output().unwrap());
    ran.fails_with("trained on `cdcl`, not on the runs of a command");
}

/// Which strategy is recommended depends on the clock, and is tested on simulated programs.
#[test]
fn tuning_a_command_that_often_fails_logs_every_run_and_gives_a_command_that_works() {
    let sandbox = script(r#"[ $(($1 % 8)) = 0 ] && echo "solved $2""#);
    (0..3).for_each(|instance| sandbox.write(&format!("in/{instance}"), instance.to_string()));
    sandbox.write("in/copy", "0");
    let result = sandbox.run("tune in --budget 10h --deadline 600 --json -- sh job.sh {seed}");
    let result = result.exits(0).json();
    let [scored, trained] =
        ["instances", "tuning_instances"].map(|key| result[key].as_array().unwrap());
    assert!(scored.len() == 1 && trained.len() == 2 && !trained.contains(&scored[0]), "{result}");

    let runs = logged(&sandbox, "tuned/logs");
    let failed = runs.iter().filter(|run| run["record"]["failed"] == true).count();
    let caveat = format!("{failed} of the 200 logged runs failed.");
    assert!(failed > 0 && result["caveats"][0].as_str().unwrap().starts_with(&caveat), "{result}");
    let none = &result["strategies"][0];
    assert_eq!((&none["solved"], runs.len()), (&json!(30), 200));

    // Among 30 trials, some had more than ten failures before their success.
    let command = result["recommendation"]["command"].as_str().unwrap();
    assert!(command.contains("--max-failures "), "{command}");
    let ran = sandbox.run(&command.replace("tailcut run", "run --seed 1 --threads 1"));
    assert_eq!(ran.exits(0).stdout, "solved FILE\n");
}
