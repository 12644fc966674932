//! Dense numbers for the variables of a sparse formula.
//!
//! An engine spends a hundred bytes or so on every variable up to the largest, used or not. So a
//! file of 30 bytes that names variable 200,000,000 must be renumbered before it is searched.

use crate::{Assignment, Cnf, Lit, Var};

/// Up to this many unused variables cost an engine only megabytes, so the formula is not copied.
const HARMLESS_UNUSED: usize = 1 << 16;

/// The way back from a formula that [`Cnf::renumbered`] made to the original.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Renumbering {
    /// The original of each dense variable, in ascending order.
    originals: Vec<Var>,
    original_count: usize,
}

impl Cnf {
    /// Whether most of its variables are unused, and they are many.
    #[doc(hidden)]
    pub fn is_sparse(&self) -> bool {
        self.variable_count() > self.literal_count() + HARMLESS_UNUSED
    }

    /// The same clauses over only the variables that they name, if most variables are unused.
    ///
    /// It returns `None` at once for an ordinary formula. Otherwise time and memory depend on the
    /// length of the formula, and not on how large its numbers are.
    pub fn renumbered(&self) -> Option<(Cnf, Renumbering)> {
        if !self.is_sparse() {
            return None;
        }
        let mut originals: Vec<_> = self.clauses().flatten().map(|lit| lit.var()).collect();
        originals.sort_unstable();
        originals.dedup();
        let renumbering = Renumbering { originals, original_count: self.variable_count() };
        let mut dense = Cnf::default();
        for clause in self.clauses() {
            clause.iter().for_each(|&lit| dense.push_literal(renumbering.dense(lit)));
            dense.close_clause();
        }
        Some((dense, renumbering))
    }
}

impl Renumbering {
    /// The dense form of a literal whose variable is in a clause.
    #[doc(hidden)]
    pub fn dense(&self, original: Lit) -> Lit {
        let index = self.originals.partition_point(|&var| var < original.var());
        Var::from_index(index).lit(original.is_positive())
    }

    /// The original of a dense literal. Variables that an engine added follow the original's last.
    pub fn original(&self, dense: Lit) -> Lit {
        let index = dense.var().index();
        let added = || Var::from_index(self.original_count + index - self.originals.len());
        self.originals.get(index).copied().unwrap_or_else(added).lit(dense.is_positive())
    }

    /// The model of the original that a model of the dense formula stands for.
    pub fn restore(&self, dense: &Assignment) -> Assignment {
        let mut model = Assignment::all_false(self.original_count);
        for (index, &var) in self.originals.iter().enumerate() {
            if dense.value(Var::from_index(index)) {
                model.set_true(var);
            }
        }
        model
    }
}
