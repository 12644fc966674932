//! The form of a formula that the simple engines rely on.

use std::collections::HashSet;

use tailcut_instances::{Cnf, Lit};

/// The same formula without tautologies, and with each literal at most once in a clause.
pub(crate) fn tidied(formula: &Cnf) -> Cnf {
    let mut tidy = Cnf::with_variables(formula.variable_count());
    let mut literals: Vec<Lit> = Vec::new();
    for clause in formula.clauses() {
        clause.clone_into(&mut literals);
        literals.sort_unstable();
        literals.dedup();
        if literals.array_windows().all(|[first, second]| first.var() != second.var()) {
            tidy.add_clause(&literals);
        }
    }
    tidy
}

/// The same formula with only the first of each set of identical clauses.
pub(crate) fn without_duplicates(formula: &Cnf) -> Cnf {
    let (mut distinct, mut seen) = (Cnf::with_variables(formula.variable_count()), HashSet::new());
    formula
        .clauses()
        .filter(|&clause| seen.insert(clause))
        .for_each(|clause| distinct.add_clause(clause));
    distinct
}
