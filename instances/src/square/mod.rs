//! Latin squares with holes. A completion is a square too: one with no holes.
//!
//! Rows, columns and symbols are numbered from 0. The alphabet only says how symbols are written.

mod alphabet;
mod boxes;
mod check;
mod contradiction;

use std::fmt;

use serde::{Serialize, Serializer};

pub(crate) use alphabet::Alphabet;
pub use alphabet::Label;
pub use boxes::{BoxError, BoxShape};
pub use check::{Clash, Violation};

use crate::bit_set::BitSet;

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

/// A grid to fill so that each row and each column holds every symbol once. With
/// [boxes](Square::with_boxes) it is a Sudoku, and each box must hold every symbol once too.
///
/// Its methods panic on a cell or a symbol that is outside the square.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Square {
    order: usize,
    /// Row by row.
    symbols: Vec<Option<u8>>,
    /// What each cell may hold. Empty as long as no cell is restricted.
    allowed: Vec<BitSet>,
    boxes: Option<BoxShape>,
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
        Ok(Self { order, symbols, allowed: Vec::new(), boxes: None, alphabet: Alphabet::FromZero })
    }

    /// The same grid as a Sudoku. A box must have as many cells as a row.
    pub fn with_boxes(self, shape: BoxShape) -> Result<Self, BoxError> {
        if shape.order() != self.order {
            return Err(BoxError::Order(shape, self.order));
        }
        Ok(Self { boxes: Some(shape), ..self })
    }

    /// The shape of its boxes, if it is a Sudoku.
    pub fn boxes(&self) -> Option<BoxShape> {
        self.boxes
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
        let allowed: BitSet =
            symbols.into_iter().map(|symbol| usize::from(self.narrow(symbol))).collect();
        let (index, all) = (self.index(cell), (0..self.order).collect());
        if allowed != all {
            self.allowed.resize(self.symbols.len(), all);
            self.allowed[index] = self.allowed[index] & allowed;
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

    /// How the input writes a symbol, be it a number, a letter or a word.
    pub fn symbol_name(&self, symbol: usize) -> String {
        match &self.alphabet {
            Alphabet::Words(words) => words[symbol].clone(),
            _ => self.label(symbol).to_string(),
        }
    }

    /// How the input writes a symbol. If it uses words, this is the word's number, from 1.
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

    /// The number of pairs of cells that must differ.
    pub(crate) fn edge_count(&self) -> usize {
        let diagonals = self.boxes.map_or(0, |boxes| (boxes.rows() - 1) * (boxes.columns() - 1));
        self.symbols.len() * (2 * (self.order - 1) + diagonals) / 2
    }

    /// Whether its restrictions say anything that its givens do not.
    pub(crate) fn needs_restrictions(&self) -> bool {
        let matters = |cell| match self.get(cell) {
            Some(given) => !self.allows(cell, given),
            None => (0..self.order).any(|symbol| !self.allows(cell, symbol)),
        };
        self.is_restricted() && self.cells().any(matters)
    }

    pub(crate) fn without_boxes(self) -> Self {
        Self { boxes: None, ..self }
    }

    /// The inverse of `symbol_name`.
    pub(crate) fn symbol_named(&self, name: &str) -> Option<usize> {
        match &self.alphabet {
            Alphabet::Words(words) => words.iter().position(|word| word.eq_ignore_ascii_case(name)),
            _ => self
                .symbol(name.parse().map(Label::Number).or(name.parse().map(Label::Letter)).ok()?),
        }
    }

    /// The name of each cell's symbol, or `.` for a hole, padded on the left to one width.
    pub(crate) fn aligned_rows(&self) -> Vec<Vec<String>> {
        let names: Vec<_> = (0..self.order).map(|symbol| self.symbol_name(symbol)).collect();
        let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(1);
        let padded = |symbol: &Option<u8>| {
            format!("{:>width$}", symbol.map_or(".", |symbol| &names[usize::from(symbol)]))
        };
        self.symbols.chunks(self.order).map(|row| row.iter().map(padded).collect()).collect()
    }

    /// What separates the cells of a printed row: a blank, unless a symbol has one in it.
    pub(crate) fn separator(&self) -> &'static str {
        match &self.alphabet {
            Alphabet::Words(words) if words.iter().any(|word| word.contains(' ')) => ", ",
            _ => " ",
        }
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

/// An aligned grid in the input's symbols, with `.` for a hole. Every row ends in a line feed.
impl fmt::Display for Square {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = self.separator();
        self.aligned_rows()
            .iter()
            .try_for_each(|row| writeln!(formatter, "{}", row.join(separator)))
    }
}

/// A list of rows in the input's symbols: numbers or strings, and null for a hole.
impl Serialize for Square {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Alphabet::Words(words) = &self.alphabet else {
            return serializer.collect_seq(self.labelled_rows());
        };
        let word = |symbol: &Option<u8>| symbol.map(|symbol| &words[usize::from(symbol)]);
        let rows = self.symbols.chunks(self.order);
        serializer.collect_seq(rows.map(|row| row.iter().map(word).collect::<Vec<_>>()))
    }
}
