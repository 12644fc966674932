//! The words with which people and programs say how a run ended.

/// Spreadsheets write truth values in their user's language.
const TRUE: &[&str] =
    &["true", "yes", "t", "y", "wahr", "vrai", "verdadero", "vero", "waar", "ja", "oui"];
const FALSE: &[&str] =
    &["false", "no", "f", "n", "falsch", "faux", "falso", "onwaar", "nein", "non"];
const FINISHED: &[&str] = &[
    "ok",
    "solved",
    "finished",
    "success",
    "completed",
    "done",
    "sat",
    "unsat",
    "satisfiable",
    "unsatisfiable",
    "optimal",
];
const STOPPED: &[&str] = &[
    "timeout",
    "timed out",
    "timed_out",
    "timedout",
    "time-out",
    "time out",
    "to",
    "t/o",
    "tle",
    "dnf",
    "cutoff",
    "unsolved",
    "unknown",
    "memout",
    "killed",
    "cancelled",
    "inf",
    "infinity",
];
const MISSING: &[&str] = &["", "-", "na", "n/a", "nan", "null", "none"];

pub(super) fn truth(cell: &str) -> Option<bool> {
    either(cell, TRUE, FALSE)
}

/// Whether a word such as `SAT` or `timeout` says that the run finished.
pub(super) fn outcome(cell: &str) -> Option<bool> {
    either(cell, FINISHED, STOPPED)
}

pub(super) fn is_missing(cell: &str) -> bool {
    is_among(cell, MISSING)
}

fn either(cell: &str, yes: &[&str], no: &[&str]) -> Option<bool> {
    (is_among(cell, yes) || is_among(cell, no)).then(|| is_among(cell, yes))
}

fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}
