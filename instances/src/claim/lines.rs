//! Answers in lines, as solvers print them. Statistics and other text are passed over.

use super::{Claim, completion};
use crate::{
    Lit, ReadAs, ReadError, Reader, Square,
    error::{Diagnostics, quote},
    read::{self, several},
};

/// A line's number and its text.
type Line<'a> = (u64, &'a str);

pub(super) fn read(
    text: &str,
    square: Option<&Square>,
    diagnostics: &mut Diagnostics,
) -> Result<Claim, ReadError> {
    if let Some(claim) = square.and_then(|square| beside_puzzle(text, square)) {
        return Ok(claim);
    }
    let mut status = None;
    let (mut values, mut others) = (Vec::new(), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let trimmed = line.trim();
        let (tag, rest) = trimmed.split_once(char::is_whitespace).unwrap_or((trimmed, ""));
        let stated = self::status(line);
        match tag {
            "" => {}
            _ if stated.is_some() => {
                if status.is_some() && status != stated {
                    return Err(diagnostics.error(number, "this status contradicts an earlier one"));
                }
                status = stated;
            }
            // A row of letters may start with `c` or `v`.
            _ if square.is_some_and(|square| is_row(line, square)) => others.push((number, line)),
            "c" | "C" | "warning:" => {}
            "v" | "V" => values.push((number, rest)),
            _ => others.push((number, line)),
        }
    }
    // Under a status, any line may be statistics. With none, the file is the solution alone.
    if status.is_some() || square.is_none() {
        others.retain(|(_, line)| {
            is_numbers(line) || square.is_some_and(|square| is_row(line, square))
        });
    }
    let solution = match (square, &others[..]) {
        _ if !values.is_empty() => Some(model(&values, diagnostics)?),
        (_, []) => None,
        (None, _) => Some(model(&others, diagnostics)?),
        // A model of the encoding, as MiniSat writes it.
        (Some(square), [(_, line)])
            if square.order() > 1 && is_numbers(line) && !is_row(line, square) =>
        {
            Some(model(&others, diagnostics)?)
        }
        (Some(square), _) => Some(grid(&others, square, diagnostics)?),
    };
    Claim::combine(status, solution).map_err(|cause| diagnostics.error(None, cause))
}

/// The claim of a line such as `s SATISFIABLE` or `UNSAT`.
pub(super) fn status(line: &str) -> Option<Claim> {
    match line.trim().split_once(char::is_whitespace) {
        Some(("s" | "S", word)) => Claim::of_status(word.trim()),
        _ => Claim::of_status(line.trim()),
    }
}

/// The solution in a row of a table, which has a word with a symbol for each cell, and perhaps the puzzle too.
pub(super) fn beside_puzzle(text: &str, square: &Square) -> Option<Claim> {
    let symbols = |word: &str| -> Option<Vec<_>> {
        let is_whole = square.order() > 3 && word.len() == square.cells().len();
        let names = is_whole.then(|| word.split_inclusive(|_| true))?;
        names.map(|name| square.symbol_named(name)).collect()
    };
    let mut solutions = several::words(text).filter_map(symbols);
    let symbols = solutions.next().filter(|_| solutions.next().is_none())?;
    let mut completion = square.clone();
    square.cells().zip(symbols).for_each(|(cell, symbol)| completion.set(cell, Some(symbol)));
    text.lines().all(|line| status(line).is_none()).then_some(Claim::Completion(completion))
}

fn is_numbers(line: &str) -> bool {
    line.split_whitespace().all(|word| word.parse::<i64>().is_ok())
}

/// Whether a line has a symbol or a hole for each column, or a digit for each cell of the square.
fn is_row(line: &str, square: &Square) -> bool {
    let has_commas = square.separator().contains(',');
    let words = line.split(|mark: char| {
        read::is_bar(mark) || if has_commas { mark == ',' } else { mark.is_whitespace() }
    });
    let words: Vec<_> = words.map(str::trim).filter(|word| !word.is_empty()).collect();
    let is_cell = |word: &&str| *word == "." || square.symbol_named(word).is_some();
    match words[..] {
        [word] if square.order() > 3 => {
            word.len() == square.cells().len() && word.bytes().all(|byte| byte.is_ascii_digit())
        }
        _ => words.len() == square.order() && words.iter().all(is_cell),
    }
}

fn model(lines: &[Line], diagnostics: &Diagnostics) -> Result<Claim, ReadError> {
    let (mut literals, mut is_closed) = (Vec::new(), false);
    for &(line, text) in lines {
        for word in text.split_whitespace() {
            if is_closed {
                return Err(diagnostics.error(line, "the model goes on after its closing 0"));
            }
            is_closed = word == "0";
            if !is_closed {
                let lit = word.parse().ok().and_then(Lit::from_dimacs);
                let cause = || format!("expected a literal, found {}", quote(word));
                literals.push(lit.ok_or_else(|| diagnostics.error(line, cause()))?);
            }
        }
    }
    Ok(Claim::Model(literals))
}

fn grid(
    lines: &[Line],
    problem: &Square,
    diagnostics: &mut Diagnostics,
) -> Result<Claim, ReadError> {
    // Each line keeps its number, for the messages.
    let (mut text, mut last) = (String::new(), 1);
    for &(number, line) in lines {
        text.extend((last..number).map(|_| '\n'));
        text.push_str(line);
        last = number;
    }
    // Only the problem says whether there are boxes.
    let answer = Reader::new().read_as(ReadAs::LatinSquare).square_text(&text, diagnostics)?;
    let names: Vec<_> =
        answer.cells().map(|cell| Some(answer.symbol_name(answer.get(cell)?))).collect();
    let rows: Vec<_> = names.chunks(answer.order()).map(<[_]>::to_vec).collect();
    completion(problem, &rows).map_err(|cause| diagnostics.error(None, cause))
}
