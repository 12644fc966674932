//! Squares as rows of symbols: `.pls`, spreadsheets, and grids as people type them.
//!
//! Titles, blank rows and empty margins are dropped only where that leaves a square.

use super::{
    symbols::{self, Entry},
    table::{self, Row},
    triples,
};
use crate::{
    Cell, ReadError, Square,
    error::{Diagnostics, quote},
};

/// What a file has above its rows.
struct Preamble<'a> {
    header: Option<Header>,
    /// A title that may be a first row with a mistake in it.
    row_like_title: Option<Row<'a>>,
}

/// The order that a file states above its rows.
#[derive(Clone, Copy)]
struct Header {
    line: u64,
    order: usize,
    /// Whether it reads `order N`, as in a `.pls` file, rather than being the bare number.
    is_pls: bool,
}

pub(super) fn read(text: &str, diagnostics: &mut Diagnostics) -> Result<Square, ReadError> {
    let mut rows = table::rows(text);
    let width =
        table::commonest(rows.iter().filter(|row| !is_title(row)).map(|row| row.fields.len()));
    let Preamble { header, row_like_title } = take_preamble(&mut rows, width);
    let order = match header {
        Some(Header { line, order, is_pls }) => {
            let square =
                Square::new(order).map_err(|error| diagnostics.error(line, error.to_string()))?;
            if !is_pls && triples::are_triples(&rows, order, diagnostics)? {
                return triples::read(&rows, square, diagnostics);
            }
            order
        }
        None if rows.iter().all(is_title) => {
            let cause = "expected a DIMACS formula or a Latin square, and found neither";
            return Err(diagnostics.error(None, cause));
        }
        None => width,
    };
    let order = trim_margins(&mut rows, order, header.is_some());
    drop_spare_blank_rows(&mut rows, order, diagnostics)?;
    let entries = entries(&rows, order, diagnostics)?;
    if rows.len() != order {
        let mut cause = format!(
            "a square with {order} columns needs {order} rows, and this has {}",
            rows.len()
        );
        if let Some(title) = row_like_title.filter(|_| rows.len() < order) {
            cause +=
                &format!("; line {}, {}, was taken for a title", title.line, quote(title.text));
        }
        return Err(diagnostics.error(rows.get(order).map(|row| row.line), cause));
    }
    let square =
        symbols::square(&entries, order, header.is_some_and(|header| header.is_pls), diagnostics)?;
    if header.is_none() && may_have_margins(&rows, &square) {
        let cause = "a blank row and a blank column at the edges are taken for holes; if they are margins, remove them";
        diagnostics.warn(None, cause)?;
    }
    if has_headings(&square) {
        let cause =
            "the first row and column clash with the rest; if they are headings, remove them";
        diagnostics.warn(rows[0].line, cause)?;
    }
    Ok(square)
}

/// Removes the titles and the header from above the rows.
fn take_preamble<'a>(rows: &mut Vec<Row<'a>>, width: usize) -> Preamble<'a> {
    let mut header = None;
    let mut preamble = 0;
    for (index, row) in rows.iter().enumerate() {
        let rows_left = rows.len() - index;
        if header.is_none() {
            header = stated_order(row, rows_left, width);
            if header.is_some() {
                preamble = index + 1;
                continue;
            }
        }
        let is_spare = rows_left > header.map_or(width, |header: Header| header.order);
        let is_misfit = header.is_none() && row.fields.len() != width;
        if row.is_blank() {
            continue;
        }
        let is_preamble = if is_title(row) {
            // A full row of words and numbers may be the first, with a mistake in it.
            let is_number = |field: &&str| matches!(Entry::parse(field), Some(Entry::Number(_)));
            is_spare || row.fields.len() != width || !row.fields.iter().any(is_number)
        } else {
            is_spare && (is_misfit || heads_columns(row, &rows[index + 1..]))
        };
        if !is_preamble {
            break;
        }
        preamble = index + 1;
    }
    let is_row_like = |row: &Row| row.fields.len() == width && is_title(row);
    let row_like_title = rows.drain(..preamble).rfind(is_row_like);
    Preamble { header, row_like_title }
}

fn stated_order(row: &Row, rows_left: usize, width: usize) -> Option<Header> {
    let lowered = row.text.to_lowercase();
    let is_gap = |letter: char| letter.is_whitespace() || ",;:=\"".contains(letter);
    let words: Vec<_> = lowered.split(is_gap).filter(|word| !word.is_empty()).take(3).collect();
    let (number, is_pls) = match words[..] {
        ["order", number] => (number, true),
        ["size", number] => (number, false),
        ["n", number] if lowered.contains('=') => (number, false),
        // Alone, these are whole squares of order 1.
        ["0" | "1"] if rows_left == 1 => return None,
        [number] if row.fields.len() != width || width == 1 => (number, false),
        // A spreadsheet pads the number to a full row, so it must be one that no grid can open with.
        [number] if row.fields.first() == Some(&number) => {
            let order: usize = number.parse().ok()?;
            let heads_grid = order == width && rows_left == width + 1;
            let heads_triples = width == 3 && order > 3;
            (Some(number).filter(|_| heads_grid || heads_triples)?, false)
        }
        _ => return None,
    };
    Some(Header { line: row.line, order: number.parse().ok()?, is_pls })
}

/// Whether at least half of what a row holds is words.
fn is_title(row: &Row) -> bool {
    let filled = row.fields.iter().filter(|field| !field.is_empty());
    let is_word =
        |field: &&&str| Entry::parse(field).is_none() && field.contains(char::is_alphabetic);
    let words = filled.clone().filter(is_word).count();
    words > 0 && 2 * words >= filled.count()
}

/// Whether a row has a letter for each column, over rows that have none.
fn heads_columns(row: &Row, below: &[Row]) -> bool {
    let is_letter = |field: &&str| matches!(Entry::parse(field), Some(Entry::Letter(_)));
    row.fields.iter().all(is_letter) && !below.iter().flat_map(|row| &row.fields).any(is_letter)
}

/// Drops empty columns at the edges while the grid is too wide, and returns its order.
fn trim_margins(rows: &mut [Row], order: usize, is_stated: bool) -> usize {
    let height = if is_stated { order } else { rows.len() };
    let width = table::commonest(rows.iter().map(|row| row.fields.len()));
    if width <= height || width > 2 * Square::ORDER_LIMIT {
        return order;
    }
    let is_empty = |&column: &usize| {
        rows.iter().all(|row| row.fields.get(column).is_none_or(|field| field.is_empty()))
    };
    let right = (height..width).rev().take_while(is_empty).count();
    let left = (0..width - height - right).take_while(is_empty).count();
    if width - left - right > height {
        return order;
    }
    for row in rows.iter_mut().filter(|row| row.fields.len() == width) {
        row.fields.truncate(width - right);
        row.fields.drain(..left);
    }
    height
}

/// A blank row of a spreadsheet is a row of holes, unless there are too many rows with it.
fn drop_spare_blank_rows(
    rows: &mut Vec<Row>,
    order: usize,
    diagnostics: &Diagnostics,
) -> Result<(), ReadError> {
    let spare = rows.len().saturating_sub(order);
    let blanks: Vec<_> = (0..rows.len()).filter(|&index| rows[index].is_blank()).collect();
    match blanks[..] {
        _ if spare == 0 => {}
        _ if blanks.len() <= spare => rows.retain(|row| !row.is_blank()),
        [first, .., last] if last - first < blanks.len() => drop(rows.drain(first..first + spare)),
        _ => {
            let cause = "some blank rows must be holes and some spacing, and it is not clear which: \
                         put a `.` in each row of holes";
            return Err(diagnostics.error(rows[blanks[0]].line, cause));
        }
    }
    Ok(())
}

/// What each cell holds and the line that it is on, row by row.
fn entries(
    rows: &[Row],
    order: usize,
    diagnostics: &Diagnostics,
) -> Result<Vec<(u64, Entry)>, ReadError> {
    let mut entries = Vec::new();
    for (number, row) in (1..).zip(rows) {
        for (column, field) in (1..).zip(&row.fields) {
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

/// Whether a square looks like a table with numbered rows and columns, and an empty corner.
fn has_headings(square: &Square) -> bool {
    let symbol = |row, column| square.get(Cell::new(row, column));
    let counts_on = |index| symbol(0, index).is_some() && symbol(0, index) == symbol(index, 0);
    symbol(0, 0).is_none() && (1..square.order()).all(counts_on) && square.clash().is_some()
}

/// Whether a table would be a square too without a blank row and a blank column at its edges.
fn may_have_margins(rows: &[Row], square: &Square) -> bool {
    let last = square.order() - 1;
    let is_blank_column = |column: usize| rows.iter().all(|row| row.fields[column].is_empty());
    (rows[0].is_blank() || rows[last].is_blank())
        && (is_blank_column(0) || is_blank_column(last))
        && square.givens().all(|(_, symbol)| symbol < last)
}
