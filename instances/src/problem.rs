//! Either kind of problem.

use std::str::FromStr;

use crate::{Cnf, ReadError, Reader, Source, Square};

/// A problem to solve. [`Reader`] reads one from a file, and `parse` from a string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// A formula to satisfy.
    Cnf(Cnf),
    /// A Latin square to complete.
    Square(Square),
}

impl FromStr for Problem {
    type Err = ReadError;

    /// Reads any format, and drops the warnings.
    fn from_str(text: &str) -> Result<Self, ReadError> {
        Ok(Reader::new().read(Source::from_reader("text", text.as_bytes())?)?.problem)
    }
}

impl From<Cnf> for Problem {
    fn from(cnf: Cnf) -> Self {
        Self::Cnf(cnf)
    }
}

impl From<Square> for Problem {
    fn from(square: Square) -> Self {
        Self::Square(square)
    }
}
