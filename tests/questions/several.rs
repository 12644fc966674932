use serde_json::json;

use crate::common::{Sandbox, pigeonhole, random_formula};

fn folder() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("all/a.cnf", "p cnf 1 1\n1 0\n");
    sandbox.write("all/b.cnf", "p cnf 1 1\n1 one 0\n");
    sandbox.write("all/c.cnf", pigeonhole(3));
    sandbox.write("all/d.txt", "1 .\n. .\n");
    sandbox
}

#[test]
fn a_bad_file_costs_only_its_row() {
    let sandbox = folder();
    let ran = sandbox.run("solve all missing.cnf --json").fails_with("2 files of 5");
    let results = ran.json()["results"].as_array().unwrap().clone();
    let statuses = Vec::from_iter(results.iter().map(|result| result["status"].as_str().unwrap()));
    assert_eq!(statuses, ["SAT", "ERROR", "UNSAT", "SAT", "ERROR"]);
    assert!(results[1]["error"].as_str().unwrap().contains("line 2"));
    assert_eq!(
        (&results[3]["file"], &results[3]["square"]),
        (&json!("all/d.txt"), &json!([[1, 2], [2, 1]]))
    );
}

#[test]
fn analyze_reads_the_table_with_its_time_outs_and_errors() {
    let sandbox = folder();
    sandbox.write("all/hard.cnf", random_formula(2000, 10_000));
    sandbox.run("solve all --timeout 2 --csv all/times.csv").exits(1);
    // The second time, the table is in the folder.
    let table = sandbox.run("solve all --timeout 2 --csv all/times.csv").exits(1).stdout;
    assert_eq!(table.lines().count(), 6, "{table}");
    let ran = sandbox.run("analyze all/times.csv").exits(0);
    assert!(ran.stdout.contains("Of 4 runs on 4 instances, 1 timed out"), "{ran:?}");
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text_in_the_table() {
    let sandbox = Sandbox::new();
    sandbox.write("=1+1.cnf", "p cnf 1 1\n1 0\n");
    sandbox.run("solve =1+1.cnf --csv times.csv").exits(0);
    assert!(sandbox.read("times.csv").contains("\n./=1+1.cnf,SAT,"));
}

#[test]
fn what_is_for_one_problem_is_refused() {
    folder().run("solve all --proof proof.drat").fails_with("--proof is for one problem");
}

#[test]
fn a_completed_square_is_written_as_csv() {
    let sandbox = folder();
    sandbox.run("solve all/d.txt --out done.csv").exits(10);
    assert_eq!(sandbox.read("done.csv"), "1,2\n2,1\n");
}
