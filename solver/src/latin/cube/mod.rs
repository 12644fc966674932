//! The walk on a Latin square, which sweeps along the cycles that its open lines form.
//!
//! Take rows, columns and symbols as the vertices of a graph, and each line as an edge: from a row
//! to a column, from a column to a symbol, or from a symbol to a row. A candidate is then a
//! triangle, and a solution splits the edges into triangles. As many open edges enter a vertex as
//! leave it, so they form cycles.
//!
//! Every level move is a path `u → v → w` of open edges whose triangle is a candidate. It evicts
//! the triangle `u t w` that holds the edge `w → u`, which leaves the open path `u → t → w`: one
//! vertex of a cycle has moved. If `w → u` is open too, the move is downhill. So no candidates need
//! be searched: one look at a table finds the move, whatever the order of the square.
//!
//! A step visits the open paths through all rows, or all columns, or all symbols, and moves every
//! one that can move. The edges of kind `k` lead from vertices of kind `k` to those of the next.

mod anchor;
mod board;
mod grid;
mod lanes;
mod open;
mod tables;

use std::sync::Arc;

use tailcut_instances::Assignment;
use tailcut_strategies::Budget;

pub(super) use self::tables::Tables;
use self::{
    anchor::Anchor,
    board::Board,
    lanes::{Lanes, Portable},
};
use super::{Climate, Run, Walk};

/// A row, a column or a symbol.
type Vertex = u8;

/// The kind that comes `steps` after `kind`, in the cycle of row, column and symbol.
const fn after(kind: usize, steps: usize) -> usize {
    (kind + steps) % 3
}

pub(super) struct CubeWalk {
    tables: Arc<Tables>,
    board: Box<Board>,
    anchor: Anchor,
}

impl CubeWalk {
    pub(super) fn new(tables: Arc<Tables>) -> Self {
        Self { tables, board: Board::new(), anchor: Anchor::default() }
    }
}

impl Walk for CubeWalk {
    fn size(&self) -> usize {
        self.tables.edges(0).len()
    }

    fn gaps(&self) -> usize {
        self.board.gaps()
    }

    fn climate(&self) -> Climate {
        Climate::of_square(self.size(), self.tables.candidate_count())
    }

    fn trust(&self) -> f64 {
        1.0
    }

    fn begin(&mut self, run: &mut Run) {
        self.board.fill_greedily(&self.tables, run);
        self.anchor = Anchor::default();
    }

    fn walk(&mut self, run: &mut Run, budget: Budget) {
        #[cfg(target_arch = "x86_64")]
        if let Some(lanes) = lanes::Avx2::detect() {
            // SAFETY: an `Avx2` exists only where the processor has these instructions.
            return unsafe { self.walk_with_avx2(lanes, run, budget) };
        }
        self.walk_with(Portable, run, budget);
    }

    fn finish_round(&mut self, run: &mut Run) {
        if run.thermostat.is_time_to_halve() {
            self.board.halve_heat(self.tables.order());
        }
        self.anchor.hold(&mut self.board, &self.tables, run);
    }

    fn solution(&self) -> Assignment {
        let chosen = self.tables.edges(0).iter().flat_map(|&(row, column)| {
            let held = self.board.symbol(row, column);
            self.tables.thirds(0, row, column).iter().map(move |&symbol| symbol == held)
        });
        chosen.collect()
    }
}

impl CubeWalk {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    fn walk_with_avx2(&mut self, lanes: lanes::Avx2, run: &mut Run, budget: Budget) {
        self.walk_with(lanes, run, budget);
    }

    /// The loop. All of it is inlined, so that it is compiled once for each set of instructions.
    #[inline(always)]
    fn walk_with(&mut self, lanes: impl Lanes, run: &mut Run, budget: Budget) {
        let (tables, board) = (self.tables.as_ref(), self.board.as_mut());
        while board.gaps() > 0 && !budget.is_spent_by(run.work) {
            match run.steps() % 3 {
                0 => board.step::<0>(lanes, tables, run),
                1 => board.step::<1>(lanes, tables, run),
                _ => board.step::<2>(lanes, tables, run),
            }
            self.anchor.follow(board, tables, run);
        }
    }
}
