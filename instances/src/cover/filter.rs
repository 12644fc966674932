//! All-different reasoning in all three directions, to a fixed point.
//!
//! Each plane of the cube (one row, one column or one symbol) must hold a permutation, so each is
//! an all-different constraint. Filtering goes round the planes until none has a candidate to drop.

use super::{Bits, all_different};

#[derive(Clone, Copy)]
enum Direction {
    Row,
    Column,
    Symbol,
}

pub(super) struct Filter {
    order: usize,
    /// The symbols of each row and column.
    symbols: Vec<Bits>,
    /// The same candidates as the columns of each row and symbol.
    columns: Vec<Bits>,
    /// For each direction, the planes that lost a candidate since they were last filtered.
    pending: [Bits; 3],
}

impl Filter {
    pub(super) fn new(order: usize, symbols: Vec<Bits>) -> Self {
        let mut columns = vec![Bits::EMPTY; order * order];
        for (cells, columns) in symbols.chunks(order).zip(columns.chunks_mut(order)) {
            for (column, symbols) in cells.iter().enumerate() {
                symbols.members().for_each(|symbol| columns[symbol].insert(column));
            }
        }
        Self { order, symbols, columns, pending: [(0..order).collect(); 3] }
    }

    /// The symbols that each cell keeps, or `None` if some plane cannot hold a permutation.
    pub(super) fn run(mut self) -> Option<Vec<Bits>> {
        while self.pending != [Bits::EMPTY; 3] {
            for direction in [Direction::Row, Direction::Column, Direction::Symbol] {
                for plane in self.pending[direction as usize].members() {
                    self.filter(direction, plane)?;
                    self.pending[direction as usize].remove(plane);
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
        };
        let domains: Vec<Bits> = (0..self.order).map(domain).collect();
        for (variable, supported) in all_different::supported(&domains)?.into_iter().enumerate() {
            for value in (domains[variable] & !supported).members() {
                self.remove(match direction {
                    Direction::Row => [plane, variable, value],
                    Direction::Column => [variable, plane, value],
                    Direction::Symbol => [variable, value, plane],
                })?;
            }
        }
        Some(())
    }

    /// `None` if that empties a line, which the other planes would take for one that never was.
    fn remove(&mut self, candidate: [usize; 3]) -> Option<()> {
        let [row, column, symbol] = candidate;
        let symbols = &mut self.symbols[row * self.order + column];
        let columns = &mut self.columns[row * self.order + symbol];
        symbols.remove(symbol);
        columns.remove(column);
        self.pending.iter_mut().zip(candidate).for_each(|(pending, plane)| pending.insert(plane));
        (!symbols.is_empty() && !columns.is_empty()).then_some(())
    }
}
