//! Splits typed or exported text into rows of fields, whatever separates them.

use std::collections::HashMap;

/// What opens a line to pass over. The last fences a grid that was copied out of Markdown.
const COMMENT_MARKS: [&str; 4] = ["#", "%", "//", "```"];

/// A line of the file that holds more than blanks, a comment or a ruled line.
pub(super) struct Row<'a> {
    pub(super) line: u64,
    pub(super) text: &'a str,
    pub(super) fields: Vec<&'a str>,
}

impl Row<'_> {
    /// Whether it has separators and nothing else, as a spreadsheet saves an empty row.
    pub(super) fn is_blank(&self) -> bool {
        self.fields.iter().all(|field| field.is_empty())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    /// Fields may be empty.
    Mark(char),
    /// Blanks, and the bars that some draw between blocks.
    Blanks,
    /// Each character is a field, as in `A__D`.
    Nothing,
}

pub(super) fn rows(text: &str) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let row = |text| Row { line, text, fields: Vec::new() };
        let trimmed = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\x1a');
        if trimmed.starts_with(['[', ']']) {
            let lists = trimmed.split(']').map(|list| list.trim_matches(['[', ',', ' ', '\t']));
            rows.extend(lists.filter(|list| !list.is_empty()).map(row));
        } else if !COMMENT_MARKS.iter().any(|mark| trimmed.starts_with(mark)) {
            rows.extend((!trimmed.is_empty() || text.contains('\t')).then(|| row(text)));
        }
    }
    let separator = separator(&rows);
    rows.retain(|row| match separator {
        Separator::Mark('\t') => true,
        Separator::Nothing => !row.text.trim().is_empty(),
        _ => !row.text.trim().is_empty() && !is_ruled(row.text),
    });
    for row in &mut rows {
        row.fields = split(row.text, separator);
    }
    rows.retain(|row| !row.fields.is_empty());
    rows
}

/// The most common of some lengths, and the longest of those that tie.
pub(super) fn commonest(lengths: impl Iterator<Item = usize>) -> usize {
    let mut counts = HashMap::new();
    lengths.for_each(|length| *counts.entry(length).or_insert(0_usize) += 1);
    counts
        .into_iter()
        .max_by_key(|&(length, count)| (count, length))
        .map_or(0, |(length, _)| length)
}

/// The separator that suits most rows, since a title may have any.
fn separator(rows: &[Row]) -> Separator {
    let rows: Vec<_> = rows.iter().map(|row| row.text).filter(|text| !is_ruled(text)).collect();
    let count = |test: &dyn Fn(&str) -> bool| rows.iter().filter(|text| test(text)).count();
    for mark in [';', ',', '\t', '|'] {
        let separates = |text: &str| {
            let is_one_word = |field: &&str| !field.contains(char::is_whitespace);
            text.contains(mark) && split(text, Separator::Mark(mark)).iter().all(is_one_word)
        };
        if 2 * count(&separates) >= rows.len() {
            return Separator::Mark(mark);
        }
    }
    let is_one_word = |text: &str| !text.trim().contains(char::is_whitespace);
    if rows.len() > 1 && 2 * count(&is_one_word) > rows.len() {
        Separator::Nothing
    } else {
        Separator::Blanks
    }
}

fn split(text: &str, separator: Separator) -> Vec<&str> {
    let fields: Vec<_> = match separator {
        Separator::Mark('|') => {
            let text = text.trim();
            let framed = text.strip_prefix('|').and_then(|text| text.strip_suffix('|'));
            framed.unwrap_or(text).split('|').collect()
        }
        Separator::Mark(mark) => text.split(mark).collect(),
        Separator::Blanks => (text.split(|letter: char| letter.is_whitespace() || letter == '|'))
            .filter(|word| !word.is_empty())
            .collect(),
        // A line with blanks is a title or a header, and stays in words.
        Separator::Nothing if text.trim().contains(' ') => text.split_whitespace().collect(),
        Separator::Nothing => text.trim().split_inclusive(|_| true).collect(),
    };
    fields.into_iter().map(|field| field.trim().trim_matches(['"', '\'']).trim()).collect()
}

/// Whether a line is a border, such as `+---+---+`.
fn is_ruled(text: &str) -> bool {
    (text.contains("--") || text.contains("==")) && text.chars().all(|mark| "-=+|: ".contains(mark))
}
