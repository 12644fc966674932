//! Damaged files must give an error or a sound problem, and never a panic.
//! `TAILCUT_FUZZ_ROUNDS` makes the run longer.

use std::{env, panic};

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Claim, Contents, Format, Generator, Holes, Problem, Reader, Source};

use crate::{
    read,
    sources::{COMPRESSIONS, packed},
    written,
};

const PIECES: &[&str] = &[
    "0",
    "1",
    "3",
    "-1",
    "-",
    " ",
    "\n",
    "\r",
    "\t",
    ",",
    ";",
    "|",
    ".",
    "_",
    "%",
    "[",
    "]",
    "=",
    "\"",
    "/*",
    "c",
    "p",
    "v",
    "x",
    "Z",
    "é",
    "\u{a0}",
    "\u{feff}",
    "\0",
    "256",
    "268435455",
    "18446744073709551615",
    "order 2\n",
    "\n,,\n",
];

/// Gives `test` one damaged copy of a sample after another.
fn fuzz(samples: &[Vec<u8>], test: impl Fn(&[u8]) + panic::RefUnwindSafe) {
    let rounds = env::var("TAILCUT_FUZZ_ROUNDS").map_or(10_000, |rounds| rounds.parse().unwrap());
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(rounds);
    for _ in 0..rounds {
        let mut bytes = samples.choose(random).unwrap().clone();
        for _ in 0..random.random_range(1..5) {
            let start = random.random_range(0..=bytes.len());
            let end = bytes.len().min(start + [0, 0, 1, 1, 5, 500].choose(random).unwrap());
            let new = match random.random_range(0..6) {
                0 => Vec::new(),
                1 => vec![random.random()],
                2 => bytes[random.random_range(0..=start)..start].to_vec(),
                _ => PIECES.choose(random).unwrap().as_bytes().to_vec(),
            };
            bytes.splice(start..end, new);
        }
        assert!(panic::catch_unwind(|| test(&bytes)).is_ok(), "on b\"{}\"", bytes.escape_ascii());
    }
}

#[test]
fn problems() {
    let square = Generator::qwh(3, Holes::Count(5)).generate(1).unwrap();
    let formats = Format::ALL.iter().filter(|&&format| format != Format::Sudoku);
    let formats = formats.map(|&format| written(square.clone(), format));
    let typed = [
        "c note\np cnf 3 2\n1 -2 0\n3 0\n%\n0\n",
        "1 2 0\n-1 0\n",
        "Title;;;\n;;;\n1;;3;\n;;;\n3;1;;\n",
        "A_C\n___\nCA_\n",
        "[[1,0],[0,1]]",
        "Sudoku\n| 1   |   4 |\n|     | 2   |\n+-----+-----+\n|   3 |     |\n| 2   |   3 |\n",
        "1.|.4\n..|2.\n--+--\n.3|..\n2.|.3\nThe end",
        "1..4..2..3..2..3",
        "id,puzzle\n1,1..4..2..3..2..3\n2,.2..3......1..4.\n",
        "Grid 1\n1..4\n..2.\n.3..\n2..3\n\nGrid 2\n.2..\n3...\n...1\n..4.\n",
        "12 12 | 3 4\n3 4 | 12 12\n------+---\n12 3 | 4 12\n4 12 | 12 3\n",
        &"1.3.5.7.9".repeat(81),
        "c t pwmc\np cnf 2 1\nc p show 1 0\nw 1 0.5\n1 2 0\n",
        ",0,1,2\n0,red,,\n1,,blue,\n2,,,green\n",
        "| 1 |   |\n|---|---|\n|   | 1 |",
        "start=array2d(1..2,1..2,[1,_,_,1]);",
        &"0.........A\n".repeat(11),
    ];
    let samples: Vec<_> = formats.chain(typed.map(String::from)).map(String::into_bytes).collect();
    let last = |bytes: &[u8]| match Reader::new().read_all(Source::from_reader("file", bytes)?)? {
        Contents::One(parsed) => Ok(parsed),
        Contents::Many(puzzles) => puzzles.get(puzzles.len() - 1),
    };
    fuzz(&samples, |bytes| match last(bytes).map(|parsed| parsed.problem) {
        Ok(Problem::Cnf(cnf)) => {
            let again = crate::cnf(written(cnf.clone(), Format::Dimacs));
            assert!(
                again.variable_count() == cnf.variable_count() && again.clauses().eq(cnf.clauses())
            );
        }
        Ok(Problem::Square(square)) => {
            assert!(
                square
                    .givens()
                    .all(|(_, symbol)| square.symbol(square.label(symbol)) == Some(symbol))
            );
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    });
}

#[test]
fn compressed_files() {
    let formula = "p cnf 3 2\n1 -2 0\n3 0\n";
    let samples = COMPRESSIONS.map(|compression| packed(compression, formula.as_bytes()));
    fuzz(&samples, |bytes| {
        // With its first bytes intact, a file has a checksum to pass.
        if samples.iter().any(|sample| bytes.starts_with(&sample[..6]))
            && let Ok(parsed) = read("file", bytes)
        {
            assert_eq!(parsed.problem, formula.parse().unwrap());
        }
    });
}

#[test]
fn answers() {
    let samples = [
        "c note\ns SATISFIABLE\nv 1 2\nv 3 -4 0\n",
        "SAT\n1 2 3 -4 0\n",
        "s SATISFIABLE\n1 2\n2 1\n",
        r#"{"status":"SAT","model":[1,2,3,-4]}"#,
        r#"{"status":"SAT","square":[[1,2],[2,1]]}"#,
    ];
    // Neither has a solution, so no answer may pass.
    let problems =
        ["p cnf 4 2\n1 0\n-1 0", "1 .\n. 2"].map(|text| text.parse::<Problem>().unwrap());
    fuzz(&samples.map(Vec::from), |bytes| {
        for problem in &problems {
            let claim =
                Source::from_reader("file", bytes).and_then(|source| Claim::read(source, problem));
            assert!(!claim.is_ok_and(|claim| claim.check(problem).is_ok()));
        }
    });
}
