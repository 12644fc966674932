use serde_json::{Value, from_value};

use crate::{
    common::{Sandbox, random_formula},
    formulas::{Formula, joined, literals, random},
};

/// Returns whether some assumptions failed.
fn check(answer: &Value, formula: &Formula, assumed: &[i32]) -> bool {
    let solutions = formula.assuming(assumed).solutions();
    if answer["status"] == "SAT" {
        let model: Vec<i32> = from_value(answer["model"].clone()).unwrap();
        assert!(solutions.iter().any(|solution| solution.starts_with(&model)), "{answer}");
        return false;
    }
    let failed: Vec<i32> = from_value(answer["failed"].clone()).unwrap();
    assert!(failed.iter().all(|lit| assumed.contains(lit)), "{answer}");
    assert!(formula.assuming(&failed).solutions().is_empty(), "{answer}");
    !failed.is_empty()
}

#[test]
fn a_model_obeys_the_assumptions_and_the_failed_ones_leave_none() {
    let (sandbox, mut failures) = (Sandbox::new(), 0);
    for seed in 0..40 {
        let random = &mut random(seed);
        let (formula, assumed) =
            (Formula::random(10, 16, seed as usize % 2, random), literals(3, 10, random));
        sandbox.write("f.cnf", formula.text());
        let answer =
            sandbox.run(&format!("solve f.cnf --json --assume {}", joined(&assumed, ","))).json();
        failures += usize::from(check(&answer, &formula, &assumed));
    }
    assert!((5..35).contains(&failures), "{failures}");
}

#[test]
fn each_call_of_an_incremental_file_sees_the_clauses_before_it() {
    let (sandbox, mut failures) = (Sandbox::new(), 0);
    for seed in 0..10 {
        let random = &mut random(seed);
        let (all, mut text, mut calls) =
            (Formula::random(10, 40, 0, random), "p inccnf\n".to_owned(), Vec::new());
        for (call, clauses) in all.clauses.chunks(5).enumerate() {
            let assumed = literals(call % 4, 10, random);
            text.extend(clauses.iter().map(|clause| format!("{} 0\n", joined(clause, " "))));
            text += &format!("a {} 0\n", joined(&assumed, " "));
            calls.push((
                Formula { clauses: all.clauses[..5 * call + 5].to_vec(), ..all.clone() },
                assumed,
            ));
        }
        sandbox.write("f.icnf", text);
        let answer = sandbox.run("solve f.icnf --json").json();
        assert_eq!(answer["calls"].as_array().unwrap().len(), calls.len());
        for (place, (formula, assumed)) in calls.iter().enumerate() {
            failures += usize::from(check(&answer["calls"][place], formula, assumed));
        }
    }
    assert!(failures > 5, "{failures}");
}

#[test]
fn the_failed_assumptions_are_a_line_of_their_own() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", "p cnf 3 1\n-1 3 0\n");
    let ran = sandbox.run("solve f.cnf -q --assume -3,2,1").exits(20);
    assert_eq!(ran.stdout, "s UNSATISFIABLE\nf 1 -3 0\n");
    sandbox.run("solve f.cnf --assume 4").fails_with("names variable 4");
}

#[test]
fn a_limit_ends_a_hopeless_call_and_keeps_the_answers_before_it() {
    let sandbox = Sandbox::new();
    let hopeless = random_formula(2000, 10_000);
    sandbox.write("f.cnf", &hopeless);
    let clauses = hopeless.split_once('\n').unwrap().1;
    sandbox.write("f.icnf", format!("p inccnf\na 1 0\n{clauses}a 1 0\na 2 0\n"));
    let mut limits = vec![("--timeout 0.2", "the time limit was reached")];
    limits.extend(
        cfg!(target_os = "linux").then_some(("--memory-limit 1M", "the memory limit was reached")),
    );
    for (limit, reason) in limits {
        for question in ["--assume 1", "--assume 1 --count", "--assume 1 --core core.cnf"] {
            let answer =
                sandbox.run(&format!("solve f.cnf --json {question} {limit}")).exits(0).json();
            assert!(answer["status"] == "UNKNOWN" && answer["reason"] == reason, "{answer}");
        }
        // On a slow machine, the limit may come before the first answer, or even while the file is read.
        let printed = sandbox.run(&format!("solve f.icnf {limit}")).exits(0).stdout;
        assert!(printed.ends_with(&format!("c {reason}\ns UNKNOWN\n")), "{printed}");
        assert_eq!(printed.contains("c call 2"), printed.contains("s SATISFIABLE"), "{printed}");
    }
}
