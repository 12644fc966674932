//! Finds a table's header and separator, and splits its rows.

use std::cmp::Reverse;

use super::{TableError, number};

/// How many lines that are not blank may stand above the header.
const LEADING_LINES: usize = 50;

/// In order of preference: a comma may also be a decimal mark, and a space part of a name.
const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Byte(b','),
    Separator::Spaces,
];

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Byte(u8),
    Spaces,
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) header_line: usize,
    header_offset: usize,
    separator: Separator,
}

/// A leading line, as one separator splits it.
struct Candidate {
    layout: Layout,
    cells: Vec<String>,
}

impl Layout {
    pub(super) fn detect(text: &str, known_columns: &[&str]) -> Option<Self> {
        let readings = SEPARATORS.map(|separator| leading_rows(text, separator));
        by_known_names(&readings, known_columns).or_else(|| by_shape(&readings))
    }

    /// Visits the header and then each row that is neither blank nor a comment, with its line.
    pub(super) fn for_each_row(
        self,
        text: &str,
        visit: impl FnMut(usize, &[&str]) -> Result<(), TableError>,
    ) -> Result<(), TableError> {
        self.separator.split(&text[self.header_offset..], self.header_line, visit)
    }
}

/// A column's name in lower case, with `_` between words and without a unit in brackets.
pub(super) fn plain_name(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("_")
}

fn by_known_names(readings: &[Vec<Candidate>], known_columns: &[&str]) -> Option<Layout> {
    let known = |row: &Candidate| {
        row.cells.iter().filter(|cell| known_columns.contains(&plain_name(cell).as_str())).count()
    };
    // A title such as "Run time in March" holds a name too, but does not head columns of words.
    let heads_columns = |row: &Candidate, next: Option<&Candidate>| {
        row.layout.separator != Separator::Spaces
            || next.is_some_and(|next| next.cells.len() == row.cells.len() && next.has_number())
    };
    let rows = readings.iter().flat_map(|rows| {
        // A header below a row of numbers would drop that row unseen.
        let is_data = |row: &Candidate| row.cells.iter().all(|cell| number::looks_numeric(cell));
        let above_data = (0..rows.len()).take_while(move |&i| !is_data(&rows[i]));
        above_data.filter(|&i| heads_columns(&rows[i], rows.get(i + 1))).map(|i| &rows[i])
    });
    rows.filter(|row| known(row) > 0)
        .min_by_key(|row| {
            let by_spaces = row.layout.separator == Separator::Spaces;
            (Reverse(known(row)), by_spaces, Reverse(row.cells.len()), row.layout.header_line)
        })
        .map(|row| row.layout)
}

fn by_shape(readings: &[Vec<Candidate>]) -> Option<Layout> {
    readings.iter().find_map(|rows| {
        let first = rows.iter().position(|row| row.cells.len() > 1 && row.has_number())?;
        let width = rows[first].cells.len();
        let above = rows[..first].iter().rev().take_while(|row| row.cells.len() >= width);
        let header = above.last().filter(|row| !row.has_number())?;
        Some(header.layout)
    })
}

fn leading_rows(text: &str, separator: Separator) -> Vec<Candidate> {
    let mut offset = 0;
    let lines = text.split_inclusive('\n').zip(1..).filter_map(|(line, header_line)| {
        offset += line.len();
        // A header may be written as a comment, for the sake of a plotting program.
        let line = line.trim_start_matches([' ', '#']);
        let layout = Layout { header_line, header_offset: offset - line.len(), separator };
        (!line.trim().is_empty()).then_some((line, layout))
    });
    let rows = lines.take(LEADING_LINES).filter_map(|(line, layout)| {
        let mut cells = Vec::new();
        let split = separator.split(line, layout.header_line, |_, row| {
            cells.extend(row.iter().map(|&cell| cell.to_owned()));
            Ok(())
        });
        (split.is_ok() && !cells.is_empty()).then_some(Candidate { layout, cells })
    });
    rows.collect()
}

impl Candidate {
    fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| number::looks_numeric(cell))
    }
}

impl Separator {
    fn split(
        self,
        text: &str,
        first_line: usize,
        mut visit: impl FnMut(usize, &[&str]) -> Result<(), TableError>,
    ) -> Result<(), TableError> {
        let mut lines = text.split_inclusive('\n').zip(first_line..);
        while let Some((line, number)) = lines.next() {
            if line.trim_start().starts_with('#') {
                continue;
            }
            let unquoted;
            let mut cells: Vec<&str> = if line.contains('"') {
                unquoted = self.split_quoted(line, number, lines.by_ref().map(|(line, _)| line))?;
                unquoted.iter().map(|cell| cell.trim()).collect()
            } else {
                match self {
                    Self::Byte(byte) => line.split(char::from(byte)).map(str::trim).collect(),
                    Self::Spaces => line.split_whitespace().collect(),
                }
            };
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !cells.is_empty() {
                visit(number, &cells)?;
            }
        }
        Ok(())
    }

    /// Splits a row by RFC 4180, taking more lines while a quote is open. Unlike the `csv` crate,
    /// it lets padding stand before a quote, and does not let an open quote swallow the file.
    fn split_quoted<'a>(
        self,
        line: &'a str,
        number: usize,
        mut more: impl Iterator<Item = &'a str>,
    ) -> Result<Vec<String>, TableError> {
        let (mut cells, mut cell) = (Vec::new(), String::new());
        let mut in_quotes = false;
        let mut characters = line.chars().peekable();
        loop {
            match characters.next() {
                None if in_quotes => {
                    let problem = "a quote opens here and never closes".to_owned();
                    let line = more.next().ok_or(TableError { line: number, problem })?;
                    characters = line.chars().peekable();
                }
                None => break,
                Some('"') if in_quotes => match characters.next_if_eq(&'"') {
                    Some(quote) => cell.push(quote),
                    None => in_quotes = false,
                },
                Some('"') if cell.is_empty() => in_quotes = true,
                Some(c) if in_quotes => cell.push(c),
                Some(c) if self.is(c) => {
                    if self != Self::Spaces || !cell.is_empty() {
                        cells.push(std::mem::take(&mut cell));
                    }
                }
                Some(c) if c.is_whitespace() && cell.is_empty() => {}
                Some(c) => cell.push(c),
            }
        }
        cells.push(cell);
        Ok(cells)
    }

    fn is(self, character: char) -> bool {
        match self {
            Self::Byte(byte) => character == char::from(byte),
            Self::Spaces => character.is_whitespace(),
        }
    }
}
