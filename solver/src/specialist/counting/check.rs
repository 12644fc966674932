//! Confirms, in whole numbers, that a sum of constraints cannot hold, and by unit propagation that the
//! clauses imply each of them.

use tailcut_instances::{Cnf, Lit};

use super::constraint::{AtMost, ModularSum, Term};
use crate::{
    coroutine::Meter,
    counters::Counters,
    lists::Lists,
    specialist::declined::{Declined, confirm},
};

/// The sum's left side must exceed its right side under every assignment.
pub(super) async fn linear_sum(
    formula: &Cnf,
    terms: &[Term],
    meter: &mut Meter,
) -> Result<(), Declined> {
    let Sum { coefficients, bound } = Sum::of(terms, formula.variable_count());
    let least: i128 = coefficients.iter().filter(|&&coefficient| coefficient < 0).sum();
    confirm(least > bound, "a sum of constraints can hold")?;
    let constraints: Vec<AtMost> = terms.iter().map(|term| term.constraint.clone()).collect();
    are_implied(formula, &constraints, meter).await
}

pub(super) async fn modular_sum(
    formula: &Cnf,
    sum: &ModularSum,
    meter: &mut Meter,
) -> Result<(), Declined> {
    let Sum { coefficients, bound } = Sum::of(&sum.terms, formula.variable_count());
    let is_multiple = |number: &i128| number % i128::from(sum.modulus) == 0;
    confirm(
        coefficients.iter().all(is_multiple) && !is_multiple(&bound),
        "a sum of equations can hold",
    )?;
    let both_ways = |term: &Term| [term.constraint.clone(), term.constraint.converse()];
    let constraints: Vec<AtMost> = sum.terms.iter().flat_map(both_ways).collect();
    are_implied(formula, &constraints, meter).await
}

/// A sum of constraints over variables, where a negative literal counts as 1 less its variable.
struct Sum {
    coefficients: Vec<i128>,
    bound: i128,
}

impl Sum {
    fn of(terms: &[Term], variables: usize) -> Self {
        let mut sum = Self { coefficients: vec![0; variables], bound: 0 };
        for Term { factor, constraint } in terms {
            let factor = i128::from(*factor);
            sum.bound += factor * constraint.bound as i128;
            for lit in &constraint.literals {
                sum.coefficients[lit.var().index()] +=
                    if lit.is_positive() { factor } else { -factor };
                sum.bound -= if lit.is_positive() { 0 } else { factor };
            }
        }
        sum
    }
}

async fn are_implied(
    formula: &Cnf,
    constraints: &[AtMost],
    meter: &mut Meter,
) -> Result<(), Declined> {
    let mut search = Search {
        formula,
        occurrences: Lists::occurrences(formula),
        counters: Counters::new(formula),
    };
    for AtMost { literals, bound } in constraints {
        confirm(
            !search.can_make_true(bound + 1, literals),
            "the clauses do not imply a constraint",
        )?;
        meter.spend(std::mem::take(&mut search.counters.ticks) as usize).await;
    }
    Ok(())
}

struct Search<'a> {
    formula: &'a Cnf,
    occurrences: Lists<u32>,
    counters: Counters,
}

impl Search<'_> {
    /// Whether some `count` of the literals can be true without a conflict in unit propagation.
    fn can_make_true(&mut self, count: usize, literals: &[Lit]) -> bool {
        // For a long clause, the recursion would be as deep as that is long.
        if count == literals.len() {
            return self.under(literals, |_| true);
        }
        count == 0
            || (0..(literals.len() + 1).saturating_sub(count)).any(|first| {
                let rest = &literals[first + 1..];
                self.under(&literals[first..=first], |search| search.can_make_true(count - 1, rest))
            })
    }

    /// What `then` says once the literals are true, or false if they lead to a conflict.
    fn under(&mut self, literals: &[Lit], then: impl FnOnce(&mut Self) -> bool) -> bool {
        let Self { formula, occurrences, counters } = self;
        let kept = counters.trail.len();
        let holds = literals.iter().all(|&lit| {
            if counters.is_open(lit.var()) {
                counters.assign(lit, formula, occurrences);
            }
            counters.is_true(lit)
        }) && counters.propagate(formula, occurrences).is_ok()
            && then(self);
        self.counters.backtrack(kept, &self.occurrences);
        holds
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::specialist::tests::{finish, formula, literals};

    fn terms(constraints: &[(&[i32], usize)]) -> Vec<Term> {
        let term = |&(numbers, bound)| Term {
            factor: 1,
            constraint: AtMost::new(literals(numbers), bound),
        };
        constraints.iter().map(term).collect()
    }

    #[test]
    fn a_sum_needs_every_pigeon_and_every_exclusion() {
        let clauses: [&[i32]; 9] = [
            &[1, 2],
            &[3, 4],
            &[5, 6],
            &[-1, -3],
            &[-1, -5],
            &[-3, -5],
            &[-2, -4],
            &[-2, -6],
            &[-4, -6],
        ];
        let sum = terms(&[
            (&[-1, -2], 1),
            (&[-3, -4], 1),
            (&[-5, -6], 1),
            (&[1, 3, 5], 1),
            (&[2, 4, 6], 1),
        ]);
        let check = |clauses: &[&[i32]], sum: &[Term]| {
            finish(linear_sum(&formula(clauses), sum, &mut Meter::default())).is_ok()
        };
        assert!(check(&clauses, &sum));
        assert!(
            !check(&clauses, &sum[1..])
                && !check(&clauses[..8], &sum)
                && !check(&clauses[1..], &sum)
        );
    }

    #[test]
    fn an_odd_cycle_has_no_perfect_matching_and_an_even_one_has() {
        let check = |pairs: &[&[i32]], modulus, is_exact: bool| {
            let converses: Vec<_> =
                pairs.iter().filter(|_| is_exact).map(|pair| [-pair[0], -pair[1]]).collect();
            let clauses: Vec<_> =
                pairs.iter().copied().chain(converses.iter().map(|pair| &pair[..])).collect();
            let sum = ModularSum {
                modulus,
                terms: terms(&Vec::from_iter(pairs.iter().map(|&pair| (pair, 1)))),
            };
            finish(modular_sum(&formula(&clauses), &sum, &mut Meter::default())).is_ok()
        };
        let triangle: [&[i32]; 3] = [&[1, 2], &[2, 3], &[1, 3]];
        assert!(
            check(&triangle, 2, true) && !check(&triangle, 3, true) && !check(&triangle, 2, false)
        );
        assert!(!check(&[&[1, 2], &[2, 3], &[3, 4], &[1, 4]], 2, true));
    }
}
