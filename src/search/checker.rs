//! Checks the models of a growing formula, at a cost that follows its live clauses.
//!
//! Some literals are pinned, and every model must make them true. A clause that has a pinned
//! literal then needs no check of its own. The engine suggests what to pin, but is not trusted:
//! a wrong suggestion can only make a check fail.

use tailcut_instances::{Assignment, Cnf, Lit};

#[derive(Default)]
pub(crate) struct ModelChecker {
    /// The clauses as they were given.
    clauses: Cnf,
    /// The indices of those that had no pinned literal when last looked at.
    live: Vec<usize>,
    is_pinned: Assignment,
    pinned_values: Assignment,
    pinned_count: usize,
}

impl ModelChecker {
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.live.push(self.clauses.clause_count());
        self.clauses.add_clause(clause);
    }

    pub fn clauses(&self) -> &Cnf {
        &self.clauses
    }

    /// Whether `model` satisfies every clause. `fixed` lists literals that all models are said to
    /// share, starting with those of the last call.
    pub fn accepts(&mut self, model: &Assignment, fixed: &[Lit]) -> bool {
        self.is_pinned.grow(model.literals().len());
        self.pinned_values.grow(model.literals().len());
        fixed.iter().skip(self.pinned_count).for_each(|&lit| self.pin(lit));
        self.pinned_count = fixed.len();
        let mut holds = model.agrees_with(&self.pinned_values, &self.is_pinned);
        // Where the model agrees with the pins, a pinned literal of a clause is a true one.
        self.live.retain(|&index| {
            let (mut is_satisfied, mut is_dead) = (false, false);
            for &lit in self.clauses.clause(index) {
                let is_true = model.satisfies(lit);
                is_satisfied |= is_true;
                is_dead |= is_true & self.is_pinned.value(lit.var());
            }
            holds &= is_satisfied;
            !(holds && is_dead)
        });
        holds
    }

    /// A pin is never changed, since clauses may have been dropped for it.
    fn pin(&mut self, lit: Lit) {
        if !self.is_pinned.value(lit.var()) {
            self.is_pinned.set(lit.var().lit(true));
            self.pinned_values.set(lit);
        }
    }
}

#[cfg(test)]
mod tests {
    use tailcut_instances::Var;

    use super::*;

    #[test]
    fn a_retired_clause_is_not_read_again_and_yet_no_wrong_model_passes() {
        let [active, a, b] = [0, 1, 2].map(|index| Var::from_index(index).lit(true));
        let model = |values: [u8; 3]| values.into_iter().map(|value| value == 1).collect();
        let mut checker = ModelChecker::default();
        checker.add_clause(&[a, !active]);
        checker.add_clause(&[a, b]);
        assert!(!checker.accepts(&model([1, 0, 1]), &[]));
        checker.add_clause(&[!active]);
        assert!(checker.accepts(&model([0, 0, 1]), &[!active]));
        assert_eq!(checker.live, [1]);

        assert!(!checker.accepts(&model([0, 0, 0]), &[!active]));
        assert!(!checker.accepts(&model([1, 1, 1]), &[!active]));
        assert!(!checker.accepts(&model([1, 1, 1]), &[!active, active]));
        assert!(checker.accepts(&model([0, 1, 0]), &[!active, active]));
    }
}
