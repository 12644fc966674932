//! Rows and columns as people type and save them, for the readers of grids, run times and
//! performance tables. The text comes from [`Source::into_text`](crate::Source::into_text), which
//! decodes it.
//!
//! [`Sheet`] reads a table with named columns. It gives the values of the table's clean form and
//! lists what it passed over, or else an error that names the line and the ambiguity. A grid has
//! no names to go by, so its reader uses the parts: [`Separator`], [`counts_up`] and the tests of lines.

mod header;
mod heading;
mod labels;
mod markup;
mod number;
mod split;
mod summary;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;

pub use heading::{Heading, HeadingUnit, Vocabulary};
pub use labels::counts_up;
pub use markup::{plain, without_colours};
pub use number::looks_numeric;
pub use split::{Separator, commonest, is_comment, is_ruled};
pub use table::{Row, Sheet};

/// What is wrong or ambiguous in a sheet, and where.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct SheetError {
    /// The line of the file, from 1.
    pub line: usize,
    /// The cause, and how to mend it.
    pub problem: String,
}

/// A guess that was made in reading a sheet, for the user to see.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// The line of the file, from 1.
    pub line: usize,
    /// What was passed over, or how it was taken.
    pub text: String,
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}: {}", self.line, self.text)
    }
}

/// A cell in backticks for a message, cut short if it is long.
pub fn quoted(cell: &str) -> String {
    const LONGEST: usize = 40;
    let shown = cell.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c });
    let more = if cell.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("`{}{more}`", shown.collect::<String>())
}
