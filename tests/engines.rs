//! The engines beside clause learning, alone and under `auto`, as a user runs them.

mod common;

use std::fmt::Write;

use common::{Sandbox, pigeonhole, random_formula};
use serde_json::Value;

/// Says that an odd number of edges meet at one vertex of a torus, and an even number at the others.
fn tseitin(side: usize) -> String {
    let mut text = String::new();
    for (row, column) in (0..side * side).map(|vertex| (vertex / side, vertex % side)) {
        let edge = |row, column, way| 1 + 2 * (row % side * side + column % side) + way;
        let edges = [
            edge(row, column, 0),
            edge(row, column, 1),
            edge(row + 1, column, 0),
            edge(row, column + 1, 1),
        ];
        for signs in
            (0..16_u32).filter(|signs| (signs.count_ones() % 2 == 0) == (row + column == 0))
        {
            let sign = |bit: usize| if signs >> bit & 1 == 1 { "-" } else { "" };
            (0..4).for_each(|bit| write!(text, "{}{} ", sign(bit), edges[bit]).unwrap());
            text += "0\n";
        }
    }
    text
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    // The extra clause keeps it from being an exact cover.
    sandbox.write("pigeons.cnf", pigeonhole(25).replacen("p cnf", "c", 1) + "1 50 -99 0\n");
    sandbox.write("torus.cnf", tseitin(12));
    sandbox.write("hopeless.cnf", random_formula(2000, 10_000));
    sandbox
}

#[test]
fn auto_decides_what_clause_learning_cannot_and_repeats_exactly() {
    let sandbox = sandbox();
    sandbox.write("cover.cnf", pigeonhole(25));
    for (file, engines) in [
        ("pigeons", &["counting", "symmetry"][..]),
        ("cover", &["counting", "symmetry"]),
        ("torus", &["parity"]),
    ] {
        let solve = |threads| {
            let command = format!(
                "solve {file}.cnf --without factor --threads {threads} --json --timeout 5m"
            );
            let answer = sandbox.run(&command).exits(20).json();
            assert!(engines.iter().any(|&engine| answer["winner"]["engine"] == engine), "{answer}");
            answer["stats"]["ticks"].clone()
        };
        assert_eq!(solve(1), solve(1));
        solve(3);
    }
}

#[test]
fn each_engine_can_be_chosen_for_a_formula_or_a_square() {
    let sandbox = sandbox();
    sandbox.write("holes.cnf", pigeonhole(12));
    sandbox.write("few.cnf", tseitin(3));
    sandbox.write("square.txt", "1 2 3 4\n. . . .\n. . . .\n. . . .\n");
    for (arguments, code) in [
        ("holes.cnf --engine counting", 20),
        ("holes.cnf --engine symmetry", 20),
        ("torus.cnf --engine parity", 20),
        ("few.cnf --engine simulation", 20),
        ("square.txt --engine weighted --strategy luby:100", 10),
        ("square.txt --engine symmetry", 10),
        ("square.txt --engine simulation", 10),
    ] {
        let answer =
            sandbox.run(&format!("solve {arguments} --threads 2 --json")).exits(code).json();
        assert!(arguments.contains(answer["winner"]["engine"].as_str().unwrap()), "{answer}");
    }
}

#[test]
fn a_specialist_that_does_not_suit_says_why() {
    let sandbox = sandbox();
    for engine in ["counting", "symmetry", "parity", "simulation"] {
        let arguments = format!("hopeless.cnf --engine {engine}");
        let ran = sandbox.run(&format!("solve {arguments} --threads 2")).exits(0);
        assert!(ran.stdout.ends_with("s UNKNOWN\n"));
        assert_eq!(
            ran.stderr.matches(&format!("{engine} gives up: ")).count(),
            1,
            "{}",
            ran.stderr
        );
        sandbox.run(&format!("predict {arguments} --probe 1h")).fails_with("nothing to forecast");
        sandbox.run(&format!("solve {arguments} --proof proof")).fails_with("writes no proof");
        sandbox.run(&format!("solve {arguments} --strategy luby")).fails_with("makes no restarts");
    }
}

/// A knowledge base in which only one of the solvers solves anything.
fn write_base(sandbox: &Sandbox, solvers: [&str; 3], solves: usize) {
    let mut text = "instance,solver,time,status,log_variables\n".to_owned();
    for (instance, solver) in (0..90).map(|run| (run / 3, run % 3)) {
        let result = if solver == solves { "3,ok" } else { "10,timeout" };
        writeln!(text, "p{instance},{},{result},{instance}", solvers[solver]).unwrap();
    }
    sandbox.write("base.csv", text);
}

#[test]
fn a_users_knowledge_base_decides_who_gets_the_time() {
    let sandbox = Sandbox::new();
    // Local search solves each of these long before clause learning, if it gets the time.
    sandbox.write("random.cnf", random_formula(600, 2460));
    sandbox
        .write("square.pls", sandbox.run("generate qwh --order 30 --holes 330 --balanced").stdout);
    for file in ["random.cnf", "square.pls"] {
        let [for_cdcl, for_local] = [0, 1].map(|solves| {
            write_base(&sandbox, ["cdcl", "local", "weighted"], solves);
            sandbox
                .run(&format!("solve {file} --base base.csv --threads 1 --json"))
                .exits(10)
                .json()
        });
        let ticks = |answer: &Value| answer["stats"]["ticks"].as_u64().unwrap();
        assert_eq!(for_local["winner"]["engine"], "local", "{file}");
        assert!(
            ticks(&for_cdcl) > 2 * ticks(&for_local),
            "{file}: {} {}",
            for_cdcl["stats"],
            for_local["stats"]
        );
    }
}

#[test]
fn a_table_that_cannot_guide_our_engines_is_refused() {
    let sandbox = sandbox();
    write_base(&sandbox, ["minisat", "cadical", "kissat"], 0);
    sandbox.run("solve torus.cnf --base base.csv").fails_with("only minisat, cadical");
    write_base(&sandbox, ["cdcl", "local", "weighted"], 0);
    sandbox
        .run("solve torus.cnf --base base.csv --engine cdcl")
        .fails_with("leave one of them out");
    sandbox.run("solve torus.cnf --base base.csv --proof base.csv").fails_with("base.csv");
    sandbox.write("base.csv", sandbox.read("base.csv").replace("log_variables", "size"));
    sandbox.run("solve torus.cnf --base base.csv").fails_with("lacks the features");
    sandbox.run("solve torus.cnf --base missing.json").fails_with("missing.json");
}
