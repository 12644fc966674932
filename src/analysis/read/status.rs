//! Whether each run finished: by a word, a truth value or an exit code.
//!
//! As a truth value 0 is a time-out, and as an exit code it is a success. The column's name, its
//! other values and the lengths of the runs tell which it is.

use std::collections::BTreeMap;

use tailcut_instances::sheet::{Row, Sheet, SheetError, quoted};

use super::{
    columns::{Columns, StatusKind, list},
    lengths::Lengths,
    options::{Options, Remarks},
    words,
};

/// The exit codes of a solver that found a solution, proved that there is none, or proved an optimum.
const ANSWERS: [i64; 3] = [10, 20, 30];
/// Those of `timeout`, and of a program that a limit killed, as shells and Python report them.
const KILLED: [i64; 8] = [124, 137, 142, 143, 152, -9, -15, -24];
/// Runs that reached one limit differ in length by less than this share.
const JITTER: f64 = 0.1;

/// For each row, whether the columns of outcomes say that its run finished.
pub(super) fn finished(
    sheet: &Sheet,
    columns: &Columns,
    lengths: &Lengths,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Vec<bool>, SheetError> {
    let mut finished = match columns.status {
        Some((column, _)) if !options.success.is_empty() => {
            sheet.rows().map(|row| is_listed(row, column, &options.success)).collect()
        }
        Some((column, kind)) => {
            let successes = successful_numbers(sheet, column, kind, lengths, remarks)?;
            let read = |row: Row| match whole_number(row, column) {
                Some(number) => Ok(successes.contains(&number)),
                None => (words::outcome(row.text(column)).or(words::truth(row.text(column))))
                    .ok_or_else(|| unclear(row, column, "list those that did with --success")),
            };
            sheet.rows().map(read).collect::<Result<_, _>>()?
        }
        None if options.success.is_empty() => vec![true; sheet.rows().len()],
        None => return Err(sheet.error("--success needs a column: name it with --status-column")),
    };
    for (row, finished) in sheet.rows().zip(&mut finished) {
        let is_signalled = |column| whole_number(row, column).is_some_and(|signal| signal != 0);
        let timed_out = columns.timed_out.map_or(Ok(false), |column| is_true(row, column))?;
        let is_killed = |column| whole_number(row, column).is_some_and(|c| KILLED.contains(&c));
        *finished &= !timed_out
            && !columns.exit_code.is_some_and(is_killed)
            && !columns.signal.is_some_and(is_signalled);
    }
    Ok(finished)
}

/// The numbers in a column that stand for a finished run.
fn successful_numbers(
    sheet: &Sheet,
    column: usize,
    kind: StatusKind,
    lengths: &Lengths,
    remarks: &mut Remarks,
) -> Result<Vec<i64>, SheetError> {
    let mut spans: BTreeMap<i64, Span> = BTreeMap::new();
    for row in sheet.rows() {
        if let Some(number) = whole_number(row, column) {
            // A run without a length of its own has timed out.
            let length = lengths.run(row, true).map_or(f64::INFINITY, |run| run.length);
            let span = spans.entry(number).or_insert(Span { shortest: length, longest: length });
            *span = Span { shortest: span.shortest.min(length), longest: span.longest.max(length) };
        }
    }
    let name = list(sheet, &[column]);
    let doubt = |problem: &str| Err(sheet.error(format!("in {name}, {problem}")));
    let is_binary = spans.keys().all(|number| (0..=1).contains(number));
    let is_telling = |code: &i64| ANSWERS.contains(code) || KILLED.contains(code);
    let (zero, one) = (spans.get(&0).copied(), spans.get(&1).copied());
    match kind {
        StatusKind::ExitCode => {}
        StatusKind::Flag if is_binary => return Ok(vec![1]),
        _ if is_binary => match (zero, one) {
            (None, _) => return Ok(vec![1]),
            (Some(zero), Some(one)) if zero.outlasts(one) && !one.outlasts(zero) => {
                return Ok(vec![1]);
            }
            (Some(zero), Some(one)) if one.outlasts(zero) && !zero.outlasts(one) => {}
            (Some(zero), None) if !zero.outlasts(zero) => {}
            _ => {
                return doubt(
                    "0 may be an exit code or mean false: \
                     add --success 0 if those runs finished, or --success 1 if they timed out",
                );
            }
        },
        _ if spans.keys().any(is_telling) && spans.keys().all(|code| code.abs() < 256) => {}
        _ => {
            return doubt(
                "the numbers are neither truth values nor the usual exit codes: \
                 list those of a finished run with --success",
            );
        }
    }

    let mut answered = ANSWERS.iter().filter_map(|code| spans.get(code)).peekable();
    if let Some(zero) = zero.filter(|_| answered.peek().is_some())
        && answered.all(|&span| zero.outlasts(span))
    {
        return doubt(
            "the longest runs have exit code 0, which a SAT solver also gives at its time limit: \
             add --success 10,20 if they timed out, or --success 0,10,20 if they finished",
        );
    }
    let (successes, failures): (Vec<i64>, Vec<i64>) =
        spans.keys().partition(|&code| *code == 0 || ANSWERS.contains(code));
    let listed = |codes: &[i64]| {
        let codes: Vec<_> = codes.iter().take(12).map(i64::to_string).collect();
        if codes.is_empty() { "none".to_owned() } else { codes.join(", ") }
    };
    // GNU parallel gives -1 to a job that it stopped.
    let is_plain = failures.iter().all(|code| KILLED.contains(code) || *code == -1)
        && (zero.is_none() || successes.len() == 1);
    if kind != StatusKind::ExitCode || !is_plain {
        remarks.notes.push(format!(
            "read exit codes, with {} for finished and {} for timed out; --success changes that",
            listed(&successes),
            listed(&failures),
        ));
    }
    Ok(successes)
}

/// The lengths of the runs that have one status.
#[derive(Clone, Copy)]
struct Span {
    shortest: f64,
    longest: f64,
}

impl Span {
    /// Whether all of these runs are about as long as the longest of the others, as time-outs are.
    fn outlasts(self, other: Self) -> bool {
        self.shortest >= (1.0 - JITTER) * other.longest
    }
}

fn is_listed(row: Row, column: usize, values: &[String]) -> bool {
    let number = whole_number(row, column);
    values.iter().map(|value| value.trim()).any(|value| {
        value.eq_ignore_ascii_case(row.text(column))
            || (number.is_some() && value.parse().ok() == number)
    })
}

fn is_true(row: Row, column: usize) -> Result<bool, SheetError> {
    match (row.text(column), whole_number(row, column)) {
        (_, Some(number @ (0 | 1))) => Ok(number == 1),
        ("", _) => Ok(false),
        (cell, _) => (words::truth(cell).or(words::outcome(cell).map(|finished| !finished)))
            .ok_or_else(|| unclear(row, column, "write true or false")),
    }
}

fn whole_number(row: Row, column: usize) -> Option<i64> {
    let cell = row.text(column);
    // Slurm writes the exit code and the signal as `0:9`, which a shell would report as 137.
    if let Some((code, signal)) = cell.split_once(':') {
        let (code, signal) = (code.parse::<u8>().ok()?, signal.parse::<u8>().ok()?);
        return Some(if signal == 0 { code.into() } else { 128 + i64::from(signal) });
    }
    let number =
        cell.starts_with(|c: char| !c.is_alphabetic()).then(|| row.number(column))?.ok()?;
    (number.fract() == 0.0 && number.abs() < 1e15).then_some(number as i64)
}

fn unclear(row: Row, column: usize, remedy: &str) -> SheetError {
    let cell = row.text(column);
    let cell = if cell.is_empty() { "an empty cell".to_owned() } else { quoted(cell) };
    row.error(format!("{cell} does not say whether the run finished: {remedy}"))
}
