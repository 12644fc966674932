use proptest::prelude::*;
use tailcut_instances::{Assignment, Format, Lit, Reader, Source, Var, Writer};

use crate::{assert_refused, assert_warned, clauses, cnf, read, written};

#[test]
fn layout_does_not_change_a_formula() {
    for text in [
        "p cnf 3 2\n1 -2 0\n3 0\n",
        "p cnf 3 2\n1 -2 0 3 0",
        "p cnf 3 2\n1\n\n-2\nc inside a clause\n0 3\n0\n",
        "c p cnf 9 9\ncomment\n  P  CNF\t3 2 c note\n+1\t-002 0 c note\n3 0\nc last",
        "p cnf 3 2\n1 -2 0\n3 0\n%\n0\n\n",
        "p cnf 3 2\n1 -2 0\n3 0\n\x1a",
    ] {
        assert_eq!(clauses(&cnf(text)), [vec![1, -2], vec![3]], "{text:?}");
        assert_eq!(read("file", text).unwrap().warnings, []);
    }
}

#[test]
fn odd_clauses_are_kept_as_given() {
    assert_eq!(clauses(&cnf("p cnf 2 3\n1 1 0\n2 -2 0\n0\n")), [vec![1, 1], vec![2, -2], vec![]]);
    assert_eq!(cnf("p cnf 0 0").clause_count(), 0);
    assert_eq!(cnf("p cnf 7 1\n1 0").variable_count(), 7);
}

#[test]
fn small_flaws_are_warnings() {
    assert_warned("p cnf 1 1\n1 2 0\n", "up to 1, but the file has 2");
    assert_warned("p cnf 2 5\n1 2 0\n", "5 clauses, but the file has 1");
    assert_warned("p cnf 2 1\n1 2\n", "does not end in 0");
    assert_eq!(clauses(&cnf("p cnf 2 1\n1 2")), [[1, 2]]);
    for text in ["1 2 0\n-1 0\n", "c note\n1 -2 0\n2 0", "1 0 -1 0", "1 -2\n3 0 2\n0\n%\n0"] {
        assert_warned(text, "no `p cnf` header");
    }
}

#[test]
fn lines_are_clauses_only_if_the_header_counts_exactly_them() {
    let body = "1 2 \n-1 2 0\n\n1 -2\n\n-1 -2\n0\n";
    let counting = |count: usize| format!("p cnf 2 {count}\n{body}");
    assert_warned(&counting(4), "the missing 0s are supplied");
    assert_eq!(clauses(&cnf(counting(4))), [[1, 2], [-1, 2], [1, -2], [-1, -2]]);
    for count in [2, 3, 5] {
        assert_eq!(clauses(&cnf(counting(count))), [[1, 2, -1, 2], [1, -2, -1, -2]], "{count}");
    }
}

#[test]
fn anything_else_is_an_error_with_line_and_cause() {
    for (text, line, hint) in [
        ("p cnf 2 1\n1 two 0\n", 2, "`two`"),
        ("p cnf 2 1\n\n1 2x 0          \n", 3, "`2x`"),
        ("p cnf 2 1\n1 cat 0\n", 2, "`cat`"),
        ("p cnf 2 1\n1 -0 2 0          \n", 2, "`-0`"),
        ("p cnf 2 1\n1 - 2 0          \n", 2, "`-`"),
        ("p cnf 2 1\n1-2 0          \n", 2, "`1-2`"),
        ("My formula\np cnf 1 1\n1 0\n", 1, "a comment starts with `c`"),
        ("p wcnf 1 1 9\n9 1 0\n", 1, "MaxSAT"),
        ("c new style\nh 1 -2 0\n3 1 0\n", 2, "MaxSAT"),
        ("p cnf 1 1\ne 1 0\n1 0\n", 2, "QDIMACS"),
        ("p cnf 2 1\nx-1 2\n", 2, "end in 0"),
        ("p cnf 2 1\nx-1 two 0\n", 2, "`two`"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n", 3, "second header"),
        ("1 0\np cnf 1 1\n", 2, "after the first clause"),
        ("p cnf 1\n", 1, "p cnf VARIABLES CLAUSES"),
        ("p cnf 1 2\n1 0\n%\n-1 0\n", 4, "follows the `%`"),
        ("p cnf 1 1\n2000000000 0\n", 2, "limit"),
        ("p cnf 1 1\n-18446744073709551617 0\n", 2, "limit"),
        ("p cnf 2000000000 1\n1 0\n", 1, "limit"),
        ("p cnf 1 99999999999999999999999\n1 0\n", 1, "limit"),
    ] {
        assert_refused(text, Some(line), hint);
    }
    assert_refused(format!("p cnf 1 1\n{}1 0", "0".repeat(5000)), Some(2), "limit");
    assert_refused("", None, "empty");
    assert_refused("c nothing else\n", None, "no header and no clause");
}

#[test]
fn tagged_lines_wrap_as_clauses_do() {
    let text = "p inccnf\n1 2 0\na 1\nc why\n-3 0 -1 0 a 0\na\n2 0\n";
    let source = |text: &'static str| Source::from_reader("file", text.as_bytes()).unwrap();
    let calls = Reader::new().with_calls().read(source(text)).unwrap().calls.unwrap();
    let numbers = |literals: &[Lit]| Vec::from_iter(literals.iter().map(|lit| lit.to_dimacs()));
    let calls = Vec::from_iter(calls.iter().map(|call| (call.clauses, numbers(&call.assumptions))));
    assert_eq!(calls, [(1, vec![1, -3]), (2, vec![]), (2, vec![2])]);
    let unclosed = Reader::new().with_calls().read(source("p inccnf\na 1\na 2 0\n")).unwrap_err();
    assert_eq!(unclosed.line(), Some(2));
    assert_eq!(cnf("p cnf 3 2\nx1\n-2 3 0 1 0\n"), cnf("p cnf 3 2\nx1 -2 3 0\n1 0\n"));
}

#[test]
fn a_projection_is_read_in_every_form_and_written_again() {
    let projection = |text: &[u8]| {
        let parsed = read("file", text).unwrap();
        assert_eq!(parsed.warnings, []);
        let mut again = Vec::new();
        Writer::new(Format::Dimacs).write_parsed(&parsed, &mut again).unwrap();
        assert_eq!(read("file", again).unwrap().projection, parsed.projection);
        parsed.projection.map(|all| Vec::from_iter(all.iter().map(|var| var.index() + 1)))
    };
    for head in [
        "c ind 1 3 0\np cnf 4 1",
        "c ind 1 0\nc ind 3 0 c the inputs, 2 of them\np cnf 4 1",
        "p cnf 4 1\n  C\tIND 1 3 0 the inputs",
        "p cnf 4 1\nc ind: 1, 3",
        "p cnf 4 1\nc\u{a0}ind\u{a0}1 3 0",
        "c t pmc\np cnf 4 1 2\nc p show 1 3 0\nc p optshow 1 2 3 0\nc MUST MULTIPLY BY 1 0",
        "p pcnf 4 1 2\nvp 1 3 0",
    ] {
        assert_eq!(projection(format!("{head}\n1 2 0\n").as_bytes()), Some(vec![1, 3]), "{head}");
    }
    assert_eq!(projection(b"c ind is short for independent\np cnf 1 0\n"), None);
    assert_eq!(projection(b"p cnf 1 0\nc p show 0\n"), Some(vec![]));
    assert_warned("p cnf 4 0\nc ind 1-3 0\n", "`1-3` is no variable");
    assert_warned("p cnf 4 0\nc p show 1 two 0\n", "`two` is no variable");
    assert_warned("c t pmc\np cnf 4 0\n", "all variables count");
    assert_refused("p cnf 2 1 9\n9 1 0\n", Some(1), "p cnf VARIABLES CLAUSES");
}

#[test]
fn a_stray_zero_is_named() {
    assert_warned("p cnf 2 1\n1 2 0\n0\n", "the lone 0 on line 3 is an empty clause");
    assert_warned("p cnf 2 2\n1 2 0 0\n-1 0           \n", "the lone 0 on line 2");
    assert_warned("-1 2 0\n0\n", "the lone 0 on line 2");
}

#[test]
fn other_formats_are_named() {
    for (text, line, hint) in [
        ("c soft\n4 -1 0\n7 1 0\n", None, "MaxSAT"),
        ("1 1 2 0\n1 -1 0\n", None, "--cnf"),
        ("h 1 2 0\n4 -1 0\n", Some(1), "MaxSAT"),
        ("4 1 0\nh 1 2 0\n", Some(2), "MaxSAT"),
        ("9000000000 -1 0\n", Some(1), "MaxSAT"),
        ("a 1 0\ne 2 0\n1 2 0\n", Some(1), "QDIMACS"),
        ("p gcnf 1 1 1\n{1} 1 0\n", Some(1), "GCNF"),
        ("* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1;\n", None, "OPB"),
        ("+1 x1 +1 ~x2 >= 1 ;\n", None, "OPB"),
        ("aag 1 1 0 1 0\n2\n2\n", None, "AIGER"),
        ("aig 3 2 0 1 1\n6\n\x02\0", None, "AIGER"),
        ("(set-logic QF_UF)\n", None, "SMT-LIB"),
        ("var 1..3: x;\nsolve satisfy;\n", None, "MiniZinc"),
        ("<!DOCTYPE html>\n", None, "web page"),
    ] {
        assert_refused(text, line, hint);
    }
    assert!(read("a.wcnf.xz", "-1 2 0\n").unwrap_err().cause().contains("MaxSAT"));
    assert!(read("a.cnf", "4 -1 0\n7 1 0\n").is_ok());
    let typed = read("standard input", "1 2 0\n2 -1 0\n").unwrap();
    assert!(typed.warnings[0].to_string().contains("with no weights"));
}

#[test]
fn comments_of_any_length_may_precede_the_header() {
    let text = format!("c {}\np cnf 1 1\n1 0\n", "1 0 ".repeat(2 << 20));
    assert_eq!(clauses(&cnf(text)), [[1]]);
}

#[test]
fn lines_are_counted_across_chunks() {
    let text = format!("p cnf 9 9\r\n{}oops", "1 -23 4 0\r\n".repeat(100_000));
    assert_refused(text, Some(100_002), "`oops`");
}

#[test]
fn a_sparse_formula_is_renumbered_and_its_model_restored() {
    let sparse = cnf("p cnf 268435455 2\n268435455 0 -268435455 -7 0\n");
    let (dense, renumbering) = sparse.renumbered().unwrap();
    assert_eq!(clauses(&dense), [vec![2], vec![-2, -1]]);
    let model = renumbering.restore(&Assignment::from_iter([false, true]));
    assert!(sparse.is_satisfied_by(&model));
    assert_eq!(model.literals().len(), Var::LIMIT);
    assert_eq!(renumbering.original(Lit::from_dimacs(-1).unwrap()).to_dimacs(), -7);
    assert_eq!(cnf("p cnf 900 1\n900 0\n").renumbered(), None);
}

fn literal() -> impl Strategy<Value = i32> {
    let magnitude = (0..28_u32, any::<u32>()).prop_map(|(shift, bits)| (bits >> 4 >> shift).max(1));
    (magnitude, any::<bool>()).prop_map(|(number, sign)| number as i32 * if sign { 1 } else { -1 })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_formula_survives_any_spacing_and_being_written(
        expected in prop::collection::vec(prop::collection::vec(literal(), 0..6), 0..30),
        gaps in prop::collection::vec(prop::sample::select(&[" ", "  ", "\t", "\n", "\r\n", " c 1 0\n"]), 1..9),
    ) {
        let mut text = format!("p cnf {} {}\n", Var::LIMIT, expected.len());
        let numbers = expected.iter().flat_map(|clause| clause.iter().chain(&[0]));
        for (number, gap) in numbers.zip(gaps.iter().cycle()) {
            text += &format!("{number}{gap}");
        }
        let formula = cnf(text);
        prop_assert_eq!(clauses(&formula), expected);
        prop_assert_eq!(cnf(written(formula.clone(), Format::Dimacs)), formula);
    }
}
