//! Why a problem has no solution: a part of it that has none either.

mod formula;
mod rotation;
mod square;

pub(crate) use formula::of_formula;
pub(crate) use square::of_square;
use tailcut_instances::Square;

use crate::Stop;

/// An unsatisfiable core.
pub(crate) struct Core {
    pub part: CorePart,
    /// Why it may not be minimal. Otherwise it has a solution without any one of its members.
    pub stop: Option<Stop>,
}

pub(crate) enum CorePart {
    /// Indices of clauses, in order. The XOR lines are numbered after the plain clauses.
    Clauses(Vec<usize>),
    /// The square with only some of its givens.
    Givens(Square),
}

impl Core {
    /// The number of its clauses or givens.
    pub fn size(&self) -> usize {
        match &self.part {
            CorePart::Clauses(clauses) => clauses.len(),
            CorePart::Givens(square) => square.givens().count(),
        }
    }
}
