//! Squares as rows of symbols: `.pls`, spreadsheets, and grids as people type them.
//!
//! The text is split into rows. Then titles and footers are taken off, then any header row and
//! index column, and last any empty margins. Each is dropped only where that leaves a square.

mod borders;
mod cells;
mod drawn;
mod labels;
mod marks;
mod one_line;
mod row;
pub(crate) mod several;
mod split;
mod titles;
mod triples;
mod words;

pub(crate) use row::is_bar;

use super::sudoku::Evidence;
use crate::{ReadError, Square, error::Diagnostics};

/// Leaves room for a line for each cell of the largest square.
const LINE_LIMIT: usize = 100_000;

/// Reads a grid or a list of givens, with what its layout shows of boxes.
pub(super) fn read(
    text: &str,
    has_labels: Option<bool>,
    diagnostics: &mut Diagnostics,
) -> Result<(Square, Evidence), ReadError> {
    if text.lines().filter(|line| !line.trim().is_empty()).nth(LINE_LIMIT).is_some() {
        let cause = format!(
            "it has no `p cnf` header, and more than the limit of {LINE_LIMIT} lines for a square"
        );
        return Err(diagnostics.error(None, cause));
    }
    if let Some(rows) = one_line::rows(text, diagnostics)? {
        let square = cells::read(rows, None, diagnostics)?.square;
        let has_marks = square.is_restricted();
        return Ok((square, Evidence { is_one_line: true, has_marks, ..Evidence::default() }));
    }
    let (mut rows, rules) = split::rows_and_rules(text);
    let titles::Removed { stated, row_like_title } = titles::remove(&mut rows, diagnostics)?;
    if let Some(stated) = stated {
        let empty = Square::new(stated.order)
            .map_err(|error| diagnostics.error(stated.line, error.to_string()))?;
        if !stated.is_pls && triples::are_triples(&rows, stated.order, diagnostics)? {
            return Ok((triples::read(&rows, empty, diagnostics)?, Evidence::default()));
        }
    }
    labels::remove(&mut rows, &rules, stated, has_labels, diagnostics)?;
    let grid = cells::read(rows, stated, diagnostics).map_err(|error| match row_like_title {
        Some(title) if error.line().is_none() => {
            diagnostics.error(None, format!("{}; {title} was taken for a title", error.cause()))
        }
        _ => error,
    })?;
    let borders = borders::find(&grid.rows, &rules);
    let has_marks = grid.square.is_restricted();
    Ok((grid.square, Evidence { borders, has_marks, ..Evidence::default() }))
}
