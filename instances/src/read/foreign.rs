//! Names the formats that are often given to a SAT solver by mistake.

use std::path::Path;

use crate::Compression;

pub(super) const MAX_SAT: &str =
    "this is a weighted MaxSAT formula (WCNF); only plain CNF can be solved";
pub(super) const QDIMACS: &str =
    "this is a quantified formula (QDIMACS); only plain CNF can be solved";
const OPB: &str = "this is a pseudo-Boolean problem (OPB); encode it as CNF first";
const AIGER: &str = "this is a circuit (AIGER); encode it as CNF first, as `aigtocnf` does";
const SMT: &str = "this is SMT-LIB, which needs an SMT solver";
const LINEAR: &str = "this is a linear program (LP or MPS), which needs a MIP solver";
const PROOF: &str = "this is a proof (DRAT or LRAT), not a formula";
const MINIZINC: &str =
    "this is a MiniZinc or FlatZinc model, which must be in a file named .mzn or .fzn";

/// Why a file cannot be read, if its extension names another format.
pub(super) fn by_name(path: &Path) -> Option<&'static str> {
    Some(match Compression::inner_extension(path)?.to_ascii_lowercase().as_str() {
        "wcnf" => MAX_SAT,
        "qdimacs" | "qcnf" => QDIMACS,
        "opb" | "wbo" => OPB,
        "aag" | "aig" => AIGER,
        "smt" | "smt2" => SMT,
        "lp" | "mps" => LINEAR,
        "drat" | "drup" | "lrat" => PROOF,
        _ => return None,
    })
}

/// Why a file with no DIMACS header cannot be read, if its start shows another format.
pub(super) fn by_content(start: &str) -> Option<&'static str> {
    let opens = |marks: &[&str]| marks.iter().any(|mark| start.trim_start().starts_with(mark));
    if opens(&["<?xml", "<!", "<html", "<instance"]) {
        Some("this is XML or a web page, not a formula or a square")
    } else if opens(&["version https://git-lfs"]) {
        Some("this is a Git LFS pointer: fetch the file itself with `git lfs pull`")
    } else if opens(&["%PDF-"]) {
        Some("this is a PDF document: type or paste its grid into a text file")
    } else {
        start.lines().find_map(by_line)
    }
}

/// Whether a field is a number of 70 to 81 digits, cut to the 17 or fewer that a spreadsheet keeps.
fn is_rounded_sudoku(field: &str) -> bool {
    field.len() < 25 && field.parse().is_ok_and(|number: f64| (1e69..1e81).contains(&number))
}

fn by_line(line: &str) -> Option<&'static str> {
    let words: Vec<_> = line.split_whitespace().collect();
    let are_numbers = |words: &[&str]| words.iter().all(|word| word.parse::<u64>().is_ok());
    let is_variable = |word: &&str| {
        word.trim_start_matches('~').strip_prefix('x').is_some_and(|rest| are_numbers(&[rest]))
    };
    let is_statement = line.trim_end().ends_with(';');
    Some(match words[..] {
        ["aag" | "aig", ref counts @ ..] if counts.len() >= 5 && are_numbers(counts) => AIGER,
        ["*", "#variable=", ..] => OPB,
        ["constraint" | "solve" | "var" | "include" | "predicate", _, ..] if is_statement => {
            MINIZINC
        }
        _ if is_statement && words.iter().any(is_variable) && line.contains(['=', ':']) => OPB,
        ["(set-logic" | "(set-info" | "(declare-fun" | "(declare-const" | "(assert", ..] => SMT,
        _ if line.split([',', ';', '\t']).any(is_rounded_sudoku) => {
            "a spreadsheet has rounded its Sudokus to numbers: import them as text, and save them again"
        }
        ["Subject", "To"] | ["ENDATA"] => LINEAR,
        [first, ..] if first.starts_with("cnf(") || first.starts_with("fof(") => {
            "this is first-order logic (TPTP), which needs a theorem prover"
        }
        _ => return None,
    })
}
