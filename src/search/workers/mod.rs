//! Decides which workers run on which thread.
//!
//! A chosen engine runs once on each thread. `auto` runs a [`mix`] of them.

mod clause_sharing;
mod context;
mod cubes;
mod engine;
mod forks;
mod mix;
mod observations;
mod phases;
mod role;
mod scheduled;
mod specialist;

use tailcut_instances::Problem;
use tailcut_solver::cdcl::Proof;
use tailcut_strategies::{Driver, Strategy, run_seed};

pub(crate) use self::cubes::CubePlan;
use self::{
    context::Context,
    cubes::CubeWorker,
    engine::{EngineWorker, Origin},
    mix::Mix,
    phases::PhaseExchange,
    role::Role,
    specialist::SpecialistWorker,
};
use crate::{
    Engine, Error, OnRestart,
    error::Fault,
    search::{
        any::AnySearch,
        config::SearchConfig,
        instance::Instance,
        monitor::Monitor,
        options::EngineOptions,
        race::{Team, Worker},
        schedule::Knowledge,
    },
};

/// What one worker holds for each literal and each variable of its formula, at its peak.
const BYTES_PER_LITERAL: u64 = 24;
const BYTES_PER_VARIABLE: u64 = 250;

pub(crate) struct Workers<'a> {
    pub instance: &'a Instance<'a>,
    pub config: &'a SearchConfig,
    pub proof: Option<&'a Proof>,
    pub observer: Option<&'a dyn RunObserver>,
    pub seed: u64,
    pub cubes: &'a CubePlan,
    pub base: Option<&'a Knowledge>,
    pub monitor: &'a Monitor,
}

/// Follows the first worker, whose runs are recorded for this.
pub(crate) trait RunObserver: Sync {
    /// Called after each of the worker's turns.
    fn observe(&self, instance: &Instance<'_>, config: &SearchConfig, driver: &Driver<AnySearch>);
}

impl<'a> Workers<'a> {
    /// The workers of each thread.
    pub fn by_thread(&self, count: usize) -> Result<Vec<Team<'a>>, Error> {
        let asked = self.config.engine();
        if self.proof.is_some() && !matches!(asked, Engine::Auto | Engine::Cdcl | Engine::Cubes) {
            return Err(Fault::NoProof(asked).into());
        } else if self.cubes.checkpoint.is_some() && asked != Engine::Cubes {
            return Err(Fault::NoCheckpoint(asked).into());
        }
        let takes_strategy = asked != Engine::Cubes && asked.reasoning().is_none();
        if !takes_strategy && ![Strategy::AUTO, Strategy::NONE].contains(&self.config.strategy) {
            return Err(Fault::NoRestarts(asked).into());
        }
        let main = self.config.resolved(self.instance);
        Ok(match asked {
            Engine::Auto => Mix::new(self, count).teams(&main),
            Engine::Cubes => {
                let options = self.config.options.cdcl_options();
                own_threads(CubeWorker::group(
                    self.context(0),
                    options,
                    self.cubes,
                    self.monitor,
                    count,
                )?)
            }
            _ if takes_strategy => own_threads(self.copies(&main, Role::Main, count, None)),
            _ => {
                // Without clause learning, a specialist would do the very same on each thread.
                let count =
                    if matches!(asked, Engine::Symmetry | Engine::Parity) { count } else { 1 };
                let workers = (0..count).filter_map(|thread| self.specialist(asked, thread));
                own_threads(workers.map(|worker| worker.alone(self.monitor)))
            }
        })
    }

    /// One engine for each thread. The first of them trades `phases`.
    fn copies(
        &self,
        config: &SearchConfig,
        role: Role,
        count: usize,
        mut phases: Option<PhaseExchange>,
    ) -> Vec<EngineWorker<'a>> {
        let origins: Vec<Origin> = match config.options.engine {
            Engine::Cdcl => {
                clause_sharing::sharers(count).into_iter().map(Origin::Shared).collect()
            }
            _ => (0..count).map(|_| Origin::Own).collect(),
        };
        let workers = origins.into_iter().enumerate().map(|(thread, origin)| {
            let worker = EngineWorker::new(self.context(thread), config.clone(), role, origin);
            worker.observed_by(self.observer.filter(|_| thread == 0)).trading(phases.take())
        });
        workers.collect()
    }

    fn specialist(&self, engine: Engine, thread: usize) -> Option<SpecialistWorker<'a>> {
        let options = self.helper(engine).options;
        SpecialistWorker::new(
            self.context(thread),
            engine,
            options.cdcl_options(),
            options.view(self.instance),
        )
    }

    /// An engine that runs beside the main one, with its best settings. The user's strategy is not for it.
    fn helper(&self, engine: Engine) -> SearchConfig {
        let options = EngineOptions {
            engine,
            on_restart: OnRestart::Keep,
            top_share: 0.0,
            ..self.config.options.clone()
        };
        let strategy = if engine == Engine::Cdcl { Strategy::AUTO } else { Strategy::NONE };
        SearchConfig { options, strategy, unit: None, model: None }
    }

    fn context(&self, thread: usize) -> Context<'a> {
        // 32 bits, since JSON readers round larger numbers and users type the seed again.
        let seed = if thread == 0 { self.seed } else { run_seed(!self.seed, thread as u64) >> 32 };
        Context { instance: self.instance, proof: self.proof, seed, is_first: thread == 0 }
    }
}

fn own_threads<'a>(workers: impl IntoIterator<Item = impl Worker + 'a>) -> Vec<Team<'a>> {
    workers.into_iter().map(|worker| -> Team<'a> { vec![Box::new(worker)] }).collect()
}

/// How many workers fit in `bytes`, and at least one.
pub(crate) fn count_that_fits(
    instance: &Instance<'_>,
    bytes: impl FnOnce() -> Option<u64>,
) -> usize {
    /// Below this, asking the system costs more than a trivial formula's whole run.
    const NEGLIGIBLE: u64 = 1 << 20;
    let (literals, variables) = match instance.problem() {
        Problem::Cnf(cnf) => (cnf.literal_count(), cnf.variable_count().min(cnf.literal_count())),
        Problem::Square(square) => (square.hole_count() * square.order(), 0),
    };
    let each = BYTES_PER_LITERAL * literals as u64 + BYTES_PER_VARIABLE * variables as u64;
    let bytes = (each > NEGLIGIBLE).then(bytes).flatten();
    bytes.map_or(usize::MAX, |bytes| (bytes / each).max(1) as usize)
}
