//! All clauses of three or more literals, end to end in one vector of 32-bit words.
//!
//! A clause is its length, its [`Header`] and its literals. The first two literals are watched, and
//! a clause that is a reason has its implied literal first. A huge clause has one more word at its
//! end, for the saved search position that does not fit in its header.

use std::ops::{Index, IndexMut, Range};

use tailcut_instances::Lit;

use super::prefetch;

const PREFIX: usize = 2;

/// Whether a clause of `len` literals has more positions than a header can store.
#[inline(always)]
pub(super) fn is_huge(len: usize) -> bool {
    len > Header::SEARCHED as usize
}

/// The words that a clause of `len` literals takes.
#[inline(always)]
fn footprint(len: usize) -> usize {
    PREFIX + len + usize::from(is_huge(len))
}

/// Where a clause starts. The arena trusts it, and reads through it without bounds checks.
///
/// Only `state` can make one. It is valid until the next garbage collection, which rewrites those
/// in watches and reasons. Any other holder must drop its own before it lets the core collect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseRef(pub(super) u32);

impl ClauseRef {
    /// Offsets leave the top bit free, for reasons to tell clauses from literals.
    pub(super) const LIMIT: u32 = (1 << 31) - 1;
    pub const FIRST: Self = Self(0);
    /// Refers to no clause, and is greater than all that do.
    pub const NONE: Self = Self(Self::LIMIT);
}

/// What is known of a clause besides its literals, packed in a word.
#[derive(Clone, Copy)]
pub struct Header(u32);

impl Header {
    /// An original clause, or one that replaces some. It is never deleted for lack of use.
    pub const IRREDUNDANT: Self = Self(0);
    pub const MAX_GLUE: u32 = 127;
    /// A clause's life counts down from this at each reduction, and is renewed when it is used.
    pub const FULL_LIFE: u32 = 31;

    const SEARCHED: u32 = 0xFF;
    const GLUE_SHIFT: u32 = 16;
    const LIFE_SHIFT: u32 = 23;
    const REDUNDANT: u32 = 1 << 28;
    const VIVIFIED: u32 = 1 << 29;
    const GARBAGE: u32 = 1 << 31;

    pub fn learned(glue: u32) -> Self {
        Self(Self::REDUNDANT).with_glue(glue).with_life(Self::FULL_LIFE)
    }

    #[inline(always)]
    pub fn is_garbage(self) -> bool {
        self.0 & Self::GARBAGE != 0
    }

    #[inline(always)]
    pub fn is_redundant(self) -> bool {
        self.0 & Self::REDUNDANT != 0
    }

    /// Whether it is irredundant and not deleted.
    #[inline(always)]
    pub fn is_needed(self) -> bool {
        self.0 & (Self::REDUNDANT | Self::GARBAGE) == 0
    }

    pub fn is_vivified(self) -> bool {
        self.0 & Self::VIVIFIED != 0
    }

    /// Its glue, or LBD: how many decision levels it spans, besides that of its implied literal.
    pub fn glue(self) -> u32 {
        self.0 >> Self::GLUE_SHIFT & Self::MAX_GLUE
    }

    pub fn life(self) -> u32 {
        self.0 >> Self::LIFE_SHIFT & Self::FULL_LIFE
    }

    /// Where, among the unwatched literals, the last search for a new watch ended (Gent 2013).
    #[inline(always)]
    pub(super) fn searched(self) -> usize {
        (self.0 & Self::SEARCHED) as usize
    }

    pub fn with_glue(self, glue: u32) -> Self {
        let rest = self.0 & !(Self::MAX_GLUE << Self::GLUE_SHIFT);
        Self(rest | glue.min(Self::MAX_GLUE) << Self::GLUE_SHIFT)
    }

    pub fn with_life(self, life: u32) -> Self {
        Self(self.0 & !(Self::FULL_LIFE << Self::LIFE_SHIFT) | life << Self::LIFE_SHIFT)
    }

    pub fn with_vivified(self, vivified: bool) -> Self {
        Self(self.0 & !Self::VIVIFIED | if vivified { Self::VIVIFIED } else { 0 })
    }

    #[inline(always)]
    pub(super) fn with_searched(self, position: usize) -> Self {
        debug_assert!(!is_huge(position));
        Self(self.0 & !Self::SEARCHED | position as u32)
    }

    pub(super) fn discarded(self) -> Self {
        Self(self.0 | Self::GARBAGE)
    }
}

#[derive(Clone, Default)]
pub struct Arena {
    /// Lengths and headers are stored as literal codes, so that clauses are plain slices.
    words: Vec<Lit>,
}

impl Arena {
    pub fn push(&mut self, literals: &[Lit], header: Header) -> ClauseRef {
        debug_assert!(literals.len() > 2);
        let clause = self.end();
        let end = self.words.len() + footprint(literals.len());
        assert!(end < ClauseRef::LIMIT as usize, "the clauses exceed 8 GB");
        self.words.extend([literals.len() as u32, header.with_searched(0).0].map(Lit::from_code));
        self.words.extend_from_slice(literals);
        self.words.resize(end, Lit::from_code(0));
        clause
    }

    #[inline(always)]
    pub fn header(&self, clause: ClauseRef) -> Header {
        // SAFETY: a `ClauseRef` is the start of a clause, whose second word is its header.
        Header(unsafe { self.words.get_unchecked(clause.0 as usize + 1) }.code())
    }

    #[inline(always)]
    pub fn set_header(&mut self, clause: ClauseRef, header: Header) {
        // SAFETY: as in `header`.
        *unsafe { self.words.get_unchecked_mut(clause.0 as usize + 1) } = Lit::from_code(header.0);
    }

    /// What [`Header::searched`] is to other clauses, for a huge one.
    pub(super) fn searched(&self, clause: ClauseRef) -> usize {
        self.words[clause.0 as usize + PREFIX + self[clause].len()].index()
    }

    pub(super) fn set_searched(&mut self, clause: ClauseRef, position: usize) {
        debug_assert!(is_huge(self[clause].len()));
        let last = clause.0 as usize + PREFIX + self[clause].len();
        self.words[last] = Lit::from_code(position as u32);
    }

    /// The number of words, those of deleted clauses included.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    /// Every clause, even those that are deleted but not yet collected.
    pub fn all(&self) -> impl Iterator<Item = ClauseRef> {
        let at = |offset| (offset < self.size()).then_some(ClauseRef(offset as u32));
        let next = move |&clause: &ClauseRef| at(clause.0 as usize + footprint(self[clause].len()));
        std::iter::successors(at(0), next)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, clause: ClauseRef) {
        prefetch(&self.words, clause.0 as usize + 1);
    }

    /// Where the next clause will go.
    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    /// Goes through the clauses that are there now, from `start` on.
    pub fn cursor_from(&self, start: ClauseRef) -> Cursor {
        Cursor { next: start, end: self.end() }
    }

    pub fn cursor(&self) -> Cursor {
        self.cursor_from(ClauseRef::FIRST)
    }

    /// Moves a clause down to `to`, cut to its first `len` literals, and returns where it ends.
    pub(super) fn slide(&mut self, clause: ClauseRef, to: ClauseRef, len: usize) -> ClauseRef {
        if len < self[clause].len() {
            self.set_header(clause, self.header(clause).with_searched(0));
        }
        let from = clause.0 as usize;
        self.words.copy_within(from..from + PREFIX + len, to.0 as usize);
        self.words[to.0 as usize] = Lit::from_code(len as u32);
        if is_huge(len) {
            self.set_searched(to, 0);
        }
        ClauseRef(to.0 + footprint(len) as u32)
    }

    pub(super) fn truncate(&mut self, end: ClauseRef) {
        self.words.truncate(end.0 as usize);
    }

    pub(super) fn append(&mut self, other: &Self) {
        self.words.extend_from_slice(&other.words);
        self.words.shrink_to_fit();
    }

    /// Where the literals of a clause lie.
    #[inline(always)]
    fn span(&self, clause: ClauseRef) -> Range<usize> {
        let start = clause.0 as usize + PREFIX;
        // SAFETY: a `ClauseRef` is the start of a clause, whose first word is its length.
        start..start + unsafe { self.words.get_unchecked(clause.0 as usize) }.index()
    }
}

impl Index<ClauseRef> for Arena {
    type Output = [Lit];

    #[inline(always)]
    fn index(&self, clause: ClauseRef) -> &[Lit] {
        // SAFETY: `push` and `slide` store as many literals as the length word says.
        unsafe { self.words.get_unchecked(self.span(clause)) }
    }
}

impl IndexMut<ClauseRef> for Arena {
    #[inline(always)]
    fn index_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let span = self.span(clause);
        // SAFETY: as in `index`.
        unsafe { self.words.get_unchecked_mut(span) }
    }
}

/// An iterator over live clauses that does not borrow the arena, so that its loop may change it.
pub struct Cursor {
    next: ClauseRef,
    end: ClauseRef,
}

impl Cursor {
    #[inline]
    pub fn next(&mut self, arena: &Arena) -> Option<ClauseRef> {
        while self.next < self.end {
            let clause = self.next;
            self.next.0 += footprint(arena[clause].len()) as u32;
            if !arena.header(clause).is_garbage() {
                return Some(clause);
            }
        }
        None
    }
}
