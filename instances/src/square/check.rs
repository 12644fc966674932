//! Checks of givens and of completions. They share no code with any search.

use std::fmt;

use super::{Cell, Label, Square};

/// Two cells of one row or one column that hold the same symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// The upper or left cell.
    pub first: Cell,
    /// The other cell.
    pub second: Cell,
    /// What both hold.
    pub label: Label,
}

impl fmt::Display for Clash {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} and {} both hold {}", self.first, self.second, self.label)
    }
}

/// Why a square is no completion of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// It has this order, which is not the problem's.
    #[error("its order is {0}, which is not the problem's")]
    Order(usize),
    /// This cell is still a hole.
    #[error("{0} is empty")]
    Hole(Cell),
    /// This cell was given as this symbol, and holds another.
    #[error("{0} must keep its given {1}")]
    ChangedGiven(Cell, Label),
    /// This cell holds this symbol, against its restriction.
    #[error("{0} may not hold {1}")]
    NotAllowed(Cell, Label),
    /// A symbol is repeated.
    #[error("{0}")]
    Clash(Clash),
}

impl Square {
    /// The first two givens that clash. A square that has any has no completion.
    pub fn clash(&self) -> Option<Clash> {
        let mut in_row = vec![None; self.order * self.order];
        let mut in_column = in_row.clone();
        self.givens().find_map(|(cell, symbol)| {
            let left = in_row[cell.row * self.order + symbol].replace(cell);
            let above = in_column[cell.column * self.order + symbol].replace(cell);
            Some(Clash { first: left.or(above)?, second: cell, label: self.label(symbol) })
        })
    }

    /// Checks that `completion` is a Latin square that keeps our givens and restrictions.
    pub fn check(&self, completion: &Square) -> Result<(), Violation> {
        if completion.order != self.order {
            return Err(Violation::Order(completion.order));
        }
        for cell in self.cells() {
            let symbol = completion.get(cell).ok_or(Violation::Hole(cell))?;
            if let Some(given) = self.get(cell).filter(|&given| given != symbol) {
                return Err(Violation::ChangedGiven(cell, self.label(given)));
            }
            if !self.allows(cell, symbol) {
                return Err(Violation::NotAllowed(cell, self.label(symbol)));
            }
        }
        completion.clash().map_or(Ok(()), |clash| Err(Violation::Clash(clash)))
    }
}
