//! Confirms that the clauses imply each constraint, and that each equation is a sum of those.

use rustc_hash::FxHashSet;
use tailcut_instances::{Cnf, Var};

use crate::{
    bits::Bits,
    specialist::declined::{Declined, confirm},
    xors::Xor,
};

/// Each assignment that violates a constraint must falsify one of its clauses.
pub(super) fn constraints(formula: &Cnf, xors: &[Xor]) -> Result<(), Declined> {
    let is_implied = |xor: &Xor| {
        let rows = 0..1_u32 << xor.variables.len();
        rows.filter(|row| (row.count_ones() % 2 == 1) != xor.is_odd).all(|row| {
            let values = xor.variables.iter().enumerate();
            let false_literals = values.map(|(bit, var)| var.lit(row >> bit & 1 == 0));
            let mut clauses = xor.clauses.iter().map(|&index| formula.clause(index as usize));
            clauses.any(|clause| {
                clause.iter().all(|lit| false_literals.clone().any(|own| own == *lit))
            })
        })
    };
    confirm(xors.iter().all(is_implied), "the clauses do not imply a parity constraint")
}

/// The constraints that `terms` picks must add up to the equation over `variables`.
pub(super) fn sum(
    xors: &[Xor],
    terms: &Bits,
    variables: &[Var],
    is_odd: bool,
) -> Result<(), Declined> {
    let mut unpaired: FxHashSet<Var> = variables.iter().copied().collect();
    for var in terms.ones().flat_map(|index| &xors[index].variables) {
        if !unpaired.remove(var) {
            unpaired.insert(*var);
        }
    }
    let odd_terms = terms.ones().filter(|&index| xors[index].is_odd).count();
    confirm(
        unpaired.is_empty() && (odd_terms % 2 == 1) == is_odd,
        "an equation is no sum of constraints",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{specialist::tests::formula, xors};

    #[test]
    fn a_wrong_constraint_and_a_wrong_sum_are_refused() {
        let formula = formula(&[&[1, 2], &[-1, -2], &[2, -3], &[-2, 3]]);
        let (mut xors, mut both) = (xors::find(&formula), Bits::zeros(2));
        (0..2).for_each(|index| both.set(index, true));
        let ends = [0, 2].map(Var::from_index);
        assert_eq!(constraints(&formula, &xors).and(sum(&xors, &both, &ends, true)), Ok(()));
        assert!(sum(&xors, &both, &ends, false).is_err() && sum(&xors, &both, &[], true).is_err());
        xors[0].is_odd ^= true;
        assert!(constraints(&formula, &xors).is_err());
    }
}
