use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{
    BoxShape, Cell, Cnf, Encoding, EncodingForm, Format, Problem, ReadAs, Reader, Square, Writer,
    cover::SquareCover,
};
use varisat::{ExtendFormula, Lit, Solver};

use crate::{assert_refused, clauses, read, read_with, square, written};

const SMALL: &str = "1 . . 4\n. . 2 .\n. 3 . .\n2 . . 3\n";
const LINE: &str =
    "12..5...94.6.8.1..7.9...4.6.3.5.7..1..7.9.2..8.1..4.6.3..6...1..7.9..3.59.2.4..7.";

fn boxes(square: &Square) -> String {
    square.boxes().map_or("none".into(), |shape| shape.to_string())
}

fn flagged(kind: ReadAs, text: &str) -> Result<Square, String> {
    read_with(Reader::new().read_as(kind), text)
}

fn empty_grid(order: usize) -> String {
    Square::new(order).unwrap().to_string()
}

#[test]
fn borders_in_any_style_give_the_same_sudoku() {
    for text in [
        "1 . | . 4\n. . | 2 .\n----+----\n. 3 | . .\n2 . | . 3",
        "1 . | . 4\n. . | 2 .\n---------\n. 3 | . .\n2 . | . 3",
        "1 . | . 4\n. . | 2 .\n- - + - -\n. 3 | . .\n2 . | . 3",
        "1 - | - 4\n- - | 2 -\n====|====\n- 3 | - -\n2 - | - 3",
        "1 0 | 0 4\n0 0 | 2 0\n\n0 3 | 0 0\n2 0 | 0 3",
        "1 . | . 4\n. . | 2 .\n. 3 | . .\n2 . | . 3",
        "1 . . 4\n. . 2 .\n-------\n. 3 . .\n2 . . 3",
        "1 .  . 4\n. .  2 .\n\n. 3  . .\n2 .  . 3",
        "1. .4\n.. 2.\n\n.3 ..\n2. .3",
        "1.|.4\n..|2.\n--+--\n.3|..\n2.|.3",
        "1.!.4\n..!2.\n--!--\n.3!..\n2.!.3",
        "*-----*\n|1.|.4|\n|..|2.|\n|--+--|\n|.3|..|\n|2.|.3|\n*-----*",
        "|1 | 4|\n|  |2 |\n|--+--|\n| 3|  |\n|2 | 3|",
        ".-----.-----.\n| 1 . | . 4 |\n| . . | 2 . |\n:-----+-----:\n| . 3 | . . |\n| 2 . | . 3 |\n'-----'-----'",
        "+-----+-----+\n| 1   |   4 |\n|     | 2   |\n+-----+-----+\n|   3 |     |\n| 2   |   3 |\n+-----+-----+",
        "┌─────┬─────┐\n│ 1 · │ · 4 │\n│ · · │ 2 · │\n├─────┼─────┤\n│ · 3 │ · · │\n│ 2 · │ · 3 │\n└─────┴─────┘",
        "╔═╤═╦═╤═╗\n║1│ ║ │4║\n╟─┼─╫─┼─╢\n║ │ ║2│ ║\n╠═╪═╬═╪═╣\n║ │3║ │ ║\n╟─┼─╫─┼─╢\n║2│ ║ │3║\n╚═╧═╩═╧═╝",
        "|| 1 |   ||   | 4 ||\n++---+---++---+---++\n||   |   || 2 |   ||\n++===+===++===+===++\n||   | 3 ||   |   ||\n++---+---++---+---++\n|| 2 |   ||   | 3 ||",
        "| 1 :   |   : 4 |\n|   :   | 2 :   |\n+-------+-------+\n|   : 3 |   :   |\n| 2 :   |   : 3 |",
        "# 1 |   #   | 4 #\n#   |   # 2 |   #\n#################\n#   | 3 #   |   #\n# 2 |   #   | 3 #",
        "    1 2   3 4\n  +-----+-----+\nA | 1 . | . 4 |\nB | . . | 2 . |\n  +-----+-----+\nC | . 3 | . . |\nD | 2 . | . 3 |\n  +-----+-----+",
        "  1 2 | 3 4\nA 1 . | . 4\nB . . | 2 .\n  ————+————\nD . 3 | . .\nE 2 . | . 3",
        "|  1 . |  . 4 |\n|  . . |  2 . |\n|______|______|\n|  . 3 |  . . |\n|  2 . |  . 3 |",
        "My Sudoku!\n1 . . 4\n. . 2 .\n. 3 . .\n2 . . 3",
        "# SUDOKU 4 x 4\n1..4\n..2.\n.3..\n2..3",
        "Sudoku,,,\n1,,,4\n,,2,\n,3,,\n2,,,3",
        "sudoku = [[1,0,0,4],\n [0,0,2,0],\n [0,3,0,0],\n [2,0,0,3]]",
        "% A sudoku\nN=4; start=[|1,0,0,4|0,0,2,0|0,3,0,0|2,0,0,3|];",
        "1..4..2..3..2..3",
        "1004002003002003",
    ] {
        let sudoku = square(text);
        assert_eq!((sudoku.to_string(), boxes(&sudoku)), (SMALL.into(), "2x2".into()), "{text}");
        let parsed = read("file", text).unwrap();
        assert!(
            parsed.warnings.is_empty() && parsed.notes.concat().contains("2x2 boxes"),
            "{text}"
        );
        assert_eq!(flagged(ReadAs::LatinSquare, text), Ok(square(SMALL)), "{text}");
    }
    for name in ["a.sdk", "a.SUDOKU", "a.ss.gz"] {
        assert_eq!(read(name, SMALL).unwrap().problem, square("1..4..2..3..2..3").into());
    }
}

#[test]
fn a_plain_grid_has_no_boxes() {
    for text in [
        SMALL,
        "Not a Sudoku\n1..4\n..2.\n.3..\n2..3",
        "1 . . 4\n\n. . 2 .\n\n. 3 . .\n\n2 . . 3",
        "| 1 |   |   | 4 |\n|---|---|---|---|\n|   |   | 2 |   |\n|   | 3 |   |   |\n| 2 |   |   | 3 |",
        "│1│ │ │4│\n├─┼─┼─┼─┤\n│ │ │2│ │\n├─┼─┼─┼─┤\n│ │3│ │ │\n├─┼─┼─┼─┤\n│2│ │ │3│",
        "+---------+\n| 1 . . 4 |\n| . . 2 . |\n| . 3 . . |\n| 2 . . 3 |\n+---------+",
    ] {
        assert_eq!(square(text), square(SMALL), "{text}");
        assert_eq!(boxes(&square(text)), "none");
    }
}

#[test]
fn one_line_is_one_sudoku() {
    let expected = square(LINE);
    assert_eq!((boxes(&expected), expected.get(Cell::new(1, 0))), ("3x3".into(), Some(3)));
    let zeros = LINE.replace('.', "0");
    let spaced: Vec<_> = zeros.chars().map(String::from).collect();
    for text in [
        &zeros,
        &spaced.join(" "),
        &spaced.join(","),
        &format!("Monday\n{LINE} # 4.5"),
        &format!("id,puzzle\n7,{zeros}"),
    ] {
        assert_eq!(square(text), expected, "{text}");
    }
}

#[test]
fn a_doubtful_shape_names_both_readings() {
    let any = ReadAs::Sudoku(None);
    assert!(flagged(any, &empty_grid(6)).unwrap_err().contains("--sudoku=2x3 or --sudoku=3x2"));
    assert!(flagged(any, &empty_grid(12)).unwrap_err().contains("--sudoku=3x4 or --sudoku=4x3"));
    assert!(flagged(any, &empty_grid(7)).unwrap_err().contains("order 7 cannot"));
    assert!(flagged(ReadAs::Sudoku("2x3".parse().ok()), SMALL).unwrap_err().contains("order 6"));
    assert!(flagged(any, "p cnf 1 1\n1 0").unwrap_err().contains("a formula"));
    assert_eq!(boxes(&flagged(any, &empty_grid(16)).unwrap()), "4x4");
    let only_wide = "1.....\n......\n.1....\n......\n......\n......";
    assert_eq!(boxes(&flagged(any, only_wide).unwrap()), "2x3");
    assert_eq!(boxes(&square(&format!("Sudoku, boxes 3x2\n{}", empty_grid(6)))), "3x2");
    assert_refused(
        ". . . | . . .\n".repeat(6),
        None,
        "--sudoku=2x3 if they mark boxes, or --latin",
    );
    assert_refused(". | . . .\n".repeat(4), None, "uneven");
    assert_refused(format!("Killer Sudoku\n{SMALL}"), Some(1), "further rules");
    assert_refused(
        format!("Latin square for a Sudoku fan\n{SMALL}"),
        Some(1),
        "--sudoku or --latin",
    );
    for text in ["1x4", "3", "2x", "16x17", "99999999999x99999999999"] {
        assert!(text.parse::<BoxShape>().is_err(), "{text}");
    }
}

#[test]
fn boxes_are_checked_whatever_the_completion_says_of_them() {
    let clash = square("1....1..........").clash().unwrap();
    assert_eq!((clash.first, clash.second), (Cell::new(0, 0), Cell::new(1, 1)));
    let cyclic = square("1234\n2341\n3412\n4123");
    assert_eq!(square("1...\n....\n....\n....").check(&cyclic), Ok(()));
    let violation = square("1...............").check(&cyclic).unwrap_err().to_string();
    assert_eq!(violation, "row 1, column 2 and row 2, column 1 both hold 2, in the same box");
}

#[test]
fn every_format_keeps_the_boxes_or_refuses() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    for (rows, columns) in [(2, 2), (2, 3), (3, 2), (3, 3), (2, 6), (4, 3), (4, 4)] {
        let mut sudoku = random_sudoku(rows, columns, random);
        // One 0 shows where the symbols start.
        let zeros = Vec::from_iter(sudoku.givens().filter(|&(_, symbol)| symbol == 0));
        zeros.into_iter().for_each(|(cell, _)| sudoku.set(cell, None));
        sudoku.set(Cell::new(0, 0), Some(0));
        for format in [Format::Grid, Format::Csv, Format::Sudoku, Format::Colouring] {
            let text = written(sudoku.clone(), format);
            let parsed = read(&format!("a.{}", format.extension()), &text).unwrap();
            let Problem::Square(again) = parsed.problem else { panic!("{text}") };
            assert!(
                again.boxes() == sudoku.boxes() && again.givens().eq(sudoku.givens()),
                "{text}"
            );
            assert_eq!(parsed.warnings, []);
        }
        for format in [Format::Pls, Format::Triples, Format::MiniZinc] {
            assert!(Writer::new(format).write(&sudoku.clone().into(), Vec::new()).is_err());
        }
    }
    let graph = written(square("1..4..2..3..2..3"), Format::Colouring);
    assert_refused(graph.replace("e 2 5\n", ""), None, "from 2 to 5 is missing");
}

#[test]
fn the_encodings_and_the_cover_agree_with_the_textbook_encoding() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(2);
    let (mut without_completion, mut explained) = (0, 0);
    for round in 0..200 {
        let (rows, columns) = [(2, 2), (2, 3), (3, 2), (2, 4), (3, 3)][round % 5];
        let sudoku = random_sudoku(rows, columns, random);
        let expected = solve(textbook(&sudoku, rows, columns)).is_some();
        without_completion += usize::from(!expected);
        assert!(!expected || sudoku.contradiction().is_none(), "{sudoku}");
        explained += usize::from(sudoku.contradiction().is_some());
        let (encoding, reduced) = (Encoding::new(&sudoku), SquareCover::new(&sudoku));
        let model = |cnf: Cnf| solve(clauses(&cnf)).map(|values| values.into_iter().collect());
        let direct =
            |form| model(encoding.to_cnf(form).unwrap()).map(|model| encoding.decode(&model));
        let filtered = model(reduced.cover().encode()).map(|model| reduced.decode(&model));
        for completion in [direct(EncodingForm::Minimal), direct(EncodingForm::Extended), filtered]
        {
            assert_eq!(completion.is_some(), expected, "{sudoku}");
            let Some(completion) = completion else { continue };
            assert_eq!(sudoku.check(&completion), Ok(()));
            assert!(solve(textbook(&completion, rows, columns)).is_some(), "{completion}");
        }
    }
    assert!((40..160).contains(&without_completion), "{without_completion}");
    assert!(2 * explained > without_completion, "{explained}");
}

#[test]
fn a_contradiction_names_its_cells() {
    for (text, reason) in [
        (
            ".12..3..4.......",
            "row 1, column 1 has no candidate left: 1 is in row 1, column 2; 2 is in row 1, column 3; \
             3 is in row 2, column 2; 4 is in row 3, column 1",
        ),
        ("23....1.........", "row 1 has no place left for 1: 1 is in row 2, column 3"),
    ] {
        assert_eq!(square(text).contradiction().as_deref(), Some(reason));
    }
    let forced = square("..1..4..2.3.....").contradiction().unwrap();
    assert!(forced.starts_with("once the cells that the givens force are filled, "), "{forced}");
}

/// Random givens that do not clash.
fn random_sudoku(rows: usize, columns: usize, random: &mut impl Rng) -> Square {
    let order = rows * columns;
    let mut sudoku =
        Square::new(order).unwrap().with_boxes(BoxShape::new(rows, columns).unwrap()).unwrap();
    for _ in 0..order * order / 2 {
        let [row, column, symbol] = [(); 3].map(|()| random.random_range(0..order));
        sudoku.set(Cell::new(row, column), Some(symbol));
        if sudoku.clash().is_some() {
            sudoku.set(Cell::new(row, column), None);
        }
    }
    sudoku
}

/// A variable for each cell and symbol, a unit for each given, and a clause for each two peers.
fn textbook(sudoku: &Square, rows: usize, columns: usize) -> Vec<Vec<i32>> {
    let order = rows * columns;
    let variable =
        |cell: Cell, symbol| ((cell.row * order + cell.column) * order + symbol + 1) as i32;
    let block = |cell: Cell| (cell.row / rows, cell.column / columns);
    let mut clauses: Vec<_> =
        sudoku.givens().map(|(cell, symbol)| vec![variable(cell, symbol)]).collect();
    for cell in sudoku.cells() {
        clauses.push((0..order).map(|symbol| variable(cell, symbol)).collect());
        let is_peer = |other: &Cell| {
            other.row == cell.row || other.column == cell.column || block(*other) == block(cell)
        };
        for peer in sudoku.cells().take_while(|&other| other != cell).filter(is_peer) {
            clauses.extend(
                (0..order).map(|symbol| vec![-variable(cell, symbol), -variable(peer, symbol)]),
            );
        }
    }
    clauses
}

fn solve(clauses: Vec<Vec<i32>>) -> Option<Vec<bool>> {
    let mut solver = Solver::new();
    for clause in clauses {
        solver.add_clause(
            &clause.iter().map(|&number| Lit::from_dimacs(number as isize)).collect::<Vec<_>>(),
        );
    }
    solver.solve().unwrap();
    let model = solver.model()?;
    let mut values = vec![false; model.iter().map(|lit| lit.index() + 1).max().unwrap_or(0)];
    model.iter().for_each(|lit| values[lit.index()] = lit.is_positive());
    Some(values)
}
