//! How the symbols of a square are written, so that an answer is in the terms of its question.

use std::fmt;

/// A symbol as a file writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    /// A number, counted from 0 or from 1.
    Number(usize),
    /// A letter.
    Letter(char),
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Letter(letter) => letter.fmt(formatter),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    FromZero,
    FromOne,
    /// The label of each symbol.
    Listed(Vec<Label>),
}

impl Alphabet {
    pub(crate) fn label(&self, symbol: usize) -> Label {
        match self {
            Self::FromZero => Label::Number(symbol),
            Self::FromOne => Label::Number(symbol + 1),
            Self::Listed(labels) => labels[symbol],
        }
    }
}
