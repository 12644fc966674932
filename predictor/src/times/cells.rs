//! The cells that say how long a run took and whether it finished.

use tailcut_strategies::analysis::Run;

use super::delimited::{Row, TableError, quoted};

/// The range of times other than 0. It holds any real one, and keeps their products finite.
const SHORTEST: f64 = 1e-12;
pub(super) const LONGEST: f64 = 1e19;

/// Spreadsheets write truth values in their user's language.
const TRUE: &[&str] =
    &["1", "true", "yes", "t", "y", "wahr", "vrai", "verdadero", "vero", "waar", "ja", "oui"];
const FALSE: &[&str] =
    &["0", "false", "no", "f", "n", "falsch", "faux", "falso", "onwaar", "nein", "non"];
const FINISHED: &[&str] =
    &["ok", "solved", "finished", "success", "sat", "unsat", "satisfiable", "unsatisfiable"];
const STOPPED: &[&str] = &[
    "timeout",
    "timed out",
    "timed_out",
    "time-out",
    "to",
    "t/o",
    "unsolved",
    "unknown",
    "memout",
    "killed",
    "inf",
    "infinity",
];
const TIME_UNITS: [(&str, f64); 4] = [("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("h", 3600.0)];

/// A time such as `12.5` or `300ms`, or that of a timed-out run: `>60`, `60+` or `60 timeout`.
pub(super) fn run(
    row: Row,
    column: usize,
    stopped: bool,
    limit: Option<f64>,
) -> Result<Run, TableError> {
    let cell = row.text(column);
    if is_time_out(cell) || (stopped && is_among(cell, &["", "-", "na", "n/a", "nan"])) {
        let problem = "a timed-out run needs its time: write it as in >3600, or add --limit 3600";
        return Ok(Run { length: limit.ok_or_else(|| row.error(problem))?, finished: false });
    }
    let (time, marked) = match cell.split_once(char::is_whitespace) {
        Some((time, word)) if is_time_out(word.trim()) => (time, true),
        Some((time, word)) if is_among(word.trim(), FINISHED) => (time, false),
        _ => {
            let time = cell.trim_start_matches(['>', '≥', '=']).trim_end_matches(['+', '*']);
            (time.trim(), time.len() < cell.len() && !cell.starts_with('='))
        }
    };
    let with_unit = TIME_UNITS.iter().find_map(|&(unit, seconds)| {
        let number = time.strip_suffix(unit)?.trim_end();
        number.ends_with(|c: char| c.is_ascii_digit()).then_some((number, seconds))
    });
    let (number, factor) = with_unit.unwrap_or((time, 1.0));
    let length = row.number_in(number)? * factor;
    if length != 0.0 && !(SHORTEST..=LONGEST).contains(&length) {
        let problem = format!("is no run time: give 0, or from {SHORTEST:e} to {LONGEST:e}");
        return Err(row.error(format!("{} {problem}", quoted(cell))));
    }
    Ok(match limit {
        Some(limit) if length >= limit => Run { length: limit, finished: false },
        _ => Run { length: length.abs(), finished: !stopped && !marked },
    })
}

pub(super) fn is_solved(row: Row, column: usize) -> Result<bool, TableError> {
    match row.text(column) {
        cell if is_among(cell, FINISHED) => Ok(true),
        cell if is_time_out(cell) => Ok(false),
        _ => is_true(row, column),
    }
}

pub(super) fn is_true(row: Row, column: usize) -> Result<bool, TableError> {
    match (row.text(column), || row.number(column).ok()) {
        (cell, _) if is_among(cell, TRUE) => Ok(true),
        (cell, _) if is_among(cell, FALSE) => Ok(false),
        (_, number) if matches!(number(), Some(0.0 | 1.0)) => Ok(number() == Some(1.0)),
        (cell, _) => {
            let cell = if cell.is_empty() { "an empty cell".to_owned() } else { quoted(cell) };
            Err(row.error(format!(
                "{cell} does not say whether the run finished: write true or false"
            )))
        }
    }
}

pub(super) fn is_time_out(cell: &str) -> bool {
    is_among(cell, STOPPED)
}

fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}
