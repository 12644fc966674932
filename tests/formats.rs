//! `generate`, `convert` and `check`, run as a user runs them.

mod common;

use std::fs::{self, File};

use common::{Ran, Sandbox};

const GRID: &str = "A . .\n. . .\n. . B\n";

fn contents(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let files = fs::read_dir(sandbox.path(folder)).unwrap();
    files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect()
}

#[test]
fn generated_sets_repeat_and_neighbouring_seeds_share_nothing() {
    let sandbox = Sandbox::new();
    let command = "generate qwh --order 8 --holes 25% --seed";
    sandbox.run(&format!("{command} 1 --count 5 --out sets/one")).exits(0);
    sandbox.run(&format!("{command} 2 --count 5 --out sets/two")).exits(0);
    let first = sandbox.run(&format!("{command} 1")).exits(0).stdout;
    assert_eq!(first, sandbox.read("sets/one/qwh-o8-h16-s1-000.pls"));
    assert_eq!(first.matches("-1").count(), 16);
    let mut all = [contents(&sandbox, "sets/one"), contents(&sandbox, "sets/two")].concat();
    all.sort();
    all.dedup();
    assert_eq!(all.len(), 10);
}

#[test]
fn generate_writes_one_square_to_a_file() {
    let sandbox = Sandbox::new();
    let command = "generate qwh --order 5 --holes 5";
    sandbox.run(&format!("{command} --out one.pls")).exits(0);
    assert_eq!(sandbox.read("one.pls"), sandbox.run(command).exits(0).stdout);
    sandbox.run(&format!("{command} --out one.cnf.lzma")).exits(0);
    assert!(sandbox.run("solve one.cnf.lzma").exits(10).stdout.contains("\nv "));
    sandbox.run(&format!("{command} --out two.pls --count 2")).fails_with("a folder");
    assert!(!sandbox.path("two.pls").exists());
}

#[test]
fn the_engines_keep_the_boxes_of_a_sudoku() {
    let sandbox = Sandbox::new();
    sandbox.write("grid", format!("1 2 3 4 5 6\n{}", ". . . . . .\n".repeat(5)));
    for flags in ["", "--engine local", "--engine cdcl", "--engine lookahead", "--proof proof"] {
        let answer = sandbox.run(&format!("solve grid --sudoku=3x2 {flags}")).exits(10).stdout;
        let rows: Vec<_> = answer.lines().filter(|line| !line.starts_with(['c', 's'])).collect();
        let mut first_box: Vec<_> =
            rows[..3].iter().flat_map(|row| row.split(' ').take(2)).collect();
        first_box.sort_unstable();
        assert_eq!(first_box.concat(), "123456", "{flags}");
        sandbox.write("answer", &answer);
        sandbox.run("check grid answer --sudoku=3x2").exits(0);
    }
    sandbox.run("solve grid --sudoku").fails_with("--sudoku=2x3 or --sudoku=3x2");
    sandbox.write("clash", "2.|..\n.2|..\n--+--\n..|..\n..|..\n");
    let answer = sandbox.run("solve clash").exits(20).stdout;
    assert!(answer.contains("row 1, column 1 and row 2, column 2 both hold 2"));
    sandbox.run("solve clash --latin").exits(10);
    sandbox.run("convert clash clash.pls").fails_with("boxes");
}

#[test]
fn a_completion_that_breaks_a_box_gets_a_note() {
    let sandbox = Sandbox::new();
    // The first box needs a 4 in a row that has one.
    sandbox.write("grid", "1 2 . .\n3 . . 4\n. . . .\n. . . .\n");
    let ran = sandbox.run("solve grid").exits(10);
    assert!(ran.stderr.contains("--sudoku") && ran.stderr.lines().count() == 1);
    sandbox.write("answer", ran.stdout);
    assert!(sandbox.run("check grid answer").exits(0).stderr.contains("--sudoku"));
    sandbox.run("check --sudoku grid answer").fails_with("in the same box");
    assert_eq!(sandbox.run("solve grid --latin").exits(10).stderr, "");
    sandbox.run("solve --sudoku grid").exits(20);
}

#[test]
fn a_grid_is_a_sudoku_by_its_name_and_otherwise_gets_a_note() {
    let sandbox = Sandbox::new();
    for (name, count, has_note) in [("sudoku.csv", 12, false), ("grid.csv", 24, true)] {
        sandbox.write(name, "1,2,3,4\n,,,\n,,,\n,,,\n");
        assert_eq!(sandbox.run(&format!("solve {name} --count --json")).json()["count"], count);
        for command in ["solve {} --count", "solve {} --all", "predict {}", "convert {} out.cnf"] {
            let ran = sandbox.run(&command.replace("{}", name));
            assert_eq!(ran.stderr.contains("give --sudoku"), has_note, "{ran:?}");
        }
    }
}

#[test]
fn pencil_marks_restrict_the_solution() {
    let sandbox = Sandbox::new();
    // The 1s and 2s of the first two columns may swap.
    sandbox.write("marks", "12 12 3 4\n3 4 12 12\n12 12 4 3\n4 3 2 1\n");
    sandbox.run("solve marks --out done.csv").exits(10);
    sandbox.run("check marks done.csv").exits(0);
    assert_eq!(sandbox.run("solve marks --count --json").json()["count"], 2);
    sandbox.write("other", "1 3 2 4\n2 4 1 3\n3 1 4 2\n4 2 3 1\n");
    sandbox.run("check marks other").fails_with("row 1, column 2 may not hold 3");
}

#[test]
fn weights_are_refused_for_a_count_and_survive_convert() {
    let sandbox = Sandbox::new();
    for line in ["c p weight 1 0.3 0", "c t pwmc", "w -1 0.7", "c MUST MULTIPLY BY 2**3"] {
        sandbox.write("in.cnf", format!("p cnf 2 1\n{line}\n1 2 0\n"));
        sandbox.run("convert in.cnf out.cnf").exits(0);
        assert_eq!(sandbox.read("out.cnf"), sandbox.read("in.cnf"));
        sandbox
            .run("solve in.cnf --count")
            .fails_with("line 2: the file asks for a weighted count");
        assert!(
            sandbox.run("solve in.cnf --all").exits(10).stderr.contains("weights are not used")
        );
    }
}

#[test]
fn convert_keeps_the_number_of_solutions() {
    let sandbox = Sandbox::new();
    for (text, count) in
        [("p cnf 4 2\nc p show 1 2 0\n1 2 0\n3 4 0\n", 3), ("p cnf 7 1\nx1 2 3 4 5 6 0\n", 64)]
    {
        sandbox.write("in.cnf", text);
        sandbox.run("convert in.cnf out.cnf.gz").exits(0);
        assert_eq!(sandbox.run("solve out.cnf.gz --count --json").json()["count"], count);
    }
}

#[test]
fn generate_refuses_what_it_cannot_make() {
    let sandbox = Sandbox::new();
    sandbox.run("generate qwh --order 3 --holes 10 --out none").fails_with("9 cells");
    assert!(!sandbox.path("none").exists());
    sandbox.run("generate qcp --order 257 --holes 1").fails_with("limit of 256");
    sandbox.run("generate qwh --order 3 --holes 1 --count 2").fails_with("--out");
    sandbox.run("generate qwh --order 3 --holes 120%").exits(2);
}

#[test]
fn a_latin_square_passes_through_each_of_its_formats_and_every_compression() {
    let sandbox = Sandbox::new();
    let original = sandbox.run("generate qwh --order 9 --holes 30").exits(0).stdout;
    sandbox.write("a.pls", &original);
    let names = ["a.pls", "b.txt.gz", "c.col.xz", "d.DZN.bz2", "e.csv.zst", "f.grid.lzma", "g.pls"];
    for pair in names.windows(2) {
        assert_eq!(sandbox.run(&format!("convert {} {}", pair[0], pair[1])).exits(0).stderr, "");
    }
    assert_eq!(sandbox.read("g.pls"), original);
    assert!(fs::read(sandbox.path("c.col.xz")).unwrap().starts_with(b"\xfd7zXZ"));
}

#[test]
fn convert_writes_either_encoding() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.txt", ". . .\n. . .\n. . .\n");
    // Nine cells with a clause each and eighteen lines with three; or 27 groups with four.
    for (encoding, header) in [("minimal", "p cnf 27 63\n"), ("extended", "p cnf 27 108\n")] {
        let ran = sandbox.run(&format!("convert empty.txt - --format cnf --encoding {encoding}"));
        assert!(ran.exits(0).stdout.starts_with(header));
    }
}

#[test]
fn a_failed_conversion_harms_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("in.cnf", "1 -2 0\n");
    sandbox.write("old.pls", "old");
    sandbox.run("convert in.cnf ./in.cnf").fails_with("also an input");
    sandbox.run("convert in.cnf old.pls").fails_with("only be written as .cnf");
    sandbox.run("convert in.cnf out.pdf").fails_with("--format");
    sandbox.run("convert in.cnf out.cnf --strict").fails_with("no `p cnf` header");
    sandbox.run("convert in.cnf missing/out.cnf").fails_with("cannot write");
    let mut left = contents(&sandbox, ".");
    left.sort();
    assert_eq!(left, ["1 -2 0\n", "old"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("generate qwh --order 4 --holes 4");
    let full = File::options().write(true).open("/dev/full").unwrap();
    Ran::from(command.stdout(full).output().unwrap()).fails_with("No space");
}

#[test]
fn check_tells_right_from_wrong() {
    let sandbox = Sandbox::new();
    sandbox.write("square.txt", GRID);
    sandbox.write("right", "A B C\nB C A\nC A B\n");
    sandbox.write("wrong", "A B C\nB C A\nA C B\n");
    sandbox.write("none", "s UNSATISFIABLE\n");
    assert!(sandbox.run("check square.txt right").exits(0).stdout.contains("correct"));
    sandbox
        .run("check square.txt wrong")
        .fails_with("row 1, column 1 and row 3, column 1 both hold A");
    sandbox.run("check square.txt none").fails_with("--proof");
    sandbox.run("check - -").fails_with("both");
}

#[test]
fn check_reads_all_that_solve_prints() {
    let sandbox = Sandbox::new();
    for problem in [
        GRID,
        "c . .\n. . .\n. . a\n",
        "0 .\n. .\n",
        ".\n",
        "cyan,sand,violet\n,,\n,,\n",
        "light blue,dark red\n,\n",
        "1..4..2..3..2...\n",
        "p cnf 5 2\n1 2 0\n-1 0\n",
        "p cnf 0 0\n",
    ] {
        sandbox.write("problem", problem);
        for flags in ["", "--json"] {
            sandbox
                .write("answer", sandbox.run(&format!("solve problem {flags}")).exits(10).stdout);
            let answer = File::open(sandbox.path("answer")).unwrap();
            Ran::from(sandbox.command("check problem -").stdin(answer).output().unwrap()).exits(0);
        }
    }
}
