//! `tailcut portfolio solve` with a table: where its features come from, and who runs.
//!
//! The tests wait for events, and not for times. The scheduler's own tests measure its turns.

use std::{collections::BTreeMap, fs::File};

use crate::{
    common::{Sandbox, has_program},
    samples::{RIGHT, scripts},
    watch::{eventually, run_logged, signal},
};

const SOLVE: &str = "portfolio solve a.cnf --solvers solvers.toml --base runs.csv --json --verbose";

/// Solvers `a` to `d` with these scripts. The `rows` of their table hold a size and their four times.
fn with_table(script: [&str; 4], rows: &[&str]) -> Sandbox {
    let solvers = Vec::from_iter(
        ["a", "b", "c", "d"].into_iter().zip(script).map(|(name, script)| (name, "", script)),
    );
    let sandbox = scripts(&solvers);
    let rows = rows.iter().cycle().take(20 * rows.len()).enumerate();
    let rows: String =
        rows.map(|(name, row)| format!("p{name},4,{}\n", row.replace('-', "timeout"))).collect();
    sandbox.write("runs.csv", format!("instance,cutoff,size,a,b,c,d\n{rows}"));
    sandbox
}

/// `a` solves the small instances, `b` the large, and `d` some of each.
fn by_size(script: [&str; 4]) -> Sandbox {
    with_table(script, &["1,1,-,-,3", "1,1,-,-,-", "9,-,1,-,3", "9,-,1,-,-", "9,-,1,-,-"])
}

/// What `portfolio solve` has said once it has its schedule and `holds` is true of that.
fn said_when(sandbox: &Sandbox, flags: &str, holds: impl Fn(&str) -> bool) -> String {
    let mut command = sandbox.command(&format!("{SOLVE} --timeout 600 {flags}"));
    let [out, errors] = ["answer", "said"].map(|name| File::create(sandbox.path(name)).unwrap());
    let (mut child, mut said) =
        (command.stdout(out).stderr(errors).spawn().unwrap(), String::new());
    eventually("the expected solvers run", || {
        said = sandbox.read("said");
        said.contains("schedule:") && said.ends_with('\n') && holds(&said)
    });
    signal(child.id(), "INT");
    child.wait().unwrap();
    said
}

/// The words of the schedule.
fn schedule(said: &str) -> Vec<&str> {
    said.split_once("schedule:").unwrap().1.lines().next().unwrap().split_whitespace().collect()
}

/// Each time that a solver gets a core or loses it.
fn events(said: &str) -> impl Iterator<Item = (&str, bool)> {
    said.lines().filter_map(|line| match Vec::from_iter(line.split_whitespace())[..] {
        [_, _, solver, "starts" | "resumes"] => Some((solver, true)),
        [_, _, solver, "is", "suspended"] | ["warning:", solver, "exited", ..] => {
            Some((solver, false))
        }
        _ => None,
    })
}

/// The solvers that get a core once the schedule is known, in order.
fn turns(said: &str) -> String {
    let events = events(said.split_once("schedule:").unwrap().1);
    events.filter_map(|(solver, runs)| runs.then_some(solver)).collect()
}

fn running(said: &str) -> String {
    let last_events = BTreeMap::from_iter(events(said));
    last_events.into_iter().filter_map(|(solver, runs)| runs.then_some(solver)).collect()
}

#[test]
fn cma_gives_its_solvers_their_shares_in_turns() {
    // Shares go by the root of the total time: three quarters for `a`, and one for `b`.
    let sandbox = with_table(["sleep 600"; 4], &["1,0.9,-,-,-", "1,-,0.1,-,-"]);
    let said = said_when(&sandbox, "--method cma --cores 1", |said| turns(said).len() >= 5);
    let ["a", a, "s", "beside", "b", b, "s"] = schedule(&said)[..] else { panic!("{said}") };
    let [a, b] = [a, b].map(|seconds| seconds.parse::<f64>().unwrap());
    assert!((a / (a + b) - 0.75).abs() < 0.01 && turns(&said).contains("abab"), "{said}");
}

#[test]
fn rsr_wg_runs_what_solves_the_neighbours_and_gives_an_idle_core_to_the_best_overall() {
    let sandbox =
        with_table(["sleep 600"; 4], &["1,-,-,1,-", "9,-,-,-,1", "9,-,-,-,1", "9,2,-,-,1"]);
    sandbox.write("features", "size 1");
    let flags = "--features features --method rsr-wg --cores 2";
    let said = said_when(&sandbox, flags, |said| running(said) == "cd");
    assert!(matches!(schedule(&said)[..], ["c", _, "s", "|", "d", _, "s"]), "{said}");
}

#[test]
fn after_a_crash_sunny_runs_the_best_solver_not_yet_tried() {
    let sandbox = by_size(["sleep 600", "exit 3", "sleep 600", "sleep 600"]);
    sandbox.write("features", "[9]");
    // `a` and `d` solve as many, and `a` is quicker.
    let flags = "--features features --method sunny --cores 1";
    let said = said_when(&sandbox, flags, |said| said.contains("b exited") && running(said) == "a");
    assert!(!turns(&said).contains(['c', 'd']), "{said}");
}

#[test]
fn an_imported_table_is_used_with_the_features_of_a_command_or_a_file() {
    let sandbox = by_size(["sleep 600"; 4]);
    sandbox.write("size.sh", "echo c counting; echo SIZE; grep -c 'p cnf 2 2' $1");
    sandbox.write(
        "solvers.toml",
        format!("features = ['sh', 'size.sh']\n{}", sandbox.read("solvers.toml")),
    );
    sandbox.write("large", "size = 9");
    let first = |flags: &str| {
        let ran =
            sandbox.run(&format!("portfolio schedule runs.csv --method sunny --json {flags}"));
        ran.exits(0).json()["schedule"][0]["slots"][0]["solver"].clone()
    };
    assert_eq!([first("a.cnf --solvers solvers.toml"), first("--features large")], ["a", "b"]);
    let solve = format!("{SOLVE} --method sunny --cores 1 --feature-time 60 --timeout 600");
    sandbox.write("a.sh", format!("until grep -q schedule: said; do sleep 0.01; done; {RIGHT}"));
    let ran = run_logged(&sandbox, sandbox.command(&solve)).exits(10);
    assert!(ran.stderr.contains("schedule: a "), "{ran:#?}");

    sandbox.write("size.sh", "echo broken >&2; exit 4");
    let ran = run_logged(&sandbox, sandbox.command(&solve)).exits(10);
    assert!(
        ran.stderr.contains("without features: the feature command exited with code 4\n    broken")
    );
    sandbox.write("two", "1 2");
    sandbox.run(&format!("{solve} --features two")).fails_with("two: 2 values without names");
}

#[test]
fn a_base_is_built_with_the_feature_command_or_with_a_probing_run() {
    let sandbox = scripts(&[("right", "", RIGHT)]);
    let features = |input: &str| {
        let flags = "--solvers solvers.toml --feature-time 60 --out base.json";
        sandbox.run(&format!("portfolio build {input} {flags}")).exits(0);
        let base: serde_json::Value = serde_json::from_str(&sandbox.read("base.json")).unwrap();
        let names = base["features"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["name"].as_str().unwrap().to_owned());
        let values = base["instances"][0]["features"]
            .as_array()
            .unwrap()
            .iter()
            .map(serde_json::Value::as_f64);
        Vec::from_iter(names.zip(values))
    };
    assert!(features("a.cnf").contains(&("probing_cdcl_answered".to_owned(), Some(1.0))));
    sandbox.write(
        "solvers.toml",
        format!(
            "features = ['sh', '-c', 'echo lines $(wc -l < $0)']\n{}",
            sandbox.read("solvers.toml")
        ),
    );
    assert_eq!(features("a.cnf"), [("lines".to_owned(), Some(3.0))]);
    if has_program("minizinc") {
        sandbox.write("m.mzn", "int: n; var 1..n: x; constraint x > 2; solve satisfy;");
        sandbox.write("d.dzn", "n = 2;");
        sandbox.write("solvers.toml", "features = ['sh', '-c', 'echo n=$(tr -dc 0-9 < $1)', '{model}', '{data}']\n[[solver]]\nminizinc = 'gecode'");
        assert_eq!(features("m.mzn d.dzn"), [("n".to_owned(), Some(2.0))]);
        sandbox.write("d.dzn", "n = 9;");
        sandbox.write("solvers.toml", "[[solver]]\nminizinc = 'gecode'");
        assert!(
            features("m.mzn d.dzn")
                .contains(&("probing_log_solutions".to_owned(), Some(1_f64.ln_1p())))
        );
    }
}
