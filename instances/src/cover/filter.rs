//! All-different reasoning in all directions, to a fixed point.
//!
//! Each *plane* (the candidates of one row, column or symbol) must hold a permutation, so each is
//! an all-different constraint. So is each box of a Sudoku, which counts as a plane here. Filtering
//! goes round the planes until none has a candidate to drop.

use super::{BitSet, all_different};
use crate::{BoxShape, Cell};

#[derive(Clone, Copy)]
enum Direction {
    Row,
    Column,
    Symbol,
    Box(BoxShape),
}

pub(super) struct Filter {
    order: usize,
    boxes: Option<BoxShape>,
    /// The symbols of each row and column.
    symbols: Vec<BitSet>,
    /// The same candidates as the columns of each row and symbol.
    columns: Vec<BitSet>,
    /// For each direction, the planes that lost a candidate since they were last filtered.
    pending: [BitSet; 4],
}

impl Filter {
    pub(super) fn new(order: usize, boxes: Option<BoxShape>, symbols: Vec<BitSet>) -> Self {
        let mut columns = vec![BitSet::EMPTY; order * order];
        for (cells, columns) in symbols.chunks(order).zip(columns.chunks_mut(order)) {
            for (column, symbols) in cells.iter().enumerate() {
                symbols.members().for_each(|symbol| columns[symbol].insert(column));
            }
        }
        let all = (0..order).collect();
        let pending = [all, all, all, boxes.map_or(BitSet::EMPTY, |_| all)];
        Self { order, boxes, symbols, columns, pending }
    }

    /// The symbols that each cell keeps, or `None` if some plane cannot hold a permutation.
    pub(super) fn run(mut self) -> Option<Vec<BitSet>> {
        while self.pending != [BitSet::EMPTY; 4] {
            let directions = [Direction::Row, Direction::Column, Direction::Symbol].into_iter();
            for (index, direction) in directions.chain(self.boxes.map(Direction::Box)).enumerate() {
                for plane in self.pending[index].members() {
                    self.filter(direction, plane)?;
                    self.pending[index].remove(plane);
                }
            }
        }
        Some(self.symbols)
    }

    fn filter(&mut self, direction: Direction, plane: usize) -> Option<()> {
        let domain = |variable: usize| match direction {
            Direction::Row => self.symbols[plane * self.order + variable],
            Direction::Column => self.symbols[variable * self.order + plane],
            Direction::Symbol => self.columns[variable * self.order + plane],
            Direction::Box(boxes) => {
                let cell = boxes.cell(plane, variable);
                self.symbols[cell.row * self.order + cell.column]
            }
        };
        let domains: Vec<BitSet> = (0..self.order).map(domain).collect();
        for (variable, supported) in all_different::supported(&domains)?.into_iter().enumerate() {
            for value in (domains[variable] & !supported).members() {
                self.remove(match direction {
                    Direction::Row => [plane, variable, value],
                    Direction::Column => [variable, plane, value],
                    Direction::Symbol => [variable, value, plane],
                    Direction::Box(boxes) => {
                        let cell = boxes.cell(plane, variable);
                        [cell.row, cell.column, value]
                    }
                })?;
            }
        }
        Some(())
    }

    /// `None` if that empties a line, since an empty line would pass for one that a given covers.
    fn remove(&mut self, candidate: [usize; 3]) -> Option<()> {
        let [row, column, symbol] = candidate;
        let symbols = &mut self.symbols[row * self.order + column];
        let columns = &mut self.columns[row * self.order + symbol];
        symbols.remove(symbol);
        columns.remove(column);
        let in_box = self.boxes.map(|boxes| boxes.box_of(Cell::new(row, column)));
        let planes = candidate.into_iter().chain(in_box);
        self.pending.iter_mut().zip(planes).for_each(|(pending, plane)| pending.insert(plane));
        (!symbols.is_empty() && !columns.is_empty()).then_some(())
    }
}
