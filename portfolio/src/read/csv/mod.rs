//! Reads run times from a CSV or a similar sheet, which has either a row for each run or a column for each solver.

mod columns;
mod runs;
mod status;
#[cfg(test)]
mod tests;
mod time;

use columns::Columns;
pub(super) use columns::names_instances;
use tailcut_instances::sheet::{Row, Sheet, SheetError, looks_numeric};

use super::{
    categories::Categories,
    cells::{fold, is_missing},
    input::Options,
};
use crate::table::{InstanceEntry, MAX_CELLS, PerformanceTable, TableBuilder};

/// Adds to `warnings` whatever it passes over or assumes.
pub(super) fn read(
    text: &str,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<TableBuilder, SheetError> {
    let sheet = columns::parse_sheet(text, options)?;
    // Short rows stand for empty cells, so a small file can describe a huge table.
    if sheet.header().len().saturating_mul(sheet.rows().len()) > MAX_CELLS {
        return Err(sheet.error(format!("the table has more than {MAX_CELLS} cells")));
    }
    warnings.extend(sheet.notes().iter().map(ToString::to_string));
    let columns = Columns::find(&sheet, options, warnings)?;
    let rows = columns.rows_of_data(&sheet, warnings);
    let mut records = runs::read(&sheet, &rows, &columns, options, warnings)?;
    let cutoff = match options.cutoff {
        Some(cutoff) => cutoff,
        None => runs::stated_cutoff(&rows, &columns)?
            .unwrap_or_else(|| runs::infer_cutoff(&mut records, warnings)),
    };

    let mut builder = PerformanceTable::builder(cutoff);
    for &row in &rows {
        describe_instance(row, &columns, &mut builder.instance(row.text(columns.instance)))?;
    }
    for &column in &columns.features {
        add_feature(&sheet, &rows, columns.instance, column, &mut builder, warnings)?;
    }
    for record in records {
        builder.instance(record.instance).run(record.solver, record.run(cutoff));
    }
    Ok(builder)
}

fn describe_instance(
    row: Row,
    columns: &Columns,
    entry: &mut InstanceEntry,
) -> Result<(), SheetError> {
    if let Some(goal) = columns.goal_of(row)? {
        entry.goal(goal);
    }
    if let Some(column) = columns.fold.filter(|&column| !is_missing(row.text(column))) {
        entry.fold(fold(row.number(column)?).map_err(|problem| row.error(problem))?);
    }
    if let Some(cost) = columns.feature_cost.filter(|cost| !is_missing(row.text(cost.column))) {
        entry.feature_cost(cost.seconds(row, row.text(cost.column))?);
    }
    Ok(())
}

fn add_feature(
    sheet: &Sheet,
    rows: &[Row],
    instance: usize,
    column: usize,
    builder: &mut TableBuilder,
    warnings: &mut Vec<String>,
) -> Result<(), SheetError> {
    let name = &sheet.header()[column].text;
    let cells = || rows.iter().map(|row| row.text(column));
    // One word among numbers is a typing error, not a category.
    let is_categorical = !cells().any(looks_numeric) && !cells().all(is_missing);
    let categories = is_categorical.then(|| Categories::declare(name, cells(), builder, warnings));
    for row in rows {
        let mut entry = builder.instance(row.text(instance));
        match (&categories, row.text(column)) {
            (Some(categories), cell) => categories.set(&mut entry, cell),
            (None, cell) => {
                _ = entry
                    .feature(name, if is_missing(cell) { f64::NAN } else { row.number(column)? })
            }
        }
    }
    Ok(())
}
