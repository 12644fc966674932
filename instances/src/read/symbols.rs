//! Works out which symbols a grid uses: numbers from 0 or from 1, letters, or digits and letters.

use std::collections::BTreeSet;

use crate::{Label, ReadError, Square, error::Diagnostics, square::Alphabet};

/// What a cell of a grid holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    Hole,
    Number(usize),
    Letter(char),
}

/// Each entry of a grid with its line, row by row.
type Entries = [(u64, Entry)];

impl Entry {
    pub(super) fn parse(field: &str) -> Option<Self> {
        const HOLES: &str = "-1 \u{2212}1 - \u{2013} \u{2014} \u{b7} \u{2022} \u{25a1} * ? <> na n/a #n/a <na> nan null none";
        // Tables with gaps are often saved as decimals: `3.0`, `3,0`, `3.` or `3.000e+00`.
        let is_zeros = |rest: &str| rest.bytes().all(|digit| digit == b'0');
        let whole = (field.split_once(['.', ',']))
            .filter(|(whole, rest)| {
                whole.ends_with(|last: char| last.is_ascii_digit()) && is_zeros(rest)
            })
            .map_or(field, |(whole, _)| whole);
        if let Some(number) = (field.contains("e+") || field.contains("E+"))
            .then(|| field.parse::<f64>().ok())
            .flatten()
        {
            return Self::parse(&number.to_string());
        }
        let mut letters = whole.chars();
        match (whole.parse(), letters.next(), letters.next()) {
            (Ok(number), ..) => Some(Self::Number(number)),
            (_, Some(letter), None) if letter.is_alphabetic() => Some(Self::Letter(letter)),
            _ if whole.chars().all(|mark| mark == '.' || mark == '_') => Some(Self::Hole),
            _ => {
                HOLES.split(' ').any(|hole| hole.eq_ignore_ascii_case(whole)).then_some(Self::Hole)
            }
        }
    }

    fn is_cross(self) -> bool {
        matches!(self, Self::Letter('x' | 'X'))
    }
}

/// The square of a grid. In a `.pls` file, symbols are from 0 unless they cannot be.
pub(super) fn square(
    mut entries: Vec<(u64, Entry)>,
    order: usize,
    is_pls: bool,
    diagnostics: &mut Diagnostics,
) -> Result<Square, ReadError> {
    let mut square =
        Square::new(order).map_err(|error| diagnostics.error(None, error.to_string()))?;
    let has =
        |entries: &Entries, test: fn(Entry) -> bool| entries.iter().any(|&(_, entry)| test(entry));
    let has_zero_digit = order > 10
        && has(&entries, |entry| entry == Entry::Number(0))
        && has(&entries, |entry| entry == Entry::Hole);
    let has_numbers = has_zero_digit || has(&entries, |entry| matches!(entry, Entry::Number(1..)));
    // Crosses mark holes where they cannot be the 24th letter.
    let alphabet_reaches_x = order >= if has_numbers { 33 } else { 24 };
    if !alphabet_reaches_x && (has_numbers || repeats(&entries, order, Entry::is_cross)) {
        make_holes(&mut entries, Entry::is_cross);
    }
    let alphabet = if !has(&entries, |entry| matches!(entry, Entry::Letter(_))) {
        numbers(&mut entries, order, is_pls, diagnostics)?
    } else if has_numbers {
        digits_then_letters(&mut entries, order, diagnostics)?
    } else {
        make_holes(&mut entries, |entry| entry == Entry::Number(0));
        letters(&mut entries, order, diagnostics)?
    };
    square.set_alphabet(alphabet);
    for (cell, (line, entry)) in square.cells().zip(entries) {
        let label = match entry {
            Entry::Hole => continue,
            Entry::Number(number) => Label::Number(number),
            Entry::Letter(letter) => Label::Letter(letter),
        };
        let symbol = square.symbol(label).ok_or_else(|| {
            let (first, last) = (square.label(0), square.label(order - 1));
            diagnostics
                .error(line, format!("{cell} holds {label}, but the symbols are {first} to {last}"))
        })?;
        square.set(cell, Some(symbol));
    }
    Ok(square)
}

/// Decides whether 0 is a symbol or a hole.
fn numbers(
    entries: &mut Entries,
    order: usize,
    is_pls: bool,
    diagnostics: &mut Diagnostics,
) -> Result<Alphabet, ReadError> {
    let is_zero = |entry| entry == Entry::Number(0);
    let line_of =
        |wanted| entries.iter().find(|&&(_, entry)| entry == wanted).map(|&(line, _)| line);
    let has_holes = line_of(Entry::Hole).is_some();
    let Some(zero_line) = line_of(Entry::Number(0)) else {
        let is_from_zero = is_pls && line_of(Entry::Number(order)).is_none();
        return Ok(if is_from_zero { Alphabet::FromZero } else { Alphabet::FromOne });
    };
    let is_repeated = repeats(entries, order, is_zero);
    // No symbol is there more often than the order. A few times too often may be a clash.
    let is_abundant = entries.iter().filter(|&&(_, entry)| is_zero(entry)).count() > order;
    match line_of(Entry::Number(order)) {
        Some(line) if has_holes && !is_repeated => {
            let cause = format!(
                "the grid has 0, {order} and holes, so it is not clear whether its symbols start at 0 or 1: \
                 mark all holes in one way"
            );
            return Err(diagnostics.error(line, cause));
        }
        Some(_) if !has_holes => {}
        Some(_) => diagnostics.note(zero_line, "0 is taken for a hole too"),
        None if !is_repeated || (has_holes && is_pls) => return Ok(Alphabet::FromZero),
        None if is_abundant => {
            diagnostics
                .note(zero_line, "0 is taken for a hole, since it is too frequent for a symbol");
        }
        None if has_holes => {
            let cause = "0 is repeated, and is taken for a symbol; if it is a hole, mark all holes in one way";
            diagnostics.warn(zero_line, cause)?;
            return Ok(Alphabet::FromZero);
        }
        None => diagnostics.warn(
            zero_line,
            "0 is repeated and nothing else marks a hole, so 0 is taken for a hole",
        )?,
    }
    make_holes(entries, is_zero);
    Ok(Alphabet::FromOne)
}

/// Symbols that go on from 9 with A, as in hexadecimal.
fn digits_then_letters(
    entries: &mut Entries,
    order: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Alphabet, ReadError> {
    const RADIX: u32 = 36;
    let is_lower = is_lower_case(entries);
    for (line, entry) in entries.iter_mut() {
        let value = match *entry {
            Entry::Hole => continue,
            Entry::Number(number) => Some(number).filter(|&number| number < 10),
            Entry::Letter(letter) => {
                (letter.to_digit(RADIX).map(|value| value as usize)).filter(|&value| value <= order)
            }
        };
        let value = value.filter(|_| order < RADIX as usize);
        *entry = Entry::Number(
            value.ok_or_else(|| diagnostics.error(*line, "the grid mixes numbers and letters"))?,
        );
    }
    let first = usize::from(numbers(entries, order, false, diagnostics)? == Alphabet::FromOne);
    let letter = |value: usize| {
        let letter = char::from_digit(value as u32, RADIX).filter(|_| value >= 10)?;
        Some(if is_lower { letter } else { letter.to_ascii_uppercase() })
    };
    for (_, entry) in entries {
        if let Entry::Number(value) = *entry {
            *entry = letter(value).map_or(*entry, Entry::Letter);
        }
    }
    let label = |value| letter(value).map_or(Label::Number(value), Label::Letter);
    Ok(Alphabet::Listed((first..first + order).map(label).collect()))
}

/// The letters that the grid uses, and then the first that it does not, as many as are needed.
fn letters(
    entries: &mut Entries,
    order: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Alphabet, ReadError> {
    let (usual, other) =
        if is_lower_case(entries) { ('a'..='z', 'A'..='Z') } else { ('A'..='Z', 'a'..='z') };
    let ignores_case = order <= 26 && *usual.start() == 'A';
    let mut used = BTreeSet::new();
    for (line, entry) in entries.iter_mut() {
        if let Entry::Letter(letter) = entry {
            if ignores_case {
                letter.make_ascii_uppercase();
            }
            if used.insert(*letter) && used.len() > order {
                let cause = format!("with {letter} there are more letters than the order, {order}");
                return Err(diagnostics.error(*line, cause));
            }
        }
    }
    let in_order = usual.chain(other);
    let is_plain =
        used.iter().all(|letter| in_order.clone().take(order).any(|plain| plain == *letter));
    let added: String =
        in_order.filter(|letter| !used.contains(letter)).take(order - used.len()).collect();
    used.extend(added.chars());
    if used.len() < order {
        return Err(diagnostics
            .error(None, format!("there are too few letters for order {order}: use numbers")));
    }
    if !is_plain && !added.is_empty() {
        diagnostics.warn(
            None,
            format!("the grid does not show all its letters; the rest are taken to be {added}"),
        )?;
    }
    Ok(Alphabet::Listed(used.into_iter().map(Label::Letter).collect()))
}

fn is_lower_case(entries: &Entries) -> bool {
    !entries
        .iter()
        .any(|(_, entry)| matches!(entry, Entry::Letter(letter) if letter.is_uppercase()))
}

/// Whether a row or a column has two entries that pass the test.
fn repeats(entries: &Entries, order: usize, test: impl Fn(Entry) -> bool) -> bool {
    let (mut rows, mut columns) = (BTreeSet::new(), BTreeSet::new());
    let mut places = (0..entries.len()).filter(|&index| test(entries[index].1));
    places.any(|index| !rows.insert(index / order) || !columns.insert(index % order))
}

fn make_holes(entries: &mut Entries, test: impl Fn(Entry) -> bool) {
    entries
        .iter_mut()
        .filter(|(_, entry)| test(*entry))
        .for_each(|(_, entry)| *entry = Entry::Hole);
}
