//! The boxes that make a Latin square a Sudoku.

use std::{fmt, str::FromStr};

use super::{Cell, Square};

/// The rows and columns of each box of a Sudoku. It parses from `2x3`: 2 rows and 3 columns.
///
/// ```
/// use tailcut_instances::{Cell, Square};
///
/// let mut sudoku = Square::new(6)?.with_boxes("2x3".parse()?)?;
/// sudoku.set(Cell::new(0, 0), Some(4));
/// sudoku.set(Cell::new(1, 2), Some(4));
/// assert!(sudoku.clash().is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BoxShape {
    rows: usize,
    columns: usize,
}

/// Why a square cannot have some boxes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BoxError {
    /// No Sudoku has boxes of that shape.
    #[error(
        "expected the rows and columns of a box, such as 2x3: at least 2 of each, and at most {} cells",
        Square::ORDER_LIMIT
    )]
    Shape,
    /// These boxes do not have as many cells as a row of a square of this order.
    #[error("boxes of {0} need a grid of order {order}, and this one has order {1}", order = .0.order())]
    Order(BoxShape, usize),
}

impl BoxShape {
    /// Boxes of so many rows and columns, both at least 2.
    pub fn new(rows: usize, columns: usize) -> Result<Self, BoxError> {
        let fits = rows.min(columns) >= 2 && rows.saturating_mul(columns) <= Square::ORDER_LIMIT;
        fits.then_some(Self { rows, columns }).ok_or(BoxError::Shape)
    }

    /// The shapes that Sudokus of this order usually have: square, or else as nearly square as can
    /// be, first wide and then tall. A prime order has none.
    pub fn usual(order: usize) -> Vec<Self> {
        let wide = Self::all(order).take_while(|shape| shape.rows <= shape.columns).last();
        let tall = wide.map(|Self { rows, columns }| Self { rows: columns, columns: rows });
        wide.into_iter().chain(tall.filter(|_| tall != wide)).collect()
    }

    /// The rows of a box.
    pub fn rows(self) -> usize {
        self.rows
    }

    /// The columns of a box.
    pub fn columns(self) -> usize {
        self.columns
    }

    /// Every shape that fits this order, from the widest to the tallest.
    pub(crate) fn all(order: usize) -> impl Iterator<Item = Self> {
        let heights = (2..order).filter(move |&rows| order.is_multiple_of(rows));
        heights.filter_map(move |rows| Self::new(rows, order / rows).ok())
    }

    pub(crate) fn order(self) -> usize {
        self.rows * self.columns
    }

    /// The number of a cell's box. Boxes are numbered row by row.
    pub(crate) fn box_of(self, cell: Cell) -> usize {
        cell.row / self.rows * self.rows + cell.column / self.columns
    }

    /// The number of a cell within its box.
    pub(crate) fn place_of(self, cell: Cell) -> usize {
        cell.row % self.rows * self.columns + cell.column % self.columns
    }

    /// The inverse of `box_of` and `place_of`.
    pub(crate) fn cell(self, number: usize, place: usize) -> Cell {
        Cell::new(
            number / self.rows * self.rows + place / self.columns,
            number % self.rows * self.columns + place % self.columns,
        )
    }

    /// The cells after this one in its box that are in neither its row nor its column.
    pub(crate) fn later_diagonals(self, cell: Cell) -> impl Iterator<Item = Cell> {
        let all = (0..self.order()).map(move |place| self.cell(self.box_of(cell), place));
        all.filter(move |other| other.row > cell.row && other.column != cell.column)
    }
}

impl FromStr for BoxShape {
    type Err = BoxError;

    fn from_str(text: &str) -> Result<Self, BoxError> {
        let (rows, columns) = text.split_once(['x', 'X', '×', '*']).ok_or(BoxError::Shape)?;
        let count = |text: &str| text.trim().parse().map_err(|_| BoxError::Shape);
        Self::new(count(rows)?, count(columns)?)
    }
}

impl fmt::Display for BoxShape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}x{}", self.rows, self.columns)
    }
}
