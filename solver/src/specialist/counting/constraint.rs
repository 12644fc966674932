//! Cardinality constraints, and sums of them.

use tailcut_instances::Lit;

/// Says that at most `bound` of the literals are true. They are sorted, and of distinct variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct AtMost {
    pub literals: Vec<Lit>,
    pub bound: usize,
}

impl AtMost {
    pub fn new(literals: impl IntoIterator<Item = Lit>, bound: usize) -> Self {
        let mut literals: Vec<Lit> = literals.into_iter().collect();
        literals.sort_unstable();
        Self { literals, bound }
    }

    /// Says that at least `bound` of the literals are true.
    pub fn converse(&self) -> Self {
        Self::new(self.literals.iter().map(|&lit| !lit), self.literals.len() - self.bound)
    }

    pub fn is_more_than_a_clause(&self) -> bool {
        self.bound + 1 < self.literals.len()
    }
}

/// A constraint, so many times.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub factor: u64,
    pub constraint: AtMost,
}

/// A sum of constraints that hold with equality, whose left side is a multiple of `modulus` and whose
/// right side is not.
pub(super) struct ModularSum {
    pub modulus: u8,
    pub terms: Vec<Term>,
}
