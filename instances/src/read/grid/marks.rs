//! Pencil marks: each cell lists the digits that it may still hold.

use crate::{BoxShape, Square, read::symbols::Entry, square::Alphabet};

/// The smallest puzzle that needs a guess has so many open cells. Fewer lists are typing mistakes.
const FEWEST_LISTS: usize = 4;

/// The square of these fields, row by row, if they are pencil marks. A single digit is a given.
pub(super) fn square<'a>(
    fields: impl Iterator<Item = &'a str> + Clone,
    order: usize,
) -> Option<Square> {
    BoxShape::all(order).next().filter(|_| order <= 9)?;
    let is_list = |field: &&str| {
        is_padded(field, order) || field.matches(|mark| ('1'..='9').contains(&mark)).count() > 1
    };
    fields.clone().filter(is_list).nth(FEWEST_LISTS - 1)?;
    let mut square = Square::new(order).ok()?;
    square.set_alphabet(Alphabet::FromOne);
    for (cell, field) in square.cells().zip(fields) {
        match candidates(field, order)?[..] {
            [given] => square.set(cell, Some(given)),
            ref several => square.restrict(cell, several.iter().copied()),
        }
    }
    Some(square)
}

/// The symbols of `139`, of `1.3.....9`, or of `*139` and `13-9` as forums mark the cells of a pattern.
fn candidates(field: &str, order: usize) -> Option<Vec<usize>> {
    let is_padded = is_padded(field, order);
    let field = match Entry::parse(field) {
        _ if is_padded => field.to_owned(),
        Some(Entry::Hole | Entry::Number(0)) => return Some((0..order).collect()),
        Some(Entry::Number(digits)) => digits.to_string(),
        _ => field.to_owned(),
    };
    if !is_padded && (field.contains(['0', '.']) || field.matches(char::is_alphabetic).count() > 2)
    {
        return None;
    }
    let digits = field.chars().filter_map(|mark| mark.to_digit(10)?.checked_sub(1));
    let symbols = Vec::from_iter(digits.map(|symbol| symbol as usize));
    let is_new =
        |(place, symbol): (usize, &usize)| *symbol < order && !symbols[..place].contains(symbol);
    (symbols.iter().enumerate().all(is_new) && (is_padded || !symbols.is_empty()))
        .then_some(symbols)
}

/// Whether each digit is in its own one of `order` places, as in `1.3.....9`.
pub(super) fn are_in_place(marks: &str, order: usize) -> bool {
    let digits = (b'1'..=b'9').take(order).cycle();
    marks.bytes().zip(digits).all(|(mark, digit)| mark == digit || b".0_-".contains(&mark))
}

/// Whether a field has a character for each digit. `-1.0` and `3.00` are decimals.
fn is_padded(field: &str, order: usize) -> bool {
    let is_decimal = field.matches('.').count() == 1 && Entry::parse(field).is_some();
    field.len() == order
        && field.chars().all(|mark| mark.is_ascii_digit() || "._-".contains(mark))
        && !is_decimal
}
