//! Takes titles, footers and a stated order off a grid.

use std::collections::HashMap;

use super::row::{self, Row};
use crate::{
    ReadError,
    error::{Diagnostics, quote},
    read::symbols::Entry,
    sheet::counts_up,
};

/// So many titles and footers are named, and the rest counted.
const MOST_NOTES: usize = 5;

/// What was above and below the rows.
pub(super) struct Removed {
    pub(super) stated: Option<StatedOrder>,
    /// The place and text of a title that may be a first row with a mistake in it.
    pub(super) row_like_title: Option<String>,
}

/// The order that a file states above its rows.
#[derive(Clone, Copy)]
pub(super) struct StatedOrder {
    pub(super) line: u64,
    pub(super) order: usize,
    /// Whether it reads `order N`, as in a `.pls` file, rather than being the bare number.
    pub(super) is_pls: bool,
}

/// Where the rows of a grid have words. Only words elsewhere mark a title.
#[derive(Clone, Copy, PartialEq)]
enum Words {
    Nowhere,
    InIndex,
    InCells,
}

/// What a row of the grid looks like.
struct Body {
    width: usize,
    words: Words,
    /// How often each field occurs in rows of that width, in lower case.
    counts: HashMap<String, usize>,
}

pub(super) fn remove(
    rows: &mut Vec<Row>,
    diagnostics: &mut Diagnostics,
) -> Result<Removed, ReadError> {
    let body = Body::of(rows);
    let (mut stated, mut start) = (None, 0);
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_blank()) {
        let rows_left = rows.len() - index;
        let order = stated_order(row, rows_left, body.width).filter(|_| stated.is_none());
        let is_spare = rows_left > stated.map_or(body.width, |stated: StatedOrder| stated.order);
        // pandas and R leave out the corner above an index.
        let lacks_corner = row.fields.len() + 1 == body.width
            && rows_left >= body.width
            && counts_up(row.fields());
        let is_misfit = stated.is_none() && is_spare && row.fields.len() != body.width;
        let heads_index = || {
            let mut index =
                rows[index + 1..].iter().take(body.width - 1).filter_map(|row| row.fields().next());
            counts_up(index.clone())
                || index.all(|label| matches!(Entry::parse(label), Some(Entry::Letter(_))))
        };
        if !(order.is_some()
            || is_misfit
            || body.is_title(row, is_spare)
            || (lacks_corner && heads_index()))
        {
            break;
        }
        (stated, start) = (stated.or(order), index + 1);
    }
    // Spare blank rows below a title are spacing, unless those at the end may be.
    if start > 0 && stated.is_none() && rows.last().is_some_and(|row| !row.is_blank()) {
        let spare = (rows.len() - start).saturating_sub(body.width);
        start += rows[start..].iter().take(spare).take_while(|row| row.is_blank()).count();
    }
    let mut removed: Vec<_> = rows.drain(..start).collect();
    if stated.is_none() && rows.iter().all(|row| body.is_title(row, false)) {
        let cause = "expected a DIMACS formula or a Latin square, and found neither";
        return Err(diagnostics.error(None, cause));
    }
    let is_row_like = |row: &&Row| row.fields.len() == body.width && is_wordy(row.fields());
    let row_like_title = removed
        .iter()
        .rfind(is_row_like)
        .map(|row| format!("line {}, {},", row.line, quote(row.text)));

    // Under a stated order a stray line is more likely a mistake, such as a bad triple.
    let needed = stated.map_or(body.width, |stated| stated.order);
    while let Some(last) = rows.iter().rposition(|row| !row.is_blank())
        && last + 1 >= needed
        && body.is_footer(&rows[last], last >= needed)
    {
        removed.extend(rows.drain(last..).take(1));
    }
    removed.retain(|row| !row.is_blank() && stated.is_none_or(|stated| stated.line != row.line));
    removed.sort_by_key(|row| row.line);
    for row in removed.iter().take(MOST_NOTES) {
        let is_above = rows.first().is_none_or(|first| row.line <= first.line);
        let is_header = row.fields().filter(|field| !field.is_empty()).count() + 1
            >= body.width.max(3)
            && row.fields.len() <= body.width
            && (row.fields.len() == body.width || counts_up(row.fields()));
        let kind = match (is_above, is_header) {
            (true, true) => "header",
            (true, false) => "title",
            (false, _) => "footer",
        };
        let text = row.text.trim_matches(|mark: char| mark.is_whitespace() || ",;".contains(mark));
        diagnostics.note(row.line, format!("passed over the {kind} {}", quote(text)));
    }
    if let Some(next) = removed.get(MOST_NOTES) {
        diagnostics.note(
            next.line,
            format!("passed over {} more lines of text", removed.len() - MOST_NOTES),
        );
    }
    Ok(Removed { stated, row_like_title })
}

impl Body {
    fn of(rows: &[Row]) -> Self {
        let width = row::width(rows);
        let full: Vec<_> = rows.iter().filter(|row| row.fields.len() == width).collect();
        // The first row and the first column may be labels.
        let inner = || full.iter().flat_map(|row| row.fields().skip(1)).filter_map(Entry::parse);
        let count = |test: fn(&Entry) -> bool| inner().filter(test).count();
        let labels = full
            .iter()
            .filter(|row| counts_up(row.fields().skip(1)) || counts_up(row.fields()))
            .take(1);
        let label_count =
            labels.flat_map(|row| row.fields().skip(1)).filter(|field| !is_word(field)).count();
        let has_numbers = count(|entry| matches!(entry, Entry::Number(1..))) > label_count;
        let words = full.iter().flat_map(|row| row.fields()).filter(|field| is_word(field)).count();
        let letters = count(
            |entry| matches!(entry, Entry::Letter(letter) if !letter.eq_ignore_ascii_case(&'x')),
        );
        let named_rows = full.iter().filter(|row| row.fields().next().is_some_and(is_word)).count();
        let is_tall_enough = width > 1 && full.len() >= 2.max(width - 1);
        let words = match is_tall_enough {
            true if !has_numbers && words > 0 && words + label_count >= letters => Words::InCells,
            true if named_rows >= 2.max(width - 1) && 2 * named_rows > full.len() => Words::InIndex,
            _ => {
                let width = row::width(rows.iter().filter(|row| !is_wordy(row.fields())));
                return Self { width, words: Words::Nowhere, counts: HashMap::new() };
            }
        };
        let mut counts = HashMap::new();
        for field in full.iter().flat_map(|row| row.fields()) {
            *counts.entry(field.to_lowercase()).or_default() += 1;
        }
        Self { width, words, counts }
    }

    /// A row is spare if the grid has enough rows without it.
    fn is_title(&self, row: &Row, is_spare: bool) -> bool {
        let is_number = |field| matches!(Entry::parse(field), Some(Entry::Number(_)));
        let is_caption = || {
            let mut filled = row.fields().filter(|field| !field.is_empty());
            let is_lone_word =
                |field: &str| is_word(field) && self.counts.get(&field.to_lowercase()) == Some(&1);
            is_spare && filled.next().is_some_and(is_lone_word) && filled.next().is_none()
        };
        match self.words {
            // In a grid of words, a row that is one cell short is a mistake.
            Words::InCells if row.fields.len() + 1 == self.width => {
                is_spare || counts_up(row.fields())
            }
            _ if row.fields.len() != self.width => is_wordy(row.fields()),
            // A full row of words and numbers may be the first, with a mistake in it.
            Words::Nowhere => is_wordy(row.fields()) && (is_spare || !row.fields().any(is_number)),
            Words::InIndex => is_wordy(row.fields().skip(1)) || is_caption(),
            Words::InCells => is_caption(),
        }
    }

    /// Also a row of sums that starts with a word, such as `Total`.
    fn is_footer(&self, row: &Row, is_spare: bool) -> bool {
        let is_summary = self.words == Words::Nowhere && row.fields().next().is_some_and(is_word);
        self.is_title(row, is_spare) || (is_summary && (is_spare || row.fields.len() != self.width))
    }
}

fn stated_order(row: &Row, rows_left: usize, width: usize) -> Option<StatedOrder> {
    let lowered = row.text.to_lowercase();
    let is_gap = |letter: char| letter.is_whitespace() || ",;:=\"".contains(letter);
    let words: Vec<_> = lowered.split(is_gap).filter(|word| !word.is_empty()).take(3).collect();
    let (number, is_pls) = match words[..] {
        ["order", number] => (number, true),
        ["size", number] => (number, false),
        ["n", number] if lowered.contains('=') => (number, false),
        // Alone, these are whole squares of order 1.
        ["0" | "1"] if rows_left == 1 => return None,
        [number] if row.fields.len() != width || width == 1 => (number, false),
        // A spreadsheet pads the number to a full row, which must not be a possible first row.
        [number] if row.fields().next() == Some(number) => {
            let order: usize = number.parse().ok()?;
            let heads_grid = order == width && rows_left == width + 1;
            let heads_triples = width == 3 && order > 3;
            (Some(number).filter(|_| heads_grid || heads_triples)?, false)
        }
        _ => return None,
    };
    Some(StatedOrder { line: row.line, order: number.parse().ok()?, is_pls })
}

/// Whether at least half of the fields that are not empty are words.
fn is_wordy<'a>(fields: impl Iterator<Item = &'a str> + Clone) -> bool {
    let words = fields.clone().filter(|field| is_word(field)).count();
    words > 0 && 2 * words >= fields.filter(|field| !field.is_empty()).count()
}

pub(super) fn is_word(field: &str) -> bool {
    Entry::parse(field).is_none() && field.contains(char::is_alphabetic)
}
