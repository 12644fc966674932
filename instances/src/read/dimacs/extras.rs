//! The lines that extend DIMACS: XOR constraints, and the calls of incremental CNF.

use super::counting::Directives;
use crate::{Cnf, Lit};

/// One `a` line of a `p inccnf` file: a call under assumptions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// How many clauses come before it.
    pub clauses: usize,
    /// What it assumes.
    pub assumptions: Vec<Lit>,
}

#[derive(Default)]
pub(in crate::read) struct Extras {
    pub(super) xors: Cnf,
    /// The `x` lines without a literal. CryptoMiniSat passes over them.
    pub(super) empty_xors: usize,
    pub directives: Directives,
    /// `Some` under the header `p inccnf`.
    pub calls: Option<Vec<Call>>,
}

/// An `x` or `a` line whose closing 0 is still to come. It may wrap, as a clause does.
pub(super) struct Tagged {
    pub line: u64,
    pub literals: Vec<Lit>,
}

impl Extras {
    /// Takes a tagged line that follows so many clauses. No file has both kinds.
    pub(super) fn add(&mut self, Tagged { literals, .. }: Tagged, clauses: usize) {
        match &mut self.calls {
            Some(calls) => calls.push(Call { clauses, assumptions: literals }),
            None if literals.is_empty() => self.empty_xors += 1,
            None => self.xors.add_clause(&literals),
        }
    }
}
