//! The assignment: literals fixed on the path, and the literals of the look-ahead under way.
//!
//! A literal is true if its stamp is at least the current one. So moving on to the next stamp
//! takes back a whole look-ahead at once, and fixed literals, which carry the highest stamp, stay.

use tailcut_instances::{Assignment, Lit, Var};

const FIXED: u32 = u32::MAX;

pub(super) struct Values {
    stamps: Vec<u32>,
    now: u32,
    trail: Vec<Lit>,
    positive: usize,
}

impl Values {
    pub fn new(variables: usize) -> Self {
        Self { stamps: vec![0; 2 * variables], now: 1, trail: Vec::new(), positive: 0 }
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.stamps[lit.index()] >= self.now
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.stamps[lit.index()] == FIXED
    }

    #[inline]
    pub fn is_free(&self, var: Var) -> bool {
        !self.is_true(var.lit(true)) & !self.is_true(var.lit(false))
    }

    /// Makes `lit` true until [`Values::retract`].
    #[inline]
    pub fn suppose(&mut self, lit: Lit) {
        self.stamps[lit.index()] = self.now;
    }

    pub fn retract(&mut self) {
        self.now += 1;
        if self.now == FIXED {
            self.stamps.iter_mut().filter(|stamp| **stamp != FIXED).for_each(|stamp| *stamp = 0);
            self.now = 1;
        }
    }

    pub fn fix(&mut self, literals: &[Lit]) {
        for &lit in literals {
            debug_assert!(self.is_free(lit.var()));
            self.stamps[lit.index()] = FIXED;
            self.positive += usize::from(lit.is_positive());
        }
        self.trail.extend_from_slice(literals);
    }

    /// Frees all but the first `kept` fixed literals.
    pub fn backtrack(&mut self, kept: usize) {
        for lit in self.trail.drain(kept..) {
            self.stamps[lit.index()] = 0;
            self.positive -= usize::from(lit.is_positive());
        }
    }

    pub fn fixed_count(&self) -> usize {
        self.trail.len()
    }

    pub fn positive_count(&self) -> usize {
        self.positive
    }

    pub fn assignment(&self) -> Assignment {
        self.stamps.iter().step_by(2).map(|&stamp| stamp == FIXED).collect()
    }
}
