//! The runs in a sheet, and their time limit.

use tailcut_instances::sheet::{Row, Sheet, SheetError};

use super::{
    columns::{Columns, Layout},
    status::{Evidence, unsolved_status},
    time::TimeColumn,
};
use crate::{
    read::{cells::is_missing, input::Options},
    table::{Goal, SolverRun, Status},
};

/// A run as the file gives it, before the time limit is known.
pub(super) struct Record<'a> {
    pub instance: &'a str,
    pub solver: &'a str,
    seconds: Option<f64>,
    status: Option<Status>,
    value: Option<f64>,
}

pub(super) fn read<'a>(
    sheet: &Sheet,
    rows: &[Row<'a>],
    columns: &'a Columns,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Vec<Record<'a>>, SheetError> {
    let (mut records, mut evidence) = (Vec::new(), Vec::new());
    for &row in rows {
        let name = |column, what| match row.text(column) {
            "" => Err(row.error(format!("the {what} has no name"))),
            name => Ok(name),
        };
        let instance = name(columns.instance, "instance")?;
        match columns.layout {
            Layout::ColumnPerSolver(ref solvers) => {
                for (solver, time) in solvers {
                    records.push(Record::new(instance, solver, row, *time)?);
                }
            }
            Layout::RowPerRun { solver, time, value, .. } => {
                let mut record = Record::new(instance, name(solver, "solver")?, row, time)?;
                let optimizes = columns.goal_of(row)?.is_some_and(Goal::optimizes);
                let value = value.filter(|&column| optimizes && !is_missing(row.text(column)));
                record.value = value.map(|column| row.number(column)).transpose()?;
                evidence.push(Evidence {
                    row,
                    solver: record.solver,
                    seconds: record.seconds,
                    optimizes,
                });
                records.push(record);
            }
        }
    }
    if let Layout::RowPerRun { status: Some(column), .. } = columns.layout {
        let statuses = column.read(sheet, &evidence, &options.success, warnings)?;
        for (record, status) in records.iter_mut().zip(statuses) {
            // A time such as `>60` or `crash` is unsolved, whatever the exit code.
            record.status = record
                .status
                .filter(|_| status == Some(Status::Solved))
                .or(status)
                .or(record.status);
        }
    } else if !options.success.is_empty() {
        return Err(sheet.error("--success needs a row for each run, and a column `status`"));
    }
    Ok(records)
}

/// The time limit, if a column gives it.
pub(super) fn stated_cutoff(rows: &[Row], columns: &Columns) -> Result<Option<f64>, SheetError> {
    let Some(limit) = columns.limit else { return Ok(None) };
    let mut cutoff = None;
    for &row in rows.iter().filter(|row| !is_missing(row.text(limit.column))) {
        let seconds = limit.seconds(row, row.text(limit.column))?;
        let first = *cutoff.get_or_insert(seconds);
        if first != seconds {
            return Err(row.error(format!(
                "the time limit is {seconds} s here, and {first} s above: choose one with --cutoff"
            )));
        }
    }
    Ok(cutoff)
}

/// The time limit, from the runs that reached it. It warns if that is a guess.
pub(super) fn infer_cutoff(records: &mut [Record], warnings: &mut Vec<String>) -> f64 {
    let times =
        |status| records.iter().filter(move |r| r.status == status).filter_map(|r| r.seconds);
    let longest = times(None).chain(times(Some(Status::Solved))).fold(0.0, f64::max);
    // A run is killed a little after the limit, so the earliest time-out is the nearest to it.
    let stated = times(Some(Status::Timeout)).filter(|&t| t >= longest).reduce(f64::min);
    let repeated = times(None).filter(|&t| t == longest).count() > 1;
    let cutoff = stated.unwrap_or(longest);
    if stated.is_none() && repeated {
        warnings.push(format!(
            "the longest time, {cutoff} s, is taken for the time limit, and runs that long for time-outs: set it with --cutoff"
        ));
        return cutoff;
    } else if stated.is_none() {
        warnings.push(format!(
            "the longest time, {cutoff} s, is taken for the time limit: set it with --cutoff"
        ));
    }
    for record in records.iter_mut().filter(|record| record.seconds.is_some()) {
        record.status.get_or_insert(Status::Solved);
    }
    cutoff
}

impl<'a> Record<'a> {
    /// A run from the cell of its time, which may instead say why there is none.
    fn new(
        instance: &'a str,
        solver: &'a str,
        row: Row,
        time: TimeColumn,
    ) -> Result<Self, SheetError> {
        let cell = row.text(time.column);
        let (seconds, status) = match (unsolved_status(cell), cell.strip_prefix('>')) {
            (Some(status), _) => (None, Some(status)),
            _ if is_missing(cell) => (None, None),
            (_, Some(limit)) => (Some(time.seconds(row, limit.trim())?), Some(Status::Timeout)),
            _ => (Some(time.seconds(row, cell)?), None),
        };
        Ok(Self { instance, solver, seconds, status, value: None })
    }

    pub fn run(&self, cutoff: f64) -> SolverRun {
        let status = match (self.status, self.seconds) {
            (None | Some(Status::Solved), None) => Status::Missing,
            (None, Some(seconds)) if seconds < cutoff => Status::Solved,
            (None, _) => Status::Timeout,
            (Some(Status::Solved), Some(seconds)) if seconds > cutoff => Status::Timeout,
            (Some(status), _) => status,
        };
        // The file does not say when the solution was found, so it counts from the end of the run.
        let seconds = self.seconds.unwrap_or(cutoff).min(cutoff);
        SolverRun::new(status, seconds)
            .with_improvements(self.value.map(|value| (seconds, value).into()))
    }
}
