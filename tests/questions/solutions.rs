use std::{
    collections::BTreeSet,
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use rand::Rng;
use serde_json::{from_value, json};

use crate::{
    common::{Sandbox, has_program, pigeonhole},
    formulas::{Formula, joined, literals, random},
};

fn empty_square(order: usize) -> String {
    format!("{}\n", ". ".repeat(order)).repeat(order)
}

#[test]
fn every_solution_comes_once_with_any_projection_assumptions_and_xor_lines() {
    let (sandbox, mut total) = (Sandbox::new(), 0);
    for seed in 0..120 {
        let random = &mut random(seed);
        let formula = Formula::random(11, random.random_range(0..35), seed as usize % 3, random);
        let assumed = literals(seed as usize % 4 / 2, 11, random);
        let shown = Vec::from_iter((1..=11).filter(|_| seed % 5 < 2 || random.random_bool(0.5)));
        let (comment, mut flags) = match seed % 5 {
            0 | 1 => Default::default(),
            2 => (format!("c ind {} 0\n", joined(&shown, " ")), String::new()),
            3 => (format!("c p show {} 0\n", joined(&shown, " ")), String::new()),
            _ => ("c ind 1 0\n".to_owned(), format!("--project {}", joined(&shown, ","))),
        };
        flags.extend(assumed.iter().map(|lit| format!(" --assume {lit}")));
        sandbox.write("f.cnf", comment + &formula.text());

        let project = |all: Vec<i32>| {
            Vec::from_iter(all.into_iter().filter(|lit| shown.contains(&lit.abs())))
        };
        let expected =
            BTreeSet::from_iter(formula.assuming(&assumed).solutions().into_iter().map(project));
        let ran = sandbox.run(&format!("solve f.cnf --all --json {flags}"));
        let answer = ran.exits(if expected.is_empty() { 20 } else { 10 }).json();
        let mut listed: Vec<Vec<i32>> = from_value(answer["solutions"].clone()).unwrap();
        listed.sort();
        assert_eq!((&answer["count"], &answer["complete"]), (&json!(expected.len()), &json!(true)));
        assert_eq!(listed, Vec::from_iter(expected), "seed {seed}");
        total += listed.len();
    }
    assert!(total > 3000, "{total}");
}

#[test]
fn the_known_numbers_of_squares_sudokus_and_queens_come_out() {
    let sandbox = Sandbox::new();
    sandbox.write("4.txt", empty_square(4));
    let answer = sandbox.run("solve 4.txt --all --json").exits(10).json();
    let squares: BTreeSet<Vec<Vec<u8>>> = from_value(answer["solutions"].clone()).unwrap();
    assert_eq!((squares.len(), &answer["count"]), (576, &json!(576)));
    assert_eq!(sandbox.run("solve 4.txt --sudoku --count --json").json()["count"], 288);

    // The first row can be any of 120, each with the same number of the 161,280 squares.
    sandbox.write("5.txt", empty_square(5).replacen(". . . . .", "1 2 3 4 5", 1));
    assert_eq!(sandbox.run("solve 5.txt --count --json").json()["count"], 161_280 / 120);

    let (mut queens, cell) =
        (Formula { variables: 81, ..Formula::default() }, |at| (at / 9, at % 9));
    queens.clauses.extend((0..9).map(|row| Vec::from_iter(9 * row + 1..=9 * row + 9)));
    for (one, other) in (0..81).flat_map(|one: i32| (0..one).map(move |other| (one, other))) {
        let (rows, columns) = (cell(one).0 - cell(other).0, (cell(one).1 - cell(other).1).abs());
        if rows == 0 || columns == 0 || rows == columns {
            queens.clauses.push(vec![-one - 1, -other - 1]);
        }
    }
    sandbox.write("queens.cnf", queens.text());
    assert_eq!(sandbox.run("solve queens.cnf --count --json").json()["count"], 352);
}

#[test]
fn a_limit_of_two_tells_whether_there_is_just_one() {
    let sandbox = Sandbox::new();
    for (square, count, is_complete) in
        [("1 2 .\n2 . .\n. . .", 1, true), ("1 . .\n. . .\n. . .", 2, false)]
    {
        sandbox.write("square.txt", square);
        let answer = sandbox.run("solve square.txt --max-solutions 2 --json").exits(10).json();
        assert_eq!((&answer["count"], &answer["complete"]), (&json!(count), &json!(is_complete)));
    }
}

#[test]
fn what_only_another_engine_can_solve_is_listed_too() {
    let sandbox = Sandbox::new();
    sandbox.write("pigeons.cnf", pigeonhole(20));
    assert_eq!(sandbox.run("solve pigeons.cnf --count --json").exits(20).json()["complete"], true);
    sandbox.write("square.pls", sandbox.run("generate qwh --order 50 --holes 1300").stdout);
    assert_eq!(sandbox.run("solve square.pls --max-solutions 2 --json").json()["count"], 2);
}

#[test]
fn long_xors_are_counted_as_lines_or_clauses_with_projections_and_assumptions() {
    let (sandbox, (mut system, solution)) =
        (Sandbox::new(), Formula::linear_system(50, 4, &mut random(1)));
    // A variable that comes twice cancels out.
    system.xors.iter_mut().for_each(|line| line.extend([1, 1]));
    sandbox.write("lines.cnf", system.text());
    sandbox.run("convert lines.cnf clauses.cnf").exits(0);
    assert!(!sandbox.read("clauses.cnf").contains("\nx"));
    // The last four variables are free, and decide all others.
    let last = solution[49];
    for file in ["lines.cnf", "clauses.cnf"] {
        for (flags, count) in [
            (String::new(), 16),
            ("--project 48-50".to_owned(), 8),
            (format!("--assume {last}"), 8),
            (format!("--assume {last} --project 49-50"), 2),
        ] {
            let answer =
                sandbox.run(&format!("solve {file} --count --json --timeout 5m {flags}")).json();
            assert_eq!(
                (&answer["count"], &answer["complete"]),
                (&json!(count), &json!(true)),
                "{file} {flags}"
            );
        }
        let free = joined(&solution[46..], ",");
        for (first, code) in [(solution[0], 10), (-solution[0], 20)] {
            sandbox.run(&format!("solve {file} --assume {first},{free} --timeout 5m")).exits(code);
        }
    }
}

#[test]
fn a_count_says_on_which_variables_it_is_projected_and_why() {
    let sandbox = Sandbox::new();
    let clauses = "1 2 0\n3 4 0\n";
    sandbox.write("plain.cnf", format!("p cnf 4 2\n{clauses}"));
    sandbox.write("show.cnf", format!("p cnf 4 2\nc p show 2 1 0\n{clauses}"));
    for (arguments, sentence, projection) in [
        ("plain.cnf", "9 solutions, and there are no more", json!(null)),
        (
            "show.cnf",
            "3 solutions, and there are no more; projected on 2 variables (1-2), as `c p show` in line 2 asks",
            json!({"variables": [1, 2], "source": "c p show", "line": 2}),
        ),
        (
            "show.cnf --project 4,1 --project 3-4",
            "6 solutions, and there are no more; projected on 3 variables (1,3-4), as --project asks",
            json!({"variables": [1, 3, 4], "source": "--project", "line": null}),
        ),
    ] {
        let count = |flag| sandbox.run(&format!("solve {arguments} --count {flag}")).exits(10);
        assert_eq!(count("").stdout, format!("s SATISFIABLE\nc {sentence}\n"));
        assert_eq!(count("--json").json()["projection"], projection);
    }
}

#[test]
fn an_endless_list_is_streamed_and_ends_at_a_time_limit_or_a_closed_pipe() {
    let sandbox = Sandbox::new();
    sandbox.write("free.cnf", "p cnf 100 1\n1 2 0\n");
    let answer = sandbox.run("solve free.cnf --count --timeout 0.2 --json").json();
    assert!(answer["complete"] == false && answer["reason"].is_string(), "{answer}");

    let mut child = sandbox.command("solve free.cnf --all").stdout(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(BTreeSet::from_iter(lines.skip(1).take(1000)).len(), 1000);
    assert_eq!(child.wait().unwrap().code(), Some(141));
}

#[test]
fn a_projection_must_name_variables_of_the_formula() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", "p cnf 3 1\n1 2 0\n");
    sandbox.write("square.txt", empty_square(3));
    sandbox.run("solve f.cnf --project 2-4").fails_with("names variable 4");
    sandbox.run("solve f.cnf --project 1-268435455").fails_with("names variable 268435455");
    sandbox.write("wide.cnf", "p cnf 268435455 1\n1 2 0\n");
    sandbox.run("solve wide.cnf --project 1-268435455").fails_with("in no clause");
    sandbox.run("solve square.txt --project 1").fails_with("a square has none");
}

#[test]
fn xor_lines_mean_what_they_do_to_cryptominisat() {
    if !has_program("cryptominisat5") {
        return;
    }
    let (sandbox, mut codes) = (Sandbox::new(), BTreeSet::new());
    for seed in 0..30 {
        sandbox.write("f.cnf", Formula::random(24, 22, 16, &mut random(seed)).text());
        let theirs = Command::new("cryptominisat5").arg(sandbox.path("f.cnf")).output().unwrap();
        let ours = sandbox.run("solve f.cnf --threads 1").exits(theirs.status.code().unwrap());
        if ours.code == Some(10) {
            sandbox.write("theirs", theirs.stdout);
            sandbox.run("check f.cnf theirs").exits(0);
        }
        codes.extend(ours.code);
    }
    assert_eq!(codes, [10, 20].into());
}
