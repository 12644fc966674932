//! Solving a formula that grows between calls, under assumptions.

use std::time::{Duration, Instant};

use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_solver::cdcl::{self, Options};
use tailcut_strategies::{Budget, Search, Verdict, Work};

use crate::{
    Error, Interrupt, Stats, Stop,
    error::Fault,
    search::{checker::ModelChecker, race::SLICE_TICKS},
};

/// A clause-learning solver that keeps what it has learned from one call to the next.
///
/// It runs on the calling thread. Its memory grows with the largest variable, so number them densely.
///
/// ```
/// use tailcut::{Incremental, Reply, Var};
///
/// let [rain, wet, cold] = [0, 1, 2].map(|index| Var::from_index(index).lit(true));
/// let mut solver = Incremental::new();
/// solver.add_clause(&[!rain, wet]);
/// assert!(matches!(solver.solve(&[rain])?, Reply::Satisfiable(model) if model.satisfies(wet)));
///
/// solver.add_clause(&[!wet]);
/// assert_eq!(solver.solve(&[cold, rain])?, Reply::Unsatisfiable(vec![rain]));
/// # Ok::<(), tailcut::Error>(())
/// ```
pub struct Incremental {
    engine: cdcl::Incremental,
    checker: ModelChecker,
    interrupt: Interrupt,
    seconds: f64,
}

/// The result of one call of an [`Incremental`] solver.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// This satisfies the clauses and the assumptions.
    Satisfiable(Assignment),
    /// These of the assumptions, as they were given, cannot all hold. If there are none, the
    /// clauses have no solution at all.
    Unsatisfiable(Vec<Lit>),
    /// The call was stopped. The next one goes on from there.
    Unknown(Stop),
}

/// How much one call may do. By default there is no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    work: Work,
    timeout: Option<Duration>,
}

impl Incremental {
    /// A solver with no clauses yet.
    pub fn new() -> Self {
        Self::with_seed(0)
    }

    /// The same, with another source of random choices.
    pub fn with_seed(seed: u64) -> Self {
        let engine = cdcl::Incremental::new(Options::default().seed(seed));
        Self { engine, checker: ModelChecker::default(), interrupt: Interrupt::new(), seconds: 0.0 }
    }

    /// Adds a clause for good. It may name any variable, new or old.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.engine.add_clause(clause);
        self.checker.add_clause(clause);
    }

    /// From now on, whenever the search decides this variable, it makes `lit` true. A model has the
    /// other value only where the clauses, the assumptions and earlier decisions force it.
    pub fn prefer(&mut self, lit: Lit) {
        self.engine.prefer(lit.var(), Some(lit.is_positive()));
    }

    /// Undoes [`Incremental::prefer`] for a variable.
    pub fn clear_preference(&mut self, var: Var) {
        self.engine.prefer(var, None);
    }

    /// The literals that unit propagation assigns under `assumptions`, beyond those that hold anyway,
    /// and whether it ends without a conflict.
    #[doc(hidden)]
    pub fn propagate(&mut self, assumptions: &[Lit]) -> (Vec<Lit>, bool) {
        self.engine.assume(assumptions);
        self.engine.propagate()
    }

    /// The literals that all calls have propagated.
    #[doc(hidden)]
    pub fn propagations(&self) -> u64 {
        self.engine.statistics().propagations
    }

    /// Searches for a model in which all `assumptions` hold. They last for this call only.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Reply, Error> {
        self.solve_within(assumptions, Limits::new())
    }

    /// The same, within limits.
    pub fn solve_within(&mut self, assumptions: &[Lit], limits: Limits) -> Result<Reply, Error> {
        let start = Instant::now();
        self.engine.assume(assumptions);
        let verdict = self.search(limits, start);
        self.seconds += start.elapsed().as_secs_f64();
        match verdict {
            Ok(Verdict::Satisfiable(model)) => {
                if !self.checker.accepts(&model)
                    || !assumptions.iter().all(|&lit| model.satisfies(lit))
                {
                    return Err(Fault::WrongSolution(
                        "a clause or an assumption is false".to_owned(),
                    )
                    .into());
                }
                Ok(Reply::Satisfiable(model))
            }
            Ok(Verdict::Unsatisfiable) => {
                Ok(Reply::Unsatisfiable(self.engine.failed_assumptions().to_vec()))
            }
            Err(stop) => Ok(Reply::Unknown(stop)),
        }
    }

    /// A flag by which another thread can stop a call. It stops every call until it is cleared.
    pub fn interrupt(&self) -> Interrupt {
        self.interrupt.clone()
    }

    /// From now on, keeps each learned clause of at most `max_length` literals for
    /// [`Incremental::take_learned`]. 0 keeps none.
    pub fn report_learned(&mut self, max_length: usize) {
        self.engine.report_learned(max_length);
    }

    /// The clauses kept since the last call. The added clauses imply each of them.
    pub fn take_learned(&mut self) -> Cnf {
        self.engine.take_learned()
    }

    /// The clauses that were added.
    pub fn clauses(&self) -> &Cnf {
        self.checker.clauses()
    }

    /// The number of variables: up to the largest in any clause or assumption so far.
    pub fn variable_count(&self) -> usize {
        self.engine.variable_count()
    }

    /// The effort of all calls together.
    pub fn stats(&self) -> Stats {
        Stats {
            seconds: self.seconds,
            restarts: self.engine.statistics().restarts,
            work: self.engine.work(),
        }
    }

    fn search(&mut self, limits: Limits, start: Instant) -> Result<Verdict<Assignment>, Stop> {
        let Work { nodes, backtracks, ticks } = self.engine.work() + limits.work;
        let budget =
            Budget::UNLIMITED.until_nodes(nodes).until_backtracks(backtracks).until_ticks(ticks);
        loop {
            let work = self.engine.work();
            if self.interrupt.is_raised() {
                return Err(Stop::Interrupted);
            } else if limits.timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
                return Err(Stop::Timeout);
            } else if budget.is_spent_by(work) {
                return Err(Stop::WorkLimit);
            } else if let Some(verdict) =
                self.engine.advance(budget.until_ticks(work.ticks + SLICE_TICKS), None)
            {
                return Ok(verdict);
            }
        }
    }
}

impl Default for Incremental {
    fn default() -> Self {
        Self::new()
    }
}

impl Limits {
    /// No limits.
    pub fn new() -> Self {
        Self {
            work: Work { nodes: u64::MAX, backtracks: u64::MAX, ticks: u64::MAX },
            timeout: None,
        }
    }

    /// At most this many decisions.
    pub fn nodes(self, nodes: u64) -> Self {
        Self { work: Work { nodes, ..self.work }, ..self }
    }

    /// At most this many conflicts.
    pub fn backtracks(self, backtracks: u64) -> Self {
        Self { work: Work { backtracks, ..self.work }, ..self }
    }

    /// About this many [ticks](Work::ticks): a limit that follows time, and yet repeats.
    pub fn ticks(self, ticks: u64) -> Self {
        Self { work: Work { ticks, ..self.work }, ..self }
    }

    /// About this much time.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}
