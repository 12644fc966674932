//! The form of a formula that the simple engines rely on.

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
