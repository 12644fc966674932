use tailcut_instances::{Claim, Problem, Source};

/// `ok`, or why the answer is unreadable or not confirmed.
fn verdict(problem: &str, answer: &str) -> String {
    let problem: Problem = problem.parse().unwrap();
    match Claim::read(Source::from_reader("answer", answer.as_bytes()).unwrap(), &problem) {
        Ok(claim) => claim.check(&problem).map_or_else(|why| why.to_string(), |()| "ok".into()),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn assert_verdicts(problem: &str, cases: &[(&str, &str)]) {
    for (answer, expected) in cases {
        let verdict = verdict(problem, answer);
        let agrees = if *expected == "ok" { verdict == "ok" } else { verdict.contains(expected) };
        assert!(agrees, "{answer:?} gave `{verdict}`, not `{expected}`");
    }
}

#[test]
fn models_are_checked_in_every_form() {
    assert_verdicts(
        "p cnf 4 3\n1 2 0\n-1 0\n4 -4 0\n",
        &[
            ("c 1 0\ns SATISFIABLE\nv -1 2\nv 3 4 0\nc done", "ok"),
            ("restarts : 1\nv -1 2 0\nSATISFIABLE", "ok"),
            ("SAT\n-1 2 -3 4 0\n", "ok"),
            ("-1 2", "ok"),
            ("```json\n{\"model\": [-1, 2]}\n```\n", "ok"),
            (r#"{"status": "SAT", "model": [-1, 2, 3, 4], "stats": {}}"#, "ok"),
            ("v 1 2 0", "clause 2 has no true literal"),
            ("v 2 0", "clause 2 has no true literal"),
            ("v 1 -1 0", "variable 1 is both"),
            ("v -1 2 5 0", "no variable 5"),
            ("v -1 0\nv 2 0", "line 2: the model goes on"),
            ("v -1 two 0", "`two`"),
            ("s SATISFIABLE", "no solution to check"),
            ("s UNSATISFIABLE", "no solution to check"),
            (r#"{"status": "UNKNOWN", "model": null}"#, "no solution to check"),
            ("", "no status"),
            ("s UNSATISFIABLE\nv -1 2 0", "says UNSAT"),
            ("s UNSATISFIABLE\ns SATISFIABLE", "contradicts"),
            (r#"{"model": [-1, 0, 2]}"#, "0 is no literal"),
            (r#"{"square": [[1]]}"#, "the problem is a formula"),
            ("{\n\"model\": [1,", "line 2"),
        ],
    );
}

#[test]
fn completions_are_checked_in_every_form() {
    assert_verdicts(
        "1 . .\n. . .\n. . 2",
        &[
            ("c 1 2 3\ns SATISFIABLE\n1 2 3\n2 3 1\n3 1 2\nc done", "ok"),
            ("1,2,3\n2,3,1\n3,1,2", "ok"),
            ("N=3; start=[|1,2,3|2,3,1|3,1,2|];", "ok"),
            (r#"{"status": "SAT", "square": [[1,2,3],[2,3,1],[3,1,2]]}"#, "ok"),
            ("2 3 1\n1 2 3\n3 1 2", "row 1, column 1 must keep its given 1"),
            ("1 2 3\n2 3 1\n1 3 2", "row 1, column 1 and row 3, column 1 both hold 1"),
            ("s SATISFIABLE\n1 2 3\n2 . 1\n3 1 2", "row 2, column 2 is empty"),
            ("0 1 2\n1 2 0\n2 0 1", "symbols are 1 to 3"),
            ("1 2\n2 1", "the problem's order"),
            ("| 100 | 25 % |\nCPU time : 1 s\nSATISFIABLE", "no solution to check"),
            ("s UNSATISFIABLE", "no solution to check"),
        ],
    );
    assert_verdicts(
        "c . .\n. . .\n. . a",
        &[
            ("c a comment\ns SATISFIABLE\nc a b\na b c\nb c a", "ok"),
            (r#"{"square": [["c","a","b"],["a","b","c"],["b","c","a"]]}"#, "ok"),
        ],
    );
    assert_verdicts(".", &[("s SATISFIABLE\n1", "ok")]);
}

#[test]
fn a_model_of_the_encoding_answers_the_square() {
    // The variables are 2 in the second cell, 2 in the third, and 1 or 2 in the last.
    assert_verdicts(
        "1 .\n. .",
        &[("v 1 2 3 -4 0", "ok"), ("SAT\n1 2 3 -4 0", "ok"), ("v 1 2 -3 4 0", "both hold 2")],
    );
}

#[test]
fn only_a_plain_contradiction_confirms_unsat() {
    assert_verdicts("1 1\n. .", &[("s UNSATISFIABLE", "ok")]);
    assert_verdicts("p cnf 0 1\n0", &[("UNSAT", "ok")]);
}
