//! Cheap measures of a formula that tell which specialists may beat clause learning on it.

use tailcut_instances::Cnf;

/// Look-ahead propagates most variables at each node, so it only wins on small ones.
const LOOKAHEAD_LITERALS: usize = 50_000;
/// The walk keeps its own copy of the formula, which is not worth the memory for a large structured one.
const WALK_LITERALS: usize = 300_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// Whether its clauses look drawn independently, in which case clause learning is weak.
    pub is_random: bool,
    pub suits_lookahead: bool,
    pub suits_walk: bool,
}

impl Shape {
    pub fn of(formula: &Cnf) -> Self {
        let is_random =
            has_one_length(formula) && has_even_degrees(formula) && !repeats_scopes(formula);
        Self {
            is_random,
            suits_lookahead: formula.literal_count() <= LOOKAHEAD_LITERALS,
            suits_walk: is_random || formula.literal_count() <= WALK_LITERALS,
        }
    }
}

/// Whether nine clauses in ten have the same length, of three or more.
fn has_one_length(formula: &Cnf) -> bool {
    let typical =
        (formula.literal_count() as f64 / formula.clause_count().max(1) as f64).round() as usize;
    let alike = formula.clauses().filter(|clause| clause.len() == typical).count();
    typical >= 3 && 10 * alike >= 9 * formula.clause_count()
}

/// Whether the variables' numbers of occurrences vary at most twice as much as in a random formula.
fn has_even_degrees(formula: &Cnf) -> bool {
    let mut degrees = vec![0_u32; formula.variable_count()];
    formula.clauses().flatten().for_each(|lit| degrees[lit.var().index()] += 1);
    let mean = formula.literal_count() as f64 / degrees.len() as f64;
    let squares: f64 = degrees.iter().map(|&degree| (f64::from(degree) - mean).powi(2)).sum();
    squares / degrees.len() as f64 <= 2.0 * mean
}

/// Whether many clauses have the same variables as another, as those of one gate do.
fn repeats_scopes(formula: &Cnf) -> bool {
    let hash = |index: usize| tailcut_strategies::run_seed(0, index as u64);
    let mut scopes: Vec<u64> = (formula.clauses())
        .map(|clause| clause.iter().fold(0, |scope, lit| scope ^ hash(lit.var().index())))
        .collect();
    scopes.sort_unstable();
    scopes.dedup();
    10 * scopes.len() < 9 * formula.clause_count()
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use tailcut_instances::Var;

    use super::*;

    #[test]
    fn random_clauses_are_told_from_gates() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut independent, mut gates) = (Cnf::default(), Cnf::default());
        for _ in 0..800 {
            let [a, b, c] =
                [(); 3].map(|()| Var::from_index(random.random_range(0..200)).lit(random.random()));
            independent.add_clause(&[a, b, c]);
            [[a, b, c], [a, !b, !c], [!a, b, !c], [!a, !b, c]]
                .iter()
                .for_each(|clause| gates.add_clause(clause));
        }
        assert!(Shape::of(&independent).is_random);
        assert!(!Shape::of(&gates).is_random && !Shape::of(&Cnf::default()).is_random);
    }
}
