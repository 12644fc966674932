//! Solving a whole problem in one call.

use std::{
    borrow::Cow,
    num::NonZeroUsize,
    thread,
    time::{Duration, Instant},
};

use tailcut_instances::Problem;
use tailcut_predictor::Model;
use tailcut_strategies::{Strategy, Unit};

use crate::{
    Engine, Error, Interrupt, OnRestart, Outcome,
    instance::Instance,
    lineup,
    race::{Race, Scoreboard},
    recipe::Recipe,
};

/// Solves formulas and completes Latin squares. Each option has the default of `tailcut solve`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    recipe: Recipe,
    threads: Option<NonZeroUsize>,
    seed: u64,
    timeout: Option<Duration>,
    interrupt: Interrupt,
}

impl Solver {
    /// A solver with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The kind of search.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.recipe.setup.engine = engine;
        self
    }

    /// What a restart does to clause learning.
    pub fn on_restart(mut self, on_restart: OnRestart) -> Self {
        self.recipe.setup.on_restart = on_restart;
        self
    }

    /// When to restart.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.recipe.strategy = strategy;
        self
    }

    /// What the strategy's cutoffs count: by default backtracks, or the unit of its model.
    pub fn unit(mut self, unit: Unit) -> Self {
        self.recipe.unit = Some(unit);
        self
    }

    /// The model of a learned strategy, in place of the built-in one.
    pub fn model(mut self, model: Model) -> Self {
        self.recipe.model = Some(model);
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
        self.race(&Instance::new("the problem", Cow::Borrowed(problem)), &Scoreboard::default())
    }

    #[cfg(feature = "cli")]
    pub(crate) fn with_recipe(recipe: Recipe) -> Self {
        Self { recipe, ..Self::default() }
    }

    pub(crate) fn race(
        &self,
        instance: &Instance<'_>,
        scoreboard: &Scoreboard,
    ) -> Result<Outcome, Error> {
        let start = Instant::now();
        let deadline = self.timeout.and_then(|timeout| start.checked_add(timeout));
        let threads = self
            .threads
            .or_else(|| thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        let lanes = lineup::lanes(instance, &self.recipe, threads, self.seed);
        let mut outcome = Race::new(deadline, &self.interrupt, scoreboard).run(lanes)?;
        outcome.stats.seconds = start.elapsed().as_secs_f64();
        Ok(outcome)
    }
}
