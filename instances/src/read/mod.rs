//! Reading a problem in whichever format it is.

mod colouring;
mod digits;
mod dimacs;
mod grid;
mod minizinc;
mod sniff;
mod symbols;
mod table;
mod triples;

use std::path::Path;

use sniff::Syntax;

use crate::{Problem, ReadError, Source, Square, Warning, error::Diagnostics};

/// The most bytes in a square that is read whole. The largest order takes under 1 MiB.
const SQUARE_TEXT_LIMIT: usize = 4 << 20;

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
        let problem = match sniff::sniff(&mut source, &diagnostics)? {
            Syntax::Dimacs => dimacs::read(source, &mut diagnostics)?.into(),
            Syntax::Colouring => colouring::read(source, &mut diagnostics)?.into(),
            Syntax::SquareText => {
                square_text(&source.into_text_within(SQUARE_TEXT_LIMIT)?, &mut diagnostics)?.into()
            }
        };
        Ok(Parsed { problem, warnings: diagnostics.into_warnings() })
    }
}

/// Reads any format of squares but colouring.
pub(crate) fn square_text(text: &str, diagnostics: &mut Diagnostics) -> Result<Square, ReadError> {
    if text.len() > SQUARE_TEXT_LIMIT {
        let cause =
            format!("the square is longer than the limit of {} MiB", SQUARE_TEXT_LIMIT >> 20);
        return Err(diagnostics.error(None, cause));
    }
    if minizinc::is_data(text) {
        minizinc::read(text, diagnostics)
    } else {
        grid::read(text, diagnostics)
    }
}
