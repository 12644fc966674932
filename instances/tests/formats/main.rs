//! The readers, writers, encodings and generator, from outside.

mod claims;
mod collections;
mod dimacs;
mod encodings;
mod fuzz;
mod generator;
mod sources;
mod spreadsheets;
mod squares;
mod sudokus;

use tailcut_instances::{Cnf, Format, Parsed, Problem, ReadError, Reader, Source, Square, Writer};

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Parsed, ReadError> {
    Reader::new().read(Source::from_reader(name, bytes.as_ref())?)
}

fn read_with(reader: Reader, text: &str) -> Result<Square, String> {
    let parsed = reader.read(Source::from_reader("file", text.as_bytes()).unwrap());
    match parsed.map_err(|error| error.to_string())?.problem {
        Problem::Square(square) => Ok(square),
        Problem::Cnf(_) => panic!("read as a formula: {text:?}"),
    }
}

#[track_caller]
fn cnf(bytes: impl AsRef<[u8]>) -> Cnf {
    match read("file", bytes).unwrap().problem {
        Problem::Cnf(cnf) => cnf,
        Problem::Square(square) => panic!("read as the square\n{square}"),
    }
}

#[track_caller]
fn square(text: &str) -> Square {
    match read("file", text).unwrap_or_else(|error| panic!("{error} in {text:?}")).problem {
        Problem::Square(square) => square,
        Problem::Cnf(_) => panic!("read as a formula: {text:?}"),
    }
}

fn clauses(cnf: &Cnf) -> Vec<Vec<i32>> {
    cnf.clauses().map(|clause| clause.iter().map(|lit| lit.to_dimacs()).collect()).collect()
}

fn written(problem: impl Into<Problem>, format: Format) -> String {
    let mut bytes = Vec::new();
    Writer::new(format).write(&problem.into(), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, line: Option<u64>, hint: &str) {
    let error = read("file", bytes).expect_err(hint);
    assert!(
        error.line() == line && error.cause().contains(hint),
        "no `{hint}` at {line:?}: {error}"
    );
}

/// Asserts one warning, which is an error when reading strictly.
#[track_caller]
fn assert_warned(text: &str, hint: &str) {
    let warnings = read("file", text).unwrap().warnings;
    assert!(matches!(&warnings[..], [warning] if warning.cause().contains(hint)), "{warnings:?}");
    let source = Source::from_reader("file", text.as_bytes()).unwrap();
    let error = Reader::new().strict(true).read(source).unwrap_err();
    assert_eq!(error.to_string(), warnings[0].to_string());
}
