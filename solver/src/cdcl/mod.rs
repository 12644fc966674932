//! Conflict-driven clause learning, with inprocessing.
//!
//! | module | job |
//! |---|---|
//! | `state` | the clauses, the trail and propagation |
//! | `search` | the loop: decide, learn, restart, reduce, rephase |
//! | `simplify` | the techniques that run between searches, one a file |
//! | `exchange`, `incremental` | racing, and solving a formula that grows |

mod exchange;
mod incremental;
mod options;
mod pause;
pub(crate) mod proof;
mod schedule;
mod search;
mod simplify;
mod state;
mod technique;

use std::task::Poll;

use tailcut_instances::{Assignment, Cnf};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work, run_seed};

use self::{
    exchange::Exchange,
    pause::{Pausable, QUANTUM},
    proof::ProofWriter,
    search::{Outlets, Solver, Stop},
    state::Core,
};
pub use self::{
    incremental::Incremental,
    options::{Options, Restarts},
    proof::{Proof, ProofFormat},
    technique::{Statistics, Technique, UnknownTechnique},
};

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
    /// The solver, unless `round` has it.
    solver: Option<Box<Solver>>,
    round: Option<Pausable<Box<Solver>>>,
    outlets: Outlets,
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
        Self::around(Box::new(Solver::new(core)), variables, formula.clause_count())
    }

    /// Does the simplification that precedes the search, or finishes a later round of it.
    /// Returns false if the budget ran out first.
    pub fn simplify(&mut self, budget: Budget) -> bool {
        if self.solver.as_ref().is_some_and(|solver| !solver.is_prepared()) {
            self.begin_round();
        }
        self.finish_round(budget).is_some()
    }

    /// Turns it into `count` racers that differ in mode, phase, order and seed, and pass each other
    /// units and short clauses. The first is this engine; the work of the others starts at 0.
    /// They all write to its proof. It first [simplifies](Cdcl::simplify), if that is still to do.
    pub fn fork(mut self, count: usize) -> Vec<Self> {
        self.simplify(Budget::UNLIMITED);
        let Some(solver) = self.solver.as_mut().filter(|_| count > 1) else { return vec![self] };
        let Options { seed, racer, .. } = solver.core.options;
        let mut exchanges = Exchange::between(count, &solver.core).into_iter();
        self.outlets.exchange = exchanges.next();
        let others = exchanges.zip(1..).map(|(exchange, number)| {
            let copy = solver.fork(racer + number, run_seed(!seed, number as u64));
            let engine = Self::around(Box::new(copy), self.variables, self.clauses);
            Self { outlets: Outlets { exchange: Some(exchange), ..Outlets::default() }, ..engine }
        });
        let mut racers: Vec<_> = others.collect();
        racers.insert(0, self);
        racers
    }

    /// What it holds and has done, as of the last pause outside simplification.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    fn around(solver: Box<Solver>, variables: usize, clauses: usize) -> Self {
        Self {
            work: solver.work(),
            statistics: solver.core.statistics,
            solver: Some(solver),
            round: None,
            outlets: Outlets::default(),
            restart: None,
            variables,
            clauses,
        }
    }

    fn begin_round(&mut self) {
        self.round = self.solver.take().map(|mut solver| {
            Pausable::new(async move {
                solver.run_round().await;
                solver
            })
        });
    }

    /// Gets the solver back from the round that has it, if the budget allows.
    fn finish_round(&mut self, budget: Budget) -> Option<&mut Solver> {
        while let Some(round) = self.round.as_mut().filter(|_| !budget.is_spent_by(self.work)) {
            match round.resume() {
                Poll::Pending => self.work.ticks += QUANTUM,
                Poll::Ready(solver) => {
                    (self.work, self.statistics) = (solver.work(), solver.core.statistics);
                    (self.solver, self.round) = (Some(solver), None);
                }
            }
        }
        self.solver.as_deref_mut()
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
            let solver = self.solver.as_mut()?;
            if let Some(seed) = self.restart.take() {
                solver.restart_with(seed);
            }
            let stop = solver.search(budget, &mut observer, &mut self.outlets);
            (self.work, self.statistics) = (solver.work(), solver.core.statistics);
            match stop {
                Stop::Paused => return None,
                Stop::RoundIsDue => self.begin_round(),
                Stop::Satisfied => {
                    return Some(Verdict::Satisfiable(solver.core.model(self.variables)));
                }
                Stop::Refuted => return Some(Verdict::Unsatisfiable),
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
