//! Tells a file's format by its content. Its name decides only where no header does.

use std::path::Path;

use super::SQUARE_TEXT_LIMIT;
use crate::{Format, ReadError, Source, error::Diagnostics};

/// Nearly every header is in this many bytes.
const FIRST_LOOK: usize = 4096;

/// Which parser a source needs.
pub(super) enum Syntax {
    Dimacs,
    Colouring,
    /// One of the formats of squares that are read whole.
    SquareText,
}

pub(super) fn sniff(source: &mut Source, diagnostics: &Diagnostics) -> Result<Syntax, ReadError> {
    let named = Format::of_path(Path::new(source.name()));
    if let Some(syntax) = by_header(source.peek(FIRST_LOOK)?) {
        return Ok(syntax);
    }
    let ahead = source.peek(SQUARE_TEXT_LIMIT + 1)?;
    if let Some(syntax) = by_header(ahead) {
        return Ok(syntax);
    }
    if ahead.trim_ascii().is_empty() && ahead.len() <= SQUARE_TEXT_LIMIT {
        return Err(
            diagnostics.error(None, "it is empty, and even an empty formula needs `p cnf 0 0`")
        );
    }
    if ahead.contains(&0) {
        return Err(diagnostics.error(None, "this is binary data, not a formula or a square"));
    }
    match named {
        _ if ahead.trim_ascii_start().starts_with(b"order") => Ok(Syntax::SquareText),
        Some(Format::Dimacs) => Ok(Syntax::Dimacs),
        Some(Format::Colouring) => Ok(Syntax::Colouring),
        Some(Format::Pls | Format::MiniZinc | Format::Grid | Format::Csv) => Ok(Syntax::SquareText),
        _ if ahead.len() > SQUARE_TEXT_LIMIT => Ok(Syntax::Dimacs),
        _ => by_shape(&String::from_utf8_lossy(ahead)).ok_or_else(|| {
            let cause = "every row ends in 0, so this may be clauses or a square: \
                         add a first line `p cnf VARIABLES CLAUSES` or `order N`";
            diagnostics.error(None, cause)
        }),
    }
}

/// Looks for a line such as `p cnf` or `p edge`. A row of letters has no word that long.
fn by_header(text: &[u8]) -> Option<Syntax> {
    text.split_inclusive(|&byte| byte == b'\n').find_map(|line| {
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        words.next().filter(|word| word.eq_ignore_ascii_case(b"p"))?;
        let kind = words.next()?.to_ascii_lowercase();
        // With nothing after it, the word may be cut short by the end of what was read.
        words.next()?;
        match &kind[..] {
            b"edge" | b"edges" | b"col" => Some(Syntax::Colouring),
            [_, _, _, ..] if kind.iter().all(u8::is_ascii_alphabetic) => Some(Syntax::Dimacs),
            _ => None,
        }
    })
}

/// Tells clauses with no header from a grid, or gives `None` if the text could well be either.
fn by_shape(text: &str) -> Option<Syntax> {
    let lines = text.lines().map(str::trim).take_while(|&line| line != "%");
    let rows: Option<Vec<Vec<i64>>> = lines
        .filter(|line| !line.is_empty() && !line.starts_with(['c', 'C']))
        .map(|line| line.split_whitespace().map(|word| word.parse().ok()).collect())
        .collect();
    let Some(rows) = rows else {
        let is_clause = |line: &str| line.trim_end().ends_with(" 0") && has_negation(line);
        return Some(if text.lines().any(is_clause) { Syntax::Dimacs } else { Syntax::SquareText });
    };
    let order = rows.len();
    let is_square = rows.iter().all(|row| row.len() == order);
    let fits = rows.iter().flatten().all(|number| (-1..=order as i64).contains(number));
    let is_closed =
        |row: &Vec<i64>| row.iter().position(|&number| number == 0) == Some(row.len() - 1);
    let all_closed = rows.iter().all(is_closed);
    if all_closed && is_square && fits && order > 0 {
        return None;
    }
    let one_line_of_clauses = matches!(&rows[..], [row] if row.ends_with(&[0]));
    let negates = rows.iter().flatten().any(|&number| number < -1);
    let is_formula = all_closed || one_line_of_clauses || (negates && !is_square);
    Some(if is_formula { Syntax::Dimacs } else { Syntax::SquareText })
}

/// Whether a line has a negative number other than the -1 that marks a hole.
fn has_negation(line: &str) -> bool {
    line.split_whitespace().any(|word| word.parse().is_ok_and(|number: i64| number < -1))
}
