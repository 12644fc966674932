//! Reads rows that hold nothing but cells, margins and blank rows.

use super::{
    marks,
    row::{self, Row},
    titles::StatedOrder,
    words,
};
use crate::{
    ReadError, Square,
    error::{Diagnostics, quote},
    read::symbols::{self, Entry},
};

/// A square, and exactly the rows and fields that it came from.
pub(super) struct Grid<'a> {
    pub(super) square: Square,
    pub(super) rows: Vec<Row<'a>>,
}

pub(super) fn read<'a>(
    mut rows: Vec<Row<'a>>,
    stated: Option<StatedOrder>,
    diagnostics: &mut Diagnostics,
) -> Result<Grid<'a>, ReadError> {
    let stated_order = stated.map(|stated| stated.order);
    trim_margins(&mut rows, stated_order, diagnostics);
    let order = stated_order.unwrap_or_else(|| row::width(&rows));
    drop_spare_blank_rows(&mut rows, order, diagnostics)?;
    let fields = || rows.iter().flat_map(Row::fields);
    let is_square = rows.len() == order && rows.iter().all(|row| row.fields.len() == order);
    if let Some(square) = is_square.then(|| marks::square(fields(), order)).flatten() {
        return Ok(Grid { square, rows });
    }
    let has_words = order > 1 && words::are_words(fields());
    let entries = entries(&rows, order, has_words, diagnostics)?;
    if rows.len() != order {
        let cause = format!(
            "a square with {order} columns needs {order} rows, and this has {}",
            rows.len()
        );
        return Err(diagnostics.error(rows.get(order).map(|row| row.line), cause));
    }
    let square = if has_words {
        words::square(fields(), order, diagnostics)?
    } else {
        symbols::square(entries, order, stated.is_some_and(|stated| stated.is_pls), diagnostics)?
    };
    if stated.is_none() && may_have_margins(&rows, &square) {
        let cause = "a blank row and a blank column at the edges are taken for holes; if they are margins, remove them";
        diagnostics.warn(None, cause)?;
    }
    Ok(Grid { square, rows })
}

/// Drops empty columns at the edges, if that makes a grid that is too wide a square.
fn trim_margins(rows: &mut [Row], stated_order: Option<usize>, diagnostics: &mut Diagnostics) {
    let (height, width) = (stated_order.unwrap_or(rows.len()), row::width(&*rows));
    if width <= height || width > 2 * Square::ORDER_LIMIT {
        return;
    }
    let is_empty = |&column: &usize| {
        rows.iter().all(|row| row.fields.get(column).is_none_or(|field| field.is_empty()))
    };
    let right = (height..width).rev().take_while(is_empty).count();
    let left = (0..width - height - right).take_while(is_empty).count();
    if width - left - right > height {
        return;
    }
    for row in rows.iter_mut().filter(|row| row.fields.len() == width) {
        row.fields.truncate(width - right);
        row.drop_left(left);
    }
    diagnostics.note(
        None,
        format!("passed over empty columns at the edges, to leave {height} of {width}"),
    );
}

/// A blank row of a spreadsheet is a row of holes, unless there are too many rows with it.
fn drop_spare_blank_rows(
    rows: &mut Vec<Row>,
    order: usize,
    diagnostics: &mut Diagnostics,
) -> Result<(), ReadError> {
    let spare = rows.len().saturating_sub(order);
    let blanks: Vec<_> = (0..rows.len()).filter(|&index| rows[index].is_blank()).collect();
    let Some(line) = blanks.first().filter(|_| spare > 0).map(|&first| rows[first].line) else {
        return Ok(());
    };
    match blanks[..] {
        _ if blanks.len() <= spare => rows.retain(|row| !row.is_blank()),
        [first, .., last] if last - first < blanks.len() => drop(rows.drain(first..first + spare)),
        _ => {
            let cause = "some blank rows must be holes and some spacing, and it is not clear which: \
                         put a `.` in each row of holes";
            return Err(diagnostics.error(line, cause));
        }
    }
    diagnostics.note(line, format!("passed over blank rows, to leave {order}"));
    Ok(())
}

/// What each cell holds and the line that it is on, row by row. Words are left out.
fn entries(
    rows: &[Row],
    order: usize,
    has_words: bool,
    diagnostics: &Diagnostics,
) -> Result<Vec<(u64, Entry)>, ReadError> {
    let mut entries = Vec::new();
    for (number, row) in (1..).zip(rows) {
        for (column, field) in (1..).zip(row.fields()).filter(|_| !has_words) {
            let entry = Entry::parse(field).ok_or_else(|| {
                let found = quote(field);
                let cause = format!(
                    "row {number}, column {column} holds {found}, which is no symbol and no hole"
                );
                diagnostics.error(row.line, cause)
            })?;
            entries.push((row.line, entry));
        }
        if row.fields.len() != order {
            let cause = format!("row {number} has {} cells, not {order}", row.fields.len());
            return Err(diagnostics.error(row.line, cause));
        }
    }
    Ok(entries)
}

/// Whether the grid would be a square too without a blank row and a blank column at its edges.
/// The first row with the first column is left to `labels`, which has a flag for it.
fn may_have_margins(rows: &[Row], square: &Square) -> bool {
    let last = square.order() - 1;
    let is_blank_column = |column: usize| rows.iter().all(|row| row.fields[column].is_empty());
    let is_margin = |(row, column): (usize, usize)| rows[row].is_blank() && is_blank_column(column);
    [(0, last), (last, 0), (last, last)].into_iter().any(is_margin)
        && square.givens().all(|(_, symbol)| symbol < last)
}
