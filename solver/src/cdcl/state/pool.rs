//! A growable list for each literal, all in one allocation.
//!
//! A list that outgrows its room moves to the end of the pool. No other list moves, so propagation
//! can walk one list by offset while it pushes to others.
//!
//! The first `len` entries of every span lie within `items`. Only this file changes either, and its
//! unchecked accesses rely on that.

use std::ops::{Index, IndexMut, Range};

use tailcut_instances::Lit;

use super::{DenseMap, prefetch};

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
    room: u32,
}

#[derive(Clone)]
pub struct Pool<T> {
    spans: DenseMap<Lit, Span>,
    items: Vec<T>,
    /// The room that lists have left behind.
    abandoned: usize,
}

impl<T: Copy> Pool<T> {
    pub fn new(variables: usize) -> Self {
        Self { spans: DenseMap::new(variables, Span::default()), items: Vec::new(), abandoned: 0 }
    }

    pub fn grow(&mut self, variables: usize) {
        self.spans.grow(variables, Span::default());
    }

    /// Empties every list and frees its memory.
    pub fn release(&mut self) {
        self.spans.fill(Span::default());
        self.items = Vec::new();
        self.abandoned = 0;
    }

    /// Asks for room for one more item. The pool must be empty, and then be [laid
    /// out](Self::lay_out).
    #[inline]
    pub fn reserve(&mut self, lit: Lit) {
        self.spans[lit].room += 1;
    }

    /// Gives each list the room reserved for it.
    pub fn lay_out(&mut self, filler: T) {
        assert!(self.items.is_empty());
        let mut end = 0;
        for span in self.spans.iter_mut() {
            span.start = end as u32;
            end += span.room as usize;
        }
        self.extend_to(end, filler);
    }

    #[inline(always)]
    pub fn push(&mut self, lit: Lit, item: T) {
        if self.spans[lit].len == self.spans[lit].room {
            self.relocate(lit, item);
        }
        let span = &mut self.spans[lit];
        self.items[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    /// Where the list of `lit` lies, for [`Pool::at`].
    #[inline(always)]
    pub(super) fn offsets(&self, lit: Lit) -> Range<usize> {
        let Span { start, len, .. } = self.spans[lit];
        start as usize..start as usize + len as usize
    }

    #[inline(always)]
    pub fn prefetch(&self, lit: Lit) {
        prefetch(&self.items, self.spans[lit].start as usize);
    }

    /// # Safety
    /// `offset` must be one of a list's [offsets](Self::offsets), and the pool must not have been
    /// released or defragmented since. Pushing does no harm.
    #[inline(always)]
    pub(super) unsafe fn at(&mut self, offset: usize) -> &mut T {
        // SAFETY: the offset was within `items`, which only those two methods shrink.
        unsafe { self.items.get_unchecked_mut(offset) }
    }

    #[inline(always)]
    pub fn truncate(&mut self, lit: Lit, len: usize) {
        let span = &mut self.spans[lit];
        span.len = span.len.min(len as u32);
    }

    #[inline]
    pub fn retain(&mut self, lit: Lit, mut keep: impl FnMut(T) -> bool) {
        let list = &mut self[lit];
        let mut kept = 0;
        for index in 0..list.len() {
            let item = list[index];
            list[kept] = item;
            kept += usize::from(keep(item));
        }
        self.truncate(lit, kept);
    }

    /// Removes the first item that matches, which must exist.
    pub fn remove(&mut self, lit: Lit, matches: impl Fn(&T) -> bool) {
        let list = &mut self[lit];
        let index = list.iter().position(matches).expect("the item is in the list");
        list.copy_within(index + 1.., index);
        self.spans[lit].len -= 1;
    }

    /// Closes the gaps between lists, in place, if they have become a third of the pool.
    pub fn defragment(&mut self) {
        if 3 * self.abandoned <= self.items.len() {
            return;
        }
        let mut order: Vec<u32> = (0..self.spans.len() as u32).collect();
        order.sort_unstable_by_key(|&code| self.spans[Lit::from_code(code)].start);
        let mut end = 0;
        for lit in order.into_iter().map(Lit::from_code) {
            let offsets = self.offsets(lit);
            self.items.copy_within(offsets, end as usize);
            let span = &mut self.spans[lit];
            span.start = end;
            span.room = span.room.min(2 * span.len + 2);
            end += span.room;
        }
        self.items.truncate(end as usize);
        self.abandoned = 0;
    }

    #[cold]
    #[inline(never)]
    fn relocate(&mut self, lit: Lit, filler: T) {
        let (offsets, start) = (self.offsets(lit), self.items.len());
        let room = offsets.len() + offsets.len() / 2 + 2;
        self.abandoned += offsets.len();
        self.items.extend_from_within(offsets);
        self.extend_to(start + room, filler);
        self.spans[lit] = Span { start: start as u32, room: room as u32, ..self.spans[lit] };
    }

    fn extend_to(&mut self, end: usize, filler: T) {
        assert!(u32::try_from(end).is_ok(), "the lists of all literals exceed 2^32 entries");
        self.items.resize(end, filler);
    }
}

impl<T> Index<Lit> for Pool<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, lit: Lit) -> &[T] {
        let Span { start, len, .. } = self.spans[lit];
        // SAFETY: every span lies within `items`.
        unsafe { self.items.get_unchecked(start as usize..start as usize + len as usize) }
    }
}

impl<T> IndexMut<Lit> for Pool<T> {
    #[inline(always)]
    fn index_mut(&mut self, lit: Lit) -> &mut [T] {
        let Span { start, len, .. } = self.spans[lit];
        // SAFETY: every span lies within `items`.
        unsafe { self.items.get_unchecked_mut(start as usize..start as usize + len as usize) }
    }
}
