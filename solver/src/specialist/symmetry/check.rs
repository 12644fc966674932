//! Confirms that a map of literals is a symmetry: a permutation that maps each clause to a clause.

use rustc_hash::FxHashSet;
use tailcut_instances::{Cnf, Lit, Var};

use super::permutation::Permutation;
use crate::{
    lists::Lists,
    specialist::declined::{Declined, confirm},
};

pub(super) struct Checker<'a> {
    formula: &'a Cnf,
    clauses: FxHashSet<&'a [Lit]>,
    occurrences: Lists<u32>,
}

impl<'a> Checker<'a> {
    /// The formula's clauses must be sorted.
    pub fn new(formula: &'a Cnf) -> Self {
        Self {
            formula,
            clauses: formula.clauses().collect(),
            occurrences: Lists::occurrences(formula),
        }
    }

    pub fn confirm(&self, map: &Permutation, ticks: &mut usize) -> Result<(), Declined> {
        let mut images: Vec<Var> = map.moved().map(|var| map.image(var.lit(true)).var()).collect();
        images.sort_unstable();
        let is_permutation =
            images.is_sorted_by(|a, b| a < b) && images.into_iter().eq(map.moved());
        confirm(is_permutation, "a symmetry is no permutation")?;
        let literals = map.moved().flat_map(|var| [var.lit(true), var.lit(false)]);
        let mut touched: Vec<u32> =
            literals.flat_map(|lit| &self.occurrences[lit]).copied().collect();
        touched.sort_unstable();
        touched.dedup();
        let mut image = Vec::new();
        let is_kept = touched.into_iter().all(|index| {
            image.clear();
            image.extend(self.formula.clause(index as usize).iter().map(|&lit| map.image(lit)));
            image.sort_unstable();
            *ticks += 6 + image.len();
            self.clauses.contains(&image[..])
        });
        confirm(is_kept, "a symmetry maps a clause to none")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::specialist::tests::{formula, literals};

    #[test]
    fn only_a_permutation_that_keeps_the_clauses_passes() {
        let formula = formula(&[&[1, 2], &[1, -3], &[2, -3], &[4, 5]]);
        let passes = |pairs: &[[i32; 2]]| {
            let map = Permutation::new(pairs.iter().map(|pair| literals(pair).try_into().unwrap()));
            Checker::new(&formula).confirm(&map, &mut 0).is_ok()
        };
        assert!(passes(&[[1, 2], [2, 1]]) && passes(&[[1, -3], [3, -1]]));
        assert!(!passes(&[[1, 3], [3, 1]]) && !passes(&[[1, 4], [4, 1]]));
        assert!(
            !passes(&[[4, 1], [5, 2]]),
            "it maps each clause to a clause, but is not one to one"
        );
    }
}
