//! Values of variables, a bit each, so that even the most that a header may promise take 32 MiB.

use crate::{Lit, Var};

/// A value for each variable. Variables past its end are false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assignment {
    variables: usize,
    bits: Vec<u64>,
}

impl Assignment {
    /// The value of a variable.
    #[inline]
    pub fn value(&self, var: Var) -> bool {
        self.bits.get(var.index() / 64).is_some_and(|word| word >> (var.index() % 64) & 1 == 1)
    }

    /// Whether a literal is true.
    #[inline]
    pub fn satisfies(&self, lit: Lit) -> bool {
        self.value(lit.var()) == lit.is_positive()
    }

    /// The true literal of each variable, in order.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = Lit> {
        (0..self.variables).map(Var::from_index).map(|var| var.lit(self.value(var)))
    }

    /// Adds false variables until there are `variables`.
    #[doc(hidden)]
    pub fn grow(&mut self, variables: usize) {
        self.variables = self.variables.max(variables);
        self.bits.resize(self.variables.div_ceil(64), 0);
    }

    /// Makes a literal of one of its variables true.
    #[doc(hidden)]
    #[inline]
    pub fn set(&mut self, lit: Lit) {
        let (word, bit) = (&mut self.bits[lit.var().index() / 64], lit.var().index() % 64);
        *word = *word & !(1 << bit) | u64::from(lit.is_positive()) << bit;
    }

    /// Its true literals that are false in `other`.
    #[doc(hidden)]
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = Lit> {
        let word = |own: &Self, index: usize| own.bits.get(index).copied().unwrap_or(0);
        (0..self.bits.len().max(other.bits.len())).flat_map(move |index| {
            let mut left = word(self, index) ^ word(other, index);
            std::iter::from_fn(move || {
                let var = Var::from_index(
                    64 * index + (left != 0).then(|| left.trailing_zeros())? as usize,
                );
                left &= left - 1;
                Some(var.lit(self.value(var)))
            })
        })
    }

    pub(crate) fn all_false(variables: usize) -> Self {
        Self { variables, bits: vec![0; variables.div_ceil(64)] }
    }

    pub(crate) fn set_true(&mut self, var: Var) {
        self.bits[var.index() / 64] |= 1 << (var.index() % 64);
    }
}

impl FromIterator<bool> for Assignment {
    fn from_iter<I: IntoIterator<Item = bool>>(values: I) -> Self {
        let mut assignment = Self::default();
        for (index, value) in values.into_iter().enumerate() {
            assignment.variables += 1;
            assignment.bits.resize(index / 64 + 1, 0);
            assignment.bits[index / 64] |= u64::from(value) << (index % 64);
        }
        assignment
    }
}
