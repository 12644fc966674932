//! Solving a whole problem in one call.

use std::{
    borrow::Cow,
    io::Write,
    num::NonZeroUsize,
    thread,
    time::{Duration, Instant},
};

use tailcut_instances::Problem;
use tailcut_predictor::Model;
use tailcut_solver::cdcl::{self, Proof};
use tailcut_strategies::{Strategy, Unit};

use crate::{
    Engine, Error, Interrupt, OnRestart, Outcome,
    error::Fault,
    search::{
        config::SearchConfig,
        instance::Instance,
        memory,
        race::{Race, Scoreboard},
        workers::{self, Lineup, Spectator},
    },
};

/// Solves formulas and completes Latin squares. Each option has the default of `tailcut solve`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    config: SearchConfig,
    threads: Option<NonZeroUsize>,
    seed: u64,
    timeout: Option<Duration>,
    memory_limit: Option<u64>,
    interrupt: Interrupt,
}

/// How a DRAT proof is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ProofFormat {
    /// One step a line, with literals as in DIMACS
    #[default]
    Text,
    /// The shorter encoding that drat-trim and rate also read
    Binary,
}

impl Solver {
    /// The most threads that race.
    pub(crate) const THREAD_LIMIT: usize = 1024;

    /// A solver with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The kind of search.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.config.options.engine = engine;
        self
    }

    /// What a restart does to clause learning.
    pub fn on_restart(mut self, on_restart: OnRestart) -> Self {
        self.config.options.on_restart = on_restart;
        self
    }

    /// When to restart.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.config.strategy = strategy;
        self
    }

    /// What the strategy's cutoffs count: by default backtracks, or the unit of its model.
    pub fn unit(mut self, unit: Unit) -> Self {
        self.config.unit = Some(unit);
        self
    }

    /// The model of a learned strategy, in place of the built-in one.
    pub fn model(mut self, model: Model) -> Self {
        self.config.model = Some(model);
        self
    }

    /// How many threads race. 0, the default, means one for each core, as far as memory allows.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// The source of every random choice. On one thread, the same seed gives the same search.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// How long a call may take.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// A flag by which another thread can stop a call.
    pub fn interrupt(mut self, interrupt: Interrupt) -> Self {
        self.interrupt = interrupt;
        self
    }

    /// Searches until it has an answer or is stopped.
    pub fn solve(&self, problem: &Problem) -> Result<Outcome, Error> {
        self.race(
            &Instance::new("the problem", Cow::Borrowed(problem)),
            None,
            &Scoreboard::default(),
            None,
        )
    }

    /// Solves, and writes a DRAT proof that is whole if the answer is unsatisfiable. That of a
    /// square is of its [extended encoding](tailcut_instances::Encoding).
    pub fn solve_with_proof(
        &self,
        problem: &Problem,
        output: impl Write + Send + 'static,
        format: ProofFormat,
    ) -> Result<Outcome, Error> {
        let instance = Instance::new("the problem", Cow::Borrowed(problem));
        self.race(&instance, Some(format.writing_to(output)), &Scoreboard::default(), None)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn with_config(config: SearchConfig, memory_limit: Option<u64>) -> Self {
        Self { config, memory_limit, ..Self::default() }
    }

    pub(crate) fn race(
        &self,
        instance: &Instance<'_>,
        proof: Option<Proof>,
        scoreboard: &Scoreboard,
        spectator: Option<&dyn Spectator>,
    ) -> Result<Outcome, Error> {
        let start = Instant::now();
        let proof = proof.map(|proof| {
            instance.renumbering().cloned().into_iter().fold(proof, Proof::renumbered)
        });
        let deadline = self.timeout.and_then(|timeout| start.checked_add(timeout));
        let lineup = Lineup {
            instance,
            config: &self.config,
            proof: proof.as_ref(),
            spectator,
            seed: self.seed,
        };
        let lanes = lineup.lanes(self.thread_count(instance))?;
        let mut outcome = Race::new(deadline, &self.interrupt, scoreboard).run(lanes)?;
        proof.as_ref().map_or(Ok(()), Proof::finish).map_err(Fault::Proof)?;
        outcome.stats.seconds = start.elapsed().as_secs_f64();
        Ok(outcome)
    }

    fn thread_count(&self, instance: &Instance<'_>) -> usize {
        let by_default = || {
            let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
            let room = || memory::available().into_iter().chain(self.memory_limit).min();
            cores.min(workers::racers_that_fit(instance, room))
        };
        self.threads.map_or_else(by_default, NonZeroUsize::get).min(Self::THREAD_LIMIT)
    }
}

impl ProofFormat {
    pub(crate) fn writing_to(self, output: impl Write + Send + 'static) -> Proof {
        match self {
            Self::Text => Proof::new(output, cdcl::ProofFormat::Text),
            Self::Binary => Proof::new(output, cdcl::ProofFormat::Binary),
        }
    }
}
