//! A partial square, and the moves on it.

use rand::RngCore;

use super::{
    Graph, Vertex, after,
    edge_map::EdgeMap,
    open::{CAPACITY, OpenEdges},
    simd::{BLOCK, ByteCompare},
};
use crate::latin::{RunState, scale};

/// The state of an edge that a given covers, or that is not in the square.
const ABSENT: u16 = 0;
const OPEN: u16 = 1;

/// The state of an edge whose chosen triangle has `third` as its other vertex, in the low byte.
const fn covered_by(third: Vertex) -> u16 {
    0x100 | third as u16
}

/// Sized for the largest square, in one block. Every address is then a constant away from one
/// register, and the pages that a small square does not use are never mapped.
pub(super) struct Board {
    states: EdgeMap,
    visits: EdgeMap,
    open: OpenEdges,
    /// Scratch for a step: the places of two open edges whose path closes to a triangle.
    paths: [[u16; 2]; CAPACITY],
}

impl Board {
    pub(super) fn new() -> Box<Self> {
        // SAFETY: a board holds nothing but integers, for which zero is a value.
        unsafe { Box::new_zeroed().assume_init() }
    }

    /// The number of open cells.
    #[inline(always)]
    pub(super) fn missing(&self) -> usize {
        self.open.len()
    }

    /// The symbol in a cell that is not open.
    pub(super) fn symbol(&self, row: Vertex, column: Vertex) -> Vertex {
        self.states[(0, row, column)] as Vertex
    }

    pub(super) fn halve_visits(&mut self, order: usize) {
        self.visits.halve(order);
    }

    /// Fills the cells greedily, each from a random place among its symbols.
    pub(super) fn fill_greedily(&mut self, graph: &Graph, run: &mut RunState) {
        self.states.fill(graph, OPEN);
        self.visits.fill(graph, 0);
        for &(row, column) in graph.edges(0) {
            let symbols = graph.thirds(0, row, column);
            let (early, late) = symbols.split_at(scale(run.random.next_u32(), symbols.len()));
            let fits = |&&symbol: &&Vertex| {
                self.states[(1, column, symbol)] == OPEN && self.states[(2, symbol, row)] == OPEN
            };
            if let Some(&symbol) = late.iter().chain(early).find(fits) {
                self.cover(0, [row, column, symbol]);
            }
            run.work.ticks += 3 + symbols.len() as u64 / 16;
        }
        self.list_open_edges(graph);
    }

    /// Copies the states of the cells, row by row. They determine all the rest.
    pub(super) fn save(&self, order: usize, cells: &mut Vec<u16>) {
        cells.clear();
        self.states.cells(order).for_each(|row| cells.extend_from_slice(row));
    }

    /// Goes back to saved cells. The counts of visits stay, so the walk leaves them by another way.
    pub(super) fn restore(&mut self, graph: &Graph, cells: &[u16]) {
        self.states.fill(graph, OPEN);
        for &(row, column) in graph.edges(0) {
            let state = cells[usize::from(row) * graph.order() + usize::from(column)];
            if state != OPEN {
                self.cover(0, [row, column, state as Vertex]);
            }
        }
        self.list_open_edges(graph);
    }

    fn list_open_edges(&mut self, graph: &Graph) {
        for kind in 0..3 {
            let is_open = |&(tail, head): &_| self.states[(kind, tail, head)] == OPEN;
            self.open.fill(kind, graph.edges(kind).iter().copied().filter(is_open));
        }
    }

    /// Visits an edge of each kind, and then moves the paths that begin with an edge of `KIND`.
    #[inline(always)]
    pub(super) fn step<const KIND: usize>(
        &mut self,
        simd: impl ByteCompare,
        graph: &Graph,
        run: &mut RunState,
    ) {
        // All three are tried, whatever the first one does.
        let went_uphill = self.try_uphill(KIND, graph, run)
            | self.try_uphill(after(KIND, 1), graph, run)
            | self.try_uphill(after(KIND, 2), graph, run);
        let open = self.open.len();
        let paths = self.find_paths::<KIND>(simd, run.random.next_u32());
        for index in 0..paths {
            self.close_path::<KIND>(simd, graph, self.paths[usize::from(index as u16)]);
        }
        run.round.level_moves += paths as u64;
        run.count_step(self.missing(), went_uphill, 3 + open + open * (open / (8 * BLOCK)));
    }

    /// Continues each open edge of `KIND` by a random open edge, and counts the paths that are two
    /// sides of a triangle. A third of them are, so keeping those without a branch pays.
    #[inline(always)]
    fn find_paths<const KIND: usize>(&mut self, simd: impl ByteCompare, mut bits: u32) -> usize {
        let mut count = 0;
        for first in 0..self.open.len() {
            let first = first as u16;
            let (u, v) = self.open.get(KIND, first);
            let second = self.open.leaving(simd, after(KIND, 1), v, bits);
            let (_, w) = self.open.get(after(KIND, 1), second);
            self.paths[usize::from(count as u16)] = [first, second];
            count += usize::from(self.states[(after(KIND, 2), w, u)] != ABSENT);
            // Steps by the golden ratio, so that edges into one vertex tend to part ways.
            bits = bits.wrapping_add(0x9E37_79B9);
        }
        count
    }

    /// Chooses the triangle of a path, unless an earlier move of this step has broken the path.
    #[inline(always)]
    fn close_path<const KIND: usize>(
        &mut self,
        simd: impl ByteCompare,
        graph: &Graph,
        [first, second]: [u16; 2],
    ) {
        let (next, closing) = (after(KIND, 1), after(KIND, 2));
        let ((u, v), (tail, w)) = (self.open.get(KIND, first), self.open.get(next, second));
        let is_path = tail == v && usize::from(first.max(second)) < self.open.len();
        if !is_path || !graph.is_candidate(KIND, [u, v, w]) {
            return;
        }
        let rival = self.states[(closing, w, u)];
        self.cover(KIND, [u, v, w]);
        if rival == OPEN {
            let third = self.open.place_of(simd, closing, w, u);
            self.open.remove(KIND, [first, second, third]);
        } else {
            let t = rival as Vertex;
            self.states[(KIND, u, t)] = OPEN;
            self.states[(next, t, w)] = OPEN;
            self.open.set_head(KIND, first, t);
            self.open.set_tail(next, second, t);
        }
    }

    /// Visits a random open edge `u → v`. If it goes uphill, chooses a random triangle on it in
    /// place of two others, which turns the edge into the open path `u → y → w → x → v`.
    #[inline(always)]
    fn try_uphill(&mut self, kind: usize, graph: &Graph, run: &mut RunState) -> bool {
        let bits = run.random.next_u64();
        let place = scale(bits as u32, self.open.len()) as u16;
        let (u, v) = self.open.get(kind, place);
        if !run.temperature.goes_uphill(&mut self.visits[(kind, u, v)], (bits >> 32) as u32) {
            return false;
        }
        let (next, closing) = (after(kind, 1), after(kind, 2));
        let thirds = graph.thirds(kind, u, v);
        let w = thirds[scale(run.random.next_u32(), thirds.len())];
        let rivals = [self.states[(next, v, w)], self.states[(closing, w, u)]];
        if rivals.contains(&OPEN) {
            return false;
        }
        let [x, y] = rivals.map(|rival| rival as Vertex);
        self.cover(kind, [u, v, w]);
        for edge in [(kind, u, y), (next, y, w), (closing, w, x), (kind, x, v)] {
            self.states[edge] = OPEN;
        }
        self.open.set_tail(kind, place, x);
        self.open.push(kind, [(u, y), (y, w), (w, x)]);
        true
    }

    #[inline(always)]
    fn cover(&mut self, kind: usize, [u, v, w]: [Vertex; 3]) {
        self.states[(kind, u, v)] = covered_by(w);
        self.states[(after(kind, 1), v, w)] = covered_by(u);
        self.states[(after(kind, 2), w, u)] = covered_by(v);
    }
}
