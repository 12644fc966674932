//! Random Latin squares with holes. A seed gives the same square on every machine.

mod chain;
mod holes;

pub use holes::{Holes, ParseHolesError};

use crate::{Cell, OrderError, Square, bit_set::BitSet, random::Random};

/// Makes random squares of one kind, order and number of holes.
///
/// ```
/// use tailcut_instances::{Generator, Holes};
///
/// let square = Generator::qwh(10, Holes::Share(0.42)).balanced(true).generate(7)?;
/// assert_eq!(square.hole_count(), 42);
/// # Ok::<(), tailcut_instances::GenerateError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Generator {
    kind: Kind,
    order: usize,
    holes: Holes,
    balanced: bool,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    WithHoles,
    Completion,
}

/// Why no square could be made.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// The order is out of range.
    #[error(transparent)]
    Order(#[from] OrderError),
    /// These holes do not fit in a square of this order.
    #[error("a square of order {1} has {cells} cells, so it cannot have {0} holes", cells = .1 * .1)]
    Holes(Holes, usize),
    /// Random givens kept leaving a cell with no symbol.
    #[error("random givens keep leaving a cell with no symbol: ask for more holes, or for qwh")]
    TooFull,
}

impl Generator {
    /// Quasigroups with holes: uniformly random Latin squares, with cells emptied. Each has a
    /// completion.
    pub fn qwh(order: usize, holes: Holes) -> Self {
        Self { kind: Kind::WithHoles, order, holes, balanced: false }
    }

    /// Quasigroup completion problems: random givens that do not clash, but may have no completion.
    pub fn qcp(order: usize, holes: Holes) -> Self {
        Self { kind: Kind::Completion, order, holes, balanced: false }
    }

    /// Whether all rows and columns have as many holes, give or take one. That is much harder.
    #[must_use]
    pub fn balanced(mut self, balanced: bool) -> Self {
        self.balanced = balanced;
        self
    }

    /// The number of holes in each square.
    pub fn hole_count(&self) -> Result<usize, GenerateError> {
        let cells = Square::new(self.order)?.hole_count();
        self.holes.among(cells).ok_or(GenerateError::Holes(self.holes, self.order))
    }

    /// The square of a seed.
    pub fn generate(&self, seed: u64) -> Result<Square, GenerateError> {
        let hole_count = self.hole_count()?;
        let random = &mut Random::new(seed);
        let pattern = if self.balanced { holes::balanced } else { holes::scattered };
        let is_hole = pattern(self.order, hole_count, random);
        let mut square = Square::new(self.order)?;
        let givens = square.cells().zip(is_hole).filter(|&(_, hole)| !hole).map(|(cell, _)| cell);
        match self.kind {
            Kind::WithHoles => {
                let full = chain::uniform_square(self.order, random);
                givens.for_each(|cell| square.set(cell, Some(full.symbol(cell))));
            }
            Kind::Completion => fill_without_clash(&mut square, givens.collect(), random)?,
        }
        Ok(square)
    }
}

/// Gives each of the `open` cells, in random order, a random symbol that its row and column lack.
/// Where there is none, the cell takes one from another given, which is drawn again.
fn fill_without_clash(
    square: &mut Square,
    mut open: Vec<Cell>,
    random: &mut Random,
) -> Result<(), GenerateError> {
    /// Draws for each given, after which a square is too full to be reached this way.
    const PATIENCE: usize = 200;
    let order = square.order();
    let mut in_row = vec![BitSet::default(); order];
    let mut in_column = in_row.clone();
    let mut choices = Vec::new();
    for _ in 0..=PATIENCE * open.len() {
        if open.is_empty() {
            return Ok(());
        }
        let cell = open.swap_remove(random.below(open.len()));
        let rivals = |symbol: usize| {
            u8::from(in_row[cell.row].contains(symbol))
                + u8::from(in_column[cell.column].contains(symbol))
        };
        let fewest = (0..order).map(rivals).min();
        choices.clear();
        choices.extend((0..order).filter(|&symbol| Some(rivals(symbol)) == fewest));
        let symbol = choices[random.below(choices.len())];
        if fewest != Some(0) {
            let crossing = |other| [Cell::new(cell.row, other), Cell::new(other, cell.column)];
            for rival in (0..order).flat_map(crossing) {
                if square.get(rival) == Some(symbol) {
                    square.set(rival, None);
                    in_row[rival.row].remove(symbol);
                    in_column[rival.column].remove(symbol);
                    open.push(rival);
                }
            }
        }
        square.set(cell, Some(symbol));
        in_row[cell.row].insert(symbol);
        in_column[cell.column].insert(symbol);
    }
    Err(GenerateError::TooFull)
}
