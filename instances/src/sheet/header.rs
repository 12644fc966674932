//! Finds a sheet's header and separator.

use std::cmp::Reverse;

use super::{Heading, Separator, Vocabulary, is_ruled, looks_numeric};

/// How many lines that are not blank may stand above the header.
const LEADING_LINES: usize = 50;

/// Where a header starts, and what separates its cells.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) line: usize,
    pub(super) offset: usize,
    pub(super) separator: Separator,
}

/// A leading line, as one separator splits it.
struct Candidate {
    header: Header,
    cells: Vec<String>,
}

impl Header {
    pub(super) fn find(text: &str, vocabulary: Vocabulary) -> Option<Self> {
        let readings = Separator::ALL.map(|separator| leading_rows(text, separator));
        by_known_names(&readings, vocabulary).or_else(|| by_shape(&readings))
    }
}

fn by_known_names(readings: &[Vec<Candidate>], vocabulary: Vocabulary) -> Option<Header> {
    let known = |row: &Candidate| {
        let headings = row.cells.iter().map(|cell| Heading::parse(cell, vocabulary.seconds_per));
        headings.filter(|heading| vocabulary.columns.iter().any(|name| heading.is(name))).count()
    };
    // A title such as "Run time in March" holds a name too, but has no cell below each word.
    // R leaves the column of row names without a heading.
    let heads_columns = |row: &Candidate, next: Option<&Candidate>| {
        let fits = |next: &Candidate| match next.cells.len().checked_sub(row.cells.len()) {
            Some(0) => true,
            Some(1) => next.cells[0] == "1" && row.cells.len() > 1,
            _ => false,
        };
        row.header.separator != Separator::Blanks
            || next.is_some_and(|next| fits(next) && (next.has_number() || next.has_figure()))
    };
    let rows = readings.iter().flat_map(|rows| {
        // A header below a row of numbers would drop that row unseen.
        let is_data = |row: &Candidate| row.cells.iter().all(|cell| looks_numeric(cell));
        let above_data = (0..rows.len()).take_while(move |&i| !is_data(&rows[i]));
        above_data.filter(|&i| heads_columns(&rows[i], rows.get(i + 1))).map(|i| &rows[i])
    });
    // Read as one cell, `time (s),solved` is a known name too, and so is a title above it.
    let best = rows.filter(|row| known(row) > 0).min_by_key(|row| {
        let by_blanks = row.header.separator == Separator::Blanks;
        (Reverse(known(row)), by_blanks, Reverse(row.cells.len()), row.header.line)
    });
    best.map(|row| row.header)
}

/// The row of words above the first row of several cells that has a number.
fn by_shape(readings: &[Vec<Candidate>]) -> Option<Header> {
    readings.iter().find_map(|rows| {
        let first = rows.iter().position(|row| row.cells.len() > 1 && row.has_number())?;
        let width = rows[first].cells.len();
        let above = rows[..first].iter().rev().take_while(|row| row.cells.len() >= width);
        above.last().filter(|row| !row.has_number()).map(|row| row.header)
    })
}

fn leading_rows(text: &str, separator: Separator) -> Vec<Candidate> {
    let mut offset = 0;
    let rows = text.split_inclusive('\n').zip(1..).filter_map(|(text, line)| {
        offset += text.len();
        // A header may be written as a comment, for the sake of a plotting program.
        let text = text.trim_start_matches([' ', '#']);
        let header = Header { line, offset: offset - text.len(), separator };
        let mut cells: Vec<_> = separator.split(text).into_iter().map(String::from).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        (!cells.is_empty() && !is_ruled(text)).then_some(Candidate { header, cells })
    });
    rows.take(LEADING_LINES).collect()
}

impl Candidate {
    fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| looks_numeric(cell))
    }

    /// Whether a cell starts as a number or a time does.
    fn has_figure(&self) -> bool {
        self.cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
    }
}
