//! Reads the column of lengths. Every time becomes seconds here.
//!
//! A cell's own unit goes before that in a column of units, and that before the heading's.

use tailcut_instances::sheet::{Row, Sheet, SheetError, quoted};
use tailcut_strategies::{Unit, analysis::RunLength, quantity};

use super::{
    columns::Columns,
    forms::{Form, clock, compound, has_seconds, unmarked},
    options::{Options, Remarks},
    units::ColumnUnit,
    words,
};
use crate::analysis::{
    error::Fault,
    times::{Measure, is_length},
};

pub(super) struct Lengths {
    column: usize,
    column_of_units: Option<usize>,
    pub unit: ColumnUnit,
    limit: Option<f64>,
}

impl Lengths {
    /// Completes `unit` by what the cells show, and refuses cells that leave a doubt.
    pub(super) fn new(
        sheet: &Sheet,
        columns: &Columns,
        mut unit: ColumnUnit,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Self, Fault> {
        let column = columns.time;
        let forms =
            || sheet.rows().filter_map(|row| Some((row, Form::of(unmarked(row.text(column))?.0))));
        let is_time = |form| columns.unit.is_some() || !matches!(form, Form::Bare(_));
        if let Some((row, _)) = forms().find(|&(_, form)| is_time(form)) {
            if !unit.measure.is_time() {
                let (cell, counted) = (quoted(row.text(column)), unit.measure.name());
                let problem = format!("{cell} is a time, but the column counts {counted}");
                return Err(row.error(problem).into());
            }
            unit.measure = Measure::Known(Unit::Seconds);
        }
        if unit.seconds_per.is_none() && columns.unit.is_none() {
            refuse_mixed_units(forms(), column)?;
        }
        if options.decimal_mark.is_none() {
            refuse_points_that_may_group(forms())?;
        }
        if forms().any(|(_, form)| matches!(form, Form::Clock(text) if has_seconds(text))) {
            unit.seconds_per_field = Some(1.0);
        }

        let limit = options.limit.map(|limit| unit.measure.amount("the limit", limit));
        if let Some(limit) = options.limit.filter(|limit| limit.unit().is_none())
            && unit.seconds_per.is_some_and(|seconds| seconds != 1.0)
        {
            remarks.warnings.push(format!(
                "--limit {limit} is in seconds, and the file's numbers are not: give it a unit"
            ));
        }
        Ok(Self { column, column_of_units: columns.unit, unit, limit: limit.transpose()? })
    }

    /// The run in a row. `finished` is what its other cells say.
    pub(super) fn run(&self, row: Row, finished: bool) -> Result<RunLength, SheetError> {
        let cell = row.text(self.column);
        let Some((text, is_marked)) =
            unmarked(cell).filter(|_| finished || !words::is_missing(cell))
        else {
            let problem =
                "a timed-out run needs its time: write it as in >3600, or add --limit 3600";
            return Ok(RunLength {
                length: self.limit.ok_or_else(|| row.error(problem))?,
                finished: false,
            });
        };
        let length = self.length(row, text)?;
        if !is_length(length) {
            return Err(row.error(Fault::OutOfRange(quoted(cell)).to_string()));
        }
        Ok(match self.limit {
            Some(limit) if length >= limit => RunLength { length: limit, finished: false },
            _ => RunLength { length: length.abs(), finished: finished && !is_marked },
        })
    }

    fn length(&self, row: Row, text: &str) -> Result<f64, SheetError> {
        let number = |text| {
            row.number_in(text).map_err(|mut error| {
                if row.is_ambiguous(text) {
                    error.problem += ", or add --decimal point or --decimal comma";
                }
                error
            })
        };
        let not_a_time = || row.error(format!("{} is not a time", quoted(text)));
        let in_row = self.column_of_units.and_then(|c| quantity::seconds_per(row.text(c)));
        let seconds = match (Form::of(text), in_row.or(self.unit.seconds_per)) {
            (Form::Bare(text), None | Some(1.0)) => return number(text),
            (Form::Bare(text), Some(seconds)) | (Form::WithUnit(text, seconds), _) => {
                number(text)? * seconds
            }
            (Form::Compound(text), _) => compound(text).ok_or_else(not_a_time)?,
            (Form::Clock(text), _) => match (clock(text), self.unit.seconds_per_field) {
                (None, _) => return Err(not_a_time()),
                (Some(fields), Some(seconds @ (1.0 | 60.0))) => fields * seconds,
                _ => {
                    return Err(row.error(format!(
                        "{} may be minutes and seconds, or hours and minutes: \
                         name the last of them with --unit s or --unit min",
                        quoted(text)
                    )));
                }
            },
        };
        // 1.13 ms must be the very number that 0.00113 s is.
        Ok(format!("{seconds:.14e}").parse().unwrap_or(seconds))
    }
}

/// Beside `300ms`, a bare `2` may be either seconds or milliseconds.
fn refuse_mixed_units<'a>(
    forms: impl Iterator<Item = (Row<'a>, Form<'a>)>,
    column: usize,
) -> Result<(), SheetError> {
    let (mut bare, mut with_unit) = (None, None);
    for (row, form) in forms {
        match form {
            Form::Bare(text) if text.contains(|c| ('1'..='9').contains(&c)) => {
                bare = bare.or(Some(row))
            }
            Form::WithUnit(_, seconds) if seconds != 1.0 => with_unit = with_unit.or(Some(row)),
            _ => {}
        }
    }
    let Some((bare, other)) = bare.zip(with_unit) else { return Ok(()) };
    Err(bare.error(format!(
        "{} may be in seconds or in the unit of {} on line {}: say which, as with --unit s or --unit ms",
        quoted(bare.text(column)),
        quoted(other.text(column)),
        other.line(),
    )))
}

/// In `987`, `1.234` and `12.345`, the points may separate thousands: every number with one has
/// three digits after it, and several others, all below a thousand, have none.
fn refuse_points_that_may_group<'a>(
    forms: impl Iterator<Item = (Row<'a>, Form<'a>)>,
) -> Result<(), SheetError> {
    const SEVERAL: usize = 3;
    let (mut grouped, mut whole) = (None, Vec::new());
    for (row, form) in forms {
        let (Form::Bare(text) | Form::WithUnit(text, _)) = form else { return Ok(()) };
        match text.split_once('.') {
            Some((before, after)) if before.len() <= 3 && after.len() == 3 && before != "0" => {
                grouped = grouped.or(Some((row, text)));
            }
            None if text.len() <= 3 && !whole.contains(&text) && whole.len() < SEVERAL => {
                whole.push(text);
            }
            None if text.len() <= 3 => {}
            _ => return Ok(()),
        }
    }
    match grouped.filter(|_| whole.len() == SEVERAL) {
        Some((row, text)) if row.number_in(text).is_ok_and(|number| number < 1000.0) => Err(row
            .error(format!(
                "{} may be {text} or {}: add --decimal point or --decimal comma",
                quoted(text),
                text.replace('.', ""),
            ))),
        _ => Ok(()),
    }
}
