//! Sudokus written row after row on one line, with a character for each cell or each pencil mark.

use std::{borrow::Cow, cmp::Reverse};

use super::{drawn, marks, row::Row, split::is_comment};
use crate::{
    BoxShape, ReadError,
    error::{Diagnostics, quote},
};

/// The rows of the text's only Sudoku, or `None` if it has none on one line.
pub(super) fn rows<'a>(
    text: &'a str,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Vec<Row<'a>>>, ReadError> {
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| has_content(line));
    let (titles, others): (Vec<_>, Vec<_>) =
        lines.partition(|(_, line)| puzzle(line).is_none() && is_prose(line));
    let cells = match others[..] {
        // Nested lists are rows, which may be on one line.
        [(_, line)] if line.matches('[').count() > 2 => None,
        [(number, line)] => {
            let cells = puzzle(line);
            let is_found = cells.as_deref().is_some_and(has_holes);
            if let Some(word) = words(line).find(|word| !is_found && is_damaged(word)) {
                let cause = format!(
                    "a Sudoku on one line has 81 characters, or 729 with pencil marks, and this has {}",
                    word.len()
                );
                return Err(diagnostics.error(number, cause));
            }
            cells
        }
        _ => wrapped_marks(&others).map(Cow::from),
    };
    let Some((order, cells)) = cells.and_then(|cells| Some((order_of(&cells)?, cells))) else {
        return Ok(None);
    };
    let (number, line) = others[0];
    for (number, title) in titles {
        diagnostics.note(number, format!("passed over {}", quote(title)));
    }
    if let Some((before, after)) = line.split_once(&*cells) {
        for rest in [before, after].map(|rest| rest.trim_matches(is_separator)) {
            if !rest.is_empty() {
                diagnostics.note(number, format!("passed over {} beside the Sudoku", quote(rest)));
            }
        }
    }
    let width = cells.len() / (order * order);
    let field = |index: usize| Cow::from(cells[index * width..][..width].to_owned());
    let row = |row| Row {
        fields: (row * order..(row + 1) * order).map(field).collect(),
        ..Row::new(number, line)
    };
    Ok(Some((0..order).map(row).collect()))
}

fn is_damaged(word: &str) -> bool {
    word.len() > 64 && order_of(word).is_none() && word.chars().all(|mark| is_cell(mark, 9))
}

/// Whether a line is more than a comment, a rule or separators.
pub(super) fn has_content(line: &str) -> bool {
    line.contains(|mark: char| !mark.is_whitespace() && !",;\"\x1a".contains(mark))
        && !is_comment(line)
        && !(line.contains(['-', '=', '+', '─', '━', '═']) && drawn::rule(line.trim()).is_some())
}

/// The cells of the Sudoku on a line. Beside it may be its solution, and anything shorter.
pub(super) fn puzzle(line: &str) -> Option<Cow<'_, str>> {
    let words = words(line).filter(|word| order_of(word).is_some());
    let word = words.min_by_key(|word| (Reverse(word.len()), !has_holes(word)));
    let spaced = || Some(without_spacers(line)).filter(|cells| order_of(cells) == Some(9));
    word.map(Cow::from).or_else(|| spaced().map(Cow::from))
}

/// The order of the Sudoku whose cells, or whose pencil marks, are this word.
pub(super) fn order_of(word: &str) -> Option<usize> {
    let are_marks = |&order: &usize| {
        let length = order * order * order;
        // A square of order 27 has letters, and one of order 8 has few cells.
        word.len() == length
            && match order {
                9 => word.chars().all(|mark| is_cell(mark, order)),
                _ => marks::are_in_place(word, order) && filled(word).count() >= order * order,
            }
    };
    [4, 6, 8, 9].into_iter().find(are_marks).or_else(|| {
        let order = word.len().isqrt();
        let is_sudoku = order * order == word.len()
            && BoxShape::all(order).next().is_some()
            && word.chars().all(|mark| is_cell(mark, order))
            && (order == 9
                || word.contains(|mark: char| mark.is_ascii_alphanumeric() || mark == '.'));
        is_sudoku.then_some(order)
    })
}

pub(super) fn is_cell(mark: char, order: usize) -> bool {
    mark.to_digit(36).is_some_and(|digit| order > 9 || digit < 10)
        || matches!(mark, '.' | '-' | '_' | '*' | '?' | 'x' | 'X')
}

/// The values of the digits and letters in a word, without its holes.
pub(super) fn filled(word: &str) -> impl Iterator<Item = u32> + Clone {
    let marks = word.chars().filter(|mark| !matches!(mark, '0' | 'x' | 'X'));
    marks.filter_map(|mark| mark.to_digit(36))
}

/// Past order 9, a 0 in each row may be a symbol, and so may an X.
pub(super) fn has_holes(word: &str) -> bool {
    let order = word.len().isqrt();
    word.len() - filled(word).count() > if order > 9 { order } else { 0 }
        || word.contains(|mark: char| !mark.is_ascii_alphanumeric())
}

pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split(is_separator).filter(|word| !word.is_empty())
}

/// The 729 pencil marks of several lines: in the order of one line, or in 27 rows that draw each cell as a box.
fn wrapped_marks(lines: &[(u64, &str)]) -> Option<String> {
    let marks = String::from_iter(lines.iter().map(|(_, line)| without_spacers(line)));
    if marks.len() != 729 || filled(&marks).count() < 81 {
        return None;
    }
    let drawn = (0..729).map(|index| {
        let (row, column, digit) = (index / 81, index / 9 % 9, index % 9);
        char::from(marks.as_bytes()[(3 * row + digit / 3) * 27 + 3 * column + digit % 3])
    });
    [drawn.collect(), marks].into_iter().find(|marks| marks::are_in_place(marks, 9))
}

/// The cells of a line that sets them apart. In a table of 81 columns, an empty one is a hole.
pub(super) fn without_spacers(line: &str) -> String {
    let fields = line.split([',', ';', '\t']).map(|field| field.trim_matches([' ', '"']));
    if fields.clone().count() == 81 && fields.clone().all(|field| field.len() <= 1) {
        return fields.map(|field| if field.is_empty() { "." } else { field }).collect();
    }
    words(line).collect()
}

fn is_separator(mark: char) -> bool {
    mark.is_whitespace()
        || matches!(
            mark,
            ',' | ';' | ':' | '|' | '/' | '#' | '=' | '"' | '\'' | '`' | '(' | ')' | '[' | ']'
        )
}

fn is_prose(line: &str) -> bool {
    line.split(|mark: char| !mark.is_alphabetic()).any(|word| word.chars().count() > 2)
}
