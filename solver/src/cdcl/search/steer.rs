//! What an incremental user may do between searches: keep variables, prefer values, and propagate.

use tailcut_instances::{Assignment, Lit, Var};

use super::{Searcher, Subscribers};

impl Searcher {
    /// Keeps these variables in the formula for good, so that the search decides their values.
    pub fn keep(&mut self, variables: &[Var]) {
        if variables.iter().any(|&var| self.core.status[var].is_removed) {
            self.backtrack(0);
            self.core
                .restore(variables.iter().copied())
                .into_iter()
                .for_each(|var| self.order.insert(var));
        }
        for &var in variables {
            (self.core.status[var].is_frozen, self.core.status[var].is_kept) = (true, true);
        }
    }

    /// From now on each variable is decided with its value here, or as usual if that is `None`.
    pub fn prefer(&mut self, values: &[(Var, Option<bool>)]) {
        if !values.is_empty() {
            // The decisions of the last call would otherwise be kept.
            self.backtrack(0);
            values.iter().for_each(|&(var, value)| self.phases.prefer(var, value));
        }
    }

    /// Right after `model` was found, also assumes its values of those kept `variables` that do not
    /// follow by propagation. Returns the new assumptions.
    pub fn assume_values(&mut self, variables: &[Var], model: &Assignment) -> &[Lit] {
        let known = self.assumptions.len();
        self.keep_at_most(known as u32);
        self.follow_assumptions();
        for &var in variables {
            if self.core.trail.is_open(var) {
                self.assumptions.push(var.lit(model.value(var)));
                self.follow_assumptions();
            }
        }
        &self.assumptions[known..]
    }

    /// Decides and propagates the assumptions. A model must satisfy them, so there is no conflict.
    fn follow_assumptions(&mut self) {
        loop {
            let _ = self.core.propagate();
            // A parity constraint that implies a unit takes the search back to the root.
            if self.gauss.is_none() || !self.propagate_parities(&mut Subscribers::default()) {
                let Some(&next) = self.assumptions.get(self.core.trail.level() as usize) else {
                    return;
                };
                self.core.trail.decide(next);
            }
        }
    }

    /// Propagates the assumptions one by one. Returns the literals that this assigns beyond the root,
    /// and whether it ends without a conflict.
    pub fn propagate_assumptions(&mut self) -> (Vec<Lit>, bool) {
        self.backtrack(0);
        self.core.propagate_root();
        let mut is_consistent = !self.core.is_refuted();
        for &lit in &self.assumptions {
            is_consistent &= !self.core.trail.is_false(lit);
            if is_consistent {
                self.core.trail.decide(lit);
                is_consistent = self.core.propagate().is_ok();
            }
        }
        let assigned = self.core.trail.literals()[self.core.trail.start_of(1)..].to_vec();
        self.backtrack(0);
        (assigned, is_consistent)
    }
}
