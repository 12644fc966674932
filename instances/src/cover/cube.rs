//! A Latin square as a cube of candidates, at a bit for each.

use super::{Bits, Lists, Sets, filter::Filter, sets::number_densely};

/// The candidates for the holes of a square. Every line has none of them or at least two, and every
/// row, column and symbol has as many lines of one kind as of its other.
#[derive(Clone, Debug)]
pub struct Cube {
    order: usize,
    /// The symbols that each cell may hold, row by row.
    cells: Vec<Bits>,
}

impl Cube {
    /// Filters the symbols of each cell, where a cell with none is no hole. Gives the cube that is
    /// left and the candidates that are forced, or `None` if there is no solution.
    pub(super) fn filtered(order: usize, cells: Vec<Bits>) -> Option<(Self, Vec<[usize; 3]>)> {
        let mut cells = Filter::new(order, cells).run()?;
        let mut forced = Vec::new();
        for (cell, symbols) in cells.iter_mut().enumerate().filter(|cell| cell.1.len() == 1) {
            forced.extend(symbols.first().map(|symbol| [cell / order, cell % order, symbol]));
            *symbols = Bits::EMPTY;
        }
        Some((Self { order, cells }, forced))
    }

    /// The order of the square.
    #[inline]
    pub fn order(&self) -> usize {
        self.order
    }

    /// Whether a row, a column and a symbol make a candidate.
    #[inline]
    pub fn contains(&self, [row, column, symbol]: [usize; 3]) -> bool {
        self.cells[row * self.order + column].contains(symbol)
    }

    /// The row, column and symbol of each candidate, in the order of their numbers.
    pub fn candidates(&self) -> impl Iterator<Item = [usize; 3]> {
        self.cells.iter().enumerate().flat_map(|(cell, symbols)| {
            let (row, column) = (cell / self.order, cell % self.order);
            symbols.members().map(move |symbol| [row, column, symbol])
        })
    }

    pub(super) fn candidate_count(&self) -> usize {
        self.cells.iter().map(|symbols| symbols.len()).sum()
    }

    pub(super) fn hole_count(&self) -> usize {
        self.cells.iter().filter(|symbols| !symbols.is_empty()).count()
    }

    pub(super) fn line_lengths(&self) -> Vec<u32> {
        let mut lengths = self.all_line_lengths();
        lengths.retain(|&length| length > 0);
        lengths
    }

    pub(super) fn to_sets(&self) -> Sets {
        let (numbers, count) = number_densely(self.all_line_lengths().iter().map(|&n| n > 0));
        let mut candidates = Lists::new();
        self.candidates().for_each(|at| candidates.push(self.lines(at).map(|line| numbers[line])));
        Sets::new(candidates, count)
    }

    /// The lengths of the lines of the whole cube, the settled ones included.
    fn all_line_lengths(&self) -> Vec<u32> {
        let mut lengths = vec![0; 3 * self.cells.len()];
        self.candidates().flat_map(|at| self.lines(at)).for_each(|line| lengths[line] += 1);
        lengths
    }

    fn lines(&self, [row, column, symbol]: [usize; 3]) -> [usize; 3] {
        let n = self.order;
        [row * n + column, (n + row) * n + symbol, (2 * n + column) * n + symbol]
    }
}
