//! The flags that say how a problem is read, for every command that reads one.

use std::{num::NonZeroUsize, path::Path};

use tailcut_instances::{BoxShape, Parsed, Problem, ReadAs, ReadError, Reader, Square};

use crate::app::progress;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::Args)]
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
    /// Take only this puzzle of a collection, counted from 1
    #[arg(long, value_name = "N")]
    puzzle: Option<NonZeroUsize>,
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
        let index = self.puzzle.map(|number| number.get() - 1);
        Reader::new().strict(self.strict).read_as(read_as).labels(has_labels).puzzle(index)
    }

    /// The flags as they were given, for another process that reads the same files.
    pub(in crate::app) fn arguments(self) -> Vec<String> {
        let Self { sudoku, latin, cnf, labels, no_labels, puzzle, strict } = self;
        let switches = [
            (sudoku == Some(None), "--sudoku"),
            (latin, "--latin"),
            (cnf, "--cnf"),
            (labels, "--labels"),
            (no_labels, "--no-labels"),
            (strict, "--strict"),
        ];
        let switches =
            switches.into_iter().filter(|(is_on, _)| *is_on).map(|(_, flag)| flag.to_owned());
        let shape = sudoku.flatten().map(|shape| format!("--sudoku={shape}"));
        switches.chain(shape).chain(puzzle.map(|number| format!("--puzzle={number}"))).collect()
    }

    /// A note that names `--sudoku`, if a plain grid could be a Sudoku.
    pub(in crate::app) fn sudoku_note(self, problem: &Problem) -> Option<String> {
        self.reader().sudoku_note(problem).map(|note| format!("note: {note}"))
    }

    /// The same, unless the completion would do for the Sudoku too.
    pub(super) fn broken_boxes(self, problem: &Problem, completion: &Square) -> Option<String> {
        let fits = |shape| {
            completion.clone().with_boxes(shape).is_ok_and(|sudoku| sudoku.clash().is_none())
        };
        self.sudoku_note(problem)
            .filter(|_| !BoxShape::usual(completion.order()).into_iter().all(fits))
    }
}

/// The reader's notes and warnings, as lines for the user.
pub(in crate::app) fn remarks(parsed: &Parsed) -> impl Iterator<Item = String> {
    let warnings = parsed.warnings.iter().map(|warning| format!("warning: {warning}"));
    parsed.notes.iter().map(|note| format!("note: {note}")).chain(warnings)
}
