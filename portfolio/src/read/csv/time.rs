//! Columns of times, with their units.

use tailcut_instances::sheet::{Heading, HeadingUnit, Row, Sheet, SheetError, quoted};
use tailcut_strategies::quantity;

use crate::read::cells::duration;

#[derive(Clone, Copy)]
pub(super) struct TimeColumn {
    pub column: usize,
    /// The seconds that a bare 1 stands for.
    pub unit: f64,
}

impl TimeColumn {
    /// The unit is the one in the heading, or else the second.
    pub fn new(sheet: &Sheet, column: usize, warnings: &mut Vec<String>) -> Self {
        let heading = &sheet.header()[column];
        if let Some(HeadingUnit::Other(_)) = heading.unit {
            warnings.push(format!(
                "{} states no unit of time, so it is read as seconds",
                quoted(&heading.text)
            ));
        }
        Self { column, unit: heading.seconds().unwrap_or(1.0) }
    }

    /// The columns of solvers, with the solvers' names.
    ///
    /// A name may look as if it ended in a unit, as `minisat-ms` and `clasp (h)` do. Such an ending counts only if every
    /// solver has one.
    pub fn of_solvers(
        sheet: &Sheet,
        columns: &[usize],
        warnings: &mut Vec<String>,
    ) -> Vec<(String, Self)> {
        let all_have_units =
            columns.iter().all(|&column| sheet.header()[column].seconds().is_some());
        let solver = |&column: &usize| {
            let heading = &sheet.header()[column];
            match (heading.seconds(), bracketed_unit(heading)) {
                (Some(unit), Some((name, word)))
                    if all_have_units || word.len() > 1 || unit == 1.0 =>
                {
                    (name.to_owned(), Self { column, unit })
                }
                (Some(unit), _) if all_have_units => (heading.text.clone(), Self { column, unit }),
                (unit, _) => {
                    if unit.is_some_and(|unit| unit != 1.0) {
                        warnings.push(format!(
                            "{} is read as a solver's name, with times in seconds; if it states a unit, give every solver one",
                            quoted(&heading.text)
                        ));
                    }
                    (heading.text.clone(), Self { column, unit: 1.0 })
                }
            }
        };
        columns.iter().map(solver).collect()
    }

    /// The seconds in `cell`. A unit of its own, as in `200 ms` or `1m30s`, overrides that of the column.
    pub fn seconds(self, row: Row, cell: &str) -> Result<f64, SheetError> {
        let digits = cell.trim_end_matches(char::is_alphabetic);
        let (number, unit) = match quantity::seconds_per(&cell[digits.len()..]) {
            Some(unit) => (digits.trim_end(), unit),
            None => (cell, self.unit),
        };
        let seconds = match row.number_in(number) {
            // Dividing by 1000 rounds once, and multiplying by 0.001 twice.
            Ok(number) if unit < 1.0 => number / unit.recip().round(),
            Ok(number) => number * unit,
            Err(error) => {
                quantity::seconds(cell).ok().filter(|seconds| seconds.is_finite()).ok_or(error)?
            }
        };
        duration(seconds).map_err(|problem| row.error(problem))
    }
}

/// The `kissat` and the `ms` of `kissat (ms)`.
fn bracketed_unit(heading: &Heading) -> Option<(&str, &str)> {
    let (name, word) = heading.text.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    quantity::seconds_per(word.trim()).map(|_| (name.trim_end(), word.trim()))
}
