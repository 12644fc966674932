//! How the symbols of a square are written, so that a completion is printed as the input was.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A symbol as a file writes it. In JSON it is a number, or a string of one letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number from 0, or a letter")]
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
    /// The word for each symbol. A label cannot hold a word, so labels count the words from 1.
    Words(Vec<String>),
}

impl Alphabet {
    pub(crate) fn symbol(&self, label: Label) -> Option<usize> {
        match (self, label) {
            (Self::FromZero, Label::Number(number)) => Some(number),
            (Self::FromOne | Self::Words(_), Label::Number(number)) => number.checked_sub(1),
            (Self::Listed(labels), _) => labels.iter().position(|&listed| listed == label),
            (_, Label::Letter(_)) => None,
        }
    }

    pub(crate) fn label(&self, symbol: usize) -> Label {
        match self {
            Self::FromZero => Label::Number(symbol),
            Self::FromOne | Self::Words(_) => Label::Number(symbol + 1),
            Self::Listed(labels) => labels[symbol],
        }
    }
}
