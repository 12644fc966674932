//! Solving a formula that grows between calls, under assumptions.

use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use super::{Cdcl, Gauss, Options, Searcher, Statistics, Technique};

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
    kept: Vec<Var>,
    preferred: Vec<(Var, Option<bool>)>,
    has_changes: bool,
}

impl Incremental {
    /// An engine with no clauses yet.
    pub fn new(options: Options) -> Self {
        Self::around(options, |options| Cdcl::new(&Cnf::default(), options))
    }

    /// An engine for the clauses together with a system of parity constraints.
    pub(crate) fn with_parities(formula: &Cnf, gauss: Gauss, options: Options) -> Self {
        Self::around(options, |options| Cdcl::with_parities(formula, gauss, options))
    }

    fn around(options: Options, engine: impl FnOnce(Options) -> Cdcl) -> Self {
        // Factoring would use variables that the user may add later.
        let mut options = options.without(Technique::Factor);
        (options.proof, options.is_incremental) = (None, true);
        let engine = engine(options);
        let (assumptions, kept, preferred) = Default::default();
        Self { engine, clauses: Cnf::default(), assumptions, kept, preferred, has_changes: false }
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

    /// From now on, a decision on `var` gives it `value`, or with `None` whichever the search likes.
    pub fn prefer(&mut self, var: Var, value: Option<bool>) {
        self.keep(var);
        self.preferred.push((var, value));
    }

    /// The literals that unit propagation assigns under the assumptions, and whether it ends
    /// without a conflict.
    pub fn propagate(&mut self) -> (Vec<Lit>, bool) {
        // The round that precedes all search is what sets up the watches.
        self.engine.simplify(Budget::UNLIMITED);
        let searcher = self.apply_changes(Budget::UNLIMITED);
        searcher.map(Searcher::propagate_assumptions).unwrap_or_default()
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

    /// Keeps simplification from removing a variable.
    pub(crate) fn keep(&mut self, var: Var) {
        self.note_change(&[var.lit(true)]);
        self.kept.push(var);
    }

    /// Right after `model` was found, also assumes its values of those kept `variables` that do not
    /// follow by propagation. Returns the new assumptions.
    pub(crate) fn assume_values(&mut self, variables: &[Var], model: &Assignment) -> &[Lit] {
        let Some(searcher) = &mut self.engine.searcher else { return &[] };
        let new = searcher.assume_values(variables, model);
        self.assumptions.extend(new);
        new
    }

    /// Hands the waiting changes to the searcher, unless a round of simplification outlasts the budget.
    fn apply_changes(&mut self, budget: Budget) -> Option<&mut Searcher> {
        let variables = self.engine.variables;
        let searcher = self.engine.finish_round(budget)?;
        if std::mem::take(&mut self.has_changes) {
            searcher.extend(variables, &std::mem::take(&mut self.clauses), &self.assumptions);
            searcher.keep(&std::mem::take(&mut self.kept));
            searcher.prefer(&std::mem::take(&mut self.preferred));
        }
        Some(searcher)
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
        self.apply_changes(budget)?;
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
