//! The flags that say how a problem is read, for every command that reads one.

use std::path::Path;

use tailcut_instances::{BoxShape, Parsed, Problem, ReadAs, ReadError, Reader, Square};

use crate::app::progress;

#[derive(Clone, Copy, Debug, clap::Args)]
pub(in crate::app) struct ReadFlags {
    /// Read a grid as a Sudoku. --sudoku=2x3 has boxes of 2 rows and 3 columns
    #[arg(long, value_name = "RxC", require_equals = true, group = "read_as")]
    sudoku: Option<Option<BoxShape>>,
    /// Read a grid as a Latin square with no boxes, whatever its borders or title
    #[arg(long, group = "read_as")]
    latin: bool,
    /// Read a file with no header as plain clauses
    #[arg(long, group = "read_as")]
    cnf: bool,
    /// The grid has a header row, an index column or both
    #[arg(long, conflicts_with = "no_labels")]
    labels: bool,
    /// The grid's first row and column are cells, even if they count up
    #[arg(long)]
    no_labels: bool,
    /// Refuse a file that would only get a warning
    #[arg(long)]
    strict: bool,
}

impl ReadFlags {
    /// Reads a problem, and shows the reader's notes and warnings.
    pub(super) fn read(self, path: &Path) -> Result<Problem, ReadError> {
        let parsed = self.reader().read_path(path)?;
        remarks(&parsed).for_each(progress::note);
        Ok(parsed.problem)
    }

    pub(in crate::app) fn reader(self) -> Reader {
        let read_as = (self.sudoku.map(ReadAs::Sudoku))
            .or(self.latin.then_some(ReadAs::LatinSquare))
            .or(self.cnf.then_some(ReadAs::Cnf));
        let has_labels = (self.labels || self.no_labels).then_some(self.labels);
        Reader::new().strict(self.strict).read_as(read_as).labels(has_labels)
    }

    /// A note that names `--sudoku`, if a plain grid could be a Sudoku and its completion breaks a box.
    pub(super) fn broken_boxes(self, problem: &Problem, completion: &Square) -> Option<String> {
        let Problem::Square(square) = problem else { return None };
        if self.latin || square.boxes().is_some() {
            return None;
        }
        let shapes = BoxShape::usual(square.order());
        let is_broken = |&&shape: &&BoxShape| {
            let sudoku = square.clone().with_boxes(shape);
            sudoku.is_ok_and(|sudoku| sudoku.clash().is_none() && sudoku.check(completion).is_err())
        };
        let shape = shapes.iter().find(is_broken)?;
        let value = if shapes.len() > 1 { format!("={shape}") } else { String::new() };
        Some(format!(
            "note: this is a Latin square, whose {shape} boxes repeat symbols; for a Sudoku, give --sudoku{value}"
        ))
    }
}

/// The reader's notes and warnings, as lines for the user.
pub(in crate::app) fn remarks(parsed: &Parsed) -> impl Iterator<Item = String> {
    let warnings = parsed.warnings.iter().map(|warning| format!("warning: {warning}"));
    parsed.notes.iter().map(|note| format!("note: {note}")).chain(warnings)
}
