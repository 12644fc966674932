//! Solving a formula that grows between calls, under assumptions.

use tailcut_instances::{Assignment, Cnf, Lit};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use super::{Cdcl, Options, Statistics, Technique};

/// A [`Cdcl`] engine that takes more clauses, variables and assumptions at any time, and keeps what
/// it has learned. It writes no proof.
///
/// ```
/// use tailcut_instances::Var;
/// use tailcut_solver::cdcl::{Incremental, Options};
/// use tailcut_strategies::{Budget, Search, Verdict};
///
/// let [a, b, c] = [0, 1, 2].map(|index| Var::from_index(index).lit(true));
/// let mut solver = Incremental::new(Options::default());
/// solver.add_clause(&[!a, b]);
/// solver.assume(&[a, c, !b]);
/// assert_eq!(solver.advance(Budget::UNLIMITED, None), Some(Verdict::Unsatisfiable));
/// assert_eq!(solver.failed_assumptions(), [a, !b]);
/// ```
pub struct Incremental {
    engine: Cdcl,
    /// Changes wait here, since the engine may be paused in the middle of simplifying.
    clauses: Cnf,
    assumptions: Vec<Lit>,
    has_changes: bool,
}

impl Incremental {
    /// An engine with no clauses yet.
    pub fn new(options: Options) -> Self {
        // Factoring would use variables that the user may add later.
        let mut options = options.without(Technique::Factor);
        (options.proof, options.is_incremental) = (None, true);
        let engine = Cdcl::new(&Cnf::default(), options);
        Self { engine, clauses: Cnf::default(), assumptions: Vec::new(), has_changes: false }
    }

    /// Adds a clause, and any variables that it is the first to name.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.note_change(clause);
        self.clauses.add_clause(clause);
        self.engine.clauses += 1;
    }

    /// Makes sure that there are `count` variables, so that a model gives a value to each.
    pub fn reserve_variables(&mut self, count: usize) {
        self.has_changes |= count > self.engine.variables;
        self.engine.variables = self.engine.variables.max(count);
    }

    /// Replaces the assumptions. They hold until they are replaced again.
    pub fn assume(&mut self, assumptions: &[Lit]) {
        if assumptions != self.assumptions {
            self.note_change(assumptions);
            assumptions.clone_into(&mut self.assumptions);
        }
    }

    /// After an unsatisfiable verdict, assumptions that cannot all hold, sorted by variable.
    /// If there are none, the clauses alone are unsatisfiable.
    pub fn failed_assumptions(&self) -> &[Lit] {
        self.engine.searcher.as_ref().map_or(&[], |searcher| searcher.failed_assumptions())
    }

    /// From now on, keeps a copy of each learned clause of up to `max_length` literals. 0 stops
    /// that.
    pub fn report_learned(&mut self, max_length: usize) {
        self.engine.subscribers.max_reported = max_length;
    }

    /// The copies since the last call. They follow from the clauses, whatever the assumptions were.
    pub fn take_learned(&mut self) -> Cnf {
        std::mem::take(&mut self.engine.subscribers.reported)
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.engine.variables
    }

    /// What it holds and has done.
    pub fn statistics(&self) -> Statistics {
        self.engine.statistics()
    }

    fn note_change(&mut self, literals: &[Lit]) {
        self.has_changes = true;
        self.reserve_variables(literals.iter().map(|lit| lit.var().index() + 1).max().unwrap_or(0));
    }
}

impl Search for Incremental {
    type Solution = Assignment;

    fn advance(
        &mut self,
        budget: Budget,
        observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Assignment>> {
        if self.has_changes {
            let variables = self.engine.variables;
            let searcher = self.engine.finish_round(budget)?;
            searcher.extend(variables, &std::mem::take(&mut self.clauses), &self.assumptions);
            self.has_changes = false;
        }
        self.engine.advance(budget, observer)
    }

    fn restart(&mut self, seed: u64) {
        self.engine.restart(seed);
    }

    fn work(&self) -> Work {
        self.engine.work()
    }

    fn probes(&self) -> Vec<Probe> {
        self.engine.probes()
    }
}
