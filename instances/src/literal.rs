//! Variables and literals, numbered densely so that they index vectors.

use std::{fmt, ops::Not};

/// A Boolean variable, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Var(u32);

impl Var {
    /// The most variables that a formula may have. It leaves engines three spare bits in a literal.
    pub const LIMIT: usize = (1 << 28) - 1;

    /// The variable with this index, which must be below [`Var::LIMIT`].
    #[inline]
    pub const fn from_index(index: usize) -> Self {
        debug_assert!(index < Self::LIMIT);
        Self(index as u32)
    }

    /// Its number, from 0.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that holds when this variable has `value`.
    #[inline]
    pub const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }
}

/// A variable or its negation. Its code is twice the variable's index, plus one if negated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Lit(u32);

impl Lit {
    /// The literal that DIMACS writes as `number`, or `None` for 0 and past [`Var::LIMIT`].
    #[inline]
    pub const fn from_dimacs(number: i32) -> Option<Self> {
        let magnitude = number.unsigned_abs() as usize;
        if magnitude == 0 || magnitude > Var::LIMIT {
            return None;
        }
        Some(Var::from_index(magnitude - 1).lit(number > 0))
    }

    /// The number that DIMACS writes for it.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        let magnitude = (self.0 >> 1) as i32 + 1;
        if self.is_positive() { magnitude } else { -magnitude }
    }

    /// The inverse of [`Lit::code`].
    #[inline]
    pub const fn from_code(code: u32) -> Self {
        Self(code)
    }

    /// Its dense number, from 0.
    #[inline]
    pub const fn code(self) -> u32 {
        self.0
    }

    /// Its code, for indexing.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Its variable.
    #[inline]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Whether it is the variable itself rather than its negation.
    #[inline]
    pub const fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_dimacs().fmt(formatter)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
