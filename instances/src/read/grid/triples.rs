//! Squares as the order, and then `row column symbol` for each given.

use super::row::{self, Row};
use crate::{
    Cell, ReadError, Square,
    error::{Diagnostics, quote},
    read::symbols::Entry,
    square::Alphabet,
};

/// Whether the rows under a bare order are givens, rather than the rows of a grid.
pub(super) fn are_triples(
    rows: &[Row],
    order: usize,
    diagnostics: &mut Diagnostics,
) -> Result<bool, ReadError> {
    let width = row::width(rows);
    if (order, width, rows.len()) != (3, 3, 3) {
        return Ok(rows.is_empty() || width == 3);
    }
    let triples: Option<Vec<_>> = rows.iter().map(triple).collect();
    let reads_both_ways = triples.is_some_and(|triples| {
        let cells: Vec<_> = triples.iter().map(|triple| &triple[..2]).collect();
        triples.as_flattened().iter().all(|&number| number < 3)
            && (0..3).all(|index| cells[index] != cells[(index + 1) % 3])
    });
    if reads_both_ways {
        let cause = "these are taken for three givens; if they are a grid, start with `order 3`";
        diagnostics.warn(rows[0].line, cause)?;
    }
    Ok(reads_both_ways)
}

/// Puts the givens into an empty square.
pub(super) fn read(
    rows: &[Row],
    mut square: Square,
    diagnostics: &Diagnostics,
) -> Result<Square, ReadError> {
    let order = square.order();
    let mut givens = Vec::new();
    for row in rows.iter().filter(|row| !row.is_blank()) {
        let cause = || format!("expected `ROW COLUMN SYMBOL`, found {}", quote(row.text.trim()));
        givens.push((row.line, triple(row).ok_or_else(|| diagnostics.error(row.line, cause()))?));
    }
    // The format counts from 0, but a file with the order in it and no 0 can only count from 1.
    let first = |fields: std::ops::Range<usize>| {
        let has =
            |number| givens.iter().any(|(_, triple)| triple[fields.clone()].contains(&number));
        usize::from(has(order) && !has(0))
    };
    let first_place = first(0..2);
    let has_symbol_zero = givens.iter().any(|(_, triple)| triple[2] == 0);
    let first_symbol = first(2..3).max(if has_symbol_zero { 0 } else { first_place });
    if first_symbol == 1 {
        square.set_alphabet(Alphabet::FromOne);
    }
    for (line, [row, column, symbol]) in givens {
        let index = |number: usize, first: usize, what: &str| {
            let cause = || format!("{what} {number} is not among {first} to {}", first + order - 1);
            Some(number - first)
                .filter(|&index| index < order)
                .ok_or_else(|| diagnostics.error(line, cause()))
        };
        let cell =
            Cell::new(index(row, first_place, "row")?, index(column, first_place, "column")?);
        let symbol = index(symbol, first_symbol, "symbol")?;
        if let Some(earlier) = square.get(cell).filter(|&earlier| earlier != symbol) {
            let cause =
                format!("an earlier line gives this cell the symbol {}", square.label(earlier));
            return Err(diagnostics.error(line, cause));
        }
        square.set(cell, Some(symbol));
    }
    Ok(square)
}

fn triple(row: &Row) -> Option<[usize; 3]> {
    let number = |field: &str| match Entry::parse(field)? {
        Entry::Number(number) => Some(number),
        _ => None,
    };
    let [row, column, symbol] = &row.fields[..] else { return None };
    Some([number(row)?, number(column)?, number(symbol)?])
}
