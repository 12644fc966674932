//! A number for every edge. Its size is fixed, so indexing by bytes needs no bounds checks.

use std::ops::{Index, IndexMut};

use super::{Graph, Vertex};

const VERTICES: usize = 1 << Vertex::BITS;
/// An odd number of cache lines, so that the short rows of a small square spread over all of the
/// cache's sets.
const STRIDE: usize = VERTICES + 32;

/// Indexed by an edge's kind, tail and head.
pub(super) struct EdgeMap([u16; 3 * VERTICES * STRIDE]);

impl EdgeMap {
    /// Sets the number of every edge of a square.
    pub(super) fn fill(&mut self, graph: &Graph, number: u16) {
        for kind in 0..3 {
            graph.edges(kind).iter().for_each(|&(tail, head)| self[(kind, tail, head)] = number);
        }
    }

    /// The numbers of the cells of a square of this order, row by row.
    pub(super) fn cells(&self, order: usize) -> impl Iterator<Item = &[u16]> {
        self.0.chunks_exact(STRIDE).take(order).map(move |row| &row[..order])
    }

    /// Halves the numbers of a square of this order.
    pub(super) fn halve(&mut self, order: usize) {
        for kind in self.0.chunks_exact_mut(VERTICES * STRIDE) {
            for row in kind.chunks_exact_mut(STRIDE).take(order) {
                row[..order.next_multiple_of(16)].iter_mut().for_each(|number| *number /= 2);
            }
        }
    }
}

impl Index<(usize, Vertex, Vertex)> for EdgeMap {
    type Output = u16;

    #[inline(always)]
    fn index(&self, edge: (usize, Vertex, Vertex)) -> &u16 {
        &self.0[offset(edge)]
    }
}

impl IndexMut<(usize, Vertex, Vertex)> for EdgeMap {
    #[inline(always)]
    fn index_mut(&mut self, edge: (usize, Vertex, Vertex)) -> &mut u16 {
        &mut self.0[offset(edge)]
    }
}

#[inline(always)]
fn offset((kind, tail, head): (usize, Vertex, Vertex)) -> usize {
    (kind * VERTICES + usize::from(tail)) * STRIDE + usize::from(head)
}
