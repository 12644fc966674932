//! Squares as MiniZinc data: the order `N`, and an array `start` with 0 for a hole.

use super::symbols::Entry;
use crate::{
    ReadError, Square,
    error::{Diagnostics, quote},
    square::Alphabet,
};

/// A name, a number or a mark.
#[derive(Clone, Copy)]
struct Token<'a> {
    line: u64,
    text: &'a str,
}

/// Whether a text assigns a MiniZinc array. Nested lists are a grid.
pub(super) fn is_data(text: &str) -> bool {
    let tokens = tokens(text);
    let opens_array = |tokens: &[Token<'_>]| -> bool {
        matches!([tokens[0].text, tokens[1].text], ["=", "[" | "array2d"]) && tokens[2].text != "["
    };
    tokens.windows(3).any(opens_array)
}

pub(super) fn read(text: &str, diagnostics: &mut Diagnostics) -> Result<Square, ReadError> {
    let tokens = tokens(text);
    let (mut order, mut array) = (None, None);
    for statement in tokens.split(|token| token.text == ";") {
        let (name, value) = match statement {
            [] => continue,
            [name, equals, value @ ..] if equals.text == "=" && !value.is_empty() => (name, value),
            [first, ..] => {
                let cause = format!("expected `NAME = VALUE;`, found {}", quote(first.text));
                return Err(diagnostics.error(first.line, cause));
            }
        };
        let is_first = match value {
            [number] if name.text.eq_ignore_ascii_case("n") => order.replace(*number).is_none(),
            [_, _, ..] => array.replace(value).is_none(),
            _ => false,
        };
        if !is_first {
            let cause = format!(
                "a Latin square has only `N` and one array, but here is {}",
                quote(name.text)
            );
            return Err(diagnostics.error(name.line, cause));
        }
    }
    let array = array.ok_or_else(|| diagnostics.error(None, "there is no array `start`"))?;
    let rows = rows(array, diagnostics)?;
    let count = rows.iter().map(Vec::len).sum::<usize>();
    let stated = order.map(|number| {
        number.text.parse().map_err(|_| diagnostics.error(number.line, "`N` is no order"))
    });
    let order =
        stated.transpose()?.unwrap_or(if rows.len() > 1 { rows.len() } else { count.isqrt() });
    let mut square =
        Square::new(order).map_err(|error| diagnostics.error(None, error.to_string()))?;
    if let Some(index) = rows.iter().position(|row| rows.len() > 1 && row.len() != order) {
        let cause = format!("row {} has {} cells, not {order}", index + 1, rows[index].len());
        return Err(diagnostics.error(rows[index][0].line, cause));
    }
    if count != order * order {
        let cause =
            format!("the array has {count} cells, and order {order} needs {}", order * order);
        return Err(diagnostics.error(array[0].line, cause));
    }
    square.set_alphabet(Alphabet::FromOne);
    let has_negative_holes = rows.iter().flatten().any(|token| token.text == "-1");
    for (cell, token) in square.cells().zip(rows.concat()) {
        match Entry::parse(token.text) {
            Some(Entry::Number(0)) if has_negative_holes => {
                let cause = "the array has both 0 and -1, but symbols start at 1 and 0 is a hole";
                return Err(diagnostics.error(token.line, cause));
            }
            Some(Entry::Hole | Entry::Number(0)) => {}
            Some(Entry::Number(number)) if number <= order => square.set(cell, Some(number - 1)),
            _ => {
                let cause =
                    format!("{cell} holds {}, but the symbols are 1 to {order}", quote(token.text));
                return Err(diagnostics.error(token.line, cause));
            }
        }
    }
    Ok(square)
}

/// The rows of `[| ... | ... |]`, or the one long row of `array2d(..., [...])`.
fn rows<'a>(
    array: &[Token<'a>],
    diagnostics: &Diagnostics,
) -> Result<Vec<Vec<Token<'a>>>, ReadError> {
    let open = array.iter().position(|token| token.text == "[");
    let close = array.iter().position(|token| token.text == "]");
    let inside = open.zip(close).and_then(|(open, close)| array.get(open + 1..close));
    let inside = inside
        .ok_or_else(|| diagnostics.error(array[0].line, "expected an array in `[` and `]`"))?;
    let mut after = array[close.map_or(0, |close| close + 1)..].iter();
    if let Some(stray) = after.find(|token| token.text != ")") {
        return Err(
            diagnostics.error(stray.line, format!("expected `;`, found {}", quote(stray.text)))
        );
    }
    let cells = |row: &[Token<'a>]| row.iter().copied().filter(|token| token.text != ",").collect();
    Ok(inside
        .split(|token| token.text == "|")
        .map(cells)
        .filter(|row: &Vec<_>| !row.is_empty())
        .collect())
}

fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let is_break = |letter: char| letter.is_whitespace() || "=;,|[]()%/".contains(letter);
    let (mut tokens, mut line) = (Vec::new(), 1);
    while let Some(first) = text.chars().next() {
        let (length, counts) = match first {
            '%' => (text.find('\n'), false),
            '/' if text.starts_with("/*") => (text.find("*/").map(|end| end + 2), false),
            _ if is_break(first) => (Some(first.len_utf8()), !first.is_whitespace()),
            _ => (text.find(is_break), true),
        };
        let piece;
        (piece, text) = text.split_at(length.unwrap_or(text.len()));
        tokens.extend(counts.then_some(Token { line, text: piece }));
        line += piece.matches('\n').count() as u64;
    }
    tokens
}
