//! Lists every model of a formula, projected on some variables, without blocking clauses.
//!
//! It walks a binary tree over those variables, and assumes the path from the root. A model extends
//! the path by the values that do not follow by propagation. The deepest of those whose other value
//! is untried is then flipped. Leaves are disjoint, so no model comes twice, and memory holds only
//! the path and the learned clauses (Gebser, Kaufmann and Schaub 2009).

use tailcut_instances::{Assignment, Lit};
use tailcut_strategies::{Verdict, Work};

use super::Tandem;

/// Finds models that all differ on a projection.
pub struct Enumerator<'a> {
    solver: Tandem<'a>,
    path: Vec<Lit>,
    /// The places in the path whose other value is untried.
    open: Vec<usize>,
    is_exhausted: bool,
}

impl<'a> Enumerator<'a> {
    /// The projection is on the variables that `solver` may assume.
    pub fn new(solver: Tandem<'a>) -> Self {
        Self { solver, path: Vec::new(), open: Vec::new(), is_exhausted: false }
    }

    /// The next model, unless there is none left or its work reaches `ticks` first.
    pub fn advance(&mut self, ticks: u64) -> Option<Assignment> {
        while !self.is_exhausted {
            let Verdict::Satisfiable(model) = self.solver.advance(&self.path, ticks)? else {
                self.flip();
                continue;
            };
            let known = self.path.len();
            self.path.extend(self.solver.assume_values(&model));
            self.open.extend(known..self.path.len());
            self.flip();
            return Some(model);
        }
        None
    }

    /// Whether it is known that every model has been found.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// All its work so far.
    pub fn work(&self) -> Work {
        self.solver.work()
    }

    fn flip(&mut self) {
        match self.open.pop() {
            Some(place) => {
                self.path.truncate(place + 1);
                self.path[place] = !self.path[place];
            }
            None => self.is_exhausted = true,
        }
    }
}
