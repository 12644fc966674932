//! Lists every model of a formula, projected on some variables, without blocking clauses.
//!
//! It walks a binary tree over those variables, and assumes the path from the root. A model extends
//! the path by the values that do not follow by propagation. The deepest of those whose other value
//! is untried is then flipped. Leaves are disjoint, so no model comes twice, and memory holds only
//! the path and the learned clauses (Gebser, Kaufmann and Schaub 2009).

use tailcut_instances::{Assignment, Lit, Var};
use tailcut_strategies::{Budget, Search, Verdict, Work};

use super::Incremental;

/// Finds models that all differ on a projection.
pub struct Enumerator {
    solver: Incremental,
    projection: Vec<Var>,
    path: Vec<Lit>,
    /// The places in the path whose other value is untried.
    open: Vec<usize>,
    is_exhausted: bool,
}

impl Enumerator {
    /// `solver` holds the formula.
    pub fn new(mut solver: Incremental, projection: Vec<Var>) -> Self {
        projection.iter().for_each(|&var| solver.keep(var));
        Self { solver, projection, path: Vec::new(), open: Vec::new(), is_exhausted: false }
    }

    /// The next model, unless there is none left or the budget is spent first.
    pub fn advance(&mut self, budget: Budget) -> Option<Assignment> {
        while !self.is_exhausted {
            self.solver.assume(&self.path);
            let Verdict::Satisfiable(model) = self.solver.advance(budget, None)? else {
                self.flip();
                continue;
            };
            let known = self.path.len();
            self.path.extend(self.solver.assume_values(&self.projection, &model));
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
