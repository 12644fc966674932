//! Uniformly random Latin squares, by the Markov chain of Jacobson and Matthews (1996).
//!
//! A square is an n × n × n array of zeros and ones in which every line sums to 1. A move adds 1 and
//! -1 in turn to the corners of a cuboid, which keeps the sums but may leave one entry at -1. Moves
//! from that entry lead back to a proper square, and those met are uniform in the limit.

use crate::{Cell, random::Random};

/// The 1 of each line of the array, in all three directions, so that a move takes constant time.
pub(super) struct Incidence {
    order: usize,
    /// By row and column.
    symbols: Vec<u8>,
    /// By row and symbol.
    columns: Vec<u8>,
    /// By column and symbol.
    rows: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Point {
    row: usize,
    column: usize,
    symbol: usize,
}

pub(super) fn uniform_square(order: usize, random: &mut Random) -> Incidence {
    let mut square = Incidence::shuffled_cyclic(order, random);
    // The count is of proper squares: to stop at the first one after a count of moves would favour
    // those that end long excursions. An excursion takes about `order` moves, so these make the
    // customary order^3, and more for the smallest squares.
    for _ in 0..(order * order).max(256) {
        square.move_to_next_square(random);
    }
    square
}

impl Incidence {
    pub(super) fn symbol(&self, cell: Cell) -> usize {
        self.symbols[cell.row * self.order + cell.column].into()
    }

    fn shuffled_cyclic(order: usize, random: &mut Random) -> Self {
        let table = vec![0; order * order];
        let mut square =
            Self { order, symbols: table.clone(), columns: table.clone(), rows: table };
        let [rows, columns, symbols] = [(); 3].map(|()| random.permutation(order));
        for (down, &row) in rows.iter().enumerate() {
            for (across, &column) in columns.iter().enumerate() {
                square.put(Point { row, column, symbol: symbols[(down + across) % order] });
            }
        }
        square
    }

    fn move_to_next_square(&mut self, random: &mut Random) {
        let [row, column, symbol] = [(); 3].map(|()| random.below(self.order));
        let mut corner = Point { row, column, symbol };
        let mut opposite = self.ones_through(corner);
        // Staying put on a 1 makes the chain aperiodic, which order 2 needs.
        if opposite.symbol == symbol {
            return;
        }
        // What the lines through `corner` keep: the corner itself at first, and after that the one
        // of their two ones that the move does not take.
        let mut kept = corner;
        loop {
            let rival = self.ones_through(opposite);
            self.shift_cuboid(corner, opposite, kept);
            if rival.symbol == opposite.symbol {
                return;
            }
            // The opposite corner is now -1. Each line through it has an old 1 and a new one.
            let coins = random.below(8);
            let toss =
                |coin: usize, old, new| if coins & coin == 0 { (old, new) } else { (new, old) };
            let row = toss(1, rival.row, corner.row);
            let column = toss(2, rival.column, corner.column);
            let symbol = toss(4, rival.symbol, corner.symbol);
            corner = opposite;
            opposite = Point { row: row.0, column: column.0, symbol: symbol.0 };
            kept = Point { row: row.1, column: column.1, symbol: symbol.1 };
        }
    }

    /// Adds 1 at `near` and at the three corners next to `far`, and takes 1 from the other four.
    fn shift_cuboid(&mut self, near: Point, far: Point, kept: Point) {
        self.put(Point { row: near.row, ..far });
        self.put(Point { column: near.column, ..far });
        self.put(Point { symbol: near.symbol, ..far });
        self.symbols[near.row * self.order + near.column] = kept.symbol as u8;
        self.columns[near.row * self.order + near.symbol] = kept.column as u8;
        self.rows[near.column * self.order + near.symbol] = kept.row as u8;
    }

    /// Where the 1 is on each of the three lines through a point.
    fn ones_through(&self, Point { row, column, symbol }: Point) -> Point {
        Point {
            row: self.rows[column * self.order + symbol].into(),
            column: self.columns[row * self.order + symbol].into(),
            symbol: self.symbols[row * self.order + column].into(),
        }
    }

    fn put(&mut self, Point { row, column, symbol }: Point) {
        self.symbols[row * self.order + column] = symbol as u8;
        self.columns[row * self.order + symbol] = column as u8;
        self.rows[column * self.order + symbol] = row as u8;
    }
}
