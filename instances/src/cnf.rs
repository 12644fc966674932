//! A formula exactly as it was given.

use crate::{Assignment, Lit, XorLines};

/// A formula in conjunctive normal form. Repeated literals and tautologies are kept as given.
///
/// The XOR lines of a file are encoded as further clauses, over further variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    variables: usize,
    literals: Vec<Lit>,
    /// Where each clause ends in `literals`.
    ends: Vec<u32>,
    xors: Option<Box<XorLines>>,
}

impl Cnf {
    /// The most clauses that a file may have.
    pub const CLAUSE_LIMIT: usize = 1_000_000_000;

    /// The most literals that a file may have, over all its clauses.
    pub const LITERAL_LIMIT: usize = 2_000_000_000;

    /// A formula with no clauses yet.
    pub fn with_variables(variables: usize) -> Self {
        Self { variables, ..Self::default() }
    }

    /// Adds a clause, and any variables that it is the first to name.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        // The clause may name a variable of their encoding, which is then one like any other.
        self.xors = None;
        clause.iter().for_each(|&lit| self.push_literal(lit));
        self.close_clause();
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> usize {
        self.ends.len()
    }

    /// The total length of the clauses.
    pub fn literal_count(&self) -> usize {
        self.literals.len()
    }

    /// The clause at `index`, from 0.
    #[inline]
    pub fn clause(&self, index: usize) -> &[Lit] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.literals[start as usize..self.ends[index] as usize]
    }

    /// The clauses, in order.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Lit]> + Clone {
        (0..self.ends.len()).map(|index| self.clause(index))
    }

    /// Whether every clause has a true literal. XOR lines are checked as they were given, so the
    /// variables of their encoding need no values.
    pub fn is_satisfied_by(&self, assignment: &Assignment) -> bool {
        let is_true = |lit| assignment.satisfies(lit);
        self.plain_clauses().all(|clause| clause.iter().copied().any(is_true))
            && self.xor_lines().is_none_or(|xors| xors.first_false(is_true).is_none())
    }

    /// The XOR lines of the file that it was read from.
    #[doc(hidden)]
    pub fn xor_lines(&self) -> Option<&XorLines> {
        self.xors.as_deref()
    }

    /// The number of variables, without those that encode XOR lines.
    #[doc(hidden)]
    pub fn given_variable_count(&self) -> usize {
        self.xor_lines().map_or(self.variables, |xors| xors.variables)
    }

    /// The clauses, without those that encode XOR lines.
    pub(crate) fn plain_clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses().take(self.xor_lines().map_or(usize::MAX, |xors| xors.clauses))
    }

    /// Encodes XOR lines. Returns false if that would pass a limit.
    pub(crate) fn add_xor_lines(&mut self, lines: Self) -> bool {
        self.xors = XorLines::encode(lines, self).map(Box::new);
        self.xors.is_some()
    }

    /// Adds a literal to the clause that the next `close_clause` ends.
    #[inline]
    pub(crate) fn push_literal(&mut self, lit: Lit) {
        self.declare_variables(lit.var().index() + 1);
        self.literals.push(lit);
    }

    #[inline]
    pub(crate) fn close_clause(&mut self) {
        self.ends.push(u32::try_from(self.literals.len()).expect("fewer than 2^32 literals"));
    }

    pub(crate) fn has_open_clause(&self) -> bool {
        self.ends.last().map_or(0, |&end| end as usize) < self.literals.len()
    }

    #[inline]
    pub(crate) fn declare_variables(&mut self, count: usize) {
        self.variables = self.variables.max(count);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.literals.shrink_to_fit();
        self.ends.shrink_to_fit();
    }
}
