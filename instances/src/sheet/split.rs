//! Splits lines into cells, whatever separates them.

use std::{borrow::Cow, collections::HashMap, iter, mem};

use super::SheetError;

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// One character, so that cells may be empty.
    Mark(char),
    /// Any amount of white space.
    Blanks,
}

impl Separator {
    /// In order of preference: a comma may also be a decimal mark, and a blank part of a name.
    pub const ALL: [Self; 5] =
        [Self::Mark('\t'), Self::Mark(';'), Self::Mark('|'), Self::Mark(','), Self::Blanks];

    /// The mark that splits at least half of the lines into single words, or else blanks.
    /// A title may hold any mark, so no one line decides.
    pub fn of_most(lines: &[&str]) -> Self {
        let suits = |separator: &Self| {
            let Self::Mark(mark) = *separator else { return true };
            let is_word = |cell: &Cow<str>| !cell.contains(char::is_whitespace);
            let splits =
                |line: &&&str| line.contains(mark) && separator.split(line).iter().all(is_word);
            2 * lines.iter().filter(splits).count() >= lines.len()
        };
        Self::ALL.into_iter().find(suits).unwrap_or(Self::Blanks)
    }

    /// The cells of one line, without their quotes and padding. Empty cells are kept, but not
    /// those outside a frame of `|`. A quote that never closes is an ordinary character.
    pub fn split(self, line: &str) -> Vec<Cow<'_, str>> {
        self.split_row(line, iter::empty()).unwrap_or_else(|| self.split_plain(line))
    }

    /// Visits each row that is not blank, ruled, a fence or a `#` comment, with its line and without the
    /// empty cells at its end. A quoted cell may span lines.
    pub(super) fn for_each_row(
        self,
        text: &str,
        first_line: usize,
        mut visit: impl FnMut(usize, &[Cow<str>]),
    ) -> Result<(), SheetError> {
        let mut lines = text.split_inclusive('\n').zip(first_line..);
        while let Some((text, line)) = lines.next() {
            if text.trim_start().starts_with('#') || text.starts_with("```") || is_ruled(text) {
                continue;
            }
            let mut cells =
                self.split_row(text, lines.by_ref().map(|(text, _)| text)).ok_or_else(|| {
                    SheetError { line, problem: "a quote opens here and never closes".to_owned() }
                })?;
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !cells.is_empty() {
                visit(line, &cells);
            }
        }
        Ok(())
    }

    fn split_plain(self, line: &str) -> Vec<Cow<'_, str>> {
        match self {
            Self::Mark(mark) => self.unframed(line).split(mark).map(|c| c.trim().into()).collect(),
            Self::Blanks => line.split_whitespace().map(Cow::from).collect(),
        }
    }

    /// Splits a row by RFC 4180, taking more lines while a quote is open. Unlike the `csv` crate,
    /// it lets padding stand before a quote, and gives `None` for a quote that never closes.
    fn split_row<'a>(
        self,
        line: &'a str,
        mut more: impl Iterator<Item = &'a str>,
    ) -> Option<Vec<Cow<'a, str>>> {
        if !line.contains('"') {
            return Some(self.split_plain(line));
        }
        let (mut cells, mut cell) = (Vec::new(), String::new());
        let (mut in_quotes, mut was_quoted) = (false, false);
        let mut characters = self.unframed(line).chars().peekable();
        loop {
            match characters.next() {
                None if in_quotes => characters = more.next()?.chars().peekable(),
                Some('"') if in_quotes => match characters.next_if_eq(&'"') {
                    Some(quote) => cell.push(quote),
                    None => in_quotes = false,
                },
                Some('"') if cell.is_empty() => (in_quotes, was_quoted) = (true, true),
                Some(c) if in_quotes => cell.push(c),
                Some(c) if !self.is(c) => {
                    cell.extend(Some(c).filter(|c| !c.is_whitespace() || !cell.is_empty()));
                }
                end => {
                    if mem::take(&mut was_quoted) || self != Self::Blanks || !cell.is_empty() {
                        cells.push(mem::take(&mut cell).trim().to_owned().into());
                    }
                    if end.is_none() {
                        return Some(cells);
                    }
                }
            }
        }
    }

    /// A row of a Markdown table, without the bars at its ends.
    fn unframed(self, line: &str) -> &str {
        let inner = || line.trim().strip_prefix('|')?.strip_suffix('|');
        (self == Self::Mark('|')).then(inner).flatten().unwrap_or(line)
    }

    fn is(self, character: char) -> bool {
        match self {
            Self::Mark(mark) => character == mark,
            Self::Blanks => character.is_whitespace(),
        }
    }
}

/// Whether a line is a comment, or the fence around text that was copied out of Markdown.
pub fn is_comment(line: &str) -> bool {
    ["#", "%", "//", "```"].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// Whether a line is a border, such as `+---+---+` or `├───┼───┤`.
pub fn is_ruled(line: &str) -> bool {
    let is_border = |c: char| "-=+|: ".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c);
    line.trim().chars().all(is_border)
        && ["--", "==", "─", "━", "═"].iter().any(|stroke| line.contains(stroke))
}

/// The most common of some lengths, and the longest of those that tie.
pub fn commonest(lengths: impl Iterator<Item = usize>) -> usize {
    let mut counts = HashMap::new();
    lengths.for_each(|length| *counts.entry(length).or_insert(0_usize) += 1);
    let commonest = counts.into_iter().max_by_key(|&(length, count)| (count, length));
    commonest.map_or(0, |(length, _)| length)
}
