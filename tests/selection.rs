//! `tailcut portfolio evaluate` and `tailcut portfolio schedule`.

mod common;

use common::Sandbox;
use serde_json::json;

const RUNS: &str = include_str!("../portfolio/tests/fixtures/runs.csv");

/// The example of the SUNNY paper as p1 to p5, and far from them what makes s3 the backup.
const SUNNY: &str = "instance,s1,s2,s3,s4,f_x
new,T,T,T,T,0
p1,T,T,T,T,1
p2,T,593,T,T,2
p3,3,T,36,T,3
p4,T,T,1452,122,4
p5,278,T,T,60,5
far,T,T,1,T,100
";

fn sandbox_with(name: &str, content: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(name, content);
    sandbox
}

#[test]
fn an_evaluation_charges_the_features() {
    let sandbox = sandbox_with("runs.csv", RUNS);
    let result =
        sandbox.run("portfolio evaluate runs.csv --method knn -k 1 --json").exits(0).json();
    // Each instance gets the right solver after 3 s, which is too late for the one that needs 98 s.
    let (ours, single, best) = (13.25 + 23.0 + 33.0 + 1000.0, 10.25 + 20.0 + 2000.0, 158.25);
    let keys =
        ["solved", "instances", "par10", "single_best_par10", "virtual_best_par10", "gap_closed"];
    let expected =
        [3.0, 4.0, ours / 4.0, single / 4.0, best / 4.0, (single - ours) / (single - best)];
    assert_eq!(keys.map(|key| result[key].as_f64().unwrap()), expected);
    assert_eq!(result["own_folds"], true);
}

#[test]
fn a_scenario_charges_its_default_steps_and_those_that_they_require() {
    let scenario = concat!(env!("CARGO_MANIFEST_DIR"), "/portfolio/tests/fixtures/aslib");
    let mut command = Sandbox::new().command("portfolio evaluate --method knn -k 1 --json");
    let output = command.current_dir(scenario).arg(".").output().unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["par10"], (13.0 + 23.0 + 33.0 + 1000.0) / 4.0);
}

#[test]
fn the_schedule_of_the_sunny_paper_comes_with_its_reasons() {
    let sandbox = sandbox_with("runs.csv", SUNNY);
    let command = "portfolio schedule runs.csv new --cutoff 1800 --method sunny -k 5";
    let text = sandbox.run(command).exits(0).stdout;
    assert!(text.contains("core 1: s4 600 s, s1 600 s, s3 300 s, s2 300 s"), "{text}");
    assert!(
        text.contains("5 neighbours among 6 training instances") && !text.contains("far"),
        "{text}"
    );
    let result = sandbox.run(&format!("{command} --cores 2 --json")).exits(0).json();
    assert_eq!(result["schedule"][0]["slots"], json!([{ "solver": "s4", "seconds": 1800.0 }]));
}

#[test]
fn a_file_is_scheduled_by_its_own_features() {
    let sandbox = Sandbox::new();
    sandbox.write("small.cnf", "p cnf 2 2\n1 2 0\n-1 2 0\n");
    sandbox.write("new.cnf", "p cnf 2 2\n1 2 0\n1 -2 0\n");
    sandbox.write("large.cnf", "p cnf 9 3\n1 2 3 4 0\n-5 -6 -7 0\n8 9 1 0\n");
    sandbox.run("portfolio build large.cnf small.cnf --timeout 5 --out base.json").exits(0);
    let result = sandbox
        .run("portfolio schedule base.json new.cnf --method knn -k 1 --json")
        .exits(0)
        .json();
    assert_eq!(result["neighbours"][0]["instance"], "small.cnf");

    sandbox.write("other.csv", SUNNY);
    sandbox.run("portfolio schedule other.csv new.cnf").fails_with("features are not those");
    sandbox
        .run("portfolio schedule base.json absent.cnf")
        .fails_with("neither a file nor an instance");
}

#[test]
fn the_page_plots_one_to_sixteen_cores_and_keeps_names_as_text() {
    let sandbox = sandbox_with("runs.csv", &RUNS.replace("walk", "<script>"));
    let result = sandbox
        .run("portfolio evaluate runs.csv --method all --html page.html --json")
        .exits(0)
        .json();
    assert_eq!(result["evaluations"].as_array().unwrap().len(), 14 * 5);
    let page = sandbox.read("page.html");
    assert!(page.contains("<svg") && page.contains("&lt;script&gt;") && !page.contains("<script"));
}

#[test]
fn flags_settle_the_doubts_about_a_csv() {
    let text = "instance,solver,cpu (ms),wall (ms),status\na,x,900,1000,10\nb,x,2900,3000,20\nc,x,9000,9000,0\n";
    let sandbox = sandbox_with("runs.csv", text);
    sandbox.run("portfolio evaluate runs.csv").fails_with("choose with --column");
    sandbox.run("portfolio evaluate runs.csv --column wall").fails_with("--success 10,20");
    let flags = "--column wall --success 10,20";
    sandbox.run(&format!("portfolio build runs.csv {flags} --out base.json")).exits(0);
    for table in [&format!("runs.csv {flags}"), "base.json"] {
        let result = sandbox.run(&format!("portfolio evaluate {table} --json")).exits(0).json();
        assert_eq!(result["single_best_par10"], (1.0 + 3.0 + 90.0) / 3.0);
    }
}

#[test]
fn impossible_requests_are_refused() {
    let sandbox = sandbox_with("runs.csv", RUNS);
    sandbox.run("portfolio evaluate runs.csv --html runs.csv").fails_with("runs.csv");
    assert_eq!(sandbox.read("runs.csv"), RUNS);
    sandbox.run("portfolio evaluate runs.csv --timeout 101").fails_with("stopped after 100 s");
    sandbox.run("portfolio evaluate runs.csv --only optimization").fails_with("no instances");
    assert!(
        sandbox.run("portfolio evaluate runs.csv --method best").exits(2).stderr.contains("rsr-wg")
    );
}
