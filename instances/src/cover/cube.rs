//! A Latin square as a cube of candidates, filtered in all three directions.
//!
//! Each plane of the cube (one row, one column or one symbol) must hold a permutation, so each is
//! an all-different constraint. Filtering goes round the planes until none has a candidate to drop.

use super::{Bits, Cover, Lists, Sets, all_different, sets::number_densely};
use crate::{Assignment, Cell, Square, Var};

/// A square reduced to the cover of the holes that filtering leaves.
#[derive(Clone, Debug)]
pub struct SquareCover {
    /// The givens, and the symbols that follow from them.
    filled: Square,
    cover: Cover,
}

impl SquareCover {
    /// Filters the square. That alone may complete it, or show that it has no completion.
    pub fn new(square: &Square) -> Self {
        let mut filled = square.clone();
        let Some(mut cells) = Filter::new(square).run() else {
            return Self { filled, cover: Cover::Sets(Sets::refuted()) };
        };
        for (cell, symbols) in square.cells().zip(&mut cells) {
            if symbols.len() == 1 {
                filled.set(cell, symbols.first());
                *symbols = Bits::EMPTY;
            }
        }
        Self { filled, cover: Cover::Cube(Cube { order: square.order(), cells }) }
    }

    /// What is left to solve.
    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    /// The completion that a solution of the cover stands for.
    pub fn decode(&self, chosen: &Assignment) -> Square {
        let mut completion = self.filled.clone();
        if let Cover::Cube(cube) = &self.cover {
            cube.candidates()
                .enumerate()
                .filter(|&(candidate, _)| chosen.value(Var::from_index(candidate)))
                .for_each(|(_, [row, column, symbol])| {
                    completion.set(Cell::new(row, column), Some(symbol));
                });
        }
        completion
    }
}

/// The candidates for the holes of a square. Every line has none of them, or at least two.
#[derive(Clone, Debug)]
pub struct Cube {
    order: usize,
    /// The symbols that each cell may hold, row by row.
    cells: Vec<Bits>,
}

impl Cube {
    /// The order of the square.
    pub fn order(&self) -> usize {
        self.order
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

#[derive(Clone, Copy)]
enum Direction {
    Row,
    Column,
    Symbol,
}

struct Filter {
    order: usize,
    /// The symbols of each row and column.
    symbols: Vec<Bits>,
    /// The same candidates as the columns of each row and symbol.
    columns: Vec<Bits>,
    /// For each direction, the planes that lost a candidate since they were last filtered.
    pending: [Bits; 3],
}

impl Filter {
    fn new(square: &Square) -> Self {
        let order = square.order();
        let all: Bits = (0..order).collect();
        let (mut row_lacks, mut column_lacks) = (vec![all; order], vec![all; order]);
        for (cell, symbol) in square.givens() {
            row_lacks[cell.row].remove(symbol);
            column_lacks[cell.column].remove(symbol);
        }
        let mut columns = vec![Bits::EMPTY; order * order];
        let symbols = square.cells().map(|cell| {
            let mut symbols = match square.get(cell) {
                Some(given) => Bits::from_iter([given]),
                None => row_lacks[cell.row] & column_lacks[cell.column],
            };
            for symbol in symbols.members() {
                if square.allows(cell, symbol) {
                    columns[cell.row * order + symbol].insert(cell.column);
                } else {
                    symbols.remove(symbol);
                }
            }
            symbols
        });
        Self { order, symbols: symbols.collect(), columns, pending: [all; 3] }
    }

    /// The symbols that each cell keeps, or `None` if some plane cannot hold a permutation.
    fn run(mut self) -> Option<Vec<Bits>> {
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
                });
            }
        }
        Some(())
    }

    fn remove(&mut self, candidate: [usize; 3]) {
        let [row, column, symbol] = candidate;
        self.symbols[row * self.order + column].remove(symbol);
        self.columns[row * self.order + symbol].remove(column);
        self.pending.iter_mut().zip(candidate).for_each(|(pending, plane)| pending.insert(plane));
    }
}
