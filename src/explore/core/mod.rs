//! Why a problem has no solution: a part of it that has none either.
//!
//! Each search reports every smaller core that it finds. Unless it returns why it stopped, the last is
//! minimal: it has a solution without any one of its members.

mod formula;
mod rotation;
mod square;

pub(crate) use formula::of_formula;
pub(crate) use square::of_square;
use tailcut_instances::{Lit, Problem, Square};

/// An unsatisfiable core.
pub(crate) enum Core {
    Clauses {
        /// In order. The XOR lines are numbered after the plain clauses.
        indices: Vec<usize>,
        assumptions: Vec<Lit>,
    },
    /// The square with only some of its givens.
    Givens(Square),
}

impl Core {
    /// All of a problem, and the assumptions under which it has no solution.
    pub fn whole(problem: &Problem, assumptions: &[Lit]) -> Self {
        match problem {
            Problem::Cnf(cnf) => Self::Clauses {
                indices: (0..formula::lines(cnf).count()).collect(),
                assumptions: assumptions.to_vec(),
            },
            Problem::Square(square) => Self::Givens(square.clone()),
        }
    }
}
