//! The partial assignment, in the order it was made, and why each literal is in it.
//!
//! After chronological backtracking a literal may stand later on the trail than its level suggests.
//! Such a literal survives a backtrack to its level, and is then propagated again.

use tailcut_instances::{Lit, Var};

use super::{ClauseRef, DenseMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i8)]
pub enum Value {
    False = -1,
    Open = 0,
    True = 1,
}

/// The other literal of a binary clause, or a longer clause with the top bit set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reason(pub(super) Lit);

impl Reason {
    const LONG: u32 = ClauseRef::LIMIT + 1;
    /// The reason of a decision, and of whatever holds at the root.
    pub const NONE: Self = Self::long(ClauseRef::NONE);

    #[inline(always)]
    pub const fn binary(other: Lit) -> Self {
        Self(other)
    }

    #[inline(always)]
    pub const fn long(clause: ClauseRef) -> Self {
        Self(Lit::from_code(clause.0 | Self::LONG))
    }

    /// The clause in the arena, unless it is binary. Not for [`Reason::NONE`].
    #[inline(always)]
    pub fn clause(self) -> Option<ClauseRef> {
        debug_assert!(self != Self::NONE);
        (self.0.code() & Self::LONG != 0).then_some(ClauseRef(self.0.code() & !Self::LONG))
    }
}

/// How a variable got its value. It is stale while the variable is open.
#[derive(Clone, Copy)]
pub struct Origin {
    pub level: u32,
    pub position: u32,
    pub reason: Reason,
}

#[derive(Clone, Copy)]
struct Frame {
    start: u32,
    decision: Lit,
}

#[derive(Clone, Default)]
pub struct Trail {
    values: DenseMap<Lit, Value>,
    pub(super) origins: DenseMap<Var, Origin>,
    literals: Vec<Lit>,
    frames: Vec<Frame>,
    pub(super) propagated: usize,
    /// How many variables are assigned at the root.
    pub(super) fixed: usize,
    /// How much of the trail no backtrack has touched since [`Trail::take_unchanged`].
    unchanged: usize,
}

impl Trail {
    pub(super) fn grow(&mut self, variables: usize) {
        self.values.grow(variables, Value::Open);
        self.origins.grow(variables, Origin { level: 0, position: 0, reason: Reason::NONE });
        self.literals.reserve(variables - self.literals.len());
    }

    #[inline(always)]
    pub fn value(&self, lit: Lit) -> Value {
        self.values[lit]
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit] == Value::True
    }

    #[inline(always)]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit] == Value::False
    }

    #[inline(always)]
    pub fn is_open(&self, var: Var) -> bool {
        self.values[var.lit(true)] == Value::Open
    }

    #[inline(always)]
    pub fn origin(&self, lit: Lit) -> &Origin {
        &self.origins[lit.var()]
    }

    #[inline(always)]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.origin(lit).level
    }

    /// The current decision level.
    #[inline(always)]
    pub fn level(&self) -> u32 {
        self.frames.len() as u32
    }

    #[inline(always)]
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub fn fixed(&self) -> usize {
        self.fixed
    }

    /// The decision that opened `level`, from 1.
    pub fn decision(&self, level: u32) -> Lit {
        self.frames[level as usize - 1].decision
    }

    /// How long the trail was before `level` was opened, or is now if it has not been.
    pub fn start_of(&self, level: u32) -> usize {
        self.frames
            .get(level as usize - 1)
            .map_or(self.literals.len(), |frame| frame.start as usize)
    }

    /// Opens a level. The literal may be true already, as an assumption can be.
    #[inline]
    pub fn decide(&mut self, decision: Lit) {
        self.frames.push(Frame { start: self.literals.len() as u32, decision });
        if !self.is_true(decision) {
            self.push(decision, self.level(), Reason::NONE);
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, lit: Lit, level: u32, reason: Reason) {
        debug_assert!(self.is_open(lit.var()));
        let position = self.literals.len();
        self.literals.push(lit);
        self.origins[lit.var()] = Origin { level, position: position as u32, reason };
        self.values[lit] = Value::True;
        self.values[!lit] = Value::False;
    }

    /// Undoes every level above `level`, and reports each literal that it frees.
    #[inline]
    pub fn backtrack_with(&mut self, level: u32, mut freed: impl FnMut(Lit)) {
        let start = self.start_of(level + 1);
        self.frames.truncate(level as usize);
        let mut kept = start;
        for position in start..self.literals.len() {
            let lit = self.literals[position];
            let origin = &mut self.origins[lit.var()];
            if origin.level > level {
                self.values[lit] = Value::Open;
                self.values[!lit] = Value::Open;
                freed(lit);
            } else {
                origin.position = kept as u32;
                self.literals[kept] = lit;
                kept += 1;
            }
        }
        self.literals.truncate(kept);
        self.propagated = self.propagated.min(start);
        self.unchanged = self.unchanged.min(start);
    }

    /// How many literals at the start of the trail are the same as at the last call.
    pub fn take_unchanged(&mut self) -> usize {
        std::mem::replace(&mut self.unchanged, self.literals.len())
    }

    pub fn backtrack(&mut self, level: u32) {
        self.backtrack_with(level, |_| ());
    }
}
