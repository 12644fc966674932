//! One call that solves a problem: its settings, and the race that they lead to.

use std::{
    num::NonZeroUsize,
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use tailcut_solver::cdcl::Proof;
use tailcut_strategies::Budget;

use super::{
    config::SearchConfig,
    instance::Instance,
    memory,
    monitor::Monitor,
    race::Race,
    schedule::Knowledge,
    workers::{self, CubePlan, RunObserver, Workers},
};
use crate::{Error, Interrupt, Outcome, error::Fault};

const MOST_THREADS: usize = 1024;

#[derive(Clone, Debug, Default)]
pub(crate) struct Solve {
    pub config: SearchConfig,
    /// With none, one for each core, as far as memory allows.
    pub threads: Option<NonZeroUsize>,
    pub seed: u64,
    pub timeout: Option<Duration>,
    /// It only bounds the default number of threads. The caller enforces it.
    pub memory_limit: Option<u64>,
    /// The work after which all workers stop.
    pub budget: Option<Budget>,
    pub interrupt: Interrupt,
    pub cubes: CubePlan,
    /// What the user has measured, for `auto` to share its time by.
    pub base: Option<Arc<Knowledge>>,
}

impl Solve {
    pub fn run(
        &self,
        instance: &Instance<'_>,
        proof: Option<Proof>,
        monitor: &Monitor,
        observer: Option<&dyn RunObserver>,
    ) -> Result<Outcome, Error> {
        let start = Instant::now();
        self.config.given_unit()?;
        if let Some(mismatch) = self.config.model_mismatch() {
            monitor.warn(mismatch);
        }
        let proof = proof.map(|proof| match instance.renumbering() {
            Some(renumbering) => proof.renumbered(renumbering.clone()),
            None => proof,
        });
        let deadline = self.timeout.and_then(|timeout| start.checked_add(timeout));
        let (config, seed, cubes, base) =
            (&self.config, self.seed, &self.cubes, self.base.as_deref());
        let workers = Workers {
            instance,
            config,
            proof: proof.as_ref(),
            observer,
            seed,
            cubes,
            base,
            monitor,
        };
        let teams = workers.by_thread(self.thread_count(instance))?;
        let mut outcome =
            Race::new(deadline, &self.interrupt, monitor).within(self.budget).run(teams)?;
        proof.as_ref().map_or(Ok(()), Proof::finish).map_err(Fault::Proof)?;
        outcome.stats.seconds = start.elapsed().as_secs_f64();
        Ok(outcome)
    }

    fn thread_count(&self, instance: &Instance<'_>) -> usize {
        let by_default = || {
            let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
            let room = || memory::available().into_iter().chain(self.memory_limit).min();
            cores.min(workers::count_that_fits(instance, room))
        };
        self.threads.map_or_else(by_default, NonZeroUsize::get).min(MOST_THREADS)
    }
}
