//! Solving a whole problem in one call.

use std::{borrow::Cow, io::Write, num::NonZeroUsize, path::PathBuf, time::Duration};

use tailcut_instances::Problem;
use tailcut_predictor::Model;
use tailcut_solver::cdcl::{self, Proof};
use tailcut_strategies::{Strategy, Unit};

use crate::{
    Engine, Error, Interrupt, OnRestart, Outcome, Prediction, Progress, forecast,
    search::{instance::Instance, monitor::Monitor, solve::Solve},
};

/// Solves formulas and completes Latin squares. Each option has the default of `tailcut solve`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    solve: Solve,
}

/// How a DRAT proof is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofFormat {
    /// One step a line, with literals as in DIMACS
    #[default]
    Text,
    /// The shorter encoding that drat-trim and rate also read
    Binary,
}

impl Solver {
    /// A solver with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The kind of search.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.solve.config.options.engine = engine;
        self
    }

    /// What a restart does to clause learning.
    pub fn on_restart(mut self, on_restart: OnRestart) -> Self {
        self.solve.config.options.on_restart = on_restart;
        self
    }

    /// When to restart.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.solve.config.strategy = strategy;
        self
    }

    /// What the strategy's cutoffs count: by default backtracks, seconds if the strategy has a time
    /// in it, or the unit of its model.
    pub fn unit(mut self, unit: Unit) -> Self {
        self.solve.config.unit = Some(unit);
        self
    }

    /// The model of a learned strategy, in place of the built-in one.
    pub fn model(mut self, model: Model) -> Self {
        self.solve.config.model = Some(model);
        self
    }

    /// How many threads race. 0, the default, means one for each core, as far as memory allows.
    pub fn threads(mut self, threads: usize) -> Self {
        self.solve.threads = NonZeroUsize::new(threads);
        self
    }

    /// The source of every random choice. On one thread, the same seed gives the same search.
    pub fn seed(mut self, seed: u64) -> Self {
        self.solve.seed = seed;
        self
    }

    /// How long a call may take.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.solve.timeout = Some(timeout);
        self
    }

    /// A flag by which another thread can stop a call.
    pub fn interrupt(mut self, interrupt: Interrupt) -> Self {
        self.solve.interrupt = interrupt;
        self
    }

    /// A folder in which [`Engine::Cubes`] keeps the cubes that it has refuted. A later call on the
    /// same problem goes on from there.
    pub fn checkpoint(mut self, folder: impl Into<PathBuf>) -> Self {
        self.solve.cubes.checkpoint = Some(folder.into());
        self
    }

    /// Searches until it has an answer or is stopped.
    pub fn solve(&self, problem: &Problem) -> Result<Outcome, Error> {
        self.solve.run(&instance(problem), None, &Monitor::default(), None)
    }

    /// Solves, and writes a DRAT proof that is whole if the answer is unsatisfiable. That of a
    /// square is of its [extended encoding](tailcut_instances::Encoding).
    pub fn solve_with_proof(
        &self,
        problem: &Problem,
        output: impl Write + Send + 'static,
        format: ProofFormat,
    ) -> Result<Outcome, Error> {
        let proof = Some(format.writing_to(output));
        self.solve.run(&instance(problem), proof, &Monitor::default(), None)
    }

    /// Solves, and meanwhile calls `report` about twice a second, on another thread.
    ///
    /// ```
    /// use tailcut::{Problem, Solver};
    ///
    /// let problem: Problem = "p cnf 2 2\n1 2 0\n-1 0\n".parse()?;
    /// let outcome = Solver::new().solve_with_progress(&problem, |progress| {
    ///     if let Some(left) = &progress.time_left {
    ///         println!("at least {:.0} s to go", left.at_least());
    ///     }
    /// })?;
    /// assert!(outcome.winner.is_some());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solve_with_progress(
        &self,
        problem: &Problem,
        report: impl FnMut(&Progress) + Send,
    ) -> Result<Outcome, Error> {
        forecast::follow(&self.solve, &instance(problem), None, &Monitor::default(), report)
    }

    /// Forecasts how long solving will take, from a trial run of this length.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use tailcut::{Problem, Solver};
    ///
    /// let problem: Problem = "p cnf 2 2\n1 2 0\n-1 0\n".parse()?;
    /// let prediction = Solver::new().predict(&problem, Duration::from_secs(1))?;
    /// match &prediction.time_left {
    ///     Some(left) => println!("it needs at least {:.0} s more", left.at_least()),
    ///     None => println!("the trial run solved it: {:?}", prediction.trial.answer),
    /// }
    /// assert!(prediction.chance_within(Duration::from_secs(60)) > 0.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn predict(&self, problem: &Problem, trial: Duration) -> Result<Prediction, Error> {
        forecast::predict(&self.solve, &instance(problem), Some(trial.into()))
    }
}

fn instance(problem: &Problem) -> Instance<'_> {
    Instance::new("the problem", Cow::Borrowed(problem))
}

impl ProofFormat {
    pub(crate) fn writing_to(self, output: impl Write + Send + 'static) -> Proof {
        match self {
            Self::Text => Proof::new(output, cdcl::ProofFormat::Text),
            Self::Binary => Proof::new(output, cdcl::ProofFormat::Binary),
        }
    }
}
