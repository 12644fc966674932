//! Adds "at most one" to a choice, where that loses no satisfiability.
//!
//! Of the true literals of a clause that are in no other clause, all but one can be made false. The
//! solutions in which that is done are mapped to each other by every symmetry, so lex-leader constraints
//! still keep one. Together, the two fix the first row's choice to the first column, and so on.

use tailcut_instances::{Cnf, Lit, Var};

/// Adds a sequential counter to `formula` for each clause of `projected` with several such literals.
pub(super) fn make_exclusive(projected: &Cnf, formula: &mut Cnf) {
    let mut occurrences = vec![0_u32; 2 * projected.variable_count()];
    projected.clauses().flatten().for_each(|lit| occurrences[lit.index()] += 1);
    // If a literal's negation also occurs only once, making the literal false could give that other
    // clause a second true literal. Such literals are left out.
    let is_free = |lit: &Lit| occurrences[lit.index()] == 1 && occurrences[(!*lit).index()] > 1;
    let choices =
        projected.clauses().map(|clause| Vec::from_iter(clause.iter().copied().filter(is_free)));
    for choice in choices.filter(|choice| choice.len() > 2) {
        let mut any_earlier = choice[0];
        for &lit in &choice[1..] {
            let any = Var::from_index(formula.variable_count()).lit(true);
            for binary in [[!any_earlier, !lit], [!any_earlier, any], [!lit, any]] {
                formula.add_clause(&binary);
            }
            any_earlier = any;
        }
    }
}
