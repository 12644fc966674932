//! Reading a problem in whichever format it is.

mod digits;
mod dimacs;

use std::path::Path;

use crate::{Cell, Problem, ReadError, Source, Square, Warning, error::Diagnostics};

/// Reads problems, and tells their format by content.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reader {
    strict: bool,
}

/// A problem, and the flaws of the file that it came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The problem.
    pub problem: Problem,
    /// What the user should be told.
    pub warnings: Vec<Warning>,
}

impl Reader {
    /// A reader that warns of small flaws and goes on.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether what would be a warning is an error.
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Reads a file, or standard input if the path is `-`.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Parsed, ReadError> {
        self.read(Source::open(path)?)
    }

    /// Reads a source.
    pub fn read(&self, mut source: Source) -> Result<Parsed, ReadError> {
        let mut diagnostics = Diagnostics::new(source.name(), self.strict);
        let problem = if source.peek(5)?.starts_with(b"order") {
            let text = source.into_text()?;
            let mut numbers = text.split_whitespace().skip(1).map(|word| word.parse().ok());
            let order = numbers.next().flatten().unwrap_or(0);
            let mut square = Square::new(order).map_err(|e| diagnostics.error(1, e.to_string()))?;
            for (index, symbol) in numbers.enumerate() {
                square.set(Cell::new(index / order, index % order), symbol);
            }
            Problem::Square(square)
        } else {
            Problem::Cnf(dimacs::read(source, &mut diagnostics)?)
        };
        Ok(Parsed { problem, warnings: diagnostics.into_warnings() })
    }
}
