//! The cover of a Latin square, as a set of symbols for each cell.

use super::{BitSet, Lists, Sets, filter::Filter, sets::number_densely};
use crate::{BoxShape, Cell};

/// The candidates for the holes of a square. Every line has none of them or at least two, and every
/// row, column and symbol has as many lines of one kind as of its other.
#[derive(Clone, Debug)]
pub struct LatinCover {
    order: usize,
    /// The symbols that each cell may hold, row by row.
    cells: Vec<BitSet>,
}

impl LatinCover {
    /// Filters the symbols of each cell, where a cell with none is no hole. Gives the cover that is
    /// left and the candidates that are forced, or `None` if there is no solution.
    pub(super) fn filtered(
        order: usize,
        boxes: Option<BoxShape>,
        cells: Vec<BitSet>,
    ) -> Option<(Self, Vec<[usize; 3]>)> {
        let mut cells = Filter::new(order, boxes, cells).run()?;
        let mut forced = Vec::new();
        for (cell, symbols) in cells.iter_mut().enumerate().filter(|cell| cell.1.len() == 1) {
            forced.extend(symbols.first().map(|symbol| [cell / order, cell % order, symbol]));
            *symbols = BitSet::EMPTY;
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
        let mut lengths = self.all_line_lengths(None);
        lengths.retain(|&length| length > 0);
        lengths
    }

    /// The same candidates written out, with a line more for each symbol that a box lacks.
    pub(super) fn to_sets(&self, boxes: Option<BoxShape>) -> Sets {
        let (numbers, count) = number_densely(self.all_line_lengths(boxes).iter().map(|&n| n > 0));
        let mut candidates = Lists::new();
        for candidate in self.candidates() {
            candidates.push(self.lines(candidate, boxes).map(|line| numbers[line]));
        }
        Sets::new(candidates, count)
    }

    /// The lengths of all lines, the empty ones included.
    fn all_line_lengths(&self, boxes: Option<BoxShape>) -> Vec<u32> {
        let mut lengths = vec![0; 4 * self.cells.len()];
        self.candidates().flat_map(|at| self.lines(at, boxes)).for_each(|line| lengths[line] += 1);
        lengths
    }

    fn lines(
        &self,
        [row, column, symbol]: [usize; 3],
        boxes: Option<BoxShape>,
    ) -> impl Iterator<Item = usize> {
        let n = self.order;
        let in_box = boxes.map(|boxes| (3 * n + boxes.box_of(Cell::new(row, column))) * n + symbol);
        let latin = [row * n + column, (n + row) * n + symbol, (2 * n + column) * n + symbol];
        latin.into_iter().chain(in_box)
    }
}
