//! The open edges, as a list for each kind. The three lists are always equally long.
//!
//! Near a solution there are a dozen edges or so. Comparing all of their tails at once is then
//! faster than keeping any index up to date, because stores are what limits the walk.

use super::{
    Vertex, after,
    simd::{BLOCK, ByteCompare},
};
use crate::latin::scale;

/// The number of edges of one kind in the largest square.
pub(super) const CAPACITY: usize = 1 << u16::BITS;
/// Leaves room to read a whole block from any place.
const STRIDE: usize = CAPACITY + 2 * BLOCK;

pub(super) struct OpenEdges {
    /// For each kind, the tails and then the heads.
    ends: [Vertex; 6 * STRIDE],
    len: usize,
}

impl OpenEdges {
    /// The number of edges of each kind.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The tail and the head of an edge.
    #[inline(always)]
    pub(super) fn get(&self, kind: usize, place: u16) -> (Vertex, Vertex) {
        (self.ends[tail_at(kind, place)], self.ends[head_at(kind, place)])
    }

    #[inline(always)]
    pub(super) fn set_tail(&mut self, kind: usize, place: u16, tail: Vertex) {
        self.ends[tail_at(kind, place)] = tail;
    }

    #[inline(always)]
    pub(super) fn set_head(&mut self, kind: usize, place: u16, head: Vertex) {
        self.ends[head_at(kind, place)] = head;
    }

    /// Replaces the list of one kind. The caller gives the other two as many edges.
    pub(super) fn fill(&mut self, kind: usize, edges: impl Iterator<Item = (Vertex, Vertex)>) {
        self.len = 0;
        for edge in edges {
            self.set(kind, self.len as u16, edge);
            self.len += 1;
        }
    }

    /// Adds an edge of `kind` and one of each of the next two kinds.
    #[inline(always)]
    pub(super) fn push(&mut self, kind: usize, edges: [(Vertex, Vertex); 3]) {
        for (steps, edge) in edges.into_iter().enumerate() {
            self.set(after(kind, steps), self.len as u16, edge);
        }
        self.len += 1;
    }

    /// Removes an edge of `kind` and one of each of the next two kinds. The last take their places.
    #[inline(always)]
    pub(super) fn remove(&mut self, kind: usize, places: [u16; 3]) {
        self.len -= 1;
        for (steps, place) in places.into_iter().enumerate() {
            let kind = after(kind, steps);
            self.set(kind, place, self.get(kind, self.len as u16));
        }
    }

    /// The place of an edge that leaves `tail`, picked by `bits`. There must be one.
    #[inline(always)]
    pub(super) fn leaving(
        &self,
        simd: impl ByteCompare,
        kind: usize,
        tail: Vertex,
        bits: u32,
    ) -> u16 {
        if self.len < BLOCK {
            let found = simd.matches(self.block(tail_at(kind, 0)), tail) & ((1 << self.len) - 1);
            return ((found.rotate_right(bits).trailing_zeros().wrapping_add(bits)) % 32) as u16;
        }
        self.find(simd, kind, scale(bits, self.len), tail, None)
    }

    /// The place of an edge, which must be open.
    #[inline(always)]
    pub(super) fn place_of(
        &self,
        simd: impl ByteCompare,
        kind: usize,
        tail: Vertex,
        head: Vertex,
    ) -> u16 {
        self.find(simd, kind, 0, tail, Some(head))
    }

    /// The first edge with these ends from `start` on, going round the end of the list.
    #[inline(always)]
    fn find(
        &self,
        simd: impl ByteCompare,
        kind: usize,
        mut start: usize,
        tail: Vertex,
        head: Option<Vertex>,
    ) -> u16 {
        loop {
            let mut found = simd.matches(self.block(tail_at(kind, start as u16)), tail);
            if let Some(head) = head {
                found &= simd.matches(self.block(head_at(kind, start as u16)), head);
            }
            let skipped = found.trailing_zeros() as usize;
            start += skipped;
            if start >= self.len {
                start = 0;
            } else if skipped < BLOCK {
                return start as u16;
            }
        }
    }

    #[inline(always)]
    fn set(&mut self, kind: usize, place: u16, (tail, head): (Vertex, Vertex)) {
        self.set_tail(kind, place, tail);
        self.set_head(kind, place, head);
    }

    #[inline(always)]
    fn block(&self, start: usize) -> &[Vertex; BLOCK] {
        self.ends[start..].first_chunk().expect("the stride leaves room for a block")
    }
}

#[inline(always)]
fn tail_at(kind: usize, place: u16) -> usize {
    2 * kind * STRIDE + usize::from(place)
}

#[inline(always)]
fn head_at(kind: usize, place: u16) -> usize {
    tail_at(kind, place) + STRIDE
}
