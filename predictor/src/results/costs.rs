//! Reads the columns of costs. Every time becomes seconds here.
//!
//! A cell's own unit goes before that in a column of units, and that before the heading's.

use tailcut_instances::sheet::{HeadingUnit, Row, Sheet, SheetError, quoted};
use tailcut_strategies::{Unit, quantity};

use super::{
    columns::{Columns, RunColumns},
    error::ResultsError,
    forms::{Cell, Form, clock, compound, has_seconds, unmarked},
    measure::{Measure, is_length},
    options::{Purpose, Remarks, ResultOptions},
    units::ColumnUnit,
    words::Statuses,
};

pub(super) struct CostColumn {
    column: usize,
    column_of_units: Option<usize>,
    pub unit: ColumnUnit,
}

impl CostColumn {
    /// That of each set of columns, and what they count. Cells that leave a doubt are refused.
    pub fn all(
        text: &str,
        sheet: &Sheet,
        columns: &Columns,
        options: &ResultOptions,
        purpose: Purpose,
        remarks: &mut Remarks,
    ) -> Result<(Vec<Self>, Measure), ResultsError> {
        if options.decimal_comma.is_none() {
            let cells = columns.sets.iter().flat_map(|set| forms(sheet, set.cost.index));
            refuse_points_that_may_group(cells)?;
        }
        let mut all = Vec::new();
        for set in &columns.sets {
            let mut unit = ColumnUnit::find(text, sheet, &set.cost.heading, options, remarks)?;
            if purpose == Purpose::Portfolio && unit.seconds_per.is_none() {
                if !unit.measure.is_time()
                    || matches!(set.cost.heading.unit, Some(HeadingUnit::Other(_)))
                {
                    let heading = quoted(&set.cost.heading.text);
                    let warning =
                        format!("{heading} states no unit of time, so it is read as seconds");
                    remarks.warnings.push(warning);
                }
                unit = Self::of_times(set.cost.index, 1.0).unit;
            }
            all.push(Self::new(sheet, set, unit)?);
        }
        let measures = all.iter().map(|column| &column.unit.measure);
        let measure = measures.min_by_key(|measure| **measure != Measure::Known(Unit::Seconds));
        let measure = measure.ok_or(ResultsError::Empty)?.clone();
        Ok((all, measure))
    }

    /// A column in which a bare 1 stands for so many seconds.
    pub fn of_times(column: usize, seconds: f64) -> Self {
        let (measure, seconds_per) = (Measure::Known(Unit::Seconds), Some(seconds));
        let unit = ColumnUnit { measure, seconds_per, seconds_per_field: Some(1.0) };
        Self { column, column_of_units: None, unit }
    }

    /// Completes `unit` by what the cells show.
    fn new(sheet: &Sheet, set: &RunColumns, mut unit: ColumnUnit) -> Result<Self, SheetError> {
        let column = set.cost.index;
        let is_time = |form| set.unit.is_some() || !matches!(form, Form::Bare(_));
        if let Some((row, _)) = forms(sheet, column).find(|&(_, form)| is_time(form)) {
            if !unit.measure.is_time() {
                let (cell, counted) = (quoted(row.text(column)), unit.measure.name());
                return Err(row.error(format!("{cell} is a time, but the column counts {counted}")));
            }
            unit.measure = Measure::Known(Unit::Seconds);
        }
        if unit.seconds_per.is_none() && set.unit.is_none() {
            refuse_mixed_units(forms(sheet, column), column)?;
        }
        if forms(sheet, column).any(|(_, form)| matches!(form, Form::Clock(t) if has_seconds(t))) {
            unit.seconds_per_field = Some(1.0);
        }
        Ok(Self { column, column_of_units: set.unit, unit })
    }

    /// The cost in a row, and what its cell says of the run's end.
    pub fn read(&self, row: Row) -> Result<(Option<f64>, Statuses), SheetError> {
        let Cell { length, status } = unmarked(row.text(self.column));
        let mut statuses = Statuses::default();
        statuses.extend(status);
        Ok((length.map(|text| self.amount(row, text)).transpose()?, statuses))
    }

    pub fn amount(&self, row: Row, text: &str) -> Result<f64, SheetError> {
        match self.length(row, text)? {
            length if is_length(length) => Ok(length.abs()),
            _ => Err(row.error(ResultsError::OutOfRange(quoted(text)).to_string())),
        }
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

fn forms(sheet: &Sheet, column: usize) -> impl Iterator<Item = (Row<'_>, Form<'_>)> {
    sheet.rows().filter_map(move |row| Some((row, Form::of(unmarked(row.text(column)).length?))))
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
