//! Sudokus written row after row on one line, as collections hold them.

use super::{
    row::{Row, Stroke, characters},
    split::is_comment,
};
use crate::{
    BoxShape, ReadError,
    error::{Diagnostics, quote},
};

/// The rows of the text's only Sudoku, or `None` if it has none on one line.
pub(super) fn rows<'a>(
    text: &'a str,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Vec<Row<'a>>>, ReadError> {
    let lines = (1..).zip(text.lines().map(str::trim));
    let lines = lines
        .filter(|(_, line)| line.contains(|mark| !",;\x1a".contains(mark)) && !is_comment(line));
    let (titles, others): (Vec<_>, Vec<_>) =
        lines.partition(|(_, line)| puzzle(line).is_none() && is_prose(line));
    let &[(number, line)] = &others[..] else {
        let puzzles: Vec<_> = others.iter().filter_map(|(_, line)| puzzle(line)).collect();
        if !is_collection(&puzzles) {
            return Ok(None);
        }
        let first = others.iter().find(|(_, line)| puzzle(line).is_some()).map_or(1, |line| line.0);
        let cause = format!(
            "it holds {} Sudokus, one on each line; give one at a time, as in `sed -n {first}p FILE | tailcut solve -`",
            puzzles.len()
        );
        return Err(diagnostics.error(None, cause));
    };
    let cells: Vec<_> = match puzzle(line) {
        Some(puzzle) => characters(puzzle).collect(),
        None => characters(line).filter(|mark| !" \t,;|/[]\"".contains(mark)).collect(),
    };
    // Nested lists are rows, which may be on one line.
    if puzzle(line).is_none()
        && (cells.len() != 81 || line.matches('[').count() > 1 || !is_puzzle(&cells.concat()))
    {
        return Ok(None);
    }
    for (number, title) in titles {
        diagnostics.note(number, format!("passed over {}", quote(title)));
    }
    if let Some((before, after)) = puzzle(line).and_then(|puzzle| line.split_once(puzzle)) {
        for rest in [before, after].map(|rest| rest.trim_matches(is_separator)) {
            if !rest.is_empty() {
                diagnostics.note(number, format!("passed over {} beside the Sudoku", quote(rest)));
            }
        }
    }
    let row = |cells: &[&'a str]| {
        let mut row = Row::new(number, line);
        row.push_group(cells.iter().copied(), Stroke::None);
        row
    };
    Ok(Some(cells.chunks(cells.len().isqrt()).map(row).collect()))
}

/// The first word of a line that has a character for each cell of a Sudoku.
fn puzzle(line: &str) -> Option<&str> {
    line.split(is_separator).find(|word| is_puzzle(word))
}

fn is_puzzle(word: &str) -> bool {
    let order = word.len().isqrt();
    let is_symbol = |mark: char| mark.to_digit(36).is_some_and(|digit| order > 9 || digit < 10);
    order * order == word.len()
        && BoxShape::all(order).next().is_some()
        && word.chars().all(|mark| is_symbol(mark) || ".-_*?xX".contains(mark))
        && (order == 9 || word.contains(|mark: char| mark.is_ascii_alphanumeric() || mark == '.'))
}

/// Tells several Sudokus from the rows of one large grid: 16 lines of 16 characters may be either.
fn is_collection(puzzles: &[&str]) -> bool {
    let &[first, _, ..] = puzzles else { return false };
    let order = first.len().isqrt();
    let digits = |puzzle: &&str| -> Vec<_> {
        puzzle.chars().filter_map(|mark| mark.to_digit(36)).filter(|&digit| digit > 0).collect()
    };
    let repeats =
        |digits: &Vec<u32>| (1..digits.len()).any(|end| digits[..end].contains(&digits[end]));
    let has_few_symbols = puzzles.iter().flat_map(digits).all(|digit| digit as usize <= order);
    // A grid of single characters has too few symbols for such an order.
    (order >= 9 && first.contains(|mark| mark != '-'))
        || (has_few_symbols
            && 2 * puzzles.iter().map(digits).filter(repeats).count() > puzzles.len())
}

fn is_separator(mark: char) -> bool {
    mark.is_whitespace() || ",;:|#\"'".contains(mark)
}

fn is_prose(line: &str) -> bool {
    line.split(|mark: char| !mark.is_alphabetic()).any(|word| word.chars().count() > 2)
}
