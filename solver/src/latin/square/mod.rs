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

mod board;
mod edge_map;
mod elite;
mod graph;
mod open;
mod simd;

use std::sync::Arc;

use tailcut_instances::Assignment;
use tailcut_strategies::Budget;

pub(super) use self::graph::Graph;
use self::{
    board::Board,
    elite::Elite,
    simd::{ByteCompare, Portable},
};
use super::{CoverWalk, RunState, TemperatureSchedule};

/// A row, a column or a symbol.
type Vertex = u8;

/// The kind that comes `steps` after `kind`, in the cycle of row, column and symbol.
const fn after(kind: usize, steps: usize) -> usize {
    (kind + steps) % 3
}

pub(super) struct SquareWalk {
    graph: Arc<Graph>,
    board: Box<Board>,
    elite: Elite,
}

impl SquareWalk {
    pub(super) fn new(graph: Arc<Graph>) -> Self {
        Self { elite: Elite::new(&graph), graph, board: Board::new() }
    }
}

impl CoverWalk for SquareWalk {
    fn size(&self) -> usize {
        self.graph.edges(0).len()
    }

    fn missing(&self) -> usize {
        self.board.missing()
    }

    fn schedule(&self) -> TemperatureSchedule {
        TemperatureSchedule::of_square(self.size(), self.graph.candidate_count())
    }

    fn most_confidence(&self) -> f64 {
        1.0
    }

    fn begin(&mut self, run: &mut RunState) {
        self.board.fill_greedily(&self.graph, run);
        self.elite = Elite::new(&self.graph);
    }

    fn walk(&mut self, run: &mut RunState, budget: Budget) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = simd::Avx2::detect() {
            // SAFETY: an `Avx2` exists only where the processor has these instructions.
            return unsafe { self.walk_with_avx2(simd, run, budget) };
        }
        self.walk_with(Portable, run, budget);
    }

    fn finish_round(&mut self, run: &mut RunState) {
        if run.temperature.is_time_to_halve() {
            self.board.halve_visits(self.graph.order());
        }
        self.elite.return_if_strayed(&mut self.board, &self.graph, run);
    }

    fn solution(&self) -> Assignment {
        let chosen = self.graph.edges(0).iter().flat_map(|&(row, column)| {
            let held = self.board.symbol(row, column);
            self.graph.thirds(0, row, column).iter().map(move |&symbol| symbol == held)
        });
        chosen.collect()
    }
}

impl SquareWalk {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    fn walk_with_avx2(&mut self, simd: simd::Avx2, run: &mut RunState, budget: Budget) {
        self.walk_with(simd, run, budget);
    }

    /// The loop. All of it is inlined, so that it is compiled once for each set of instructions.
    #[inline(always)]
    fn walk_with(&mut self, simd: impl ByteCompare, run: &mut RunState, budget: Budget) {
        let (graph, board) = (self.graph.as_ref(), self.board.as_mut());
        while board.missing() > 0 && !budget.is_spent_by(run.work) {
            match run.steps() % 3 {
                0 => board.step::<0>(simd, graph, run),
                1 => board.step::<1>(simd, graph, run),
                _ => board.step::<2>(simd, graph, run),
            }
            self.elite.update(board, graph, run);
        }
    }
}
