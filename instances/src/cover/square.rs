//! From a Latin square to the cover of its holes, and back.

use super::{BitSet, Cover, LatinCover, Sets};
use crate::{Assignment, Cell, Square, Var};

/// A square reduced to the cover of the holes that filtering leaves.
#[derive(Clone, Debug)]
pub struct SquareCover {
    /// The givens, and the symbols that follow from them.
    filled: Square,
    cover: Cover,
    /// The cells and symbols of a Sudoku's candidates, which its cover does not keep.
    sudoku: Option<LatinCover>,
}

impl SquareCover {
    /// Filters the square. That alone may complete it, or show that it has no completion.
    pub fn new(square: &Square) -> Self {
        let mut filled = square.clone();
        let Some((latin, forced)) = symbols_of_holes(square)
            .and_then(|cells| LatinCover::filtered(square.order(), square.boxes(), cells))
        else {
            return Self { filled, cover: Cover::Sets(Sets::refuted()), sudoku: None };
        };
        forced.into_iter().for_each(|candidate| place(&mut filled, candidate));
        match square.boxes() {
            None => Self { filled, cover: Cover::Latin(latin), sudoku: None },
            boxes => Self { filled, cover: Cover::Sets(latin.to_sets(boxes)), sudoku: Some(latin) },
        }
    }

    /// What is left to solve.
    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    /// The completion that a solution of the cover stands for.
    pub fn decode(&self, chosen: &Assignment) -> Square {
        let mut completion = self.filled.clone();
        if let (Cover::Latin(latin), _) | (_, Some(latin)) = (&self.cover, &self.sudoku) {
            latin
                .candidates()
                .enumerate()
                .filter(|&(candidate, _)| chosen.value(Var::from_index(candidate)))
                .for_each(|(_, candidate)| place(&mut completion, candidate));
        }
        completion
    }
}

/// The symbols that the givens leave for each hole, row by row, and none for the other cells.
/// `None` if the givens clash or leave a hole nothing.
fn symbols_of_holes(square: &Square) -> Option<Vec<BitSet>> {
    if square.clash().is_some() || square.givens().any(|(cell, given)| !square.allows(cell, given))
    {
        return None;
    }
    // Without boxes, a cell's row stands in for its box.
    let box_of = |cell: Cell| square.boxes().map_or(cell.row, |boxes| boxes.box_of(cell));
    let all: BitSet = (0..square.order()).collect();
    let [mut row_lacks, mut column_lacks, mut box_lacks] =
        [(); 3].map(|()| vec![all; square.order()]);
    for (cell, symbol) in square.givens() {
        row_lacks[cell.row].remove(symbol);
        column_lacks[cell.column].remove(symbol);
        box_lacks[box_of(cell)].remove(symbol);
    }
    let symbols = |cell: Cell| {
        if square.get(cell).is_some() {
            return Some(BitSet::EMPTY);
        }
        let mut symbols = row_lacks[cell.row] & column_lacks[cell.column] & box_lacks[box_of(cell)];
        if square.is_restricted() {
            symbols = symbols.members().filter(|&symbol| square.allows(cell, symbol)).collect();
        }
        (!symbols.is_empty()).then_some(symbols)
    };
    square.cells().map(symbols).collect()
}

fn place(square: &mut Square, [row, column, symbol]: [usize; 3]) {
    square.set(Cell::new(row, column), Some(symbol));
}
