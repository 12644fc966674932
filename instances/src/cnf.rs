//! A formula exactly as it was given, and the assignments that are checked against it.

use crate::{Lit, Var};

/// A formula in conjunctive normal form. Repeated literals and tautologies are kept as given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    variables: usize,
    literals: Vec<Lit>,
    /// Where each clause ends in `literals`.
    ends: Vec<u32>,
}

impl Cnf {
    /// A formula with no clauses yet.
    pub fn with_variables(variables: usize) -> Self {
        Self { variables, ..Self::default() }
    }

    /// Adds a clause, and any variables that it is the first to name.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        for lit in clause {
            self.variables = self.variables.max(lit.var().index() + 1);
        }
        self.literals.extend_from_slice(clause);
        self.ends.push(u32::try_from(self.literals.len()).expect("fewer than 2^32 literals"));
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

    /// Whether every clause has a true literal.
    pub fn is_satisfied_by(&self, assignment: &Assignment) -> bool {
        self.clauses().all(|clause| clause.iter().any(|&lit| assignment.satisfies(lit)))
    }
}

/// A value for each variable. Variables past its end are false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assignment(Vec<bool>);

impl Assignment {
    /// The value of a variable.
    #[inline]
    pub fn value(&self, var: Var) -> bool {
        self.0.get(var.index()).is_some_and(|&value| value)
    }

    /// Whether a literal is true.
    #[inline]
    pub fn satisfies(&self, lit: Lit) -> bool {
        self.value(lit.var()) == lit.is_positive()
    }

    /// The true literal of each variable, in order.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = Lit> {
        self.0.iter().enumerate().map(|(index, &value)| Var::from_index(index).lit(value))
    }
}

impl FromIterator<bool> for Assignment {
    fn from_iter<I: IntoIterator<Item = bool>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}
