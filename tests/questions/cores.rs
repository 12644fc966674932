use rand::Rng;
use serde_json::from_value;

use crate::{
    common::{Sandbox, pigeonhole},
    formulas::{Formula, random},
};

#[test]
fn a_core_has_no_solution_and_each_of_its_lines_is_needed() {
    let (sandbox, mut cores) = (Sandbox::new(), 0);
    for seed in 0..60 {
        let random = &mut random(seed);
        let formula = Formula::random(9, random.random_range(35..70), seed as usize % 3, random);
        if !formula.solutions().is_empty() {
            continue;
        }
        sandbox.write("f.cnf", formula.text());
        let answer = sandbox.run("solve f.cnf --core core.cnf --json --threads 1").exits(20).json();
        let core = Formula::parse(&sandbox.read("core.cnf"));
        assert!(core.solutions().is_empty() && answer["core"]["minimal"] == true);

        let numbers: Vec<usize> = from_value(answer["core"]["clauses"].clone()).unwrap();
        let given = [formula.clauses, formula.xors].concat();
        let named = Vec::from_iter(numbers.iter().map(|number| given[number - 1].clone()));
        assert_eq!(named, [core.clauses.clone(), core.xors.clone()].concat());
        for line in 0..named.len() {
            let mut smaller = core.clone();
            match line.checked_sub(core.clauses.len()) {
                None => smaller.clauses.remove(line),
                Some(xor) => smaller.xors.remove(xor),
            };
            assert!(!smaller.solutions().is_empty(), "seed {seed}, line {line}");
        }
        cores += 1;
    }
    assert!(cores > 25, "{cores}");
}

#[test]
fn the_core_of_a_square_is_the_givens_that_leave_a_cell_no_symbol() {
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
    let ran = sandbox.run("solve pigeons.cnf --core core.cnf --timeout 4").exits(20);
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
