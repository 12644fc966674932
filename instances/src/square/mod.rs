//! Latin squares with holes. A completion is a square too: one with no holes.
//!
//! Rows, columns and symbols are numbered from 0. The alphabet only says how symbols are written.

mod alphabet;
mod check;
mod symbol_set;

use std::fmt;

pub(crate) use alphabet::Alphabet;
pub use alphabet::Label;
pub use check::{Clash, Violation};
pub(crate) use symbol_set::SymbolSet;

/// A place in a square.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// Its row, from 0.
    pub row: usize,
    /// Its column, from 0.
    pub column: usize,
}

impl Cell {
    /// The cell in this row and column.
    pub const fn new(row: usize, column: usize) -> Self {
        Self { row, column }
    }
}

/// Counts from 1, as people do.
impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "row {}, column {}", self.row + 1, self.column + 1)
    }
}

/// An order that no [`Square`] can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the order is {0}, but must be from 1 to the limit of {limit}", limit = Square::ORDER_LIMIT)]
pub struct OrderError(usize);

/// A grid to fill so that each row and each column holds every symbol once.
///
/// Its methods panic on a cell or a symbol that is outside the square.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Square {
    order: usize,
    /// Row by row.
    symbols: Vec<Option<u8>>,
    /// What each cell may hold. Empty as long as no cell is restricted.
    allowed: Vec<SymbolSet>,
    alphabet: Alphabet,
}

impl Square {
    /// The largest order.
    pub const ORDER_LIMIT: usize = 256;

    /// A square of nothing but holes, whose symbols are written as numbers from 0.
    pub fn new(order: usize) -> Result<Self, OrderError> {
        if !(1..=Self::ORDER_LIMIT).contains(&order) {
            return Err(OrderError(order));
        }
        let symbols = vec![None; order * order];
        Ok(Self { order, symbols, allowed: Vec::new(), alphabet: Alphabet::FromZero })
    }

    /// The number of rows, of columns and of symbols.
    #[inline]
    pub fn order(&self) -> usize {
        self.order
    }

    /// The symbol in a cell, or `None` for a hole.
    #[inline]
    pub fn get(&self, cell: Cell) -> Option<usize> {
        self.symbols[self.index(cell)].map(usize::from)
    }

    /// Puts a symbol in a cell, or makes it a hole.
    pub fn set(&mut self, cell: Cell, symbol: Option<usize>) {
        let index = self.index(cell);
        self.symbols[index] = symbol.map(|symbol| self.narrow(symbol));
    }

    /// Lets a cell hold none but these symbols.
    pub fn restrict(&mut self, cell: Cell, symbols: impl IntoIterator<Item = usize>) {
        let allowed = symbols.into_iter().map(|symbol| usize::from(self.narrow(symbol))).collect();
        let (index, all) = (self.index(cell), SymbolSet::all(self.order));
        if allowed != all {
            self.allowed.resize(self.symbols.len(), all);
            self.allowed[index] = self.allowed[index].intersection(allowed);
        }
    }

    /// Whether a cell's restriction, if it has one, lets it hold a symbol. Givens play no part.
    #[inline]
    pub fn allows(&self, cell: Cell, symbol: usize) -> bool {
        self.allowed.get(self.index(cell)).is_none_or(|allowed| allowed.contains(symbol))
    }

    /// Whether any cell is restricted.
    pub fn is_restricted(&self) -> bool {
        !self.allowed.is_empty()
    }

    /// All cells, row by row.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + Clone + use<> {
        let order = self.order;
        (0..order * order).map(move |index| Cell::new(index / order, index % order))
    }

    /// The filled cells with their symbols, row by row.
    pub fn givens(&self) -> impl Iterator<Item = (Cell, usize)> {
        self.cells().filter_map(|cell| Some((cell, self.get(cell)?)))
    }

    /// The number of holes.
    pub fn hole_count(&self) -> usize {
        self.symbols.iter().filter(|symbol| symbol.is_none()).count()
    }

    /// How the input writes a symbol.
    pub fn label(&self, symbol: usize) -> Label {
        self.alphabet.label(symbol)
    }

    /// The symbol that the input writes as `label`, if there is one.
    pub fn symbol(&self, label: Label) -> Option<usize> {
        self.alphabet.symbol(label).filter(|&symbol| symbol < self.order)
    }

    /// The rows, as the input writes their symbols.
    pub fn labelled_rows(&self) -> impl Iterator<Item = Vec<Option<Label>>> {
        let label = |symbol: &Option<u8>| symbol.map(|symbol| self.label(symbol.into()));
        self.symbols.chunks(self.order).map(move |row| row.iter().map(label).collect())
    }

    pub(crate) fn set_alphabet(&mut self, alphabet: Alphabet) {
        self.alphabet = alphabet;
    }

    #[inline]
    fn index(&self, cell: Cell) -> usize {
        assert!(cell.row < self.order && cell.column < self.order, "{cell} is outside the square");
        cell.row * self.order + cell.column
    }

    fn narrow(&self, symbol: usize) -> u8 {
        assert!(symbol < self.order, "no symbol {symbol} in a square of order {}", self.order);
        symbol as u8
    }
}

/// An aligned grid of labels, with `.` for a hole. Every row ends in a line feed.
impl fmt::Display for Square {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.label(self.order - 1).to_string().chars().count();
        for row in self.labelled_rows() {
            for (column, label) in row.into_iter().enumerate() {
                let width = width + usize::from(column > 0);
                match label {
                    Some(label) => write!(formatter, "{label:>width$}")?,
                    None => write!(formatter, "{:>width$}", '.')?,
                }
            }
            writeln!(formatter)?;
        }
        Ok(())
    }
}
