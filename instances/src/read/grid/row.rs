//! A row of a grid, and the lines that may be drawn around it.

use std::borrow::Cow;

use crate::sheet::commonest;

/// A line of the file that holds more than blanks, a comment or a rule.
#[derive(Clone)]
pub(super) struct Row<'a> {
    pub(super) line: u64,
    pub(super) text: &'a str,
    pub(super) fields: Vec<Cow<'a, str>>,
    /// What is drawn after each field. It is empty if nothing is.
    pub(super) bars: Vec<Stroke>,
}

/// A horizontal line between rows.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) line: u64,
    pub(super) stroke: Stroke,
}

/// How strongly cells are set apart. Boxes are drawn with the strongest stroke in a grid.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stroke {
    None,
    /// A blank line, or a wider gap than between other cells.
    Gap,
    Dotted,
    Light,
    Heavy,
}

impl<'a> Row<'a> {
    pub(super) fn new(line: u64, text: &'a str) -> Self {
        Self { line, text, fields: Vec::new(), bars: Vec::new() }
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &str> + Clone {
        self.fields.iter().map(|field| &**field)
    }

    /// Whether it has separators and nothing else, as a spreadsheet saves an empty row.
    pub(super) fn is_blank(&self) -> bool {
        self.fields().all(str::is_empty)
    }

    pub(super) fn drop_left(&mut self, count: usize) {
        self.fields.drain(..count.min(self.fields.len()));
        self.bars.drain(..count.min(self.bars.len()));
    }

    /// Adds fields with nothing drawn between them, and `bar` after the last.
    pub(super) fn push_group(&mut self, group: impl IntoIterator<Item = &'a str>, bar: Stroke) {
        self.fields.extend(group.into_iter().map(Cow::from));
        self.bars.resize(self.fields.len(), Stroke::None);
        if let Some(last) = self.bars.last_mut() {
            *last = bar.max(*last);
        }
    }
}

/// The number of fields that most rows have.
pub(super) fn width<'a>(rows: impl IntoIterator<Item = &'a Row<'a>>) -> usize {
    commonest(rows.into_iter().map(|row| row.fields.len()))
}

/// Each character as a field, as in `A__D`.
pub(super) fn characters(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|_| true)
}

/// Whether a character is a vertical line wherever it stands.
pub(crate) fn is_bar(mark: char) -> bool {
    "|¦│┃║┆┇┊┋╎╏".contains(mark)
}

/// Whether a line may be a rule, or else a row whose holes are written `-`.
pub(super) fn is_dashes(line: &str) -> bool {
    line.contains('-') && line.chars().all(|mark| "-| \t".contains(mark))
}
