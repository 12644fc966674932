use tailcut_instances::{
    Cell, Format, Generator, Holes, Label, Problem, Square, Violation, Writer,
};

use crate::{assert_refused, assert_warned, read, square, written};

const CLEAN: &str = "1 . 3\n. . .\n3 1 .\n";

#[test]
fn grids_as_people_type_them_are_the_clean_grid() {
    for text in [
        CLEAN,
        "1 _ 3\n_ _ _\n3 1 _",
        "\n 1  -1   3\n\n-1  -1  -1\n 3   1  -1\n\n",
        "1 0 3\n0 0 0\n3 1 0",
        "1 x 3\nx X x\n3 1 x",
        "1.3\n...\n31.",
        "103\n000\n310",
        "1-3\n---\n31-",
        "Puzzle\n1.3\n...\n31.",
        "Puzzle number 7\n3\n1.3\n...\n31.",
        "Order: 3\n1 . 3\n. . .\n3 1 .",
        "N = 3\n1 . 3\n. . .\n3 1 .",
        "3\n1 . 3\n. . .\n3 1 .",
        "# note\nc made today\nc\nA small, easy square\n1 . 3\n. . .\n3 1 .",
        "1,,3\n,,\n3,1,",
        "1,,3,\n,,,\n3,1,,",
        ",1,,3\n,,,\n,3,1,",
        "Title,,\n,,\n1,,3\n.,,\n3,1,\n,,\n",
        "sep=;\n\"1\";\"\";\"3\"\n;;\n3; 1 ;",
        "A,B,C\n1,,3\n,,\n3,1,",
        "3,,\n1,,3\n,,\n3,1,",
        "1.0,NaN,3.0\n,,\n3.0,1.0,",
        "1,0;;3,0\n;;\n3,0;1,0;",
        "1\t\t3\n\t\t\n3\t1\t",
        "1\t.\t3\n. . .\n3 1\t.",
        "+---+---+---+\n| 1 |   | 3 |\n|   |   |   |\n| 3 | 1 |   |\n+---+---+---+",
        "1 . | 3\n. . | .\n----+--\n3 1 | .",
        "[[1, 0, 3], [0, 0, 0], [3, 1, 0]]",
        "[\n [1, null, 3],\n [null, null, null],\n [3, 1, null]\n]",
        "3\n1 1 1\n1 3 3\n3 1 3\n3 2 1\n",
        "% note\nN=3;\nstart=[|1,0,3|0,0,0|\n3,1,0|];",
        "start = array2d(1..3, 1..3, [1,_,3, /* ; */ _,_,_, 3,1,_]); n = 3",
    ] {
        assert_eq!(square(text).to_string(), CLEAN, "{text:?}");
        assert_eq!(read("file", text).unwrap().warnings, [], "{text:?}");
    }
}

#[test]
fn symbols_keep_their_labels() {
    for (text, expected) in [
        ("0 . .\n. . .\n. . .", "0 1 2"),
        ("1 . .\n. . .\n. . .", "1 2 3"),
        ("order 3\n1 -1 -1\n-1 -1 -1\n-1 -1 -1", "0 1 2"),
        ("0 1 2\n1 2 0\n2 0 1", "0 1 2"),
        ("3\n0 0 1", "0 1 2"),
        ("row,column,symbol\n4,,\n0,0,1\n1,1,2", "0 1 2 3"),
        ("A__\n___\n__C", "A B C"),
        ("c . .\n. . .\n. . a", "a b c"),
        ("a . .\n. . .\n. . B", "A B C"),
        ("A X X\nX X X\nX X C", "A B C"),
        ("R G .\n. . B\n. . .", "B G R"),
        (&format!("0.........A\n{}", "...........\n".repeat(10)), "0 1 2 3 4 5 6 7 8 9 A"),
        (&format!("1.........b\n{}", "...........\n".repeat(10)), "1 2 3 4 5 6 7 8 9 a b"),
    ] {
        let square = square(text);
        let labels: Vec<_> =
            (0..square.order()).map(|symbol| square.label(symbol).to_string()).collect();
        assert_eq!(labels.join(" "), expected, "{text:?}");
    }
}

#[test]
fn a_guess_is_never_silent() {
    assert_warned("1 0 0\n2 1 0\n1 2 2", "0 is taken for a hole");
    assert!(read("file", "1 0 0\n0 0 0\n0 0 2").unwrap().notes[0].contains("taken for a hole"));
    assert_warned("R . .\n. . G\n. . .", "the rest are taken to be A");
    assert_warned("3\n0 1 2\n1 2 0\n2 0 1", "taken for three givens");
    assert_warned("1,,3,\n.,,,\n3,1,,\n,,,", "margins");
    assert_refused("* 1 2\n1 1 .\n2 . .", Some(1), "--labels or --no-labels");
    assert_refused("1 2 0\n2 3 0\n3 1 0", None, "clauses or a square");
    assert_refused("0 . .\n. . .\n. . 3", Some(3), "start at 0 or 1");
    assert_refused("1,,3\n,,\n3,1,\n,,", Some(2), "blank rows");
    assert!(matches!(read("a.csv", "1 2 0\n2 3 0\n3 1 0").unwrap().problem, Problem::Square(_)));
    assert!(matches!(read("a.cnf.gz", "1 2 0\n2 3 0\n3 1 0").unwrap().problem, Problem::Cnf(_)));
}

#[test]
fn a_bad_square_is_an_error_with_line_and_cause() {
    for (text, line, hint) in [
        ("1 . 3\n. .\n3 1 .", Some(2), "row 2 has 2 cells"),
        ("1 .\n. . .\n3 1 .", Some(1), "row 1 has 2 cells"),
        ("1 . 3\n. . .", None, "needs 3 rows"),
        ("1 .\n. .\n. 2", Some(3), "needs 2 rows"),
        ("order 3\n0 1\n1 0", Some(2), "row 1 has 2 cells"),
        ("1 . 3\n. 7 .\n3 1 .", Some(2), "row 2, column 2 holds 7"),
        ("1 oops 3\n. . .\n3 1 .", Some(1), "`oops`"),
        ("1 . 3\n. -2 .\n3 1 .", Some(2), "`-2`"),
        ("1 . 3\n. B .\n3 1 .", Some(2), "mixes"),
        ("one,,3\n,,\n3,1,", Some(1), "`one`"),
        ("one,,\n,,1\n3,1,", None, "line 1, `one,,`, was taken for a title"),
        ("two words\n1 2x\n|", Some(1), "`two`"),
        ("A B\nC .", Some(2), "more letters"),
        ("order 257\n", Some(1), "limit of 256"),
        ("order 4000000000\n", Some(1), "limit of 256"),
        ("order 0\n", Some(1), "from 1"),
        ("4\n0 0 1\n0 9 1\n1 1 1", Some(3), "column 9"),
        ("4\n0 0\n0 2 1\n1 1 1", Some(2), "ROW COLUMN SYMBOL"),
        ("4\n0 0 1\n0 0 2", Some(3), "earlier line"),
        ("N=2;\nstart=[|1,0|\n0|];", Some(3), "row 2 has 1"),
        ("N=2;\nstart=[|1,0|\n0,3|];", Some(3), "`3`"),
        ("N=2;\nstart=[|1,0|0,1", Some(2), "`]`"),
        ("N=2; start=[|1,0|0,1|];\ncost=[1,2];", Some(2), "`cost`"),
        ("Dear reader,\nthis is no problem.", None, "found neither"),
    ] {
        assert_refused(text, line, hint);
    }
}

const GRAPH: &str = "p edge 4 4\ne 1 2\ne 1 3\ne 4 2\ne 3 4\n";

#[test]
fn only_the_graph_of_a_square_is_coloured() {
    assert_eq!(square(&format!("c note\n{GRAPH}f 2 1\nf 3 1 2\n")).to_string(), ". 1\n. .\n");
    assert_warned(&GRAPH.replace("4 4", "4 9"), "9 edges");
    assert_refused(GRAPH.replace("e 4 2\n", "e 2 1\n"), None, "from 2 to 4 is missing");
    assert_refused("p edge 5 0\n", Some(1), "not the cells of a square");
    assert_refused("p edge 4000000000000 0\n", Some(1), "limit of 256");
    for (extra, hint) in [
        ("e 1 4", "from 1 to 4"),
        ("e 2 2", "from 2 to 2"),
        ("e 1 5", "vertex 5"),
        ("f 1 3", "colour 3"),
        ("n 1 1", "expected an"),
    ] {
        assert_refused(format!("{GRAPH}{extra}"), Some(6), hint);
    }
}

#[test]
fn a_restriction_is_kept_or_the_format_is_refused() {
    let mut restricted = Square::new(3).unwrap();
    restricted.restrict(Cell::new(0, 0), [1, 2]);
    let again = square(&written(restricted.clone(), Format::Colouring));
    let violation = again.check(&square("1 2 3\n2 3 1\n3 1 2"));
    assert_eq!(violation, Err(Violation::NotAllowed(Cell::new(0, 0), Label::Number(1))));
    assert_eq!(again.check(&square("2 3 1\n1 2 3\n3 1 2")), Ok(()));
    assert!(Writer::new(Format::Pls).write(&restricted.into(), Vec::new()).is_err());
}

#[test]
fn every_format_gives_back_the_square() {
    let cases = (2..8).flat_map(|order| (0..=order * order).map(move |holes| (order, holes)));
    for (order, holes) in cases.chain([(40, 700), (256, 40_000)]) {
        let original =
            Generator::qcp(order, Holes::Count(holes.max(order * order / 4))).generate(1).unwrap();
        for &format in Format::ALL {
            if matches!(format, Format::Dimacs | Format::Sudoku)
                || (format == Format::Colouring && order > 40)
            {
                continue;
            }
            let text = written(original.clone(), format);
            let name = format!("square.{}", format.extension());
            let Problem::Square(again) = read(&name, &text).unwrap().problem else {
                panic!("{text}")
            };
            // A grid shows where its symbols start only if it uses the first or the last.
            if matches!(format, Format::Grid | Format::Csv) {
                assert!(again.labelled_rows().eq(original.labelled_rows()), "{text}");
            } else {
                assert!(again.order() == order && again.givens().eq(original.givens()), "{text}");
            }
        }
    }
}

#[test]
fn a_clash_names_both_cells() {
    let clash = |text| square(text).clash().map(|clash| clash.to_string());
    assert_eq!(
        clash("1 . 1\n. . .\n. . .").unwrap(),
        "row 1, column 1 and row 1, column 3 both hold 1"
    );
    assert_eq!(clash("_B_\n___\n_B_").unwrap(), "row 1, column 2 and row 3, column 2 both hold B");
    assert_eq!(clash(CLEAN), None);
}
