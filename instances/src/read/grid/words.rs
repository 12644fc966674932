//! Squares whose symbols are words, such as colours or names.

use super::row::is_bar;
use crate::{
    ReadError, Square,
    error::{Diagnostics, quote},
    read::symbols::Entry,
    square::Alphabet,
};

/// The most characters in a word. Anything longer is prose.
const WORD_LIMIT: usize = 32;

/// Whether the fields are words and holes. Letters may be among the words, but numbers may not.
pub(super) fn are_words<'a>(mut fields: impl Iterator<Item = &'a str> + Clone) -> bool {
    fields.clone().any(|field| Entry::parse(field).is_none())
        && fields.all(|field| match Entry::parse(field) {
            Some(entry) => !matches!(entry, Entry::Number(1..)),
            None => is_word(field),
        })
}

/// The square of these fields, row by row. Its symbols are in the order in which they first occur.
pub(super) fn square<'a>(
    fields: impl Iterator<Item = &'a str>,
    order: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Square, ReadError> {
    let mut square =
        Square::new(order).map_err(|error| diagnostics.error(None, error.to_string()))?;
    let mut words: Vec<String> = Vec::new();
    for (cell, field) in square.cells().zip(fields) {
        if matches!(Entry::parse(field), Some(Entry::Hole | Entry::Number(0) | Entry::Letter('x')))
        {
            continue;
        }
        let known = words.iter().position(|word| word.eq_ignore_ascii_case(field));
        if known.is_none() && words.len() == order {
            let cause = format!(
                "with {} in {cell} there are more words than the order, {order}",
                quote(field)
            );
            return Err(diagnostics.error(None, cause));
        }
        square.set(cell, Some(known.unwrap_or(words.len())));
        words.extend(known.is_none().then(|| field.to_owned()));
    }
    if words.len() < order {
        let is_unused = |name: &String| !words.iter().any(|word| word.eq_ignore_ascii_case(name));
        let names = (1..).map(|number| format!("other{number}")).filter(is_unused);
        let added: Vec<_> = names.take(order - words.len()).collect();
        let cause = format!(
            "the grid does not show all its words; the rest are called {}",
            added.join(", ")
        );
        diagnostics.warn(None, cause)?;
        words.extend(added);
    }
    square.set_alphabet(Alphabet::Words(words));
    Ok(square)
}

/// A word has no mark that separates cells, and none with which a spreadsheet's formula starts.
fn is_word(field: &str) -> bool {
    let is_plain = |mark: char| {
        mark.is_alphanumeric()
            || !(mark.is_ascii() || mark.is_control() || mark.is_whitespace() || is_bar(mark))
    };
    field.starts_with(is_plain)
        && field.contains(|mark: char| is_plain(mark) && !mark.is_ascii_digit())
        && field.chars().all(|mark| is_plain(mark) || " -_'.+&".contains(mark))
        && field.chars().count() <= WORD_LIMIT
}
