use tailcut_instances::{
    Cell, Claims, Collection, Contents, Format, Problem, ReadAs, Reader, Source, Square,
};

use crate::{assert_refused, assert_warned, read, read_with, square, written};

/// A full Sudoku: each row is the one above, shifted by a box, or by a box and a cell.
fn solution(number: usize) -> String {
    let digit = |cell: usize| (cell / 9 * 3 + cell / 27 + cell + number) % 9 + 1;
    (0..81).map(|cell| digit(cell).to_string()).collect()
}

fn puzzle(number: usize, hole: char) -> String {
    let cells = solution(number).into_bytes().into_iter().enumerate();
    cells
        .map(|(cell, digit)| if (cell * cell + number) % 7 < 3 { hole } else { digit.into() })
        .collect()
}

/// Three puzzles, each as `write` gives it from its number.
fn three(write: impl Fn(usize) -> String) -> String {
    (0..3).map(write).collect()
}

fn rows(cells: &str, between: &str) -> String {
    let row =
        |row: usize| Vec::from_iter(cells[9 * row..][..9].chars().map(String::from)).join(between);
    (0..9).map(|index| row(index) + "\n").collect()
}

fn source<'a>(name: &str, text: &'a str) -> Source<'a> {
    Source::from_reader(name, text.as_bytes()).unwrap()
}

#[track_caller]
fn collection(reader: Reader, text: &str) -> Collection {
    match reader.read_all(source("file", text)) {
        Ok(Contents::Many(collection)) => collection,
        other => panic!("{other:?} from\n{text}"),
    }
}

fn each(text: &str) -> Vec<Result<Problem, String>> {
    let puzzles = collection(Reader::new().strict(true), text);
    let get =
        |index| puzzles.get(index).map(|parsed| parsed.problem).map_err(|error| error.to_string());
    (0..puzzles.len()).map(get).collect()
}

fn clean(number: usize) -> Result<Problem, String> {
    Ok(square(&puzzle(number, '.')).into())
}

#[test]
fn every_layout_gives_the_same_puzzles() {
    let (dots, zeros) = (|n| puzzle(n, '.'), |n| puzzle(n, '0'));
    let commas = |n| rows(&dots(n), ",").replace('.', "");
    let bordered = |n| written(square(&dots(n)), Format::Grid);
    for text in [
        three(|n| dots(n) + "\n"),
        three(|n| zeros(n) + "\r\n\r\n"),
        three(|n| format!("# number {n}\n{} ED=11.9/1.2/1.2\n", dots(n))),
        three(|n| format!("0000183b305c {}  1.2\n", zeros(n))),
        three(|n| format!("{}#{n};easy\n", puzzle(n, '-'))),
        three(|n| format!("Puzzle {n}:\n{}\n--------\n", dots(n))),
        three(|n| rows(&zeros(n), ",").replace('\n', ",") + "\n"),
        three(|n| commas(n).trim_end().replace('\n', ",") + "\n"),
        three(|n| rows(&dots(n), "").trim_end().replace('\n', "/") + "\n"),
        three(|n| format!("| {n} | `{}` |\n", dots(n))),
        format!("3\n{}", three(|n| zeros(n) + "\n")),
        format!("quizzes,solutions\n{}", three(|n| format!("{},{}\n", zeros(n), solution(n)))),
        format!(
            "id;answer;grid\n{}",
            three(|n| format!("{n};\"{}\";\"{}\"\n", solution(n), dots(n)))
        ),
        three(|n| format!("1234567890123456\t{}\t{}\n", solution(n), zeros(n))),
        format!("[{}]", three(|n| format!("\"{}\", ", dots(n)))),
        three(|n| format!("Grid 0{n}\n{}", rows(&zeros(n), ""))),
        three(|n| format!("{n}\n{}", rows(&dots(n), ""))),
        three(|n| format!("100{n}\n{}", rows(&zeros(n), ""))),
        three(|n| rows(&zeros(n), "") + "---------\n"),
        three(|n| format!("# {n}\n{}", rows(&dots(n), " "))),
        three(|n| rows(&zeros(n), " ") + "\n\n"),
        three(|n| rows(&zeros(n), "") + "========\n"),
        three(|n| rows(&dots(n), "")),
        three(|n| bordered(n) + "\n"),
        three(|n| bordered(n).replace("------+-------+------", "") + "\n"),
        three(|n| commas(n) + ",,,,,,,,\n"),
        three(|n| format!("Grid {n},,,,,,,,\n{},,,,,,,,\n", commas(n))),
    ] {
        assert_eq!(each(&text), [clean(0), clean(1), clean(2)], "{text}");
        assert_refused(&text, None, "3 Sudokus: choose one with --puzzle");
        assert_eq!(read_with(Reader::new().puzzle(2), &text), Ok(square(&dots(2))));
        assert!(read_with(Reader::new().puzzle(3), &text).unwrap_err().contains("no puzzle 4"));
    }
}

#[test]
fn a_damaged_puzzle_keeps_its_place() {
    let line = |n| puzzle(n, '0') + "\n";
    let block = |n| format!("Grid {n}\n{}", rows(&puzzle(n, '0'), ""));
    let short = &puzzle(1, '0')[1..];
    for (text, hint) in [
        (format!("{}{short}\n{}", line(0), line(2)), "line 2: this puzzle has 80 characters"),
        (format!("{}{},{short}\n{}", line(0), solution(1), line(2)), "80 characters"),
        (format!("{}{short}k\n{}", line(0), line(2)), "line 2: `k` is no symbol"),
        (
            three(|n| {
                format!("{},{}\n", if n == 1 { String::new() } else { puzzle(n, '0') }, solution(n))
            }),
            "a solution and no puzzle",
        ),
        (format!("{}..7.5.2\n{}", line(0), line(2)), "7 characters"),
        (format!("{}{}{}", block(0), &block(1)[..87], block(2)), "needs 9 rows"),
        (format!("{}{}7\n{}", block(0), block(1).trim_end(), block(2)), "line 20: row 9 has 10"),
    ] {
        let [first, second, third] = &each(&text)[..] else { panic!("{text}") };
        assert_eq!((first, third), (&clean(0), &clean(2)));
        let error = second.as_ref().unwrap_err();
        assert!(error.starts_with("file#2") && error.contains(hint), "{error}");
    }
    assert_refused(format!("quiz,solution\n{short},{}", solution(1)), Some(2), "this has 80");
    assert_refused("quizzes,solutions\n1.23456E+78,6.54321E+80\n", None, "rounded");
}

#[test]
fn a_collection_is_not_taken_for_one_large_grid_nor_the_reverse() {
    for count in [2, 9, 81] {
        assert_eq!(each(&(puzzle(0, '0') + "\n").repeat(count)).len(), count);
    }
    assert_eq!(each(&"1..4..2..3..2..3\n".repeat(16)).len(), 16);
    let sparse = format!("12..............\n{}", "................\n".repeat(15));
    assert_eq!(square(&sparse).order(), 16);
    assert_eq!(square(&sparse.replace('2', "G")).order(), 16);
    for count in [9, 10, 11] {
        let padded =
            format!("Sudoku\n{}{}", rows(&puzzle(0, '.'), ","), ",,,,,,,,\n".repeat(count));
        assert_eq!(Ok(square(&padded).into()), clean(0));
    }
    assert_eq!(square(&Square::new(81).unwrap().to_string()).order(), 81);
}

#[test]
fn a_collection_may_be_longer_than_any_square() {
    for one in [puzzle(0, '0') + "\n", rows(&puzzle(0, '0'), " ") + "\n"] {
        let puzzles = collection(Reader::new(), &one.repeat(60_000));
        assert_eq!((puzzles.len(), Ok(puzzles.get(59_999).unwrap().problem)), (60_000, clean(0)));
    }
}

#[test]
fn blocks_are_latin_squares_unless_their_givens_fit_boxes() {
    let boxes = |reader, text: &str| match collection(reader, text).get(1).unwrap().problem {
        Problem::Square(square) => square.boxes().map(|shape| shape.to_string()),
        Problem::Cnf(_) => unreachable!(),
    };
    let fitting = "1..4\n..2.\n.3..\n2..3\n\n".repeat(2);
    assert_eq!(boxes(Reader::new(), &fitting).as_deref(), Some("2x2"));
    assert_eq!(boxes(Reader::new().read_as(ReadAs::LatinSquare), &fitting), None);
    assert_eq!(boxes(Reader::new(), &format!("Latin squares\n{fitting}")), None);
    assert_eq!(boxes(Reader::new(), &"1234\n2341\n....\n....\n\n".repeat(2)), None);
    let only_wide = format!("{:.<36}\n{:.<36}\n", "123", "1............1");
    assert_eq!(boxes(Reader::new(), &only_wide).as_deref(), Some("2x3"));
    assert!(each(&format!("{fitting}Killer Sudoku\n1..4\n..2.\n.3..\n2..3"))[2].is_err());
}

#[test]
fn pencil_marks_in_any_form_restrict_the_cells() {
    // A cell may hold its digit of the solution, and most may hold the next one or two as well.
    let digits = solution(0).into_bytes();
    let allows = |cell: usize, digit: u8| (digit + 9 - digits[cell]) % 9 <= (cell % 5 % 3) as u8;
    let marks = |cell: usize| -> String {
        (b'1'..=b'9').map(|digit| if allows(cell, digit) { digit.into() } else { '.' }).collect()
    };
    let grid = |write: &dyn Fn(usize) -> String, between: &str| -> String {
        let row = |row: usize| Vec::from_iter((9 * row..9 * row + 9).map(write)).join(between);
        (0..9).map(|index| row(index) + "\n").collect()
    };
    let list = |cell| marks(cell).replace('.', "");
    let forum = |cell: usize| {
        let (left, right) = (["| ", "", ""][cell % 3], if cell % 9 == 8 { "|" } else { "" });
        let rule = if cell.is_multiple_of(27) {
            ":-------------+-------------+-------------:\n"
        } else {
            ""
        };
        format!("{rule}{left}{:<4}{right}", list(cell))
    };
    let line = grid(&marks, "").replace('\n', "");
    let boxed = |row: usize| -> String {
        (0..9)
            .map(|column| marks(row / 3 * 9 + column)[row % 3 * 3..][..3].to_owned() + " ")
            .collect()
    };
    for text in [
        line.clone(),
        format!("Sukaku\n{} # hard", line.replace('.', "0")),
        grid(&marks, ""),
        grid(&marks, " "),
        grid(&list, " "),
        grid(&list, ","),
        grid(&|cell| list(cell) + ".0", ","),
        grid(&|cell| format!("{{{}}}", list(cell)), " "),
        grid(&forum, " "),
        grid(&forum, " ").replace(" 23 ", "*23 "),
        (0..27).map(|row| boxed(row) + "\n").collect(),
    ] {
        let sudoku = square(&text);
        assert_eq!(sudoku.boxes(), "3x3".parse().ok(), "{text}");
        for (index, symbol) in (0..81).flat_map(|cell| (0..9).map(move |symbol| (cell, symbol))) {
            let cell = Cell::new(index / 9, index % 9);
            let is_open =
                sudoku.get(cell).map_or(sudoku.allows(cell, symbol), |given| given == symbol);
            assert_eq!(is_open, allows(index, b'1' + symbol as u8), "{cell} of\n{text}");
        }
        assert_eq!(each(&format!("{text}\n\n{text}")), vec![Ok(sudoku.into()); 2], "{text}");
    }
    for format in [Format::Grid, Format::Csv, Format::Sudoku] {
        assert_eq!(square(&written(square(&line), format)), square(&line));
    }
    let emptied = square(&format!(".........{}", &line[9..]));
    assert_eq!(emptied.contradiction().unwrap(), "row 1, column 1 has no candidate left");
    assert_refused("12 . . 4\n. . 2 .\n. 3 . .\n2 . . 3", Some(1), "holds 12");
}

#[test]
fn a_name_that_says_sudoku_gives_boxes() {
    let grid = rows(&puzzle(0, '.'), ",").replace('.', "");
    let has_boxes = |name| {
        read(name, &grid)
            .map(|parsed| Ok(parsed.problem) == clean(0))
            .map_err(|error| error.to_string())
    };
    for name in ["sudoku.csv", "My_Sudoku-12.txt.gz", "hardsudokus.csv", "a.sdk"] {
        assert_eq!(has_boxes(name), Ok(true), "{name}");
    }
    for name in ["grid.csv", "sudokus/grid.csv", "not-a-sudoku.csv"] {
        assert_eq!(has_boxes(name), Ok(false), "{name}");
    }
    assert!(has_boxes("KillerSudoku.csv").unwrap_err().contains("further rules"));
}

#[test]
fn zeros_and_blanks_may_both_be_holes() {
    for cells in [puzzle(0, '0'), puzzle(0, '0').replace('9', "0")] {
        let mixed = rows(&cells, ",").replacen(",0", ",", 12);
        let parsed = read("sudoku.csv", &mixed).unwrap();
        assert_eq!((parsed.problem, parsed.warnings), (square(&cells).into(), vec![]), "{mixed}");
    }
    assert_refused("Sudoku\n0,,,\n,0,,\n,,1,\n,,,2", None, "mark all holes in one way");
    assert_warned("0 . 0\n. . .\n. . 1", "taken for a symbol");
}

#[test]
fn each_answer_goes_to_its_puzzle() {
    let table = format!(
        "quizzes,solutions\n{}",
        three(|n| format!("{},{}\n", puzzle(n, '0'), solution(n)))
    );
    let puzzles = collection(Reader::new(), &table);
    let confirmed = |text: &str| {
        let claims =
            Claims::read(source("answers", text), &puzzles).map_err(|error| error.to_string())?;
        Ok::<_, String>([0, 1, 2].map(|index| {
            let puzzle = puzzles.get(index).unwrap().problem;
            claims.get(index, &puzzle).is_ok_and(|claim| claim.check(&puzzle).is_ok())
        }))
    };
    assert_eq!(confirmed(&table), Ok([true; 3]));
    let layouts: [&dyn Fn(usize) -> String; 4] = [
        &|n| solution(n) + "\n",
        &|n| format!("Grid {n}\n{}", rows(&solution(n), "")),
        &|n| format!("c a comment\ns SATISFIABLE\n{}", rows(&solution(n), " ")),
        &|n| format!("file#{n},SAT,0.1,,,{}\n", solution(n)),
    ];
    for write in layouts {
        assert_eq!(confirmed(&three(write)), Ok([true; 3]), "{}", write(0));
        assert_eq!(confirmed(&three(|n| write(n % 2))), Ok([true, true, false]));
        assert!(confirmed(&(write(0) + &write(1))).unwrap_err().contains("found 2"));
    }
}
