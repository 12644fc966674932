//! Finds the columns of one run: its cost, and all that say how it ended.

use std::collections::HashSet;

use tailcut_instances::sheet::{HeadingUnit, Sheet, SheetError, looks_numeric, quoted};
use tailcut_strategies::quantity;

use super::{
    columns::{RunColumns, StatusColumn, StatusKind},
    headings::{self, Column, is_feature, is_time, list},
    options::ResultOptions,
    words::{self, Status},
};

/// The names of the columns of outcomes, the most telling first.
const STATUS_COLUMNS: [(&str, StatusKind); 6] = [
    (headings::SOLVED, StatusKind::SOLVED),
    (headings::STATUS, StatusKind::Any),
    ("ending", StatusKind::Ending),
    (headings::EXIT_CODE, StatusKind::ExitCode),
    (headings::TIMED_OUT, StatusKind::flag(Status::TimedOut, None)),
    ("signal", StatusKind::Signal),
];
/// These still count beside `--status-column`: they can only show that a run was stopped or broke.
const EVIDENCE_OF_A_STOP: std::ops::RangeFrom<usize> = 3..;
/// Words that do not change what the name of a column of truth values says: `is_solved`, `hit_limit`.
const FILLERS: [&str; 9] = ["is", "was", "has", "did", "hit", "reached", "exceeded", "run", "flag"];
/// Names of a time that count only if there is no better one.
const VAGUE_TIME: &str = "cpu perf";

/// Takes the columns of one run out of `free`.
pub(super) fn take(
    sheet: &Sheet,
    free: &mut Vec<Column>,
    options: &ResultOptions,
) -> Result<RunColumns, SheetError> {
    let mut cost = cost_column(sheet, free, options)?.clone();
    free.retain(|column| column.index != cost.index);
    // `run` and GNU parallel log seconds.
    if cost.is("job_runtime") || free.iter().any(|column| column.is("ending")) {
        cost.heading.unit.get_or_insert(HeadingUnit::Seconds(1.0));
    }
    let is_unit = |column: &mut Column| {
        (column.index == cost.index + 1 || column.is("unit units time_unit"))
            && holds_units(sheet, column.index)
    };
    let unit = free.extract_if(.., is_unit).next().map(|column| column.index);
    Ok(RunColumns { solver: None, cost, unit, statuses: take_statuses(sheet, free, options) })
}

/// Whether a column's name alone says that it is the time of a run.
pub(super) fn is_called_time(column: &Column) -> bool {
    [headings::PLAIN_TIME, headings::OTHER_TIME, VAGUE_TIME].iter().any(|names| column.is(names))
}

/// Whether every cell of a column names a unit of time.
pub(super) fn holds_units(sheet: &Sheet, column: usize) -> bool {
    sheet.rows().all(|row| quantity::seconds_per(row.text(column)).is_some())
}

pub(super) fn no_cost_column(
    sheet: &Sheet,
    among: &[Column],
    options: &ResultOptions,
) -> SheetError {
    let name = quoted(options.column.as_deref().unwrap_or("time"));
    let columns = list(sheet, among.iter().map(|column| column.index));
    sheet.error(format!("no column is called {name}: choose among {columns} with --column"))
}

fn cost_column<'a>(
    sheet: &Sheet,
    free: &'a [Column],
    options: &ResultOptions,
) -> Result<&'a Column, SheetError> {
    let missing = || no_cost_column(sheet, free, options);
    if let Some(name) = &options.column {
        return Column::given(free, name).ok_or_else(missing);
    }
    let called = |names| Vec::from_iter(free.iter().filter(|column| column.is(names)));
    let times = Vec::from_iter(free.iter().filter(|column| is_time(&column.heading)));
    // A `time` that only grows may be the time of day, and `time_min` may be a minimum.
    let has_extremes = times.iter().any(|column| column.heading.name.contains("max"));
    let is_clear = |column: &Column| !has_extremes && !ascends(sheet, column.index);
    match (&times[..], &called(headings::PLAIN_TIME)[..], &called("seconds")[..]) {
        ([], ..) => called(VAGUE_TIME).first().copied().ok_or_else(missing),
        ([only], ..) => Ok(only),
        (_, [plain], _) | (_, [], [plain]) if is_clear(plain) => Ok(plain),
        _ => {
            let columns = list(sheet, times.iter().map(|column| column.index));
            Err(sheet.error(format!("{columns} may each be the run time: choose with --column")))
        }
    }
}

fn take_statuses(
    sheet: &Sheet,
    free: &mut Vec<Column>,
    options: &ResultOptions,
) -> Vec<StatusColumn> {
    let given = options.status_column.as_ref().and_then(|name| Column::given(free, name));
    let given = given.map(|column| column.index);
    let place = |column: &Column| STATUS_COLUMNS.iter().position(|(names, _)| column.is(names));
    let kind = |column: &Column| {
        let is_given = given == Some(column.index);
        let is_evidence = place(column).is_some_and(|place| EVIDENCE_OF_A_STOP.contains(&place));
        (place(column).map(|place| STATUS_COLUMNS[place].1))
            .or_else(|| kind_of_flags(sheet, column))
            .or_else(|| (is_given || holds_outcomes(sheet, column)).then_some(StatusKind::Any))
            .filter(|_| given.is_none() || is_given || is_evidence)
    };
    let status =
        |column: &Column| Some(StatusColumn { kind: kind(column)?, column: column.clone() });
    let mut statuses = Vec::from_iter(free.iter().filter_map(status));
    free.retain(|column| statuses.iter().all(|status| status.column.index != column.index));
    statuses.sort_by_key(|StatusColumn { column, .. }| {
        (given != Some(column.index), place(column).unwrap_or(usize::MAX))
    });
    statuses
}

/// What a column of truth values says, if it has a name such as `ok`, `crashed` or `hit_time_limit`.
fn kind_of_flags(sheet: &Sheet, column: &Column) -> Option<StatusKind> {
    let name = String::from_iter(column.heading.name.split('_').filter(|w| !FILLERS.contains(w)));
    let kind = match &*name {
        "ok" | "done" | "solved" | "success" | "successful" | "passed" => StatusKind::SOLVED,
        "correct" => StatusKind::flag(Status::Solved, Some(Status::Incorrect)),
        "limit" => StatusKind::flag(Status::TimedOut, None),
        "other" => return None,
        _ => StatusKind::flag(Status::of_word(&name).filter(|status| !status.is_success())?, None),
    };
    holds_flags(sheet, column.index).then_some(kind)
}

/// Whether a column of another name says how runs ended. One of sat, unsat and unknown alone may
/// describe the instances, so its name must then say that it is a result.
fn holds_outcomes(sheet: &Sheet, column: &Column) -> bool {
    const MOST_WORDS: usize = 30;
    let mut cells = HashSet::new();
    for cell in sheet.rows().map(|row| row.text(column.index)) {
        if cells.insert(cell) && (looks_numeric(cell) || cells.len() > MOST_WORDS) {
            return false;
        }
    }
    let is_full = cells.extract_if(|cell| words::is_missing(cell)).count() == 0;
    // `other` is also a common name for a category.
    let known = cells.iter().filter(|cell| !cell.eq_ignore_ascii_case("other"));
    let known = Vec::from_iter(known.filter_map(|cell| Status::of_word(cell)));
    let is_result = |word| ["status", "result", "answer", "verdict", "outcome"].contains(&word);
    let is_telling = match column.heading.name.split('_').any(is_result) {
        true => !known.is_empty(),
        false => known.iter().any(|&status| status >= Status::Killed),
    };
    // A column of remarks may hold a `timeout` among others.
    is_telling
        && !is_feature(&column.heading)
        && (2 * known.len() > cells.len() || (is_full && known.contains(&Status::TimedOut)))
}

fn holds_flags(sheet: &Sheet, column: usize) -> bool {
    sheet.rows().map(|row| row.text(column)).all(|cell| {
        words::truth(cell).is_some() || words::is_missing(cell) || ["0", "1"].contains(&cell)
    })
}

fn ascends(sheet: &Sheet, column: usize) -> bool {
    let whole_digits = |cell: &str| cell.find('.').unwrap_or(cell.len());
    let cells = sheet.rows().map(|row| row.text(column));
    cells.len() >= 10 && cells.map(|cell| (whole_digits(cell), cell)).is_sorted()
}
