//! Checks of givens and of completions. They share no code with any search.

use std::{error::Error, fmt};

use super::{BoxShape, Cell, Label, Square};

/// Two cells of one row, one column or one box that hold the same symbol.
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

/// Why a square is no completion of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// It has this order, which is not the problem's.
    Order(usize),
    /// This cell is still a hole.
    Hole(Cell),
    /// This cell was given as this symbol, and holds another.
    ChangedGiven(Cell, Label),
    /// This cell holds this symbol, against its restriction.
    NotAllowed(Cell, Label),
    /// A symbol is repeated.
    Clash(Clash),
}

impl Square {
    /// The first two givens that clash. A square that has any has no completion.
    pub fn clash(&self) -> Option<Clash> {
        self.clash_under(self.boxes)
    }

    /// Checks that `completion` is a Latin square that keeps our givens, restrictions and boxes.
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
        completion.clash_under(self.boxes).map_or(Ok(()), |clash| Err(Violation::Clash(clash)))
    }

    /// The message of a clash or a violation, with this square's words if its symbols are words.
    pub fn describe(&self, violation: impl Into<Violation>) -> String {
        let name = |label| self.symbol(label).map(|symbol| self.symbol_name(symbol));
        violation.into().message(|label| name(label).unwrap_or_else(|| label.to_string()))
    }

    pub(crate) fn clash_under(&self, boxes: Option<BoxShape>) -> Option<Clash> {
        let order = self.order;
        let [mut in_row, mut in_column, mut in_box] = [(); 3].map(|()| vec![None; order * order]);
        self.givens().find_map(|(cell, symbol)| {
            let left = in_row[cell.row * order + symbol].replace(cell);
            let above = in_column[cell.column * order + symbol].replace(cell);
            let near =
                boxes.and_then(|boxes| in_box[boxes.box_of(cell) * order + symbol].replace(cell));
            Some(Clash { first: left.or(above).or(near)?, second: cell, label: self.label(symbol) })
        })
    }
}

impl Violation {
    fn message(self, name: impl Fn(Label) -> String) -> String {
        match self {
            Self::Order(order) => format!("its order is {order}, which is not the problem's"),
            Self::Hole(cell) => format!("{cell} is empty"),
            Self::ChangedGiven(cell, label) => {
                format!("{cell} must keep its given {}", name(label))
            }
            Self::NotAllowed(cell, label) => format!("{cell} may not hold {}", name(label)),
            Self::Clash(Clash { first, second, label }) => {
                let is_in_line = first.row == second.row || first.column == second.column;
                let place = if is_in_line { "" } else { ", in the same box" };
                format!("{first} and {second} both hold {}{place}", name(label))
            }
        }
    }
}

impl From<Clash> for Violation {
    fn from(clash: Clash) -> Self {
        Self::Clash(clash)
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Violation::Clash(*self).fmt(formatter)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message(|label| label.to_string()))
    }
}

impl Error for Violation {}
