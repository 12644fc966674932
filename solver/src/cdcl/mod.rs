//! Conflict-driven clause learning (CDCL), with inprocessing.
//!
//! | module | job |
//! |---|---|
//! | `state` | the clauses, the trail and propagation |
//! | `search` | the loop: decide, learn, restart, reduce, rephase |
//! | `simplify` | the techniques that run between searches, one a file |
//! | `exchange`, `incremental`, `cubes` | sharing clauses, solving a formula that grows, and cube and conquer |

mod cubes;
mod deadline;
mod exchange;
mod incremental;
mod options;
pub(crate) mod proof;
mod schedule;
mod search;
mod simplify;
mod state;
mod statistics;
mod technique;
#[cfg(test)]
pub(crate) mod tests;

use std::task::Poll;

use tailcut_instances::{Assignment, Cnf};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work, run_seed};

pub(crate) use self::search::{Equation, Gauss, Split};
use self::{
    exchange::Exchange,
    proof::ProofWriter,
    search::{SearchExit, Searcher, Subscribers},
    state::Core,
};
pub use self::{
    incremental::Incremental,
    options::{Options, Restarts},
    proof::{Proof, ProofFormat},
    statistics::{ConflictSums, Statistics},
    technique::{Technique, UnknownTechnique},
};
use crate::coroutine::{Coroutine, QUANTUM};

/// The clause-learning engine.
///
/// ```
/// use tailcut_instances::{Cnf, Var};
/// use tailcut_solver::cdcl::{Cdcl, Options};
/// use tailcut_strategies::{Budget, Search, Verdict};
///
/// let [a, b] = [0, 1].map(|index| Var::from_index(index).lit(true));
/// let mut formula = Cnf::default();
/// formula.add_clause(&[a, b]);
/// formula.add_clause(&[!a]);
/// let verdict = Cdcl::new(&formula, Options::default()).advance(Budget::UNLIMITED, None);
/// assert!(matches!(verdict, Some(Verdict::Satisfiable(model)) if model.satisfies(b)));
/// ```
pub struct Cdcl {
    /// `None` while a round of simplification owns it.
    searcher: Option<Box<Searcher>>,
    round: Option<Coroutine<'static, Box<Searcher>>>,
    subscribers: Subscribers,
    /// The seed of a restart that takes effect when the search goes on.
    restart: Option<u64>,
    work: Work,
    statistics: Statistics,
    variables: usize,
    clauses: usize,
}

impl Cdcl {
    /// Copies a formula. All further work is done, and counted, by [`Search::advance`].
    pub fn new(formula: &Cnf, options: Options) -> Self {
        let variables = formula.variable_count();
        let proof = ProofWriter::new(options.proof.clone(), variables);
        let mut core = Core::new(variables, options, proof);
        core.load(formula);
        Self::around(Box::new(Searcher::new(core)), variables, formula.clause_count())
    }

    /// An engine for the clauses together with a system of parity constraints. It writes no proof.
    pub(crate) fn with_parities(formula: &Cnf, gauss: Gauss, options: Options) -> Self {
        debug_assert!(options.proof.is_none());
        // These two would not see the constraints.
        let options = options.without(Technique::Lucky).without(Technique::Components);
        let mut engine = Self::new(formula, options);
        if let Some(searcher) = &mut engine.searcher {
            searcher.add_parities(gauss);
        }
        engine
    }

    /// Gives the values that it is steering towards, and takes any that are `suggested`. Those become its
    /// phases when it would next return to its own best. It does neither while it is simplifying.
    pub fn trade_phases(&mut self, suggested: &mut Option<Assignment>) -> Option<Assignment> {
        let searcher = self.searcher.as_mut()?;
        suggested.take().into_iter().for_each(|values| searcher.suggest_phases(values));
        Some(searcher.best_phases())
    }

    /// Does the simplification that precedes the search, or finishes a later round of it.
    /// Returns false if the budget ran out first.
    pub fn simplify(&mut self, budget: Budget) -> bool {
        if self.searcher.as_ref().is_some_and(|searcher| !searcher.is_prepared()) {
            self.begin_round();
        }
        self.finish_round(budget).is_some()
    }

    /// Turns it into `count` workers that differ in mode, phase, order and seed, and pass each other
    /// units and short clauses. The first is this engine; the work of the others starts at 0.
    /// They all write to its proof. It first [simplifies](Cdcl::simplify), if that is still to do.
    pub fn fork(self, count: usize) -> Vec<Self> {
        self.fork_with(count, |number| number)
    }

    /// `variant` gives each fork, by its number, the way in which it differs from this engine.
    fn fork_with(mut self, count: usize, variant: impl Fn(usize) -> usize) -> Vec<Self> {
        self.simplify(Budget::UNLIMITED);
        let Some(searcher) = self.searcher.as_mut().filter(|_| count > 1) else {
            return vec![self];
        };
        let Options { seed, worker, .. } = searcher.core.options;
        let mut exchanges = Exchange::between(count, &searcher.core).into_iter();
        self.subscribers.exchange = exchanges.next();
        let others = exchanges.zip(1..).map(|(exchange, number)| {
            let copy = searcher.fork(worker + variant(number), run_seed(!seed, number as u64));
            let engine = Self::around(Box::new(copy), self.variables, self.clauses);
            Self {
                subscribers: Subscribers { exchange: Some(exchange), ..Subscribers::default() },
                ..engine
            }
        });
        let mut workers: Vec<_> = others.collect();
        workers.insert(0, self);
        workers
    }

    /// What it holds and has done, as of the last pause outside simplification.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    fn around(searcher: Box<Searcher>, variables: usize, clauses: usize) -> Self {
        Self {
            work: searcher.work(),
            statistics: searcher.statistics(),
            searcher: Some(searcher),
            round: None,
            subscribers: Subscribers::default(),
            restart: None,
            variables,
            clauses,
        }
    }

    fn begin_round(&mut self) {
        self.round = self.searcher.take().map(|mut searcher| {
            Coroutine::new(async move {
                searcher.run_round().await;
                searcher
            })
        });
    }

    /// Gets the searcher back from the round that has it, if the budget allows.
    fn finish_round(&mut self, budget: Budget) -> Option<&mut Searcher> {
        while let Some(round) = self.round.as_mut().filter(|_| !budget.is_spent_by(self.work)) {
            match round.resume() {
                Poll::Pending => self.work.ticks += QUANTUM,
                Poll::Ready(searcher) => {
                    (self.work, self.statistics) = (searcher.work(), searcher.statistics());
                    (self.searcher, self.round) = (Some(searcher), None);
                }
            }
        }
        self.searcher.as_deref_mut()
    }
}

impl Search for Cdcl {
    type Solution = Assignment;

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Assignment>> {
        loop {
            self.finish_round(budget)?;
            let searcher = self.searcher.as_mut()?;
            if let Some(seed) = self.restart.take() {
                searcher.restart_with(seed);
            }
            let stop = searcher.search(budget, &mut observer, &mut self.subscribers);
            (self.work, self.statistics) = (searcher.work(), searcher.statistics());
            match stop {
                SearchExit::Paused => return None,
                SearchExit::RoundIsDue => self.begin_round(),
                SearchExit::Satisfied => {
                    return Some(Verdict::Satisfiable(searcher.core.model(self.variables)));
                }
                SearchExit::Refuted => return Some(Verdict::Unsatisfiable),
            }
        }
    }

    fn restart(&mut self, seed: u64) {
        self.restart = Some(seed);
    }

    fn work(&self) -> Work {
        self.work
    }

    fn probes(&self) -> Vec<Probe> {
        let (variables, clauses) = (self.variables.max(1) as f64, self.clauses.max(1) as f64);
        vec![
            Probe::new("depth").out_of(variables),
            Probe::new("assigned").out_of(variables),
            Probe::new("learned").out_of(clauses),
            Probe::new("binary").out_of(clauses),
            Probe::new("glue"),
            Probe::new("backjump"),
            Probe::new("propagations"),
        ]
    }
}
