//! Exact covers: choose *candidates* so that every *line* holds exactly one of them. Knuth calls
//! them options and items.
//!
//! In a Latin square a candidate is a symbol in a cell. It lies on three lines: its cell, its
//! symbol in its row, and its symbol in its column. A Sudoku adds a fourth, its symbol in its box.
//! A [`SquareCover`] is what filtering leaves of a square, and a [`FormulaCover`] is a cover that
//! was recognised in a formula.
//!
//! Every engine answers with an [`Assignment`](crate::Assignment) in which variable `i` says
//! whether candidate `i` is chosen, so one `decode` serves them all.

mod all_different;
mod encode;
mod filter;
mod latin;
mod lists;
mod recognise;
mod sets;
mod square;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

pub use latin::LatinCover;
pub use lists::Lists;
pub use recognise::FormulaCover;
pub use sets::Sets;
pub use square::SquareCover;

use crate::{Cnf, bit_set::BitSet};

/// An exact cover problem. One that is known to have no solution has a line with no candidate.
#[derive(Clone, Debug)]
pub enum Cover {
    /// The holes of a Latin square, at a bit for each candidate.
    Latin(LatinCover),
    /// Any cover, with the lines of each candidate written out.
    Sets(Sets),
}

impl Cover {
    /// Whether reasoning alone has shown that there is no solution.
    pub fn is_refuted(&self) -> bool {
        matches!(self, Self::Sets(sets) if sets.line_lengths().contains(&0))
    }

    /// The number of candidates.
    pub fn candidate_count(&self) -> usize {
        match self {
            Self::Latin(latin) => latin.candidate_count(),
            Self::Sets(sets) => sets.candidates().len(),
        }
    }

    /// The number of lines.
    pub fn line_count(&self) -> usize {
        match self {
            Self::Latin(latin) => 3 * latin.hole_count(),
            Self::Sets(sets) => sets.line_count(),
        }
    }

    /// The cover with the lines of each candidate listed, and its candidates in the same order.
    pub fn sets(&self) -> Cow<'_, Sets> {
        match self {
            Self::Latin(latin) => Cow::Owned(latin.to_sets(None)),
            Self::Sets(sets) => Cow::Borrowed(sets),
        }
    }

    /// A formula whose first variables are the candidates, and whose models are the solutions.
    pub fn encode(&self) -> Cnf {
        encode::encode(&self.sets())
    }

    /// The number of literals that [`Cover::encode`] writes, at a small part of its cost.
    pub fn encoded_literals(&self) -> usize {
        let lengths = match self {
            Self::Latin(latin) => latin.line_lengths(),
            Self::Sets(sets) => sets.line_lengths(),
        };
        lengths.into_iter().map(|length| encode::literal_count(length as usize)).sum()
    }
}
