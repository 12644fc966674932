use rand::Rng;
use serde_json::from_value;

use crate::{
    common::{Sandbox, pigeonhole},
    formulas::{Formula, joined, literals, random},
};

#[test]
fn a_core_has_no_solution_and_each_of_its_lines_and_assumptions_is_needed() {
    let (sandbox, mut cores) = (Sandbox::new(), 0);
    for seed in 0..90 {
        let random = &mut random(seed);
        let assumed = literals(seed as usize % 2 * 4, 9, random);
        let clauses = random.random_range(35..70) - 7 * assumed.len();
        let formula = Formula::random(9, clauses, seed as usize % 3, random);
        if !formula.assuming(&assumed).solutions().is_empty() {
            continue;
        }
        sandbox.write("f.cnf", formula.text());
        let command = format!(
            "solve f.cnf --core core.cnf --json --threads 1 --assume={}",
            joined(&assumed, ",")
        );
        let answer = sandbox.run(&command).exits(20).json();
        let core = Formula::parse(&sandbox.read("core.cnf"));
        assert!(core.solutions().is_empty() && answer["core"]["minimal"] == true);

        let numbers: Vec<usize> = from_value(answer["core"]["clauses"].clone()).unwrap();
        let given = [formula.clauses, formula.xors].concat();
        let named = Vec::from_iter(numbers.iter().map(|number| given[number - 1].clone()));
        let needed: Vec<i32> =
            from_value(answer["core"]["assumptions"].clone()).unwrap_or_default();
        let (clauses, units) = core.clauses.split_at(core.clauses.len() - needed.len());
        assert_eq!(named, [clauses, &core.xors].concat());
        assert!(units.concat() == needed && needed.iter().all(|lit| assumed.contains(lit)));
        for line in 0..named.len() + needed.len() {
            let mut smaller = core.clone();
            match line.checked_sub(core.clauses.len()) {
                None => smaller.clauses.remove(line),
                Some(xor) => smaller.xors.remove(xor),
            };
            assert!(!smaller.solutions().is_empty(), "seed {seed}, line {line}");
        }
        cores += 1;
    }
    assert!(cores > 45, "{cores}");
}

#[test]
fn an_assumption_that_is_not_needed_stays_out_of_the_core() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", "p cnf 3 2\n1 2 0\n2 3 0\n");
    sandbox.run("solve f.cnf --assume -1,-2,3 --core core.cnf").exits(20);
    assert_eq!(
        sandbox.read("core.cnf"),
        "c a minimal core has 1 of the clauses and 2 of the assumptions\np cnf 3 3\n1 2 0\n-1 0\n-2 0\n"
    );
}

#[test]
fn the_core_of_a_square_has_no_completion_and_each_of_its_givens_is_needed() {
    let sandbox = Sandbox::new();
    sandbox.write("square.txt", "1 2 . .\n. . 3 .\n. . 4 .\n3 . . .\n");
    let ran = sandbox.run("solve square.txt --core core.csv").exits(20);
    assert!(ran.stdout.contains("of the givens\nc "), "{ran:?}");
    let core = sandbox.read("core.csv");
    sandbox.run("solve core.csv").exits(20);
    for (place, _) in core.match_indices(char::is_numeric) {
        sandbox.write("smaller.csv", format!("{}.{}", &core[..place], &core[place + 1..]));
        sandbox.run("solve smaller.csv").exits(10);
    }
}

#[test]
fn when_time_runs_out_the_core_so_far_is_written_and_said_to_be_so() {
    // Counting refutes this at once, and clause learning, which shrinks the core, never does.
    let sandbox = Sandbox::new();
    sandbox.write("pigeons.cnf", pigeonhole(20));
    let solve =
        |seconds| sandbox.run(&format!("solve pigeons.cnf --core core.cnf --timeout {seconds}"));
    // On a slow machine, the time may run out before the refutation.
    let ran =
        (0..9).map(|power| solve(1 << power)).find(|ran| ran.code != Some(0)).unwrap().exits(20);
    assert!(ran.stdout.contains("may not be minimal"), "{ran:?}");
    assert!(sandbox.read("core.cnf").contains("may not be minimal"));
    sandbox.run("solve core.cnf").exits(20);
}

#[test]
fn no_core_is_written_for_a_solution_or_over_the_input() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", "p cnf 1 1\n1 0\n");
    sandbox.run("solve f.cnf --core core.cnf").exits(10);
    assert!(!sandbox.path("core.cnf").exists());
    sandbox.run("solve f.cnf --core f.cnf").fails_with("also an input");
}
