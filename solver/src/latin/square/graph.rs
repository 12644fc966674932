//! The edges and triangles of a square, which all of its walks share.

use std::array;

use tailcut_instances::cover::LatinCover;

use super::{Vertex, after};

pub(in crate::latin) struct Graph {
    cover: LatinCover,

    /// The edges of each kind, in increasing order.
    edges: [Vec<(Vertex, Vertex)>; 3],
    /// For one edge after another, the third vertices of its triangles, in increasing order.
    thirds: Vec<Vertex>,
    /// Where each pair of vertices starts in `thirds`, and where the last one ends.
    bounds: Vec<u32>,
}

impl Graph {
    pub(in crate::latin) fn new(cover: &LatinCover) -> Self {
        let order = cover.order();
        let pairs = |triangle: [usize; 3]| -> [usize; 3] {
            array::from_fn(|kind| pair(order, kind, triangle[kind], triangle[after(kind, 1)]))
        };
        let mut bounds = vec![0; 3 * order * order + 1];
        cover.candidates().flat_map(pairs).for_each(|pair| bounds[pair + 1] += 1);
        let edges = array::from_fn(|kind| {
            let all = (0..order).flat_map(|tail| (0..order).map(move |head| (tail, head)));
            all.filter(|&(tail, head)| bounds[pair(order, kind, tail, head) + 1] > 0)
                .map(|(tail, head)| (tail as Vertex, head as Vertex))
                .collect()
        });
        (1..bounds.len()).for_each(|index| bounds[index] += bounds[index - 1]);

        let mut cursors: Vec<u32> = bounds.clone();
        let mut thirds = vec![0; bounds[3 * order * order] as usize];
        cover.candidates().for_each(|triangle| {
            for (kind, pair) in pairs(triangle).into_iter().enumerate() {
                thirds[cursors[pair] as usize] = triangle[after(kind, 2)] as Vertex;
                cursors[pair] += 1;
            }
        });
        Self { cover: cover.clone(), edges, thirds, bounds }
    }

    pub(super) fn order(&self) -> usize {
        self.cover.order()
    }

    pub(super) fn candidate_count(&self) -> usize {
        self.thirds.len() / 3
    }

    pub(super) fn edges(&self, kind: usize) -> &[(Vertex, Vertex)] {
        &self.edges[kind]
    }

    /// The vertices that make a candidate with this edge.
    #[inline(always)]
    pub(super) fn thirds(&self, kind: usize, tail: Vertex, head: Vertex) -> &[Vertex] {
        let pair = pair(self.cover.order(), kind, tail.into(), head.into());
        &self.thirds[self.bounds[pair] as usize..self.bounds[pair + 1] as usize]
    }

    /// Whether a triangle, given from its vertex of `kind` on, is a candidate. Three edges may meet
    /// and not be one, where the filter or the input has ruled it out.
    #[inline(always)]
    pub(super) fn is_candidate(&self, kind: usize, triangle: [Vertex; 3]) -> bool {
        self.cover.contains(array::from_fn(|wanted| triangle[after(wanted, 3 - kind)].into()))
    }
}

#[inline(always)]
fn pair(order: usize, kind: usize, tail: usize, head: usize) -> usize {
    (kind * order + tail) * order + head
}
