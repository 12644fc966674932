//! Checks the models of a growing formula, at a cost that follows how much they differ.
//!
//! Each clause has a witness: one of its literals that the last model made true. So only the clauses
//! whose witness has changed need a look. The search for another goes round the clause, and comes to rest
//! on a literal that stays true, such as the negation of a retired activation literal.

use tailcut_instances::{Assignment, Cnf, Lit};

#[derive(Default)]
pub(crate) struct ModelChecker {
    /// The clauses as they were given.
    clauses: Cnf,
    last_model: Assignment,
    /// For each literal, the clauses whose witness it is.
    witnessed: Vec<Vec<Place>>,
    /// All other clauses.
    unwitnessed: Vec<Place>,
}

/// A clause, and the position in it at which the last search for a witness ended.
#[derive(Clone, Copy)]
struct Place {
    clause: u32,
    position: u32,
}

impl ModelChecker {
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.unwitnessed.push(Place { clause: self.clauses.clause_count() as u32, position: 0 });
        self.clauses.add_clause(clause);
    }

    pub fn clauses(&self) -> &Cnf {
        &self.clauses
    }

    /// Whether `model` satisfies every clause.
    pub fn accepts(&mut self, model: &Assignment) -> bool {
        self.witnessed.resize_with(2 * self.clauses.variable_count(), Vec::new);
        for lit in self.last_model.differences(model) {
            if let Some(places) = self.witnessed.get_mut(lit.index()) {
                self.unwitnessed.append(places);
            }
        }
        self.last_model.clone_from(model);
        self.unwitnessed.retain(|&place| {
            let (clause, start) =
                (self.clauses.clause(place.clause as usize), place.position as usize);
            let found =
                (start..clause.len()).chain(0..start).find(|&at| model.satisfies(clause[at]));
            let file = |at: usize| {
                self.witnessed[clause[at].index()].push(Place { position: at as u32, ..place })
            };
            found.map(file).is_none()
        });
        self.unwitnessed.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use tailcut_instances::Var;

    use super::*;

    #[test]
    fn it_agrees_with_reading_every_clause_whatever_came_before() {
        let (random, mut verdicts) =
            (&mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1), [0; 2]);
        for _ in 0..200 {
            let mut checker = ModelChecker::default();
            for _ in 0..12 {
                let lit = |_| Var::from_index(random.random_range(0..140)).lit(random.random());
                checker.add_clause(&Vec::from_iter((0..3).map(lit)));
                let model =
                    (0..random.random_range(0..200)).map(|_| random.random::<bool>()).collect();
                let expected = checker.clauses().is_satisfied_by(&model);
                assert_eq!(checker.accepts(&model), expected);
                verdicts[usize::from(expected)] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
    }
}
