//! Tells a file's format by its content. Flags and its name count only where it has no header.

use std::path::Path;

use super::{ReadAs, SQUARE_TEXT_LIMIT, foreign, several};
use crate::{Format, ReadError, Source, error::Diagnostics};

/// Nearly every header is in this many bytes.
const FIRST_LOOK: usize = 4096;

/// Which parser a source needs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    Dimacs,
    Colouring,
    /// One of the formats of squares that are read whole.
    SquareText,
    /// Too long for one square, and laid out as a collection.
    LongCollection,
}

pub(super) fn sniff(
    source: &mut Source,
    read_as: Option<ReadAs>,
    diagnostics: &Diagnostics,
) -> Result<Syntax, ReadError> {
    let path = Path::new(source.name());
    let (named, foreign_name) = (Format::of_path(path), foreign::by_name(path));
    if let Some(syntax) = by_header(source.peek(FIRST_LOOK)?) {
        return Ok(syntax);
    }
    let ahead = source.peek(SQUARE_TEXT_LIMIT + 1)?;
    if let Some(syntax) = by_header(ahead) {
        return Ok(syntax);
    }
    let refuse = |cause| Err(diagnostics.error(None, cause));
    if ahead.trim_ascii().is_empty() && ahead.len() <= SQUARE_TEXT_LIMIT {
        return refuse("it is empty, and even an empty formula needs `p cnf 0 0`");
    }
    let text = String::from_utf8_lossy(ahead);
    if let Some(cause) = foreign::by_content(&text).or(foreign_name.filter(|_| read_as.is_none())) {
        return refuse(cause);
    }
    if ahead.contains(&0) {
        return refuse("this is binary data, not a formula or a square");
    }
    match (read_as, named) {
        (Some(ReadAs::Cnf), _) => Ok(Syntax::Dimacs),
        _ if ahead.len() > SQUARE_TEXT_LIMIT
            && several::find(&text, &mut Diagnostics::new("", false)).is_some() =>
        {
            Ok(Syntax::LongCollection)
        }
        (Some(_), _) => Ok(Syntax::SquareText),
        _ if text.trim_start().starts_with("order") => Ok(Syntax::SquareText),
        (_, Some(Format::Dimacs)) => Ok(Syntax::Dimacs),
        (_, Some(Format::Colouring)) => Ok(Syntax::Colouring),
        // Anything may be saved as `.txt`.
        (_, Some(format)) if format != Format::Triples => Ok(Syntax::SquareText),
        _ if ahead.len() > SQUARE_TEXT_LIMIT => Ok(Syntax::Dimacs),
        _ => by_shape(&text).map_or_else(
            || refuse("every row ends in 0, so this may be clauses or a square: give --cnf or --latin"),
            Ok,
        ),
    }
}

/// Looks for a line such as `p cnf` or `p edge`. A row of letters has no word that long.
fn by_header(text: &[u8]) -> Option<Syntax> {
    text.split_inclusive(|&byte| byte == b'\n').find_map(|line| {
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        words.next().filter(|word| word.eq_ignore_ascii_case(b"p"))?;
        let kind = words.next()?.to_ascii_lowercase();
        if kind == b"inccnf" {
            return Some(Syntax::Dimacs);
        }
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
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with(['c', 'C']));
    let Some(rows) = lines.clone().map(integers).collect::<Option<Vec<_>>>() else {
        let is_formula = text.lines().any(is_negating_clause) || are_tagged_clauses(lines);
        return Some(if is_formula { Syntax::Dimacs } else { Syntax::SquareText });
    };
    let order = rows.len();
    let is_square = rows.iter().all(|row| row.len() == order);
    let fits = rows.iter().flatten().all(|number| (-1..=order as i64).contains(number));
    let all_closed = rows.iter().all(|row| is_closed(row));
    if all_closed && is_square && fits && order > 0 {
        return None;
    }
    let is_sudoku = |row: &[i64]| row.len() == 81 && row.iter().all(|cell| (0..=9).contains(cell));
    let one_line_of_clauses = matches!(&rows[..], [row] if row.ends_with(&[0]) && !is_sudoku(row));
    let negates = rows.iter().flatten().any(|&number| number < -1);
    let is_formula = all_closed || one_line_of_clauses || (negates && !is_square);
    Some(if is_formula { Syntax::Dimacs } else { Syntax::SquareText })
}

/// The words of a line, if all are integers. A word such as `007` is three cells of a grid.
fn integers(line: &str) -> Option<Vec<i64>> {
    let is_cells = |word: &str| word.len() > 1 && word.starts_with('0');
    line.split_whitespace().map(|word| word.parse().ok().filter(|_| !is_cells(word))).collect()
}

/// Whether a row ends in its only 0.
fn is_closed(row: &[i64]) -> bool {
    row.split_last().is_some_and(|(&last, rest)| last == 0 && !rest.contains(&0))
}

/// Whether a line ends in 0 and has a negative number other than the -1 that marks a hole.
fn is_negating_clause(line: &str) -> bool {
    line.trim_end().ends_with(" 0")
        && line.split_whitespace().any(|word| word.parse().is_ok_and(|number: i64| number < -1))
}

/// Whether each line is a clause, perhaps after a letter by which WCNF or QDIMACS marks it.
fn are_tagged_clauses<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    lines.all(|line| {
        let untagged = line.strip_prefix(['h', 'a', 'e', 'x']).unwrap_or(line);
        integers(untagged).is_some_and(|row| is_closed(&row))
    })
}
