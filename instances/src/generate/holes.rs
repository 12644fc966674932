//! How many holes a square gets, and where.

use std::{fmt, str::FromStr};

use crate::random::Random;

/// How many cells are empty. It parses from `320` or `33%`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Holes {
    /// This many.
    Count(usize),
    /// This share of the cells, from 0 to 1, rounded to the nearest count.
    Share(f64),
}

/// Text that is no number of holes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a count such as 320, or a share from 0% to 100% such as 33%")]
#[non_exhaustive]
pub struct ParseHolesError;

impl Holes {
    pub(super) fn among(self, cells: usize) -> Option<usize> {
        match self {
            Self::Count(count) => (count <= cells).then_some(count),
            Self::Share(share) => {
                (0.0..=1.0).contains(&share).then(|| (share * cells as f64).round() as usize)
            }
        }
    }
}

impl FromStr for Holes {
    type Err = ParseHolesError;

    fn from_str(text: &str) -> Result<Self, ParseHolesError> {
        let holes = match text.trim().strip_suffix('%') {
            Some(percent) => (percent.trim().replace(',', ".").parse().ok())
                .filter(|percent| (0.0..=100.0).contains(percent))
                .map(|percent: f64| Self::Share(percent / 100.0)),
            None => text.trim().parse().ok().map(Self::Count),
        };
        holes.ok_or(ParseHolesError)
    }
}

impl fmt::Display for Holes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(formatter),
            Self::Share(share) => write!(formatter, "{}%", (share * 100.0) as f32),
        }
    }
}

/// Whether each cell is a hole, row by row, with every set of `count` cells as likely.
pub(super) fn scattered(order: usize, count: usize, random: &mut Random) -> Vec<bool> {
    random.permutation(order * order).into_iter().map(|rank| rank < count).collect()
}

/// The same, but any two rows, and any two columns, differ by at most one hole.
pub(super) fn balanced(order: usize, count: usize, random: &mut Random) -> Vec<bool> {
    /// Trades tried for each hole. With half the cells free, about a quarter or more succeed.
    const TRIES: usize = 100;
    let cells = order * order;
    if 2 * count > cells {
        return balanced(order, cells - count, random).into_iter().map(|hole| !hole).collect();
    }
    // Wrapped diagonals are balanced, and stay so with their rows and columns shuffled.
    let (rows, columns) = (random.permutation(order), random.permutation(order));
    let mut holes: Vec<_> = (0..count)
        .map(|index| (rows[index % order], columns[(index + index / order) % order]))
        .collect();
    let mut is_hole = vec![false; cells];
    holes.iter().for_each(|&(row, column)| is_hole[row * order + column] = true);
    // Two holes may trade columns. Such trades link all patterns with the same sums (Ryser, 1957).
    for _ in 0..TRIES * count {
        let (first, second) = (random.below(count), random.below(count));
        let ((row, column), (other_row, other_column)) = (holes[first], holes[second]);
        if !is_hole[row * order + other_column] && !is_hole[other_row * order + column] {
            is_hole.swap(row * order + column, row * order + other_column);
            is_hole.swap(other_row * order + other_column, other_row * order + column);
            (holes[first].1, holes[second].1) = (other_column, column);
        }
    }
    is_hole
}
