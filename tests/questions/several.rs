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
    sandbox.run("solve all --timeout 1 --csv all/times.csv").exits(1);
    // The second time, the table is in the folder.
    let table = sandbox.run("solve all --timeout 1 --csv all/times.csv").exits(1).stdout;
    assert_eq!(table.lines().count(), 6, "{table}");
    assert!(sandbox.read("all/times.csv").contains("hard.cnf,UNKNOWN,"));
    // On a busy machine an easy file may time out too.
    let timed_out = table.matches("UNKNOWN").count();
    let ran = sandbox.run("analyze all/times.csv").exits(0);
    assert!(
        ran.stdout.contains(&format!("Of 4 runs on 4 instances, {timed_out} timed out")),
        "{ran:?}"
    );
}

/// One solution, none, a line that is cut short, and two solutions.
const PUZZLES: &str = "12.4341221434321\n1....1..........\n12.434122143432\n..343412..434321\n";

#[test]
fn each_puzzle_of_a_collection_has_its_own_answer() {
    let sandbox = Sandbox::new();
    sandbox.write("four.txt", PUZZLES);
    let ran = sandbox.run("solve four.txt -q").fails_with("four.txt#3, line 3");
    let start =
        "s SATISFIABLE\n1 2 3 4\n3 4 1 2\n2 1 4 3\n4 3 2 1\ns UNSATISFIABLE\ns UNKNOWN\ns SAT";
    assert!(ran.stdout.starts_with(start), "{ran:?}");

    let json = sandbox.run("solve four.txt --count --json").exits(1).json();
    let counts = Vec::from_iter((0..4).map(|index| json["results"][index]["count"].as_u64()));
    assert_eq!(counts, [Some(1), Some(0), None, Some(2)]);

    sandbox.write("a.cnf", "p cnf 1 1\n1 0\n");
    sandbox.run("solve four.txt a.cnf --csv all.csv").fails_with("1 problem of 5");
    let table = sandbox.read("all.csv");
    let rows = Vec::from_iter(table.lines());
    assert!(rows[1].starts_with("four.txt#1,SAT,") && rows[1].ends_with(",1234341221434321"));
    assert!(rows[2].contains("row 1, column 1 and row 2, column 2"), "{table}");
    assert!(rows[5].starts_with("a.cnf,SAT,"), "{table}");
    sandbox.run("analyze all.csv").exits(0);

    sandbox.run("solve four.txt --out done.csv").fails_with("--puzzle");
    sandbox.run("solve four.txt --puzzle 2").exits(20);
}

#[test]
fn check_reads_the_answers_to_a_collection() {
    let sandbox = Sandbox::new();
    let sound = PUZZLES.replace("12.434122143432\n", "");
    sandbox.write("puzzles.txt", &sound);
    sandbox.write("others.txt", sound.replace("..34", "..43"));
    sandbox.write("text", sandbox.run("solve puzzles.txt").exits(0).stdout);
    sandbox.write("json", sandbox.run("solve puzzles.txt --json --csv csv").exits(0).stdout);
    for answers in ["text", "json", "csv"] {
        sandbox.run(&format!("check puzzles.txt {answers}")).exits(0);
        sandbox
            .run(&format!("check others.txt {answers}"))
            .fails_with("others.txt#3: the answer is wrong");
    }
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
